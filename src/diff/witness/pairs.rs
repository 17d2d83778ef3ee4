//! Witnesses that relate two places in a document: two equal keys, or a reference and its target.

use super::Prover;
use super::branch::Branch;
use crate::diff::graph::{Pair, Path, VisitId};
use crate::diff::reason::{IdentifierChange, Note, Observer, Reason};
use crate::diff::routes::in_old_names;
use crate::diff::values::refusal;
use crate::model::ConstraintKind;
use crate::names::NameId;
use crate::sample::values::plain_text;
use crate::sample::{ExpandedName, Outline};
use crate::schema::{ConstraintId, ElementId, NameTest, SelectorPath};

/// How many of the elements that a selector leads to are tried, first and as partners.
const TARGETS: usize = 6;
const PARTNERS: usize = 6;
/// How many spellings of values are paired.
const TEXTS: usize = 16;

/// An element that a constraint selects.
#[derive(Clone)]
struct Target {
    branch: Branch,
    /// A path for each field, in the old schema's names, if that has them.
    fields: Vec<Option<SelectorPath>>,
}

/// Takes turns among lists, so that each is tried before any is tried twice.
fn interleaved<T>(lists: impl IntoIterator<Item = Vec<T>>) -> Vec<T> {
    let numbered = lists.into_iter().flat_map(|list| list.into_iter().enumerate());
    let mut numbered: Vec<(usize, T)> = numbered.collect();
    numbered.sort_by_key(|it| it.0);
    numbered.into_iter().map(|it| it.1).collect()
}

impl Prover<'_> {
    pub(super) fn pairs(&mut self, note: &Note, path: &Path, branch: &Branch) -> Vec<Outline> {
        let scope = self.element_at(path);
        match (&note.reason, scope) {
            (Reason::Constraint(new), Some(scope)) => {
                self.against_constraint((branch, scope), new.id, &new.paths)
            }
            (Reason::KeysElsewhere { keyref }, Some(scope)) => {
                let paths: Vec<usize> =
                    (0..self.bridge.wide[*keyref].selector.paths.len()).collect();
                self.against_constraint((branch, scope), *keyref, &paths)
            }
            (Reason::Identifier(IdentifierChange::NowId | IdentifierChange::OtherMembers), _) => {
                let text = self.some_texts(branch).into_iter().next();
                let twin = branch.with_text(text);
                twin.joined(&twin, 1)
            }
            (Reason::Identifier(IdentifierChange::NoLongerId), _) => {
                self.with_reference(path, branch)
            }
            (Reason::Observed { observer: Observer::Constraint(_, by), .. }, _) => {
                let scope =
                    path.iter().position(|it| it.1 == *by).and_then(|at| self.branch(&path[..=at]));
                let texts = self.some_texts(branch);
                let given: Vec<Branch> =
                    texts.into_iter().take(TEXTS).map(|it| branch.with_text(Some(it))).collect();
                let firsts = [branch.clone()].into_iter().chain(given.iter().take(2).cloned());
                let pairs = firsts.flat_map(|first| {
                    [branch].into_iter().chain(&given).map(move |second| (first.clone(), second))
                });
                interleaved(pairs.map(|(first, second)| {
                    first.joined(second, scope.as_ref().map_or(1, Branch::depth))
                }))
            }
            _ => Vec::new(),
        }
    }

    /// An ID, and a reference to it below one of the elements around it.
    fn with_reference(&mut self, path: &Path, branch: &Branch) -> Vec<Outline> {
        let (old, graph) = (self.bridge.narrow, self.graph);
        let text = self.some_texts(branch).into_iter().next();
        let refers = |pair: Pair| matches!(pair, Pair::Types { old: ty, .. } if old.datatype(ty).is_some_and(|it| it.has_idref()));
        let references: Vec<VisitId> =
            graph.visits().filter(|it| refers(it.1.pair)).map(|it| it.0).take(PARTNERS).collect();
        let mut joined = Vec::new();
        for reference in references {
            let shared = path.iter().enumerate().rev().find_map(|(at, &(_, visit))| {
                let onward =
                    graph.path_through(visit, reference)?.split_off(graph.path(visit).len());
                self.branch(&[&path[..=at], &onward].concat()).filter(|_| !onward.is_empty())
            });
            let (id, reference) =
                (branch.with_text(text.clone()), shared.map(|it| it.with_text(text.clone())));
            joined.extend(reference.map(|it| id.joined(&it, 1)));
        }
        interleaved(joined)
    }

    /// Documents that may break a new constraint by what some of its paths select.
    fn against_constraint(
        &mut self,
        scope: (&Branch, ElementId),
        id: ConstraintId,
        paths: &[usize],
    ) -> Vec<Outline> {
        let (bridge, constraint) = (self.bridge, &self.bridge.wide[id]);
        let fields: Vec<_> = constraint
            .fields
            .iter()
            .map(|it| it.paths.iter().find_map(|it| in_old_names(bridge, it)))
            .collect();
        let (mut causes, mut others) = (Vec::new(), Vec::new());
        for (at, path) in constraint.selector.paths.iter().enumerate() {
            let list = if paths.contains(&at) { &mut causes } else { &mut others };
            list.extend(in_old_names(bridge, path));
        }
        let (targets, others) =
            (self.targets(scope, &causes, &fields), self.targets(scope, &others, &fields));
        let mut attempts = Vec::new();
        for target in targets.iter().take(TARGETS) {
            let partners = match constraint.kind {
                ConstraintKind::Keyref => self.old_keys(scope, target),
                _ => interleaved([targets.clone(), others.clone()]),
            };
            let mut outlines = vec![vec![target.branch.outline()]];
            outlines.extend(self.filled([target]).map(|[alone]| vec![alone.outline()]));
            for partner in partners.iter().take(PARTNERS) {
                outlines.extend(
                    self.filled([target, partner]).map(|[a, b]| a.joined(&b, scope.0.depth())),
                );
            }
            attempts.push(interleaved(outlines));
        }
        interleaved(attempts)
    }

    fn targets(
        &mut self,
        scope: (&Branch, ElementId),
        paths: &[SelectorPath],
        fields: &[Option<SelectorPath>],
    ) -> Vec<Target> {
        let routes = interleaved(
            paths.iter().map(|path| self.routes.select(scope.1, path)).collect::<Vec<_>>(),
        );
        let routes = routes.into_iter().take(TARGETS.max(PARTNERS));
        routes
            .map(|route| Target { branch: scope.0.extended(&route), fields: fields.to_vec() })
            .collect()
    }

    /// The keys that the old keyrefs on a scope would have a target refer to, starting with those
    /// that the new schema has dropped.
    fn old_keys(&mut self, (branch, scope): (&Branch, ElementId), target: &Target) -> Vec<Target> {
        let old = self.bridge.narrow;
        let name = target.branch.last().tag.declaration().map(|it| old[it].name);
        let may_select = |path: &SelectorPath| !matches!(path.steps.last(), Some(&NameTest::Name(it)) if Some(it) != name);
        let keyrefs = old[scope]
            .constraints
            .iter()
            .map(|&it| &old[it])
            .filter(|it| it.selector.paths.iter().any(may_select));
        let mut lists = Vec::new();
        for key in keyrefs.filter_map(|it| it.refer).map(|it| &old[it]) {
            let fields: Vec<_> = key.fields.iter().map(|it| it.paths.first().cloned()).collect();
            let mut paths = key.selector.paths.clone();
            paths.sort_by_key(|path| self.is_kept(key.name, path));
            let to_owner = if key.owner == scope {
                vec![Vec::new()]
            } else {
                self.routes.to(scope, key.owner)
            };
            for route in to_owner {
                lists.push(self.targets((&branch.extended(&route), key.owner), &paths, &fields));
            }
        }
        interleaved(lists)
    }

    /// Whether the new key of the same name has a path of an old one.
    fn is_kept(&self, key: NameId, path: &SelectorPath) -> bool {
        let new = self.bridge.wide;
        let key = self
            .bridge
            .of_narrow(key)
            .wide
            .name
            .and_then(|name| new.globals.constraints.get(&name));
        key.is_some_and(|&it| {
            new[it]
                .selector
                .paths
                .iter()
                .any(|it| in_old_names(self.bridge, it).as_ref() == Some(path))
        })
    }

    /// The targets with all their fields, and the same values in them.
    fn filled<const N: usize>(&mut self, targets: [&Target; N]) -> Option<[Branch; N]> {
        let old = self.bridge.narrow;
        let mut branches = targets.map(|it| it.branch.clone());
        for number in 0..targets[0].fields.len() {
            let fields = targets
                .iter()
                .zip(&branches)
                .map(|(target, branch)| self.field(branch, target.fields.get(number)?.as_ref()?));
            let fields: Vec<Branch> = fields.collect::<Option<_>>()?;
            let datatypes: Vec<_> = fields.iter().filter_map(|it| it.datatype(old)).collect();
            let texts =
                datatypes.iter().filter_map(|it| plain_text(old, it)).chain(["1".to_owned()]);
            let text = texts
                .into_iter()
                .find(|text| datatypes.iter().all(|it| refusal(old, it, text).is_none()))?;
            for (branch, field) in branches.iter_mut().zip(fields) {
                *branch = field.with_text(Some(text.as_str().into())).folded_to(branch.depth());
            }
        }
        Some(branches)
    }

    /// The branch that goes on to a field.
    fn field(&mut self, target: &Branch, path: &SelectorPath) -> Option<Branch> {
        let old = self.bridge.narrow;
        let branch =
            target.extended(self.routes.select(target.last().tag.declaration()?, path).first()?);
        let Some(test) = path.attribute else { return Some(branch) };
        let complex = old[branch.ty(old)].complex()?;
        let mut declared = complex.attributes.uses.iter().map(|&it| &old[old[it].declaration]);
        match (declared.find(|it| !matches!(test, NameTest::Name(name) if name != it.name)), test) {
            (Some(it), _) => Some(branch.to_attribute(ExpandedName::of(old, it.name), Some(it.ty))),
            (None, NameTest::Name(name)) if complex.attributes.wildcard.is_some() => {
                Some(branch.to_attribute(ExpandedName::of(old, name), None))
            }
            (None, _) => None,
        }
    }
}
