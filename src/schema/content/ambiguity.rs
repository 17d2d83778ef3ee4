//! `cos-nonambig`: a child's name alone must say which particle it belongs to.

use std::ops::Range;

use super::tree::{Entry, Key, Kind, NodeId, ROOT, Tree};
use super::{ChildName, Match};
use crate::diagnostic::Fault;
use crate::names::XsdVersion;
use crate::schema::{Components, Particle};

pub(super) fn check(schema: &Components, tree: &Tree) -> Result<(), Fault> {
    let search = Search { schema, tree, flexible: flexible_nodes(tree) };
    let mut entries = tree.regions.iter().flat_map(|region| {
        tree.entries[region.clone()].iter().map(move |&entry| (entry, region.clone()))
    });
    let competitors = entries.find_map(|(entry, region)| {
        // Most entries have no competitor anywhere.
        search.competitor(entry, tree.all_entries())?;
        let competitor =
            search.competitor(entry, region).or_else(|| search.competitor_above(entry))?;
        Some(if entry.leaf < competitor.leaf { (entry, competitor) } else { (competitor, entry) })
    });
    competitors.map_or(Ok(()), |(first, second)| Err(fault(schema, tree, first, second)))
}

struct Search<'a> {
    schema: &'a Components,
    tree: &'a Tree,
    flexible: Vec<bool>,
}

impl Search<'_> {
    /// An entry of another particle in a range that some child matches as well as `entry`.
    fn competitor(&self, entry: Entry, within: Range<usize>) -> Option<Entry> {
        let Search { schema, tree, .. } = *self;
        let is_1_0 = schema.version == XsdVersion::V1_0;
        let counts = |other: &Entry| tree.counts(schema, other);
        let is_other = |other: &Entry| other.leaf != entry.leaf && counts(other);
        let allowed = match entry.term {
            Match::Element(_) if !counts(&entry) => return None,
            Match::Element(element) => {
                let child = ChildName::of(&schema.names, schema[element].name);
                return match is_1_0 {
                    true => tree.matching(schema, child, within).find(is_other),
                    false => tree.elements(child, within).find(is_other),
                };
            }
            Match::Wildcard(wildcard) => &schema[wildcard].allowed,
        };
        let overlaps = |other: &Entry| match other.term {
            Match::Element(element) => {
                is_1_0 && allowed.allows(schema[element].name, &schema.names)
            }
            Match::Wildcard(wildcard) => allowed.overlaps(&schema[wildcard].allowed),
        };
        let listed = allowed.namespaces.iter().filter(|_| !allowed.negated);
        let sharing = listed.flat_map(|&it| tree.filed(Key::Namespace(it), within.clone()));
        let scanned = if is_1_0 || allowed.negated { within.clone() } else { 0..0 };
        let others =
            tree.filed(Key::Other, within.clone()).chain(tree.entries[scanned].iter().copied());
        sharing.chain(others).find(|other| overlaps(other) && is_other(other))
    }

    /// A competitor from further out, at a point where `entry` may come next but need not.
    fn competitor_above(&self, entry: Entry) -> Option<Entry> {
        let tree = self.tree;
        // Whether the entry can begin the node, and whether it can come where the node can end.
        let (mut begins, mut at_end) = (true, false);
        for id in tree.path(entry.leaf) {
            let node = &tree[id];
            let again =
                (at_end && node.max > 1).then(|| self.competitor(entry, node.first.clone()));
            at_end |= begins && self.flexible[id];
            let onward = || at_end.then(|| self.competitor(entry, node.next.clone())).flatten();
            if let Some(competitor) = again.flatten().or_else(onward) {
                return Some(competitor);
            }
            let follows_sibling = node.parent.is_some_and(|parent| {
                tree[parent].kind == Kind::Sequence && has_entries_before(tree, parent, id)
            });
            at_end = node.is_last && (at_end || (begins && node.min == 0 && follows_sibling));
            begins &= node.is_first;
            if !begins && !at_end {
                break;
            }
        }
        None
    }
}

/// Whether anything can occur in a sequence before one of its members.
fn has_entries_before(tree: &Tree, sequence: NodeId, member: NodeId) -> bool {
    !tree[member].is_first || tree[sequence].first.start < tree[member].first.start
}

/// For each node, whether some children leave it open to both another round and the end.
///
/// That is so if its bounds differ, but also if the same children can be counted as different
/// numbers of rounds: in `(a{2,3} | b){3}`, six `a`s are two rounds or three. The test for this is
/// from Kilpeläinen, "Checking determinism of XML Schema content models in optimal time" (2011).
fn flexible_nodes(tree: &Tree) -> Vec<bool> {
    let spans_parent = |id: NodeId| tree[id].is_first && tree[id].is_last;
    let max = |id: NodeId| match tree[id].max {
        Particle::UNBOUNDED => f64::INFINITY,
        max => max as f64,
    };
    // How many rounds of the node can come in a row, through the repetitions around it.
    let mut in_a_row = vec![max(ROOT); tree.nodes.len()];
    for id in 1..tree.nodes.len() {
        let parent = tree[id].parent.filter(|_| spans_parent(id));
        in_a_row[id] = max(id) * parent.map_or(1.0, |parent| in_a_row[parent]);
    }
    // By what fraction the most rounds that some children make can exceed the fewest.
    let mut slack = vec![0.0_f64; tree.nodes.len()];
    let mut flexible = vec![false; tree.nodes.len()];
    for (id, node) in tree.nodes.iter().enumerate().rev() {
        let recounts = slack[id] > 0.0 && slack[id] * (in_a_row[id] - 1.0) >= 1.0 - ROUNDING;
        flexible[id] = node.max > 1 && (node.min < node.max || recounts);
        if let Some(parent) = node.parent.filter(|_| spans_parent(id) && !node.first.is_empty()) {
            let own = match node.max {
                Particle::UNBOUNDED => f64::INFINITY,
                max => (max - node.min.min(max)) as f64 / node.min as f64,
            };
            let both = if own > 0.0 && slack[id] > 0.0 { own * slack[id] } else { 0.0 };
            slack[parent] = slack[parent].max(own + slack[id] + both);
        }
    }
    flexible
}

/// More than the error of the arithmetic above, and too little to matter for bounds below 10¹².
const ROUNDING: f64 = 1e-13;

fn fault(schema: &Components, tree: &Tree, first: Entry, second: Entry) -> Fault {
    let child = match [first.term, second.term].into_iter().find(|term| term.element().is_some()) {
        Some(element) => format!("an element {}", element.show(schema)),
        None => "one element".to_owned(),
    };
    let role = |entry: Entry| match tree[entry.leaf].kind {
        Kind::Leaf(Match::Wildcard(_)) => "this wildcard".to_owned(),
        Kind::Leaf(head) if head != entry.term => {
            format!("this {}, as a substitute", head.show(schema))
        }
        _ => "this one".to_owned(),
    };
    let (first_span, second_span) = (tree[first.leaf].span, tree[second.leaf].span);
    let message = format!("the content model is ambiguous: {child} could match two particles");
    let fault = Fault::error("cos-nonambig", second_span, message).forgivable();
    if first_span == second_span {
        return fault.with_label("the content model uses the group that holds this one twice");
    }
    let help = match (first.term, second.term) {
        (Match::Element(_), Match::Element(_)) => {
            "write what both ways begin with only once, so that no looking ahead is needed"
        }
        (Match::Wildcard(_), Match::Wildcard(_)) => {
            "give the wildcards namespaces that don't overlap"
        }
        _ => "narrow the wildcard's namespaces, or use XSD 1.1, where the element is preferred",
    };
    fault
        .with_label(format!("it could match {}", role(second)))
        .with_related(first_span, format!("or {}", role(first)))
        .with_help(help)
}
