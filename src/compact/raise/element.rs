//! Element declarations, with their alternatives and identity constraints.

use super::decorations::Decorations;
use super::syntax::{self, block, plain, qname, statement, string, type_name, xpath};
use super::{Raiser, spacing};
use crate::compact::Keyword;
use crate::compact::ast::{AstNode, Statement};
use crate::limits::with_stack;
use crate::model::{
    Alternative, AnonymousType, ConstraintBody, ConstraintDefinition, ConstraintKind, Element,
    Expression, IdentityConstraint, TypeUse,
};

impl<'a> Raiser<'a> {
    pub(super) fn element(&mut self, element: &'a Element) -> (Decorations<'a>, Statement<'a>) {
        let mut decorations = self.decorations(&element.meta);
        let head = statement(Keyword::Element, &element.meta)
            .qualified(element.is_abstract.then_some(Keyword::Abstract))
            .qualified(self.methods(Keyword::Final, element.final_))
            .qualified(self.methods(Keyword::Block, element.block))
            .qualified(element.nillable.then_some(Keyword::Nillable))
            .qualified(element.form.map(syntax::form))
            .declaring(&element.name)
            .with_clause(Keyword::TargetNamespace, element.target_namespace.iter().map(string))
            .with_clause(Keyword::Substitutes, element.substitutes.iter().map(qname))
            .with_value(element.value.as_ref());
        let (mut statement, mut members) =
            with_stack(|| self.type_use(&element.ty, head, &mut decorations));
        members
            .extend(element.alternatives.iter().map(|alternative| self.alternative(alternative)));
        members.extend(element.constraints.iter().map(|constraint| self.constraint(constraint)));
        spacing::members(&mut members);
        statement.block = decorations.block_if_needed(members);
        (decorations, statement)
    }

    /// The statement with the type's derivation if it has one, and the members that give the type.
    fn type_use(
        &mut self,
        ty: &'a TypeUse,
        head: Statement<'a>,
        owner: &mut Decorations<'a>,
    ) -> (Statement<'a>, Vec<AstNode<'a>>) {
        if let (None, [AnonymousType::Complex(only)]) = (&ty.name, &ty.inline[..]) {
            return self.only_complex_type(only, head, owner);
        }
        let mut members = Vec::from_iter(ty.name.iter().map(|name| plain(type_name(name))));
        members.extend(ty.inline.iter().map(|inline| match inline {
            AnonymousType::Simple(simple) => self.anonymous_simple_type(simple, false),
            AnonymousType::Complex(complex) => self.complex_type(complex),
        }));
        (head, members)
    }

    fn alternative(&mut self, alternative: &'a Alternative) -> AstNode<'a> {
        let Alternative { meta, test, xpath_default_namespace, ty } = alternative;
        let mut decorations = self.decorations(meta);
        let head = statement(Keyword::Alternative, meta)
            .with_word(test.is_none().then_some(Keyword::Default))
            .with_xpath(
                test.as_ref().map(|it| xpath(it, self.options)),
                xpath_default_namespace.as_ref(),
            );
        let (statement, mut members) = self.type_use(ty, head, &mut decorations);
        spacing::members(&mut members);
        decorations.on(meta, Statement { block: Some(block(members)), ..statement })
    }

    fn constraint(&mut self, constraint: &'a IdentityConstraint) -> AstNode<'a> {
        let keyword = match constraint.kind {
            ConstraintKind::Key => Keyword::Key,
            ConstraintKind::Keyref => Keyword::Keyref,
            ConstraintKind::Unique => Keyword::Unique,
        };
        let mut decorations = self.decorations(&constraint.meta);
        let head = statement(keyword, &constraint.meta);
        let statement = match &constraint.body {
            ConstraintBody::Ref(target) => head.referring(target),
            ConstraintBody::Defined(definition) => {
                self.constraint_definition(definition, head, &mut decorations)
            }
        };
        decorations.on(&constraint.meta, statement)
    }

    fn constraint_definition(
        &mut self,
        definition: &'a ConstraintDefinition,
        head: Statement<'a>,
        owner: &mut Decorations<'a>,
    ) -> Statement<'a> {
        let ConstraintDefinition { name, refer, selector, fields } = definition;
        let head = head.declaring(name).with_clause(Keyword::Refers, refer.iter().map(qname));
        let paths = [(Keyword::Selector, selector)]
            .into_iter()
            .chain(fields.iter().map(|it| (Keyword::Field, it)));
        let paths: Vec<_> = paths
            .map(|(keyword, path)| (keyword, path, self.unwritten_decorations(&path.meta, false)))
            .collect();
        if paths.iter().all(|(_, path, decorations)| {
            decorations.is_movable() && path.xpath.default_namespace.is_none()
        }) {
            paths.into_iter().for_each(|(_, _, decorations)| owner.take_over(decorations));
            return head
                .with_clause(
                    Keyword::Field,
                    fields.iter().map(|field| xpath(&field.xpath.text, self.options)),
                )
                .with_clause(Keyword::In, [xpath(&selector.xpath.text, self.options)]);
        }
        let members = paths
            .into_iter()
            .map(|(keyword, path, decorations)| self.expression(keyword, path, decorations));
        Statement { block: Some(block(members.collect())), ..head }
    }

    /// An `assert`, `selector` or `field`.
    pub(super) fn expression(
        &self,
        keyword: Keyword,
        expression: &'a Expression,
        decorations: Decorations<'a>,
    ) -> AstNode<'a> {
        let Expression { meta, xpath: stated } = expression;
        let text = Some(xpath(&stated.text, self.options));
        decorations
            .on(meta, statement(keyword, meta).with_xpath(text, stated.default_namespace.as_ref()))
    }
}
