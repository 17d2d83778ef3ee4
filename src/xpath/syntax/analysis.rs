//! What can be worked out before evaluation: what each expression depends on, which values can be
//! kept from one round of a loop to the next, and how much of the document is needed.

use super::{Expr, ExprId, ExprNode, ExprTree, Properties, RangeBinding};
use crate::xpath::functions::Dependency;
use crate::xpath::subtree::Axis;

/// How an expression evaluates one of its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Once,
    /// For each value of a new variable.
    Bound,
    /// For each of some items, with that as its focus.
    Refocused,
}

/// Where an expression stands in the whole.
#[derive(Clone, Copy, Default)]
struct Placement {
    in_loop: bool,
    refocused: bool,
    variables: usize,
}

impl Expr {
    /// Its operands, in no particular order.
    pub(in crate::xpath) fn operand_ids(&self) -> impl Iterator<Item = ExprId> {
        self.operands().into_iter().map(|(id, _)| id)
    }

    fn operands(&self) -> Vec<(ExprId, Role)> {
        let (once, refocused): (Vec<ExprId>, &[ExprId]) = match self {
            Expr::Literal(_) | Expr::Error(_) | Expr::Value | Expr::Variable(_) => (vec![], &[]),
            Expr::ContextItem | Expr::Root => (vec![], &[]),
            Expr::For(binding) | Expr::Some(binding) | Expr::Every(binding) => {
                let RangeBinding { source, body } = *binding;
                return vec![(source, Role::Once), (body, Role::Bound)];
            }
            Expr::Sequence(all) | Expr::Or(all) | Expr::And(all) => (all.clone(), &[]),
            Expr::If(cases, otherwise) => {
                (cases.iter().flat_map(|&(a, b)| [a, b]).chain([*otherwise]).collect(), &[])
            }
            Expr::Compare(_, _, pair) | Expr::Range(pair) => (pair.to_vec(), &[]),
            Expr::Arithmetic(first, rest) => (chained(*first, rest), &[]),
            Expr::Combine(first, rest) => (chained(*first, rest), &[]),
            Expr::Sign { operand, .. } | Expr::InstanceOf(operand, _) | Expr::Treat(operand, _) => {
                (vec![*operand], &[])
            }
            Expr::Cast(cast) | Expr::Castable(cast) => (vec![cast.operand], &[]),
            Expr::Path(first, rest) | Expr::Filter(first, rest) => (vec![*first], rest),
            Expr::Step(step) => (vec![], &step.predicates),
            Expr::Call(call) => (call.arguments.clone(), &[]),
        };
        let once = once.into_iter().map(|id| (id, Role::Once));
        once.chain(refocused.iter().map(|&id| (id, Role::Refocused))).collect()
    }

    fn dependency(&self) -> Dependency {
        if let Expr::Call(call) = self { call.function.dependency } else { Dependency::Arguments }
    }
}

fn chained<T>(first: ExprId, rest: &[(T, ExprId)]) -> Vec<ExprId> {
    std::iter::once(first).chain(rest.iter().map(|(_, id)| *id)).collect()
}

impl ExprTree {
    pub(super) fn add(&mut self, expr: Expr) -> ExprId {
        let (mut properties, mut height) = (self.own_properties(&expr), 0);
        for (operand, role) in expr.operands() {
            height = height.max(self.nodes[operand].height + 1);
            let inner = self.nodes[operand].properties;
            let variables =
                properties.outermost_variable.into_iter().chain(inner.outermost_variable);
            properties.outermost_variable = variables.min();
            if role != Role::Refocused {
                properties.uses_focus |= inner.uses_focus;
                properties.uses_position |= inner.uses_position;
                properties.uses_size |= inner.uses_size;
            }
        }
        self.nodes.push(ExprNode { expr, properties, cache: None, height });
        self.root()
    }

    /// Leaving aside what its operands depend on.
    fn own_properties(&self, expr: &Expr) -> Properties {
        let gives_nodes = |&id: &ExprId| self.nodes[id].properties.gives_only_nodes;
        let gives_only_nodes = match expr {
            Expr::Step(_) | Expr::Combine(..) => true,
            Expr::Path(_, steps) => steps.last().is_some_and(gives_nodes),
            Expr::Filter(base, _) => gives_nodes(base),
            _ => false,
        };
        let gives_boolean = match expr {
            Expr::Call(call) => call.function.is_test(),
            Expr::Or(_) | Expr::And(_) | Expr::Compare(..) | Expr::Some(_) | Expr::Every(_) => true,
            _ => false,
        };
        let uses_position = matches!(expr.dependency(), Dependency::Position | Dependency::Size);
        Properties {
            uses_focus: uses_position
                || matches!(expr, Expr::ContextItem | Expr::Root | Expr::Step(_)),
            uses_position,
            uses_size: expr.dependency() == Dependency::Size,
            outermost_variable: if let Expr::Variable(slot) = expr { Some(*slot) } else { None },
            gives_only_nodes,
            gives_no_number: gives_only_nodes || gives_boolean,
        }
    }

    /// Goes from the whole to its parts, giving out caches and noting needs.
    pub(super) fn plan(&mut self) {
        let mut pending = vec![(self.root(), Placement::default())];
        while let Some((id, mut placement)) = pending.pop() {
            self.note_needs(id, placement);
            let ExprNode { expr, properties, cache, .. } = &mut self.nodes[id];
            let operands = expr.operands();
            let is_invariant =
                properties.outermost_variable.is_none_or(|slot| slot >= placement.variables)
                    && !(properties.uses_focus && placement.refocused);
            let is_trivial = operands.is_empty() && !matches!(expr, Expr::Step(_) | Expr::Value);
            if placement.in_loop && is_invariant && !is_trivial {
                *cache = Some(self.caches);
                self.caches += 1;
                placement.in_loop = false;
            }
            pending.extend(operands.into_iter().map(|(id, role)| (id, placement.inside(role))));
        }
    }

    fn note_needs(&mut self, id: ExprId, placement: Placement) {
        let expr = &self.nodes[id].expr;
        let axis = if let Expr::Step(step) = expr { Some(step.axis) } else { None };
        self.needs.namespaces |=
            axis == Some(Axis::Namespace) || expr.dependency() == Dependency::Namespaces;
        self.needs.content |= axis.is_some_and(|axis| axis != Axis::Attribute)
            || expr.dependency() == Dependency::Root
            || (matches!(expr, Expr::ContextItem) && !placement.refocused);
    }
}

impl Placement {
    fn inside(self, role: Role) -> Placement {
        Placement {
            in_loop: self.in_loop || role != Role::Once,
            refocused: self.refocused || role == Role::Refocused,
            variables: self.variables + usize::from(role == Role::Bound),
        }
    }
}
