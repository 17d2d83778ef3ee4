//! A deterministic automaton over tags as they are written, built as documents call for it.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::ops::{Index, IndexMut};

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use super::bindings::Bindings;
use super::element::{CachedAttribute, CachedContent, CachedElement, ElementKey};
use crate::names::split_qname;
use crate::schema::content::State;
use crate::schema::{Components, TypeId};
use crate::validate::listeners::Listeners;
use crate::validate::report::{ElementPath, TagId};
use crate::validate::rules::{
    Attribution, Content, Governance, Governing, Instance, Name, Placement, Plans, ValueRule,
    govern, place_child,
};
use crate::xml::{Skim, same_bytes};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PositionId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CachedId(u32);

/// What a start tag means at a position, and the position after its element.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub element: CachedId,
    pub next: PositionId,
}

/// A place between the children of an element, or beside the root.
pub(super) struct CachedPosition {
    /// The transitions that were last looked up, the latest first. They are tried by their bytes.
    recent: [Cell<Transition>; RECENT],
    pub allows_text: bool,
    pub can_end: bool,
    /// `None` outside the root.
    parent: Option<Governing>,
    state: State,
}

const RECENT: usize = 3;
/// Fills the places in `recent` that have none yet.
const NO_TRANSITION: Transition =
    Transition { element: CachedId(u32::MAX), next: PositionId::AFTER_ROOT };
/// Counted particles and `all` groups have more states than are worth remembering.
const MOST_POSITIONS_OF_A_TYPE: u32 = 2048;
/// This bounds the memory, to a few megabytes.
const MOST_BYTES: usize = 6 << 20;

pub(super) struct LaneCache {
    positions: Vec<CachedPosition>,
    elements: Vec<CachedElement>,
    position_ids: FxHashMap<(TypeId, Content, State), PositionId>,
    position_counts: FxHashMap<TypeId, u32>,
    element_ids: FxHashMap<(ElementKey, Instance), CachedId>,
    /// By the position and the name as written, for the namespace that it last had there.
    transitions: HashTable<(PositionId, Transition)>,
    hasher: RandomState,
    /// Roughly how much memory all of this takes.
    bytes: usize,
}

/// Whom the cache asks about what it does not know.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a, 'l> {
    pub schema: &'a Components,
    pub plans: &'a Plans,
    pub listeners: &'a Listeners<'l>,
}

/// For an element whose children the lane can follow, whether text may stand between them.
#[inline]
pub(super) fn allows_text(element: Governing) -> Option<bool> {
    let Governing { declaration: _, ty: _, content, has_value_constraint, is_by_name: _ } = element;
    match content {
        // The general path compares the whole content with the value.
        _ if has_value_constraint => None,
        Content::ElementOnly => Some(false),
        Content::Mixed | Content::Skipped => Some(true),
        Content::Simple(_) | Content::Empty | Content::Nil => None,
    }
}

impl PositionId {
    pub const BEFORE_ROOT: PositionId = PositionId(0);
    const AFTER_ROOT: PositionId = PositionId(1);
}

impl CachedPosition {
    fn outside_root() -> CachedPosition {
        let recent = [const { Cell::new(NO_TRANSITION) }; RECENT];
        let state = State::default();
        CachedPosition { recent, allows_text: false, can_end: false, parent: None, state }
    }

    pub fn state(&self) -> &State {
        &self.state
    }
}

impl Default for LaneCache {
    fn default() -> LaneCache {
        let (elements, position_ids, position_counts, element_ids, transitions, hasher, bytes) =
            Default::default();
        let positions = vec![CachedPosition::outside_root(), CachedPosition::outside_root()];
        LaneCache {
            positions,
            elements,
            position_ids,
            position_counts,
            element_ids,
            transitions,
            hasher,
            bytes,
        }
    }
}

impl LaneCache {
    pub fn is_full(&self) -> bool {
        self.bytes > MOST_BYTES
    }

    /// Counts memory that is about to be taken, if there is room.
    fn reserve(&mut self, bytes: usize) -> Option<()> {
        (!self.is_full()).then(|| self.bytes += bytes)
    }

    pub fn position(
        &mut self,
        schema: &Components,
        parent: Governing,
        state: &State,
    ) -> Option<PositionId> {
        let allows_text = allows_text(parent)?;
        let key = (parent.ty, parent.content, state.clone());
        if let Some(&known) = self.position_ids.get(&key) {
            return Some(known);
        }
        let count = self.position_counts.entry(parent.ty).or_default();
        if *count == MOST_POSITIONS_OF_A_TYPE {
            return None;
        }
        *count += 1;
        self.reserve(2 * size_of::<CachedPosition>())?;
        let id = PositionId(self.positions.len() as u32);
        self.positions.push(CachedPosition {
            allows_text,
            can_end: parent.can_end(schema, state),
            parent: Some(parent),
            state: state.clone(),
            ..CachedPosition::outside_root()
        });
        self.position_ids.insert(key, id);
        Some(id)
    }

    /// The transition for the start tag that is next, if it is known. `position` is that of `at`.
    #[inline(always)]
    pub fn transition(
        &self,
        at: PositionId,
        position: &CachedPosition,
        skim: &Skim<'_>,
        bindings: &Bindings,
    ) -> Option<(Transition, &CachedElement)> {
        for transition in position.recent.iter().map(Cell::get) {
            let Some(element) = self.elements.get(transition.element.0 as usize) else { break };
            if element.is_next(skim, bindings) {
                return Some((transition, element));
            }
        }
        std::hint::cold_path();
        let transition = self.look_up(at, skim.element_name()?, bindings)?;
        Some((transition, &self[transition.element]))
    }

    #[inline(never)]
    fn look_up(&self, at: PositionId, written: &str, bindings: &Bindings) -> Option<Transition> {
        let key = (at, written);
        let &(_, found) =
            self.transitions.find(self.hasher.hash_one(key), is_entry_for(&self.elements, key))?;
        bindings.holds(self[found.element].key().binding).then_some(())?;
        self[at].recent.iter().fold(found, |later, recent| recent.replace(later));
        Some(found)
    }

    /// Passes the end tag that is next, if it is that of the element and its content is complete.
    #[inline(always)]
    pub fn pass_end_tag(
        &self,
        position: &CachedPosition,
        opened_by: Transition,
        skim: &mut Skim<'_>,
    ) -> Option<()> {
        position.can_end.then_some(())?;
        skim.pass_end_tag(&self[opened_by.element].end_tag)
    }

    /// Adds the transition for a name, if the content model takes it.
    #[cold]
    pub fn learn_transition(
        &mut self,
        at: PositionId,
        written: &str,
        (path, bindings): (&mut ElementPath, &mut Bindings),
        sources: Sources<'_, '_>,
    ) -> Option<Transition> {
        let tag = Some(path.intern(written)).filter(|&tag| tag != TagId::OTHER)?;
        let (prefix, local) = split_qname(written)?;
        let binding = bindings.intern(prefix).and_then(|prefix| bindings.current(prefix))?;
        let name = Name::new(sources.schema, written, local, bindings.uri(binding));
        let (attribution, next) = self.place(sources.schema, at, name)?;
        let key = ElementKey { tag, binding, attribution };
        let element = match self.element_ids.get(&(key, Instance::default())) {
            Some(&known) => known,
            None => self.learn_element(key, Instance::default(), name, sources)?,
        };
        self.reserve(4 * size_of::<(PositionId, Transition)>())?;
        let (LaneCache { transitions, elements, hasher, .. }, key) = (self, (at, written));
        let hash = |(from, it): &(PositionId, Transition)| {
            hasher.hash_one((*from, elements[it.element.0 as usize].written_name()))
        };
        let entry = transitions.entry(hasher.hash_one(key), is_entry_for(elements, key), hash);
        Some(entry.insert((at, Transition { element, next })).get().1)
    }

    /// The attribution of an element at a position, and the position after it.
    fn place(
        &mut self,
        schema: &Components,
        at: PositionId,
        name: Name<'_>,
    ) -> Option<(Attribution, PositionId)> {
        if at == PositionId::BEFORE_ROOT {
            return Some((Attribution::ROOT, PositionId::AFTER_ROOT));
        }
        let (parent, mut state) = (self[at].parent?, self[at].state.clone());
        match place_child(schema, parent, &mut state, name.known) {
            Placement::Attributed(it) => Some((it, self.position(schema, parent, &state)?)),
            Placement::Unexpected(_) | Placement::NoChildren | Placement::Limit(_) => None,
        }
    }

    /// Adds those of the attributes that the element has not met. Gives `None` if there is none, or
    /// one that the rules do not take.
    #[cold]
    pub fn learn_attributes<'n>(
        &mut self,
        id: CachedId,
        names: impl Iterator<Item = &'n str>,
        bindings: &mut Bindings,
        sources: Sources<'_, '_>,
    ) -> Option<()> {
        let known = self[id].attributes.len();
        for written in names {
            if self[id].find_attribute(written, bindings).is_none() {
                (!self.is_full()).then_some(())?;
                self[id].learn_attribute(written, bindings, sources)?;
                self.reserve(2 * size_of::<CachedAttribute>());
            }
        }
        (self[id].attributes.len() > known).then_some(())
    }

    /// The element with the name and attribution of `base`, as its own attributes make it.
    #[inline]
    pub fn variant(
        &mut self,
        base: CachedId,
        instance: Instance,
        bindings: &Bindings,
        sources: Sources<'_, '_>,
    ) -> Option<CachedId> {
        let key = self[base].key();
        self.element_ids.get(&(key, instance)).copied().or_else(|| {
            let name = self[base].name(bindings);
            let (written, known) = (name.written.to_owned(), name.known);
            let local = &written[written.len() - name.local.len()..];
            let name =
                Name { written: &written, local, namespace: bindings.uri(key.binding), known };
            self.learn_element(key, instance, name, sources)
        })
    }

    #[cold]
    fn learn_element(
        &mut self,
        key: ElementKey,
        instance: Instance,
        name: Name<'_>,
        sources: Sources<'_, '_>,
    ) -> Option<CachedId> {
        self.reserve(2 * size_of::<CachedElement>())?;
        let (governing, body) = match govern(sources.schema, name.known, key.attribution, instance)
        {
            Governance::Valid(governing) => (governing, self.body(sources.schema, governing)),
            Governance::Invalid(..) => (Governing::SKIPPED, CachedContent::HandBack),
            Governance::Conditional(declaration) => {
                (Governing::SKIPPED, CachedContent::Conditional(declaration))
            }
        };
        let id = CachedId(self.elements.len() as u32);
        self.elements.push(CachedElement::new(key, name, governing, body, sources));
        self.element_ids.insert((key, instance), id);
        Some(id)
    }

    fn body(&mut self, schema: &Components, element: Governing) -> CachedContent {
        match element.content {
            Content::Simple(ty) => {
                let rule = ValueRule::of_content(schema, element, ty);
                CachedContent::Value { shortcut: rule.shortcut(schema), rule, ty }
            }
            Content::Empty | Content::Nil if !element.has_value_constraint => CachedContent::Empty,
            // `position` refuses those whose children the lane can't follow.
            Content::Empty
            | Content::Nil
            | Content::ElementOnly
            | Content::Mixed
            | Content::Skipped => {
                let first = self.position(schema, element, &element.start(schema));
                first.map_or(CachedContent::HandBack, CachedContent::Children)
            }
        }
    }
}

/// Whether an entry of the table of transitions is for this name at this position.
#[inline(always)]
fn is_entry_for(
    elements: &[CachedElement],
    (at, written): (PositionId, &str),
) -> impl Fn(&(PositionId, Transition)) -> bool {
    move |&(from, transition)| {
        let known = elements[transition.element.0 as usize].written_name();
        from == at && same_bytes(known.as_bytes(), written.as_bytes())
    }
}

impl Index<PositionId> for LaneCache {
    type Output = CachedPosition;

    #[inline(always)]
    fn index(&self, id: PositionId) -> &CachedPosition {
        &self.positions[id.0 as usize]
    }
}

impl Index<CachedId> for LaneCache {
    type Output = CachedElement;

    #[inline(always)]
    fn index(&self, id: CachedId) -> &CachedElement {
        &self.elements[id.0 as usize]
    }
}

impl IndexMut<CachedId> for LaneCache {
    #[inline(always)]
    fn index_mut(&mut self, id: CachedId) -> &mut CachedElement {
        &mut self.elements[id.0 as usize]
    }
}
