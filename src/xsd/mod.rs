//! The XML syntax.
