//! Markup declarations.

use super::{
    AttributeType, Content, Dtd, Entity, EntityKind, ExternalId, Setting, collapse_spaces, element,
};
use crate::diagnostic::quoted;
use crate::limits::with_stack;
use crate::names::is_name_char;
use crate::xml::cursor::{Cursor, Reference, push_normalized};
use crate::xml::error::{Error, Result};

const NOTATION_NAME: &str = "the name of a notation";

impl Dtd {
    /// One `markupdecl` other than a comment or instruction.
    pub fn read_declaration(&mut self, cursor: &mut Cursor<'_>, setting: Setting) -> Result<()> {
        cursor.expect("<!")?;
        let before = *cursor;
        let keyword = cursor.take_while(is_name_char);
        if !matches!(keyword, "ELEMENT" | "ATTLIST" | "ENTITY" | "NOTATION") {
            return Err(before.expected("`ELEMENT`, `ATTLIST`, `ENTITY` or `NOTATION`"));
        }
        cursor.expect_space()?;
        let read = match keyword {
            "ELEMENT" => element::check_declaration(cursor),
            "ATTLIST" => self.read_attribute_list(cursor, setting.is_normalized),
            "ENTITY" => self.read_entity(cursor, setting),
            _ => check_notation(cursor),
        };
        read.and_then(|()| {
            cursor.skip_space();
            cursor.expect(">")
        })
        .map_err(|error| match cursor.peek() {
            Some('%') if !setting.is_external => misplaced_parameter(cursor),
            _ => error,
        })
    }

    fn read_entity(&mut self, cursor: &mut Cursor<'_>, setting: Setting) -> Result<()> {
        let kind = if cursor.eat("%") { EntityKind::Parameter } else { EntityKind::General };
        if kind == EntityKind::Parameter {
            cursor.expect_space()?;
        }
        let name = cursor.simple_name("the name of an entity")?;
        cursor.expect_space()?;
        let content = if cursor.peek().is_some_and(char::is_alphabetic) {
            let id = external_id(cursor, setting.offset)?;
            if kind == EntityKind::General && cursor.skip_space() && cursor.eat("NDATA") {
                cursor.expect_space()?;
                cursor.simple_name(NOTATION_NAME)?;
                Content::Unparsed
            } else {
                Content::External(id)
            }
        } else {
            let mut text = String::new();
            self.push_replacement_text(cursor.literal("the entity's text")?, setting, &mut text)?;
            Content::Internal(text)
        };
        if !self.is_frozen && self.entities.find(kind, name).is_none() {
            let is_hidden = self.standalone && setting.in_entity;
            let id = self.add_entity(Entity { name: name.to_owned(), content, is_hidden });
            self.entities.by_name[kind as usize].insert(name.to_owned(), id);
        }
        Ok(())
    }

    /// References to characters and parameter entities are replaced now, and references to general
    /// entities when the text is used.
    fn push_replacement_text(
        &mut self,
        mut literal: Cursor<'_>,
        setting: Setting,
        text: &mut String,
    ) -> Result<()> {
        loop {
            let plain = literal.take_while(|c| c != '&' && c != '%');
            if setting.is_normalized {
                text.push_str(plain)
            } else {
                push_normalized(text, plain)
            }
            match literal.peek() {
                None => return Ok(()),
                Some('%') if setting.is_external => {
                    with_stack(|| self.include_in_literal(&mut literal, setting, text))?;
                }
                Some('%') => return Err(misplaced_parameter(&literal)),
                Some(_) => match literal.reference(self.version)? {
                    Reference::Char(c) => text.push(c),
                    Reference::Entity(name) => text.extend(["&", name, ";"]),
                },
            }
        }
    }

    /// Section 4.4.5: the text of a parameter entity is read as part of the literal.
    fn include_in_literal(
        &mut self,
        literal: &mut Cursor<'_>,
        setting: Setting,
        text: &mut String,
    ) -> Result<()> {
        let start = literal.offset();
        let name = literal.parameter_reference()?;
        let at = start..literal.offset();
        let Some(id) = self.open_parameter(name, at.clone())? else { return Ok(()) };
        if let Some(file) = self.file(id, &at)? {
            let setting = Setting { is_normalized: false, ..setting };
            self.push_replacement_text(file.content(), setting, text)?;
        } else {
            let (inner, setting) =
                (self.text(id).to_owned(), Setting { is_normalized: true, ..setting });
            self.push_replacement_text(Cursor::new(&inner, 0), setting, text)
                .map_err(|error| error.at(at))?;
        }
        self.close(id);
        Ok(())
    }

    fn read_attribute_list(&mut self, cursor: &mut Cursor<'_>, in_entity: bool) -> Result<()> {
        let element = cursor.qualified_name("the name of an element")?;
        let mut definitions = Vec::new();
        while cursor.skip_space() && cursor.peek() != Some('>') {
            let name = cursor.qualified_name("the name of an attribute")?;
            cursor.expect_space()?;
            let ty = attribute_type(cursor)?;
            cursor.expect_space()?;
            definitions.push((name, ty, self.default_value(cursor, in_entity)?));
        }
        if self.is_frozen {
            return Ok(());
        }
        let list = self.attributes.entry(element.to_owned()).or_default();
        for (name, ty, default) in definitions {
            if list.types.contains_key(name) {
                continue;
            }
            list.types.insert(name.to_owned(), ty);
            if let Some(mut value) = default {
                if ty != AttributeType::Cdata {
                    collapse_spaces(&mut value, 0);
                }
                list.defaults.push((name.to_owned(), value));
            }
        }
        Ok(())
    }

    /// `DefaultDecl`.
    fn default_value(
        &mut self,
        cursor: &mut Cursor<'_>,
        in_entity: bool,
    ) -> Result<Option<String>> {
        if cursor.eat("#REQUIRED") || cursor.eat("#IMPLIED") {
            return Ok(None);
        }
        if cursor.eat("#FIXED") {
            cursor.expect_space()?;
        }
        let literal = cursor.literal("the default value")?;
        let mut value = String::new();
        // A declaration that is only checked may use entities that were not read.
        let skip_unread = self.expansion.skip_unread;
        self.expansion.skip_unread |= self.is_frozen;
        self.normalize_value(literal, in_entity, &mut value)?;
        self.expansion.skip_unread = skip_unread;
        Ok(Some(value))
    }
}

/// The constraint PEs in Internal Subset.
fn misplaced_parameter(at: &Cursor<'_>) -> Error {
    let message = "in a document's own DTD, `%` references may only stand between declarations";
    Error::malformed(at.here(), message).with_help("write `&#37;` for a percent sign")
}

/// `AttType`.
fn attribute_type(cursor: &mut Cursor<'_>) -> Result<AttributeType> {
    let before = *cursor;
    match cursor.take_while(is_name_char) {
        "CDATA" => return Ok(AttributeType::Cdata),
        "ID" => return Ok(AttributeType::Id),
        "IDREF" | "IDREFS" | "ENTITY" | "ENTITIES" | "NMTOKEN" | "NMTOKENS" => {}
        "NOTATION" => {
            cursor.expect_space()?;
            choices(cursor, |cursor| cursor.simple_name(NOTATION_NAME).map(drop))?;
        }
        "" => choices(cursor, |cursor| match cursor.take_while(is_name_char) {
            "" => Err(cursor.expected("a value")),
            _ => Ok(()),
        })?,
        _ => return Err(before.expected("the type of an attribute, such as `CDATA`")),
    }
    Ok(AttributeType::Tokenized)
}

/// `(a | b | c)`.
fn choices(cursor: &mut Cursor<'_>, choice: fn(&mut Cursor<'_>) -> Result<()>) -> Result<()> {
    cursor.expect("(")?;
    loop {
        cursor.skip_space();
        choice(cursor)?;
        cursor.skip_space();
        if !cursor.eat("|") {
            return cursor.expect(")");
        }
    }
}

fn check_notation(cursor: &mut Cursor<'_>) -> Result<()> {
    cursor.simple_name(NOTATION_NAME)?;
    cursor.expect_space()?;
    let mut ahead = *cursor;
    if public_id(&mut ahead)?.is_some() {
        ahead.skip_space();
        if ahead.peek() == Some('>') {
            *cursor = ahead;
            return Ok(());
        }
    }
    external_id(cursor, 0).map(drop)
}

/// `ExternalID`, in the file that holds the offset `declared_at`.
pub(super) fn external_id(cursor: &mut Cursor<'_>, declared_at: usize) -> Result<ExternalId> {
    let public = public_id(cursor)?.map(str::to_owned);
    if public.is_none() && !cursor.eat("SYSTEM") {
        return Err(cursor.expected("`SYSTEM` or `PUBLIC`"));
    }
    cursor.expect_space()?;
    let system = cursor.literal("the system identifier")?.rest().to_owned();
    Ok(ExternalId { system, public, declared_at })
}

/// `PublicID`, if one is next.
fn public_id<'t>(cursor: &mut Cursor<'t>) -> Result<Option<&'t str>> {
    if !cursor.eat("PUBLIC") {
        return Ok(None);
    }
    cursor.expect_space()?;
    let mut literal = cursor.literal("the public identifier")?;
    let id =
        literal.take_while(|c| c.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(c));
    if let Some(c) = literal.peek() {
        let message = format!("a public identifier may not hold {}", quoted(&c.to_string()));
        return Err(Error::malformed(literal.here(), message));
    }
    Ok(Some(id))
}
