//! The lane's part in IDs and identity constraints.

use smallvec::SmallVec;

use super::Run;
use super::memo::ShapeId;
use super::shape::{AttributeShape, Check, Shape};
use crate::names::is_space;
use crate::validate::attributes::{Item, Items};
use crate::validate::frame::Holds;
use crate::validate::identity::Site;

/// An element whose start tag is valid, and its content too if that is not children.
#[derive(Default)]
pub(super) struct Entrant<'a> {
    /// Where its start tag is in the window.
    pub position: usize,
    /// Each by its index in the element's shape, with its value and where that ends.
    pub attributes: SmallVec<[(usize, &'a str, usize); 8]>,
    /// Its text, if the element has ended.
    pub text: Option<&'a str>,
}

impl Run<'_> {
    /// Enters an element into the tables. Gives its serial number, or 0 if it has needed none.
    /// With `None` the general path has to take it.
    pub(super) fn enter_tables(&mut self, id: ShapeId, entrant: &Entrant<'_>) -> Option<u64> {
        let shape = &self.memo[id];
        let new_id = if shape.has_names { self.check_names(shape, entrant)? } else { None };
        if self.is_watched(shape) {
            self.show_to_constraints(id, entrant)?;
        }
        let Some((name, position)) = new_id else { return Some(0) };
        *self.serial += 1;
        let mark = self.setting.reader.mark(self.setting.reader.offset_of(position));
        self.ids.declare(name, mark, *self.serial);
        Some(*self.serial)
    }

    /// Whether an identity constraint might want the element that is next.
    #[inline(always)]
    pub(super) fn is_watched(&self, shape: &Shape) -> bool {
        shape.is_watched && self.depth() < self.identity.reach()
    }

    /// Takes one new ID, which it gives with its position, and references that add to no table.
    fn check_names<'t>(
        &self,
        shape: &Shape,
        entrant: &Entrant<'t>,
    ) -> Option<Option<(&'t str, usize)>> {
        let mut new_id = None;
        for &(at, text, end) in &entrant.attributes {
            let is_plain = match shape.attributes[at].check {
                Check::Id(_) => {
                    let is_first = new_id.replace((text, end - text.len())).is_none();
                    is_first && !text.contains(is_space) && !self.ids.is_declared(text)
                }
                Check::References(_) => {
                    text.split_ascii_whitespace().all(|it| self.ids.is_known(it))
                }
                _ => true,
            };
            is_plain.then_some(())?;
        }
        Some(new_id)
    }

    fn show_to_constraints(&mut self, id: ShapeId, entrant: &Entrant<'_>) -> Option<()> {
        let (setting, depth) = (self.setting, self.depth() + 1);
        let (memo, open, frames) = (&*self.memo, &*self.open, self.frames);
        let shape = &memo[id];
        let &Shape { name, element, ty, holds, .. } = shape;
        (!shape.has_default_field).then_some(())?;
        let mut attributes = Items::new();
        for &(at, text, _) in &entrant.attributes {
            let AttributeShape { name, assessed, .. } = shape.attributes[at];
            attributes.push(Item { name, text, scope: None, assessed, is_inheritable: false });
        }
        let ancestor = &|outward: usize| match open.len().checked_sub(outward) {
            Some(at) => memo[open[at].edge.shape].name,
            None => frames[depth - 1 - outward].name,
        };
        let offset = setting.reader.offset_of(entrant.position + 1);
        let attributes = &attributes;
        let site = Site {
            depth,
            name,
            ancestor,
            element,
            ty,
            is_nil: holds == Holds::Nil,
            attributes,
            offset,
        };
        self.identity.start_element(setting, &site);
        let Some(text) = entrant.text else { return self.identity.go_on_or_wait(1) };
        if let Holds::Text(ty) = holds {
            self.identity.supply(setting, ty, text, None);
        }
        self.identity.end_element(setting, depth);
        self.identity.go_on_or_wait(2)
    }
}
