//! Gathers the attributes of a type or group from its groups and its base.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::attribute::StatedAttribute;
use super::placeholder::undefined;
use super::reference::Referent;
use super::{Builder, Context};
use crate::diagnostic::{Fault, Span};
use crate::limits::Limit;
use crate::model::{self, AttributeItem, Method, SymbolSpace};
use crate::names::NameId;
use crate::schema::{AttributeGroupId, AttributeSet, AttributeUseId, Parent, TypeId, WildcardId};

/// All types together may gather this many times the parts that one content model may have.
const GATHERING_FACTOR: usize = 40;

/// What is written in one type or group, with references to groups not yet followed.
#[derive(Debug, Default)]
pub(super) struct AttributeList {
    members: Vec<ListItem>,
    wildcard: Option<WildcardId>,
    prohibited: FxHashSet<NameId>,
}

pub(super) type StatedAttributeGroup = (Rc<AttributeList>, Context);

#[derive(Clone, Copy, Debug)]
enum ListItem {
    Use(AttributeUseId),
    Group { id: AttributeGroupId, definition: usize, reference: Span },
}

impl<'a> Builder<'a, '_> {
    pub(super) fn attribute_group(
        &mut self,
        id: AttributeGroupId,
        group: &'a model::AttributeGroup,
        cx: Context,
    ) {
        let parts = self.parts(&group.attributes, cx);
        self.attribute_groups.insert(id, (Rc::new(parts), cx));
    }

    /// Groups may refer to each other in a circle, so each is gathered once all are there.
    pub(super) fn finish_attribute_groups(&mut self) {
        for id in self.schema.attribute_groups.ids() {
            let (parts, cx) = self.attribute_groups[&id].clone();
            let head = self.schema[id].origin.head;
            let mut set = self.gather(&parts, head, cx);
            self.drop_repeats(&mut set.uses, "ag-props-correct");
            self.schema[id].attributes = set;
        }
    }

    /// The {attribute uses} and {attribute wildcard} of a complex type whose base is known.
    pub(super) fn type_attributes(
        &mut self,
        id: TypeId,
        ty: &'a model::ComplexType,
        cx: Context,
    ) -> AttributeSet {
        let (mut parts, head) = (self.parts(&ty.attributes, cx), self.schema[id].origin.head);
        let default = self.unit(cx).model.default_attributes.as_ref();
        if let Some(name) = default.filter(|_| !ty.no_default_attributes) {
            match self.default_attributes(cx.site.unit) {
                Some(target) => parts.members.extend(group(target, head)),
                None => self.lack(cx.parent, undefined(SymbolSpace::AttributeGroup, name)),
            }
        }
        let own = self.gather(&parts, head, cx);
        let (base, method) = (self.schema[id].base, self.schema[id].method);
        let mut set =
            self.schema[base].complex().map(|it| it.attributes.clone()).unwrap_or_default();
        if !self.afford(set.uses.len(), head, cx) {
            return own;
        }
        if method == Method::Restriction {
            let mut replaced = parts.prohibited;
            if !set.uses.is_empty() {
                replaced.extend(own.uses.iter().map(|&it| self.schema.use_name(it)));
            }
            set.uses.retain(|&it| !replaced.contains(&self.schema.use_name(it)));
            set.wildcard = own.wildcard;
        } else {
            set.wildcard = match (own.wildcard, set.wildcard) {
                (Some(own), Some(base)) => Some(self.wildcard_union(own, base, cx)),
                (own, base) => own.or(base),
            };
        }
        if !own.uses.is_empty() {
            set.uses.extend(own.uses);
            self.drop_repeats(&mut set.uses, "ct-props-correct");
        }
        set
    }

    fn parts(&mut self, attributes: &'a model::Attributes, cx: Context) -> AttributeList {
        let mut parts = AttributeList::default();
        for item in &attributes.items {
            let stated = match item {
                AttributeItem::Local(attribute) => Some(self.local_attribute(attribute, cx)),
                AttributeItem::Ref(reference) => self.attribute_ref(reference, cx),
                AttributeItem::Group(reference) => {
                    let found = self.find_part(SymbolSpace::AttributeGroup, &reference.target, cx);
                    parts.members.extend(found.and_then(|it| group(it, reference.target.span)));
                    None
                }
            };
            match stated {
                Some(StatedAttribute::Use(id)) => parts.members.push(ListItem::Use(id)),
                Some(StatedAttribute::Prohibited(name)) => _ = parts.prohibited.insert(name),
                None => {}
            }
        }
        parts.wildcard = attributes.wildcard.first().map(|it| self.wildcard(it, cx));
        parts
    }

    /// Follows references to groups depth first, each group once, in the order written.
    fn gather(&mut self, parts: &AttributeList, head: Span, cx: Context) -> AttributeSet {
        let mut uses = Vec::new();
        let mut wildcards = Vec::from_iter(parts.wildcard);
        let mut seen = FxHashSet::default();
        let mut pending: Vec<(ListItem, usize)> =
            parts.members.iter().rev().map(|&it| (it, 1)).collect();
        while let Some((member, depth)) = pending.pop() {
            let (id, definition, span) = match member {
                ListItem::Use(id) => {
                    uses.push(id);
                    continue;
                }
                ListItem::Group { id, definition, reference } => (id, definition, reference),
            };
            if cx.parent == Parent::AttributeGroup(id) {
                self.circular_attribute_group(id, span);
                continue;
            }
            if !seen.insert(id) {
                continue;
            }
            if depth > self.schema.limits.get(Limit::ChainLength) {
                self.damage(self.schema.limits.passed(Limit::ChainLength, span), cx);
                break;
            }
            self.fill_definition(definition);
            self.inherit_damage(Parent::AttributeGroup(id), cx);
            let inner = self.attribute_groups[&id].0.clone();
            if !self.afford(inner.members.len() + 1, head, cx) {
                break;
            }
            wildcards.extend(inner.wildcard);
            pending.extend(inner.members.iter().rev().map(|&member| (member, depth + 1)));
        }
        AttributeSet { uses, wildcard: self.wildcard_intersection(&wildcards, cx) }
    }

    fn afford(&mut self, count: usize, head: Span, cx: Context) -> bool {
        let limits = self.schema.limits;
        let most = limits.get(Limit::ContentModelSize).saturating_mul(GATHERING_FACTOR);
        self.attributes_gathered += count;
        if self.attributes_gathered > most {
            let fault = limits.passed(Limit::ContentModelSize, head);
            self.damage(fault.with_label("groups and bases expand to too many attributes"), cx);
        }
        self.attributes_gathered <= most
    }

    fn circular_attribute_group(&mut self, id: AttributeGroupId, reference: Span) {
        if self.is_1_0() {
            let name = self.schema.show(self.schema[id].name);
            let message = format!("the attribute group `{name}` contains itself");
            let fault = Fault::error("src-attribute_group", reference, message);
            self.faults.push(fault.with_help("XSD 1.1 allows this").forgivable());
        }
    }

    /// `ct-props-correct` 4, `ag-props-correct` 2
    fn drop_repeats(&mut self, uses: &mut Vec<AttributeUseId>, code: &'static str) {
        if uses.len() < 2 {
            return;
        }
        let (schema, faults) = (&*self.schema, &mut *self.faults);
        let mut by_name = FxHashMap::with_capacity_and_hasher(uses.len(), Default::default());
        uses.retain(|&id| {
            let name = schema.use_name(id);
            let Some(&first) = by_name.get(&name) else {
                return by_name.insert(name, id).is_none();
            };
            if first != id {
                let message = format!("the attribute `{}` is declared twice", schema.show(name));
                let mut fault = Fault::error(code, schema[id].origin.head, message)
                    .with_related(schema[first].origin.head, "first declared here")
                    .with_help("remove one; only a restriction can change an inherited attribute");
                let (ours, theirs) = (&schema[id], &schema[first]);
                fault.forgivable = (ours.declaration, ours.required)
                    == (theirs.declaration, theirs.required)
                    && ours.value.is_none();
                faults.push(fault);
            }
            false
        });
    }
}

fn group(target: Referent, reference: Span) -> Option<ListItem> {
    Some(ListItem::Group {
        id: AttributeGroupId(target.id),
        definition: target.definition?,
        reference,
    })
}
