//! External DTDs, external entities and XInclude, with files in memory.

use super::{Fed, marked, transcript};
use crate::diagnostic::DiagnosticKind;
use crate::limits::{Limit, Limits};
use crate::uri;
use crate::xml::{
    Expand, ExternalFiles, FileAccess, FileContent, FileRequest, OpenedFile, Opening, Options,
    Reader, Unavailable,
};

const FOLDER: &str = "file:///folder/";

struct InMemory(Vec<(String, Vec<u8>)>);

impl FileAccess for InMemory {
    fn open(&mut self, request: &FileRequest, _: usize) -> Opening {
        let url = uri::resolve(&request.reference, &request.base);
        let name = url.strip_prefix(FOLDER).ok_or(Unavailable::OutOfBounds("it is far".into()))?;
        let found = self.0.iter().find(|file| file.0 == name);
        let (name, bytes) = found.cloned().ok_or(Unavailable::Missing("it is absent".into()))?;
        Ok(OpenedFile { name, url, content: FileContent::Bytes(bytes) })
    }
}

/// The events of the first of `files`, or its error, which must not depend on how it arrives.
/// `XI` stands for the declaration of the prefix `xi`.
fn outcome(files: &[(&str, &[u8])], limits: Limits) -> String {
    let spell_out = |bytes: &[u8]| match str::from_utf8(bytes) {
        Ok(text) => text.replace(" XI", " xmlns:xi='http://www.w3.org/2001/XInclude'").into(),
        Err(_) => bytes.to_vec(),
    };
    let files: Vec<_> = files.iter().map(|it| (it.0.to_owned(), spell_out(it.1))).collect();
    let (bytes, options) = (&files[0].1, Options { limits, ..Options::default() });
    let ways = [
        Fed::whole(Reader::from_bytes(bytes, options)),
        Fed::streamed(bytes, Options { chunk: 1, ..options }),
        Fed::pushed(bytes, 1, options),
    ];
    let outcomes = ways.map(|fed| {
        let expand = Expand { entities: true, xinclude: true };
        let url = format!("{FOLDER}{}", files[0].0);
        let others = ExternalFiles::new(InMemory(files.clone()), url, expand, limits);
        transcript(Fed { reader: fed.reader.with_files(Some(others)), ..fed }).unwrap_or_else(
            |error| {
                let at = error.location().unwrap();
                let verdict =
                    if error.kind() == DiagnosticKind::Document { "" } else { "no verdict: " };
                format!(
                    "{verdict}{}:{} at `{}`: {}",
                    at.file(),
                    at.line(),
                    marked(at),
                    error.message()
                )
            },
        )
    });
    assert!(outcomes.iter().all(|it| *it == outcomes[0]), "{outcomes:#?}");
    outcomes[0].clone()
}

/// Each case is files that start `-- NAME`, the document first, and then `=> ` and the outcome.
#[test]
fn other_files_give_their_events_and_hold_their_errors() {
    let mut misses = Vec::new();
    for case in include_str!("external.txt").replace("\r\n", "\n").split("\n## ").skip(1) {
        let (files, expected) = case.rsplit_once("\n=> ").unwrap();
        let mut parts = files.split("\n-- ");
        let title = parts.next().unwrap();
        let files: Vec<_> = parts
            .map(|file| file.split_once('\n').unwrap_or((file, "")))
            .map(|(name, text)| (name, text.as_bytes()))
            .collect();
        let found = outcome(&files, Limits::default());
        if found != expected.trim_end() {
            misses.push(format!("{title}\n  {found}"));
        }
    }
    assert!(misses.is_empty(), "\n{}", misses.join("\n"));
}

#[test]
fn each_file_has_its_own_encoding_and_line_ends() {
    let read = |document: &str, other: &[u8]| {
        outcome(&[("in", document.as_bytes()), ("e", other)], Limits::default())
    };
    let entity = "<!DOCTYPE a [<!ENTITY e SYSTEM 'e'>]><a>&e;</a>";
    assert_eq!(read(entity, b"<?xml encoding='ISO-8859-1'?>\xE9\r\n\r"), "<a>é\n\n</>");
    assert_eq!(read(entity, b"\xFF\xFE\xE9\0"), "<a>é</>");
    assert!(read(entity, b"\n\xE9").starts_with("e:2 "));
    let text = |more| format!("<a XI><xi:include href='e' parse='text' {more}/></a>");
    assert_eq!(read(&text("encoding='ISO-8859-1'"), b"\xE9\r\n"), "<a>é\r\n</>");
    assert_eq!(read(&text("encoding='UTF-16LE'"), b"\xE9\0\x16\x04"), "<a>éЖ</>");
    assert_eq!(read(&text(""), "\u{FEFF}é".as_bytes()), "<a>é</>");
    assert!(read(&text(""), b"\x01").starts_with("e:1 at `\u{1}`: XML does not allow"));
    assert!(read(&text("encoding='none'"), b"x").ends_with("`none` is not supported"));
}

#[test]
fn files_that_multiply_stop_at_a_limit() {
    let limits = Limits::default().with(Limit::ExternalSize, 1 << 20);
    let read = |document: &str, level: &dyn Fn(usize) -> String, limits| {
        let levels: Vec<_> = (0..20).map(|n| (format!("f{n}"), level(n + 1))).collect();
        let mut files = vec![("in", document.as_bytes()), ("f20", b"<z/>")];
        files.extend(levels.iter().map(|(name, text)| (&**name, text.as_bytes())));
        outcome(&files, limits)
    };
    let include = |n: usize| format!("<xi:include XI href='f{n}'/>");
    let tenfold = |n| format!("<a>{}</a>", include(n).repeat(10));
    assert!(read(&include(0), &tenfold, limits).contains("`external-size`"));
    let shallow = limits.with(Limit::IncludeDepth, 20);
    assert!(read(&include(0), &include, shallow).contains("`include-depth`"));
    assert_eq!(read(&include(1), &include, shallow), "<z></>");
    let declared: String = (0..=20).map(|n| format!("<!ENTITY e{n} SYSTEM 'f{n}'>")).collect();
    let document = format!("<!DOCTYPE a [{declared}]><a>&e0;</a>");
    assert!(read(&document, &|n| format!("&e{n};").repeat(10), limits).contains("`external-size`"));
    // Each of these stays below the limit on its own entities.
    let entities = format!("<!DOCTYPE a [<!ENTITY e '{}'>]>", "x".repeat(1000));
    let bulky = |_| format!("{entities}<a>{}</a>", "&e;".repeat(200));
    assert!(read(&tenfold(0), &bulky, limits).contains("`external-size`"));
}
