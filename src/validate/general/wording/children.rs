//! Errors in the content of an element.

use std::ops::Range;

use super::{NearName, inclusion, show_namespaces, spell, wrong_namespace};
use crate::diagnostic::{one_of, quoted};
use crate::names::NameId;
use crate::schema::content::{ChildName, ContentModel, Match, State};
use crate::schema::{Components, TypeId};
use crate::validate::environment::Environment;
use crate::validate::report::{Clause, Component, DocumentFault};
use crate::validate::rules::{Content, Governing};

/// The child that has just started, where its parent's model does not take it.
pub(in crate::validate::general) struct Misfit<'a> {
    pub env: Environment<'a>,
    pub parent: TypeId,
    pub model: &'a ContentModel,
    pub state: &'a State,
    pub expected: &'a [Match],
}

/// Where an element that is out of order belongs, by its neighbours there in backticks.
#[derive(Clone, Copy)]
pub(in crate::validate::general) enum Order<'a> {
    Before(&'a str),
    After(&'a str),
    Between(&'a str, &'a str),
}

impl Order<'_> {
    /// `name` is in backticks.
    pub fn message(self, name: &str) -> String {
        let place = match self {
            Order::Before(next) => format!("before {next}"),
            Order::After(previous) => format!("after {previous}"),
            Order::Between(previous, next) => format!("after {previous}, and before {next}"),
        };
        format!("element {name} is out of order: it must come {place}")
    }
}

/// The names of the elements among `choices`.
pub(in crate::validate::general) fn element_names(
    schema: &Components,
    choices: &[Match],
) -> impl Iterator<Item = NameId> {
    choices.iter().filter_map(|choice| match *choice {
        Match::Element(element) => Some(schema[element].name),
        Match::Wildcard(_) => None,
    })
}

/// How many missing elements in a row a message names.
const SHOWN_MISSING: usize = 6;

/// The name of the open element that is `outward` levels above the innermost, in backticks.
fn open_name(env: Environment<'_>, outward: usize) -> String {
    quoted(env.reader.open_elements().nth_back(outward).map_or("", |(name, _)| name))
}

fn show_choices(env: Environment<'_>, choices: &[Match], last: Option<String>) -> String {
    let show = |choice: &Match| match *choice {
        Match::Element(element) => spell(env, env.schema[element].name),
        Match::Wildcard(wildcard) => {
            format!("an element {}", show_namespaces(env.schema, &env.schema[wildcard].allowed))
        }
    };
    one_of(choices.iter().map(show).chain(last))
}

/// "`a`, then `b` or `c`"
fn show_missing(env: Environment<'_>, missing: &[Vec<Match>]) -> String {
    let shown = missing.iter().take(SHOWN_MISSING).map(|place| show_choices(env, place, None));
    let more = (missing.len() > SHOWN_MISSING).then(|| "more".to_owned());
    shown.chain(more).collect::<Vec<_>>().join(", then ")
}

impl Misfit<'_> {
    /// What could have come in its place.
    fn show_expected(&self) -> String {
        let end = format!("the end of {}", open_name(self.env, 1));
        show_choices(self.env, self.expected, self.model.can_end(self.state).then_some(end))
    }

    /// An error in the parent's content model, at any child.
    pub fn at(&self, span: Range<usize>, message: String) -> DocumentFault {
        DocumentFault::new(Clause::CONTENT_MODEL, span, message)
            .breaking(Component::Type(self.parent))
    }

    fn fault(&self, message: String) -> DocumentFault {
        self.at(self.env.reader.name_span(), message)
            .expecting(element_names(self.env.schema, self.expected))
            .with_remedies(inclusion(self.env))
    }

    pub fn out_of_order(&self, order: Order<'_>) -> DocumentFault {
        self.fault(order.message(&quoted(self.env.reader.name())))
    }

    fn complain(&self, complaint: &str) -> DocumentFault {
        self.fault(format!("element {} {complaint}", quoted(self.env.reader.name())))
    }

    /// It would fit after `missing`.
    pub fn early(&self, missing: &[Vec<Match>]) -> DocumentFault {
        let is_all_said = missing.first().is_some_and(|first| first.len() == self.expected.len());
        let help = format!("what may come here is {}", show_choices(self.env, self.expected, None));
        let (missing, name) = (show_missing(self.env, missing), quoted(self.env.reader.name()));
        self.fault(format!("expected {missing} before element {name}"))
            .with_help((!is_all_said).then_some(help))
    }

    /// It fits nowhere from here on.
    pub fn stray(&self, child: ChildName) -> DocumentFault {
        let (schema, model) = (self.env.schema, self.model);
        let is_declared = child.name.and_then(|name| model.declared(name)).is_some();
        let complaint = match model.exhausted(schema, self.state, child) {
            Some(1) => "may occur only once here".to_owned(),
            Some(most) => format!("may occur at most {most} times here"),
            None if is_declared => "is out of place".to_owned(),
            None => "is not allowed here".to_owned(),
        };
        let is_excluded = |choice: &Match| match *choice {
            Match::Wildcard(id) => schema[id].allowed.allows_namespace(child.namespace),
            Match::Element(_) => false,
        };
        let uses = schema[self.parent].complex().into_iter().flat_map(|it| &it.attributes.uses);
        let mut attributes = uses.map(|&id| schema.names.local(schema.use_name(id)));
        let help = if self.expected.iter().any(is_excluded) {
            Some("the wildcard excludes this name".to_owned())
        } else {
            let is_attribute =
                !is_declared && attributes.any(|it| it == self.env.reader.local_name());
            let parent = open_name(self.env, 1);
            is_attribute.then(|| format!("it is an attribute of {parent}, not a child"))
        };
        self.complain(&format!("{complaint}: expected {}", self.show_expected())).with_help(help)
    }

    pub fn misnamed(&self, near: &NearName) -> DocumentFault {
        let complaint = match near.is_namespace {
            true => wrong_namespace(self.env.schema, self.env.reader.namespace(), near.meant),
            false => format!("is not allowed here: expected {}", self.show_expected()),
        };
        self.complain(&complaint).with_help(near.help.clone())
    }
}

/// At the end tag of an element that lacks `missing`.
pub(in crate::validate::general) fn incomplete(
    env: Environment<'_>,
    ty: TypeId,
    missing: &[Vec<Match>],
) -> DocumentFault {
    let name = quoted(env.reader.name());
    let message = match missing {
        [] => format!("element {name} cannot be complete: its type allows no content at all"),
        _ => format!("element {name} is incomplete: it needs {}", show_missing(env, missing)),
    };
    DocumentFault::new(Clause::CONTENT_MODEL, env.reader.span(), message)
        .breaking(Component::Type(ty))
        .expecting(missing.iter().take(1).flat_map(|place| element_names(env.schema, place)))
}

/// `found` is in an element that cannot hold it, and that is `outward` levels up the path.
pub(in crate::validate::general) fn wrong_content(
    env: Environment<'_>,
    holder: Governing,
    found: &str,
    at: Range<usize>,
    outward: usize,
) -> DocumentFault {
    let by_type = Component::Type(holder.ty);
    let (clause, rule, broken) = match holder.content {
        Content::Nil => {
            let broken = holder.declaration.map_or(by_type, Component::Element);
            (Clause::NIL_IS_EMPTY, "is nil, so it must be empty", broken)
        }
        Content::Simple(ty) if ty == holder.ty => {
            (Clause::SIMPLE_HAS_NO_CHILDREN, "may hold only text", by_type)
        }
        Content::Simple(_) => (Clause::SIMPLE_CONTENT, "may hold only text", by_type),
        Content::Empty => (Clause::EMPTY_CONTENT, "must be empty", by_type),
        _ => (Clause::ELEMENT_ONLY, "may hold only elements", by_type),
    };
    let message = format!("element {} {rule}, but it has {found}", open_name(env, outward));
    DocumentFault::new(clause, at, message).breaking(broken)
}
