//! Values, facets and patterns.

pub(crate) mod pattern;

#[derive(Clone, Debug)]
pub(crate) struct Value;
#[derive(Debug)]
pub(crate) struct Datatype;
#[derive(Clone, Copy, Debug)]
pub(crate) enum Builtin {
    AnySimpleType,
}
impl Builtin {
    pub const COUNT: usize = 1;
}
