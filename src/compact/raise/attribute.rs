//! Attributes, attribute groups and wildcards.

use super::syntax::{self, bare, block, qname, statement, string, string_at};
use super::{Raiser, spacing};
use crate::compact::ast::{AstNode, Statement, Value};
use crate::compact::{Keyword, TARGET_NS};
use crate::diagnostic::Span;
use crate::model::{
    Attribute, AttributeGroup, AttributeItem, Attributes, ExcludedName, Meta, NamespaceToken,
    Namespaces, Process, Usage, Wildcard,
};

impl<'a> Raiser<'a> {
    pub(super) fn attribute(&mut self, attribute: &'a Attribute, is_local: bool) -> AstNode<'a> {
        let mut statement = used(&attribute.meta, attribute.usage, attribute.inheritable)
            .qualified(attribute.form.map(syntax::form))
            .declaring(&attribute.name)
            .with_clause(Keyword::TargetNamespace, attribute.target_namespace.iter().map(string))
            .with_value(attribute.value.as_ref());
        let members = self.simple_type_use(&attribute.ty);
        // Without its braces, a local declaration would be a reference.
        statement.block = (is_local || !members.is_empty()).then(|| block(members));
        self.decorations(&attribute.meta).on(&attribute.meta, statement)
    }

    pub(super) fn attribute_group(&mut self, group: &'a AttributeGroup) -> AstNode<'a> {
        let decorations = self.open_decorations(&group.meta);
        let mut members = Vec::new();
        self.attributes(&group.attributes, &mut members);
        spacing::members(&mut members);
        let head = statement(Keyword::AttributeGroup, &group.meta).declaring(&group.name);
        let block = decorations.block_if_needed(members);
        decorations.on(&group.meta, Statement { block, ..head })
    }

    pub(super) fn attributes(
        &mut self,
        attributes: &'a Attributes,
        members: &mut Vec<AstNode<'a>>,
    ) {
        members.extend(attributes.items.iter().map(|item| match item {
            AttributeItem::Local(attribute) => self.attribute(attribute, true),
            AttributeItem::Ref(it) => {
                let statement = used(&it.meta, it.usage, it.inheritable)
                    .referring(&it.target)
                    .with_value(it.value.as_ref());
                self.decorations(&it.meta).on(&it.meta, statement)
            }
            AttributeItem::Group(it) => {
                self.decorations(&it.meta).on(
                    &it.meta,
                    statement(Keyword::AttributeGroup, &it.meta).referring(&it.target),
                )
            }
        }));
        members.extend(
            attributes.wildcard.iter().map(|any| self.wildcard(Keyword::AnyAttribute, any)),
        );
    }

    pub(super) fn wildcard(&mut self, keyword: Keyword, any: &'a Wildcard) -> AstNode<'a> {
        self.decorations(&any.meta).on(&any.meta, wildcard_statement(keyword, any))
    }
}

fn used<'a>(meta: &Meta, usage: Usage, inheritable: Option<bool>) -> Statement<'a> {
    let usage = match usage {
        Usage::Optional => None,
        Usage::Required => Some(Keyword::Required),
        Usage::Prohibited => Some(Keyword::Prohibited),
    };
    let inheritable =
        inheritable.map(|it| if it { Keyword::Inheritable } else { Keyword::NonInheritable });
    statement(Keyword::Attribute, meta).qualified(usage).qualified(inheritable)
}

pub(super) fn wildcard_statement(keyword: Keyword, any: &Wildcard) -> Statement<'_> {
    let span = any.meta.head;
    let process = match any.process {
        Process::Strict => None,
        Process::Lax => Some(Keyword::Lax),
        Process::Skip => Some(Keyword::Skip),
    };
    let head = statement(keyword, &any.meta).qualified(process);
    let head = match &any.namespaces {
        Namespaces::Any => head,
        Namespaces::Other => head.with_clause(Keyword::Namespace, [bare("##other", span)]),
        Namespaces::Only(list) => {
            head.with_clause(Keyword::Namespace, listed(list, span, namespace))
        }
        Namespaces::Not(list) => {
            head.with_clause(Keyword::NotNamespace, listed(list, span, namespace))
        }
    };
    head.with_clause(
        Keyword::NotQName,
        any.not_names.iter().flat_map(|names| listed(names, span, excluded_name)),
    )
}

/// An empty list is written `""`.
fn listed<'a, T>(
    items: &'a [T],
    span: Span,
    value: fn(&'a T, Span) -> Value<'a>,
) -> Vec<Value<'a>> {
    if items.is_empty() {
        vec![string_at("", span)]
    } else {
        items.iter().map(|item| value(item, span)).collect()
    }
}

fn namespace(token: &NamespaceToken, span: Span) -> Value<'_> {
    match token {
        NamespaceToken::Target => bare(TARGET_NS, span),
        NamespaceToken::Local => bare("##local", span),
        NamespaceToken::Uri(uri) => string_at(uri, span),
    }
}

fn excluded_name(name: &ExcludedName, span: Span) -> Value<'_> {
    match name {
        ExcludedName::Name(name) => qname(name),
        ExcludedName::Defined => bare("##defined", span),
        ExcludedName::DefinedSibling => bare("##definedSibling", span),
    }
}
