//! IDs are unique, and references find them (`cvc-id`).

use super::Validator;
use super::report::Problem;
use super::table::{KeyTable, Sighting};
use super::trail::Bookmark;
use super::values::Subject;
use crate::diagnostic::{closest, quoted};
use crate::names::XsdVersion;

#[derive(Default)]
pub(super) struct Ids {
    /// Each with the serial number of the element that it names.
    declared: KeyTable,
    /// The references that came before their ID, each with the bookmark of its element.
    forward: KeyTable,
    pub found: Found,
}

/// The IDs and references in the text that was last checked, with a space after each.
#[derive(Default)]
pub(super) struct Found {
    ids: String,
    references: String,
}

/// Looking for a similar ID takes time in proportion to their number, so it is done this often.
const SUGGESTIONS: usize = 8;

impl Found {
    pub fn add_id(&mut self, name: &str) {
        self.ids.extend([name, " "]);
    }

    pub fn add_reference(&mut self, name: &str) {
        self.references.extend([name, " "]);
    }
}

impl Ids {
    pub fn clear(&mut self) {
        self.declared.clear();
        self.forward.clear();
    }
}

impl Validator<'_> {
    /// Enters what was found in a text into the tables.
    pub fn take_ids(&mut self, subject: &Subject<'_>) {
        let found = &mut self.state.ids.found;
        if found.ids.is_empty() && found.references.is_empty() {
            return;
        }
        let mut found = std::mem::take(found);
        let mut searched = 0;
        for name in found.ids.split_terminator(' ') {
            let start = self.find_item(subject, name, &mut searched);
            self.declare_id(subject, name, start);
        }
        searched = 0;
        for name in found.references.split_terminator(' ') {
            let start = self.find_item(subject, name, &mut searched);
            self.refer_to_id(name, start);
        }
        found.ids.clear();
        found.references.clear();
        self.state.ids.found = found;
    }

    /// The offset in the document of a list's item, which is after the `searched` bytes.
    fn find_item(&self, subject: &Subject<'_>, name: &str, searched: &mut usize) -> usize {
        let rest = &subject.text[*searched..];
        let start =
            *searched + if rest.len() == name.len() { 0 } else { rest.find(name).unwrap_or(0) };
        *searched = subject.text.ceil_char_boundary(start + name.len());
        self.place_in(subject, start..*searched).start
    }

    fn declare_id(&mut self, subject: &Subject<'_>, name: &str, start: usize) {
        // In XSD 1.1 the ID in an element's content names its parent, and one element may have the
        // same ID more than once.
        let is_bound = self.schema.version >= XsdVersion::V1_1;
        let outward = usize::from(is_bound && subject.attribute.is_none());
        let Some(named) = self.state.frames.iter().nth_back(outward) else {
            return self.refer_to_id(name, start);
        };
        let sighting = Sighting { mark: self.reader.mark(start), note: named.serial };
        match self.state.ids.declared.insert(name.as_bytes(), || sighting) {
            Some(first) if !(is_bound && first.note == sighting.note) => {
                let message = format!("the ID {} is used twice", quoted(name));
                let problem = Problem::new("cvc-id", sighting.mark, message)
                    .with_earlier(first.mark, "it is first used here");
                self.report(problem.breaking(subject.owner).in_attribute(subject.attribute));
            }
            _ => {}
        }
    }

    fn refer_to_id(&mut self, name: &str, start: usize) {
        let (reader, state) = (self.reader, &mut *self.state);
        if !state.ids.declared.contains(name.as_bytes()) {
            let sighting = || Sighting { mark: reader.mark(start), note: state.trail.bookmark().0 };
            state.ids.forward.insert(name.as_bytes(), sighting);
        }
    }

    /// At the end of the root.
    pub fn check_references(&mut self) {
        if self.state.ids.forward.is_empty() {
            return;
        }
        let Ids { declared, forward, .. } = std::mem::take(&mut self.state.ids);
        let dangling = forward.filter(|name| !declared.contains(name));
        for (count, (name, sighting)) in dangling.into_iter().enumerate() {
            let name = String::from_utf8_lossy(name);
            let ids = declared.iter().filter_map(|(id, _)| str::from_utf8(id).ok());
            let similar = (count < SUGGESTIONS).then(|| closest(&name, ids)).flatten();
            let message = format!("no element has the ID {}", quoted(&name));
            let problem = Problem::new("cvc-id", sighting.mark, message)
                .with_help(similar.map(|id| format!("did you mean {}?", quoted(id))));
            self.report(problem.in_element(Bookmark(sighting.note)));
        }
    }
}
