//! Names, strings and namespace declarations.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Lowerer;
use crate::compact::ast::{Statement, Value, ValueKind};
use crate::compact::literal::{collapse, is_forbidden, unescape_string};
use crate::compact::{Keyword, NAMES_SEARCHED, UNDECLARED_PREFIX, syntax_error, xpath_lines};
use crate::diagnostic::{Fault, Span, closest, quoted};
use crate::model::{QName, Text, ValueConstraint, XPath, XPathPart, xpath_parts};
use crate::names::{Binding, Scope, ns};

/// The namespaces that these prefixes nearly always stand for.
const CUSTOMARY: [(&str, &str); 5] = [
    ("xs", ns::XS),
    ("xsd", ns::XS),
    ("xsi", ns::XSI),
    ("vc", ns::VC),
    ("xlink", "http://www.w3.org/1999/xlink"),
];

/// The namespace declarations of one construct.
#[derive(Default)]
pub(super) struct Declarations {
    pub list: Vec<Binding>,
    prefixes: FxHashSet<String>,
}

impl Lowerer<'_> {
    /// Refuses what no XML file could hold. `text` is the source text at `span`.
    pub(super) fn check_characters(&mut self, text: &str, span: Span) {
        // A fold has no early exit, and so is vectorized.
        let is_suspect =
            |byte: u8| (byte == 0xEF) | (byte < b' ') & !matches!(byte, b'\n' | b'\t' | b'\r');
        if text.bytes().fold(false, |found, byte| found | is_suspect(byte))
            && let Some((at, c)) = text.char_indices().find(|(_, c)| is_forbidden(*c))
        {
            let at = span.start as usize + at;
            let message = format!("XML cannot hold the character U+{:04X}", c as u32);
            self.refuse(self.source.span(at..at + c.len_utf8()), message, "remove it");
        }
    }

    pub(super) fn string(&mut self, string: &Value<'_>) -> Text {
        self.check_characters(&string.text, string.span);
        let value = unescape_string(&string.text).unwrap_or_else(|range| {
            let (escape, start) = (&string.text[range.clone()], string.span.start as usize);
            let span = self.source.span(start + range.start..start + range.end);
            self.faults.push(if escape == "\\f" || escape.starts_with("\\u{") {
                syntax_error(span, format!("XML cannot hold the character {}", quoted(escape)))
            } else {
                syntax_error(span, format!("{} is not an escape", quoted(escape)))
                    .with_fix("for a backslash write `\\\\`", span, format!("\\{escape}"))
                    .with_help("the escapes are `\\\"`, `\\\\`, `\\n`, `\\r`, `\\t` and `\\u{A0}`")
            });
            string.text.to_string()
        });
        Text { value, span: string.span }
    }

    /// A string whose white space XSD collapses, such as a URI.
    pub(super) fn token(&mut self, string: &Value<'_>) -> Text {
        let text = self.string(string);
        Text { value: collapse(&text.value), ..text }
    }

    pub(super) fn value_constraint(
        &mut self,
        statement: &Statement<'_>,
    ) -> Option<ValueConstraint> {
        statement
            .value
            .as_ref()
            .map(|it| ValueConstraint { fixed: it.fixed, text: self.string(&it.string) })
    }

    pub(super) fn xpath_text(&mut self, value: &Value<'_>) -> Text {
        if value.kind == ValueKind::String {
            return self.string(value);
        }
        self.check_characters(&value.text, value.span);
        // The lines of a fence move with the layout, which would change such a string.
        let mut strings = xpath_parts(&value.text).filter(|(part, _)| *part == XPathPart::String);
        if let Some((_, string)) =
            strings.find(|it| value.text[it.1.clone()].contains(['\n', '\r']))
        {
            self.refuse(
                value.span.part(&value.text, string.start..string.start + 1),
                "this string is not closed on its line",
                "for a line break in a string, write the expression in double quotes, with `\\n`",
            );
        }
        Text { value: xpath_lines::joined(&value.text).into_owned(), span: value.span }
    }

    /// The statement's first string, with its `xpathDefaultNamespace`.
    pub(super) fn xpath(&mut self, statement: &Statement<'_>) -> XPath {
        let namespace = statement.clause_value(Keyword::XpathDefaultNamespace);
        XPath {
            text: statement.arguments.first().map(|it| self.xpath_text(it)).unwrap_or_default(),
            default_namespace: namespace.map(|it| self.default_namespace(it)),
        }
    }

    pub(super) fn declared_name(&mut self, statement: &Statement<'_>) -> Text {
        statement.name.as_ref().map(|name| self.local_name(name)).unwrap_or_default()
    }

    pub(super) fn local_name(&mut self, name: &Value<'_>) -> Text {
        let local = name.text.split_once(':').map_or(&*name.text, |(_, local)| {
            let mended =
                if Keyword::reserves(local) { format!("\\{local}") } else { local.to_owned() };
            self.faults.push(
                syntax_error(
                    name.span,
                    format!("the declared name {} cannot have a prefix", quoted(&name.text)),
                )
                .with_fix(format!("write {}", quoted(&mended)), name.span, mended)
                .with_help("to refer to one of another namespace instead, leave out the braces"),
            );
            local
        });
        Text { value: local.to_owned(), span: name.span }
    }

    pub(super) fn referred_name(&mut self, statement: &Statement<'_>, scope: &Scope) -> QName {
        statement.name.as_ref().map(|name| self.qname(name, scope)).unwrap_or_default()
    }

    pub(super) fn qname(&mut self, name: &Value<'_>, scope: &Scope) -> QName {
        let (prefix, local) = name.text.split_once(':').unwrap_or(("", &name.text));
        let uri = scope.resolve(prefix).unwrap_or_else(|| {
            self.faults.push(self.undeclared(prefix, name.span, scope));
            ""
        });
        let namespace = self.namespaces.get(uri).cloned().unwrap_or_else(|| {
            let namespace = Arc::<str>::from(uri);
            self.namespaces.insert(namespace.clone());
            namespace
        });
        QName { prefix: prefix.to_owned(), local: local.to_owned(), namespace, span: name.span }
    }

    fn undeclared(&self, prefix: &str, name: Span, scope: &Scope) -> Fault {
        let span = Span { end: name.start + prefix.len() as u32, ..name };
        let fault = Fault::error(
            UNDECLARED_PREFIX,
            span,
            format!("the prefix {} is not declared", quoted(prefix)),
        );
        let customary = CUSTOMARY.iter().find(|it| it.0 == prefix).map(|it| it.1);
        let declared =
            scope.declarations().map(|binding| &*binding.prefix).filter(|it| !it.is_empty());
        let meant = match customary {
            Some(uri) => scope.prefix_for(uri).filter(|it| !it.is_empty()),
            None => closest(prefix, declared.take(NAMES_SEARCHED)),
        };
        let option = format!("namespace {prefix} \"{}\"", customary.unwrap_or("…"));
        let advice = format!("declare it at the top of the file: `{option}`");
        match (meant, customary) {
            (Some(meant), _) => fault
                .with_fix(format!("did you mean {}?", quoted(meant)), span, meant)
                .with_help(advice),
            (None, Some(_)) => fault.with_fix(advice, self.source.span(0..0), option + "\n"),
            (None, None) => fault.with_help(advice),
        }
    }

    /// Adds a declaration of `prefix`, which stands at `at`, if Namespaces in XML allows it.
    pub(super) fn bind(
        &mut self,
        declared: &mut Declarations,
        prefix: &str,
        at: Span,
        uri: &Value<'_>,
    ) {
        let uri = self.string(uri).value;
        let message = match prefix {
            _ if prefix.contains(':') => "a prefix cannot hold a colon".to_owned(),
            _ if prefix == "xmlns" || uri == ns::XMLNS => {
                "`xmlns` and its namespace cannot be declared".to_owned()
            }
            _ if (prefix == "xml") != (uri == ns::XML) => {
                format!("`xml`, and no other prefix, stands for `{}`", ns::XML)
            }
            _ if !prefix.is_empty() && uri.is_empty() => {
                "a prefix cannot stand for no namespace".to_owned()
            }
            _ if declared.prefixes.insert(prefix.to_owned()) => {
                return declared.list.push(Binding { prefix: prefix.into(), uri: uri.into() });
            }
            "" => "the default namespace is declared twice".to_owned(),
            _ => format!("the prefix {} is declared twice", quoted(prefix)),
        };
        self.faults.push(syntax_error(at, message));
    }
}
