//! The paths of selectors and fields, against the open elements.

use rustc_hash::FxHashSet;

use super::Site;
use crate::schema::content::ChildName;
use crate::schema::{Components, NameTest, Selector, SelectorPath};

#[inline]
pub(super) fn passes(test: NameTest, name: ChildName) -> bool {
    match test {
        NameTest::Any => true,
        NameTest::Namespace(namespace) => name.namespace == Some(namespace),
        NameTest::Name(wanted) => name.name == Some(wanted),
    }
}

/// Whether a path's steps lead from the open element at depth `from` to `site`.
#[inline]
pub(super) fn leads_to(path: &SelectorPath, from: usize, site: &Site<'_>) -> bool {
    let (steps, distance) = (&path.steps, site.depth - from);
    let name = |outward| if outward == 0 { site.name } else { (site.ancestor)(outward) };
    (steps.len() == distance || (path.descendants && steps.len() < distance))
        && steps.iter().rev().enumerate().all(|(outward, &test)| passes(test, name(outward)))
}

/// How far below its context a selector or field can lead.
pub(super) fn reach(selector: &Selector) -> usize {
    let reach = |path: &SelectorPath| if path.descendants { usize::MAX } else { path.steps.len() };
    selector.paths.iter().map(reach).max().unwrap_or(0)
}

/// The last steps of all paths in a schema. What passes none is of no interest to any constraint.
pub(in crate::validate) struct Watchlist {
    elements: FxHashSet<NameTest>,
    attributes: FxHashSet<NameTest>,
}

impl Watchlist {
    pub fn new(schema: &Components) -> Watchlist {
        let constraints = schema.constraints.iter();
        let selectors = constraints.flat_map(|(_, it)| it.fields.iter().chain([&it.selector]));
        let paths: Vec<&SelectorPath> = selectors.flat_map(|selector| &selector.paths).collect();
        let last_step = |path: &&SelectorPath| {
            path.steps.last().copied().or(path.descendants.then_some(NameTest::Any))
        };
        Watchlist {
            elements: paths.iter().filter_map(last_step).collect(),
            attributes: paths.iter().filter_map(|path| path.attribute).collect(),
        }
    }

    pub fn has_element(&self, name: ChildName) -> bool {
        passes_any(&self.elements, name)
    }

    pub fn has_attribute(&self, name: ChildName) -> bool {
        passes_any(&self.attributes, name)
    }
}

fn passes_any(tests: &FxHashSet<NameTest>, name: ChildName) -> bool {
    let passed = [
        Some(NameTest::Any),
        name.namespace.map(NameTest::Namespace),
        name.name.map(NameTest::Name),
    ];
    passed.iter().flatten().any(|test| tests.contains(test))
}
