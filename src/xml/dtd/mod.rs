//! What the internal subset of a DTD declares: entities, and attributes' types and defaults.

mod element;
mod markup;
mod value;

use std::ops::Range;

use foldhash::HashMap;

use super::Version;
use super::cursor::Cursor;
use super::error::{Error, Result};
use crate::diagnostic::quoted;
use crate::limits::{Limit, Limits};

pub(super) use value::{collapse_spaces, normalize_without_entities};

/// An entity's place in [`Entities`].
pub(super) type EntityId = usize;

#[derive(Debug)]
enum Content {
    /// The replacement text.
    Internal(String),
    External,
    Unparsed,
}

#[derive(Debug)]
struct Entity {
    name: String,
    content: Content,
    /// Declared inside a parameter entity, in a document that says it stands alone.
    is_hidden: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EntityKind {
    General,
    Parameter,
}

#[derive(Debug, Default)]
struct Entities {
    all: Vec<Entity>,
    /// For each kind.
    by_name: [HashMap<String, EntityId>; 2],
}

impl Entities {
    fn find(&self, kind: EntityKind, name: &str) -> Option<EntityId> {
        self.by_name[kind as usize].get(name).copied()
    }

    fn text(&self, id: EntityId) -> &str {
        match &self.all[id].content {
            Content::Internal(text) => text,
            Content::External | Content::Unparsed => "",
        }
    }
}

/// The attributes declared for one element.
#[derive(Debug, Default)]
pub(super) struct AttributeList {
    /// For each name, whether its type is one whose values have their spaces collapsed.
    pub is_tokenized: HashMap<String, bool>,
    /// Names and values.
    pub defaults: Vec<(String, String)>,
}

/// What references may do, and have done.
#[derive(Debug, Default)]
struct Expansion {
    limits: Limits,
    skip_unread: bool,
    /// Declarations may have been missed, so an undeclared entity is no fault of form.
    is_incomplete: bool,
    added: usize,
    /// For each entity, whether it is being read.
    is_open: Vec<bool>,
    depth: usize,
    /// Whether the outermost open entity is a parameter entity.
    in_parameter: bool,
}

#[derive(Debug, Default)]
pub(super) struct Dtd {
    pub version: Version,
    pub standalone: bool,
    entities: Entities,
    attributes: HashMap<String, AttributeList>,
    expansion: Expansion,
    /// A parameter entity that was not read might have declared anything, and the first
    /// declaration counts. So those after it are only checked.
    is_frozen: bool,
}

impl Dtd {
    pub fn new(limits: Limits, skip_unread: bool) -> Dtd {
        Dtd {
            expansion: Expansion { limits, skip_unread, ..Expansion::default() },
            ..Dtd::default()
        }
    }

    pub fn has_attribute_lists(&self) -> bool {
        !self.attributes.is_empty()
    }

    pub fn attribute_list(&self, element: &str) -> Option<&AttributeList> {
        self.attributes.get(element)
    }

    pub fn is_unparsed_entity(&self, name: &str) -> bool {
        let id = self.entities.find(EntityKind::General, name);
        id.is_some_and(|id| matches!(self.entities.all[id].content, Content::Unparsed))
    }

    pub fn name(&self, id: EntityId) -> &str {
        &self.entities.all[id].name
    }

    pub fn text(&self, id: EntityId) -> &str {
        self.entities.text(id)
    }

    /// Starts on the entity that a reference in content names. `None` if it is passed over.
    pub fn open_general(&mut self, name: &str, at: Range<usize>) -> Result<Option<EntityId>> {
        self.expansion.open_general(&self.entities, name, at)
    }

    /// Starts on the entity that a reference between declarations names, if it can be read.
    pub fn open_parameter(&mut self, name: &str, at: Range<usize>) -> Result<Option<EntityId>> {
        self.expansion.is_incomplete = !self.standalone;
        let id = self.entities.find(EntityKind::Parameter, name);
        match id.map(|id| (id, &self.entities.all[id].content)) {
            Some((id, Content::Internal(_))) => {
                self.expansion.in_parameter = true;
                self.expansion.open(&self.entities, id, at).map(Some)
            }
            None if self.standalone => Err(undeclared(name, at)),
            _ => {
                self.is_frozen = !self.standalone;
                Ok(None)
            }
        }
    }

    pub fn close(&mut self, id: EntityId) {
        self.expansion.close(id);
    }

    /// Counts bytes that came from the DTD into the document against the limit.
    pub fn charge(&mut self, bytes: usize, at: Range<usize>) -> Result<()> {
        self.expansion.charge(bytes, at)
    }

    /// `doctypedecl`, up to its `[` or `>`.
    pub fn read_head(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        cursor.expect("<!DOCTYPE")?;
        cursor.expect_space()?;
        cursor.qualified_name("the name of the root element")?;
        if cursor.skip_space() && cursor.peek().is_some_and(char::is_alphabetic) {
            markup::external_id(cursor, false)?;
            self.expansion.is_incomplete = !self.standalone;
            cursor.skip_space();
        }
        Ok(())
    }
}

impl Expansion {
    /// The constraints Entity Declared and Parsed Entity.
    fn open_general(
        &mut self,
        entities: &Entities,
        name: &str,
        at: Range<usize>,
    ) -> Result<Option<EntityId>> {
        let id = entities.find(EntityKind::General, name);
        let reason = match id.map(|id| (id, &entities.all[id].content)) {
            Some((id, _)) if entities.all[id].is_hidden && !self.in_parameter => {
                let message = format!(
                    "a standalone document can't use {} from a parameter entity",
                    quoted(name)
                );
                return Err(Error::malformed(at, message));
            }
            Some((id, Content::Internal(_))) => return self.open(entities, id, at).map(Some),
            Some((_, Content::Unparsed)) => {
                let message = format!("the entity {} is unparsed data, not text", quoted(name));
                return Err(Error::malformed(at, message));
            }
            None if !self.is_incomplete => return Err(undeclared(name, at)),
            _ if self.skip_unread => return Ok(None),
            None => "is not declared in the document itself, and external DTDs are never read",
            Some((_, Content::External)) => "is external, and external entities are never read",
        };
        Err(Error::unread(at, format!("the entity {} {reason}", quoted(name))).with_help(
            "write its text in place of the reference, or declare it with its text in the DOCTYPE",
        ))
    }

    /// The constraint No Recursion, and the limit on expansion.
    fn open(&mut self, entities: &Entities, id: EntityId, at: Range<usize>) -> Result<EntityId> {
        if std::mem::replace(&mut self.is_open[id], true) {
            let name = quoted(&entities.all[id].name);
            return Err(Error::malformed(at, format!("the entity {name} refers to itself")));
        }
        // A reference that the document itself spells out has paid for its own length.
        let paid = if self.depth == 0 { at.len() } else { 0 };
        self.depth += 1;
        self.charge(entities.text(id).len().saturating_sub(paid), at)?;
        Ok(id)
    }

    fn close(&mut self, id: EntityId) {
        self.is_open[id] = false;
        self.depth -= 1;
        self.in_parameter &= self.depth > 0;
    }

    fn charge(&mut self, bytes: usize, at: Range<usize>) -> Result<()> {
        self.added = self.added.saturating_add(bytes);
        if self.added > self.limits.get(Limit::EntityExpansion) {
            return Err(Error::limit(&self.limits, Limit::EntityExpansion, at));
        }
        Ok(())
    }
}

fn undeclared(name: &str, at: Range<usize>) -> Error {
    let help = match name {
        "nbsp" => "XML does not know HTML's entities: write `&#160;`",
        _ => {
            "XML itself knows only `&lt;`, `&gt;`, `&amp;`, `&quot;` and `&apos;`: \
              write the character itself, or its number as in `&#233;`"
        }
    };
    Error::malformed(at, format!("the entity {} is not declared", quoted(name))).with_help(help)
}
