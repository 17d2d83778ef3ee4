//! Attribute-value normalization.

use std::ops::Range;

use super::{Content, Dtd, EntityId, EntityKind};
use crate::diagnostic::quoted;
use crate::names::is_space;
use crate::xml::cursor::{Cursor, Reference, predefined};
use crate::xml::error::{Error, Result};
use crate::xml::{Version, scan};

impl Dtd {
    /// Appends the value that `literal` stands for, by the rules for `CDATA`. Line ends in the
    /// text of an entity are already normalized.
    pub fn normalize_value(
        &mut self,
        mut literal: Cursor<'_>,
        in_entity: bool,
        out: &mut String,
    ) -> Result<()> {
        while let Some((name, start)) = copy_to_entity(&mut literal, in_entity, self.version, out)?
        {
            self.expand(name, start..literal.offset(), out)?;
        }
        Ok(())
    }

    /// Appends the text of the entity `name`, and of those that it refers to.
    fn expand(&mut self, name: &str, at: Range<usize>, out: &mut String) -> Result<()> {
        let Dtd { entities, expansion, version, .. } = self;
        let mut open: Vec<(EntityId, Cursor<'_>)> = Vec::new();
        let mut next = Some(name);
        loop {
            if let Some(name) = next {
                // The constraint No External Entity References.
                let id = entities.find(EntityKind::General, name);
                if id.is_some_and(|id| matches!(entities.all[id].content, Content::External(_))) {
                    let message =
                        format!("an attribute can't use the external entity {}", quoted(name));
                    return Err(Error::malformed(at, message));
                }
                let id = expansion.open_general(entities, name, at.clone())?;
                open.extend(id.map(|id| (id, Cursor::new(entities.text(id), 0))));
            }
            let Some((id, text)) = open.last_mut() else {
                return Ok(());
            };
            next = copy_to_entity(text, true, *version, out)
                .map_err(|error| error.in_entity(&entities.all[*id].name, at.clone()))?
                .map(|(name, _)| name);
            if next.is_none() {
                expansion.close(*id);
                open.pop();
            }
        }
    }
}

/// The value that `literal` stands for in XML 1.0, if it is well-formed and needs no DTD.
pub(in crate::xml) fn normalize_without_entities(literal: &str) -> Option<String> {
    let mut value = String::with_capacity(literal.len());
    let entity = copy_to_entity(&mut Cursor::new(literal, 0), false, Version::V1_0, &mut value);
    entity.ok()?.is_none().then_some(value)
}

/// Appends normalized text as far as the next reference to a declared entity. Gives that
/// entity's name, and the offset of the reference.
fn copy_to_entity<'t>(
    text: &mut Cursor<'t>,
    in_entity: bool,
    version: Version,
    out: &mut String,
) -> Result<Option<(&'t str, usize)>> {
    loop {
        out.push_str(text.take(scan::value_end(text.rest().as_bytes(), 0, b'<')));
        let start = text.offset();
        match text.peek() {
            None => return Ok(None),
            Some('<') => return Err(Error::less_than_in_value(start)),
            Some('&') => match text.reference(version)? {
                Reference::Char(c) => out.push(c),
                Reference::Entity(name) => match predefined(name) {
                    Some(c) => out.push(c),
                    None => return Ok(Some((name, start))),
                },
            },
            Some(c) => {
                if in_entity || !text.eat("\r\n") {
                    text.take(1);
                }
                out.push(if is_space(c) { ' ' } else { c });
            }
        }
    }
}

/// Trims the spaces of `text` from `start` on, and makes each run of them one.
pub(in crate::xml) fn collapse_spaces(text: &mut String, start: usize) {
    let value = text.split_off(start);
    for word in value.split(' ').filter(|word| !word.is_empty()) {
        if text.len() > start {
            text.push(' ');
        }
        text.push_str(word);
    }
}
