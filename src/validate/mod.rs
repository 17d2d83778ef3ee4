//! The streaming validator.
