//! The library's public surface.
