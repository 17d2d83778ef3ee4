//! Following an expression's paths without a document, as through a schema.

use std::ops::Range;

use super::Expression;
use super::subtree::Axis;
use super::syntax::{Expr, ExprId, ExprTree, RangeBinding, SetOperator, Step};
use super::tree::NodeKind;
use super::types::NodeTest;
use crate::limits::with_stack;

/// The functions that return some of the items that they are given.
const PASSING_ON: [&str; 8] = [
    "exactly-one",
    "insert-before",
    "one-or-more",
    "remove",
    "reverse",
    "subsequence",
    "unordered",
    "zero-or-one",
];

#[derive(Clone, Debug)]
pub(crate) struct PathStep<'e> {
    pub axis: Axis,
    pub test: StepTest<'e>,
    /// In the expression's text, without predicates. `None` for the step that `//` implies.
    pub place: Option<Range<usize>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum StepTest<'e> {
    /// `node()`
    AnyNode,
    /// Elements or attributes. A part that is `None` is a wildcard.
    Name { is_attribute: bool, namespace: Option<&'e str>, local: Option<&'e str> },
    /// Text, namespaces and the like.
    Other,
}

/// Says what each step may lead to.
pub(crate) trait Navigator {
    /// A description of the nodes that an expression may give. The default says nothing of them.
    type Nodes: Clone + Default;

    fn step(&mut self, from: &Self::Nodes, step: &PathStep<'_>) -> Self::Nodes;

    /// A leading `/` or `//`.
    fn root(&mut self, from: &Self::Nodes, place: Range<usize>) -> Self::Nodes;

    fn union(&mut self, parts: Vec<Self::Nodes>) -> Self::Nodes;
}

impl Expression {
    /// Tells `navigator` of every step, and returns the nodes that the whole may give.
    pub fn navigate<N: Navigator>(&self, context: &N::Nodes, navigator: &mut N) -> N::Nodes {
        let mut walk = Walk { syntax: &self.syntax, navigator, variables: Vec::new() };
        walk.nodes(self.syntax.root(), context)
    }
}

struct Walk<'w, N: Navigator> {
    syntax: &'w ExprTree,
    navigator: &'w mut N,
    variables: Vec<N::Nodes>,
}

impl<N: Navigator> Walk<'_, N> {
    fn nodes(&mut self, id: ExprId, focus: &N::Nodes) -> N::Nodes {
        let place = self.syntax.places.get(&id).cloned();
        with_stack(|| match &self.syntax.nodes[id].expr {
            Expr::ContextItem => focus.clone(),
            Expr::Variable(index) => self.variables[*index].clone(),
            Expr::Root => self.navigator.root(focus, place.unwrap_or_default()),
            Expr::Step(Step { axis, test, predicates }) => {
                let step = PathStep { axis: *axis, test: step_test(test), place };
                let selected = self.navigator.step(focus, &step);
                self.filtered(selected, predicates)
            }
            Expr::Filter(base, predicates) => {
                let selected = self.nodes(*base, focus);
                self.filtered(selected, predicates)
            }
            Expr::Path(first, rest) => {
                let first = self.nodes(*first, focus);
                rest.iter().fold(first, |from, &step| self.nodes(step, &from))
            }
            Expr::For(binding) | Expr::Some(binding) | Expr::Every(binding) => {
                let RangeBinding { source, body } = *binding;
                let variable = self.nodes(source, focus);
                self.variables.push(variable);
                let result = self.nodes(body, focus);
                self.variables.pop();
                result
            }
            Expr::Treat(operand, _) => self.nodes(*operand, focus),
            Expr::Sequence(all) => self.union(all.iter().copied(), focus),
            Expr::If(cases, otherwise) => {
                cases.iter().for_each(|&(condition, _)| _ = self.nodes(condition, focus));
                self.union(cases.iter().map(|&(_, result)| result).chain([*otherwise]), focus)
            }
            Expr::Combine(first, rest) => {
                let mut parts = vec![self.nodes(*first, focus)];
                for &(operator, operand) in rest {
                    let nodes = self.nodes(operand, focus);
                    parts.extend((operator == SetOperator::Union).then_some(nodes));
                }
                self.navigator.union(parts)
            }
            Expr::Call(call) if PASSING_ON.contains(&call.function.name) => {
                let is_number =
                    |id: &ExprId| matches!(self.syntax.nodes[*id].expr, Expr::Literal(_));
                let arguments: Vec<_> =
                    call.arguments.iter().copied().filter(|it| !is_number(it)).collect();
                self.union(arguments.into_iter(), focus)
            }
            other => {
                other.operand_ids().for_each(|operand| _ = self.nodes(operand, focus));
                N::Nodes::default()
            }
        })
    }

    fn filtered(&mut self, selected: N::Nodes, predicates: &[ExprId]) -> N::Nodes {
        predicates.iter().for_each(|&predicate| _ = self.nodes(predicate, &selected));
        selected
    }

    fn union(&mut self, operands: impl Iterator<Item = ExprId>, focus: &N::Nodes) -> N::Nodes {
        let parts = operands.map(|operand| self.nodes(operand, focus)).collect();
        self.navigator.union(parts)
    }
}

fn step_test(test: &NodeTest) -> StepTest<'_> {
    match test {
        NodeTest::Any => StepTest::AnyNode,
        NodeTest::Kind(kind, name) | NodeTest::Annotated { kind, name, .. }
            if matches!(kind, NodeKind::Element | NodeKind::Attribute) =>
        {
            StepTest::Name {
                is_attribute: *kind == NodeKind::Attribute,
                namespace: name.namespace.as_deref(),
                local: name.local.as_deref(),
            }
        }
        _ => StepTest::Other,
    }
}
