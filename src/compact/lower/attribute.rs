//! Attributes and attribute groups (sections 2.3.3 and 2.5.2).

use super::Lowerer;
use super::qualifier::Subject;
use super::role::{Role, members};
use crate::compact::Keyword;
use crate::compact::ast::{AstNode, Block, Statement};
use crate::model::*;
use crate::names::Scope;

const ROLES: &[Role] = &[Role::Attribute, Role::AnyAttribute];

impl Lowerer<'_> {
    pub(super) fn global_attribute(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> Box<Attribute> {
        self.refuse_namespace(statement, "a global attribute");
        let meta = self.meta(node, scope);
        self.attribute(meta, statement, Subject::GlobalAttribute)
    }

    pub(super) fn attribute_group(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> Box<AttributeGroup> {
        let mut meta = self.meta(node, scope);
        let block = statement.block.as_ref();
        self.allow(block, &[ROLES], "an attribute group");
        let attributes = self.attributes(block, &meta.scope);
        self.close(&mut meta, block);
        Box::new(AttributeGroup { meta, name: self.declared_name(statement), attributes })
    }

    pub(super) fn attributes(&mut self, block: Option<&Block<'_>>, scope: &Scope) -> Attributes {
        self.at_most_one(members(block, &[Role::AnyAttribute]), "`anyAttribute`");
        let mut attributes = Attributes::default();
        for node in members(block, ROLES) {
            let Some(statement) = node.statement() else { continue };
            let meta = self.meta(node, scope);
            attributes.items.push(match statement.keyword.keyword {
                Keyword::AnyAttribute => {
                    attributes.wildcard.push(self.wildcard(meta, statement));
                    continue;
                }
                Keyword::AttributeGroup => AttributeItem::Group(Box::new(Reference {
                    target: self.referred_name(statement, &meta.scope),
                    meta,
                })),
                _ if statement.block.is_none() => {
                    AttributeItem::Ref(self.attribute_reference(meta, statement))
                }
                _ => AttributeItem::Local(self.attribute(meta, statement, Subject::LocalAttribute)),
            });
        }
        attributes
    }

    fn attribute(
        &mut self,
        mut meta: Meta,
        statement: &Statement<'_>,
        subject: Subject,
    ) -> Box<Attribute> {
        let qualifiers = self.qualifiers(&statement.qualifiers, subject);
        self.allow(statement.block.as_ref(), &[Role::SIMPLE], "an attribute");
        Box::new(Attribute {
            name: self.declared_name(statement),
            ty: self.simple_type_use(&mut meta, statement.block.as_ref()),
            value: self.value_constraint(statement),
            usage: qualifiers.usage,
            form: qualifiers.form,
            target_namespace: self.local_namespace(statement),
            inheritable: qualifiers.inheritable,
            meta,
        })
    }

    fn attribute_reference(&mut self, meta: Meta, statement: &Statement<'_>) -> Box<AttributeRef> {
        let qualifiers = self.qualifiers(&statement.qualifiers, Subject::AttributeReference);
        self.refuse_namespace(statement, "a reference to an attribute");
        Box::new(AttributeRef {
            target: self.referred_name(statement, &meta.scope),
            value: self.value_constraint(statement),
            usage: qualifiers.usage,
            inheritable: qualifiers.inheritable,
            meta,
        })
    }
}
