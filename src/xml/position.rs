//! Lines and columns.

/// A place that can be located after the text around it is gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mark {
    pub offset: usize,
    line: u32,
    column: u32,
}
