//! Small pieces of AST from small pieces of the model.

use std::borrow::Cow;

use crate::compact::ast::*;
use crate::compact::literal::{escape_string, is_invisible};
use crate::compact::{Keyword, PrintOptions, TARGET_NAMESPACE, TARGET_NS};
use crate::diagnostic::Span;
use crate::model::{self, Form, Meta, Methods, QName, Text, collapse_xpath};

pub(super) fn statement<'a>(keyword: Keyword, meta: &Meta) -> Statement<'a> {
    Statement::new(Word { keyword, span: meta.head })
}

pub(super) fn block(nodes: Vec<AstNode<'_>>) -> Block<'_> {
    Block { span: Span::NONE, nodes, end: Vec::new() }
}

/// A node with no place and no decorations.
pub(super) fn plain<'a>(kind: impl Into<AstKind<'a>>) -> AstNode<'a> {
    AstNode::new(Span::NONE, Vec::new(), kind.into())
}

pub(super) fn bare<'a>(text: impl Into<Cow<'a, str>>, span: Span) -> Value<'a> {
    Value { kind: ValueKind::Bare, text: text.into(), span }
}

pub(super) fn string(text: &Text) -> Value<'_> {
    string_at(&text.value, text.span)
}

pub(super) fn string_at(text: &str, span: Span) -> Value<'_> {
    Value { kind: ValueKind::String, text: escape_string(text), span }
}

/// A string if the report's grammar is asked for, or if the text needs its escapes.
pub(super) fn xpath<'a>(text: &Text, options: PrintOptions) -> Value<'a> {
    let (span, text) = (text.span, collapse_xpath(&text.value));
    match options.strict || text.contains(is_invisible) {
        true => {
            Value { kind: ValueKind::String, text: escape_string(&text).into_owned().into(), span }
        }
        false => Value { kind: ValueKind::XPath, text: text.into(), span },
    }
}

pub(super) fn name_at<'a>(text: impl Into<Cow<'a, str>>, span: Span) -> Value<'a> {
    let text = text.into();
    Value {
        kind: if Keyword::reserves(&text) { ValueKind::EscapedName } else { ValueKind::Name },
        text,
        span,
    }
}

pub(super) fn qname(name: &QName) -> Value<'_> {
    match name.prefix.as_str() {
        "" => name_at(&name.local, name.span),
        prefix => name_at([prefix, ":", &name.local].concat(), name.span),
    }
}

/// The value of `xpathDefaultNamespace`.
pub(super) fn default_namespace(text: &Text) -> Value<'_> {
    match text.value.as_str() {
        TARGET_NAMESPACE => bare(TARGET_NS, text.span),
        word @ ("##defaultNamespace" | "##local") => bare(word, text.span),
        _ => string(text),
    }
}

pub(super) fn type_name(name: &QName) -> Restriction<'_> {
    Restriction { base: qname(name), facets: None }
}

pub(super) fn form(form: Form) -> Keyword {
    if form == Form::Qualified { Keyword::Qualified } else { Keyword::Unqualified }
}

/// The qualifiers of the `family` `Final` or `Block` that say `methods`.
pub(super) fn methods(family: Keyword, methods: Option<Methods>) -> Vec<Keyword> {
    let Some(methods) = methods else { return Vec::new() };
    let spelling = |part: Methods| {
        Keyword::ALL.iter().copied().find(|it| it.methods() == Some((family, part)))
    };
    match spelling(methods) {
        Some(one) => vec![one],
        None => methods.iter().filter_map(|method| spelling(Methods::NONE.with(method))).collect(),
    }
}

impl<'a> Statement<'a> {
    pub(super) fn declaring(self, name: &'a Text) -> Statement<'a> {
        Statement { name: Some(name_at(&name.value, name.span)), ..self }
    }

    pub(super) fn referring(self, target: &'a QName) -> Statement<'a> {
        Statement { name: Some(qname(target)), ..self }
    }

    pub(super) fn qualified(
        mut self,
        keywords: impl IntoIterator<Item = Keyword>,
    ) -> Statement<'a> {
        let span = self.keyword.span;
        self.qualifiers.extend(keywords.into_iter().map(|keyword| Word { keyword, span }));
        self
    }

    /// Adds a clause, unless it would have no values.
    pub(super) fn with_clause(
        self,
        keyword: Keyword,
        values: impl IntoIterator<Item = Value<'a>>,
    ) -> Statement<'a> {
        let values = Vec::from_iter(values);
        if values.is_empty() { self } else { self.pushing(keyword, values) }
    }

    /// Adds a keyword that takes no values.
    pub(super) fn with_word(self, keyword: Option<Keyword>) -> Statement<'a> {
        keyword.into_iter().fold(self, |statement, keyword| statement.pushing(keyword, Vec::new()))
    }

    fn pushing(mut self, keyword: Keyword, values: Vec<Value<'a>>) -> Statement<'a> {
        self.clauses.push(Clause { word: Word { keyword, ..self.keyword }, values });
        self
    }

    pub(super) fn with_value(self, value: Option<&'a model::ValueConstraint>) -> Statement<'a> {
        Statement {
            value: value.map(|it| ValueConstraint { fixed: it.fixed, string: string(&it.text) }),
            ..self
        }
    }

    pub(super) fn with_xpath(
        mut self,
        expression: Option<Value<'a>>,
        namespace: Option<&'a Text>,
    ) -> Statement<'a> {
        self.arguments.extend(expression);
        self.with_clause(Keyword::XpathDefaultNamespace, namespace.map(default_namespace))
    }
}

macro_rules! node_kinds {
    ($($kind:ident),*) => {$(
        impl<'a> From<$kind<'a>> for AstKind<'a> {
            fn from(it: $kind<'a>) -> AstKind<'a> {
                AstKind::$kind(Box::new(it))
            }
        }
    )*};
}

node_kinds!(Statement, Restriction, Particle, Facet);
