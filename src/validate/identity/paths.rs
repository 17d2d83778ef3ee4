//! The paths of selectors and fields, against the open elements.

use crate::schema::content::ChildName;
use crate::schema::{NameTest, Selector, SelectorPath};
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
