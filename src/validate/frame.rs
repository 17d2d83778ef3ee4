//! What is remembered of an open element.

use super::children::Doubt;
use super::lane::ScopeId;
use crate::schema::content::{self, ChildName, State};
use crate::schema::{Components, Content, ElementId, TypeId, TypeKind, ValueConstraint};

pub(super) struct Frame {
    pub name: ChildName,
    /// The governing declaration.
    pub element: Option<ElementId>,
    /// The governing type, or `xs:anyType` for an element that has none.
    pub ty: TypeId,
    pub holds: Holds,
    /// How far its children have got.
    pub state: State,
    /// Present after a child that did not fit.
    pub doubt: Option<Box<Doubt>>,
    /// The namespace declarations in force inside it.
    pub scope: ScopeId,
    /// Tells this element from all others in the document.
    pub serial: u64,
    /// How many errors of structure or value had been found before its start tag.
    pub flaws: usize,
    pub recorded: Recorded,
    pub has_children: bool,
    pub has_text: bool,
    /// Content of the wrong kind was reported, and is not reported again.
    pub spoiled: bool,
}

/// What an element may contain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Holds {
    Elements,
    Mixed,
    /// A value of this simple type.
    Text(TypeId),
    Empty,
    /// Nothing, as it has `xsi:nil="true"`.
    Nil,
    /// Anything, as it is not assessed.
    Skipped,
}

/// How much of an element goes into a tree for assertions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Recorded {
    No,
    /// Its name and attributes.
    Tag,
    Whole,
}

impl Frame {
    pub fn new(
        schema: &Components,
        name: ChildName,
        element: Option<ElementId>,
        ty: TypeId,
    ) -> Frame {
        Frame {
            name,
            element,
            ty,
            holds: Holds::of(schema, ty),
            state: content::model(schema, ty).map(|model| model.start()).unwrap_or_default(),
            doubt: None,
            scope: ScopeId::default(),
            serial: 0,
            flaws: 0,
            recorded: Recorded::No,
            has_children: false,
            has_text: false,
            spoiled: false,
        }
    }

    pub fn skipped(schema: &Components, name: ChildName) -> Frame {
        Frame { holds: Holds::Skipped, ..Frame::new(schema, name, None, TypeId::ANY) }
    }

    /// The default or fixed value of its declaration.
    pub fn constraint<'s>(&self, schema: &'s Components) -> Option<&'s ValueConstraint> {
        schema[self.element?].value.as_deref()
    }
}

impl Holds {
    pub fn of(schema: &Components, ty: TypeId) -> Holds {
        match &schema[ty].kind {
            TypeKind::Simple(_) => Holds::Text(ty),
            TypeKind::Complex(complex) => match &complex.content {
                Content::Empty => Holds::Empty,
                Content::Simple(simple) => Holds::Text(*simple),
                Content::Elements(content) if content.mixed => Holds::Mixed,
                Content::Elements(_) => Holds::Elements,
            },
        }
    }
}
