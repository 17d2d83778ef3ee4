//! Documents as JSON, and back.

mod commands;
mod properties;

use std::fs;

use xscs::json::{Decimals, Decoder, Encoder, JsonSchema, Token};
use xscs::{DiagnosticKind, Error, Input, Schema, Validator};

use crate::support::{on_small_stack, repository};

const XSI: &str = r#"xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xmlns:xs="http://www.w3.org/2001/XMLSchema""#;

/// The JSON of a document, which is the same by every way to it, and after a trip through XML.
fn decode(schema: &Schema, xml: &str) -> Result<String, Error> {
    let decoder = Decoder::new(schema);
    let json = decoder.decode(xml)?;
    let mut feed = decoder.feed("a.xml")?;
    xml.as_bytes().chunks(1).for_each(|byte| assert!(feed.push(byte)));
    feed.finish()?;
    for record in [feed.records().next().unwrap(), decoder.records(xml).next().unwrap()?] {
        assert_eq!(format!("{record}\n"), json);
    }
    assert_eq!(decoder.decode(&Encoder::new(schema).encode(&json)?)?, json);
    Ok(json.trim_end().to_owned())
}

fn places(error: &Error) -> String {
    let show = |it: &xscs::Diagnostic| {
        let at = it.location().unwrap();
        format!("{}:{} {}", at.line(), at.column(), it.code())
    };
    error.diagnostics().iter().map(show).collect::<Vec<_>>().join("; ")
}

/// Each case has a title, a schema, and pairs of lines: `xml` or JSON to start `from` with the `json`
/// that it gives, or `bad` JSON with what the encoder `says`.
#[test]
fn the_cases_give_their_json_or_their_errors() {
    let cases = fs::read_to_string(repository("tests/data/json/cases.txt")).unwrap();
    let is_step = |line: &&str| {
        ["xml  ", "from ", "json ", "bad  ", "says "].iter().any(|it| line.starts_with(it))
    };
    let mut wrong = Vec::new();
    for case in cases.split("== ").skip(1) {
        let (steps, schema): (Vec<_>, Vec<_>) = case.lines().skip(1).partition(is_step);
        let schema = match Schema::from_text(&schema.join("\n")) {
            Ok(schema) => schema,
            Err(error) => {
                wrong.push(format!("{case}{error}"));
                continue;
            }
        };
        let encoder = Encoder::new(&schema);
        for pair in steps.chunks(2) {
            let found = match pair[0].split_at(5) {
                ("xml  ", xml) => decode(&schema, &xml.replace("XSI", XSI)),
                ("from ", json) => encoder.encode(json).and_then(|xml| decode(&schema, &xml)),
                (_, json) => encoder.encode(json).or_else(|error| Ok(places(&error))),
            };
            if found.as_deref() != Ok(&pair[1][5..]) {
                wrong.push(format!(
                    "{}\ngives {}",
                    pair[0],
                    found.unwrap_or_else(|it| it.to_string())
                ));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

fn schema(text: &str) -> Schema {
    Schema::from_text(text).unwrap()
}

#[test]
fn defaults_are_filled_in_unless_refused() {
    let schema = schema(r#"element r { (a { xs:int } <= "1") attribute b { xs:int } = "2" }"#);
    let decoder = Decoder::new(&schema);
    assert_eq!(decoder.decode("<r><a/></r>").unwrap(), "{\"r\":{\"@b\":2,\"a\":1}}\n");
    let bare = decoder.defaults(false).decode("<r><a/></r>").unwrap();
    assert_eq!(bare, "{\"r\":{\"a\":\"\"}}\n");
    assert!(Encoder::new(&schema).encode(&bare).unwrap().contains("<a/>"));
}

#[test]
fn tokens_tell_the_kinds_of_number_apart() {
    let schema =
        schema("element r { (a { xs:int }, b { xs:long }, c { xs:decimal }, d { xs:float }) }");
    let xml = "<r><a>1</a><b>1</b><c>1</c><d>INF</d></r>";
    for (decimals, b, c) in [
        (Decimals::Number, Token::Integer("1"), Token::Decimal("1")),
        (Decimals::String, Token::String("1"), Token::String("1")),
    ] {
        let record = Decoder::new(&schema).decimals(decimals).records(xml).next().unwrap().unwrap();
        let values: Vec<_> = record.tokens().skip(4).step_by(2).take(4).collect();
        assert_eq!(values, [Token::Integer("1"), b, c, Token::Float("INF")]);
    }
}

#[test]
fn records_stop_before_the_faulty_one() {
    let schema =
        schema("element r { (i*, s?) } element s { (i*) } element i { (v { xs:int }, i?) }");
    let xml = "<r><i><v>1</v><i><v>2</v></i></i><s><i><v>3</v></i><i><v>x</v></i></s></r>";
    for validator in [Validator::new(&schema), Validator::new(&schema).hints(true)] {
        for (each, json) in
            [("i", "{\"v\":1,\"i\":{\"v\":2}}\n{\"v\":3}\n"), ("s/i/v", "3\n"), ("r", "")]
        {
            let (decoder, mut out) = (Decoder::with_validator(&validator).each(each), Vec::new());
            let error = decoder.decode_to(xml, &mut out).unwrap_err();
            assert_eq!((str::from_utf8(&out), Err(error)), (Ok(json), schema.validate(xml)));

            let mut feed = decoder.feed("a.xml").unwrap();
            feed.push_text(xml);
            let mut feed = std::thread::spawn(move || feed).join().unwrap();
            assert!(feed.finish().is_err());
            assert_eq!(feed.records().count(), json.lines().count());
        }
    }
    assert_eq!(
        Decoder::new(&schema).each("j").feed("a.xml").unwrap_err().kind(),
        DiagnosticKind::Usage
    );
}

#[test]
fn an_error_at_the_very_end_leaves_the_output_incomplete() {
    let schema = schema("element r { (v { xs:int }*) attribute to { xs:IDREF } }");
    let values = "<v>1234567890</v>".repeat(30_000);
    for xml in [format!("<r to='a'>{values}</r>"), format!("<r>{values}</r>x")] {
        let mut json = Vec::new();
        assert!(Decoder::new(&schema).decode_to(&xml, &mut json).is_err());
        assert!(
            json.len() > 100_000 && serde_json::from_slice::<serde_json::Value>(&json).is_err()
        );
    }
    let json = format!("{{\"r\":{{\"v\":[{}1],\n\"@to\":\"a\"}}}}", "1234567890,\n".repeat(30_000));
    let mut xml = Vec::new();
    let error = Encoder::new(&schema).encode_to(Input::reader(json.as_bytes()), &mut xml);
    assert_eq!(places(&error.unwrap_err()), "30002:7 cvc-id");
    assert!(xml.len() > 100_000 && !xml.ends_with(b"</r>\n"));
}

#[test]
fn long_values_come_through_in_pieces() {
    let text = format!(" {} ", "é\"  \t b\n".repeat(100_000));
    let collapsed = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for (ty, value) in [("xs:string", &text), ("xs:token", &collapsed)] {
        let schema = schema(&format!("element r {{ {ty} }}"));
        let json = Decoder::new(&schema).decode(&format!("<r>{text}</r>")).unwrap();
        assert!(json == format!("{}\n", serde_json::json!({ "r": value })));
        assert!(Encoder::new(&schema).encode(&json).unwrap().contains(value));
    }
}

#[test]
fn deep_json_needs_no_deep_stack_and_meets_a_limit() {
    let schema = schema("element r { (r?) }");
    let nested = |depth: usize| format!("{}{{}}{}", "{\"r\":".repeat(depth), "}".repeat(depth));
    on_small_stack(|| {
        let xml = Encoder::new(&schema).encode(&nested(9_000)).unwrap();
        assert!(Decoder::new(&schema).decode(&xml).unwrap() == nested(9_000) + "\n");
        for json in [nested(11_000), nested(100_000), "[".repeat(100_000)] {
            assert_eq!(
                Encoder::new(&schema).encode(&json).unwrap_err().kind(),
                DiagnosticKind::Limit
            );
        }
    });
}

#[test]
fn the_json_schema_has_the_keys_bounds_and_words_of_the_schema() {
    let schema = Schema::from_file(repository("tests/data/json/described.xscs")).unwrap();
    let text = JsonSchema::new(&schema).root("order").generate().unwrap();
    serde_json::from_str::<serde_json::Value>(&text).unwrap();
    insta::assert_snapshot!(text);
}
