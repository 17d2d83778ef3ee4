//! Tests through the public library and the built program, linked as one binary.

mod support;
