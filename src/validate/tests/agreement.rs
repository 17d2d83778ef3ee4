//! The lane, the reader's fast path and the edges of its window change no verdict and no error.

use fastrand::Rng;

use super::{Topic, topics};
use crate::diagnostic::Remedy;
use crate::names::ns;
use crate::validate::{Cache, Input, Options, Progress, Validation};
use crate::{Diagnostic, Schema, xml};

const SCRAPS: [&str; 14] = [
    "\n  ",
    "\r\n",
    "<!-- c -->",
    "<?p?>",
    "&amp;",
    "&#49;",
    "<![CDATA[]]>",
    "]]>",
    "é",
    "1",
    "x",
    "<stray/>",
    "<",
    " a='1'",
];
const VARIANTS: u64 = 8;

/// Tags and the texts between them.
fn tokens(document: &str) -> Vec<&str> {
    let parts = document.split_inclusive('>').map(|it| it.split_at(it.find('<').unwrap_or(0)));
    parts.flat_map(<[&str; 2]>::from).filter(|token| !token.is_empty()).collect()
}

/// The tokens of the element that starts at `start`, or else the one token.
fn extent(tokens: &[&str], start: usize) -> std::ops::Range<usize> {
    let mut depth = 0;
    let length = tokens[start..].iter().position(|token| {
        depth += match token.as_bytes() {
            [b'<', b'/', ..] => -1,
            [b'<', b'!' | b'?', ..] | [.., b'/', b'>'] => 0,
            [b'<', ..] => 1,
            _ => 0,
        };
        depth <= 0
    });
    start..start + length.unwrap_or(0) + 1
}

/// A document with a few parts repeated, dropped or added, mostly so that it stays well-formed.
fn varied(document: &str, rng: &mut Rng) -> String {
    let mut tokens = tokens(document);
    for _ in 0..rng.usize(..4) {
        let Some(start) = rng.choice(1..tokens.len().saturating_sub(1)) else { break };
        let part = extent(&tokens, start);
        let replacement = match rng.u8(..6) {
            _ if tokens[start].starts_with("</") => vec![SCRAPS[rng.usize(..3)], tokens[start]],
            0 => Vec::new(),
            1 | 2 => tokens[part.clone()].repeat(rng.usize(2..5)),
            _ => [&[SCRAPS[rng.usize(..SCRAPS.len())]], &tokens[part.clone()]].concat(),
        };
        tokens.splice(part, replacement);
    }
    // Near the end of its window, the lane compares names in another way.
    tokens.concat() + &" ".repeat(rng.usize(..60))
}

/// One way of validating, with all that it has learnt from earlier documents.
struct Way<'t> {
    topic: &'t Topic,
    cache: Cache,
}

impl Way<'_> {
    fn new(topic: &Topic) -> Way<'_> {
        Way { topic, cache: Cache::default() }
    }

    /// With no `chunk`, the document is read in place.
    fn errors(
        &mut self,
        text: &str,
        fast_path: bool,
        chunk: Option<usize>,
        options: &Options,
    ) -> Vec<Diagnostic> {
        let (schema, mut bytes) = ((self.topic.schema.components(), &self.cache), text.as_bytes());
        let mut input = if chunk.is_some() { Input::Stream(&mut bytes) } else { Input::Text(text) };
        let reading = xml::Options { fast_path, chunk: chunk.unwrap_or(64), ..Default::default() };
        let mut validation = Validation::new(schema, input.reader(reading), "in", options);
        while validation.advance(schema, None) == Progress::Waiting {
            input.supply(validation.reader());
        }
        validation.finish(&self.cache)
    }
}

/// All but the excerpts, as a stream has none for places that are long gone.
fn essence(errors: &[Diagnostic]) -> Vec<String> {
    let show = |error: &Diagnostic| {
        let related: Vec<_> = error.related().map(|(at, label)| format!("{at} {label}")).collect();
        format!("{error} {:?} {:?} {:?} {related:?}", error.path, error.component, error.help)
    };
    errors.iter().map(show).collect()
}

#[test]
fn both_paths_give_the_same_errors_at_every_boundary() {
    let options = &Options::new(usize::MAX);
    let (mut valid, mut invalid) = (0, 0);
    for topic in &topics() {
        let (mut general, mut fast) = (Way::new(topic), Way::new(topic));
        for ((document, _), seed) in
            topic.cases.iter().flat_map(|it| (0..VARIANTS).map(move |n| (it, n)))
        {
            let mut rng = Rng::with_seed(seed + document.len() as u64 * VARIANTS);
            let text = &varied(document, &mut rng);
            let expected = general.errors(text, false, None, options);
            *if expected.is_empty() { &mut valid } else { &mut invalid } += 1;
            assert_eq!(fast.errors(text, true, None, options), expected, "{}: {text}", topic.name);
            // The window ends a fixed distance before what has been read, so padding moves its edge.
            let padded = &format!("{text}{}", " ".repeat(300));
            let expected = essence(&general.errors(padded, false, None, options));
            for chunk in [1, rng.usize(2..200), rng.usize(256..padded.len())] {
                let found = essence(&fast.errors(padded, true, Some(chunk), options));
                assert_eq!(found, expected, "{}, in chunks of {chunk}: {text}", topic.name);
            }
        }
    }
    assert!(valid > 100 && invalid > 1000, "{valid} valid and {invalid} invalid");
}

#[test]
fn the_window_may_end_anywhere() {
    let options = &Options::new(usize::MAX);
    for topic in topics().iter().filter(|topic| topic.name.ends_with("1.1")) {
        let mut way = Way::new(topic);
        for (document, _) in topic.cases.iter().filter(|(_, codes)| codes.is_empty()) {
            let text = &format!("{document}{}", " ".repeat(600));
            for chunk in 256..256 + document.len() {
                assert_eq!(way.errors(text, true, Some(chunk), options), [], "{chunk}: {text}");
            }
        }
    }
}

#[test]
fn a_value_in_pieces_has_the_verdict_of_the_whole() {
    for topic in &topics() {
        let mut way = Way::new(topic);
        for (document, expected) in &topic.cases {
            let options = &Options { longest_text: 3, ..Options::new(usize::MAX) };
            let errors = way.errors(document, false, Some(1), options);
            let codes: Vec<_> = errors.iter().map(Diagnostic::code).collect();
            assert_eq!(&codes, expected, "{}: {document}", topic.name);
        }
    }
}

#[test]
fn the_lane_changes_nothing_in_or_around_the_root() {
    const BEFORE: [&str; 8] = [
        "",
        r#"<?xml version="1.0" encoding="UTF-8"?>"#,
        "<?xml version='1.1'?>\n<!-- c -->\n",
        "\n<?xml version='1.0'?>",
        "<?p?>",
        "<!DOCTYPE a [<!ATTLIST a to CDATA 'y'>]>",
        "</a>",
        "x",
    ];
    const ROOTS: [&str; 10] = [
        "<a/>",
        "<a id='x' to='x'></a >",
        "<a><a to='x'/></a>",
        "<a xmlns='urn:other'/>",
        "<a xmlns:p='u' xmlns:p='u'/>",
        "<a xmlns:p=''/>",
        "<a xmlns:i='XSI' i:schemaLocation='urn:b b.xsd'><a/><b xmlns='urn:b'/></a>",
        "<a xmlns:i='XSI' i:nil='true'/>",
        "<n>1</n>",
        "<n>x</n>",
    ];
    const AFTER: [&str; 8] = ["", "\n<!-- c -->\n", "<?p?>", "<a/>", "</a>", "x", "\0", "<!--"];
    let schema = Schema::from_text(
        "element a { ({ any namespace ##any }*); attribute id { xs:ID }; attribute to { xs:IDREF } }
         element n { xs:int }",
    );
    let topic = &Topic { name: String::new(), schema: schema.unwrap(), cases: Vec::new() };
    let (mut general, mut fast, options) = (Way::new(topic), Way::new(topic), &Options::new(9));
    let (mut valid, mut hinted) = (0, 0);
    for (before, root) in BEFORE.iter().flat_map(|before| ROOTS.map(|root| (before, root))) {
        for after in AFTER {
            let text = &[before, root, after].concat().replace("XSI", ns::XSI);
            let expected =
                general.errors(text, false, None, &Options { lane: false, ..options.clone() });
            assert_eq!(fast.errors(text, true, None, options), expected, "{text}");
            valid += usize::from(expected.is_empty());
            hinted += usize::from(expected.iter().any(|it| it.remedies.contains(&Remedy::Hints)));
        }
    }
    assert!(valid > 30 && hinted > 30, "{valid} valid and {hinted} hinted");
}
