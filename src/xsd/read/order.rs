//! The order and number of an element's children.

use super::errors::{self, tag_name};
use super::rules::{Arity, ElementKind};
use crate::diagnostic::{Fault, Span};

/// How far an element's children have come, and what has been reported about it already.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ChildOrder {
    latest: Option<Child>,
    /// A child that seems to be missing may be one of these, misspelt.
    pub has_strays: bool,
    /// Likewise for attributes.
    pub has_stray_attributes: bool,
    pub has_text: bool,
}

#[derive(Clone, Copy, Debug)]
struct Child {
    position: usize,
    kind: ElementKind,
    head: Span,
    /// Whether it, and all before it in its position, have `vc:` attributes.
    conditional: bool,
}

impl ChildOrder {
    /// Takes the next child of `parent`, if it may come now.
    pub fn admit(
        &mut self,
        parent: ElementKind,
        position: usize,
        kind: ElementKind,
        head: Span,
        conditional: bool,
    ) -> Result<(), Fault> {
        let arity = |position: usize| parent.child_positions()[position].arity;
        if arity(position) == Arity::Anywhere {
            return Ok(());
        }
        let mut child = Child { position, kind, head, conditional };
        match self.latest {
            None => {}
            Some(latest) if latest.position == position => {
                let chosen =
                    arity(position) == Arity::Versions && (conditional || latest.conditional);
                if arity(position) != Arity::Many && !chosen {
                    return Err(one_too_many(parent, child, latest));
                }
                child.conditional &= latest.conditional;
            }
            Some(latest)
                if arity(latest.position) == Arity::Alone && latest.position < position =>
            {
                return Err(beside_derivation(child, latest, child));
            }
            Some(latest) if latest.position < position => {}
            Some(latest) if arity(position) == Arity::Alone => {
                return Err(beside_derivation(child, latest, latest));
            }
            Some(latest) => return Err(too_late(parent, child, latest)),
        }
        self.latest = Some(child);
        Ok(())
    }
}

fn one_too_many(parent: ElementKind, child: Child, first: Child) -> Fault {
    let (name, first_name) = (tag_name(child.kind), tag_name(first.kind));
    let message = match name == first_name {
        true => format!("{} can hold only one {name}", tag_name(parent)),
        false => format!("{} can't hold both {first_name} and {name}", tag_name(parent)),
    };
    let fault = errors::syntax(child.head, message).with_related(first.head, "the first is here");
    match child.kind {
        ElementKind::Annotation => fault.with_help("one annotation can hold any number of notes"),
        ElementKind::Model(_) | ElementKind::NamedModel(_) | ElementKind::GroupRef => {
            fault.with_help("put both into one `<sequence>` or `<choice>`")
        }
        _ => fault,
    }
}

fn beside_derivation(child: Child, earlier: Child, misplaced: Child) -> Fault {
    let message = format!("{} can't stand beside {}", tag_name(child.kind), tag_name(earlier.kind));
    errors::syntax(child.head, message).with_related(earlier.head, "which is here").with_help(
        format!("move {} into the `<extension>` or `<restriction>`", tag_name(misplaced.kind)),
    )
}

fn too_late(parent: ElementKind, child: Child, later: Child) -> Fault {
    let (name, later_name) = (tag_name(child.kind), tag_name(later.kind));
    let message = format!("{name} must come before {later_name} in {}", tag_name(parent));
    errors::syntax(child.head, message).with_related(later.head, "it must come before this")
}
