//! Conditional inclusion.
