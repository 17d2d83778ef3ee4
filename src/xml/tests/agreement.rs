//! The fast path, the fused operations and the size of a stream's chunks change nothing.

use fastrand::Rng;

use super::{Fed, diagnose, shown};
use crate::diagnostic::{Diagnostic, Source, SourceId};
use crate::names::is_space;
use crate::xml::{Error, Event, Options, Reader};

const NAMES: [&str; 7] =
    ["a", "ab", "p:a", "q:ab", "é", "a-very.long_name-of-more-than-32-bytes", "aé"];
const ATTRIBUTES: [&str; 12] = [
    " b='1'",
    " c=\"'>\"",
    "\r\n  d = 'é'",
    " p:b='2'",
    " q:e=''",
    " f='&lt;\t&e;'",
    " xml:lang='fi'",
    " xmlns='u'",
    " xmlns=''",
    " xmlns:p='v'",
    " g='a value that takes up several blocks of bytes'",
    " ",
];
const CONTENT: [&str; 14] = [
    "text",
    "a run of text that takes up several blocks of bytes",
    "é😀",
    "\n\t\t",
    "\r\n",
    "\r",
    "] ",
    "&amp;",
    "&#32;",
    "&e;",
    "&markup;",
    "<!-- a - comment -->",
    "<?p q?>",
    "<![CDATA[ <]] ]]>",
];
const DOCTYPE: &str = "<!DOCTYPE a [<!ENTITY e 'x '><!ENTITY markup '<a b=\"&e;\">y</a>'>]>";
const DAMAGE: [&str; 16] =
    ["", "<", ">", "&", "'", "\"", "/", ":", "-", "--", "]]>", " ", "=", "1", "\u{1}", " b='1'"];

fn element(rng: &mut Rng, depth: usize, out: &mut String) {
    let name = NAMES[rng.usize(..NAMES.len())];
    out.extend(["<", name]);
    out.extend(ATTRIBUTES.into_iter().filter(|_| rng.u8(..12) == 0));
    if rng.u8(..5) == 0 {
        return out.push_str("/>");
    }
    out.push('>');
    for _ in 0..rng.usize(..5) {
        if depth > 0 && rng.bool() {
            element(rng, depth - 1, out);
        } else {
            out.push_str(CONTENT[rng.usize(..CONTENT.len())]);
        }
    }
    out.extend(["</", name, if rng.u8(..9) == 0 { " >" } else { ">" }]);
}

/// A document, which half the time is damaged in one place.
fn document(rng: &mut Rng) -> String {
    let mut text = format!("{DOCTYPE}\n<root xmlns:p='u' xmlns:q='w'>");
    (0..8).for_each(|_| element(rng, 3, &mut text));
    text.push_str("</root>\n");
    if rng.bool() {
        let start = text.floor_char_boundary(rng.usize(..text.len()));
        let end = text.floor_char_boundary(start + rng.usize(..3));
        text.replace_range(start..end, DAMAGE[rng.usize(..DAMAGE.len())]);
    }
    text
}

/// All that can be seen of a document by one way of reading it.
struct Record<'s> {
    source: &'s Source,
    seen: String,
}

impl Record<'_> {
    fn note(&mut self, Fed { reader, piece, .. }: &Fed<'_>, event: Event) {
        self.seen += &shown(reader, event);
        if !matches!(event, Event::Start | Event::End) {
            return;
        }
        let mut spans = vec![reader.span(), reader.name_span()];
        if event == Event::Start {
            spans.extend(reader.attributes().flat_map(|a| [a.name_span(), a.value_span()]));
        }
        self.seen += &format!("{spans:?}");
        let span = reader.name_span();
        let (found, expected) =
            (reader.locate(&self.source.name, span.clone()), self.source.locate(span));
        // An excerpt ends with the pieces that have been pushed.
        assert!(
            found == expected || (piece.is_some() && found.to_string() == expected.to_string())
        );
    }

    /// Reads event by event.
    fn plainly(&mut self, fed: &mut Fed<'_>) -> Result<(), Error> {
        loop {
            match fed.drive(Reader::next)? {
                Event::Eof => return Ok(()),
                event => self.note(fed, event),
            }
        }
    }

    /// Reads with the operations that `rng` picks after each tag.
    fn fused(&mut self, fed: &mut Fed<'_>, mut rng: Rng) -> Result<(), Error> {
        loop {
            let event = match (rng.u8(..8), fed.reader.depth()) {
                (0..3, _) => {
                    let event = fed.drive(|reader| reader.read_text(usize::MAX))?;
                    self.seen += &format!("{:?}{:?}", fed.reader.text(), fed.reader.text_span());
                    event
                }
                (3, depth @ 2..) => {
                    fed.drive(|it| it.skip_to_depth(depth - 1)).map(|()| Event::End)?
                }
                _ => self.next_tag(fed)?,
            };
            if event == Event::Eof {
                return Ok(());
            }
            self.note(fed, event);
        }
    }

    fn next_tag(&mut self, fed: &mut Fed<'_>) -> Result<Event, Error> {
        loop {
            match fed.drive(Reader::next_nonblank)? {
                Event::Text => self.seen.extend(fed.reader.text().split(is_space)),
                Event::Comment | Event::Instruction => self.seen += fed.reader.text(),
                event => return Ok(event),
            }
        }
    }
}

fn record(
    source: &Source,
    mut fed: Fed<'_>,
    fused: Option<Rng>,
) -> (String, Result<(), Box<Diagnostic>>) {
    let mut record = Record { source, seen: String::new() };
    let end = match fused {
        Some(rng) => record.fused(&mut fed, rng),
        None => record.plainly(&mut fed),
    };
    (record.seen, end.map_err(|error| diagnose(&fed.reader, error)))
}

#[test]
fn every_way_of_reading_gives_the_same_events_and_errors() {
    let mut sound = 0;
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let source = Source::new(SourceId(0), "in", document(&mut rng));
        let text = source.text.as_str();
        let options = Options { comments: rng.bool(), ..Options::default() };
        for fused in [None, Some(rng.fork())] {
            let general = Reader::from_text(text, Options { fast_path: false, ..options });
            let expected = record(&source, Fed::whole(general), fused.clone());
            sound += usize::from(expected.1.is_ok());
            assert_eq!(
                record(&source, Fed::whole(Reader::from_text(text, options)), fused.clone()),
                expected,
                "{text}"
            );
            // A chunk of one byte puts the window's edge at every offset in turn.
            for chunk in [1, rng.usize(2..40)] {
                let stream = Fed::streamed(text.as_bytes(), Options { chunk, ..options });
                assert_eq!(record(&source, stream, fused.clone()), expected, "{chunk}: {text}");
                let pushed = Fed::pushed(text.as_bytes(), chunk, Options { chunk, ..options });
                let brief = |(seen, end): (String, Result<(), Box<Diagnostic>>)| {
                    (seen, end.map_err(|it| it.to_string()))
                };
                assert_eq!(
                    brief(record(&source, pushed, fused.clone())),
                    brief(expected.clone()),
                    "{chunk}: {text}"
                );
            }
        }
    }
    assert!((100..280).contains(&sound), "{sound} of 300 readings found no error");
}
