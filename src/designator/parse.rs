//! Reading designators: URI escapes, XPointer's parts, and the path.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::axis::Axis;
use super::path::{NameTest, Path, Step, fault};
use crate::diagnostic::{Fault, closest, one_of, quoted};
use crate::names::{self, ns};

/// The schema's URI, if the designator is absolute, and the offset at which the rest starts.
pub(crate) fn split_absolute(text: &str) -> (Option<&str>, usize) {
    let is_pointer = |text: &str| text.starts_with("xmlns(") || text.starts_with("xscd(");
    let mut marks = text.match_indices('#').map(|(at, _)| at);
    let mark = marks.find(|&at| is_pointer(&text[at + 1..])).or_else(|| text.rfind('#'));
    match mark.filter(|_| !is_pointer(text)) {
        Some(at) => (Some(&text[..at]).filter(|uri| !uri.is_empty()), at + 1),
        None => (None, 0),
    }
}

/// Reads the path of an absolute or relative designator, or a bare path.
pub(crate) fn parse(text: &str) -> Result<Path, Fault> {
    let (decoded, offsets) = percent_decoded(text, split_absolute(text).1);
    let mut parser = Parser { text: &decoded, offsets: &offsets, at: 0, bindings: None };
    let path = if parser.at_pointer_part() { parser.pointer()? } else { parser.path()? };
    if !parser.rest().is_empty() {
        let expected = if path.is_bare { "`/` or the end of the path" } else { "the end" };
        return Err(parser.unexpected(expected));
    }
    Ok(path)
}

/// The text from `start` with its escapes decoded, and the offset that each byte came from. A `%`
/// that starts no escape of UTF-8 stands for itself.
fn percent_decoded(text: &str, start: usize) -> (String, Vec<usize>) {
    let (mut decoded, mut offsets, mut at) = (String::new(), Vec::new(), start);
    while let Some(plain) = text[at..].chars().next() {
        let escaped = (1..=4).filter(|_| plain == '%').find_map(|bytes| {
            let decoded = percent_encoding::percent_decode_str(text.get(at..at + 3 * bytes)?);
            let decoded = decoded.decode_utf8().ok().filter(|it| it.len() == bytes)?;
            Some((decoded.chars().next()?, 3 * bytes))
        });
        let (c, length) = escaped.unwrap_or((plain, plain.len_utf8()));
        decoded.push(c);
        offsets.resize(decoded.len(), at);
        at += length;
    }
    offsets.push(at);
    (decoded, offsets)
}

struct Parser<'a> {
    text: &'a str,
    offsets: &'a [usize],
    at: usize,
    /// `None` in a bare path.
    bindings: Option<FxHashMap<&'a str, String>>,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    fn expect(&mut self, token: &str, expected: &str) -> Result<(), Fault> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !wanted(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn ncname(&mut self, expected: &str) -> Result<&'a str, Fault> {
        if !self.rest().starts_with(|c| c != ':' && names::is_name_start(c)) {
            return Err(self.unexpected(expected));
        }
        Ok(self.take_while(|c| c != ':' && names::is_name_char(c)))
    }

    /// From `start` to here, in the text as it was given.
    fn since(&self, start: usize) -> Range<usize> {
        self.offsets[start]..self.offsets[self.at]
    }

    fn unexpected(&self, expected: &str) -> Fault {
        let next = &self.rest()[..self.rest().chars().next().map_or(0, char::len_utf8)];
        let found = if next.is_empty() { "the end".to_owned() } else { quoted(next) };
        let range = self.offsets[self.at]..self.offsets[self.at + next.len()];
        fault(range, format!("expected {expected}, found {found}"))
    }

    fn at_pointer_part(&self) -> bool {
        self.rest().split_once('(').is_some_and(|(scheme, _)| names::is_ncname(scheme))
    }

    /// Any `xmlns()` parts, then an `xscd()` part.
    fn pointer(&mut self) -> Result<Path, Fault> {
        let mut bindings = FxHashMap::from_iter([("xml", ns::XML.to_owned())]);
        while self.eat("xmlns(") {
            let (prefix, uri) = self.binding()?;
            // By the scheme's rules, these bindings have no effect.
            if !matches!(prefix, "xml" | "xmlns") && !matches!(&*uri, ns::XML | ns::XMLNS) {
                bindings.insert(prefix, uri);
            }
            self.take_while(names::is_space);
        }
        self.bindings = Some(bindings);
        let start = self.at;
        if !self.eat("xscd(") {
            let scheme = quoted(self.ncname("`xscd(`")?);
            let message = format!("expected `xmlns(` or `xscd(`, found {scheme}");
            return Err(fault(self.since(start), message));
        }
        if !self.rest().starts_with('/') {
            return Err(self
                .unexpected("`/`")
                .with_help("a path in `xscd()` starts at the schema"));
        }
        let path = self.path()?;
        self.expect(")", "`/` or `)`")?;
        Ok(path)
    }

    /// What follows `xmlns(`. Parentheses in the namespace are balanced, or escaped with `^`.
    fn binding(&mut self) -> Result<(&'a str, String), Fault> {
        let prefix = self.ncname("a prefix")?;
        self.take_while(names::is_space);
        self.expect("=", "`=` and a namespace")?;
        self.take_while(names::is_space);
        let (mut uri, mut depth) = (String::new(), 0);
        loop {
            uri += self.take_while(|c| !matches!(c, '^' | '(' | ')'));
            let is_escaped = self.eat("^");
            let Some(special) = ["^", "(", ")"].into_iter().find(|token| self.eat(token)) else {
                let expected = if is_escaped { "`^`, `(` or `)` after `^`" } else { "`)`" };
                return Err(self.unexpected(expected));
            };
            match (special, is_escaped) {
                (")", false) if depth == 0 => return Ok((prefix, uri)),
                (")", false) => depth -= 1,
                ("(", false) => depth += 1,
                _ => {}
            }
            uri += special;
        }
    }

    fn path(&mut self) -> Result<Path, Fault> {
        let (is_complete, is_bare) = (self.rest().starts_with('/'), self.bindings.is_none());
        let mut path = Path { is_complete, is_bare, steps: Vec::new(), ranges: Vec::new() };
        if self.rest() == "/" || self.rest().starts_with("/)") {
            self.at += 1;
            return Ok(path);
        }
        while self.eat("/") || path.steps.is_empty() {
            let at_any_depth = self.eat("/");
            let (axis, start, test) = self.axis_and_test()?;
            path.ranges.push(self.since(start));
            path.steps.push(Step { at_any_depth, axis, test, position: self.predicate()? });
        }
        Ok(path)
    }

    /// With the offset of the name test between them.
    fn axis_and_test(&mut self) -> Result<(Axis, usize, NameTest), Fault> {
        if self.eat(".") {
            return Ok((Axis::Current, self.at - 1, NameTest::Any));
        }
        let axis = if self.eat("@") {
            Axis::Attribute
        } else if self.eat("~") {
            Axis::Type
        } else {
            self.named_axis()?.unwrap_or(Axis::Element)
        };
        Ok((axis, self.at, self.name_test()?))
    }

    fn named_axis(&mut self) -> Result<Option<Axis>, Fault> {
        let (start, rest) = (self.at, self.rest());
        let word = &rest[..rest.find(|c| !names::is_name_char(c)).unwrap_or(rest.len())];
        let Some((name, _)) = word.split_once("::") else { return Ok(None) };
        self.at += name.len();
        let known = Axis::NAMED.iter().find(|(_, known)| *known == name);
        let &(axis, _) = known.ok_or_else(|| unknown_axis(name, self.since(start)))?;
        self.at += "::".len();
        Ok(Some(axis))
    }

    fn name_test(&mut self) -> Result<NameTest, Fault> {
        if self.eat("*") {
            return Ok(NameTest::Any);
        } else if self.eat("0") {
            return Ok(NameTest::Anonymous);
        }
        let start = self.at;
        let first = self.ncname("a name, `*` or `0`")?;
        let prefix_range = self.since(start);
        let (prefix, local) =
            if self.eat(":") { (first, self.ncname("a local name")?) } else { ("", first) };
        if self.eat("(") {
            let message =
                format!("there is no accessor {}", quoted(&self.text[start..self.at - 1]));
            return Err(fault(self.since(start), message).with_help("no extensions are defined"));
        }
        let (prefix, local) = (prefix.to_owned(), local.to_owned());
        let namespace = match &self.bindings {
            _ if prefix.is_empty() => String::new(),
            None => return Ok(NameTest::Prefixed { prefix, local }),
            Some(bindings) => bindings.get(&*prefix).cloned().ok_or_else(|| {
                fault(prefix_range, format!("the prefix {} is not bound", quoted(&prefix)))
                    .with_help(format!("put `xmlns({prefix}=URI)` before `xscd`"))
            })?,
        };
        Ok(NameTest::Expanded { namespace, local })
    }

    fn predicate(&mut self) -> Result<Option<usize>, Fault> {
        if !self.eat("[") {
            return Ok(None);
        }
        let start = self.at;
        let position = match self.take_while(|c| c.is_ascii_digit()) {
            "" => return Err(self.unexpected("a position, such as `1`")),
            digits => digits.parse().unwrap_or(usize::MAX),
        };
        if position == 0 {
            return Err(fault(self.since(start), "positions start at 1"));
        }
        self.expect("]", "`]`")?;
        Ok(Some(position))
    }
}

fn unknown_axis(name: &str, range: Range<usize>) -> Fault {
    let known = || Axis::NAMED.iter().map(|&(_, name)| name);
    let meant = match name {
        "element" => Some(Axis::Element.name()),
        "attribute" => Some(Axis::Attribute.name()),
        "simpleType" | "complexType" => Some(Axis::Type.name()),
        _ => closest(name, known()),
    };
    let help = match meant {
        _ if name.contains(':') => "no extensions are defined".to_owned(),
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("expected {}", one_of(known().map(quoted))),
    };
    fault(range, format!("there is no axis {}", quoted(name))).with_help(help)
}
