//! One error for one mistake among an element's children.
//!
//! When a child does not fit, the mistake can't be told yet. In `(id, date, note?, total)`, a
//! `total` straight after `id` means that `date` is missing, or that `total` came too early; only
//! the later siblings say which. So several *repairs* of the children are followed side by side,
//! each with its own state in the content model and its own errors. The report always holds the
//! errors of the cheapest.

use std::ops::Range;
use std::sync::Arc;

use super::wording::children::{Misfit, Order, element_names};
use super::wording::{self, children};
use crate::diagnostic::{Diagnostic, quoted};
use crate::names::{NameId, split_qname};
use crate::schema::content::{ChildName, ContentModel, Match, SkipAhead, State};
use crate::schema::{Components, TypeId};
use crate::validate::environment::Environment;
use crate::validate::report::{ErrorId, Report};
use crate::validate::rules::Name;

pub(super) struct Recovery {
    parent: TypeId,
    /// The cheapest first.
    repairs: Vec<Repair>,
    /// The errors that the report holds for it.
    reported: Vec<(ErrorId, Arc<Diagnostic>)>,
    /// The last child as it is written, in backticks, and how many have fitted since a misfit.
    previous: String,
    fitted: usize,
}

#[derive(Clone)]
struct Repair {
    state: State,
    cost: u32,
    edits: Vec<Edit>,
    /// What it assesses the last child by.
    matched: Option<Match>,
    /// It took the last child with no edit.
    has_fitted: bool,
}

#[derive(Clone)]
struct Edit {
    kind: EditKind,
    id: ErrorId,
    error: Arc<Diagnostic>,
}

#[derive(Clone)]
enum EditKind {
    /// Elements are put in before the child `before`: for each place, the choices.
    Insert { places: Vec<Vec<NameId>>, before: String },
    /// A child is taken out. It may yet turn out to belong further on.
    Remove { name: ChildName, written: String },
    /// A child is moved or renamed, and there is no more to learn of it.
    Complete,
}

/// An error about one element, which another parent's error may be the other half of.
#[derive(Clone)]
pub(super) enum Displaced {
    Lacking(Vec<NameId>, ErrorId),
    Stray(NameId, ErrorId),
}

/// The child that has just started, or the end tag, in its parent.
pub(super) struct Sibling<'a> {
    pub env: Environment<'a>,
    pub model: &'a ContentModel,
    pub report: &'a mut Report,
}

/// The cost of an edit. One that is less likely than its rivals costs one more.
const EDIT: u32 = 4;
const MOST_REPAIRS: usize = 8;
/// How many of the expected elements are tried as the missing one.
const MOST_TRIED: usize = 64;
/// After so many errors, or so many children that fit, the cheapest repair is taken as the truth.
const MOST_EDITS: usize = 8;
const MOST_FITTED: usize = 256;

fn stepped(
    schema: &Components,
    model: &ContentModel,
    state: &State,
    child: ChildName,
) -> Option<(State, Match)> {
    let mut state = state.clone();
    let matched = model.step(schema, &mut state, child).ok()??;
    Some((state, matched))
}

/// The state after a child, with whatever is needed between `state` and it put in.
fn reached(
    schema: &Components,
    model: &ContentModel,
    state: &State,
    child: ChildName,
) -> Option<(State, Match)> {
    let ahead = || model.recover(schema, state, child).map(|it| (it.state, it.matched));
    stepped(schema, model, state, child).or_else(ahead)
}

/// The ways to take a child after putting in what is missing before it. Where one element will do,
/// each that leads on differently is a way, as only later siblings tell the branches of a choice
/// apart.
fn insertions(
    schema: &Components,
    model: &ContentModel,
    state: &State,
    expected: &[Match],
    child: ChildName,
) -> Vec<SkipAhead> {
    let mut ways: Vec<SkipAhead> = Vec::new();
    for element in expected.iter().take(MOST_TRIED).filter_map(|it| it.element()) {
        let between =
            stepped(schema, model, state, ChildName::of(&schema.names, schema[element].name));
        let Some((state, matched)) = between.and_then(|it| stepped(schema, model, &it.0, child))
        else {
            continue;
        };
        match ways.iter_mut().find(|way| way.state == state) {
            Some(way) => way.missing[0].push(Match::Element(element)),
            None => ways.push(SkipAhead {
                missing: vec![vec![Match::Element(element)]],
                matched,
                state,
            }),
        }
    }
    if ways.is_empty() || expected.len() > MOST_TRIED {
        return Vec::from_iter(model.recover(schema, state, child));
    }
    ways.truncate(MOST_REPAIRS / 2);
    ways
}

impl Repair {
    fn then(&self, (state, matched): (State, Option<Match>), cost: u32) -> Repair {
        Repair {
            state,
            matched,
            cost: self.cost + cost,
            edits: self.edits.clone(),
            has_fitted: false,
        }
    }

    fn with(mut self, kind: EditKind, id: ErrorId, error: Diagnostic) -> Repair {
        self.edits.push(Edit { kind, id, error: Arc::new(error) });
        self
    }

    /// Whether its last edit took out the child just before, which then stood for a missing one.
    fn replaces(&self, places: &[Vec<NameId>], previous: &str) -> bool {
        let last = self.edits.last().map(|edit| &edit.kind);
        let is_previous =
            matches!(last, Some(EditKind::Remove { written, .. }) if written == previous);
        is_previous && !self.has_fitted && places.len() == 1
    }

    /// If the model knows that child, it is likelier that it is right and the other was left out.
    fn replacing(mut self, model: &ContentModel) -> Repair {
        let at = self.edits.len() - 1;
        if let EditKind::Remove { name, .. } = self.edits[at].kind {
            self.cost += u32::from(name.name.is_some_and(|it| model.declared(it).is_some()));
        }
        self.completed(at, None)
    }

    fn completed(mut self, at: usize, message: Option<String>) -> Repair {
        let edit = &mut self.edits[at];
        edit.kind = EditKind::Complete;
        if let Some(message) = message {
            let error = Arc::make_mut(&mut edit.error);
            (error.message, error.help) = (message, Vec::new());
        }
        self
    }

    /// Each child that it took out and that would fit here, with the state after it.
    fn returning<'a>(
        &'a self,
        schema: &'a Components,
        model: &'a ContentModel,
    ) -> impl Iterator<Item = (usize, &'a str, State)> {
        self.edits.iter().enumerate().filter_map(|(at, edit)| match &edit.kind {
            EditKind::Remove { name, written } => match stepped(schema, model, &self.state, *name)?
            {
                (state, Match::Element(_)) => Some((at, written.as_str(), state)),
                (_, Match::Wildcard(_)) => None,
            },
            EditKind::Insert { .. } | EditKind::Complete => None,
        })
    }

    fn open_edits(&self) -> usize {
        self.edits.iter().filter(|edit| !matches!(edit.kind, EditKind::Complete)).count()
    }
}

impl Recovery {
    /// Begins at a child or end tag that does not fit at `state`.
    pub fn new(parent: TypeId, state: &State) -> Recovery {
        let (state, edits) = (state.clone(), Vec::new());
        let repairs = vec![Repair { state, cost: 0, edits, matched: None, has_fitted: true }];
        Recovery { parent, repairs, reported: Vec::new(), previous: String::new(), fitted: 0 }
    }

    /// How far the children have got, by the cheapest repair.
    pub fn state(&self) -> &State {
        &self.repairs[0].state
    }

    pub fn is_decided(&self) -> bool {
        self.fitted > MOST_FITTED || self.repairs[0].edits.len() > MOST_EDITS
    }

    /// Takes the child that has just started. Gives what to assess it by.
    #[cold]
    pub fn place(&mut self, here: &mut Sibling<'_>, child: ChildName) -> Option<Match> {
        let (schema, model, id) = (here.env.schema, here.model, here.report.next_id());
        let (written, mut next) = (quoted(here.env.reader.name()), Vec::new());
        for repair in &self.repairs {
            for (at, name, state) in repair.returning(schema, model) {
                if let Some((state, matched)) = stepped(schema, model, &state, child) {
                    let message = Order::Between(&self.previous, &written).message(name);
                    let moved = repair.then((state, Some(matched)), 0).completed(at, Some(message));
                    next.push(Repair { has_fitted: true, ..moved });
                }
            }
            match stepped(schema, model, &repair.state, child) {
                Some((state, matched)) => {
                    next.push(Repair {
                        has_fitted: true,
                        ..repair.then((state, Some(matched)), 0)
                    });
                }
                None => self.edit(repair, here, (child, id), &mut next),
            }
        }
        self.choose(next, here.report);
        let best = &self.repairs[0];
        (self.previous, self.fitted) = (written, if best.has_fitted { self.fitted + 1 } else { 0 });
        best.matched
    }

    /// Adds the ways in which a repair can take a child that does not fit, the likelier first.
    fn edit(
        &self,
        repair: &Repair,
        here: &mut Sibling<'_>,
        (child, id): (ChildName, ErrorId),
        next: &mut Vec<Repair>,
    ) {
        let (env, model, state) = (here.env, here.model, &repair.state);
        let (schema, reader) = (env.schema, env.reader);
        let (expected, written) = (model.expected(schema, state), quoted(reader.name()));
        let misfit = Misfit { env, parent: self.parent, model, state, expected: &expected };
        let declared = child.name.and_then(|name| model.declared(name)).map(Match::Element);
        let without = |cost| repair.then((state.clone(), declared), cost);

        // It was reported as missing earlier on.
        let is_place = |place: &Vec<NameId>| child.name.is_some_and(|name| place.contains(&name));
        for (at, edit) in repair.edits.iter().enumerate() {
            let EditKind::Insert { places, before } = &edit.kind else { continue };
            let Some(place) = places.iter().position(is_place) else { continue };
            let mut late = without(0);
            if let EditKind::Insert { places, .. } = &mut late.edits[at].kind
                && places.len() > 1
            {
                places.remove(place);
            } else {
                late.edits.remove(at);
                let error = here.report.draft(env, misfit.out_of_order(Order::Before(before)));
                late = late.with(EditKind::Complete, id, error);
            }
            return next.push(late);
        }

        // Its name is misspelt, which it is not if some other parent has such a child.
        let is_known =
            child.name.is_some_and(|name| schema.elements.iter().any(|it| it.1.name == name));
        let candidates = element_names(schema, &expected).filter(|_| !is_known);
        if let Some(near) =
            wording::near_name(env, reader.namespace(), reader.local_name(), candidates)
        {
            let error = here.report.draft(env, misfit.misnamed(&near));
            let meant = stepped(schema, model, state, ChildName::of(&schema.names, near.meant));
            let renamed = meant.map(|(state, matched)| repair.then((state, Some(matched)), EDIT));
            let repairs = renamed.into_iter().chain([without(EDIT)]);
            return next.extend(repairs.map(|it| it.with(EditKind::Complete, id, error.clone())));
        }

        // Something is missing before it.
        for ahead in insertions(schema, model, state, &expected, child) {
            let places: Vec<Vec<_>> =
                ahead.missing.iter().map(|it| element_names(schema, it).collect()).collect();
            let after = (ahead.state, Some(ahead.matched));
            next.push(if repair.replaces(&places, &self.previous) {
                repair.then(after, 0).replacing(model)
            } else {
                let (cost, error) =
                    (EDIT + u32::from(places.len() > 1), misfit.early(&ahead.missing));
                let kind = EditKind::Insert { places, before: written.clone() };
                repair.then(after, cost).with(kind, id, here.report.draft(env, error))
            });
        }

        // It came too late, or has no place at all.
        let first = declared.and_then(|_| reached(schema, model, &model.start(), child));
        let later = first.as_ref().and_then(|(after, _)| here.first_to_follow(child, after));
        let error = match &later {
            Some(later) => misfit.out_of_order(Order::Before(later)),
            None => misfit.stray(child),
        };
        let kind = EditKind::Remove { name: child, written: written.clone() };
        next.push(without(EDIT).with(kind, id, here.report.draft(env, error)));

        // The child before it came too early.
        if let Some((after, matched)) = first.filter(|_| repair.has_fitted && later.is_some())
            && let Some((name, early)) = here.previous()
            && reached(schema, model, &after, name).is_some()
        {
            let span = early.1;
            let fault = misfit.at(span, Order::After(&written).message(&early.0));
            let fault = fault.in_element(here.report.path().bookmark_previous());
            let (kind, error) =
                (EditKind::Remove { name, written: early.0 }, here.report.draft(env, fault));
            next.push(repair.then((after, Some(matched)), EDIT + 1).with(kind, id, error));
        }
    }

    /// Takes the parent's end tag.
    #[cold]
    pub fn end(&mut self, here: &mut Sibling<'_>) {
        let (env, model, id) = (here.env, here.model, here.report.next_id());
        let mut next = Vec::new();
        for repair in &self.repairs {
            for (at, name, state) in
                repair.returning(env.schema, model).filter(|it| model.can_end(&it.2))
            {
                let message = Order::After(&self.previous).message(name);
                next.push(repair.then((state, None), 0).completed(at, Some(message)));
            }
            let missing = model.missing(env.schema, &repair.state);
            let places: Vec<Vec<_>> =
                missing.iter().map(|it| element_names(env.schema, it).collect()).collect();
            next.push(if model.can_end(&repair.state) {
                repair.clone()
            } else if repair.replaces(&places, &self.previous) {
                repair.clone().replacing(model)
            } else {
                let error =
                    here.report.draft(env, children::incomplete(env, self.parent, &missing));
                let cost = EDIT + u32::from(places.len() > 1);
                let kind = EditKind::Insert { places, before: String::new() };
                repair.then((repair.state.clone(), None), cost).with(kind, id, error)
            });
        }
        self.choose(next, here.report);
    }

    /// Keeps the cheapest repairs, and makes the report say what the first of them says.
    fn choose(&mut self, mut next: Vec<Repair>, report: &mut Report) {
        next.sort_by_key(|repair| (repair.cost, repair.edits.len(), repair.open_edits()));
        let least = next[0].cost;
        next.retain(|repair| repair.cost <= least + EDIT + 1);
        next.truncate(MOST_REPAIRS);
        self.repairs = next;
        let edits = &self.repairs[0].edits;
        for (id, _) in self
            .reported
            .extract_if(.., |(_, it)| !edits.iter().any(|edit| Arc::ptr_eq(&edit.error, it)))
        {
            report.withdraw(id);
        }
        for Edit { id, error, .. } in edits {
            if !self.reported.iter().any(|(_, it)| Arc::ptr_eq(error, it)) {
                report.insert_local(*id, Diagnostic::clone(error));
                self.reported.push((*id, error.clone()));
            }
        }
    }

    /// Its errors that an error in another parent may account for.
    pub fn displaced(&self) -> impl Iterator<Item = Displaced> {
        self.repairs[0].edits.iter().filter_map(|edit| match &edit.kind {
            EditKind::Insert { places, .. } if places.len() == 1 => {
                Some(Displaced::Lacking(places[0].clone(), edit.id))
            }
            EditKind::Remove { name, .. } => Some(Displaced::Stray(name.name?, edit.id)),
            EditKind::Insert { .. } | EditKind::Complete => None,
        })
    }
}

impl Displaced {
    /// If the two are one element in the wrong parent, the errors where it is and where it belongs.
    pub fn pairs_with(&self, other: &Displaced) -> Option<(ErrorId, ErrorId)> {
        match (self, other) {
            (Displaced::Stray(name, stray), Displaced::Lacking(choices, lacking))
            | (Displaced::Lacking(choices, lacking), Displaced::Stray(name, stray)) => {
                choices.contains(name).then_some((*stray, *lacking))
            }
            _ => None,
        }
    }
}

impl Sibling<'_> {
    /// What a name that an earlier sibling was written with means here.
    fn resolve(&self, written: &str) -> Option<ChildName> {
        let (prefix, local) = split_qname(written)?;
        Some(Name::new(self.env.schema, written, local, self.env.prefixes.resolve(prefix)?).known)
    }

    /// The child before this one: its name, that as written in backticks, and where it is.
    fn previous(&mut self) -> Option<(ChildName, (String, Range<usize>))> {
        let (start, path) = (self.env.reader.previous_sibling()?, self.report.path());
        let written = path.name(path.last_ended()).to_owned();
        Some((self.resolve(&written)?, (quoted(&written), start..start + written.len())))
    }

    /// The first of the earlier siblings that `child` has to precede, in backticks. `after` is the
    /// state after it.
    fn first_to_follow(&mut self, child: ChildName, after: &State) -> Option<String> {
        let (schema, model) = (self.env.schema, self.model);
        let mut siblings = self.report.path().earlier_siblings();
        siblings.sort_unstable();
        let named = siblings.iter().filter_map(|written| Some((written, self.resolve(written)?)));
        let is_repeated = named.clone().any(|(_, name)| name == child);
        if is_repeated && reached(schema, model, after, child).is_none() {
            return None;
        }
        let later = named.filter(|&(_, name)| {
            name != child && name.name.and_then(|it| model.declared(it)).is_some()
        });
        let later = later.filter_map(|(written, name)| {
            Some((written, name, reached(schema, model, after, name)?.0))
        });
        let first =
            later.reduce(|a, b| if reached(schema, model, &a.2, b.1).is_some() { a } else { b });
        first.map(|(written, ..)| quoted(written))
    }
}
