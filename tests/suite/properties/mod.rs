//! What holds of translation and formatting for any schema, tried on seeded random ones.
//!
//! `XSCS_SEEDS=100000` tries more than the usual number.

mod generate;
mod text;

use fastrand::Rng;
use xscs::{SchemaDocument, Syntax, SyntaxOptions};

use crate::support::xsd;

type Outcome = Result<(), String>;

/// Fails with the shortest input that `property` does not hold of.
#[track_caller]
fn for_all(input: impl Fn(u64) -> String, property: impl Fn(&str, &mut Rng) -> Outcome) {
    let seeds = std::env::var("XSCS_SEEDS").map_or(200, |count| count.parse().unwrap());
    let try_seed = |seed| {
        let input = input(seed);
        property(&input, &mut Rng::with_seed(seed)).err().map(|problem| (seed, input, problem))
    };
    let failures: Vec<_> = (0..seeds).filter_map(try_seed).collect();
    if let Some((seed, input, problem)) = failures.iter().min_by_key(|(_, input, _)| input.len()) {
        panic!("{} of {seeds} seeds fail; seed {seed} gives\n{input}\n\n{problem}", failures.len());
    }
}

fn options(width: usize) -> SyntaxOptions {
    let mut options = SyntaxOptions::default();
    options.width = width;
    options
}

fn parse(text: &str) -> Result<SchemaDocument, String> {
    let path = if text.trim_start().starts_with('<') { "a.xsd" } else { "a.xscs" };
    SchemaDocument::parse(path, text, &options(100)).map_err(|error| format!("{text}\n{error}"))
}

fn convert(text: &str, to: Syntax, width: usize) -> Result<String, String> {
    Ok(parse(text)?.print(to, &options(width)).map_err(|error| error.to_string())?.text)
}

fn format(text: &str, width: usize) -> Result<String, String> {
    xscs::format("a.xscs", text, &options(width)).map_err(|error| format!("{text}\n{error}"))
}

fn same(claim: &str, expected: &str, found: &str) -> Outcome {
    let diff = || similar::TextDiff::from_lines(expected, found).unified_diff().to_string();
    if expected == found { Ok(()) } else { Err(format!("not true: {claim}\n{}", diff())) }
}

fn survives(text: &str, rng: &mut Rng) -> Outcome {
    let (document, width) = (parse(text)?, rng.usize(1..120));
    let other = if document.syntax() == Syntax::Xsd { Syntax::Xscs } else { Syntax::Xsd };
    let explain =
        |problem| format!("{}\n{problem}", convert(text, other, width).unwrap_or_default());
    let trip = document.round_trip(&options(width)).map_err(|error| explain(error.to_string()))?;
    same("nothing is lost", &trip.before, &trip.after).map_err(explain)
}

#[test]
fn a_schema_survives_the_compact_syntax() {
    for_all(generate::schema, survives);
}

#[test]
fn a_compact_schema_survives_the_xml_syntax() {
    for_all(generate::schema, |schema, rng| {
        let compact = convert(schema, Syntax::Xscs, 100)?;
        let xml = convert(&compact, Syntax::Xsd, rng.usize(1..120))?;
        same("it converts to the same text again", &compact, &convert(&xml, Syntax::Xscs, 100)?)
    });
}

#[test]
fn printed_xml_reads_back_the_same_at_any_width() {
    for_all(generate::schema, |schema, rng| {
        let narrow = convert(schema, Syntax::Xsd, rng.usize(1..60))?;
        let [direct, indirect] = [schema, &narrow].map(|it| convert(it, Syntax::Xsd, 100));
        same("the width changes only the layout", &direct?, &indirect?)
    });
}

#[test]
fn formatting_changes_no_meaning() {
    for_all(generate::schema, |schema, rng| {
        let (compact, width) = (convert(schema, Syntax::Xscs, 100)?, rng.usize(1..200));
        same("what is converted is formatted", &compact, &format(&compact, 100)?)?;
        let formatted = format(&compact, width)?;
        same("formatting twice is as once", &formatted, &format(&formatted, width)?)?;
        let [before, after] = [&compact, &formatted].map(|it| convert(it, Syntax::Xsd, 100));
        same("formatting keeps the XSD", &before?, &after?)
    });
}

#[test]
fn awkward_text_comes_back_the_same() {
    let places: [fn(&mut Rng) -> String; 5] = [
        |rng| {
            let text = text::content(&text::awkward(rng));
            format!("<xs:annotation><xs:documentation>{text}</xs:documentation></xs:annotation>")
        },
        |rng| format!("<xs:element name='e' fixed=\"{}\"/>", text::escaped(&text::awkward(rng))),
        |rng| restriction("pattern", &text::awkward(rng)),
        |rng| restriction("enumeration", &text::awkward(rng)),
        |rng| format!("<!--{}-->", text::literal(rng, "--")),
    ];
    for place in places {
        for_all(|seed| xsd(&place(&mut Rng::with_seed(seed))), survives);
    }
}

fn restriction(facet: &str, value: &str) -> String {
    format!(
        "<xs:simpleType name='T'><xs:restriction base='xs:string'><xs:{facet} value=\"{}\"/>\
         </xs:restriction></xs:simpleType>",
        text::escaped(value)
    )
}

#[test]
fn any_remark_gives_well_formed_xml_with_its_words() {
    let remark = |seed| {
        let text = text::awkward(&mut Rng::with_seed(seed)).replace(['\n', '\r'], " ");
        format!("# {text}\nelement e {{ T }} # {text}\n")
    };
    let ink = |text: &str| text.replace(char::is_whitespace, "");
    for_all(remark, |compact, _| {
        let back = convert(&convert(compact, Syntax::Xsd, 100)?, Syntax::Xscs, 100)?;
        same("only blanks change", &ink(compact), &ink(&back))
    });
}
