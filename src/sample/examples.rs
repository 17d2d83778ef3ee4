//! Small samples for many components of one schema, as its documentation shows them.

use super::outline::{ExpandedName, OTHER_NAME, OTHER_NAMESPACE, Tag};
use super::sizes::Measured;
use super::values::Values;
use super::{Generator, Outline, Request};
use crate::model::Compositor;
use crate::schema::{Components, ElementId, Term, TypeId, ValueConstraint};
use crate::validate::Cache;

/// What is larger than this is no help as an example.
const MOST_ELEMENTS: u64 = 120;
const LONGEST_TEXT: usize = 12 << 10;
const LONGEST_VALUE: usize = 400;
const MOST_DRAFTS: usize = 40;
/// The smallest document is often one empty tag, so a few children are asked for: this many, of
/// at most this many elements each, among this many particles, in this many drafts.
const SHOWN_CHILDREN: usize = 5;
const LARGEST_CHILD: u64 = 4;
const SEARCHED_PARTICLES: usize = 100;
const DRAFTS_WITH_CHILDREN: usize = 3;

pub(crate) struct Examples<'s>(Generator<'s>);

impl<'s> Examples<'s> {
    pub fn new(schema: &'s Components, cache: &'s Cache) -> Examples<'s> {
        Examples(Generator::new(schema, cache))
    }

    /// A valid document for an element or a substitute, if a small one is soon found.
    pub fn element(&self, root: ElementId) -> Option<String> {
        let declaration = &self.0.schema[root];
        let has_own_type = !declaration.is_abstract && declaration.alternatives.is_empty();
        self.document(Outline::of_element(root), has_own_type.then_some(declaration.ty))
    }

    /// The same for an element that names a global type in `xsi:type`.
    pub fn instance(&self, ty: TypeId) -> Option<String> {
        let tag = Tag::Undeclared(ExpandedName::new(OTHER_NAMESPACE, OTHER_NAME));
        self.document(Outline { ty: Some(ty), states_type: true, ..Outline::new(tag) }, Some(ty))
    }

    /// A valid value of a simple type.
    pub fn value(&self, ty: TypeId, declared: Option<&ValueConstraint>) -> Option<String> {
        let schema = self.0.schema;
        let mut values = Values::new(schema, None);
        values.is_thorough = false;
        let value = values.for_place(schema.datatype(ty)?, declared);
        value.filter(|value| !value.is_empty() && value.len() <= LONGEST_VALUE)
    }

    /// `ty` is the root's type, if that is known.
    fn document(&self, root: Outline, ty: Option<TypeId>) -> Option<String> {
        let generate = |root, max_drafts| {
            let (max_elements, max_bytes) = (MOST_ELEMENTS, 4 * LONGEST_TEXT);
            let request = Request {
                max_elements,
                max_drafts,
                max_bytes,
                is_thorough: false,
                ..Request::new(root)
            };
            let text = self.0.generate(&request).ok()?.written.text;
            (text.len() <= LONGEST_TEXT).then_some(text)
        };
        let children = ty.map(|ty| self.first_children(ty)).filter(|it| !it.is_empty());
        let fuller = children.and_then(|children| {
            let outlines = children.into_iter().map(Outline::of_element);
            generate(outlines.fold(root.clone(), Outline::holding), DRAFTS_WITH_CHILDREN)
        });
        fuller.or_else(|| generate(root, MOST_DRAFTS))
    }

    /// The first small children that a type allows together, in their order.
    fn first_children(&self, ty: TypeId) -> Vec<ElementId> {
        let schema = self.0.schema;
        let mut pending = Vec::from_iter(schema[ty].element_content().map(|it| it.particle));
        let (mut children, mut has_optional) = (Vec::new(), false);
        for _ in 0..SEARCHED_PARTICLES {
            let Some(particle) = pending.pop().filter(|_| children.len() < SHOWN_CHILDREN) else {
                break;
            };
            has_optional |= particle.min == 0;
            match particle.term {
                Term::Element(id) if self.is_worth_showing(id) => children.push(id),
                Term::Group(id) => {
                    let is_choice = schema[id].compositor == Compositor::Choice;
                    let members = schema[id].particles.iter();
                    pending
                        .extend(members.take(if is_choice { 1 } else { SEARCHED_PARTICLES }).rev());
                }
                _ => {}
            }
        }
        if has_optional { children } else { Vec::new() }
    }

    /// It is small, and has text or needs children, so it is no empty tag.
    fn is_worth_showing(&self, id: ElementId) -> bool {
        let (schema, size) = (self.0.schema, self.0.sizes.of(Measured::Element(id)));
        let has_text = schema.text_type(schema[id].ty).is_some()
            || schema[schema[id].ty].element_content().is_some_and(|content| content.mixed);
        size <= LARGEST_CHILD && (has_text || size > 1)
    }
}
