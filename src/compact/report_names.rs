//! Qualifiers of ours that the 2003 report reads as names.
//!
//! The report does not reserve `inheritable`, so to it `{ inheritable attribute a }` is a type of
//! that name and then an attribute. We read a qualifier there, unless the report's grammar is asked
//! for.

use super::Keyword;
use super::ast::*;
use crate::limits::with_stack;

/// Makes the name of a type of each such qualifier, where the report allows a type.
pub(super) fn restore(block: &mut Block<'_>) {
    for node in &mut block.nodes {
        with_stack(|| match &mut node.kind {
            AstKind::Statement(statement) => restore_in(statement),
            AstKind::Particle(particle) => match &mut particle.term {
                Term::InPlace(statement) | Term::Braced(statement) => restore_in(statement),
                Term::Group(_, inner) => restore(inner),
                _ => {}
            },
            _ => {}
        });
    }
}

fn restore_in(statement: &mut Statement<'_>) {
    let Some(block) = &mut statement.block else { return };
    restore(block);
    let may_have_type =
        matches!(statement.keyword.keyword, Keyword::Element | Keyword::ComplexType);
    let is_content = |it: &AstNode| !matches!(it.kind, AstKind::Statement(_));
    if !may_have_type
        || !statement.clauses.iter().all(|it| it.word.keyword == Keyword::Substitutes)
        || block.nodes.iter().any(is_content)
    {
        return;
    }
    for (index, node) in block.nodes.iter_mut().enumerate() {
        let AstKind::Statement(member) = &mut node.kind else { continue };
        if member.qualifiers.first().is_some_and(|it| !it.keyword.is_reserved()) {
            let Word { keyword, span } = member.qualifiers.remove(0);
            let base = Value { kind: ValueKind::Name, text: keyword.text().into(), span };
            let kind = AstKind::Restriction(Box::new(Restriction { base, facets: None }));
            let (lead, spacing) = (std::mem::take(&mut node.lead), node.spacing);
            return block.nodes.insert(index, AstNode { span, lead, spacing, kind, broken: false });
        }
    }
}
