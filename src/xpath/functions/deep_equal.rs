//! `deep-equal` (section 15.3.1), without recursion.

use crate::xpath::error::Result;
use crate::xpath::eval::{Evaluator, any};
use crate::xpath::tree::{NodeId, NodeKind, Typed};
use crate::xpath::value::{Item, sequence, single};

/// How the content of an element is compared. Elements that differ in this are not equal.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ContentKind {
    Value,
    Elements,
    Mixed,
    Empty,
}

struct Comparer<'s, 'a> {
    evaluator: &'s Evaluator<'a>,
    /// Nodes that must be equal too.
    pending: Vec<(NodeId, NodeId)>,
}

pub(super) fn are_deep_equal<'a>(
    evaluator: &Evaluator<'a>,
    ours: &[Item<'a>],
    theirs: &[Item<'a>],
) -> Result<bool> {
    let mut comparer = Comparer { evaluator, pending: Vec::new() };
    let mut equal = comparer.sequences(ours, theirs)?;
    while equal && let Some((a, b)) = comparer.pending.pop() {
        equal = comparer.nodes(a, b)?;
    }
    Ok(equal)
}

impl<'a> Comparer<'_, 'a> {
    fn sequences(&mut self, ours: &[Item<'a>], theirs: &[Item<'a>]) -> Result<bool> {
        let budget = &self.evaluator.budget;
        budget.spend_on_items(ours.len().max(theirs.len()))?;
        let differ = |pair| match pair {
            (&Item::Node(a), &Item::Node(b)) => {
                self.pending.push((a, b));
                Ok(false)
            }
            (Item::Atomic(a), Item::Atomic(b)) => Ok(!a.is_same(b, budget)?),
            _ => Ok(true),
        };
        Ok(ours.len() == theirs.len() && !any(ours.iter().zip(theirs), differ)?)
    }

    fn nodes(&mut self, a: NodeId, b: NodeId) -> Result<bool> {
        let nodes = self.evaluator.nodes;
        let kind = nodes.tree.kind(a);
        if kind != nodes.tree.kind(b) || self.name(a) != self.name(b) {
            return Ok(false);
        }
        if kind != NodeKind::Element {
            return self.values(a, b);
        }
        let content = self.content(a);
        if content != self.content(b)
            || !self.sequences(&self.attributes(a), &self.attributes(b))?
        {
            return Ok(false);
        }
        if content == ContentKind::Value {
            return self.values(a, b);
        }
        self.sequences(&sequence(nodes.children(a)), &sequence(nodes.children(b)))
    }

    fn values(&mut self, a: NodeId, b: NodeId) -> Result<bool> {
        self.sequences(&self.evaluator.atomize(single(a))?, &self.evaluator.atomize(single(b))?)
    }

    fn name(&self, node: NodeId) -> (&'a str, &'a str) {
        let name = self.evaluator.nodes.tree.name(node);
        (name.local, name.namespace)
    }

    /// In the order of their names.
    fn attributes(&self, element: NodeId) -> Vec<Item<'a>> {
        let mut attributes: Vec<_> = self.evaluator.nodes.attributes(element).collect();
        attributes.sort_by_key(|&attribute| self.name(attribute));
        attributes.into_iter().map(Item::Node).collect()
    }

    fn content(&self, element: NodeId) -> ContentKind {
        match self.evaluator.nodes.typed(element) {
            Typed::Simple(..) | Typed::Nilled(Some(_)) => ContentKind::Value,
            Typed::ElementOnly | Typed::Nilled(None) => ContentKind::Elements,
            Typed::Untyped | Typed::Mixed => ContentKind::Mixed,
            Typed::Empty => ContentKind::Empty,
        }
    }
}
