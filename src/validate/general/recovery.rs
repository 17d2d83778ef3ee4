//! How to go on after a child that does not fit its parent's content model.

use super::wording::{self, children};
use crate::names::NameId;
use crate::schema::content::{ChildName, ContentModel, Match, State};
use crate::schema::{Components, TypeId};
use crate::validate::environment::Environment;
use crate::validate::report::DocumentFault;
use crate::validate::rules::Governing;

/// After such a child, the position in the model is a guess. This keeps the errors that only follow
/// from the first from being reported.
#[derive(Default)]
pub(super) struct Recovery {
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

/// The names of the elements among `choices`.
fn element_names(schema: &Components, choices: &[Match]) -> impl Iterator<Item = NameId> {
    choices.iter().filter_map(|choice| match *choice {
        Match::Element(element) => Some(schema[element].name),
        Match::Wildcard(_) => None,
    })
}

impl Recovery {
    /// Takes a child that fitted at the likelier position.
    pub fn follow(&mut self, schema: &Components, parent: Governing, child: ChildName) {
        let model = parent.model(schema);
        let step = |mut state| model?.step(schema, &mut state, child).ok()?.map(|_| state);
        (self.otherwise, self.after_stray) = (self.otherwise.take().and_then(step), false);
    }

    /// Takes a child that did not fit at `state`. Gives what to assess it by, and any new error.
    #[cold]
    pub fn place(
        &mut self,
        env: Environment<'_>,
        parent: TypeId,
        model: &ContentModel,
        state: &mut State,
        child: ChildName,
    ) -> (Option<Match>, Option<DocumentFault>) {
        let (schema, reader) = (env.schema, env.reader);
        if let Some(mut otherwise) = self.otherwise.take()
            && let Ok(Some(matched)) = model.step(schema, &mut otherwise, child)
        {
            (*state, self.after_stray) = (otherwise, false);
            return (Some(matched), None);
        }
        let declared = child.name.and_then(|name| model.declared(name)).map(Match::Element);
        if child.name.is_some_and(|name| self.pardons(name)) {
            return (declared, None);
        }
        let expected = model.expected(schema, state);
        let place = children::Misfit { env, parent, model, state, expected: &expected };
        let candidates = element_names(schema, &expected);
        let near = wording::near_name(env, reader.namespace(), reader.local_name(), candidates);
        if let Some(near) = near.filter(|_| declared.is_none()) {
            let is_repeat = near.is_namespace && std::mem::replace(&mut self.wrong_namespace, true);
            let fault = (!is_repeat).then(|| place.misnamed(&near));
            self.otherwise = Some(state.clone());
            let matched = model.step(schema, state, ChildName::of(&schema.names, near.meant));
            // Under an element in the wrong namespace, every child would be wrong too.
            return (matched.ok().flatten().filter(|_| !near.is_namespace), fault);
        }
        // Either something is missing before it, or it is a stray.
        let Some(ahead) = model.recover(schema, state, child) else {
            self.after_stray = true;
            return (declared, Some(place.stray(child)));
        };
        let fault = (!self.explains(schema, &ahead.missing)).then(|| place.early(&ahead.missing));
        if fault.is_some() {
            self.excuse(ahead.missing.iter().flat_map(|it| element_names(schema, it)));
            self.excuse(child.name);
        }
        (self.otherwise, self.after_stray) = (Some(std::mem::replace(state, ahead.state)), false);
        (Some(ahead.matched), fault)
    }

    /// Whether an earlier error accounts for content that ends too soon.
    pub fn explains_end(
        &mut self,
        schema: &Components,
        model: &ContentModel,
        missing: &[Vec<Match>],
    ) -> bool {
        self.otherwise.as_ref().is_some_and(|state| model.can_end(state))
            || self.explains(schema, missing)
    }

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
