//! The attributes of the current start tag.

use std::ops::Range;

use super::Reader;
use crate::xml::namespaces::BindingIndex;

/// Where an attribute's parts are in the text that holds them.
#[derive(Clone, Debug)]
pub(super) struct AttributeRanges {
    pub name: Range<usize>,
    /// With the colon.
    pub prefix_len: usize,
    pub value: Range<usize>,
    pub binding: BindingIndex,
}

/// The fast path leaves attributes in the window. The general path copies them.
#[derive(Debug, Default)]
pub(super) struct Attributes {
    pub slots: Vec<AttributeRanges>,
    pub are_copied: bool,
    pub copies: String,
    /// Where each copied name and value is in the document.
    pub spans: Vec<[Range<usize>; 2]>,
}

/// An attribute of the current start tag, other than a namespace declaration.
#[derive(Clone, Copy)]
pub(crate) struct Attribute<'r> {
    reader: &'r Reader<'r>,
    text: &'r str,
    slot: &'r AttributeRanges,
    index: usize,
}

impl Reader<'_> {
    /// After `Start`, the attributes, with the defaults that the DTD gives.
    #[inline]
    pub fn attributes(&self) -> impl ExactSizeIterator<Item = Attribute<'_>> + Clone {
        let Attributes { slots, are_copied, copies, .. } = &self.attributes;
        let text: &str = if *are_copied { copies } else { &self.input.text };
        slots.iter().enumerate().map(move |(index, slot)| Attribute {
            reader: self,
            text,
            slot,
            index,
        })
    }
}

impl<'r> Attribute<'r> {
    /// As written, with its prefix.
    #[inline]
    pub fn name(self) -> &'r str {
        &self.text[self.slot.name.clone()]
    }

    pub fn prefix(self) -> &'r str {
        &self.name()[..self.slot.prefix_len.saturating_sub(1)]
    }

    #[inline]
    pub fn local_name(self) -> &'r str {
        &self.text[self.slot.name.start + self.slot.prefix_len..self.slot.name.end]
    }

    /// Empty for no namespace.
    #[inline]
    pub fn namespace(self) -> &'r str {
        self.reader.namespaces.uri(self.slot.binding)
    }

    /// Normalized, with references replaced.
    #[inline]
    pub fn value(self) -> &'r str {
        &self.text[self.slot.value.clone()]
    }

    /// For a default from the DTD, the element's name.
    #[inline]
    pub fn name_span(self) -> Range<usize> {
        self.span(0, &self.slot.name)
    }

    /// Between the quotes.
    #[inline]
    pub fn value_span(self) -> Range<usize> {
        self.span(1, &self.slot.value)
    }

    #[inline]
    fn span(self, part: usize, in_window: &Range<usize>) -> Range<usize> {
        let Reader { attributes, input, .. } = self.reader;
        if attributes.are_copied {
            attributes.spans[self.index][part].clone()
        } else {
            input.base + in_window.start..input.base + in_window.end
        }
    }
}
