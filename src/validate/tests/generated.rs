//! Over generated schemas, the lane changes no error and no event, however the input is cut.

#[path = "../../../tests/suite/fuzzed/generated.rs"]
mod generator;

use std::fmt::Write;

use fastrand::Rng;

use crate::validate::{
    Cache, End, Environment, Input, Listener, Options, Progress, Report, Start, Text, Validation,
    validate_with,
};
use crate::xml::{Encoded, Reader};
use crate::{Diagnostic, Schema, XsdVersion};

/// All that a listener is told, with each run of text in one piece.
#[derive(Default)]
struct Transcript(String);

impl Listener for Transcript {
    fn start(&mut self, start: &Start<'_>, env: Environment<'_>, _: &mut Report) {
        let own = env.prefixes.declarations(start.first_declaration);
        write!(self.0, "\n{:?} {own:?}", start.element).unwrap();
        for it in start.attributes {
            write!(self.0, " {:?} {:?}", (it.name, it.assessment), (it.text.text, it.text.span()))
                .unwrap();
        }
    }

    fn text(&mut self, text: Text<'_>, _: Environment<'_>, _: &mut Report) {
        self.0 += text.text;
    }

    fn end(&mut self, end: &End<'_>, env: Environment<'_>, _: &mut Report) {
        let value =
            end.value.map(|it| (it.text.text, it.text.is_default(), it.text.value(env, it.ty)));
        write!(self.0, "\n/{:?} {} {value:?}", end.element, end.is_locally_valid).unwrap();
    }
}

fn brief(errors: &[Diagnostic]) -> Vec<String> {
    errors.iter().map(|it| format!("{it} {:?} {:?}", it.path, it.help)).collect()
}

#[test]
fn the_lane_changes_no_error_and_no_event() {
    let (mut valid, mut invalid) = (0, 0);
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let generated = generator::generate(&(0..6000).map(|_| rng.u8(..)).collect::<Vec<_>>());
        let version = if generated.is_version_1_1 { XsdVersion::V1_1 } else { XsdVersion::V1_0 };
        let builder = Schema::builder().content("s.xsd", generated.schema.as_str());
        let schema = builder.xsd_version(version).build();
        let schema = schema.unwrap_or_else(|error| panic!("{error}\n{}", generated.schema));
        let (schema, cache) = (schema.components(), &Cache::default());
        let on = Options::new(if seed % 5 == 0 { 2 } else { usize::MAX });
        let off = Options { lane: false, ..on.clone() };
        for document in &generated.documents {
            let context = format!("seed {seed}\n{}\n{document}", generated.schema);
            let run = |options, listener: Option<&mut dyn Listener>| {
                validate_with(schema, cache, Input::Text(document), "in", options, listener)
            };
            let [mut told, mut heard, mut pushed] = <[Transcript; 3]>::default();
            let expected = run(&off, Some(&mut told));
            *if expected.is_empty() { &mut valid } else { &mut invalid } += 1;
            assert_eq!(run(&on, None), expected, "{context}");
            assert_eq!(run(&on, Some(&mut heard)), expected, "{context}");
            assert_eq!(heard.0, told.0, "{context}");

            let reader = Reader::for_pieces(Encoded::Utf8, Default::default());
            let mut validation = Validation::new((schema, cache), reader, "in", &on);
            let mut pieces = document.as_bytes().chunks(rng.usize(1..150));
            while validation.advance((schema, cache), Some(&mut pushed)) == Progress::Waiting {
                match pieces.next() {
                    Some(piece) => validation.reader().push(piece),
                    None => validation.reader().close_input(),
                }
            }
            assert_eq!(brief(&validation.finish(cache)), brief(&expected), "{context}");
            assert_eq!(pushed.0, told.0, "{context}");
        }
    }
    assert!(valid > 100 && invalid > 100, "{valid} valid and {invalid} invalid");
}
