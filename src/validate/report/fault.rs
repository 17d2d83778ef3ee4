//! An error in a document, before it has a line and a path.

use std::ops::Range;

use super::{Bookmark, Clause, Component};
use crate::diagnostic::{Remedy, Span};
use crate::documentation;
use crate::model::NoteKind;
use crate::names::{NameId, split_space};
use crate::schema::Origin;
use crate::xml::Mark;

/// A [`Fault`](crate::diagnostic::Fault) whose places only the reader can work out.
pub(in crate::validate) struct DocumentFault {
    pub(super) clause: Clause,
    pub(super) message: String,
    pub(super) at: DocumentPlace,
    pub(super) broken: Option<Component>,
    /// Where the schema states what was broken, if that is not the component's head.
    pub(super) stated: Option<(Span, &'static str)>,
    /// Another place in the document.
    pub(super) related: Option<(DocumentPlace, &'static str)>,
    pub(super) help: Vec<String>,
    pub(super) remedies: Vec<Remedy>,
    /// The element, if it is not the current one.
    pub(super) element: Option<Bookmark>,
    pub(super) attribute: Option<String>,
    pub(super) expected: Vec<NameId>,
    pub(super) value: Option<String>,
    /// The namespace in which a global component was looked for in vain.
    pub(super) undeclared_in: Option<String>,
}

/// A place in the document.
#[derive(Clone, Debug)]
pub(in crate::validate) enum DocumentPlace {
    /// In the current event, or in the start tag of an open element or the previous sibling.
    Near(Range<usize>),
    Earlier(Mark),
}

/// How many bytes of an offending value an error keeps.
const LONGEST_VALUE: usize = 4096;

impl DocumentFault {
    pub fn new(clause: Clause, at: impl Into<DocumentPlace>, message: String) -> DocumentFault {
        DocumentFault {
            clause,
            message,
            at: at.into(),
            broken: None,
            stated: None,
            related: None,
            help: Vec::new(),
            remedies: Vec::new(),
            element: None,
            attribute: None,
            expected: Vec::new(),
            value: None,
            undeclared_in: None,
        }
    }

    pub fn breaking(mut self, component: Component) -> DocumentFault {
        self.broken = Some(component);
        self
    }

    pub fn stated_at(mut self, span: Span, label: &'static str) -> DocumentFault {
        self.stated = Some((span, label)).filter(|_| !span.is_none());
        self
    }

    pub fn with_related(
        mut self,
        at: Option<impl Into<DocumentPlace>>,
        label: &'static str,
    ) -> DocumentFault {
        self.related = at.map(|at| (at.into(), label));
        self
    }

    /// Points at `cause` instead, and keeps the place so far as a related one.
    pub fn caused_at(mut self, cause: Mark, label: &'static str) -> DocumentFault {
        self.related = Some((std::mem::replace(&mut self.at, cause.into()), label));
        self
    }

    pub fn with_help(mut self, help: impl Into<Option<String>>) -> DocumentFault {
        self.help.extend(help.into());
        self
    }

    pub fn without_help(mut self) -> DocumentFault {
        self.help.clear();
        self
    }

    pub fn with_remedies(mut self, remedies: impl IntoIterator<Item = Remedy>) -> DocumentFault {
        self.remedies.extend(remedies);
        self
    }

    pub fn undeclared_in(mut self, namespace: &str) -> DocumentFault {
        self.undeclared_in = Some(namespace.to_owned());
        self
    }

    pub fn in_element(mut self, element: Bookmark) -> DocumentFault {
        self.element = Some(element);
        self
    }

    pub fn in_attribute<'a>(mut self, name: impl Into<Option<&'a str>>) -> DocumentFault {
        self.attribute = name.into().map(str::to_owned);
        self
    }

    /// With the names that could have stood here.
    pub fn expecting(mut self, names: impl IntoIterator<Item = NameId>) -> DocumentFault {
        self.expected = names.into_iter().collect();
        self
    }

    pub fn with_value(mut self, value: &str) -> DocumentFault {
        self.value = Some(value[..value.floor_char_boundary(LONGEST_VALUE)].to_owned());
        self
    }

    /// Adds, before other help, what the author of a broken assertion or facet wrote about it: a
    /// message, the comment that its `test` starts with, and its documentation.
    pub fn with_authors_words(mut self, origin: &Origin, test: Option<&str>) -> DocumentFault {
        let value = self.value.as_deref().unwrap_or("{$value}");
        let message = origin.message.iter().map(|it| one_line(it).replace("{$value}", value));
        let comment = test.and_then(|test| Some(one_line(split_comment(test)?.0)));
        let notes = origin.annotations.iter().flat_map(|annotation| &annotation.notes);
        let documentation = notes
            .filter(|note| note.kind == NoteKind::Documentation)
            .map(|note| one_line(&documentation::plain_text(&documentation::read(note))));
        let said = message.chain(comment).chain(documentation).filter(|it| !it.is_empty());
        let said: Vec<String> = said.map(|words| format!("the schema says: {words}")).collect();
        for help in said.into_iter().rev() {
            if !self.help.contains(&help) {
                self.help.insert(0, help);
            }
        }
        self
    }
}

/// With each run of white space as one space, and other control characters spelt out.
fn one_line(text: &str) -> String {
    let joined = split_space(text).collect::<Vec<_>>().join(" ");
    let show = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    joined.chars().map(show).collect()
}

/// The text of the comment that an XPath expression starts with, and the rest. Comments nest.
fn split_comment(test: &str) -> Option<(&str, &str)> {
    let body = crate::names::trim_space(test).strip_prefix("(:")?;
    let (mut depth, mut at) = (1, 0);
    while depth > 0 {
        (depth, at) = match body.as_bytes().get(at..at + 2)? {
            b"(:" => (depth + 1, at + 2),
            b":)" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    Some((&body[..at - 2], &body[at..]))
}

/// An XPath expression on one line, without the comment that it starts with.
pub(in crate::validate) fn show_test(test: &str) -> String {
    one_line(split_comment(test).map_or(test, |(_, rest)| rest))
}

impl From<Range<usize>> for DocumentPlace {
    fn from(span: Range<usize>) -> DocumentPlace {
        DocumentPlace::Near(span)
    }
}

impl From<Mark> for DocumentPlace {
    fn from(mark: Mark) -> DocumentPlace {
        DocumentPlace::Earlier(mark)
    }
}
