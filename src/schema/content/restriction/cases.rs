//! Restriction in XSD 1.0 (`cos-particle-restrict`): a rule for each pair of kinds of particle.

use std::cell::Cell;

use super::declaration::Widening;
use super::mismatch::{Mismatch, Reason};
use super::parts::{ReducedId, ReducedParticles, Shape};
use crate::diagnostic::{Fault, Span};
use crate::limits::{Limit, with_stack};
use crate::model::Compositor::{self, All, Choice, Sequence};
use crate::schema::content::Checker;
use crate::schema::content::bounds::Bounds;
use crate::schema::{Components, Parent, Particle, TypeId, WildcardId};

/// How many pairs of particles may be tried for each part that a content model may have.
const PAIRS_PER_PART: usize = 50;

type Outcome = Result<(), Mismatch>;

pub(super) fn check(
    checker: &mut Checker,
    derived: &Particle,
    base: &Particle,
    at: Span,
) -> Result<(), Fault> {
    let (schema, mut parts) = (checker.schema, ReducedParticles::default());
    let (derived, base) = (parts.add_root(schema, derived), parts.add_root(schema, base));
    let budget = schema.limits.get(Limit::ContentModelSize).saturating_mul(PAIRS_PER_PART);
    let rules = Rules { schema, parts: &parts, budget: Cell::new(budget) };
    let outcome = match (derived, base) {
        (Some(derived), Some(base)) => rules.restricts(derived, base),
        (Some(derived), None) => {
            Err(Mismatch::new("cos-particle-restrict", derived, derived, Reason::EmptyBase))
        }
        (None, Some(base)) if !parts.is_emptiable(base) => {
            Err(Mismatch::new("cos-particle-restrict", base, base, Reason::EmptyRestriction))
        }
        (None, _) => Ok(()),
    };
    checker.spend((budget - rules.budget.get()) / PAIRS_PER_PART, at)?;
    outcome.map_err(|mismatch| match rules.budget.get() {
        0 => schema.limits.passed(Limit::ContentModelSize, at),
        _ => mismatch.into_fault(schema, &parts, at),
    })
}

struct Rules<'a> {
    schema: &'a Components,
    parts: &'a ReducedParticles,
    budget: Cell<usize>,
}

impl Rules<'_> {
    fn restricts(&self, derived: ReducedId, base: ReducedId) -> Outcome {
        let Rules { schema, parts, .. } = *self;
        let fail = |code, reason| Err(Mismatch::new(code, derived, base, reason));
        let (ours, theirs) = (&parts[derived], &parts[base]);
        self.budget.set(self.budget.get().saturating_sub(1));
        match (ours.shape, theirs.shape) {
            _ if self.budget.get() == 0 => fail("cos-particle-restrict", Reason::Unrelated),
            (Shape::Element(a), Shape::Element(b)) => {
                let code = "rcase-NameAndTypeOK";
                if schema[a].name != schema[b].name {
                    return fail(code, Reason::Unrelated);
                }
                self.range_ok(code, derived, ours.bounds, base)?;
                Widening::find(schema, a, b)
                    .map_or(Ok(()), |it| fail(code, Reason::Widens(it, a, b)))
            }
            (shape, Shape::Wildcard(wildcard)) => {
                self.within_wildcard(derived, base, wildcard)?;
                self.range_ok(wildcard_rule(shape), derived, ours.total, base)
            }
            (Shape::Element(_), Shape::Group(_)) => with_stack(|| self.as_if_group(derived, base)),
            (Shape::Group(a), Shape::Group(b)) => {
                with_stack(|| self.groups((derived, a), (base, b)))
            }
            _ => fail("cos-particle-restrict", Reason::Forbidden),
        }
    }

    /// `rcase-RecurseAsIfGroup`
    fn as_if_group(&self, element: ReducedId, base: ReducedId) -> Outcome {
        let code = "rcase-RecurseAsIfGroup";
        match self.parts[base].shape {
            Shape::Group(Choice) => self.recurse_lax(code, &[element], base)?,
            _ => self.recurse(code, element, &[element], base)?,
        }
        self.range_ok(code, element, Bounds::ONCE, base)
    }

    fn groups(
        &self,
        (derived, ours): (ReducedId, Compositor),
        (base, theirs): (ReducedId, Compositor),
    ) -> Outcome {
        let (members, mut bounds) = (&self.parts[derived].members[..], self.parts[derived].bounds);
        let code;
        match (ours, theirs) {
            (All, All) | (Sequence, Sequence) => {
                code = "rcase-Recurse";
                self.recurse(code, derived, members, base)?;
            }
            (Choice, Choice) => {
                code = "rcase-RecurseLax";
                self.recurse_lax(code, members, base)?;
            }
            (Sequence, All) => {
                code = "rcase-RecurseUnordered";
                self.recurse_unordered(code, derived, base)?;
            }
            (Sequence, Choice) => {
                code = "rcase-MapAndSum";
                self.map_all(code, members, base, |_| true)?;
                bounds = Bounds::sum(members.iter().map(|_| bounds));
            }
            _ => {
                return Err(Mismatch::new(
                    "cos-particle-restrict",
                    derived,
                    base,
                    Reason::Forbidden,
                ));
            }
        }
        self.range_ok(code, derived, bounds, base)
    }

    fn range_ok(
        &self,
        code: &'static str,
        derived: ReducedId,
        bounds: Bounds,
        base: ReducedId,
    ) -> Outcome {
        match self.parts[base].bounds.contains(bounds) {
            true => Ok(()),
            false => Err(Mismatch::new(code, derived, base, Reason::Range(bounds))),
        }
    }

    /// Whether a wildcard allows every element and wildcard in a part, however often they occur.
    fn within_wildcard(
        &self,
        derived: ReducedId,
        base: ReducedId,
        wildcard: WildcardId,
    ) -> Outcome {
        let Rules { schema, parts, .. } = *self;
        let (shape, theirs) = (parts[derived].shape, &schema[wildcard]);
        let is_ur_type = theirs.parent == Parent::Type(TypeId::ANY);
        self.budget.set(self.budget.get().saturating_sub(1));
        let reason = match shape {
            Shape::Element(it) if !theirs.allowed.allows(schema[it].name, &schema.names) => {
                Reason::Outside
            }
            Shape::Wildcard(it)
                if !schema[it].allowed.is_subset(&theirs.allowed, &schema.names) =>
            {
                Reason::Outside
            }
            Shape::Wildcard(it) if schema[it].process < theirs.process && !is_ur_type => {
                Reason::Weaker(schema[it].process, theirs.process)
            }
            _ => {
                let mut members = parts[derived].members.iter();
                return members
                    .try_for_each(|&it| with_stack(|| self.within_wildcard(it, base, wildcard)));
            }
        };
        Err(Mismatch::new(wildcard_rule(shape), derived, base, reason))
    }

    /// Maps members to those of a base in order, leaving out only emptiable ones.
    fn recurse(
        &self,
        code: &'static str,
        derived: ReducedId,
        members: &[ReducedId],
        base: ReducedId,
    ) -> Outcome {
        let targets = &self.parts[base].members;
        let end =
            targets.iter().rposition(|&it| !self.parts.is_emptiable(it)).map_or(0, |it| it + 1);
        // A search with backtracking. For each member, the targets below `tried` lead nowhere.
        let (mut mapped, mut tried) = (Vec::<usize>::new(), vec![0; members.len()]);
        let (mut from, mut first_mismatch) = (0, None);
        loop {
            let found = match members.get(mapped.len()) {
                None if from >= end => return Ok(()),
                None => Err(self.left_out(code, derived, &targets[from..], base)),
                Some(&member) => {
                    self.next_target(code, member, base, from, &mut tried[mapped.len()])
                }
            };
            match found {
                Ok(target) => {
                    mapped.push(target);
                    from = target + 1;
                }
                Err(mismatch) => {
                    let first = *first_mismatch.get_or_insert(mismatch);
                    let mut earlier = std::iter::from_fn(|| mapped.pop());
                    from =
                        earlier.find(|&it| self.parts.is_emptiable(targets[it])).ok_or(first)? + 1;
                }
            }
        }
    }

    /// The first target from `from` on that a member restricts, passing only emptiable ones.
    fn next_target(
        &self,
        code: &'static str,
        member: ReducedId,
        base: ReducedId,
        from: usize,
        tried: &mut usize,
    ) -> Result<usize, Mismatch> {
        let mut best = Mismatch::new(code, member, base, Reason::NoPlace);
        if from < *tried {
            return Err(best);
        }
        for (at, &target) in self.parts[base].members.iter().enumerate().skip(from) {
            *tried = at + 1;
            match self.restricts(member, target) {
                Ok(()) => return Ok(at),
                Err(mismatch) => best = best.or_closer(mismatch),
            }
            if !self.parts.is_emptiable(target) || self.budget.get() == 0 {
                return Err(best.or_closer(Mismatch::new(code, member, target, Reason::Displaces)));
            }
        }
        Err(best)
    }

    /// Maps members to the branches of a choice in order.
    fn recurse_lax(&self, code: &'static str, members: &[ReducedId], base: ReducedId) -> Outcome {
        let (targets, mut from) = (&self.parts[base].members, 0_usize);
        for &member in members {
            // The members of one substitution group may come in any order.
            let last = from.checked_sub(1).map(|at| self.parts[targets[at]].rank);
            let back = last.map_or(from, |rank| from.saturating_sub(rank + 1));
            let order = (from..targets.len()).chain(back..from.saturating_sub(1));
            from = self.any_target(code, member, base, order)? + 1;
        }
        Ok(())
    }

    fn recurse_unordered(
        &self,
        code: &'static str,
        derived: ReducedId,
        base: ReducedId,
    ) -> Outcome {
        let targets = &self.parts[base].members;
        let mut is_used = vec![false; targets.len()];
        let members = &self.parts[derived].members;
        self.map_all(code, members, base, |at| !std::mem::replace(&mut is_used[at], true))?;
        let unused: Vec<ReducedId> =
            targets.iter().zip(is_used).filter(|it| !it.1).map(|it| *it.0).collect();
        match unused.iter().all(|&it| self.parts.is_emptiable(it)) {
            true => Ok(()),
            false => Err(self.left_out(code, derived, &unused, base)),
        }
    }

    /// Maps members to those of a base in any order. `claim` says whether a target is free.
    fn map_all(
        &self,
        code: &'static str,
        members: &[ReducedId],
        base: ReducedId,
        mut claim: impl FnMut(usize) -> bool,
    ) -> Outcome {
        // Members usually keep the base's order, so each search starts where the last ended.
        let mut from = 0;
        for &member in members {
            let order = (from..self.parts[base].members.len()).chain(0..from);
            from = self.any_target(code, member, base, order)?;
            if !claim(from) {
                return Err(Mismatch::new(code, member, base, Reason::NoPlace));
            }
        }
        Ok(())
    }

    /// The first of some members of a base that `member` restricts.
    fn any_target(
        &self,
        code: &'static str,
        member: ReducedId,
        base: ReducedId,
        order: impl Iterator<Item = usize>,
    ) -> Result<usize, Mismatch> {
        let mut best = Mismatch::new(code, member, base, Reason::NoPlace);
        for at in order.take_while(|_| self.budget.get() > 0) {
            match self.restricts(member, self.parts[base].members[at]) {
                Ok(()) => return Ok(at),
                Err(mismatch) => best = best.or_closer(mismatch),
            }
        }
        Err(best)
    }

    fn left_out(
        &self,
        code: &'static str,
        derived: ReducedId,
        unused: &[ReducedId],
        base: ReducedId,
    ) -> Mismatch {
        let required = unused.iter().copied().find(|&it| !self.parts.is_emptiable(it));
        Mismatch::new(code, derived, required.unwrap_or(base), Reason::LeftOut)
    }
}

fn wildcard_rule(derived: Shape) -> &'static str {
    match derived {
        Shape::Element(_) => "rcase-NSCompat",
        Shape::Wildcard(_) => "rcase-NSSubset",
        Shape::Group(_) => "rcase-NSRecurseCheckCardinality",
    }
}
