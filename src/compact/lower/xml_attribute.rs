//! `@name="value"`: ids, foreign attributes and local prefixes.

use rustc_hash::FxHashSet;

use super::Lowerer;
use super::value::Declarations;
use crate::compact::ast::{Attribute, Decoration, DecorationKind};
use crate::diagnostic::{Fault, Span, quoted};
use crate::model::{ForeignAttribute, Meta, Text};
use crate::names::{Scope, is_ncname, ns};

impl Lowerer<'_> {
    /// A meta with the attributes among `lead`, and nothing else.
    pub(super) fn attributed(
        &mut self,
        span: Span,
        head: Span,
        lead: &[&Decoration<'_>],
        outer: &Scope,
    ) -> Meta {
        let attributes = lead.iter().filter_map(|decoration| match &decoration.kind {
            DecorationKind::Attribute(attribute) => Some(&**attribute),
            _ => None,
        });
        self.with_attributes(span, head, &Vec::from_iter(attributes), outer)
    }

    pub(super) fn with_attributes(
        &mut self,
        span: Span,
        head: Span,
        attributes: &[&Attribute<'_>],
        outer: &Scope,
    ) -> Meta {
        let (mut declared, mut others) = (Declarations::default(), Vec::new());
        for &attribute in attributes {
            let Attribute { name, value } = attribute;
            match name.text.split_once(':').unwrap_or((&name.text, "")) {
                ("xmlns", prefix) => self.bind(&mut declared, prefix, name.span, value),
                _ => others.push(attribute),
            }
        }
        let mut meta = Meta {
            span,
            head,
            scope: outer.extended(&declared.list),
            declared: declared.list,
            ..Meta::default()
        };
        let mut seen = FxHashSet::default();
        for attribute @ Attribute { name, .. } in others {
            let is_repeated = if name.text == "id" {
                meta.id.replace(self.id(attribute)).is_some()
            } else {
                let foreign = self.foreign(attribute, &meta.scope);
                let expanded = (foreign.name.namespace.clone(), foreign.name.local.clone());
                meta.foreign.push(foreign);
                !seen.insert(expanded)
            };
            if is_repeated {
                self.refuse(
                    name.span,
                    format!("{} is stated twice", quoted(&name.text)),
                    "remove one",
                );
            }
        }
        self.conditions.extend(meta.conditions().map(|it| it.name.span));
        meta
    }

    fn id(&mut self, attribute: &Attribute<'_>) -> Text {
        let id = self.token(&attribute.value);
        if !is_ncname(&id.value) {
            let help = "an id starts with a letter or `_`, and has no spaces or colons";
            self.refuse(id.span, format!("{} is not an id", quoted(&id.value)), help);
        }
        self.ids.push(id.clone());
        id
    }

    fn foreign(
        &mut self,
        Attribute { name, value }: &Attribute<'_>,
        scope: &Scope,
    ) -> ForeignAttribute {
        let foreign = ForeignAttribute { name: self.qname(name, scope), value: self.string(value) };
        if foreign.name.prefix.is_empty() || &*foreign.name.namespace == ns::XS {
            let message = format!(
                "{} is neither `id` nor an attribute of another namespace",
                quoted(&name.text)
            );
            self.refuse(
                name.span,
                message,
                "XSD's own attributes have compact notations; give your own a prefix",
            );
        }
        foreign
    }

    /// Only ids that lowering itself repeats. Those written twice are found as in the XML syntax.
    pub(super) fn check_ids(&mut self) {
        self.ids.sort_by_key(|id| id.span);
        let copied = self.ids.chunk_by(|a, b| a.span == b.span).filter_map(|copies| copies.get(1));
        self.faults.extend(copied.map(|id| {
            let message = format!("the id {} is used twice", quoted(&id.value));
            let help = "the content model names this element more than once, and each is a declaration of its own";
            Fault::error("cvc-id", id.span, message).with_help(help)
        }));
    }
}
