//! The `xscs` program.

fn main() {}
