//! Markup declarations.

use super::{Content, Dtd, Entity, EntityKind, collapse_spaces, element};
use crate::diagnostic::quoted;
use crate::names::is_name_char;
use crate::xml::cursor::{Cursor, Reference, push_normalized};
use crate::xml::error::{Error, Result};

const NOTATION_NAME: &str = "the name of a notation";

impl Dtd {
    /// One `markupdecl` other than a comment or instruction. Line ends in the text of an entity
    /// are already normalized.
    pub fn read_declaration(&mut self, cursor: &mut Cursor<'_>, in_entity: bool) -> Result<()> {
        cursor.expect("<!")?;
        let before = *cursor;
        let keyword = cursor.take_while(is_name_char);
        if !matches!(keyword, "ELEMENT" | "ATTLIST" | "ENTITY" | "NOTATION") {
            return Err(before.expected("`ELEMENT`, `ATTLIST`, `ENTITY` or `NOTATION`"));
        }
        cursor.expect_space()?;
        let read = match keyword {
            "ELEMENT" => element::check_declaration(cursor),
            "ATTLIST" => self.read_attribute_list(cursor, in_entity),
            "ENTITY" => self.read_entity(cursor, in_entity),
            _ => check_notation(cursor),
        };
        read.and_then(|()| {
            cursor.skip_space();
            cursor.expect(">")
        })
        .map_err(|error| match cursor.peek() {
            Some('%') => misplaced_parameter(cursor),
            _ => error,
        })
    }

    fn read_entity(&mut self, cursor: &mut Cursor<'_>, in_entity: bool) -> Result<()> {
        let kind = if cursor.eat("%") { EntityKind::Parameter } else { EntityKind::General };
        if kind == EntityKind::Parameter {
            cursor.expect_space()?;
        }
        let name = cursor.simple_name("the name of an entity")?;
        cursor.expect_space()?;
        let content = if cursor.peek().is_some_and(char::is_alphabetic) {
            external_id(cursor, false)?;
            if kind == EntityKind::General && cursor.skip_space() && cursor.eat("NDATA") {
                cursor.expect_space()?;
                cursor.simple_name(NOTATION_NAME)?;
                Content::Unparsed
            } else {
                Content::External
            }
        } else {
            Content::Internal(
                self.replacement_text(cursor.literal("the entity's text")?, in_entity)?,
            )
        };
        if !self.is_frozen && self.entities.find(kind, name).is_none() {
            self.entities.by_name[kind as usize].insert(name.to_owned(), self.entities.all.len());
            let is_hidden = self.standalone && in_entity;
            self.entities.all.push(Entity { name: name.to_owned(), content, is_hidden });
            self.expansion.is_open.push(false);
        }
        Ok(())
    }

    /// Character references are replaced now, and references to entities when the text is used.
    fn replacement_text(&self, mut literal: Cursor<'_>, in_entity: bool) -> Result<String> {
        let mut text = String::new();
        loop {
            let plain = literal.take_while(|c| c != '&' && c != '%');
            if in_entity {
                text.push_str(plain)
            } else {
                push_normalized(&mut text, plain)
            }
            match literal.peek() {
                None => return Ok(text),
                Some('%') => return Err(misplaced_parameter(&literal)),
                Some(_) => match literal.reference(self.version)? {
                    Reference::Char(c) => text.push(c),
                    Reference::Entity(name) => text.extend(["&", name, ";"]),
                },
            }
        }
    }

    fn read_attribute_list(&mut self, cursor: &mut Cursor<'_>, in_entity: bool) -> Result<()> {
        let element = cursor.qualified_name("the name of an element")?;
        let mut definitions = Vec::new();
        while cursor.skip_space() && cursor.peek() != Some('>') {
            let name = cursor.qualified_name("the name of an attribute")?;
            cursor.expect_space()?;
            let is_tokenized = attribute_type(cursor)?;
            cursor.expect_space()?;
            definitions.push((name, is_tokenized, self.default_value(cursor, in_entity)?));
        }
        if self.is_frozen {
            return Ok(());
        }
        let list = self.attributes.entry(element.to_owned()).or_default();
        for (name, is_tokenized, default) in definitions {
            if list.is_tokenized.contains_key(name) {
                continue;
            }
            list.is_tokenized.insert(name.to_owned(), is_tokenized);
            if let Some(mut value) = default {
                if is_tokenized {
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

/// `AttType`. Gives whether it is any but `CDATA`.
fn attribute_type(cursor: &mut Cursor<'_>) -> Result<bool> {
    let before = *cursor;
    match cursor.take_while(is_name_char) {
        "CDATA" => return Ok(false),
        "ID" | "IDREF" | "IDREFS" | "ENTITY" | "ENTITIES" | "NMTOKEN" | "NMTOKENS" => {}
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
    Ok(true)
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
    external_id(cursor, true)
}

/// `ExternalID`, or for a notation `PublicID` too.
pub(super) fn external_id(cursor: &mut Cursor<'_>, is_notation: bool) -> Result<()> {
    if cursor.eat("PUBLIC") {
        cursor.expect_space()?;
        let mut id = cursor.literal("the public identifier")?;
        id.take_while(|c| c.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(c));
        if let Some(c) = id.peek() {
            let message = format!("a public identifier may not hold {}", quoted(&c.to_string()));
            return Err(Error::malformed(id.here(), message));
        }
        let mut ahead = *cursor;
        ahead.skip_space();
        if is_notation && ahead.peek() == Some('>') {
            return Ok(());
        }
    } else if !cursor.eat("SYSTEM") {
        return Err(cursor.expected("`SYSTEM` or `PUBLIC`"));
    }
    cursor.expect_space()?;
    cursor.literal("the system identifier").map(drop)
}
