//! What can be told of an expression without evaluating it, for comparing two schemas. Each answer
//! errs on the side of caution: of "it may", and of "they are not the same".

use super::Expression;
use super::subtree::Axis;
use super::syntax::{Call, Expr, Step};
use super::types::{ItemType, NameTest, NodeTest, SequenceType};
use crate::datatype::Data;

/// The functions that take nodes, but look at no attributes of them.
const BLIND_TO_ATTRIBUTES: [&str; 19] = [
    "count",
    "data",
    "exactly-one",
    "insert-before",
    "local-name",
    "name",
    "namespace-uri",
    "nilled",
    "node-name",
    "number",
    "one-or-more",
    "remove",
    "reverse",
    "root",
    "string",
    "subsequence",
    "trace",
    "unordered",
    "zero-or-one",
];

impl Expression {
    fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.syntax.nodes.iter().map(|node| &node.expr)
    }

    /// Whether both give the same result for the same nodes, once this one's namespaces are
    /// renamed. Prefixes, comments and the names of variables make no difference.
    pub fn is_same_as(&self, other: &Expression, rename: impl Fn(&str) -> String) -> bool {
        let uses_base = |part: &Expr| matches!(part, Expr::Call(call) if matches!(call.function.name, "static-base-uri" | "resolve-uri"));
        let ours = self.parts().map(|part| signature(part, &rename));
        ours.eq(other.parts().map(|part| signature(part, &str::to_owned)))
            && (self.base_uri == other.base_uri || !self.parts().any(uses_base))
    }

    /// Whether it may tell a value of one built-in type from the same value of another with the
    /// same primitive type, durations aside.
    pub fn may_tell_derived_types(&self) -> bool {
        self.parts().any(|part| match part {
            Expr::InstanceOf(..) | Expr::Treat(..) | Expr::Range(_) => true,
            Expr::Step(step) => matches!(step.test, NodeTest::Annotated { .. }),
            Expr::Call(call) => call.function.parameters.iter().any(|it| it.needs_derived_type()),
            _ => false,
        })
    }

    /// Whether it may depend on an attribute, at any depth. `None` is one with any local name.
    pub fn may_read_attribute(&self, local: Option<&str>) -> bool {
        self.parts().any(|part| match part {
            Expr::Step(Step { axis: Axis::Attribute, test, .. }) => match test {
                NodeTest::Kind(_, name) | NodeTest::Annotated { name, .. } => {
                    name.local.as_deref().zip(local).is_none_or(|(ours, theirs)| ours == theirs)
                }
                _ => true,
            },
            Expr::Step(step) => step.axis == Axis::Namespace,
            Expr::Call(Call { function, .. }) => {
                function.parameters.iter().any(|it| it.keeps_nodes())
                    && !BLIND_TO_ATTRIBUTES.contains(&function.name)
            }
            _ => false,
        })
    }

    /// Whether it may depend on more than the name and attributes of its element.
    pub fn may_read_content(&self) -> bool {
        self.needs().content
            || self.parts().any(|part| match part {
                Expr::Value | Expr::ContextItem => true,
                Expr::Step(step) => step.axis != Axis::Attribute,
                _ => false,
            })
    }
}

/// A text that is the same only for parts that are. Operands are given by their numbers.
fn signature(part: &Expr, rename: &impl Fn(&str) -> String) -> String {
    let sequence = |ty: &SequenceType| match &ty.item {
        ItemType::Node(test) => format!("{} {:?}", test_signature(test, rename), ty.occurrence),
        _ => format!("{ty:?}"),
    };
    match part {
        Expr::Literal(atom) => match &atom.data {
            Data::QName(name) => {
                format!("{:?}", (atom.builtin, rename(&name.namespace), &name.prefix, &name.local))
            }
            _ => format!("{atom:?}"),
        },
        Expr::Step(Step { axis, test, predicates }) => {
            format!("{axis:?} {} {predicates:?}", test_signature(test, rename))
        }
        Expr::InstanceOf(operand, ty) => format!("{operand} instance of {}", sequence(ty)),
        Expr::Treat(operand, ty) => format!("{operand} treat as {}", sequence(ty)),
        Expr::Call(call) => format!("{}{:?}", call.function.name, call.arguments),
        other => format!("{other:?}"),
    }
}

fn test_signature(test: &NodeTest, rename: &impl Fn(&str) -> String) -> String {
    let name = |it: &NameTest| (it.namespace.as_deref().map(rename), it.local.clone());
    match test {
        NodeTest::Any | NodeTest::Nothing => format!("{test:?}"),
        NodeTest::Kind(kind, test) => format!("{:?}", (kind, name(test))),
        NodeTest::Annotated { kind, name: test, ty, nillable } => {
            format!("{:?}", (kind, name(test), ty, nillable))
        }
    }
}
