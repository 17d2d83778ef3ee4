//! Applies the constraints to a schema's content models, with a bound on the work for all of them.

use rustc_hash::FxHashSet;

use super::tree::Tree;
use super::{ambiguity, consistency, restriction, shape};
use crate::diagnostic::{Fault, Span};
use crate::limits::Limit;
use crate::schema::{Components, ElementContent, ModelGroupId, Term, TypeId};

/// All models together may cost as much as this many of the largest size allowed.
const LARGEST_MODELS: usize = 20;

pub(crate) struct Checker<'a> {
    pub(super) schema: &'a Components,
    /// The parts and steps that the checks have cost so far.
    work: usize,
}

impl<'a> Checker<'a> {
    pub fn new(schema: &'a Components) -> Checker<'a> {
        Checker { schema, work: 0 }
    }

    /// Checks a type's content model. After a fault of kind `Limit` it must not be matched.
    pub fn check_type(&mut self, ty: TypeId, faults: &mut Vec<Fault>) {
        if let Some(content) = self.schema[ty].element_content() {
            let tree = self.check(content, self.schema[ty].origin.head, faults);
            let outcome =
                tree.and_then(|tree| tree.map_or(Ok(()), |it| ambiguity::check(self.schema, &it)));
            faults.extend(outcome.err());
        }
    }

    /// Checks only that a type's content model is not too large to expand.
    pub fn check_size(&self, ty: TypeId) -> Result<(), Fault> {
        let Some(content) = self.schema[ty].element_content() else { return Ok(()) };
        shape::measure(self.schema, &content.particle, self.schema[ty].origin.head).map(drop)
    }

    /// Checks only what matching needs, for a model with elements that can't be compared.
    pub fn check_shape(&self, ty: TypeId) -> Result<(), Fault> {
        self.check_size(ty)?;
        let Some(content) = self.schema[ty].element_content() else { return Ok(()) };
        shape::check_all_groups(self.schema, &content.particle, self.schema[ty].origin.head)
    }

    /// Checks the named groups that are part of no content model, and so can't be ambiguous.
    pub fn check_unused_groups(&mut self, faults: &mut Vec<Fault>) {
        let schema = self.schema;
        let contents = schema.types.iter().filter_map(|(_, ty)| ty.element_content());
        let members = schema.model_groups.iter().flat_map(|(_, group)| &group.particles);
        let as_group = |term| if let Term::Group(group) = term { Some(group) } else { None };
        let particles = contents.map(|content| &content.particle).chain(members);
        let used: FxHashSet<ModelGroupId> = particles.filter_map(|it| as_group(it.term)).collect();
        let is_current = |id, name| schema.globals.groups.get(&name) == Some(&id);
        let unused = schema
            .groups
            .iter()
            .filter(|(id, it)| is_current(*id, it.name) && !used.contains(&it.model));
        for (_, group) in unused {
            let outcome = self.check(&group.content(), group.origin.head, faults);
            faults.extend(outcome.err());
        }
    }

    /// Checks that `derived` restricts `base`, mixedness aside. `at` is the derived type or group.
    pub fn check_restriction(
        &mut self,
        derived: &ElementContent,
        base: &ElementContent,
        at: Span,
    ) -> Result<(), Fault> {
        for content in [derived, base] {
            self.spend(shape::measure(self.schema, &content.particle, at)?, at)?;
        }
        // Matching does not rest on this check, so a limit that cuts it short is forgivable too.
        restriction::check(self, derived, base, at).map_err(Fault::forgivable)
    }

    /// The constraints on any model group. It has a tree only if some of its names may clash.
    fn check(
        &mut self,
        content: &ElementContent,
        at: Span,
        faults: &mut Vec<Fault>,
    ) -> Result<Option<Tree>, Fault> {
        let schema = self.schema;
        let size = shape::measure(schema, &content.particle, at)?;
        shape::check_all_groups(schema, &content.particle, at)?;
        if has_distinct_names(schema, content) {
            return Ok(None);
        }
        self.spend(size, at)?;
        let tree = Tree::new(schema, &content.particle);
        consistency::check(schema, &tree, content.open, faults);
        Ok(Some(tree))
    }

    pub(super) fn spend(&mut self, work: usize, at: Span) -> Result<(), Fault> {
        let limits = &self.schema.limits;
        self.work = self.work.saturating_add(work);
        if self.work / LARGEST_MODELS <= limits.get(Limit::ContentModelSize) {
            return Ok(());
        }
        let label = format!(
            "the content models up to here are as much work as {LARGEST_MODELS} of that size"
        );
        Err(limits.passed(Limit::ContentModelSize, at).with_label(label))
    }
}

/// Whether a model has only elements, no two of one name, so that nothing in it can clash.
fn has_distinct_names(schema: &Components, content: &ElementContent) -> bool {
    let (mut pending, mut names) = (vec![content.particle.term], FxHashSet::default());
    let mut groups = FxHashSet::default();
    while let Some(term) = pending.pop() {
        match term {
            Term::Group(group) if groups.insert(group) => {
                names.reserve(schema[group].particles.len());
                pending.extend(schema[group].particles.iter().map(|member| member.term));
            }
            Term::Element(element) => {
                let mut group = [&element].into_iter().chain(&schema[element].substitutes);
                if !group.all(|&member| names.insert(schema[member].name)) {
                    return false;
                }
            }
            Term::Group(_) | Term::Wildcard(_) => return false,
        }
    }
    content.open.is_none()
}
