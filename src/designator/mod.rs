//! Schema component designators: the paths that select components, and each one's canonical path.

mod axis;
mod canonical;
mod component;
mod parse;
mod path;
mod select;

pub(crate) use canonical::{Designators, canonical};
pub(crate) use component::Component;
pub use component::ComponentKind;
pub(crate) use parse::{parse, split_absolute};
pub(crate) use path::Path;
pub(crate) use select::select;
