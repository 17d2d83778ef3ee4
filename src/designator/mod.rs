//! Selecting and naming components: by W3C schema component designators, and by the plain names
//! and paths that commands take.

mod axis;
mod canonical;
mod component;
mod kind;
mod lookup;
mod parse;
mod path;
mod prefixes;
mod roots;
mod select;

pub(crate) use axis::{assertions, global};
pub(crate) use canonical::Designators;
pub(crate) use component::{Component, Name};
pub use kind::ComponentKind;
pub(crate) use lookup::*;
pub(crate) use parse::{parse, split_absolute};
pub(crate) use path::Path;
pub(crate) use prefixes::SchemaPrefixes;
pub(crate) use roots::likely_roots;
pub(crate) use select::select;

/// Without repeats, in the order first met.
pub(crate) fn distinct<T: Clone + Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = T>,
) -> Vec<T> {
    let mut seen = rustc_hash::FxHashSet::default();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}
