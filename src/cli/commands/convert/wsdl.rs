//! The schema document that stands for a WSDL file once its schemas are files of their own.

use crate::model::{Document, Import, Inclusion, InclusionKind, Item, Meta, Text};

/// A document with no target namespace that brings in each of `parts`: a location, and the target
/// namespace of what is there.
pub(super) fn gathering(parts: impl Iterator<Item = (Option<Text>, Option<Text>)>) -> Document {
    let link = |part| match part {
        (Some(location), None) => Item::Inclusion(Box::new(Inclusion {
            meta: Meta::default(),
            kind: InclusionKind::Include,
            location,
            items: Vec::new(),
        })),
        (location, namespace) => {
            Item::Import(Box::new(Import { meta: Meta::default(), location, namespace }))
        }
    };
    Document { items: parts.map(link).collect(), ..Document::default() }
}
