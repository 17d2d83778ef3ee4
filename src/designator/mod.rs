//! Schema component designators.
