//! What a DTD declares: entities, and attributes' types and defaults.

mod element;
mod markup;
mod value;

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use super::Version;
use super::cursor::Cursor;
use super::error::{Error, Result};
use super::external::{ExternalFiles, File, FileRequest, Lookup, ReadAs};
use crate::diagnostic::{Remedy, quoted};
use crate::limits::{Limit, Limits};

pub(super) use value::{collapse_spaces, normalize_without_entities};

/// An entity's place in [`Entities`].
pub(super) type EntityId = usize;

#[derive(Debug)]
enum Content {
    /// The replacement text.
    Internal(String),
    External(ExternalId),
    Unparsed,
}

#[derive(Debug)]
struct ExternalId {
    system: String,
    public: Option<String>,
    /// An offset in the file that declares it, which the system identifier is relative to.
    declared_at: usize,
}

/// Where a declaration stands.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    /// In the text of an internal entity, whose line ends are normalized already.
    pub is_normalized: bool,
    /// In a parameter entity or the external subset.
    pub in_entity: bool,
    /// Outside the internal subset, so that it may hold references to parameter entities.
    pub is_external: bool,
    /// An offset in the file that holds it.
    pub offset: usize,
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
            Content::External(_) | Content::Unparsed => "",
        }
    }
}

/// The attributes declared for one element.
#[derive(Debug, Default)]
pub(super) struct AttributeList {
    types: HashMap<String, AttributeType>,
    /// Names and values.
    pub defaults: Vec<(String, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum AttributeType {
    Cdata,
    Id,
    /// Any other.
    Tokenized,
}

impl AttributeList {
    /// Whether an attribute's value has its spaces collapsed.
    pub fn is_tokenized(&self, name: &str) -> bool {
        self.types.get(name).is_some_and(|&ty| ty != AttributeType::Cdata)
    }

    pub fn is_id(&self, name: &str) -> bool {
        self.types.get(name) == Some(&AttributeType::Id)
    }
}

/// What references may do, and have done.
#[derive(Debug, Default)]
struct Expansion {
    limits: Limits,
    skip_unread: bool,
    files: Option<Arc<ExternalFiles>>,
    /// The document is an included one, so what it adds counts towards the size of other files.
    is_included: bool,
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
    /// What the DOCTYPE names, and where.
    external_subset: Option<(ExternalId, Range<usize>)>,
}

impl Dtd {
    pub fn new(limits: Limits, skip_unread: bool) -> Dtd {
        Dtd {
            expansion: Expansion { limits, skip_unread, ..Expansion::default() },
            ..Dtd::default()
        }
    }

    pub fn set_files(&mut self, files: Arc<ExternalFiles>) {
        self.expansion.files = Some(files);
    }

    pub fn count_as_external(&mut self) {
        self.expansion.is_included = true;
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

    /// The file of an open entity, if it is external.
    pub fn file(&self, id: EntityId, reference: &Range<usize>) -> Result<Option<Arc<File>>> {
        let (Content::External(ExternalId { system, public, declared_at }), Some(files)) =
            (&self.entities.all[id].content, &self.expansion.files)
        else {
            return Ok(None);
        };
        let base = files.url_at(*declared_at);
        let request = FileRequest { base, reference: system.clone(), public_id: public.clone() };
        match files.find(request, ReadAs::Entity(self.version), reference)? {
            Lookup::Found(file) => files.charge_for(&file, reference).map(|()| Some(file)),
            Lookup::Missing(error) => Err(error),
        }
    }

    fn add_entity(&mut self, entity: Entity) -> EntityId {
        self.entities.all.push(entity);
        self.expansion.is_open.push(false);
        self.entities.all.len() - 1
    }

    /// Starts on the external subset if it is to be read, as on a parameter entity with no name.
    pub fn open_external_subset(&mut self) -> Result<Option<(EntityId, Range<usize>)>> {
        let subset = self.external_subset.take();
        let Some((id, at)) = subset.filter(|_| self.expansion.reads_external()) else {
            return Ok(None);
        };
        let (name, content) = (String::new(), Content::External(id));
        let id = self.add_entity(Entity { name, content, is_hidden: false });
        self.expansion.in_parameter = true;
        Ok(Some((self.expansion.open(&self.entities, id, at.clone())?, at)))
    }

    /// Starts on the entity that a reference in content names. `None` if it is passed over.
    pub fn open_general(&mut self, name: &str, at: Range<usize>) -> Result<Option<EntityId>> {
        self.expansion.open_general(&self.entities, name, at)
    }

    /// Starts on the entity that a reference in the DTD names, if it can be read.
    pub fn open_parameter(&mut self, name: &str, at: Range<usize>) -> Result<Option<EntityId>> {
        self.expansion.is_incomplete = !self.standalone;
        let id = self.entities.find(EntityKind::Parameter, name);
        match id.map(|id| (id, &self.entities.all[id].content)) {
            Some((id, content)) if self.expansion.can_read(content) => {
                self.expansion.in_parameter = true;
                self.expansion.open(&self.entities, id, at).map(Some)
            }
            None if self.standalone || self.expansion.knows_all() => {
                Err(Error::malformed(at, format!("the entity `%{name};` is not declared")))
            }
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
            let start = cursor.offset();
            let id = markup::external_id(cursor, start)?;
            self.external_subset = Some((id, start..cursor.offset()));
            self.expansion.is_incomplete = !self.standalone;
            cursor.skip_space();
        }
        Ok(())
    }
}

impl Expansion {
    fn reads_external(&self) -> bool {
        self.files.as_ref().is_some_and(|files| files.expand.entities)
    }

    fn can_read(&self, content: &Content) -> bool {
        match content {
            Content::Internal(_) => true,
            Content::External(_) => self.reads_external(),
            Content::Unparsed => false,
        }
    }

    /// Whether every declaration has been read, so that a reference to no entity has no meaning.
    /// Outside a standalone document that is no fault of form.
    fn knows_all(&self) -> bool {
        self.reads_external() && !self.skip_unread
    }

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
            Some((id, content)) if self.can_read(content) => {
                return self.open(entities, id, at).map(Some);
            }
            Some((_, Content::Unparsed)) => {
                let message = format!("the entity {} is unparsed data, not text", quoted(name));
                return Err(Error::malformed(at, message));
            }
            None if !self.is_incomplete || self.knows_all() => return Err(undeclared(name, at)),
            _ if self.skip_unread => return Ok(None),
            None => "is not declared in the document itself, and its external DTD was not read",
            Some(_) => "is external, and was not read",
        };
        Err(Error::unread(at, format!("the entity {} {reason}", quoted(name))).with_help(
            "write its text in place of the reference, or declare it with its text in the DOCTYPE",
        ).with_remedy(Remedy::ExternalEntities))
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
        let files = self.files.as_ref().filter(|_| self.is_included);
        files.map_or(Ok(()), |files| files.charge(bytes, &at))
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
