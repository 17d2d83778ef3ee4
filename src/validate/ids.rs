//! IDs are unique, and references find them (`cvc-id`).

use super::Validator;
use super::report::{Component, Problem};
use super::table::{KeyTable, Sighting};
use super::trail::{Bookmark, Tag};
use super::values::Subject;
use super::walk::State;
use crate::diagnostic::{closest, quoted};
use crate::names::XsdVersion;
use crate::xml::Mark;

#[derive(Default)]
pub(super) struct Ids {
    /// Each with the serial number of the element that it names.
    declared: KeyTable,
    /// The references that came before their ID, each with its index in `referrers`.
    forward: KeyTable,
    referrers: Vec<Referrer>,
    pub found: Found,
}

/// What holds a reference.
struct Referrer {
    element: Bookmark,
    attribute: Option<Tag>,
    owner: Component,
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
    pub fn is_declared(&self, name: &str) -> bool {
        self.declared.contains(name.as_bytes())
    }

    /// Whether one more reference to `name` would change nothing.
    pub fn is_known(&self, name: &str) -> bool {
        self.is_declared(name) || self.forward.contains(name.as_bytes())
    }

    /// Gives the ID to the element with this serial number, unless it was given before.
    pub fn declare(&mut self, name: &str, mark: Mark, element: u64) -> Option<Sighting> {
        self.declared.insert(name.as_bytes(), || Sighting { mark, note: element })
    }

    pub fn clear(&mut self) {
        self.declared.clear();
        self.forward.clear();
        self.referrers = Vec::new();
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
            self.refer_to_id(subject, name, start);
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
            return self.refer_to_id(subject, name, start);
        };
        let (mark, serial) = (self.reader.mark(start), named.serial);
        match self.state.ids.declare(name, mark, serial) {
            Some(first) if !(is_bound && first.note == serial) => {
                let message = format!("the ID {} is used twice", quoted(name));
                let problem = Problem::new("cvc-id", start..start + name.len(), message)
                    .with_earlier(Some(first.mark), "it is first used here");
                self.report(
                    problem.breaking(subject.owner.clone()).in_attribute(subject.attribute),
                );
            }
            _ => {}
        }
    }

    fn refer_to_id(&mut self, subject: &Subject<'_>, name: &str, start: usize) {
        let State { ids, trail, .. } = &mut *self.state;
        if !ids.is_known(name) {
            let (mark, note) = (self.reader.mark(start), ids.referrers.len() as u64);
            ids.forward.insert(name.as_bytes(), || Sighting { mark, note });
            let attribute = subject.attribute.map(|name| trail.intern(name));
            ids.referrers.push(Referrer {
                element: trail.bookmark(),
                attribute,
                owner: subject.owner.clone(),
            });
        }
    }

    /// At the end of the root.
    pub fn check_references(&mut self) {
        if self.state.ids.forward.is_empty() {
            return;
        }
        let Ids { declared, forward, referrers, .. } = std::mem::take(&mut self.state.ids);
        let dangling = forward.filter(|name| !declared.contains(name));
        for (count, (name, sighting)) in dangling.into_iter().enumerate() {
            let name = String::from_utf8_lossy(name);
            let ids = declared.iter().filter_map(|(id, _)| str::from_utf8(id).ok());
            let similar = (count < SUGGESTIONS).then(|| closest(&name, ids)).flatten();
            let message = format!("no element has the ID {}", quoted(&name));
            let problem = Problem::new("cvc-id", sighting.mark, message)
                .with_help(similar.map(|id| format!("did you mean {}?", quoted(id))));
            let Referrer { element, attribute, owner } = &referrers[sighting.note as usize];
            let problem = problem.in_attribute(attribute.map(|tag| self.state.trail.name(tag)));
            self.report(problem.in_element(*element).breaking(owner.clone()));
        }
    }
}
