//! Assertions on complex types (`cvc-assertion`), and the trees that they are evaluated on.

use super::Validator;
use super::attributes::{Assessed, Item};
use super::frame::{Holds, Recorded};
use super::report::{Component, Problem};
use super::values::{Outcome, Surroundings};
use crate::datatype::Value;
use crate::diagnostic::quoted;
use crate::schema::{AssertionId, Components, TypeId};
use crate::xpath::{EvaluationError, NodeId, NodeName, Tree, Typed};

/// The trees being built. An element with assertions starts one, unless it is inside another whose
/// content is recorded.
#[derive(Default)]
pub(super) struct Recorder {
    open: Vec<Tree>,
    spare: Vec<Tree>,
}

impl Recorder {
    /// The tree that the current element is recorded in.
    pub fn tree(&mut self) -> &mut Tree {
        self.open.last_mut().expect("an element is being recorded")
    }

    pub fn borrow_tree(&mut self) -> Tree {
        self.spare.pop().unwrap_or_default()
    }

    pub fn return_tree(&mut self, mut tree: Tree) {
        tree.clear();
        self.spare.push(tree);
    }

    pub fn clear(&mut self) {
        self.open.clear();
    }
}

fn assertions(schema: &Components, ty: TypeId) -> &[AssertionId] {
    schema[ty].complex().map_or(&[], |complex| &complex.assertions)
}

impl<'v> Validator<'v> {
    /// The name of the element that has just started.
    pub fn node_name(&self) -> NodeName<'v> {
        let reader = self.reader;
        NodeName {
            namespace: reader.namespace(),
            prefix: reader.prefix(),
            local: reader.local_name(),
        }
    }

    /// Whether the current element is in a tree because its parent's content is.
    fn is_inside_tree(&self) -> bool {
        self.state.frames.iter().nth_back(1).is_some_and(|it| it.recorded == Recorded::Whole)
    }

    /// Tells whether the element that has just started is recorded.
    pub fn start_recording(&mut self) -> bool {
        let (reader, ty, is_inside) = (self.reader, self.frame().ty, self.is_inside_tree());
        if !is_inside && assertions(self.schema, ty).is_empty() {
            return false;
        }
        let is_whole = is_inside || self.plans.get(self.schema, ty).asserts_content;
        self.frame_mut().recorded = if is_whole { Recorded::Whole } else { Recorded::Tag };
        let (name, recorder) = (self.node_name(), &mut self.state.recorder);
        if !is_inside {
            let tree = recorder.borrow_tree();
            recorder.open.push(tree);
        }
        let tree = recorder.tree();
        tree.start_element(name);
        if self.plans.asserts_namespaces {
            let declare = |(prefix, uri)| tree.declare(prefix, uri);
            match is_inside {
                true => reader.declarations().for_each(declare),
                false => reader.bindings().for_each(declare),
            }
        }
        true
    }

    pub fn record_attributes(&mut self, attributes: &[Item<'v>]) {
        let setting = self.setting();
        for (name, item) in self.with_names(attributes) {
            let tree = self.state.recorder.tree();
            let node = tree.attribute(name, item.text);
            if let Assessed::Valid(ty) = item.assessed {
                let context = &mut Surroundings::new(setting, item.scope);
                tree.set_simple_type(node, setting.datatype(ty), context);
            }
        }
    }

    /// Ends the current element in its tree, and evaluates its assertions.
    pub fn end_recording(&mut self, outcome: Outcome) {
        let frame = self.frame();
        let value = if let Outcome::Valid(value) = outcome { value } else { None };
        let assertions = assertions(self.schema, frame.ty);
        // Assertions would fail for the very reason that was reported.
        let is_tested = !assertions.is_empty() && frame.flaws == self.state.report.flaws;
        let (typed, holds) = (self.typed(), frame.holds);
        let default = frame.constraint(self.schema).filter(|_| self.reader.text().is_empty());
        let node = self.state.recorder.tree().end_element(typed);
        if is_tested {
            assertions.iter().for_each(|&id| self.check_assertion(id, node, value.as_ref()));
        }
        if let (Holds::Text(ty), Some(_)) = (holds, value) {
            let setting = self.setting();
            let context = &mut Surroundings::new(setting, default.map(|it| &it.scope));
            self.state.recorder.tree().set_simple_type(node, setting.datatype(ty), context);
        }
        if !self.is_inside_tree()
            && let Some(tree) = self.state.recorder.open.pop()
        {
            self.state.recorder.return_tree(tree);
        }
    }

    /// Simple content gets its type later, as the element's own assertions don't see it.
    fn typed(&self) -> Typed {
        let frame = self.frame();
        match frame.holds {
            Holds::Skipped => Typed::Untyped,
            Holds::Nil => Typed::Nilled(self.schema.datatype(frame.ty).map(|it| it.builtin)),
            Holds::Elements => Typed::ElementOnly,
            Holds::Empty => Typed::Empty,
            Holds::Text(_) | Holds::Mixed => Typed::Mixed,
        }
    }

    fn check_assertion(&mut self, id: AssertionId, node: NodeId, value: Option<&Value>) {
        let assertion = &self.schema[id];
        let tree = &*self.state.recorder.tree();
        let help =
            match assertion.test.expression.test(Some((tree, node)), value, &self.budget.dynamic) {
                Ok(true) => return,
                Ok(false) => None,
                Err(EvaluationError::Dynamic { code, message }) => {
                    Some(format!("it could not be evaluated: {message} ({code})"))
                }
                Err(EvaluationError::Limit(limit)) => {
                    return self.budget.pass(limit, assertion.origin.head);
                }
            };
        let test = assertion.test.text.split_ascii_whitespace().collect::<Vec<_>>().join(" ");
        let name = quoted(self.reader.name());
        let message = format!("element {name} fails the assertion {}", quoted(&test));
        let problem = Problem::new("cvc-assertion", self.reader.name_span(), message);
        self.report(problem.breaking(Component::Assertion(id)).with_help(help));
    }
}
