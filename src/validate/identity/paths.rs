//! The paths of selectors and fields, against the open elements.

use rustc_hash::FxHashSet;

use crate::schema::content::ChildName;
use crate::schema::{Components, NameTest, Selector, SelectorPath};
use crate::validate::frame::Frame;

#[inline]
pub(super) fn passes(test: NameTest, name: ChildName) -> bool {
    match test {
        NameTest::Any => true,
        NameTest::Namespace(namespace) => name.namespace == Some(namespace),
        NameTest::Name(wanted) => name.name == Some(wanted),
    }
}

/// Whether a path's steps lead to the last of `below`, which are the elements under its context.
#[inline]
pub(super) fn leads_to(path: &SelectorPath, below: &[Frame]) -> bool {
    let steps = &path.steps;
    (steps.len() == below.len() || (path.descendants && steps.len() < below.len()))
        && steps.iter().rev().zip(below.iter().rev()).all(|(&test, it)| passes(test, it.name))
}

/// The greatest depth that a selector can lead to from an element at `depth`.
pub(super) fn reach(selector: &Selector, depth: usize) -> usize {
    let reach = |path: &SelectorPath| match path.descendants {
        true => usize::MAX,
        false => depth + path.steps.len(),
    };
    selector.paths.iter().map(reach).max().unwrap_or(0)
}

/// The last steps of all paths in a schema. An element that passes none is of no interest to any
/// constraint.
pub(in crate::validate) struct Watchlist(FxHashSet<NameTest>);

impl Watchlist {
    pub fn new(schema: &Components) -> Watchlist {
        let selectors =
            schema.constraints.iter().flat_map(|(_, it)| it.fields.iter().chain([&it.selector]));
        let last_step = |path: &SelectorPath| {
            path.steps.last().copied().or(path.descendants.then_some(NameTest::Any))
        };
        Watchlist(selectors.flat_map(|it| &it.paths).filter_map(last_step).collect())
    }

    pub fn has(&self, name: ChildName) -> bool {
        let tests = [
            Some(NameTest::Any),
            name.namespace.map(NameTest::Namespace),
            name.name.map(NameTest::Name),
        ];
        tests.iter().flatten().any(|test| self.0.contains(test))
    }
}
