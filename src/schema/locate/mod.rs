//! Finding schema documents.
