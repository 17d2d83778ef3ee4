//! AST to model. Whatever the schema for schemas would refuse in the result is refused here, in
//! the terms of the compact syntax.

mod attribute;
mod complex;
mod constraint;
mod element;
mod exclusive;
mod facet;
mod header;
mod markup;
mod meta;
mod particle;
mod qualifier;
mod role;
mod simple;
mod value;
mod wildcard;
mod xml_attribute;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::exclusive::ExclusiveMembers;
use super::ast::{AstNode, Block, Statement, Word};
use super::{Keyword, syntax_error};
use crate::diagnostic::{Fault, Source, Span};
use crate::limits::Limits;
use crate::model::*;
use crate::names::Scope;

struct Lowerer<'s> {
    source: &'s Source,
    limits: &'s Limits,
    faults: Vec<Fault>,
    /// Each namespace once, for all names in it to share.
    namespaces: FxHashSet<Arc<str>>,
    ids: Vec<Text>,
    /// The name of each `vc:` attribute.
    conditions: FxHashSet<Span>,
    exclusive: Vec<ExclusiveMembers>,
    /// The size of the copies made so far of declarations that a model names more than once.
    copied: usize,
    /// The `xml:lang` of all documentation that states none.
    language: Option<Text>,
}

/// A broken node is lowered as far as it goes, and what seems wrong with it is not reported.
pub(super) fn lower(file: &Block<'_>, source: &Source, limits: &Limits) -> (Document, Vec<Fault>) {
    let mut lowerer = Lowerer {
        source,
        limits,
        faults: Vec::new(),
        namespaces: FxHashSet::default(),
        ids: Vec::new(),
        conditions: FxHashSet::default(),
        exclusive: Vec::new(),
        copied: 0,
        language: None,
    };
    let mut document = lowerer.header(file);
    lowerer.check_order(file);
    let scope = document.meta.scope.clone();
    for node in file.nodes.iter().filter(|node| !node.keyword().is_some_and(Keyword::is_option)) {
        let (faults, exclusive) = (lowerer.faults.len(), lowerer.exclusive.len());
        document.items.extend(lowerer.item(node, &scope));
        if node.broken {
            lowerer.faults.truncate(faults);
            lowerer.exclusive.truncate(exclusive);
        }
    }
    let mut end = Meta { scope, ..Meta::default() };
    let mut asides = lowerer.adopt(&mut end, &file.end);
    if let Some(mut annotation) = end.annotation {
        Arc::make_mut(&mut annotation).meta.leading = std::mem::take(&mut asides);
        document.items.push(Item::Annotation(annotation));
    }
    document.meta.trailing.append(&mut asides);
    lowerer.check_exclusive();
    lowerer.check_ids();
    (document, lowerer.faults)
}

impl Lowerer<'_> {
    fn refuse(&mut self, span: Span, message: impl Into<String>, help: &str) {
        self.faults.push(syntax_error(span, message).with_help(help));
    }

    /// Options, then inclusions, then the default open content, then components.
    fn check_order(&mut self, file: &Block<'_>) {
        let rank = |word: Word| match word.keyword {
            keyword if keyword.is_option() => 0,
            keyword if keyword.is_inclusion() => 1,
            Keyword::DefaultOpenContent => 2,
            _ => 3,
        };
        let mut furthest: Option<Word> = None;
        for word in file.nodes.iter().filter_map(AstNode::statement).map(|it| it.keyword) {
            match furthest {
                _ if word.keyword == Keyword::Annotation => {}
                Some(earlier) if rank(earlier) > rank(word) => {
                    let message =
                        format!("`{}` must come before `{}`", word.keyword, earlier.keyword);
                    let help = "a schema has its options first, then includes and imports, then components";
                    self.faults.push(
                        syntax_error(word.span, message)
                            .with_related(earlier.span, "move it above this")
                            .with_help(help),
                    );
                }
                Some(earlier) if rank(earlier) == rank(word) => {}
                _ => furthest = Some(word),
            }
        }
        let defaults =
            file.nodes.iter().filter(|node| node.keyword() == Some(Keyword::DefaultOpenContent));
        self.at_most_one(defaults, "`defaultOpenContent`");
    }

    fn item(&mut self, node: &AstNode<'_>, scope: &Scope) -> Option<Item> {
        let statement = node.statement()?;
        let component = match statement.keyword.keyword {
            Keyword::Element => Component::Element(self.global_element(node, statement, scope)),
            Keyword::Attribute => {
                Component::Attribute(self.global_attribute(node, statement, scope))
            }
            Keyword::SimpleType => {
                Component::SimpleType(self.named_simple_type(node, statement, scope))
            }
            Keyword::ComplexType => {
                Component::ComplexType(self.complex_type(node, statement, scope))
            }
            Keyword::Group => Component::Group(self.group(node, statement, scope)),
            Keyword::AttributeGroup => {
                Component::AttributeGroup(self.attribute_group(node, statement, scope))
            }
            Keyword::Notation => Component::Notation(self.notation(node, statement, scope)),
            Keyword::Annotation => {
                return Some(Item::Annotation(self.annotation_item(node, statement, scope)));
            }
            Keyword::Import => return Some(Item::Import(self.import(node, statement, scope))),
            Keyword::DefaultOpenContent => {
                let applies_to_empty = statement.clause(Keyword::AppliesToEmpty).is_some();
                let content = self.open_content(node, statement, scope);
                return Some(Item::DefaultOpenContent(Box::new(DefaultOpenContent {
                    content,
                    applies_to_empty,
                })));
            }
            _ => return self.inclusion(node, statement, scope).map(Item::Inclusion),
        };
        Some(Item::Component(component))
    }

    fn import(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> Box<Import> {
        Box::new(Import {
            meta: self.meta(node, scope),
            location: statement.arguments.first().map(|it| self.token(it)),
            namespace: statement.clause_value(Keyword::Namespace).map(|it| self.token(it)),
        })
    }

    fn inclusion(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> Option<Box<Inclusion>> {
        let kind = match statement.keyword.keyword {
            Keyword::Include => InclusionKind::Include,
            Keyword::Redefine => InclusionKind::Redefine,
            _ => InclusionKind::Override,
        };
        let mut meta = self.meta(node, scope);
        self.close(&mut meta, statement.block.as_ref());
        let mut items = Vec::new();
        if kind != InclusionKind::Include {
            items.extend(meta.annotation.take().map(Item::Annotation));
        }
        for member in statement.members() {
            use Keyword::{AttributeGroup, ComplexType, Group, SimpleType};
            let keyword = member.keyword()?;
            let redefinable = matches!(
                keyword,
                SimpleType | ComplexType | Group | AttributeGroup | Keyword::Annotation
            );
            if redefinable || kind == InclusionKind::Override && keyword.is_component() {
                items.extend(self.item(member, &meta.scope));
            } else {
                let message =
                    format!("`{keyword}` cannot stand in `{}`", statement.keyword.keyword);
                self.refuse(member.head(), message, "`redefine` holds types, groups and attribute groups; `override` holds any component");
            }
        }
        Some(Box::new(Inclusion {
            meta,
            kind,
            location: self.token(statement.arguments.first()?),
            items,
        }))
    }

    fn notation(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> Box<Notation> {
        if statement.clauses.is_empty() {
            self.refuse(
                node.span,
                "a notation needs an identifier",
                "add `public \"…\"`, `system \"…\"` or both",
            );
        }
        Box::new(Notation {
            meta: self.meta(node, scope),
            name: self.declared_name(statement),
            public: statement.clause_value(Keyword::Public).map(|it| self.token(it)),
            system: statement.clause_value(Keyword::System).map(|it| self.token(it)),
        })
    }
}
