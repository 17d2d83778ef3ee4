//! Matching an element's children, one at a time.

use crate::diagnostic::Fault;
use crate::names::{NameId, NamespaceId};
use crate::schema::{Components, ElementContent, ElementId, WildcardId};

/// A child's name, as far as the schema knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ChildName {
    pub namespace: Option<NamespaceId>,
    pub name: Option<NameId>,
}

/// What a child is attributed to. A substitute is given as itself, and may be abstract.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Match {
    Element(ElementId),
    Wildcard(WildcardId),
}

/// How far the children of one element have got. Three words; only unusual models allocate.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {}

/// An element that is likely to come next. It is never abstract.
#[derive(Debug)]
pub(crate) struct Edge {
    pub local: Box<[u8]>,
    pub namespace: NamespaceId,
    pub name: NameId,
    pub element: ElementId,
}

/// A way to go on after a child that came too early.
#[derive(Debug)]
pub(crate) struct Recovery {
    /// What should have come first, in order: for each place, the choices.
    pub missing: Vec<Vec<Match>>,
    pub matched: Match,
    /// The state after the child.
    pub state: State,
}

#[derive(Debug)]
pub(crate) struct ContentModel {}

impl ContentModel {
    pub fn new(_schema: &Components, _content: &ElementContent) -> ContentModel {
        todo!()
    }

    /// The state before the first child.
    pub fn start(&self) -> State {
        todo!()
    }

    /// Some of the elements that may come next, each name once, the likeliest first.
    pub fn likely(&self, _schema: &Components, _state: &State) -> &[Edge] {
        todo!()
    }

    /// Takes a child. With `None` it is not allowed here, and the state is as it was. The error
    /// is a passed limit.
    pub fn step(
        &self,
        _schema: &Components,
        _state: &mut State,
        _child: ChildName,
    ) -> Result<Option<Match>, Fault> {
        todo!()
    }

    pub fn can_end(&self, _state: &State) -> bool {
        todo!()
    }

    /// Everything that may come next, in order, without abstract elements.
    pub fn expected(&self, _schema: &Components, _state: &State) -> Vec<Match> {
        todo!()
    }

    /// What must still come before the end, in order: for each place, the choices.
    pub fn missing(&self, _schema: &Components, _state: &State) -> Vec<Vec<Match>> {
        todo!()
    }

    /// Finds where a child that `step` refused would fit if required elements were missing.
    pub fn recover(
        &self,
        _schema: &Components,
        _state: &State,
        _child: ChildName,
    ) -> Option<Recovery> {
        todo!()
    }

    /// The declaration of this name anywhere in the model, substitutes included.
    pub fn declared(&self, _name: NameId) -> Option<ElementId> {
        todo!()
    }

    /// If the child is refused only because its particle has occurred too often, the maximum.
    pub fn exhausted(
        &self,
        _schema: &Components,
        _state: &State,
        _child: ChildName,
    ) -> Option<u64> {
        todo!()
    }
}

impl State {
    /// Follows one of this state's `likely` edges. With `false` a count forbids it, nothing has
    /// changed, and `step` decides.
    #[inline]
    pub fn take(&mut self, _edge: &Edge) -> bool {
        todo!()
    }
}
