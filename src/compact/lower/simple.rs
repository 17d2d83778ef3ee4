//! Simple types (section 2.4.1).

use std::mem::{replace, take};

use super::Lowerer;
use super::meta::implied_meta;
use super::qualifier::Subject;
use super::role::{Role, members};
use crate::compact::Keyword;
use crate::compact::ast::{AstKind, AstNode, Block, Statement};
use crate::diagnostic::{Fault, quoted};
use crate::limits::with_stack;
use crate::model::*;
use crate::names::{Scope, ns};

const INLINE: &[Role] = &[Role::Derivation, Role::SimpleType];

impl Lowerer<'_> {
    pub(super) fn named_simple_type(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> Box<SimpleType> {
        let final_ = self.qualifiers(&statement.qualifiers, Subject::SimpleType).final_;
        let mut ty = Box::new(self.spelt_out(node, statement, scope));
        (ty.name, ty.final_) = (Some(self.declared_name(statement)), final_);
        ty
    }

    /// `simpleType { … }`, where the decorations inside the braces are the derivation's.
    fn spelt_out(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> SimpleType {
        let mut meta = self.meta(node, scope);
        let block = statement.block.as_ref();
        let roles = &[Role::TypeName, Role::Derivation];
        self.allow(block, &[roles], "a simple type");
        self.at_most_one(members(block, roles), "base type, list or union");
        if statement.members().is_empty() {
            self.refuse(
                node.span,
                "a simple type needs a base type, a list or a union",
                "put it in braces, as in `simpleType Name { xs:string }`",
            );
        }
        let derivation = members(block, roles).map(|member| {
            let mut meta = self.meta(member, &meta.scope);
            SimpleDerivation { variety: self.variety(member, &mut meta), meta }
        });
        let mut derivation: Vec<_> = derivation.collect();
        if derivation.is_empty() {
            derivation.push(placeholder(&meta));
        }
        self.close(&mut meta, block);
        SimpleType { meta, name: None, final_: None, derivation }
    }

    pub(super) fn anonymous_simple_type(
        &mut self,
        node: &AstNode<'_>,
        scope: &Scope,
    ) -> SimpleType {
        if let Some(statement) = node.statement().filter(|_| Role::of(node) == Role::SimpleType) {
            return with_stack(|| self.spelt_out(node, statement, scope));
        }
        let mut meta = self.meta(node, scope);
        let inside = take(&mut meta.trailing);
        let variety = self.variety(node, &mut meta);
        let trailing = replace(&mut meta.trailing, inside);
        let derivation = SimpleDerivation {
            meta: Meta { trailing, ..implied_meta(meta.span, meta.head, &meta.scope) },
            variety,
        };
        SimpleType { meta, name: None, final_: None, derivation: vec![derivation] }
    }

    fn variety(&mut self, node: &AstNode<'_>, owner: &mut Meta) -> Variety {
        with_stack(|| match &node.kind {
            AstKind::Restriction(restriction) => {
                let name = Some(self.qname(&restriction.base, &owner.scope));
                let SimpleContent { inline, facets } =
                    self.facets(owner, restriction.facets.as_ref());
                Variety::Restriction { base: SimpleTypeUse { name, inline }, facets }
            }
            AstKind::Statement(statement) => {
                let (keyword, block) = (statement.keyword.keyword, statement.block.as_ref());
                self.allow(block, &[Role::SIMPLE], &format!("`{keyword}`"));
                if statement.members().is_empty() {
                    let help = format!("put a type in its braces, as in `{keyword} {{ xs:int }}`");
                    self.refuse(node.head(), format!("`{keyword}` needs a type"), &help);
                }
                match keyword {
                    Keyword::Union => self.union(owner, block),
                    Keyword::List => Variety::List { item: self.simple_type_use(owner, block) },
                    _ => self.restriction_of_anonymous(owner, statement),
                }
            }
            _ => placeholder(owner).variety,
        })
    }

    fn restriction_of_anonymous(&mut self, owner: &mut Meta, statement: &Statement<'_>) -> Variety {
        let bases = members(statement.block.as_ref(), Role::SIMPLE);
        let others = members(statement.facets.as_ref(), &[Role::SimpleType]);
        self.at_most_one(bases.clone().chain(others), "base type");
        let mut inline: Vec<_> =
            bases.map(|base| self.anonymous_simple_type(base, &owner.scope)).collect();
        self.close(owner, statement.block.as_ref());
        let mut content = self.facets(owner, statement.facets.as_ref());
        inline.append(&mut content.inline);
        Variety::Restriction { base: SimpleTypeUse { name: None, inline }, facets: content.facets }
    }

    fn union(&mut self, owner: &mut Meta, block: Option<&Block<'_>>) -> Variety {
        let (mut named, mut inline) = (Vec::new(), Vec::<SimpleType>::new());
        for node in members(block, Role::SIMPLE) {
            let Some(name) = self.bare_name(owner, node) else {
                inline.push(self.anonymous_simple_type(node, &owner.scope));
                continue;
            };
            if let Some(passed) = inline.first() {
                let message = format!(
                    "{} is tried before the anonymous types written above it",
                    quoted(&name.to_string())
                );
                self.faults.push(
                    Fault::warning("union-order", name.span, message)
                        .with_related(
                            passed.meta.head,
                            "XSD tries this only after all named members",
                        )
                        .with_fix(
                            "to keep this order, make it anonymous too",
                            node.span,
                            format!("{} {{}}", &self.source.text[node.span.range()]),
                        )
                        .with_help("or write the named members first"),
                );
            }
            named.push(name);
        }
        self.close(owner, block);
        Variety::Union { named, inline }
    }

    /// The type in the block of an attribute or a list.
    pub(super) fn simple_type_use(
        &mut self,
        owner: &mut Meta,
        block: Option<&Block<'_>>,
    ) -> SimpleTypeUse {
        let name = self.type_name(owner, block, Role::SIMPLE);
        let inline = members(block, INLINE)
            .map(|node| self.anonymous_simple_type(node, &owner.scope))
            .collect();
        self.close(owner, block);
        SimpleTypeUse { name, inline }
    }

    /// The type that a block names, if it does, among its members with `roles`. Only `vc:`
    /// attributes justify more than one of those.
    pub(super) fn type_name(
        &mut self,
        owner: &mut Meta,
        block: Option<&Block<'_>>,
        roles: &[Role],
    ) -> Option<QName> {
        let mut names = members(block, &[Role::TypeName]);
        let first = names.next();
        match first.zip(names.next()) {
            Some((first, second)) => self.conflict(
                block,
                first,
                second,
                "give one type; for either of two, write `union { A; B }`",
            ),
            None => self.at_most_one(members(block, roles), "type"),
        }
        self.bare_name(owner, first?)
    }

    fn bare_name(&mut self, owner: &mut Meta, node: &AstNode<'_>) -> Option<QName> {
        let AstKind::Restriction(restriction) = &node.kind else { return None };
        restriction.facets.is_none().then(|| {
            self.absorb(owner, node);
            self.qname(&restriction.base, &owner.scope)
        })
    }
}

/// Stands for the derivation of a type that was refused.
fn placeholder(owner: &Meta) -> SimpleDerivation {
    let base = QName { local: "string".to_owned(), namespace: ns::XS.into(), ..QName::default() };
    let variety = Variety::Restriction {
        base: SimpleTypeUse { name: Some(base), inline: Vec::new() },
        facets: Vec::new(),
    };
    SimpleDerivation { meta: implied_meta(owner.span, owner.head, &owner.scope), variety }
}
