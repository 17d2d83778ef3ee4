//! Schemas: finding their documents, resolving their components, and XSD's constraints on them.

pub(crate) mod compile;
mod components;
pub(crate) mod conditional;
pub(crate) mod content;
pub(crate) mod locate;
pub(crate) mod paths;
mod value_context;

pub(crate) use components::*;
pub(crate) use value_context::{ValueBudget, ValueContext};
