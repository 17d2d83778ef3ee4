//! What a listener is told: the post-schema-validation infoset, as a stream.

use std::ops::Range;

use super::environment::Environment;
use super::report::Report;
use super::rules::{DeclaredAttribute, Governing, Name, Text};
use crate::schema::TypeId;
use crate::xpath::NodeName;

/// Hears each element once its local rules have been applied, whichever path applied them. An
/// error in what an event tells of is in the report before the event comes. A listener may add
/// errors of its own. No event comes once the report is closed.
pub(crate) trait Listener {
    fn start(&mut self, start: &Start<'_>, env: Environment<'_>, report: &mut Report);

    /// A piece of mixed or skipped content, or of a long value. One run may come in many pieces.
    /// White space in element-only content is not told.
    fn text(&mut self, _text: Text<'_>, _env: Environment<'_>, _report: &mut Report) {}

    fn end(&mut self, end: &End<'_>, env: Environment<'_>, report: &mut Report);

    /// Whether the value of the element that has just started has to come in one piece, however
    /// long it is.
    fn needs_whole_value(&self) -> bool {
        true
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Element<'a> {
    pub name: Name<'a>,
    /// Where the name is in the start tag.
    pub span: Range<usize>,
    /// The depth of the document's root is 1.
    pub depth: usize,
    /// Whether validation starts here: at the document's root, or at a payload.
    pub is_root: bool,
    pub governing: Governing,
}

pub(crate) struct Start<'a> {
    pub element: Element<'a>,
    /// Those that are written, in order, and then those that defaults supply.
    pub attributes: &'a [Attribute<'a>],
    /// The index of its own first namespace declaration, for
    /// [`Prefixes::declarations`](super::environment::Prefixes::declarations).
    pub first_declaration: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Attribute<'a> {
    pub name: Name<'a>,
    pub text: Text<'a>,
    pub assessment: Assessment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assessment {
    Valid(DeclaredAttribute),
    /// With its declaration, if the fault is in its value.
    Invalid(Option<DeclaredAttribute>),
    /// A lax wildcard let it in, and it has no declaration.
    Undeclared,
    Skipped,
}

pub(crate) struct End<'a> {
    pub element: Element<'a>,
    /// For simple content that is valid.
    pub value: Option<SimpleValue<'a>>,
    /// Whether the element and all in it met the local rules. If not, keys and assertions that
    /// span it would only repeat the error.
    pub is_locally_valid: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SimpleValue<'a> {
    /// If the value came in pieces, the last of them.
    pub text: Text<'a>,
    pub ty: TypeId,
}

impl<'a> Attribute<'a> {
    /// A default in a namespace takes a prefix that the document has for it.
    pub(super) fn node_name(&self, env: Environment<'a>) -> NodeName<'a> {
        let mut name = self.name.node_name();
        if self.text.is_default() && !name.namespace.is_empty() {
            name.prefix = env.attribute_prefix(name.namespace).unwrap_or_default();
        }
        name
    }
}
