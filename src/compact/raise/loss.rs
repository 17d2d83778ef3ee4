//! What strict mode leaves out because the 2003 syntax cannot hold it.

use std::collections::BTreeMap;

use crate::diagnostic::{Fault, Span};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Loss {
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

impl Loss {
    fn message(self) -> &'static str {
        match self {
            Loss::Comment => "XML comments are dropped",
            Loss::Instruction => "processing instructions are dropped",
            Loss::Id => "`id` attributes are dropped",
            Loss::ForeignAttribute => "attributes of other namespaces are dropped",
            Loss::Annotation => "annotations that no comment could stand for are dropped",
            Loss::Appinfo => "`appinfo` is dropped",
            Loss::NoteAttribute => "the attributes of `documentation` are dropped",
            Loss::Markup => "markup in `documentation` becomes plain text",
            Loss::CommentEnd => "`*/` and control characters in `documentation` are changed",
        }
    }
}

/// For each kind, its first place and how often it was met.
#[derive(Default)]
pub(super) struct Losses(BTreeMap<Loss, (Span, usize)>);

impl Losses {
    pub fn add(&mut self, loss: Loss, span: Span) {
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
