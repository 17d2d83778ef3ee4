//! Members of which a block can have only one, unless `vc:` attributes choose between them.
//!
//! Which attributes those are depends on their prefixes, so it is settled after lowering.

use super::Lowerer;
use super::role::Role;
use crate::compact::ast::{AstNode, Decoration, DecorationKind};
use crate::compact::syntax_error;
use crate::diagnostic::Span;

pub(super) struct ExclusiveMembers {
    what: &'static str,
    are_models: bool,
    /// The head of each, and the names of its attributes.
    members: Vec<(Span, Vec<Span>)>,
}

impl Lowerer<'_> {
    pub(super) fn at_most_one<'n, 'a: 'n>(
        &mut self,
        nodes: impl Iterator<Item = &'n AstNode<'a>> + Clone,
        what: &'static str,
    ) {
        let Some(second) = nodes.clone().nth(1) else { return };
        let name = |decoration: &Decoration<'_>| match &decoration.kind {
            DecorationKind::Attribute(attribute) => Some(attribute.name.span),
            _ => None,
        };
        let members = nodes.map(|it| (it.head(), it.lead.iter().filter_map(name).collect()));
        let are_models = Role::of(second) == Role::Model;
        self.exclusive.push(ExclusiveMembers { what, are_models, members: members.collect() });
    }

    /// Refuses the second of those that have no condition. Conditional inclusion judges the rest.
    pub(super) fn check_exclusive(&mut self) {
        for ExclusiveMembers { what, are_models, members } in &self.exclusive {
            let is_certain = |names: &[Span]| !names.iter().any(|it| self.conditions.contains(it));
            let mut certain = members.iter().filter(|it| is_certain(&it.1)).map(|it| it.0);
            let (Some(first), Some(second)) = (certain.next(), certain.next()) else { continue };
            let fault = syntax_error(second, format!("there can be only one {what} here"))
                .with_related(first, "this is the first");
            self.faults.push(match are_models {
                true => fault.with_help("join them in one group, as in `((a | b), (c | d))`"),
                false => fault,
            });
        }
    }
}
