//! The rules that span elements. Each is a [`Listener`], as a user of the validator may be.
//!
//! The general path tells them everything. The lane first asks what they care about, and leaves
//! out the rest, so that an element which none of them needs costs nothing.

mod alternatives;
mod assertions;
mod identity;
mod ids;
mod key_table;

pub(super) use self::alternatives::Alternatives;
use self::assertions::Assertions;
use self::identity::IdentityConstraints;
use self::ids::Ids;
use super::environment::Environment;
use super::event::{End, Listener, Start};
use super::report::Report;
use super::rules::{Content, DeclaredAttribute, Governing, Name, Text};
use crate::schema::content::ChildName;
use crate::schema::{Components, ElementId, TypeId};

/// The listeners that are part of validation. They serve one schema, and any number of documents.
pub(super) struct BuiltInListeners {
    ids: Ids,
    identity: IdentityConstraints,
    assertions: Assertions,
    alternatives: Alternatives,
}

/// All who listen to one document.
pub(super) struct Listeners<'a> {
    built_in: &'a mut BuiltInListeners,
    user: Option<&'a mut dyn Listener>,
}

/// How much the built-in listeners care about an element, by its name and declaration alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Interest {
    None,
    /// Some selector or field can step to it from its parent.
    AsChild,
    /// Some selector or field can also reach it by `.//`.
    AsDescendant,
    Always,
}

/// What the listeners care about at the moment. Only an event changes it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Attention {
    /// They want every event.
    pub is_total: bool,
    /// For each [`Interest`], the greatest depth at which they want such an element.
    reach: [usize; 4],
    /// The depth of the innermost open element whose end they wait for.
    awaited: usize,
}

impl Attention {
    #[inline(always)]
    pub fn wants_start(&self, interest: Interest, depth: usize) -> bool {
        depth <= self.reach[interest as usize]
    }

    #[inline(always)]
    pub fn wants_end(&self, depth: usize) -> bool {
        depth <= self.awaited
    }
}

impl BuiltInListeners {
    pub fn new(schema: &Components) -> BuiltInListeners {
        BuiltInListeners {
            ids: Ids::default(),
            identity: IdentityConstraints::new(schema),
            assertions: Assertions::new(schema),
            alternatives: Alternatives::new(schema),
        }
    }

    /// Forgets the document.
    pub fn clear(&mut self) {
        self.ids.clear();
        self.identity.clear();
        self.assertions.clear();
        self.alternatives.clear();
    }
}

impl<'a> Listeners<'a> {
    pub fn new(
        built_in: &'a mut BuiltInListeners,
        user: Option<&'a mut dyn Listener>,
    ) -> Listeners<'a> {
        Listeners { built_in, user }
    }

    pub fn interest(&self, schema: &Components, name: ChildName, governing: Governing) -> Interest {
        let has_ids = matches!(governing.content, Content::Simple(ty) if ids::may_hold(schema, ty));
        if has_ids || identity::is_scope(schema, governing) || assertions::has(schema, governing) {
            Interest::Always
        } else if governing.content == Content::Skipped {
            Interest::None
        } else {
            self.built_in.identity.relevance.of_element(name)
        }
    }

    /// Whether they need to hear of an element of this name whenever it has this attribute.
    pub fn want_attribute(
        &self,
        schema: &Components,
        element: ChildName,
        attribute: ChildName,
        declared: Option<DeclaredAttribute>,
    ) -> bool {
        let BuiltInListeners { identity, alternatives, .. } = &*self.built_in;
        identity.relevance.of_attribute(element, attribute)
            || declared
                .is_some_and(|it| ids::may_hold(schema, it.ty) || alternatives.see(schema, it))
    }

    #[inline]
    pub fn attention(&self) -> Attention {
        const ROOT: usize = 1;
        const ALL: usize = usize::MAX;
        let BuiltInListeners { ids: _, identity, assertions, alternatives } = &*self.built_in;
        if self.user.is_some() || assertions.records_content() {
            return Attention { is_total: true, reach: [ALL; 4], awaited: ALL };
        }
        // References are checked at the end of the root.
        let awaited = identity.depth().max(assertions.depth()).max(alternatives.depth()).max(ROOT);
        let child_reach = identity.child_reach();
        let descendant_reach = if identity.reaches_descendants() { ALL } else { child_reach };
        Attention { is_total: false, reach: [ROOT, child_reach, descendant_reach, ALL], awaited }
    }

    /// For an element that they want [as a child](Interest::AsChild), whether they still do if it has
    /// no attributes or children.
    #[inline]
    pub fn want_leaf(&self, depth: usize, name: ChildName) -> bool {
        self.built_in.identity.take_leaf(depth, name)
    }

    /// The type that a declaration's alternatives select for an element that is starting.
    pub fn select_type<'n>(
        &mut self,
        env: Environment<'_>,
        declaration: ElementId,
        name: Name<'_>,
        attributes: impl Iterator<Item = (Name<'n>, &'n str)> + Clone,
    ) -> TypeId {
        self.built_in.alternatives.select(env, declaration, name, attributes)
    }

    #[inline(always)]
    fn tell(&mut self, report: &mut Report, mut tell: impl FnMut(&mut dyn Listener, &mut Report)) {
        let BuiltInListeners { ids, identity, assertions, alternatives } = &mut *self.built_in;
        tell(ids, report);
        tell(assertions, report);
        tell(identity, report);
        tell(alternatives, report);
        if let Some(user) = self.user.as_mut().filter(|_| !report.is_closed()) {
            tell(*user, report);
        }
    }
}

impl Listener for Listeners<'_> {
    fn start(&mut self, start: &Start<'_>, env: Environment<'_>, report: &mut Report) {
        self.tell(
            report,
            #[inline(always)]
            |listener, report| listener.start(start, env, report),
        );
        report.check_budget(env, start.element.span.clone());
    }

    fn text(&mut self, text: Text<'_>, env: Environment<'_>, report: &mut Report) {
        self.tell(
            report,
            #[inline(always)]
            |listener, report| listener.text(text, env, report),
        );
    }

    fn end(&mut self, end: &End<'_>, env: Environment<'_>, report: &mut Report) {
        self.tell(
            report,
            #[inline(always)]
            |listener, report| listener.end(end, env, report),
        );
        report.check_budget(env, end.element.span.clone());
    }

    fn needs_whole_value(&self) -> bool {
        let BuiltInListeners { ids, identity, assertions, alternatives } = &*self.built_in;
        let built_in: [&dyn Listener; 4] = [ids, identity, assertions, alternatives];
        built_in.into_iter().chain(self.user.as_deref()).any(Listener::needs_whole_value)
    }
}
