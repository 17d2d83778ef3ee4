//! Schemas are edited at random, and no document may break under a change that was called safe.

use std::fs;

use fastrand::Rng;
use xscs::{Change, Schema, Verdict, XsdVersion};

use crate::support::repository;

const TEXTS: &str = "| |a|b|c|d| a|a |a b|a  b|a\tb|a b c|abc|abcd|abcdef|   a|a:b|xml:a|%|en|true|0|1|\
    +1|01|-0|+0|-1|5|10|99|100|101|128|256|1000|1.0|1.5|0.05|99.95|1e1|INF|NaN|1 2|1 200|2147483648|00|\
    0000|AA==|P1D|2000|1999-12-31|2000-01-01|2000-01-01Z|2000-06-01|2002-01-01|2000-01-01T00:00:00";

/// `$` stands for a simple type, and `«a¦b»` for either of `a` and `b`.
const SCHEMA: &str = r#"

element root {
  «¦¦mixed» (head«¦?¦*¦[1,2]», «¦b { $ }?,» @Items«¦?¦[0,2]»«¦¦, { any }?¦, { lax any }*¦, { skip any }?»)
  «¦attribute id { xs:ID }¦attribute id { xs:NCName }¦required attribute id { xs:ID }»
  «¦attribute to { xs:IDREF }¦attribute to { xs:token }¦attribute to { xs:IDREF } <= "a"»
  «¦¦lax anyAttribute¦skip anyAttribute¦anyAttribute»
  «¦¦unique u field "@n" in "item"¦key u field "@n" in "item"¦unique u field "." in "v"»
}
group Items { (item { «Base¦Base¦Other¦Wider» }«*¦?¦[0,2]¦+» «,¦|» v«*¦?¦[2,3]») }
«¦¦nillable¦block¦block-extension» element head { «Base¦Base¦Other» }
«element member substitutes head¦element member { Base }¦abstract element member substitutes head¦»
«¦¦nillable» element v «{ $ }¦{ $ }¦{ xs:int } <= "1"¦{ xs:int } = "1"¦{ xs:decimal } = "1.0"¦{ xs:string } <= "a"¦{ xs:int }»
«¦element extra { xs:int }¦element extra { xs:string }¦element extra {}»
«¦attribute g { xs:int }¦attribute g { xs:string }»
«¦¦¦abstract¦block» complexType Base {
  «(x { $ }?, y { xs:int }?)¦(x { xs:int }?, y { xs:int }*)¦(y { xs:int }?, x { xs:int }?)¦(x { xs:int } | y { xs:int })*¦»
  «¦¦required» attribute n «{ $ }¦{ xs:int }¦{ xs:string }¦{ xs:token }¦{ xs:int } <= "1"¦{ xs:int } = "1"»
}
«complexType Wider extends Base { (z { xs:int }?) }¦complexType Wider extends Base { attribute z { xs:int } }¦complexType Wider { (z { xs:int }?) }»
complexType Other { «(x { xs:int }? & y { xs:int }?)¦(x { xs:int }? & y { xs:int }*)¦xs:int¦mixed (x {}?)¦»  attribute n { «xs:int¦xs:string» } }
"#;

/// `$` stands for a text.
const DOCUMENT: &str = r#"<root xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  «¦id="$"» «¦to="$"» «¦¦g="$"¦h="1"»>«¦¦¦text»
«¦<head/>¦<head n="$"/>¦<member n="$"/>¦<head xsi:nil="true" n="$"/>¦<head xsi:type="Wider" n="$"><z>1</z></head>»
«¦¦<head n="$"><x>$</x></head>¦<head>$</head>» «¦¦<b>$</b>»
«¦<item/>¦<item n="$"/>¦<item n="$"><x>$</x><y>1</y></item>¦<item n="$"><y>1</y><x>$</x></item>¦<item> </item>»
«¦<item/>¦<item n="$"/>¦<item n="$"><y>1</y><y>1</y></item>¦<item n="$">$</item>¦<item n="$" z="1"/>»
«¦<v>$</v>¦<v/>¦<v xsi:nil="true"/>» «¦<v>$</v>» «¦¦<v>$</v>»
«¦¦<extra>$</extra>¦<other g="$"/>¦<other><extra>$</extra></other>¦<member n="$"/>¦<b>$</b>¦<x/>»
</root>"#;

fn scale() -> u64 {
    std::env::var("XSCS_TEST_SCALE").map_or(1, |it| it.parse().unwrap())
}

fn simple_types() -> Vec<String> {
    let types = fs::read_to_string(repository("tests/data/diff/simple-types.txt")).unwrap();
    types.lines().map(String::from).collect()
}

fn is_safe(changes: &[Change]) -> bool {
    changes.iter().all(|change| change.verdict() == Verdict::Safe)
}

/// A template with a number for each of its choices.
#[derive(Clone)]
struct Draft<'a> {
    template: &'a str,
    fillers: &'a [&'a str],
    picks: Vec<(usize, usize)>,
}

impl<'a> Draft<'a> {
    fn new(template: &'a str, fillers: &'a [&'a str], rng: &mut Rng) -> Draft<'a> {
        let picks = template.matches('«').map(|_| (rng.usize(..), rng.usize(..))).collect();
        Draft { template, fillers, picks }
    }

    fn edited(&self, rng: &mut Rng) -> Draft<'a> {
        let mut draft = self.clone();
        let (choice, filler) = &mut draft.picks[rng.usize(..self.picks.len())];
        *(if rng.u32(..3) > 0 { choice } else { filler }) = rng.usize(..);
        draft
    }

    fn text(&self) -> String {
        let mut pieces = self.template.split('«');
        let start = pieces.next().unwrap().to_owned();
        pieces.zip(&self.picks).fold(start, |text, (piece, &(choice, mut filler))| {
            let (choices, rest) = piece.split_once('»').unwrap();
            let choices: Vec<&str> = choices.split('¦').collect();
            let filled = choices[choice % choices.len()].split('$').map(String::from).reduce(
                |text, rest| {
                    filler /= self.fillers.len();
                    text + self.fillers[filler % self.fillers.len()] + &rest
                },
            );
            text + &filled.unwrap() + rest
        })
    }
}

/// Wanders among the valid documents of a schema.
fn valid_documents(schema: &Schema, rng: &mut Rng) -> Vec<String> {
    let texts: Vec<&str> = TEXTS.split('|').chain(["1"; 20]).chain(["01", "a"].repeat(5)).collect();
    let (mut draft, mut fewest) = (Draft::new(DOCUMENT, &texts, rng), usize::MAX);
    let mut valid = Vec::new();
    for _ in 0..400 {
        let next = draft.edited(rng);
        let text = next.text();
        let errors =
            schema.validate(text.as_str()).map_or_else(|it| it.diagnostics().len(), |()| 0);
        if errors <= fewest {
            (draft, fewest) = (next, errors);
            valid.extend((errors == 0).then_some(text));
        }
    }
    valid
}

#[test]
fn no_document_breaks_under_a_safe_change() {
    let types = simple_types();
    let types: Vec<&str> = types.iter().map(String::as_str).collect();
    let mut tried = 0;
    for seed in 0..25 * scale() {
        let rng = &mut Rng::with_seed(seed);
        let draft = Draft::new(SCHEMA, &types, rng);
        let Ok(old) = Schema::from_text(&draft.text())
            .inspect_err(|e| eprintln!("BAD {}", e.diagnostics()[0].message()))
        else {
            continue;
        };
        let documents = valid_documents(&old, rng);
        for _ in 0..10 {
            let edited = (0..rng.u32(1..3)).fold(draft.clone(), |it, _| it.edited(rng)).text();
            let Ok(new) = Schema::from_text(&edited) else { continue };
            let changes = old.diff(&new);
            if edited == draft.text() || !is_safe(&changes) {
                continue;
            }
            for document in &documents {
                if let Err(error) = new.validate(document.as_str()) {
                    panic!("seed {seed}: {error}\n{document}\n{}\n{edited}", draft.text());
                }
                tried += 1;
            }
        }
    }
    assert!(tried > 1000, "only {tried} documents were tried");
}

#[test]
fn no_text_breaks_under_a_safe_change_of_simple_type() {
    let types = simple_types();
    for version in [XsdVersion::V1_0, XsdVersion::V1_1] {
        let compile = |ty: &String| {
            let builder = Schema::builder().content("a.xscs", format!("element a {{ {ty} }}"));
            let schema = builder.xsd_version(version).build().unwrap();
            let accepts = |text| schema.validate(format!("<a>{text}</a>").as_str()).is_ok();
            (TEXTS.split('|').filter(|text| accepts(*text)).collect::<Vec<_>>(), schema)
        };
        let compiled: Vec<_> = types.iter().map(compile).collect();
        let rng = &mut Rng::with_seed(1);
        for (old_type, (old_texts, old)) in types.iter().zip(&compiled) {
            for (new_type, (new_texts, new)) in types.iter().zip(&compiled) {
                let lost = old_texts.iter().find(|text| !new_texts.contains(text));
                if lost.is_some() && rng.u64(..60) < scale() {
                    assert!(
                        !is_safe(&old.diff(new)),
                        "{version}: {old_type} to {new_type} loses {lost:?}"
                    );
                }
            }
        }
    }
}
