//! Paths in forms that mean the same as what was written, and cost less.

use super::{Expr, ExprId, ExprNode, ExprTree, Step};
use crate::xpath::subtree::Axis;

impl ExprTree {
    /// Makes the child step after a `//` a descendant step, if that means the same.
    pub(super) fn widen(&mut self, id: ExprId) -> bool {
        let ignores_positions = self.ignores_positions(id);
        match &mut self.nodes[id].expr {
            Expr::Step(Step { axis: axis @ Axis::Child, .. }) if ignores_positions => {
                *axis = Axis::Descendant;
                true
            }
            _ => false,
        }
    }

    /// Joins one step or more. `a/b[@id = $ref]` becomes `(a/b)[@id = $ref]`, so that a loop over
    /// `$ref` finds the `b`s only once.
    pub(super) fn add_path(&mut self, mut steps: Vec<ExprId>) -> ExprId {
        // `./a` is `a`, which tells more plainly what is needed of the element.
        if let [first, second, ..] = steps[..]
            && matches!(self.nodes[first].expr, Expr::ContextItem)
            && matches!(self.nodes[second].expr, Expr::Step(_))
        {
            steps.remove(0);
        }
        let varies = |&id: &ExprId| self.nodes[id].properties.outermost_variable.is_some();
        if let Some(at) = steps.iter().position(varies)
            && (at == 0 || self.ignores_positions(steps[at]))
            && let ExprNode { expr: Expr::Step(step), properties, .. } = &mut self.nodes[steps[at]]
            && matches!(step.axis, Axis::Child | Axis::Descendant)
        {
            let predicates = std::mem::take(&mut step.predicates);
            properties.outermost_variable = None;
            let base = self.join(&steps[..=at]);
            steps.splice(..=at, [self.add(Expr::Filter(base, predicates))]);
        }
        self.join(&steps)
    }

    fn join(&mut self, steps: &[ExprId]) -> ExprId {
        match *steps {
            [only] => only,
            _ => self.add(Expr::Path(steps[0], steps[1..].to_vec())),
        }
    }

    /// Whether it is a step none of whose predicates can depend on a position.
    fn ignores_positions(&self, id: ExprId) -> bool {
        let Expr::Step(step) = &self.nodes[id].expr else { return false };
        let mut properties =
            step.predicates.iter().map(|&predicate| self.nodes[predicate].properties);
        properties.all(|properties| properties.gives_no_number && !properties.uses_position)
    }
}
