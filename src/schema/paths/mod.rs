//! Follows the paths of keys, assertions and alternatives through the schema, to find the
//! declarations that each step can select.
//!
//! XSD allows a path that selects nothing, but a key with one checks nothing, and an assertion
//! always passes or always fails. So such a step gets a warning. The same walk tells an editor
//! which names in paths to change when a declaration is renamed.
//!
//! The walk errs towards silence: a step counts as able to select whatever a derived type, a
//! substitute or a wildcard could put there.

mod advice;
mod contents;
mod follow;
mod place;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use self::contents::ContentsCache;
use self::follow::{Follower, Selection, Subject, Trace};
use super::{Components, ConstraintId, ElementId, StatedXPath, XPathRole};
use crate::diagnostic::Fault;
use crate::xpath::{Expression, StaticContext};

/// The elements that have each identity constraint.
type Holders = FxHashMap<ConstraintId, Vec<ElementId>>;

fn holders(schema: &Components) -> Holders {
    let mut holders = Holders::default();
    for (id, element) in schema.elements.iter() {
        element.constraints.iter().for_each(|&it| holders.entry(it).or_default().push(id));
    }
    holders
}

pub(crate) fn warnings(schema: &Components) -> Vec<Fault> {
    if schema.xpaths.is_empty() {
        return Vec::new();
    }
    let (mut cache, holders, mut warnings) =
        (ContentsCache::new(schema), holders(schema), Vec::new());
    follow_all(&mut cache, &holders, |cache, stated, trace| {
        advice::warn(cache, stated, trace.dead_ends, &mut warnings);
    });
    warnings.extend(
        schema
            .constraints
            .ids()
            .filter_map(|it| advice::key_out_of_reach(&mut cache, it, &holders)),
    );
    warnings
}

/// A name in a path, and a declaration that it can select.
#[cfg(any(test, feature = "cli"))]
pub(crate) struct NameInPath {
    /// With its prefix. Empty if the source spells it in a way that hides its place.
    pub span: crate::diagnostic::Span,
    /// The name in the declaration.
    pub declared_at: crate::diagnostic::Span,
}

#[cfg(any(test, feature = "cli"))]
pub(crate) fn names(schema: &Components) -> Vec<NameInPath> {
    let mut names = Vec::new();
    follow_all(&mut ContentsCache::new(schema), &holders(schema), |_, stated, trace| {
        for (step, declaration) in trace.selected {
            let name = place::name_in_step(&stated.text.value, step);
            let hidden =
                crate::diagnostic::Span { end: stated.text.span.start, ..stated.text.span };
            let span = place::in_source(schema, stated, name).unwrap_or(hidden);
            names.push(NameInPath { span, declared_at: declaration.origin(schema).head });
        }
    });
    names
}

fn follow_all<'s>(
    cache: &mut ContentsCache<'s>,
    holders: &Holders,
    mut visit: impl FnMut(&mut ContentsCache<'s>, &StatedXPath, Trace),
) {
    let schema = cache.schema;
    // What the latest selector gave, for its fields.
    let mut targets = Selection::default();
    for stated in &schema.xpaths {
        let subject = match stated.role {
            XPathRole::Assertion(ty) if schema[ty].complex().is_none() => continue,
            XPathRole::Assertion(ty) => Subject::Type(ty),
            XPathRole::Alternative(element) => Subject::StartTag(element),
            XPathRole::Selector(id) | XPathRole::Field(id) => {
                Subject::Elements(holders.get(&id).map_or(&[], |it| it))
            }
        };
        let is_field = matches!(stated.role, XPathRole::Field(_));
        let start = if is_field { targets.clone() } else { Selection::subject() };
        let mut follower = Follower::new(cache, subject);
        let result = compile(schema, stated).map(|it| it.navigate(&start, &mut follower));
        let trace = follower.finish();
        visit(cache, stated, trace);
        if !is_field {
            targets = result.unwrap_or_default();
        }
    }
}

/// Selectors and fields are a subset of XPath 2.0, so one walk serves all.
fn compile(schema: &Components, stated: &StatedXPath) -> Option<Expression> {
    let context = StaticContext {
        scope: &stated.scope,
        default_namespace: schema.names.uri(stated.default_namespace),
        base_uri: None,
        has_value: true,
        limits: &schema.limits,
        span: stated.text.span,
    };
    Expression::compile(&stated.text.value, &context).ok()
}
