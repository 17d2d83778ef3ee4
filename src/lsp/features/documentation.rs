//! The words of a component's documentation, without their markup.

use crate::lsp::workspace::Declaration;
use crate::model::{Note, NoteContent, NoteKind, prose_lines};
use crate::xml::{self, Event, Reader};

/// The lines of each `documentation`, with an empty one between two of them.
pub(super) fn lines(declaration: &Declaration) -> Vec<String> {
    let notes = declaration.annotation.iter().flat_map(|annotation| &annotation.notes);
    let mut lines = Vec::new();
    for note in notes.filter(|note| note.kind == NoteKind::Documentation) {
        let text = match &note.content {
            NoteContent::Text(text) => text.value.clone(),
            NoteContent::Markup(markup) => words_of(note, &markup.value),
        };
        lines.extend(prose_lines(&text).iter().map(|line| line.text.to_owned()));
        lines.push(String::new());
    }
    lines.dedup_by(|a, b| a.is_empty() && b.is_empty());
    lines.pop();
    lines
}

fn words_of(note: &Note, markup: &str) -> String {
    // One wrapper for each declaration, as an inner one may hide an outer.
    let bindings =
        note.meta.scope.declarations().filter(|it| !it.prefix.is_empty() && !it.uri.is_empty());
    let wrappers = bindings
        .map(|it| format!("<a xmlns:{}=\"{}\">", it.prefix, xml::escape_attribute(&it.uri)));
    let document = format!("<a>{}{markup}", wrappers.collect::<String>());
    let mut reader = Reader::from_text(&document, xml::Options::default());
    let mut words = String::new();
    // The wrappers are never closed, so the reader stops with an error where the markup ends.
    while let Ok(event) = reader.next() {
        if event == Event::Text {
            words.push_str(reader.text());
        }
    }
    words
}
