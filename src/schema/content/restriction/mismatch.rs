//! Why one particle does not restrict another under XSD 1.0. Most mismatches are met while
//! searching and then dropped, so they are plain data until one is reported.

use super::declaration::Widening;
use super::parts::{ReducedId, ReducedParticle, ReducedParticles, Shape};
use crate::diagnostic::{Fault, Span};
use crate::model::{Compositor, Process};
use crate::schema::content::Match;
use crate::schema::content::bounds::Bounds;
use crate::schema::{Components, ElementId};

#[derive(Clone, Copy, Debug)]
pub(super) struct Mismatch {
    code: &'static str,
    derived: ReducedId,
    base: ReducedId,
    reason: Reason,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Reason {
    /// Elements of different names.
    Unrelated,
    /// No rule lets the one kind of particle restrict the other.
    Forbidden,
    /// The base wildcard does not allow it.
    Outside,
    /// It restricts no member of the base group that is still free.
    NoPlace,
    /// It stands where the base requires something else.
    Displaces,
    /// It lacks something that the base requires.
    LeftOut,
    Range(Bounds),
    Widens(Widening, ElementId, ElementId),
    Weaker(Process, Process),
    EmptyBase,
    EmptyRestriction,
}

impl Mismatch {
    pub fn new(
        code: &'static str,
        derived: ReducedId,
        base: ReducedId,
        reason: Reason,
    ) -> Mismatch {
        Mismatch { code, derived, base, reason }
    }

    /// Of two mismatches, the one between particles that were more likely meant to correspond.
    pub fn or_closer(self, other: Mismatch) -> Mismatch {
        let closeness = |it: &Mismatch| match it.reason {
            Reason::Unrelated | Reason::Forbidden | Reason::Outside => 0,
            Reason::NoPlace | Reason::EmptyBase | Reason::EmptyRestriction => 1,
            Reason::Displaces => 2,
            Reason::LeftOut => 3,
            Reason::Range(_) | Reason::Widens(..) | Reason::Weaker(..) => 4,
        };
        if closeness(&other) > closeness(&self) { other } else { self }
    }

    pub fn into_fault(self, schema: &Components, parts: &ReducedParticles, at: Span) -> Fault {
        let (derived, base) = (&parts[self.derived], &parts[self.base]);
        let (ours, theirs) = (show(schema, parts, derived), show(schema, parts, base));
        let message = match self.reason {
            Reason::Unrelated | Reason::Displaces => {
                format!("the restriction has {ours} where its base has {theirs}")
            }
            Reason::Forbidden => format!("under XSD 1.0 {ours} can't restrict {theirs}"),
            Reason::Outside => format!("the restriction allows {ours}, but its base only {theirs}"),
            Reason::NoPlace => {
                format!("the restriction has {ours} where its base has no place for it")
            }
            Reason::LeftOut => {
                format!("the restriction leaves out {theirs}, which its base requires")
            }
            Reason::Range(bounds) if ours == theirs => {
                format!("{ours} occurs {bounds} here, but {} in the base", base.bounds)
            }
            Reason::Range(bounds) => {
                format!(
                    "{ours} stands for {theirs} {bounds}, but the base has that {}",
                    base.bounds
                )
            }
            Reason::Widens(widening, derived, base) => widening.message(schema, derived, base),
            Reason::Weaker(derived, base) => super::weaker_wildcard(derived, base),
            Reason::EmptyBase => {
                format!("the restriction has {ours}, but its base allows no elements")
            }
            Reason::EmptyRestriction => {
                format!("the restriction allows no elements, but its base requires {theirs}")
            }
        };
        let fault = match self.reason {
            Reason::EmptyBase => Fault::error(self.code, derived.span.or(at), message),
            Reason::EmptyRestriction => {
                Fault::error(self.code, at, message).with_related(base.span, "in the base")
            }
            _ => Fault::error(self.code, derived.span.or(at), message)
                .with_related(base.span, "in the base"),
        };
        let help = match self.reason {
            Reason::NoPlace => "a restriction keeps the order of its base, and can add nothing",
            Reason::Forbidden => {
                "XSD 1.1 allows any restriction that accepts no more than its base"
            }
            _ => return fault.forgivable(),
        };
        fault.with_help(help).forgivable()
    }
}

/// "`item`", or "a choice that begins with `item`".
fn show(schema: &Components, parts: &ReducedParticles, part: &ReducedParticle) -> String {
    let leaf = |part: &ReducedParticle| match part.shape {
        Shape::Element(element) => Some(Match::Element(element).show(schema)),
        Shape::Wildcard(wildcard) => Some(Match::Wildcard(wildcard).show(schema)),
        Shape::Group(_) => None,
    };
    let mut descent = std::iter::successors(Some(part), |it| Some(&parts[*it.members.first()?]));
    match (part.shape, descent.find_map(leaf)) {
        (Shape::Group(Compositor::All), Some(first)) => format!("an `all` group with {first}"),
        (Shape::Group(compositor), Some(first)) => format!("a {} with {first}", compositor.name()),
        (_, first) => first.unwrap_or_else(|| "an empty choice".to_owned()),
    }
}
