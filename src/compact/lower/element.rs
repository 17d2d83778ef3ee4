//! Element declarations, and how the members of their block give their type (section 2.3.2).

use std::sync::Arc;

use super::Lowerer;
use super::meta::{add_notes, implied_meta};
use super::qualifier::Subject;
use super::role::{Role, members};
use crate::compact::Keyword;
use crate::compact::ast::{AstNode, Block, Clause, Statement};
use crate::limits::with_stack;
use crate::model::*;
use crate::names::Scope;

const TYPES: &[Role] = &[Role::TypeName, Role::Derivation, Role::SimpleType, Role::ComplexType];

impl Lowerer<'_> {
    pub(super) fn global_element(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> Box<Element> {
        let meta = self.meta(node, scope);
        self.refuse_namespace(statement, "a global element");
        self.element(meta, statement, Subject::GlobalElement)
    }

    pub(super) fn local_element(&mut self, meta: Meta, statement: &Statement<'_>) -> Box<Element> {
        if let Some(clause) = statement.clause(Keyword::Substitutes) {
            self.refuse(
                clause.word.span,
                "a local element cannot substitute for another",
                "declare it at the top level",
            );
        }
        self.element(meta, statement, Subject::LocalElement)
    }

    fn element(&mut self, meta: Meta, statement: &Statement<'_>, subject: Subject) -> Box<Element> {
        let qualifiers = self.qualifiers(&statement.qualifiers, subject);
        let clauses =
            statement.clauses.iter().filter(|clause| clause.word.keyword == Keyword::Substitutes);
        let mut element = Box::new(Element {
            name: self.declared_name(statement),
            value: self.value_constraint(statement),
            nillable: qualifiers.nillable,
            is_abstract: qualifiers.is_abstract,
            substitutes: clauses
                .flat_map(|it| &it.values)
                .map(|head| self.qname(head, &meta.scope))
                .collect(),
            block: qualifiers.block,
            final_: qualifiers.final_,
            form: qualifiers.form,
            target_namespace: self.local_namespace(statement),
            meta,
            ..Element::default()
        });
        let derivation = self.derivation_clause(statement);
        self.element_content(&mut element, derivation, statement.block.as_ref());
        element
    }

    pub(super) fn local_namespace(&mut self, statement: &Statement<'_>) -> Option<Text> {
        let clause = self.only_clause(statement, &[Keyword::TargetNamespace])?;
        clause.values.first().map(|uri| self.token(uri))
    }

    pub(super) fn refuse_namespace(&mut self, statement: &Statement<'_>, subject: &str) {
        if let Some(clause) = statement.clause(Keyword::TargetNamespace) {
            let help =
                "the schema's `targetNamespace` goes at the top of the file, before any component";
            self.refuse(
                clause.word.span,
                format!("{subject} cannot have a target namespace of its own"),
                help,
            );
        }
    }

    pub(super) fn derivation_clause<'n, 'a>(
        &mut self,
        statement: &'n Statement<'a>,
    ) -> Option<&'n Clause<'a>> {
        self.only_clause(statement, &[Keyword::Extends, Keyword::Restricts])
    }

    fn only_clause<'n, 'a>(
        &mut self,
        statement: &'n Statement<'a>,
        keywords: &[Keyword],
    ) -> Option<&'n Clause<'a>> {
        let mut clauses =
            statement.clauses.iter().filter(|clause| keywords.contains(&clause.word.keyword));
        let first = clauses.next()?;
        if let Some(second) = clauses.next() {
            let message =
                format!("`{}` cannot follow `{}`", second.word.keyword, first.word.keyword);
            self.refuse(second.word.span, message, "keep one of them");
        }
        Some(first)
    }

    fn element_content(
        &mut self,
        element: &mut Element,
        derivation: Option<&Clause<'_>>,
        block: Option<&Block<'_>>,
    ) {
        element.ty = self.type_use(&mut element.meta, derivation, block);
        let scope = &element.meta.scope;
        for node in members(block, &[Role::Alternative, Role::Constraint]) {
            let Some(statement) = node.statement() else { continue };
            match statement.keyword.keyword {
                Keyword::Alternative => {
                    element.alternatives.push(self.alternative(node, statement, scope))
                }
                _ => element.constraints.push(self.constraint(node, statement, scope)),
            }
        }
    }

    fn alternative(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> Alternative {
        let mut meta = self.meta(node, scope);
        let block = statement.block.as_ref();
        self.allow(block, &[TYPES, Role::COMPLEX], "an alternative");
        let XPath { text, default_namespace } = self.xpath(statement);
        let derivation = self.derivation_clause(statement);
        Alternative {
            ty: self.type_use(&mut meta, derivation, block),
            meta,
            test: (!statement.arguments.is_empty()).then_some(text),
            xpath_default_namespace: default_namespace,
        }
    }

    fn type_use(
        &mut self,
        owner: &mut Meta,
        derivation: Option<&Clause<'_>>,
        block: Option<&Block<'_>>,
    ) -> TypeUse {
        if derivation.is_some() || members(block, Role::COMPLEX).next().is_some() {
            let ty = with_stack(|| self.implied_complex_type(owner, derivation, block));
            return TypeUse { name: None, inline: vec![AnonymousType::Complex(ty)] };
        }
        let name = self.type_name(owner, block, TYPES);
        let inline =
            members(block, &TYPES[1..]).map(|node| match (Role::of(node), node.statement()) {
                (Role::ComplexType, Some(statement)) => AnonymousType::Complex(with_stack(|| {
                    self.complex_type(node, statement, &owner.scope)
                })),
                _ => {
                    AnonymousType::Simple(Box::new(self.anonymous_simple_type(node, &owner.scope)))
                }
            });
        let inline = inline.collect();
        self.close(owner, block);
        TypeUse { name, inline }
    }

    /// Comments in the block that document no member are the owner's, not the type's.
    fn implied_complex_type(
        &mut self,
        owner: &mut Meta,
        derivation: Option<&Clause<'_>>,
        block: Option<&Block<'_>>,
    ) -> Box<ComplexType> {
        for node in members(block, &[Role::ComplexType]) {
            self.refuse(
                node.head(),
                "the rest of this declaration makes a complex type already",
                "move that into `complexType { … }`",
            );
        }
        let head =
            derivation.map(|it| it.word.span).or(block.map(Block::opener)).unwrap_or(owner.head);
        let span = head.to(block.map_or(owner.span, |block| block.span));
        let mut ty = Box::new(ComplexType {
            meta: implied_meta(span, head, &owner.scope),
            ..ComplexType::default()
        });
        self.complex_content(&mut ty, &[], derivation, block);
        if let Some(annotation) = ty.meta.annotation.take() {
            add_notes(owner, Arc::unwrap_or_clone(annotation).notes);
        }
        ty
    }
}
