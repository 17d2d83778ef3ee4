//! Paths, their steps and predicates.

use super::{Result, XPathParser};
use crate::diagnostic::quoted;
use crate::xpath::subtree::Axis;
use crate::xpath::syntax::lexer::TokenKind;
use crate::xpath::syntax::{Expr, ExprId, Step};
use crate::xpath::tree::NodeKind;
use crate::xpath::types::{NameTest, NodeTest};

impl XPathParser<'_> {
    pub(super) fn path(&mut self) -> Result<ExprId> {
        let mut steps = Vec::new();
        if matches!(self.peek().text, "/" | "//") {
            steps.push(self.add(Expr::Root));
            self.syntax.places.insert(steps[0], self.peek().range());
            let next = self.ahead(1);
            let has_step = !matches!(next.kind, TokenKind::Symbol | TokenKind::End)
                || matches!(next.text, "*" | "@" | "." | ".." | "$" | "(");
            if !has_step && self.eat("/") {
                return Ok(steps[0]);
            }
        } else {
            steps.push(self.step()?);
        }
        while let slash @ ("/" | "//") = self.peek().text {
            self.next();
            let step = self.step()?;
            if slash == "//" && !self.syntax.widen(step) {
                steps.push(self.plain_step(Axis::DescendantOrSelf));
            }
            steps.push(step);
        }
        Ok(self.syntax.add_path(steps))
    }

    fn plain_step(&mut self, axis: Axis) -> ExprId {
        self.add(Expr::Step(Step { axis, test: NodeTest::Any, predicates: Vec::new() }))
    }

    fn step(&mut self) -> Result<ExprId> {
        let start = self.peek().start;
        let (axis, test) = if self.eat("..") {
            (Axis::Parent, NodeTest::Any)
        } else if let Some(axis) = self.axis()? {
            (axis, self.node_test(axis)?)
        } else {
            let base = self.primary()?;
            let predicates = self.predicates()?;
            return Ok(if predicates.is_empty() {
                base
            } else {
                self.add(Expr::Filter(base, predicates))
            });
        };
        let place = start..self.tokens[self.at - 1].range().end;
        let predicates = self.predicates()?;
        let step = self.add(Expr::Step(Step { axis, test, predicates }));
        self.syntax.places.insert(step, place);
        Ok(step)
    }

    /// The stated or implied axis, unless a primary expression comes next.
    fn axis(&mut self) -> Result<Option<Axis>> {
        let token = self.peek();
        Ok(match (token.kind, token.text, self.ahead(1).text) {
            (_, "@", _) => self.eat("@").then_some(Axis::Attribute),
            (TokenKind::Name, name, "::") => {
                let Some((_, axis)) = Axis::NAMED.into_iter().find(|row| row.0 == name) else {
                    let message = format!("there is no axis {}", quoted(name));
                    let fault = self.fault("XPST0003", token.range(), message);
                    return Err(self.suggest_closest(
                        fault,
                        token.range(),
                        Axis::NAMED.map(|it| it.0),
                    ));
                };
                self.at += 2;
                Some(axis)
            }
            (_, "attribute" | "schema-attribute", "(") => Some(Axis::Attribute),
            (TokenKind::Name, _, "(") => self.sees_kind_test().then_some(Axis::Child),
            (TokenKind::Name | TokenKind::Wildcard, ..) | (_, "*", _) => Some(Axis::Child),
            _ => None,
        })
    }

    fn node_test(&mut self, axis: Axis) -> Result<NodeTest> {
        if self.sees_kind_test() {
            return self.kind_test();
        }
        let kind = axis.principal_kind();
        let name = match self.peek().text.strip_prefix("*:") {
            Some(local) => {
                self.next();
                NameTest::new(None, Some(local))
            }
            None if self.peek().kind == TokenKind::Wildcard => {
                let wildcard = self.next();
                NameTest::new(Some(self.resolve(wildcard, "")?.0), None)
            }
            None => self.name_or_star(kind)?,
        };
        Ok(NodeTest::Kind(kind, name))
    }

    pub(super) fn name_or_star(&mut self, kind: NodeKind) -> Result<NameTest> {
        if self.eat("*") {
            return Ok(NameTest::default());
        }
        let name = self.name("a name or `*`")?;
        let default = if kind == NodeKind::Element { self.context.default_namespace } else { "" };
        let (namespace, local) = self.resolve(name, default)?;
        Ok(NameTest::new(Some(namespace), Some(local)))
    }

    fn predicates(&mut self) -> Result<Vec<ExprId>> {
        let mut predicates = Vec::new();
        while self.eat("[") {
            predicates.push(self.expression()?);
            self.expect("]")?;
        }
        Ok(predicates)
    }
}
