//! The attributes of one element, read by their types.

use std::borrow::Cow;

use super::SharedNamespaces;
use super::errors::{self, describe, tag_name};
use super::order::ChildOrder;
use super::rules::ElementKind;
use crate::datatype::WhiteSpace;
use crate::diagnostic::{Fault, Span, closest, one_of, quoted};
use crate::model::{
    Count, ExcludedName, Form, Method, Methods, NamespaceToken, Namespaces, Occurs, QName, Text,
    ValueConstraint, XPath,
};
use crate::names::{Scope, XsdVersion, is_ncname, is_space, split_qname};
use crate::xml;

/// An attribute that its element may have.
pub(super) struct StatedAttribute<'s> {
    pub name: &'static str,
    pub name_span: Span,
    pub value: Cow<'s, str>,
    /// The value as the source spells it.
    pub written: &'s str,
    pub span: Span,
}

impl StatedAttribute<'_> {
    fn collapsed(&self) -> Cow<'_, str> {
        WhiteSpace::Collapse.apply(&self.value)
    }

    /// The words of the value, each with its own place unless a reference hides that.
    fn words(&self) -> impl Iterator<Item = (&str, Span)> {
        let mut written = self.written.split(is_space).filter(|word| !word.is_empty());
        self.value.split(is_space).filter(|word| !word.is_empty()).map(move |word| {
            let place = written.next().filter(|written| *written == word).map(|written| {
                let offset = written.as_ptr().addr() - self.written.as_ptr().addr();
                let start = self.span.start as usize + offset;
                Span::new(self.span.source, start..start + word.len())
            });
            (word, place.unwrap_or(self.span))
        })
    }

    /// The place of a value that is one word, without the blanks around it.
    fn word_span(&self, word: &str) -> Span {
        if word.len() == self.written.len() {
            return self.span;
        }
        let first = self.words().next().filter(|(first, _)| first.len() == word.len());
        first.map_or(self.span, |(_, span)| span)
    }
}

/// An element that has just ended. A value in error is reported, and read as if it were absent.
pub(super) struct Tag<'r, 's> {
    pub kind: ElementKind,
    pub head: Span,
    pub scope: &'r Scope,
    pub given: &'r [StatedAttribute<'s>],
    pub order: ChildOrder,
    pub version: Option<XsdVersion>,
    pub xml: &'r xml::Reader<'s>,
    pub namespaces: &'r mut SharedNamespaces,
    pub faults: &'r mut Vec<Fault>,
}

impl<'r, 's> Tag<'r, 's> {
    pub fn get(&self, name: &str) -> Option<&'r StatedAttribute<'s>> {
        self.given.iter().find(|given| given.name == name)
    }

    /// Reads an attribute that must be there.
    pub fn required<T: Default>(
        &mut self,
        name: &str,
        read: fn(&mut Self, &str) -> Option<T>,
    ) -> T {
        if self.get(name).is_none() && self.order.has_stray_attributes {
            // One of those may be this one, misspelt, so it is the only error and can't be forgiven.
            let inside = self.faults.iter_mut().rev().take_while(|it| it.span > self.head);
            inside.for_each(|fault| fault.forgivable = false);
        } else if self.get(name).is_none() {
            let may_refer =
                matches!(self.kind, ElementKind::LocalElement | ElementKind::LocalAttribute);
            let or_ref = if may_refer { " or `ref`" } else { "" };
            let message = format!("{} needs the attribute `{name}`{or_ref}", describe(self.kind));
            self.faults.push(errors::syntax(self.head, message));
        }
        read(self, name).unwrap_or_default()
    }

    /// Reads something whose faults leave the meaning clear.
    pub fn forgive<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.faults.len();
        let value = read(self);
        self.faults[before..].iter_mut().for_each(|fault| fault.forgivable = true);
        value
    }

    /// Reports that nothing stands in the position of this number.
    pub fn missing_child(&mut self, position: usize) {
        if !self.order.has_strays {
            let expected =
                errors::any_of(self.kind.child_positions()[position].kinds.iter().copied());
            let message = format!("{} needs {expected} inside it", tag_name(self.kind));
            self.faults.push(errors::syntax(self.head, message));
        }
    }

    /// The value as it is.
    pub fn string(&mut self, name: &str) -> Option<Text> {
        self.get(name).map(|given| Text { value: given.value.to_string(), span: given.span })
    }

    /// A token or a URI.
    pub fn token(&mut self, name: &str) -> Option<Text> {
        self.get(name).map(|given| Text { value: given.collapsed().into_owned(), span: given.span })
    }

    pub fn name(&mut self, name: &str) -> Option<Text> {
        let given = self.get(name)?;
        let value = given.collapsed();
        if !is_ncname(&value) {
            let help = match split_qname(&value) {
                Some(_) if name == "name" => {
                    "leave out the prefix: a declaration is in the target namespace, or in none"
                }
                _ => NAME_HELP,
            };
            self.faults.push(invalid(given, &value, given.span, "a name").with_help(help));
            return None;
        }
        Some(Text { span: given.word_span(&value), value: value.into_owned() })
    }

    pub fn qname(&mut self, name: &str) -> Option<QName> {
        let given = self.get(name)?;
        let value = given.collapsed();
        self.resolve(given, &value, given.word_span(&value))
    }

    pub fn qnames(&mut self, name: &str) -> Vec<QName> {
        let Some(given) = self.get(name) else { return Vec::new() };
        given.words().filter_map(|(word, span)| self.resolve(given, word, span)).collect()
    }

    fn resolve(&mut self, given: &StatedAttribute, word: &str, span: Span) -> Option<QName> {
        let Some((prefix, local)) = split_qname(word) else {
            let fault = invalid(given, word, span, "a name, with or without a prefix");
            self.faults.push(fault.with_help(NAME_HELP));
            return None;
        };
        let Some(namespace) = self.xml.resolve(prefix) else {
            self.faults.push(undeclared_prefix(self.scope, prefix, local, span));
            return None;
        };
        let namespace = self.namespaces.share(namespace);
        Some(QName { prefix: prefix.to_owned(), local: local.to_owned(), namespace, span })
    }

    /// The meaning of one of some fixed words.
    pub fn choice<T: Copy>(&mut self, name: &str, choices: &[(&str, T)]) -> Option<T> {
        let given = self.get(name)?;
        let value = given.collapsed();
        let found = choices.iter().find(|(word, _)| *word == value);
        if found.is_none() {
            let words = choices.iter().map(|(word, _)| *word);
            self.faults.push(not_among(given, &value, given.span, words));
        }
        found.map(|(_, meaning)| *meaning)
    }

    pub fn boolean(&mut self, name: &str) -> Option<bool> {
        self.choice(name, &[("true", true), ("false", false), ("1", true), ("0", false)])
    }

    /// A boolean that is false unless stated.
    pub fn flag(&mut self, name: &str) -> bool {
        self.boolean(name) == Some(true)
    }

    pub fn form(&mut self, name: &str) -> Option<Form> {
        self.choice(name, &[Form::Qualified, Form::Unqualified].map(|it| (it.name(), it)))
    }

    pub fn methods(&mut self, name: &str, allowed: &[Method]) -> Option<Methods> {
        let given = self.get(name)?;
        if given.collapsed() == "#all" {
            return Some(Methods::ALL);
        }
        let methods = given.words().filter_map(|(word, span)| {
            let method = allowed.iter().copied().find(|method| method.name() == word);
            if word == "#all" {
                self.faults.push(must_stand_alone(given, word, span));
            } else if method.is_none() {
                let words = allowed.iter().map(|method| method.name()).chain(["#all"]);
                self.faults.push(not_among(given, word, span, words));
            }
            method
        });
        Some(methods.collect())
    }

    pub fn occurs(&mut self) -> Occurs {
        let unbounded = self.get("maxOccurs").is_some_and(|max| max.collapsed() == "unbounded");
        let min = self.count("minOccurs", Count::ZERO, FROM_ZERO);
        let max = (!unbounded)
            .then(|| self.count("maxOccurs", Count::ZERO, "a whole number or `unbounded`"));
        Occurs { min, max }
    }

    pub fn count(&mut self, name: &str, least: Count, expected: &str) -> Count {
        let Some(given) = self.get(name) else { return Count::ONE };
        let value = given.collapsed();
        Count::parse(&value).filter(|count| *count >= least).unwrap_or_else(|| {
            let mut fault = invalid(given, &value, given.span, expected);
            if name == "maxOccurs" && (value == "*" || closest(&value, ["unbounded"]).is_some()) {
                fault = fault.with_fix("did you mean `unbounded`?", given.span, "unbounded");
            }
            self.faults.push(fault);
            Count::ONE
        })
    }

    /// `default` or `fixed`, which `rule` keeps from standing together.
    pub fn value_constraint(&mut self, rule: &'static str) -> Option<ValueConstraint> {
        self.refuse_both("default", "fixed", rule);
        let fixed = self.string("fixed").map(|text| ValueConstraint { fixed: true, text });
        fixed.or_else(|| self.string("default").map(|text| ValueConstraint { fixed: false, text }))
    }

    fn refuse_both(&mut self, first: &str, second: &str, rule: &'static str) {
        if let (Some(one), Some(other)) = (self.get(first), self.get(second)) {
            let message =
                format!("{} can't have both `{first}` and `{second}`", tag_name(self.kind));
            let fault = Fault::error(rule, other.name_span, message).with_help("keep one of them");
            self.faults.push(fault.with_related(one.name_span, format!("`{first}` is here")));
        }
    }

    pub fn xpath(&mut self, name: &str) -> XPath {
        let text = self.required(name, Tag::string);
        XPath { text, default_namespace: self.token("xpathDefaultNamespace") }
    }

    /// A wildcard's `namespace` or `notNamespace`.
    pub fn namespaces(&mut self) -> Namespaces {
        self.refuse_both("namespace", "notNamespace", "src-wildcard");
        if let Some(given) = self.get("notNamespace") {
            if given.words().next().is_none() {
                let message = "`notNamespace` needs at least one namespace".to_owned();
                self.faults.push(errors::syntax(given.name_span, message));
            }
            return Namespaces::Not(self.namespace_tokens(given));
        }
        let Some(given) = self.get("namespace") else { return Namespaces::Any };
        match &*given.collapsed() {
            "##any" => Namespaces::Any,
            "##other" => Namespaces::Other,
            _ => Namespaces::Only(self.namespace_tokens(given)),
        }
    }

    fn namespace_tokens(&mut self, given: &StatedAttribute) -> Vec<NamespaceToken> {
        let whole_values = if given.name == "namespace" { &["##any", "##other"][..] } else { &[] };
        let mut tokens = Vec::new();
        for (word, span) in given.words() {
            match word {
                "##targetNamespace" => tokens.push(NamespaceToken::Target),
                "##local" => tokens.push(NamespaceToken::Local),
                _ if whole_values.contains(&word) => {
                    self.faults.push(must_stand_alone(given, word, span));
                }
                _ if word.starts_with("##") => {
                    let words =
                        whole_values.iter().copied().chain(["##targetNamespace", "##local"]);
                    self.faults.push(not_among(given, word, span, words));
                }
                _ => tokens.push(NamespaceToken::Uri(word.to_owned())),
            }
        }
        tokens
    }

    /// A wildcard's `notQName`.
    pub fn excluded_names(&mut self) -> Option<Vec<ExcludedName>> {
        let given = self.get("notQName")?;
        let keywords = match self.kind {
            ElementKind::AnyAttribute => &["##defined"][..],
            _ => &["##defined", "##definedSibling"],
        };
        let names = given.words().filter_map(|(word, span)| match word {
            _ if word.starts_with("##") && !keywords.contains(&word) => {
                self.faults.push(not_among(given, word, span, keywords.iter().copied()));
                None
            }
            "##defined" => Some(ExcludedName::Defined),
            "##definedSibling" => Some(ExcludedName::DefinedSibling),
            _ => self.resolve(given, word, span).map(ExcludedName::Name),
        });
        Some(names.collect())
    }
}

pub(super) const FROM_ZERO: &str = "a whole number from 0 up";

const NAME_HELP: &str =
    "a name starts with a letter or `_`, and goes on with those, digits, `-` or `.`";

fn invalid(given: &StatedAttribute, word: &str, span: Span, expected: &str) -> Fault {
    let found = if word.is_empty() { "empty".to_owned() } else { quoted(word) };
    errors::syntax(span, format!("`{}` can't be {found}: expected {expected}", given.name))
}

fn not_among<'a>(
    given: &StatedAttribute,
    word: &str,
    span: Span,
    words: impl Iterator<Item = &'a str> + Clone,
) -> Fault {
    let fault = invalid(given, word, span, &one_of(words.clone().map(quoted)));
    match closest(word, words).filter(|meant| meant.len() > 1) {
        Some(meant) => fault.with_fix(format!("did you mean `{meant}`?"), span, meant),
        None => fault,
    }
}

fn must_stand_alone(given: &StatedAttribute, word: &str, span: Span) -> Fault {
    errors::syntax(span, format!("`{word}` must be the whole value of `{}`", given.name))
}

fn undeclared_prefix(scope: &Scope, prefix: &str, local: &str, span: Span) -> Fault {
    let fault =
        Fault::error("src-qname", span, format!("the prefix {} is not declared", quoted(prefix)));
    let declared = errors::nearby(scope).map(|binding| &*binding.prefix);
    let meant = match prefix {
        "xs" | "xsd" => errors::xsd_prefix(scope),
        _ => closest(prefix, declared.filter(|it| !it.is_empty())),
    };
    match meant
        .map(|prefix| if prefix.is_empty() { local.into() } else { format!("{prefix}:{local}") })
    {
        Some(meant) => fault.with_fix(format!("did you mean {}?", quoted(&meant)), span, meant),
        None => fault.with_help(format!("declare it on `<schema>`: `xmlns:{prefix}=\"…\"`")),
    }
}
