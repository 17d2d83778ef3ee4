//! One schema document as its author stated it: typed, in order, referring by name, with
//! annotations, comments and spans. Both syntaxes are read into this and printed from it.
//!
//! What the types can't hold, such as both `fixed` and `default`, a reader refuses. The rest of
//! XSD's rules are checked when a schema is compiled.

mod annotation;
mod declaration;
mod document;
mod literal;
mod mentions;
mod particle;
mod prose;
mod types;
mod visit;
mod xpath_text;

pub(crate) use annotation::*;
pub(crate) use declaration::*;
pub(crate) use document::*;
pub(crate) use literal::*;
pub(crate) use particle::*;
pub(crate) use prose::*;
pub(crate) use types::*;
pub(crate) use visit::*;
pub(crate) use xpath_text::*;

/// A place for at most one `T`. More can stand there if `vc:` attributes choose between them;
/// after conditional inclusion at most one is left.
pub(crate) type Versions<T> = Vec<T>;

/// What is said of two faults that a model can hold, by whoever finds them first.
pub(crate) const TWO_TYPES: &str = "a type is both named and defined in place";
pub(crate) const NO_IDENTIFIER: &str = "a notation needs a public or a system identifier";
