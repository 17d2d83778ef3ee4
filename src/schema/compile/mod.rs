//! From documents to components.
