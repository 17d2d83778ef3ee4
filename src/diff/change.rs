//! What a comparison reports.

use std::fmt;

/// Whether a change can make a valid document invalid. Ordered from harmless to harmful.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// Every document that was valid still is.
    Safe,
    /// It could not be decided, so it must be taken as breaking.
    Undecided,
    /// Some document that was valid no longer is.
    Breaking,
}

/// What happened to a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the new schema has it.
    Added,
    /// Only the old schema has it.
    Removed,
    /// Both have it, but not the same.
    Changed,
}

/// One global component that differs between two schemas, or the schema itself. See
/// [`Schema::diff`](crate::Schema::diff).
#[derive(Clone, Debug)]
pub struct Change {
    pub(super) component: String,
    pub(super) kind: ChangeKind,
    pub(super) replacement: Option<String>,
    pub(super) summary: String,
    pub(super) annotations_only: bool,
    pub(super) texts: [String; 2],
    pub(super) findings: Vec<Finding>,
}

/// One reason why a change is not safe.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(super) verdict: Verdict,
    pub(super) message: String,
    pub(super) path: String,
    pub(super) recurs: bool,
    /// The first is the one in `message`.
    pub(super) subjects: Vec<String>,
}

impl Change {
    /// The canonical designator: in the old schema if it was removed, else in the new one.
    pub fn component(&self) -> &str {
        &self.component
    }

    /// What happened to it.
    pub fn kind(&self) -> ChangeKind {
        self.kind
    }

    /// For a removed type, the canonical designator of the type that has taken its place in the
    /// elements and attributes that had it.
    pub fn replacement(&self) -> Option<&str> {
        self.replacement.as_deref()
    }

    /// What happened, in a line: "type `Sku` changed". The wording may change between releases.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// Whether nothing differs but annotations and attributes of other namespaces.
    pub fn is_annotations_only(&self) -> bool {
        self.annotations_only
    }

    /// The old definition in the compact syntax, spelt like the new one; empty if there is none.
    pub fn old_text(&self) -> &str {
        &self.texts[0]
    }

    /// The new definition, or that of the [replacement](Change::replacement) if it was added; empty
    /// if there is neither.
    pub fn new_text(&self) -> &str {
        &self.texts[1]
    }

    /// The worst verdict among the findings.
    pub fn verdict(&self) -> Verdict {
        self.findings.iter().map(Finding::verdict).max().unwrap_or(Verdict::Safe)
    }

    /// Why it is not safe. Empty if it is.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}

impl Finding {
    /// One about documents as a whole.
    pub(super) fn general(verdict: Verdict, message: String) -> Finding {
        Finding { verdict, message, path: String::new(), recurs: false, subjects: Vec::new() }
    }

    /// [`Verdict::Breaking`] or [`Verdict::Undecided`].
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The reason in a line: "`item` now requires `price`". The wording may change between releases.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// A shortest path to the element or attribute, by local names: `/order/item`. It is empty for
    /// the document as a whole.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Whether the same is true at other paths too.
    pub fn recurs(&self) -> bool {
        self.recurs
    }

    /// The names of other elements and attributes of which the same is true: `shipTo`, `@code`.
    pub fn others(&self) -> impl ExactSizeIterator<Item = &str> {
        self.subjects.iter().skip(1).map(String::as_str)
    }
}

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["added", "removed", "changed"][*self as usize])
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["safe", "undecided", "breaking"][*self as usize])
    }
}
