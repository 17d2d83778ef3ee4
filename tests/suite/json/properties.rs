//! Documents of random schemas come back from JSON the same, in whatever order its keys are.

use fastrand::Rng;
use xscs::events::Event;
use xscs::json::{Decimals, Decoder, Encoder};
use xscs::{Sampler, Schema, Validator};

const SIMPLE_TYPES: [&str; 12] = [
    "xs:int",
    "xs:decimal",
    "xs:double",
    "xs:boolean",
    "xs:string",
    "xs:token",
    "xs:dateTime",
    "xs:QName",
    "xs:base64Binary",
    r"xs:int { /0\d\d/ }",
    "list { xs:decimal }",
    "union { xs:boolean; xs:int; xs:token }",
];

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn particle(rng: &mut Rng, depth: usize) -> String {
    let term = if depth == 0 || (depth < 3 && rng.u8(..3) == 0) {
        let parts: Vec<_> = (0..rng.usize(1..4)).map(|_| particle(rng, depth + 1)).collect();
        format!("({})", parts.join(pick(rng, &[", ", ", ", " | "])))
    } else if rng.u8(..8) == 0 {
        pick(rng, &["{ lax any }", "{ skip any }", "{ lax any namespace ##other }"]).to_owned()
    } else {
        pick(rng, &["a", "b", "c", "d", "e", "f", "head"]).to_owned()
    };
    term + pick(rng, &["", "", "", "?", "?", "*", "[1,3]"])
}

fn schema_text(rng: &mut Rng) -> String {
    let mut text = pick(rng, &["", "targetNamespace \"urn:t\"\n"]).to_owned();
    for name in ["a", "b", "c", "d", "head"] {
        let nillable = pick(rng, &["", "nillable "]);
        text += &format!("{nillable}element {name} {{ {} }}\n", pick(rng, &SIMPLE_TYPES));
    }
    let [value, attribute] = [(); 2].map(|()| pick(rng, &SIMPLE_TYPES));
    let kind = pick(rng, &["", "", "", "", "mixed", "openContent suffix { skip any }"]);
    let [inner, outer] = [(); 2].map(|()| particle(rng, 0));
    text + &format!(
        "element member substitutes head
         simpleType Value {{ {value} }}
         element e {{ Value; attribute n {{ {attribute} }} }}
         element f {{ ({inner}?) }}
         element root {{ {kind} ({outer}) attribute n {{ {attribute} }} }}",
        inner = format_args!("({inner})"),
    )
}

/// What a document means: its names, order, attributes and values.
fn meaning(schema: &Schema, xml: &str) -> Vec<String> {
    let show = |event| match event {
        Event::Start { element, attributes, .. } => {
            let show =
                |it: &xscs::events::Attribute| format!("{}={:?}", it.name(), it.value().value());
            let mut attributes: Vec<_> = attributes.iter().map(show).collect();
            attributes.sort();
            format!("{:?} {} {attributes:?}", element.namespace(), element.name())
        }
        Event::Text { text, .. } => text,
        Event::End { value, .. } => format!("{:?}", value.as_ref().map(|it| it.value())),
        _ => unreachable!(),
    };
    Validator::new(schema).events(xml).map(|event| show(event.unwrap())).collect()
}

#[test]
fn samples_come_back_the_same() {
    let seeds = std::env::var("XSCS_SEEDS").map_or(200, |count| count.parse().unwrap());
    let mut tried = 0;
    for seed in 0..seeds {
        let text = schema_text(&mut Rng::with_seed(seed));
        // Some of the models are ambiguous.
        let Ok(schema) = Schema::from_text(&text) else { continue };
        let (decoder, encoder) = (Decoder::new(&schema), Encoder::new(&schema));
        for xml in (0..4).filter_map(|it| Sampler::new(&schema).root("root").seed(it).sample().ok())
        {
            let json = decoder.decode(&xml).unwrap();
            let mut forms = vec![json.clone()];
            // This sorts the keys. It would round decimals, and a union would take strings as such.
            if !text.contains("union") {
                let quoted = decoder.clone().decimals(Decimals::String).decode(&xml).unwrap();
                let sorted = serde_json::from_str::<serde_json::Value>(&quoted);
                forms.extend(
                    sorted.ok().filter(|_| !text.contains("double")).map(|it| format!("{it:#}")),
                );
            }
            for form in forms {
                let context = format!("seed {seed}\n{text}\n{xml}\n{form}");
                let back = encoder.encode(&form).unwrap_or_else(|it| panic!("{context}\n{it}"));
                assert_eq!(meaning(&schema, &back), meaning(&schema, &xml), "{context}");
            }
            tried += 1;
        }
    }
    assert!(tried > seeds, "only {tried} documents");
}
