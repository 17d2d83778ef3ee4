//! XPath 2.0 over typed nodes.

#[derive(Debug)]
pub(crate) struct Expression;
