//! What strict mode leaves out because the 2003 syntax cannot hold it.

use std::collections::BTreeMap;

use crate::diagnostic::{Fault, Span};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum StrictLoss {
    Comment,
    Instruction,
    Id,
    ForeignAttribute,
    Annotation,
    Appinfo,
    NoteAttribute,
    Markup,
    CommentEnd,
}

impl StrictLoss {
    fn message(self) -> &'static str {
        match self {
            StrictLoss::Comment => "XML comments are dropped",
            StrictLoss::Instruction => "processing instructions are dropped",
            StrictLoss::Id => "`id` attributes are dropped",
            StrictLoss::ForeignAttribute => "attributes of other namespaces are dropped",
            StrictLoss::Annotation => "annotations that no comment could stand for are dropped",
            StrictLoss::Appinfo => "`appinfo` is dropped",
            StrictLoss::NoteAttribute => "the attributes of `documentation` are dropped",
            StrictLoss::Markup => "markup in `documentation` becomes plain text",
            StrictLoss::CommentEnd => "`*/` and control characters in `documentation` are changed",
        }
    }
}

/// For each kind, its first place and how often it was met.
#[derive(Default)]
pub(super) struct StrictLosses(BTreeMap<StrictLoss, (Span, usize)>);

impl StrictLosses {
    pub fn add(&mut self, loss: StrictLoss, span: Span) {
        let (first, count) = self.0.entry(loss).or_insert((span, 0));
        (*first, *count) = (span.min(*first), *count + 1);
    }

    pub fn warnings(&self) -> impl Iterator<Item = Fault> {
        self.0.iter().map(|(loss, &(first, count))| {
            let fault =
                Fault::warning("dropped", first, format!("in XSCS 1.0, {}", loss.message()));
            if count > 1 { fault.with_label(format!("the first of {count}")) } else { fault }
        })
    }
}
