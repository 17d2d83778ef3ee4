//! Expressions from the loosest binding down to the signs.

use super::{Result, XPathParser};
use crate::xpath::syntax::{ComparisonKind, Expr, ExprId, RangeBinding, SetOperator};
use crate::xpath::value::{Comparison, Operator};

/// Each comparison's spelling for values, sequences and nodes.
const COMPARISONS: [(Comparison, &str, &str, Option<&str>); 6] = [
    (Comparison::Equal, "eq", "=", Some("is")),
    (Comparison::NotEqual, "ne", "!=", None),
    (Comparison::Less, "lt", "<", Some("<<")),
    (Comparison::LessOrEqual, "le", "<=", None),
    (Comparison::Greater, "gt", ">", Some(">>")),
    (Comparison::GreaterOrEqual, "ge", ">=", None),
];

pub(super) fn comparison(word: &str) -> Option<(ComparisonKind, Comparison)> {
    COMPARISONS.into_iter().find_map(|(comparison, values, sequences, nodes)| match word {
        _ if word == values => Some((ComparisonKind::Value, comparison)),
        _ if word == sequences => Some((ComparisonKind::General, comparison)),
        _ => (Some(word) == nodes).then_some((ComparisonKind::Node, comparison)),
    })
}

type Rule<'a> = fn(&mut XPathParser<'a>) -> Result<ExprId>;

impl<'a> XPathParser<'a> {
    pub(super) fn expression(&mut self) -> Result<ExprId> {
        self.list(",", Self::single, Expr::Sequence)
    }

    /// An expression with no comma at the top.
    pub(super) fn single(&mut self) -> Result<ExprId> {
        self.nested(|parser| {
            let (keyword, make): (_, fn(RangeBinding) -> Expr) =
                match (parser.peek().text, parser.ahead(1).text) {
                    ("for", "$") => ("return", Expr::For),
                    ("some", "$") => ("satisfies", Expr::Some),
                    ("every", "$") => ("satisfies", Expr::Every),
                    ("if", "(") => return parser.conditional(),
                    _ => return parser.list("or", Self::conjunction, Expr::Or),
                };
            parser.next();
            parser.bindings(keyword, make)
        })
    }

    /// `$a in A, $b in B`, which is one loop inside another, and then the body.
    fn bindings(&mut self, keyword: &str, make: fn(RangeBinding) -> Expr) -> Result<ExprId> {
        self.expect("$")?;
        let name = self.name("the name of a variable")?;
        let name = self.resolve(name, "")?;
        self.expect("in")?;
        let source = self.single()?;
        self.variables.push(name);
        let body = if self.eat(",") {
            self.nested(|parser| parser.bindings(keyword, make))?
        } else {
            self.expect(keyword)?;
            self.single()?
        };
        self.variables.pop();
        Ok(self.add(make(RangeBinding { source, body })))
    }

    fn conditional(&mut self) -> Result<ExprId> {
        let mut cases = Vec::new();
        while self.sees(&["if", "("]) {
            self.at += 2;
            let condition = self.expression()?;
            self.expect(")")?;
            self.expect("then")?;
            cases.push((condition, self.single()?));
            self.expect("else")?;
        }
        let otherwise = self.single()?;
        Ok(self.add(Expr::If(cases, otherwise)))
    }

    fn list(
        &mut self,
        separator: &str,
        part: Rule<'a>,
        make: fn(Vec<ExprId>) -> Expr,
    ) -> Result<ExprId> {
        let parts = self.separated(separator, part)?;
        Ok(if let [only] = parts[..] { only } else { self.add(make(parts)) })
    }

    /// Operands joined from the left by any of `operators`.
    fn chain<T: Copy>(
        &mut self,
        operators: &[(&str, T)],
        operand: Rule<'a>,
        make: fn(ExprId, Vec<(T, ExprId)>) -> Expr,
    ) -> Result<ExprId> {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some(&(_, operator)) = operators.iter().find(|(word, _)| self.eat(word)) {
            rest.push((operator, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { self.add(make(first, rest)) })
    }

    fn conjunction(&mut self) -> Result<ExprId> {
        self.list("and", Self::comparison, Expr::And)
    }

    fn comparison(&mut self) -> Result<ExprId> {
        let left = self.range()?;
        let Some((kind, comparison)) = comparison(self.peek().text) else { return Ok(left) };
        self.next();
        let right = self.range()?;
        Ok(self.add(Expr::Compare(kind, comparison, [left, right])))
    }

    fn range(&mut self) -> Result<ExprId> {
        let first = self.sum()?;
        if !self.eat("to") {
            return Ok(first);
        }
        let last = self.sum()?;
        Ok(self.add(Expr::Range([first, last])))
    }

    fn sum(&mut self) -> Result<ExprId> {
        let operators = [Operator::Add, Operator::Subtract].map(|it| (it.symbol(), it));
        self.chain(&operators, Self::product, Expr::Arithmetic)
    }

    fn product(&mut self) -> Result<ExprId> {
        use Operator::*;
        let operators = [Multiply, Divide, IntegerDivide, Modulo].map(|it| (it.symbol(), it));
        self.chain(&operators, Self::union, Expr::Arithmetic)
    }

    fn union(&mut self) -> Result<ExprId> {
        let operators = [("union", SetOperator::Union), ("|", SetOperator::Union)];
        self.chain(&operators, Self::intersection, Expr::Combine)
    }

    fn intersection(&mut self) -> Result<ExprId> {
        let operators = [("intersect", SetOperator::Intersect), ("except", SetOperator::Except)];
        self.chain(&operators, Self::typed, Expr::Combine)
    }

    /// An operand with any of the four operators that name a type, in their order.
    fn typed(&mut self) -> Result<ExprId> {
        let mut operand = self.signed()?;
        for (keyword, make) in [("cast", Expr::Cast as fn(_) -> _), ("castable", Expr::Castable)] {
            if self.eat(keyword) {
                self.expect("as")?;
                let (target, optional) = self.single_type()?;
                operand = self.cast(operand, target, optional, make);
            }
        }
        let tests =
            [("treat", "as", Expr::Treat as fn(_, _) -> _), ("instance", "of", Expr::InstanceOf)];
        for (keyword, second, make) in tests {
            if self.eat(keyword) {
                self.expect(second)?;
                let ty = self.sequence_type()?;
                operand = self.add(make(operand, ty));
            }
        }
        Ok(operand)
    }

    fn signed(&mut self) -> Result<ExprId> {
        let mut negative = None;
        while let sign @ ("+" | "-") = self.peek().text {
            negative = Some(negative.unwrap_or(false) ^ (sign == "-"));
            self.next();
        }
        let operand = self.path()?;
        Ok(negative.map_or(operand, |negative| self.add(Expr::Sign { negative, operand })))
    }
}
