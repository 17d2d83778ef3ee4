//! One file for each thing that an editor can ask for.

pub(super) mod completion;
pub(super) mod definition;
pub(super) mod diagnostics;
mod documentation;
pub(super) mod formatting;
pub(super) mod hover;
pub(super) mod quick_fixes;
pub(super) mod references;
pub(super) mod rename;
pub(super) mod symbols;

/// Why a request can't be met, for the editor to show.
pub(super) struct Refusal(pub String);
