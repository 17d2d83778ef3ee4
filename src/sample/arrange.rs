//! Putting given children into a content model, with whatever it requires around them.

use std::rc::Rc;

use super::draft::DraftId;
use super::grow::Drafter;
use super::outline::{Outline, Tag};
use super::sizes::Measured;
use crate::schema::content::{self, ContentModel, Match, State};

/// A child, with its outline if it was given.
pub(super) type Child = (Tag, Option<Rc<Outline>>);

/// Children so far, and where they leave the content model.
struct Arrangement<'a> {
    model: &'a ContentModel,
    state: State,
    children: Vec<Child>,
}

impl<'a> Drafter<'a> {
    /// A valid list of children that has the `given` ones in order, and those of `optional` that
    /// fit before or after them.
    pub(super) fn arrange(
        &mut self,
        parent: DraftId,
        given: &[Rc<Outline>],
        optional: &[Tag],
    ) -> Option<Vec<Child>> {
        let model = content::model(self.schema, self.draft[parent].ty)?;
        let mut list = Arrangement { model, state: model.start(), children: Vec::new() };
        let (before, after) = optional.split_at(self.values.up_to(optional.len() + 1));
        before.iter().for_each(|tag| _ = self.take(&mut list, tag, None));
        for outline in given {
            while !self.take(&mut list, &outline.tag, Some(outline)) {
                let child = outline.tag.in_schema(self.schema);
                let recovery = model.recover(self.schema, &list.state, child)?;
                self.take_one_of(&mut list, recovery.missing.first()?)?;
            }
        }
        after.iter().for_each(|tag| _ = self.take(&mut list, tag, None));
        while !model.can_end(&list.state) {
            let missing = model.missing(self.schema, &list.state);
            self.take_one_of(&mut list, missing.first()?)?;
        }
        Some(list.children)
    }

    /// Adds a child if the model allows it next.
    fn take(&self, list: &mut Arrangement, tag: &Tag, outline: Option<&Rc<Outline>>) -> bool {
        let schema = self.schema;
        let tag = match list.model.step(schema, &mut list.state, tag.in_schema(schema)) {
            Ok(Some(Match::Element(element))) => Tag::Declared(element),
            Ok(Some(Match::Wildcard(_))) => tag.clone(),
            _ => return false,
        };
        list.children.push((tag, outline.cloned()));
        true
    }

    fn take_one_of(&mut self, list: &mut Arrangement, choices: &[Match]) -> Option<()> {
        let size = |choice: Match| match choice {
            Match::Element(element) => self.sizes.of(Measured::Element(element)),
            Match::Wildcard(wildcard) => self.sizes.of(Measured::Wildcard(wildcard)),
        };
        let options: Vec<_> = choices.iter().map(|&choice| (choice, size(choice))).collect();
        let tag = match self.choose(&options)? {
            Match::Element(element) => Tag::Declared(element),
            Match::Wildcard(wildcard) => self.tag_for_wildcard(wildcard, &[]),
        };
        let has_room = (list.children.len() as u64) < self.max_elements;
        (has_room && self.take(list, &tag, None)).then_some(())
    }

    /// Takes an element out of its parent, if the content model can do without it.
    pub(super) fn remove_if_optional(&mut self, id: DraftId) -> bool {
        let (schema, draft) = (self.schema, &self.draft);
        let Some(parent) = draft[id].parent.filter(|_| draft[id].outline.is_none()) else {
            return false;
        };
        let Some(model) = content::model(schema, draft[parent].ty) else { return false };
        let mut state = model.start();
        let mut rest = draft[parent].children.iter().filter(|&&child| child != id);
        let is_optional = rest.all(|&child| {
            matches!(
                model.step(schema, &mut state, draft[child].tag.in_schema(schema)),
                Ok(Some(_))
            )
        }) && model.can_end(&state);
        if is_optional {
            self.draft[parent].children.retain(|&child| child != id);
        }
        is_optional
    }
}
