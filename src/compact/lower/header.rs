//! The options, which become the schema element's attributes.

use super::Lowerer;
use super::qualifier::Subject;
use super::value::Declarations;
use crate::compact::ast::{AstNode, Block, Decoration, Statement, Word};
use crate::compact::prefixes::with_implied;
use crate::compact::{Keyword, syntax_error};
use crate::model::{Aside, Document, Form, Item, Meta};
use crate::names::Scope;

impl Lowerer<'_> {
    /// The document, with no items but the annotation that the options' comments make.
    pub(super) fn header(&mut self, file: &Block<'_>) -> Document {
        let nodes =
            || file.nodes.iter().filter(|node| node.keyword().is_some_and(Keyword::is_option));
        let options: Vec<&Statement<'_>> = nodes().filter_map(AstNode::statement).collect();
        let mut document = Document { element_form: Form::Qualified, ..Document::default() };
        let (mut seen, mut stated) = (Vec::<Word>::new(), Declarations::default());
        for option in &options {
            let Word { keyword, span } = option.keyword;
            match seen.iter().find(|earlier| earlier.keyword == keyword) {
                None => seen.push(option.keyword),
                Some(_) if matches!(keyword, Keyword::Namespace | Keyword::Default) => {}
                Some(first) => {
                    let fault = syntax_error(span, format!("`{keyword}` is stated twice"));
                    self.faults.push(fault.with_related(first.span, "first stated here"));
                }
            }
            self.option(option, &mut document, &mut stated);
        }
        let target = document.target_namespace.as_ref().map_or("", |it| &it.value);
        let declared = with_implied(&stated.list, target);
        let scope = Scope::default().extended(&declared);

        let lead: Vec<&Decoration<'_>> = nodes().flat_map(|node| &node.lead).collect();
        let head = seen.first().map_or(file.opener(), |word| word.span);
        document.meta = self.decorated(file.span, head, &lead, &scope);
        self.check_schema_meta(&document.meta);
        document.meta.declared = declared;
        document.items.extend(document.meta.annotation.take().map(Item::Annotation));
        let default_attributes =
            options.iter().find(|it| it.keyword.keyword == Keyword::DefaultAttributes);
        document.default_attributes = default_attributes.map(|it| self.referred_name(it, &scope));
        document
    }

    fn check_schema_meta(&mut self, meta: &Meta) {
        if !meta.declared.is_empty() {
            self.refuse(
                meta.head,
                "`@xmlns` cannot stand before an option",
                "declare the schema's prefixes with `namespace`",
            );
        }
        for aside in &meta.leading {
            if let Aside::Unknown(markup) = aside {
                self.refuse(
                    markup.xml.span,
                    "`@xml` cannot stand before an option",
                    "move it after the options",
                );
            }
        }
    }

    fn option(
        &mut self,
        option: &Statement<'_>,
        document: &mut Document,
        stated: &mut Declarations,
    ) {
        let Some(argument) = option.arguments.first() else { return };
        match option.keyword.keyword {
            Keyword::TargetNamespace => document.target_namespace = Some(self.token(argument)),
            Keyword::DocumentationLanguage => self.language = Some(self.string(argument)),
            Keyword::Version => document.version = Some(self.token(argument)),
            Keyword::XpathDefaultNamespace => {
                document.xpath_default_namespace = Some(self.default_namespace(argument))
            }
            Keyword::Namespace => {
                let (prefix, at) = option
                    .name
                    .as_ref()
                    .map_or(("", option.keyword.span), |name| (&name.text, name.span));
                self.bind(stated, prefix, at, argument);
            }
            Keyword::Default => {
                let stated = self.qualifiers(&words(option), Subject::Defaults);
                document.block_default =
                    document.block_default.union(stated.block.unwrap_or_default());
                document.final_default =
                    document.final_default.union(stated.final_.unwrap_or_default());
            }
            Keyword::ElementDefault => document.element_form = self.form(option),
            _ => document.attribute_form = self.form(option),
        }
    }

    fn form(&mut self, option: &Statement<'_>) -> Form {
        self.qualifiers(&words(option), Subject::FormDefault).form.unwrap_or_default()
    }
}

fn words(option: &Statement<'_>) -> Vec<Word> {
    let arguments = option.arguments.iter();
    arguments
        .filter_map(|it| Some(Word { keyword: Keyword::from_text(&it.text)?, span: it.span }))
        .collect()
}
