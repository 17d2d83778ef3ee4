//! Start and end tags, in full.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::attributes::{AttributeRanges, Attributes};
use super::{Element, Event, Reader};
use crate::diagnostic::quoted;
use crate::limits::Limit;
use crate::names::{is_name_start, ns};
use crate::xml::cursor::Cursor;
use crate::xml::dtd::collapse_spaces;
use crate::xml::error::{Error, Result};
use crate::xml::namespaces::{BindingIndex, NO_NAMESPACE, declared_prefix};

/// How many bytes of default attributes each byte of a start tag may bring in free of the limit.
const FREE_DEFAULTS: usize = 32;
/// What it takes to keep an attribute, which counts towards the size of a tag that has many.
const ATTRIBUTE_BYTES: usize = 256;
const FREE_ATTRIBUTES: usize = 64;

impl Reader<'_> {
    pub(super) fn read_start_tag(&mut self) -> Result<Event> {
        let token = self.tag_token()?;
        let (name_span, is_empty) =
            self.parse_start_tag(token.len).map_err(|error| self.broken(token, error))?;
        self.check_limit(Limit::DocumentDepth, self.depth + 1, name_span.clone())?;
        let name = self.names_end()..self.element_names.len();
        self.apply_attribute_list(name.clone(), &name_span, token.len)?;
        self.check_unique(|slot| (0, slot.name.clone()))?;
        let outer_bindings = self.namespaces.len();
        self.declare_namespaces()?;
        let (prefix_len, binding) = self.bind(&self.element_names[name.clone()], &name_span)?;
        self.bind_attributes()?;
        if self.input.in_entity() {
            self.attributes.spans.fill([self.input.place(0..0), self.input.place(0..0)]);
        }
        let span = self.input.place(name_span);
        self.span = self.input.advance(token.len);
        self.open(Element { name, prefix_len, span, binding, outer_bindings }, is_empty);
        Ok(Event::Start)
    }

    /// Copies out the name and attributes. Gives the name's span, and whether the tag ends in `/>`.
    fn parse_start_tag(&mut self, len: usize) -> Result<(Range<usize>, bool)> {
        self.element_names.truncate(self.names_end());
        let Reader { input, attributes, dtd, element_names, options, .. } = self;
        attributes.clear();
        let mut cursor = input.cursor(len);
        cursor.take(1);
        let start = cursor.offset();
        let name =
            cursor.qualified_name("the name of an element after `<`").map_err(
                |error| match cursor.offset() == start && error.help.is_empty() {
                    true => error.with_help("write `&lt;` for a less-than sign"),
                    false => error,
                },
            )?;
        element_names.push_str(name);
        let name_span = start..cursor.offset();
        loop {
            let is_spaced = cursor.skip_space();
            if matches!(cursor.rest(), ">" | "/>") {
                return Ok((name_span, cursor.rest() == "/>"));
            }
            if !cursor.peek().is_some_and(is_name_start) {
                return Err(
                    cursor.expected(&format!("an attribute or `>` in tag {}", quoted(name)))
                );
            } else if !is_spaced {
                return Err(cursor.expected("a space after the attribute's value"));
            }
            let start = cursor.offset();
            let attribute = cursor.qualified_name("the name of an attribute")?;
            cursor.equals(attribute)?;
            let literal = value_literal(&mut cursor)?;
            let spans = [start..start + attribute.len(), literal.span()];
            attributes.push(attribute, spans, |out| {
                dtd.normalize_value(literal, input.in_entity(), out)
            })?;
            let charged = attributes.slots.len().saturating_sub(FREE_ATTRIBUTES) * ATTRIBUTE_BYTES;
            if len + charged > options.limits.get(Limit::TokenSize) {
                return Err(Error::limit(&options.limits, Limit::TokenSize, name_span));
            }
        }
    }

    /// Normalizes values by their declared types, and adds the defaults.
    fn apply_attribute_list(
        &mut self,
        name: Range<usize>,
        span: &Range<usize>,
        tag_len: usize,
    ) -> Result<()> {
        let Some(list) = self.dtd.attribute_list(&self.element_names[name]) else {
            return Ok(());
        };
        let Attributes { slots, copies, .. } = &mut self.attributes;
        for slot in slots.iter_mut() {
            if list.is_tokenized(&copies[slot.name.clone()]) {
                let start = copies.len();
                copies.extend_from_within(slot.value.clone());
                collapse_spaces(copies, start);
                slot.value = start..copies.len();
            }
        }
        let given: HashSet<&str> = slots.iter().map(|slot| &copies[slot.name.clone()]).collect();
        let missing: Vec<_> =
            list.defaults.iter().filter(|(name, _)| !given.contains(&**name)).collect();
        let mut added = 0;
        for (name, value) in missing {
            added += name.len() + value.len() + " =''".len();
            self.attributes.push(name, [span.clone(), span.clone()], |out| {
                out.push_str(value);
                Ok(())
            })?;
        }
        self.dtd.charge(added.saturating_sub(FREE_DEFAULTS * tag_len), span.clone())
    }

    /// The constraints Unique Att Spec and Attributes Unique: no two attributes have one key,
    /// which is a number and a range of their text.
    fn check_unique(&self, key: impl Fn(&AttributeRanges) -> (u32, Range<usize>)) -> Result<()> {
        let Attributes { slots, copies, spans, .. } = &self.attributes;
        let key = |index: usize| {
            let (number, range) = key(&slots[index]);
            (number, &copies[range])
        };
        let mut seen = HashMap::default();
        let clash = (0..slots.len()).find_map(|second| {
            let first = match slots.len() {
                ..=8 => (0..second).find(|&first| key(first) == key(second)),
                _ => seen.insert(key(second), second),
            };
            Some([first?, second])
        });
        let Some([first, second]) = clash else {
            return Ok(());
        };
        let names = [first, second].map(|index| quoted(&copies[slots[index].name.clone()]));
        let message = match &names {
            [a, b] if a == b => format!("the attribute {a} is given twice"),
            [a, b] => {
                format!("{a} and {b} are one attribute, as their prefixes have one namespace")
            }
        };
        Err(Error::malformed(spans[second][0].clone(), message)
            .with_related(spans[first][0].clone(), "first given here"))
    }

    /// Moves the declarations from the attributes to the bindings.
    fn declare_namespaces(&mut self) -> Result<()> {
        let mut kept = 0;
        for index in 0..self.attributes.slots.len() {
            let Attributes { slots, copies, spans, .. } = &self.attributes;
            let (slot, span) = (&slots[index], &spans[index][0]);
            if let Some(prefix) = declared_prefix(&copies[slot.name.clone()]) {
                let (uri, at) = (&copies[slot.value.clone()], self.input.place(span.clone()).start);
                self.namespaces
                    .declare(prefix, uri, self.dtd.version, self.mark(at))
                    .map_err(|message| Error::malformed(span.clone(), message))?;
            } else {
                self.attributes.slots.swap(kept, index);
                self.attributes.spans.swap(kept, index);
                kept += 1;
            }
        }
        self.attributes.slots.truncate(kept);
        self.attributes.spans.truncate(kept);
        Ok(())
    }

    pub(super) fn bind_attributes(&mut self) -> Result<()> {
        let mut prefixed = 0;
        for index in 0..self.attributes.slots.len() {
            let Attributes { slots, copies, spans, .. } = &self.attributes;
            let name = &copies[slots[index].name.clone()];
            if name.bytes().any(|byte| byte == b':') {
                let bound = self.bind(name, &spans[index][0])?;
                let slot = &mut self.attributes.slots[index];
                (slot.prefix_len, slot.binding) = bound;
                prefixed += 1;
            }
        }
        if prefixed < 2 {
            return Ok(());
        }
        self.check_unique(|AttributeRanges { name, prefix_len, binding, .. }| {
            (self.namespaces.uri_number(*binding), name.start + prefix_len..name.end)
        })
    }

    /// The length of the prefix of `name` with its colon, and its binding: Prefix Declared.
    fn bind(&self, name: &str, span: &Range<usize>) -> Result<(usize, BindingIndex)> {
        let Some(prefix) = name.bytes().position(|byte| byte == b':').map(|at| &name[..at]) else {
            return Ok((0, self.namespaces.default_binding()));
        };
        let binding = self.namespaces.resolve(prefix).ok_or_else(|| {
            let message = format!("the prefix {} is not declared", quoted(prefix));
            let uri = match prefix {
                "xmlns" => {
                    return Error::malformed(span.clone(), "no element has the prefix `xmlns`");
                }
                "xsi" => ns::XSI,
                "xs" | "xsd" => ns::XS,
                "vc" => ns::VC,
                _ => "...",
            };
            let help = format!("add `xmlns:{prefix}=\"{uri}\"` to this element or one around it");
            Error::malformed(span.clone(), message).with_help(help)
        })?;
        Ok((prefix.len() + 1, binding))
    }

    pub(super) fn read_end_tag(&mut self) -> Result<Event> {
        let token = self.tag_token()?;
        self.check_end_tag(self.input.cursor(token.len))
            .map_err(|error| self.broken(token, error))?;
        self.span = self.input.advance(token.len);
        self.close();
        Ok(Event::End)
    }

    /// The constraint Element Type Match.
    fn check_end_tag(&self, mut cursor: Cursor<'_>) -> Result<()> {
        cursor.take(2);
        let start = cursor.offset();
        let name = cursor.name("the name of an element after `</`")?;
        let span = start..cursor.offset();
        cursor.skip_space();
        cursor.expect(">")?;
        let floor = self.frames.last().map_or(0, |frame| frame.depth);
        let Some((open, opened_at)) =
            self.open_elements().next_back().filter(|_| self.depth > floor)
        else {
            let message = format!("the end tag {} has no start tag", end_tag(name));
            return Err(Error::malformed(span, message));
        };
        if name == open {
            return Ok(());
        }
        let message = format!("expected {}, found {}", end_tag(open), end_tag(name));
        let error = Error::malformed(span, message)
            .with_related(opened_at, format!("{} starts here", quoted(open)));
        Err(if name.eq_ignore_ascii_case(open) {
            error.with_help("upper and lower case differ in names")
        } else if self.open_elements().any(|(outer, _)| outer == name) {
            error.with_help(format!("end {} first, or end its start tag with `/>`", quoted(open)))
        } else {
            error
        })
    }
}

pub(super) fn end_tag(name: &str) -> String {
    quoted(&format!("</{name}>"))
}

/// An attribute's value. The tag's text stops at any `<`, which is either in the value or, if a
/// `>` comes first, more likely the next tag after a forgotten quote.
fn value_literal<'t>(cursor: &mut Cursor<'t>) -> Result<Cursor<'t>> {
    cursor.literal("the attribute's value").map_err(|error| {
        let rest = cursor.rest();
        match rest.starts_with(['"', '\'']) && rest.ends_with('<') && !rest.contains('>') {
            true => Error::less_than_in_value(cursor.span().end - 1),
            false => error,
        }
    })
}

impl Attributes {
    pub(super) fn clear(&mut self) {
        self.slots.clear();
        self.copies.clear();
        self.spans.clear();
        self.are_copied = true;
    }

    pub(super) fn push(
        &mut self,
        name: &str,
        spans: [Range<usize>; 2],
        write_value: impl FnOnce(&mut String) -> Result<()>,
    ) -> Result<()> {
        let start = self.copies.len();
        self.copies.push_str(name);
        let name = start..self.copies.len();
        write_value(&mut self.copies)?;
        let value = name.end..self.copies.len();
        self.slots.push(AttributeRanges { name, prefix_len: 0, value, binding: NO_NAMESPACE });
        self.spans.push(spans);
        Ok(())
    }
}
