//! The compact syntax.
