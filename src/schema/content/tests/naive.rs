//! The specification's definitions, followed with no thought for speed.

use std::collections::{BTreeMap, BTreeSet};

use super::notation::{CHILDREN, MANY, Model, Sketch};
use crate::model::OpenMode;
use crate::names::XsdVersion;

/// What is still to be matched, in order.
type Rest = Vec<Model>;
/// Every way to have read some children. None at all is the suffix of open content.
pub type Ways = BTreeSet<Rest>;

pub struct Naive<'a> {
    pub sketch: &'a Sketch,
    pub version: XsdVersion,
}

fn can_be_empty(model: &Model) -> bool {
    model.min == 0
        || match model.sign {
            '|' => model.members.iter().any(can_be_empty),
            _ => model.is_group() && model.members.iter().all(can_be_empty),
        }
}

fn after_round(model: &Model) -> Option<Model> {
    let max = if model.max == MANY { MANY } else { model.max - 1 };
    (max > 0).then(|| Model { min: model.min.saturating_sub(1), max, ..model.clone() })
}

/// Each leaf that can come first, with what is then left.
fn firsts(rest: &[Model]) -> Vec<(Model, Rest)> {
    let Some((head, tail)) = rest.split_first() else { return Vec::new() };
    let mut found = match head.sign {
        ',' => firsts(&head.members),
        '|' => head.members.chunks(1).flat_map(firsts).collect(),
        '&' => (0..head.members.len())
            .map(|at| {
                let mut left = Model { min: 1, ..head.clone() };
                let member = left.members.remove(at);
                left.members.extend(after_round(&member));
                left.members.sort();
                (member, vec![left])
            })
            .collect(),
        _ => vec![(head.clone(), Vec::new())],
    };
    for (_, left) in &mut found {
        left.extend(after_round(head).into_iter().chain(tail.iter().cloned()));
    }
    if can_be_empty(head) {
        found.extend(firsts(tail));
    }
    found
}

fn declares(model: &Model, child: char) -> bool {
    model.sign == child
        || (model.sign, child) == ('d', 's')
        || model.members.iter().any(|it| declares(it, child))
}

impl Naive<'_> {
    pub fn start(&self) -> Ways {
        BTreeSet::from([vec![self.sketch.model.clone()]])
    }

    fn matches(&self, sign: char, child: char) -> bool {
        match sign {
            '%' => true,
            '!' => child != 'a',
            '^' => !declares(&self.sketch.model, child),
            '@' => child == 'x',
            _ => sign == child || (sign, child) == ('d', 's'),
        }
    }

    pub fn can_end(&self, ways: &Ways) -> bool {
        ways.is_empty() || ways.iter().any(|rest| rest.iter().all(can_be_empty))
    }

    /// The ways after a child, and whether an element particle took it.
    pub fn step(&self, ways: &Ways, child: char) -> Option<(Ways, bool)> {
        let mut found: Vec<_> = ways.iter().flat_map(|rest| firsts(rest)).collect();
        found.retain(|(leaf, _)| self.matches(leaf.sign, child));
        let is_declared = found.iter().any(|(leaf, _)| !leaf.is_wildcard());
        if is_declared && self.version == XsdVersion::V1_1 {
            found.retain(|(leaf, _)| !leaf.is_wildcard());
        }
        if !found.is_empty() {
            return Some((found.into_iter().map(|(_, rest)| rest).collect(), is_declared));
        }
        match self.sketch.open.filter(|&(_, sign)| self.matches(sign, child))? {
            (OpenMode::Suffix, _) => self.can_end(ways).then(|| (Ways::new(), false)),
            _ => Some((ways.clone(), false)),
        }
    }

    /// Whether two particles compete after some path.
    pub fn is_ambiguous(&self) -> bool {
        let (mut pending, mut seen) = (vec![self.start()], BTreeSet::new());
        while let Some(ways) = pending.pop() {
            let mut by_leaf: BTreeMap<usize, (Model, Ways)> = BTreeMap::new();
            for (leaf, rest) in ways.iter().flat_map(|rest| firsts(rest)) {
                by_leaf.entry(leaf.number).or_insert((leaf, Ways::new())).1.insert(rest);
            }
            let leaves = || by_leaf.values().map(|(leaf, _)| leaf);
            let compete = |a: &Model, b: &Model| {
                a.number < b.number
                    && (self.version == XsdVersion::V1_0 || a.is_wildcard() == b.is_wildcard())
                    && CHILDREN
                        .chars()
                        .any(|it| self.matches(a.sign, it) && self.matches(b.sign, it))
            };
            if leaves().any(|a| leaves().any(|b| compete(a, b))) {
                return true;
            }
            pending
                .extend(by_leaf.into_values().map(|it| it.1).filter(|it| seen.insert(it.clone())));
        }
        false
    }

    /// If `wide` accepts all that this does: each child, and whether either side declares it.
    pub fn inclusion(&self, wide: &Naive) -> Option<BTreeSet<(char, bool, bool)>> {
        let (mut pending, mut seen) = (vec![(self.start(), Some(wide.start()))], BTreeSet::new());
        let mut pairings = BTreeSet::new();
        while let Some((ours, theirs)) = pending.pop() {
            if self.can_end(&ours) && !theirs.as_ref().is_some_and(|it| wide.can_end(it)) {
                return None;
            }
            for child in CHILDREN.chars() {
                let Some((ours, is_ours)) = self.step(&ours, child) else { continue };
                let theirs = theirs.as_ref().and_then(|it| wide.step(it, child));
                pairings.extend(theirs.as_ref().map(|&(_, is_theirs)| (child, is_ours, is_theirs)));
                let next = (ours, theirs.map(|it| it.0));
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
        Some(pairings)
    }
}
