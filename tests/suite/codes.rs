//! The names of the rules that can be reported. Scripts match on them, so each has an example.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use xscs::{Address, Content, Schema, XsdVersion};

use crate::support::{repository, xsd};

fn table() -> Vec<String> {
    let text = fs::read_to_string(repository("tests/data/codes.txt")).unwrap();
    text.lines().filter(|it| !it.is_empty() && !it.starts_with('#')).map(String::from).collect()
}

fn other_documents(address: &Address) -> std::io::Result<Content> {
    Ok(Content::from(match &*address.to_string() {
        "other.xscs" => "simpleType T { xs:int }",
        "p.xscs" => {
            r#"targetNamespace "urn:p" attributeGroup Others { anyAttribute namespace ##other }"#
        }
        "notes" => "<notes/>",
        _ => return Err(ErrorKind::NotFound.into()),
    }))
}

#[test]
fn each_example_breaks_its_rule() {
    let mut misses = Vec::new();
    for line in table() {
        let Some((head, example)) = line.split_once(" | ") else { continue };
        let (code, version) = match head.strip_suffix(" 1.0") {
            Some(code) => (code, XsdVersion::V1_0),
            None => (head, XsdVersion::V1_1),
        };
        let (schema, document) = match example.find(" | <") {
            Some(at) => (&example[..at], Some(&example[at + 3..])),
            None => (example, None),
        };
        let text = if schema.starts_with('<') { xsd(schema) } else { schema.to_owned() };
        let builder = Schema::builder().xsd_version(version).resolver(other_documents);
        let outcome = builder.content("main", text).build();
        let error = outcome.and_then(|it| document.map_or(Ok(()), |text| it.validate(text))).err();
        if error.as_ref().is_none_or(|it| it.diagnostics()[0].code() != code) {
            misses.push(format!("{line}\n  gives {:?}", error.map(|it| it.to_string())));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

/// Whether a word is spelt as the specifications spell the names of rules.
fn is_rule_name(word: &str) -> bool {
    let starts = ["cvc-", "cos-", "src-", "rcase-", "c-", "no-x", "length-", "fractionDigits-"];
    let bounds = ["minInclusive-", "minExclusive-", "maxInclusive-", "minLength-"];
    word.bytes().all(|it| it.is_ascii_alphabetic() || b"-_".contains(&it))
        && !word.starts_with('-')
        && !word.ends_with('-')
        && (starts.iter().chain(&bounds).any(|it| word.starts_with(it))
            || ["-correct", "-valid", "-restriction"].iter().any(|it| word.ends_with(it)))
        && !["block-", "final-"].iter().any(|keyword| word.starts_with(keyword))
}

/// Whether the string that follows this source text is the code of an error or warning.
fn is_before_code(source: &str) -> bool {
    let source = source.trim_end();
    let kind = source.strip_suffix(',').and_then(|it| it.rsplit_once("::"));
    ["Fault::error(", "Fault::warning(", "Error::no_verdict(", "Error::invalid("]
        .iter()
        .any(|it| source.ends_with(it))
        || kind.is_some_and(|(before, _)| before.ends_with("DiagnosticKind"))
}

fn codes_below(path: &Path, found: &mut BTreeSet<String>) {
    if path.is_dir() {
        fs::read_dir(path).unwrap().for_each(|it| codes_below(&it.unwrap().path(), found));
    } else if path.extension().is_some_and(|it| it == "rs") {
        let text = fs::read_to_string(path).unwrap();
        let parts: Vec<_> = text.split('"').collect();
        let is_word = |it: &str| it.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-');
        let is_own = |it: &[&str]| is_before_code(it[0]) && is_word(it[1]);
        let codes = parts.windows(2).filter(|it| is_rule_name(it[1]) || is_own(it));
        found.extend(codes.map(|it| it[1].to_owned()));
    }
}

#[test]
fn every_code_that_the_source_names_is_listed() {
    let mut found = BTreeSet::new();
    codes_below(&repository("src"), &mut found);
    let listed = table().into_iter().map(|line| line.split(' ').next().unwrap().to_owned());
    let listed: BTreeSet<_> = listed.collect();
    assert_eq!(found.difference(&listed).collect::<Vec<_>>(), [""; 0], "these are not listed");
    let gone: Vec<_> = listed.difference(&found).filter(|it| is_rule_name(it)).collect();
    assert_eq!(gone, [""; 0], "these are no longer in the source");
}
