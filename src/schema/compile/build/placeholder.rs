//! Placeholders for components that no document defines (Structures 5.3).
//!
//! Nothing is valid against a placeholder, so a document that needs one is never called valid,
//! while one that does not is judged as usual. Each is as small as it can be:
//!
//! | What is missing | What can't be used |
//! | --- | --- |
//! | The type of an element or attribute | That element or attribute |
//! | An element, attribute or group that is referred to | That particle or attribute |
//! | A base, item or member type, or an attribute group | The type that is made from it |
//! | The key of a keyref | The element that has the keyref |

use rustc_hash::FxHashMap;

use super::{Builder, Context};
use crate::datatype::Datatype;
use crate::diagnostic::Fault;
use crate::model::{QName, SymbolSpace};
use crate::names::NameId;
use crate::schema::{AttributeId, ElementId, Origin, Parent, TypeId, TypeKind, Variety};

#[derive(Debug, Default)]
pub(super) struct Placeholders {
    types: FxHashMap<NameId, TypeId>,
    elements: FxHashMap<NameId, ElementId>,
    attributes: FxHashMap<NameId, AttributeId>,
    /// The elements that stand for groups.
    groups: FxHashMap<ElementId, Fault>,
    /// The damaged components whose damage is a missing component, each with the reference to it.
    causes: FxHashMap<Parent, Fault>,
}

pub(super) fn undefined(space: SymbolSpace, name: &QName) -> Fault {
    let message = format!("no {} named `{name}` is defined", space.noun());
    Fault::error("src-resolve", name.span, message)
}

fn origin(name: &QName) -> Origin {
    Origin { head: name.span, ..Origin::default() }
}

impl Builder<'_, '_> {
    /// Records that a component is made from a missing one.
    pub(super) fn lack(&mut self, component: Parent, cause: Fault) {
        self.built.damaged.insert(component);
        self.placeholders.causes.entry(component).or_insert(cause);
    }

    pub(super) fn inherit_damage(&mut self, from: Parent, cx: Context) {
        if self.is_damaged(from) {
            self.built.damaged.insert(cx.parent);
            if let Some(cause) = self.placeholders.causes.get(&from) {
                self.lack(cx.parent, cause.clone());
            }
        }
    }

    fn expanded(&mut self, name: &QName, local: &str, cx: Context) -> NameId {
        let namespace = self.namespace_of(name, cx.site.home);
        self.schema.names.intern(namespace, local)
    }

    pub(super) fn placeholder_type(&mut self, name: &QName, cx: Context) -> TypeId {
        let expanded = self.expanded(name, &name.local, cx);
        if let Some(&id) = self.placeholders.types.get(&expanded) {
            return id;
        }
        let id = self.blank_complex(origin(name), Some(expanded), Parent::Schema);
        self.lack(Parent::Type(id), undefined(SymbolSpace::Type, name));
        self.placeholders.types.insert(expanded, id);
        id
    }

    /// For an element, or for a group, whose placeholder has a name that no document can have.
    pub(super) fn placeholder_element(
        &mut self,
        space: SymbolSpace,
        name: &QName,
        cx: Context,
    ) -> ElementId {
        let is_group = space == SymbolSpace::Group;
        let local = if is_group { format!("@{}", name.local) } else { name.local.clone() };
        let expanded = self.expanded(name, &local, cx);
        if let Some(&id) = self.placeholders.elements.get(&expanded) {
            return id;
        }
        let id = self.blank_element(origin(name), expanded, Parent::Schema);
        self.disable_element(id, undefined(space, name));
        self.placeholders.elements.insert(expanded, id);
        self.placeholders.groups.extend(is_group.then(|| (id, undefined(space, name))));
        id
    }

    /// Whether `member` may stand for a missing head is unknown, so a placeholder with its name
    /// does. Gives the head's type.
    pub(super) fn join_missing_head(
        &mut self,
        member: ElementId,
        head: &QName,
        cx: Context,
    ) -> TypeId {
        let head_id = self.placeholder_element(SymbolSpace::Element, head, cx);
        let twin = self.blank_element(origin(head), self.schema[member].name, Parent::Schema);
        self.schema[twin].ty = self.schema[head_id].ty;
        self.schema[twin].heads.push(head_id);
        self.schema[twin].ty
    }

    /// Gives an element a type that nothing is valid against.
    pub(super) fn disable_element(&mut self, id: ElementId, cause: Fault) {
        let origin = Origin { head: cause.span, ..Origin::default() };
        let ty = self.blank_complex(origin, None, Parent::Element(id));
        self.lack(Parent::Type(ty), cause);
        self.schema[id].ty = ty;
        self.schema[id].alternatives.clear();
    }

    pub(super) fn placeholder_attribute(&mut self, name: &QName, cx: Context) -> AttributeId {
        let expanded = self.expanded(name, &name.local, cx);
        if let Some(&id) = self.placeholders.attributes.get(&expanded) {
            return id;
        }
        let id = self.blank_attribute(origin(name), expanded, Parent::Schema);
        self.lack(Parent::Attribute(id), undefined(SymbolSpace::Attribute, name));
        self.placeholders.attributes.insert(expanded, id);
        id
    }

    /// Once all is built, makes what lacks a component accept nothing, and lists it in the schema.
    pub(super) fn disable_incomplete(&mut self) {
        let Placeholders { mut causes, groups, .. } = std::mem::take(&mut self.placeholders);
        if causes.is_empty() {
            return;
        }
        for id in self.schema.attributes.ids() {
            if let Some(cause) = causes.remove(&Parent::Attribute(id)) {
                let origin = Origin { head: cause.span, ..Origin::default() };
                let ty = self.blank_simple(origin, None, Parent::Attribute(id));
                self.schema[id].ty = ty;
                self.built.damaged.insert(Parent::Type(ty));
                causes.insert(Parent::Type(ty), cause);
            }
        }
        let schema = &mut *self.schema;
        for id in schema.types.ids() {
            if let Some(cause) = causes.remove(&Parent::Type(id)) {
                let version = schema.version;
                match &mut schema[id].kind {
                    TypeKind::Complex(complex) => complex.is_abstract = true,
                    TypeKind::Simple(simple) => {
                        simple.datatype = Datatype::union(id.0, Vec::new(), version);
                        simple.variety = Variety::Union([].into());
                    }
                }
                schema.missing.parts.insert(id, cause);
            } else if !groups.is_empty()
                && let Some(cause) = schema.elements_in(id).iter().find_map(|it| groups.get(it))
            {
                // Children that its other particles don't take may be the group's.
                schema.missing.parts.insert(id, cause.clone());
            }
        }
    }
}
