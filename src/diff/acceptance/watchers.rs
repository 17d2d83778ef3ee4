//! Whether an identity constraint or an assertion can see a change that leaves content valid.

use rustc_hash::FxHashSet;

use super::{Pair, Shift, Step, VisitId, Walk};
use crate::diagnostic::quoted;
use crate::diff::values::depends_on_types;
use crate::model::ConstraintKind;
use crate::names::is_name_char;
use crate::schema::{Components, ConstraintId, NameTest, SelectorPath, Test};

/// The words of XPath that get at attributes without naming them.
const READS_ATTRIBUTES: [&str; 8] =
    ["node", "attribute", "deep-equal", "id", "idref", "element-with-id", "lang", "base-uri"];

impl Walk<'_> {
    /// "the constraint `k`" or "the assertion `…`", if one may depend on what shifts at a visit.
    pub(super) fn watcher(&self, visit: VisitId, shift: Shift) -> Option<String> {
        let schema = self.new.schema;
        if schema.constraints.len() + schema.assertions.len() == 0 {
            return None;
        }
        let around = self.surroundings(visit);
        // What is skipped may hold any field.
        let has_children = matches!(self.visits[visit].pair, Pair::Types(ty, ..) if self.old.schema[ty].element_content().is_some());
        let mut subjects = self.subjects(visit);
        subjects.extend(self.visits[visit].retypers.iter().flat_map(|&it| self.subjects(it)));
        let has_field = |&&it: &&ConstraintId| {
            let is_concerned = match shift {
                Shift::Value => true,
                Shift::Nillable => schema[it].kind == ConstraintKind::Key,
                Shift::Label => false,
            };
            is_concerned
                && (has_children || subjects.iter().any(|step| may_be_field(schema, it, step)))
        };
        let is_sensitive = |test: &&Test| match shift {
            _ if !subjects.iter().any(|step| may_read(&test.text, step)) => false,
            Shift::Value => true,
            Shift::Nillable => false,
            Shift::Label => depends_on_types(&test.text),
        };
        around.into_iter().find_map(|id| match self.visits[id].pair {
            Pair::Elements(_, Some(element)) => {
                let &it = schema[element].constraints.iter().find(has_field)?;
                Some(format!("the constraint {}", quoted(&schema.show(schema[it].name))))
            }
            Pair::Types(_, ty, _) => {
                let mut tests = schema[ty].complex()?.assertions.iter().map(|&it| &schema[it].test);
                Some(format!("the assertion {}", quoted(&tests.find(is_sensitive)?.text)))
            }
            _ => None,
        })
    }

    /// A visit, all that it can be inside of in a document, and the types of its own element.
    fn surroundings(&self, visit: VisitId) -> Vec<VisitId> {
        let (mut found, mut seen, mut at) = (vec![visit], FxHashSet::from_iter([visit]), 0);
        while let Some(&id) = found.get(at) {
            let visit = &self.visits[id];
            // A wildcard can take any global element.
            let wildcards = if visit.pair == Pair::Schemas { &self.wildcards[..] } else { &[] };
            let above = visit.parents.iter().chain(&visit.retypers).chain(wildcards);
            found.extend(above.filter(|&&it| seen.insert(it)));
            at += 1;
        }
        if let Pair::Elements(..) = self.visits[visit].pair {
            for &child in &self.visits[visit].children {
                match self.visits[child].pair {
                    Pair::Derived(..) => found.extend(&self.visits[child].children),
                    _ => found.push(child),
                }
            }
        }
        found
    }
}

/// An element is part of the value of those around it, but an attribute must be asked for.
fn may_read(test: &str, step: &Step) -> bool {
    let Step::Attribute(local) = step else { return true };
    let mut words = test.split(|c| c == ':' || !is_name_char(c));
    test.contains('*') || words.any(|word| word == local || READS_ATTRIBUTES.contains(&word))
}

/// Whether an element or attribute may be a field of a constraint.
fn may_be_field(schema: &Components, constraint: ConstraintId, step: &Step) -> bool {
    let constraint = &schema[constraint];
    let allows = |test: &NameTest, local: &str| match *test {
        NameTest::Name(name) => local == "*" || schema.names.local(name) == local,
        NameTest::Any | NameTest::Namespace(_) => true,
    };
    let ends_at = |path: &SelectorPath, local: &str| path.steps.last().map(|it| allows(it, local));
    constraint.fields.iter().flat_map(|field| &field.paths).any(|field| {
        match (step, &field.attribute) {
            (Step::Attribute(local), Some(test)) => allows(test, local),
            (Step::Element(local), None) => ends_at(field, local).unwrap_or_else(|| {
                field.descendants
                    || constraint.selector.paths.iter().any(|it| ends_at(it, local) != Some(false))
            }),
            _ => false,
        }
    })
}
