//! The options at the top of a file.

use super::Raiser;
use super::decorations::Decorations;
use super::syntax::{self, bare, default_namespace, name_at, plain, statement, string, string_at};
use crate::compact::Keyword;
use crate::compact::ast::{AstNode, Statement, Value};
use crate::compact::prefixes::to_state;
use crate::model::{Document, Form, Methods};

impl<'a> Raiser<'a> {
    /// The options, of which the first carries the schema's own decorations.
    pub(super) fn options(
        &mut self,
        document: &'a Document,
        decorations: Decorations<'a>,
        no_items: bool,
    ) -> Vec<AstNode<'a>> {
        let (meta, span) = (&document.meta, document.meta.head);
        let option = |keyword, arguments: Vec<Value<'a>>| Statement {
            arguments,
            ..statement(keyword, meta)
        };
        let words = |keywords: Vec<Keyword>| {
            keywords.into_iter().map(|it| bare(it.text(), span)).collect::<Vec<_>>()
        };
        let form = |keyword, form| option(keyword, words(vec![syntax::form(form)]));
        let stated = |methods| Some(methods).filter(|&it| it != Methods::NONE);
        let defaults = [
            syntax::methods(Keyword::Final, stated(document.final_default)),
            syntax::methods(Keyword::Block, stated(document.block_default)),
        ]
        .concat();

        let mut options = Vec::from_iter(
            document
                .target_namespace
                .iter()
                .map(|uri| option(Keyword::TargetNamespace, vec![string(uri)])),
        );
        options.extend(self.prefixes(document).into_iter().map(|(prefix, uri)| Statement {
            name: (!prefix.is_empty()).then(|| name_at(prefix, span)),
            ..option(Keyword::Namespace, vec![string_at(uri, span)])
        }));
        options.extend(
            (document.element_form == Form::Unqualified)
                .then(|| form(Keyword::ElementDefault, Form::Unqualified)),
        );
        options.extend(
            (document.attribute_form == Form::Qualified)
                .then(|| form(Keyword::AttributeDefault, Form::Qualified)),
        );
        options.extend((!defaults.is_empty()).then(|| option(Keyword::Default, words(defaults))));
        options.extend(
            document
                .default_attributes
                .iter()
                .map(|group| option(Keyword::DefaultAttributes, Vec::new()).referring(group)),
        );
        options.extend(
            document
                .xpath_default_namespace
                .iter()
                .map(|it| option(Keyword::XpathDefaultNamespace, vec![default_namespace(it)])),
        );
        options.extend(
            document.version.iter().map(|version| option(Keyword::Version, vec![string(version)])),
        );

        options.extend(
            self.language.map(|it| option(Keyword::DocumentationLanguage, vec![string(it)])),
        );

        let lead = decorations.into_lead();
        let starts_in_margin = document
            .items
            .first()
            .is_some_and(|item| super::prose::starts_in_margin(&item.meta().leading));
        if options.is_empty()
            && (no_items || !lead.is_empty() || starts_in_margin && self.keeps_remarks())
        {
            options.push(form(Keyword::ElementDefault, Form::Qualified));
        }
        let mut nodes: Vec<_> = options.into_iter().map(plain).collect();
        if let Some(first) = nodes.first_mut() {
            first.lead = lead;
        }
        nodes
    }

    fn prefixes(&mut self, document: &'a Document) -> Vec<(&'a str, &'a str)> {
        let mut declared: Vec<_> = document.meta.declared.iter().collect();
        if self.options.strict {
            let mut metas = Vec::new();
            document.walk(|node| metas.push(node.meta()));
            for binding in metas.into_iter().flat_map(|meta| &meta.declared) {
                let prefix = &*binding.prefix;
                if document.meta.scope.resolve(prefix).is_none()
                    && !self.hoisted.contains_key(prefix)
                {
                    self.hoisted.insert(prefix, binding);
                    declared.push(binding);
                }
            }
        }
        to_state(&declared, document.target_namespace.as_ref().map_or("", |it| &it.value))
    }
}
