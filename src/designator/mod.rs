//! Schema component designators: the paths that select components, and each one's canonical path.

mod axis;
mod canonical;
mod component;
mod kind;
mod parse;
mod path;
mod select;

pub(crate) use axis::global;
pub(crate) use canonical::Designators;
pub(crate) use component::{Component, Name};
pub use kind::ComponentKind;
pub(crate) use parse::{parse, split_absolute};
pub(crate) use path::Path;
pub(crate) use select::select;
