//! Valid documents made from a schema.
