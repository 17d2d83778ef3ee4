//! The XML declaration.

use super::Version;
use super::cursor::Cursor;
use super::error::{Error, Result};
use crate::diagnostic::quoted;
use crate::names::is_name_char;

/// What `<?xml ...?>` says, or what holds without it.
#[derive(Debug, Default)]
pub(super) struct Declaration<'t> {
    pub version: Version,
    pub encoding: Option<Cursor<'t>>,
    pub standalone: bool,
    /// The bytes that it takes up.
    pub len: usize,
}

impl<'t> Declaration<'t> {
    /// Reads the declaration at the start of a document, if there is one.
    pub fn parse(mut cursor: Cursor<'t>) -> Result<Declaration<'t>> {
        let start = cursor.offset();
        if !cursor.eat("<?xml") || cursor.peek().is_some_and(is_name_char) {
            return Ok(Declaration::default());
        }
        let Some(number) = setting(&mut cursor, "version")? else {
            cursor.skip_space();
            return Err(cursor.expected("`version=\"1.0\"` first in the XML declaration"));
        };
        let version = version(number)?;
        let encoding = setting(&mut cursor, "encoding")?.map(encoding).transpose()?;
        let standalone = setting(&mut cursor, "standalone")?.map_or(Ok(false), yes_or_no)?;
        cursor.skip_space();
        if !cursor.eat("?>") {
            return Err(cursor.expected("`?>` to end the XML declaration").with_help(
                "it holds `version`, `encoding` and `standalone`, in that order, between spaces",
            ));
        }
        Ok(Declaration { version, encoding, standalone, len: cursor.offset() - start })
    }

    /// `TextDecl`, at the start of an external entity of a document in the version `document`.
    pub fn parse_in_entity(mut cursor: Cursor<'t>, document: Version) -> Result<Declaration<'t>> {
        let start = cursor.offset();
        let absent = Declaration { version: document, ..Declaration::default() };
        if !cursor.eat("<?xml") || cursor.peek().is_some_and(is_name_char) {
            return Ok(absent);
        }
        if let Some(number) = setting(&mut cursor, "version")?
            && (version(number)?, document) == (Version::V1_1, Version::V1_0)
        {
            return Err(wrong_value(number, "the document's version of XML, `1.0`"));
        }
        let Some(label) = setting(&mut cursor, "encoding")? else {
            cursor.skip_space();
            return Err(cursor.expected("`encoding`, which an entity's declaration must have"));
        };
        cursor.skip_space();
        cursor.expect("?>")?;
        Ok(Declaration { encoding: Some(encoding(label)?), len: cursor.offset() - start, ..absent })
    }
}

#[inline(always)]
fn setting<'t>(cursor: &mut Cursor<'t>, name: &str) -> Result<Option<Cursor<'t>>> {
    let mut ahead = *cursor;
    if !ahead.skip_space() || !ahead.eat(name) || ahead.peek().is_some_and(is_name_char) {
        return Ok(None);
    }
    ahead.equals(name)?;
    *cursor = ahead;
    cursor.literal(format_args!("the value of `{name}`")).map(Some)
}

fn wrong_value(value: Cursor<'_>, wanted: &str) -> Error {
    Error::malformed(value.span(), format!("expected {wanted}, found {}", quoted(value.rest())))
}

/// Any other 1.x is read as 1.0, as that specification asks.
fn version(value: Cursor<'_>) -> Result<Version> {
    match value.rest().strip_prefix("1.") {
        Some("1") => Ok(Version::V1_1),
        Some(minor) if !minor.is_empty() && minor.bytes().all(|b| b.is_ascii_digit()) => {
            Ok(Version::V1_0)
        }
        _ => Err(wrong_value(value, "XML version `1.0` or `1.1`")),
    }
}

fn encoding(value: Cursor<'_>) -> Result<Cursor<'_>> {
    let name = value.rest();
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '.' | '_' | '-');
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(is_allowed) {
        Ok(value)
    } else {
        Err(wrong_value(value, "the name of an encoding, such as `UTF-8`"))
    }
}

fn yes_or_no(value: Cursor<'_>) -> Result<bool> {
    match value.rest() {
        "yes" => Ok(true),
        "no" => Ok(false),
        _ => Err(wrong_value(value, "`yes` or `no`")),
    }
}
