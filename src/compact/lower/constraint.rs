//! Identity constraints (section 2.5.4).

use super::Lowerer;
use super::meta::implied_meta;
use crate::compact::Keyword;
use crate::compact::ast::{AstNode, Statement, Value};
use crate::model::*;
use crate::names::Scope;

impl Lowerer<'_> {
    pub(super) fn constraint(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> IdentityConstraint {
        let mut meta = self.meta(node, scope);
        let kind = match statement.keyword.keyword {
            Keyword::Key => ConstraintKind::Key,
            Keyword::Keyref => ConstraintKind::Keyref,
            _ => ConstraintKind::Unique,
        };
        if statement.clauses.is_empty() && statement.block.is_none() {
            return IdentityConstraint {
                kind,
                body: ConstraintBody::Ref(self.referred_name(statement, &meta.scope)),
                meta,
            };
        }
        let refer = statement.clause_value(Keyword::Refers).map(|key| self.qname(key, &meta.scope));
        if kind == ConstraintKind::Keyref && refer.is_none() {
            self.refuse(
                node.head(),
                "a `keyref` must say which key it refers to",
                "write `refers` and the key's name after its own name",
            );
        }
        let mut selectors = self.paths(statement, Keyword::In, Keyword::Selector, &meta.scope);
        let fields = self.paths(statement, Keyword::Field, Keyword::Field, &meta.scope);
        if selectors.len() != 1 || fields.is_empty() {
            let message = format!("`{}` needs one selector and at least one field", kind.name());
            self.refuse(
                node.head(),
                message,
                "write `field \"@id\" in \"item\"`, or `{ selector \"item\"; field \"@id\" }`",
            );
        }
        self.close(&mut meta, statement.block.as_ref());
        let selector = selectors
            .pop()
            .unwrap_or_else(|| Expression { meta: Meta::default(), xpath: XPath::default() });
        let definition =
            ConstraintDefinition { name: self.declared_name(statement), refer, selector, fields };
        IdentityConstraint { meta, kind, body: ConstraintBody::Defined(Box::new(definition)) }
    }

    /// The paths after `clause`, or in the block after `member`.
    fn paths(
        &mut self,
        statement: &Statement<'_>,
        clause: Keyword,
        member: Keyword,
        scope: &Scope,
    ) -> Vec<Expression> {
        let strings: &[Value<'_>] = statement.clause(clause).map_or(&[], |clause| &clause.values);
        let plain = strings.iter().map(|string| Expression {
            meta: implied_meta(string.span, string.span, scope),
            xpath: XPath { text: self.xpath_text(string), default_namespace: None },
        });
        let mut paths: Vec<_> = plain.collect();
        let nodes = statement.members().iter().filter(|node| node.keyword() == Some(member));
        paths
            .extend(nodes.filter_map(|node| Some(self.expression(node, node.statement()?, scope))));
        paths
    }
}
