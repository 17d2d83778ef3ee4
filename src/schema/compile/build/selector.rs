//! The subset of XPath in selectors and fields (`c-selector-xpath`, `c-fields-xpaths`).

use crate::diagnostic::{Fault, Span, quoted};
use crate::names::{Names, NamespaceId, Scope, is_name_char, is_ncname, is_space};
use crate::schema::{NameTest, SelectorPath};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PathKind {
    Selector,
    Field,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum PathError {
    /// The offset of what does not fit.
    Unexpected(usize),
    UndeclaredPrefix(String),
    AttributeInSelector,
}

impl PathError {
    pub(super) fn fault(self, text: &str, role: PathKind, span: Span) -> Fault {
        let (code, noun, examples) = match role {
            PathKind::Selector => {
                ("c-selector-xpath", "selector", "`item`, `a/b | c` or `.//p:item`")
            }
            PathKind::Field => ("c-fields-xpaths", "field", "`@id`, `name`, `a/@b` or `.`"),
        };
        let paths = format!("write a path down from the element, such as {examples}");
        let (complaint, help) = match self {
            PathError::Unexpected(at) if at == text.len() => ("ends too soon".to_owned(), paths),
            PathError::Unexpected(0) if text.starts_with("//") => (
                "can't start with `//`".to_owned(),
                format!("write {}", quoted(&format!(".{text}"))),
            ),
            PathError::Unexpected(0) if text.starts_with('/') => {
                ("can't start with `/`".to_owned(), paths)
            }
            PathError::Unexpected(at) => (format!("can't have {}", quoted(&text[at..])), paths),
            PathError::UndeclaredPrefix(prefix) => (
                format!("uses the prefix {}, which is not declared", quoted(&prefix)),
                "declare a namespace with that prefix".to_owned(),
            ),
            PathError::AttributeInSelector => (
                "selects an attribute".to_owned(),
                "select the element, and name the attribute in a field".to_owned(),
            ),
        };
        Fault::error(code, span, format!("the {noun} {} {complaint}", quoted(text))).with_help(help)
    }
}

pub(super) fn parse(
    text: &str,
    role: PathKind,
    scope: &Scope,
    default_namespace: NamespaceId,
    names: &mut Names,
) -> Result<Vec<SelectorPath>, PathError> {
    let mut parser = Parser { text, rest: text, scope, default_namespace, names };
    let mut paths = vec![parser.path()?];
    while parser.eat(&["|"]) {
        paths.push(parser.path()?);
    }
    if !parser.rest.trim_start_matches(is_space).is_empty() {
        return Err(parser.unexpected());
    }
    if role == PathKind::Selector && paths.iter().any(|path| path.attribute.is_some()) {
        return Err(PathError::AttributeInSelector);
    }
    Ok(paths)
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    scope: &'a Scope,
    default_namespace: NamespaceId,
    names: &'a mut Names,
}

impl<'a> Parser<'a> {
    /// Takes all of `tokens`, with any space before each, or nothing.
    fn eat(&mut self, tokens: &[&str]) -> bool {
        let strip =
            |rest: &'a str, token: &&str| rest.trim_start_matches(is_space).strip_prefix(token);
        let rest = tokens.iter().try_fold(self.rest, strip);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn unexpected(&self) -> PathError {
        PathError::Unexpected(self.text.len() - self.rest.trim_start_matches(is_space).len())
    }

    fn path(&mut self) -> Result<SelectorPath, PathError> {
        let mut path = SelectorPath { descendants: self.eat(&[".", "//"]), ..Default::default() };
        loop {
            if self.eat(&["@"]) || self.eat(&["attribute", "::"]) {
                path.attribute = Some(self.name_test(NamespaceId::NONE)?);
                return Ok(path);
            }
            if self.eat(&["child", "::"]) || !self.eat(&["."]) {
                path.steps.push(self.name_test(self.default_namespace)?);
            }
            if !self.eat(&["/"]) {
                return Ok(path);
            }
        }
    }

    fn name_test(&mut self, unprefixed: NamespaceId) -> Result<NameTest, PathError> {
        if self.eat(&["*"]) {
            return Ok(NameTest::Any);
        }
        self.rest = self.rest.trim_start_matches(is_space);
        let first = self.ncname()?;
        let Some(rest) = self.rest.strip_prefix(':').filter(|rest| !rest.starts_with(':')) else {
            return Ok(NameTest::Name(self.names.intern(unprefixed, first)));
        };
        let uri =
            self.scope.resolve(first).ok_or_else(|| PathError::UndeclaredPrefix(first.into()))?;
        let namespace = self.names.intern_namespace(uri);
        self.rest = rest.strip_prefix('*').unwrap_or(rest);
        if rest.starts_with('*') {
            return Ok(NameTest::Namespace(namespace));
        }
        let local = self.ncname()?;
        Ok(NameTest::Name(self.names.intern(namespace, local)))
    }

    fn ncname(&mut self) -> Result<&'a str, PathError> {
        let end = self.rest.find(|c| c == ':' || !is_name_char(c)).unwrap_or(self.rest.len());
        let (name, rest) = self.rest.split_at(end);
        if !is_ncname(name) {
            return Err(self.unexpected());
        }
        self.rest = rest;
        Ok(name)
    }
}
