//! Complex types (section 2.3.4).

use super::Lowerer;
use super::qualifier::Subject;
use super::role::{Role, describe, members};
use crate::compact::Keyword;
use crate::compact::ast::{
    AstKind, AstNode, Block, Clause, Decoration, DecorationKind, Part, Statement,
};
use crate::model::*;
use crate::names::Scope;

impl Lowerer<'_> {
    /// A named type, or an anonymous one that is spelt out.
    pub(super) fn complex_type(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> Box<ComplexType> {
        let qualifiers = self.qualifiers(&statement.qualifiers, Subject::ComplexType);
        let block = statement.block.as_ref();
        self.allow(block, &[Role::SIMPLE, Role::COMPLEX], "a complex type");
        let derivation = self.derivation_clause(statement);
        let own = parts_of(derivation, block);
        let is_part = |it: &&Decoration<'_>| matches!(it.kind, DecorationKind::Part(part, _) if own.is_some_and(|own| own.contains(&part)));
        let (parts, lead): (Vec<_>, Vec<_>) = node.lead.iter().partition(is_part);
        let mut ty = Box::new(ComplexType {
            meta: self.decorated(node.span, node.head(), &lead, scope),
            name: statement.name.as_ref().map(|name| self.local_name(name)),
            is_abstract: qualifiers.is_abstract,
            block: qualifiers.block,
            final_: qualifiers.final_,
            ..ComplexType::default()
        });
        self.complex_content(&mut ty, &parts, derivation, block);
        ty
    }

    /// Fills in all but the name and qualifiers.
    pub(super) fn complex_content(
        &mut self,
        ty: &mut ComplexType,
        parts: &[&Decoration<'_>],
        derivation: Option<&Clause<'_>>,
        block: Option<&Block<'_>>,
    ) {
        self.check_members(derivation, block);
        ty.derivation = self.complex_derivation(&ty.meta, parts, derivation, block);
        let scope = &ty.derivation.as_ref().map_or(&ty.meta, |it| &it.meta).scope.clone();
        let mut asides = Vec::new();
        for node in members(block, Role::COMPLEX) {
            let role = Role::of(node);
            ty.mixed |= role == Role::Mixed
                || matches!(&node.kind, AstKind::Particle(it) if it.mixed.is_some());
            ty.no_default_attributes |= role == Role::NoDefaultAttributes;
            match (role, node.statement()) {
                (Role::Empty | Role::Mixed | Role::NoDefaultAttributes, _) => {
                    asides.extend(self.adopt(&mut ty.meta, &node.lead))
                }
                (Role::OpenContent, Some(statement)) => {
                    ty.open_content.push(self.open_content(node, statement, scope))
                }
                (Role::Assert, Some(statement)) => {
                    ty.asserts.push(self.expression(node, statement, scope))
                }
                _ => {}
            }
        }
        ty.particle = self.content_models(block, scope);
        ty.attributes = self.attributes(block, scope);
        asides.extend(self.adopt(&mut ty.meta, block.map_or(&[], |block| &block.end)));
        ty.derivation.as_mut().map_or(&mut ty.meta, |it| &mut it.meta).trailing.extend(asides);
    }

    fn check_members(&mut self, derivation: Option<&Clause<'_>>, block: Option<&Block<'_>>) {
        let first = |roles| members(block, roles).next();
        self.at_most_one(members(block, &[Role::OpenContent]), "`openContent`");
        let mut types = members(block, Role::SIMPLE);
        if let Some(ty) = types.next() {
            if let Some(second) = types.next() {
                self.conflict(
                    block,
                    ty,
                    second,
                    "a complex type has at most one type for its text",
                );
            } else if let Some(other) =
                first(&[Role::Model, Role::Empty, Role::OpenContent, Role::Element])
            {
                let help = "content is text of a type, or elements; for both write `mixed (…)`, and to build on a type, `extends Base` before the `{`";
                self.conflict(block, other, ty, help);
            } else if let Some(clause) = derivation {
                let message = format!(
                    "{} cannot stand in a type with `{}`",
                    describe(ty),
                    clause.word.keyword
                );
                self.refuse(ty.head(), message, "simple content names its base in the braces alone: `{ Base }` extends it, `{ Base { facets } }` restricts it");
            } else if ty.statement().is_some() {
                let message = format!("{} cannot be the content of a complex type", describe(ty));
                self.refuse(
                    ty.head(),
                    message,
                    "define it as a `simpleType` with a name, and use that name here",
                );
            }
        } else if let Some(model) = first(&[Role::Model]) {
            if let Some(other) = first(&[Role::Empty]) {
                self.conflict(block, model, other, "remove one of them");
            } else if let Some(other) = first(&[Role::Mixed]) {
                self.conflict(block, model, other, "put `mixed` directly before the content model");
            }
        }
    }

    fn complex_derivation(
        &mut self,
        owner: &Meta,
        parts: &[&Decoration<'_>],
        clause: Option<&Clause<'_>>,
        block: Option<&Block<'_>>,
    ) -> Option<Box<ComplexDerivation>> {
        let [content_part, method_part] = parts_of(clause, block)?;
        let text = members(block, Role::SIMPLE).next().filter(|_| clause.is_none());
        let (base, facets) = match text.map(|node| &node.kind) {
            Some(AstKind::Restriction(restriction)) => {
                (&restriction.base, restriction.facets.as_ref())
            }
            _ => (clause?.values.first()?, None),
        };
        let head = clause.map_or(base.span, |clause| clause.word.span);
        let span = head.to(block.map_or(base.span, |block| block.span));
        let lead = self.part(parts, content_part).unwrap_or_default().1;
        let content_meta = self.decorated(span, head, &lead, &owner.scope);
        let mut lead = self.part(parts, method_part).unwrap_or_default().1;
        lead.extend(text.iter().flat_map(|node| &node.lead));
        let mut meta = self.decorated(span, head, &lead, &content_meta.scope);
        Some(Box::new(ComplexDerivation {
            content_meta,
            method: if method_part == Part::Extension {
                Method::Extension
            } else {
                Method::Restriction
            },
            base: self.qname(base, &meta.scope),
            simple: text.map(|_| self.facets(&mut meta, facets)),
            meta,
        }))
    }

    /// An `assert`, `selector` or `field`.
    pub(super) fn expression(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> Expression {
        Expression { meta: self.meta(node, scope), xpath: self.xpath(statement) }
    }
}

/// The two elements that XSD puts between a derived type and its content.
fn parts_of(clause: Option<&Clause<'_>>, block: Option<&Block<'_>>) -> Option<[Part; 2]> {
    let (content, extends) = match clause {
        Some(clause) => (Part::ComplexContent, clause.word.keyword == Keyword::Extends),
        None => {
            (Part::SimpleContent, Role::of(members(block, Role::SIMPLE).next()?) == Role::TypeName)
        }
    };
    Some([content, if extends { Part::Extension } else { Part::Restriction }])
}
