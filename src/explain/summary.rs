//! One line of documentation.

use std::sync::PoisonError;

use super::{Explainer, Subject};
use crate::components::Documentation;
use crate::documentation::{Prose, plain_text};

/// The most characters in a summary, and the fewest at which a sentence may end it.
const LONGEST: usize = 160;
const SHORTEST: usize = 24;

/// Whether a field or a `source` of this name holds what a thing means.
pub(crate) fn is_definition(name: &str) -> bool {
    ["definition", "description"].iter().any(|it| name.eq_ignore_ascii_case(it))
}

/// `text`, cut after a word if it has more than `most` characters.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    let Some((end, _)) = text.char_indices().nth(most) else { return text.to_owned() };
    let end = text[..end].rfind(' ').filter(|&space| space > end / 2).unwrap_or(end);
    format!("{}…", &text[..end])
}

impl<'s> Explainer<'s> {
    /// The first sentence of what is written in a place, or else of the subject that stands there,
    /// or else of its type. Empty if there is none.
    pub fn summary(&self, in_place: &[Documentation<'s>], subject: Option<Subject<'s>>) -> String {
        let of_type = subject.and_then(Subject::type_definition).map(Subject::Type);
        let others = subject.into_iter().chain(of_type).map(Subject::documentation);
        let summaries = std::iter::once(in_place.to_vec()).chain(others).map(|mut notes| {
            notes.sort_by_key(|note| {
                let is_foreign =
                    note.language().is_some_and(|it| !it.to_lowercase().starts_with("en"));
                (is_foreign, !note.source().is_some_and(is_definition))
            });
            notes.into_iter().map(|note| self.first_sentence(note)).find(|it| !it.is_empty())
        });
        summaries.flatten().next().unwrap_or_default()
    }

    fn first_sentence(&self, note: Documentation<'s>) -> String {
        let known = || self.summaries.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(summary) = known().get(&note) {
            return summary.clone();
        }
        let summary = first_sentence(&note.prose());
        known().insert(note, summary.clone());
        summary
    }
}

/// The text of some prose, or of a record only its definition.
pub(crate) fn main_text(prose: &[Prose]) -> String {
    let definition = match prose {
        [Prose::Fields(fields)] => fields.iter().find(|field| is_definition(&field.name)),
        _ => None,
    };
    plain_text(definition.map_or(prose, |field| &field.value))
}

fn first_sentence(prose: &[Prose]) -> String {
    let text = main_text(prose);
    let paragraph = text.split("\n\n").next().unwrap_or_default();
    let line = paragraph.split_whitespace().collect::<Vec<_>>().join(" ");
    let ends_sentence = |&at: &usize| {
        let word = line[..at].rsplit([' ', '(']).next().unwrap_or_default();
        let is_long_word = word.len() > 4 && !word.contains('.');
        let is_abbreviation = ["e.g", "i.e", "cf", "vs"].contains(&word);
        let is_capital = line[at + 2..].starts_with(char::is_uppercase);
        at >= SHORTEST && !is_abbreviation && (is_long_word || is_capital)
    };
    let end = line.match_indices(". ").map(|(at, _)| at).find(ends_sentence);
    shortened(end.map_or(&line, |at| &line[..=at]), LONGEST)
}
