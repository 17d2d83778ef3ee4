//! Child elements against their parent's content model, and how to go on after one that does not
//! fit.

use super::Validator;
use super::element::{Demand, Role};
use super::frame::Holds;
use super::report::{Component, Problem};
use crate::diagnostic::quoted;
use crate::model::Process;
use crate::names::{NameId, XsdVersion};
use crate::schema::content::{self, ChildName, ContentModel, Match, State};
use crate::schema::{Components, TypeId};

/// After a child that did not fit, the position in the model is a guess. This keeps the errors
/// that only follow from the first from being reported.
#[derive(Default)]
pub(super) struct Doubt {
    /// The position if the child was a stray after all.
    otherwise: Option<State>,
    /// Elements reported as missing or misplaced, which may yet turn up, or be missed, elsewhere.
    excused: Vec<NameId>,
    /// The last child was a stray, which may have stood for a missing element.
    after_stray: bool,
    /// A wrong namespace was reported. The siblings are likely to share the cause.
    wrong_namespace: bool,
}

const MAX_EXCUSED: usize = 32;

impl Doubt {
    /// Whether an earlier error accounts for all of `missing`.
    fn explains(&mut self, schema: &Components, missing: &[Vec<Match>]) -> bool {
        let mut unexplained = missing
            .iter()
            .filter(|place| !element_names(schema, place).any(|name| self.pardons(name)));
        let (first, second) = (unexplained.next(), unexplained.next());
        first.is_none() || (second.is_none() && self.after_stray)
    }

    /// Each excuse serves once.
    fn pardons(&mut self, name: NameId) -> bool {
        let found = self.excused.iter().position(|&excused| excused == name);
        found.map(|at| self.excused.swap_remove(at)).is_some()
    }

    fn excuse(&mut self, names: impl IntoIterator<Item = NameId>) {
        let room = MAX_EXCUSED.saturating_sub(self.excused.len());
        self.excused.extend(names.into_iter().take(room));
    }
}

/// The names of the elements among `choices`.
pub(super) fn element_names(
    schema: &Components,
    choices: &[Match],
) -> impl Iterator<Item = NameId> {
    choices.iter().filter_map(|choice| match *choice {
        Match::Element(element) => Some(schema[element].name),
        Match::Wildcard(_) => None,
    })
}

/// How a child of an element of type `parent` is to be assessed, given what it matched.
pub(super) fn role(schema: &Components, parent: TypeId, child: ChildName, matched: Match) -> Role {
    let wildcard = match matched {
        Match::Element(element) => return Role::Declared(element),
        Match::Wildcard(wildcard) => wildcard,
    };
    let demand = match schema[wildcard].process {
        Process::Skip => return Role::Skipped,
        Process::Lax => Demand::Nobody,
        Process::Strict => Demand::Wildcard(wildcard),
    };
    let name = child.name.filter(|_| schema.version >= XsdVersion::V1_1);
    let declared = |ty| content::model(schema, ty)?.declared(name?);
    let local_type = schema.ancestry(parent).find_map(declared).map(|element| schema[element].ty);
    Role::Open { demand, local_type }
}

impl Validator<'_> {
    /// Takes the element that has just started as the next child of the innermost frame.
    pub fn place_child(&mut self, child: ChildName) -> Role {
        let (schema, parent) = (self.schema, self.frame());
        let ty = parent.ty;
        let model = match parent.holds {
            Holds::Skipped => return Role::Skipped,
            Holds::Elements | Holds::Mixed => content::model(schema, ty),
            Holds::Text(_) | Holds::Empty | Holds::Nil => None,
        };
        let Some(model) = model else {
            self.refuse_child();
            return Role::Skipped;
        };
        let parent = self.frame_mut();
        match model.step(schema, &mut parent.state, child) {
            Ok(Some(matched)) if parent.doubt.is_none() => role(schema, ty, child, matched),
            Ok(matched) => {
                let mut doubt = parent.doubt.take().unwrap_or_default();
                let matched = self.place_in_doubt(model, child, matched, &mut doubt);
                self.frame_mut().doubt = Some(doubt);
                matched.map_or(Role::Skipped, |matched| role(schema, ty, child, matched))
            }
            Err(limit) => {
                self.give_up(limit);
                Role::Skipped
            }
        }
    }

    /// `matched` is what the child matched at the likelier position.
    #[cold]
    fn place_in_doubt(
        &mut self,
        model: &ContentModel,
        child: ChildName,
        matched: Option<Match>,
        doubt: &mut Doubt,
    ) -> Option<Match> {
        let schema = self.schema;
        let step = |mut state| Some((model.step(schema, &mut state, child).ok()??, state));
        let fitted = match (matched, doubt.otherwise.take().and_then(step)) {
            (Some(matched), otherwise) => {
                doubt.otherwise = otherwise.map(|(_, state)| state);
                matched
            }
            (None, Some((matched, state))) => {
                self.frame_mut().state = state;
                matched
            }
            (None, None) => return self.place_misfit(model, child, doubt),
        };
        doubt.after_stray = false;
        Some(fitted)
    }

    /// The child fits nowhere. Either something is missing before it, or it is a stray.
    fn place_misfit(
        &mut self,
        model: &ContentModel,
        child: ChildName,
        doubt: &mut Doubt,
    ) -> Option<Match> {
        let schema = self.schema;
        let declared = child.name.and_then(|name| model.declared(name));
        if child.name.is_some_and(|name| doubt.pardons(name)) {
            return declared.map(Match::Element);
        }
        let expected = model.expected(schema, &self.frame().state);
        let (namespace, local) = (self.reader.namespace(), self.reader.local_name());
        let miss = self.near_miss(namespace, local, element_names(schema, &expected));
        let miss = miss.filter(|_| declared.is_none());
        let recovery = miss.is_none().then(|| model.recover(schema, &self.frame().state, child));
        if let Some(recovery) = recovery.flatten() {
            if !doubt.explains(schema, &recovery.missing) {
                self.flaw(self.early_child(&recovery.missing, &expected));
                doubt.excuse(recovery.missing.iter().flat_map(|it| element_names(schema, it)));
                doubt.excuse(child.name);
            }
            doubt.after_stray = false;
            doubt.otherwise = Some(std::mem::replace(&mut self.frame_mut().state, recovery.state));
            return Some(recovery.matched);
        }
        let Some(miss) = miss else {
            self.flaw(self.stray_child(model, child, &expected));
            doubt.after_stray = true;
            return declared.map(Match::Element);
        };
        if !(miss.is_namespace && std::mem::replace(&mut doubt.wrong_namespace, true)) {
            self.flaw(self.misnamed_child(model, &miss, &expected));
        }
        let state = &mut self.frame_mut().state;
        doubt.otherwise = Some(state.clone());
        let namespace = Some(schema.names.namespace(miss.meant));
        let matched = model.step(schema, state, ChildName { namespace, name: Some(miss.meant) });
        // Under an element in the wrong namespace, every child would be wrong too.
        matched.ok().flatten().filter(|_| !miss.is_namespace)
    }

    /// A child of an element that may have none.
    #[cold]
    fn refuse_child(&mut self) {
        self.state.pieces = None;
        if !std::mem::replace(&mut self.frame_mut().spoiled, true) {
            let found = format!("element {}", quoted(self.reader.name()));
            self.flaw(self.wrong_content(&found, self.reader.name_span(), 1));
        }
    }

    /// At the end tag, the content model must be complete.
    pub fn end_children(&mut self) {
        let frame = self.frame();
        let Some(model) = content::model(self.schema, frame.ty) else { return };
        if !model.can_end(&frame.state) {
            self.end_incomplete(model);
        }
    }

    #[cold]
    fn end_incomplete(&mut self, model: &ContentModel) {
        let (schema, frame) = (self.schema, self.frame_mut());
        let missing = model.missing(schema, &frame.state);
        if let Some(doubt) = &mut frame.doubt
            && (doubt.otherwise.as_ref().is_some_and(|state| model.can_end(state))
                || doubt.explains(schema, &missing))
        {
            return;
        }
        let ty = frame.ty;
        let name = quoted(self.reader.name());
        let message = match missing.as_slice() {
            [] => format!("element {name} cannot be complete: its type allows no content at all"),
            _ => format!("element {name} is incomplete: it needs {}", self.show_missing(&missing)),
        };
        let problem = Problem::new("cvc-complex-type", self.reader.span(), message);
        self.flaw(problem.breaking(Component::Type(ty)));
    }
}
