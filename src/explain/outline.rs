//! A content model as a reader wants it: bases and groups merged in, and no needless brackets.
//!
//! For a type that extends `(a, b)` with `(c, @G)`, where `G` is `(d | e)`, the components are a
//! sequence of two sequences. The outline is one sequence: `a` and `b` from the base, `c`, and the
//! choice `G`.

use std::fmt;

use rustc_hash::FxHashMap;

use super::subject::{holder, holder_of};
use super::{Detail, Explainer, Subject, is_any_type};
use crate::components::definitions::GroupDefinition;
use crate::components::{
    Compositor, Content, Documentation, Element, ModelGroup, Particle, Term, Type, Wildcard,
};
use crate::limits::with_stack;
use crate::schema::ModelGroupId;

/// Members are nested no deeper than this, which bounds every recursion over an outline.
const MAX_NESTING: usize = 64;

/// One line of an outline, with those below it.
pub(crate) struct Member<'s> {
    pub kind: MemberKind<'s>,
    pub occurs: Occurs,
    /// The base or named group that it comes from.
    pub source: Option<Subject<'s>>,
    /// It is written in the component explained.
    pub is_own: bool,
    /// What is written in this place: on a local element, a wildcard or group, or a reference.
    pub documentation: Vec<Documentation<'s>>,
    /// Those of a group, or the one that is an opened element's content model.
    pub members: Vec<Member<'s>>,
    pub opening: Opening,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MemberKind<'s> {
    Element(Element<'s>),
    Wildcard(Wildcard<'s>),
    Group {
        compositor: Compositor,
        definition: Option<Subject<'s>>,
    },
    /// Stands for members that are left out, as too much has been borrowed.
    Omitted,
}

/// Whether `members` has what is inside a member.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Opening {
    Open,
    Closed,
    /// An earlier element of the same type has been opened.
    ShownBefore,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Occurs {
    pub min: u64,
    pub max: Option<u64>,
}

impl Occurs {
    pub const ONCE: Occurs = Occurs { min: 1, max: Some(1) };
}

/// `1`, `0..1`, `2..*`.
impl fmt::Display for Occurs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.max {
            Some(max) if max == self.min => write!(f, "{max}"),
            Some(max) => write!(f, "{}..{max}", self.min),
            None => write!(f, "{}..*", self.min),
        }
    }
}

impl<'s> Member<'s> {
    /// The members of a sequence that occurs once, or else itself: what a list of them shows.
    pub fn listed(&self) -> &[Member<'s>] {
        let is_plain = matches!(self.kind, MemberKind::Group { compositor, .. } if compositor == Compositor::Sequence || self.members.len() == 1);
        match is_plain && self.occurs == Occurs::ONCE && self.opening == Opening::Open {
            true => &self.members,
            false => std::slice::from_ref(self),
        }
    }

    /// How many lines it takes, with all below it.
    pub fn size(&self) -> usize {
        1 + self.members.iter().map(Member::size).sum::<usize>()
    }

    /// Whether nothing below it is left out for lack of room.
    pub fn is_whole(&self) -> bool {
        self.kind != MemberKind::Omitted && self.members.iter().all(Member::is_whole)
    }

    /// The elements of a long choice among global ones, which reads best as a list of names.
    pub fn wide_choice(&self) -> Option<Vec<Element<'s>>> {
        const WIDE: usize = 24;
        let is_choice =
            matches!(self.kind, MemberKind::Group { compositor: Compositor::Choice, .. });
        let elements: Vec<_> = self.members.iter().filter_map(Member::plain_reference).collect();
        (is_choice && elements.len() > WIDE).then_some(elements)
    }

    /// The global element that it refers to, if there is no more to say.
    pub fn plain_reference(&self) -> Option<Element<'s>> {
        let MemberKind::Element(element) = self.kind else { return None };
        let is_plain = self.occurs == Occurs::ONCE && self.members.is_empty();
        (is_plain && element.is_global() && self.documentation.is_empty()).then_some(element)
    }
}

/// Where in the outline a particle stands.
#[derive(Clone, Copy)]
struct Position<'s> {
    /// The component whose content this is.
    home: Option<Subject<'s>>,
    source: Option<Subject<'s>>,
    is_own: bool,
    in_named_group: bool,
    /// The levels of elements that are still to be shown, this one included.
    depth: usize,
    nesting: usize,
}

struct Outliner<'e, 's> {
    explainer: &'e Explainer<'s>,
    detail: Detail,
    /// How many more particles may be borrowed.
    budget: usize,
    /// The depth to which each type has been opened.
    opened: FxHashMap<Type<'s>, usize>,
}

impl<'s> Explainer<'s> {
    /// The content model of an element, type or group.
    pub fn outline(&self, subject: Subject<'s>, detail: Detail) -> Option<Member<'s>> {
        let opened = FxHashMap::default();
        let mut outliner = Outliner { explainer: self, detail, budget: detail.borrowed, opened };
        let position = Position {
            home: Some(subject),
            source: None,
            is_own: self.owns_type(subject),
            in_named_group: false,
            depth: detail.depth,
            nesting: 0,
        };
        match subject {
            Subject::Group(group) => {
                Some(outliner.group(group.model_group(), Occurs::ONCE, position))
            }
            _ => outliner.content(subject.type_definition()?, position),
        }
    }
}

impl<'s> Outliner<'_, 's> {
    fn content(&mut self, ty: Type<'s>, position: Position<'s>) -> Option<Member<'s>> {
        let (Content::Elements(particle) | Content::Mixed(particle)) = ty.content() else {
            return None;
        };
        if is_any_type(ty) {
            return None;
        }
        self.opened.insert(ty, position.depth);
        let home = holder_of(self.explainer.schema, ty);
        let member = self.member(particle, Position { home, ..position }, None);
        Some(member).filter(|it| !is_vacant(it))
    }

    /// `around` is the compositor of the group that holds the particle.
    fn member(
        &mut self,
        particle: Particle<'s>,
        position: Position<'s>,
        around: Option<Compositor>,
    ) -> Member<'s> {
        let occurs = Occurs { min: particle.min_occurs(), max: particle.max_occurs() };
        let mut documentation: Vec<_> = particle.documentation().collect();
        let mut member = match particle.term() {
            Term::Group(group) => with_stack(|| self.nested_group(group, occurs, position, around)),
            _ if !self.afford(position) => {
                return leaf(MemberKind::Omitted, Occurs::ONCE, position);
            }
            Term::Element(element) => {
                documentation.extend(element.documentation().filter(|_| !element.is_global()));
                self.element(element, occurs, position)
            }
            Term::Wildcard(wildcard) => {
                documentation.extend(wildcard.documentation());
                leaf(MemberKind::Wildcard(wildcard), occurs, position)
            }
        };
        member.documentation.splice(..0, documentation);
        member
    }

    fn afford(&mut self, position: Position<'s>) -> bool {
        if position.is_own {
            return true;
        }
        let has_room = self.budget > 0;
        self.budget = self.budget.saturating_sub(1);
        has_room
    }

    fn element(
        &mut self,
        element: Element<'s>,
        occurs: Occurs,
        position: Position<'s>,
    ) -> Member<'s> {
        let mut member = leaf(MemberKind::Element(element), occurs, position);
        let (ty, depth) = (element.type_definition(), position.depth.saturating_sub(1));
        if depth == 0 || position.nesting >= MAX_NESTING {
            return member;
        } else if self.opened.get(&ty).is_some_and(|&shown| shown >= depth) {
            member.opening = Opening::ShownBefore;
            return member;
        }
        let inside = Position {
            home: None,
            source: None,
            is_own: false,
            in_named_group: false,
            depth,
            nesting: position.nesting + 1,
        };
        member.members.extend(self.content(ty, inside));
        member.opening = Opening::Open;
        member
    }

    fn nested_group(
        &mut self,
        group: ModelGroup<'s>,
        occurs: Occurs,
        outside: Position<'s>,
        around: Option<Compositor>,
    ) -> Member<'s> {
        let schema = self.explainer.schema;
        let definition =
            group.definition().map(|id| Subject::Group(GroupDefinition::new(schema, id)));
        let mut inside = outside;
        if !outside.in_named_group {
            let writer = holder(schema, schema.components()[ModelGroupId::from(group)].parent);
            if writer != outside.home {
                inside.source = outside.source.filter(|_| definition.is_some()).or(writer);
                inside.is_own = false;
                inside.in_named_group = definition.is_some();
            }
        }
        let is_merged = occurs == Occurs::ONCE && around == Some(group.compositor());
        inside.nesting += usize::from(!is_merged);
        let kind = MemberKind::Group { compositor: group.compositor(), definition };
        let mut member = match definition {
            _ if inside.nesting > MAX_NESTING => leaf(MemberKind::Omitted, Occurs::ONCE, inside),
            Some(_) if !self.afford(outside) => leaf(MemberKind::Omitted, Occurs::ONCE, outside),
            Some(_) if self.budget == 0 || self.is_too_wide(group) => leaf(kind, occurs, outside),
            _ => self.group(group, occurs, inside),
        };
        if let (MemberKind::Group { definition: name, .. }, Some(_)) =
            (&mut member.kind, definition)
        {
            *name = definition;
            (member.source, member.is_own) = (outside.source, outside.is_own);
        }
        member
    }

    fn is_too_wide(&self, group: ModelGroup<'s>) -> bool {
        if group.compositor() != Compositor::Choice || self.detail.widest_choice == usize::MAX {
            return false;
        }
        let (mut pending, mut count) = (vec![group], 0);
        while let Some(group) = pending.pop() {
            count += group.particles().len();
            if count > self.detail.widest_choice {
                return true;
            }
            pending.extend(group.particles().filter_map(|particle| match particle.term() {
                Term::Group(inner) => Some(inner),
                _ => None,
            }));
        }
        false
    }

    fn group(
        &mut self,
        group: ModelGroup<'s>,
        occurs: Occurs,
        position: Position<'s>,
    ) -> Member<'s> {
        let compositor = group.compositor();
        let mut members: Vec<Member> = Vec::new();
        for particle in group.particles() {
            let member = self.member(particle, position, Some(compositor));
            for member in merged(member, compositor) {
                if member.kind == MemberKind::Omitted {
                    members.pop_if(|last| last.kind == MemberKind::Omitted);
                }
                members.push(member);
            }
            // The rest of a borrowed group would be left out too.
            let is_cut = members.last().is_some_and(|it| it.kind == MemberKind::Omitted);
            if is_cut && !position.is_own && self.budget == 0 {
                break;
            }
        }
        let mut member = leaf(MemberKind::Group { compositor, definition: None }, occurs, position);
        member.documentation.extend(group.documentation());
        (member.members, member.opening) = (members, Opening::Open);
        unwrapped(member)
    }
}

fn leaf<'s>(kind: MemberKind<'s>, occurs: Occurs, position: Position<'s>) -> Member<'s> {
    Member {
        kind,
        occurs,
        source: position.source,
        is_own: position.is_own,
        documentation: Vec::new(),
        members: Vec::new(),
        opening: Opening::Closed,
    }
}

/// A group that allows nothing but no children. An empty choice does not allow even that.
fn is_vacant(member: &Member) -> bool {
    let MemberKind::Group { compositor, .. } = member.kind else { return false };
    member.opening == Opening::Open && member.members.is_empty() && compositor != Compositor::Choice
}

/// A group that holds only another gives way to it, unless both have bounds of their own.
fn unwrapped(mut group: Member<'_>) -> Member<'_> {
    let [only] = &group.members[..] else { return group };
    let is_group = matches!(only.kind, MemberKind::Group { definition: None, .. });
    if !is_group || (group.occurs != Occurs::ONCE && only.occurs != Occurs::ONCE) {
        return group;
    }
    let mut only = group.members.remove(0);
    only.documentation.splice(..0, group.documentation);
    if group.occurs != Occurs::ONCE {
        only.occurs = group.occurs;
    }
    only
}

/// What a member comes to in a group: its own members, if its brackets change nothing there.
fn merged(mut member: Member<'_>, around: Compositor) -> Vec<Member<'_>> {
    let MemberKind::Group { compositor, .. } = member.kind else { return vec![member] };
    if is_vacant(&member) && around != Compositor::Choice {
        return Vec::new();
    } else if member.opening != Opening::Open || (member.is_own && !member.documentation.is_empty())
    {
        return vec![member];
    }
    match &mut member.members[..] {
        [only] if only.occurs == Occurs::ONCE => only.occurs = member.occurs,
        [_] if member.occurs == Occurs::ONCE => {}
        _ if member.occurs == Occurs::ONCE && compositor == around => {}
        _ => return vec![member],
    }
    member.members
}
