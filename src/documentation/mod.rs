//! What an `xs:documentation` says, as prose with a little safe structure.
//!
//! Authors write three things there: plain text, XHTML, and records in a vocabulary of their own,
//! as UBL does. All three become a tree of [`Prose`], which holds only tags from a fixed list and
//! links of harmless schemes. Whoever shows the tree has nothing left to filter.

mod markup;
mod text;

pub(crate) use self::text::plain_text;
use crate::model::{Note, NoteContent, prose_lines};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Prose {
    /// Its white space matters only in a `pre`.
    Text(String),
    /// An HTML element of the allowed list, without attributes.
    Tag(&'static str, Vec<Prose>),
    /// To an `http`, `https` or `mailto` address.
    Link(String, Vec<Prose>),
    Fields(Vec<Field>),
}

/// One entry of a structured annotation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    pub name: String,
    pub value: Vec<Prose>,
}

/// The content of a note. Empty if it has no words.
pub(crate) fn read(note: &Note) -> Vec<Prose> {
    match &note.content {
        NoteContent::Text(text) => paragraphs(&text.value),
        NoteContent::Markup(xml) => markup::read(&xml.value, &note.meta.scope),
    }
}

/// Whether following a link to `address` can only open a page or a mail.
pub(crate) fn is_safe_address(address: &str) -> bool {
    let has_scheme = |scheme: &str| {
        address.get(..scheme.len()).is_some_and(|start| start.eq_ignore_ascii_case(scheme))
    };
    ["http://", "https://", "mailto:"].into_iter().any(has_scheme)
        && !address.contains(|c: char| c.is_whitespace() || c.is_control())
}

/// Plain text, in which a blank line parts paragraphs. Lines that were only wrapped to fit the
/// file are joined, and those that look like items or code stay apart.
fn paragraphs(text: &str) -> Vec<Prose> {
    let lines = prose_lines(text);
    let groups = lines.split(|line| line.text.is_empty()).filter(|lines| !lines.is_empty());
    let paragraph = |lines: &[crate::model::ProseLine]| {
        let mut parts = vec![Prose::Text(lines[0].text.to_owned())];
        for pair in lines.windows(2) {
            let is_break = ends_a_line(pair[0].text) || starts_a_line(pair[1].text);
            match parts.last_mut() {
                Some(Prose::Text(text)) if !is_break => text.extend([" ", pair[1].text]),
                _ => parts.extend([Prose::Tag("br", vec![]), Prose::Text(pair[1].text.to_owned())]),
            }
        }
        Prose::Tag("p", parts)
    };
    groups.map(paragraph).collect()
}

fn ends_a_line(line: &str) -> bool {
    let is_abbreviation = line.ends_with("e.g.") || line.ends_with("i.e.");
    line.ends_with(['.', ':', '!', '?', '>', '=', '{', '}']) && !is_abbreviation
}

fn starts_a_line(line: &str) -> bool {
    let after_number = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_numbered = after_number.len() < line.len()
        && [". ", ") ", " - ", " = ", ": "].iter().any(|mark| after_number.starts_with(mark));
    is_numbered || line.starts_with(['-', '*', '•', '=', '|'])
}
