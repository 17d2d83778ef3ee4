//! Questions that follow references from one component to another.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{
    AttributeUseId, Components, Content, ElementId, Term, TypeId, TypeKind, ValueConstraint,
    Variety,
};
use crate::datatype::Datatype;
use crate::limits::with_stack;
use crate::model::{Method, Methods};
use crate::names::{NameId, NamespaceId, XsdVersion};

impl Components {
    /// The type and its bases, up to `xs:anyType`.
    pub fn ancestry(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(ty), |&ty| (ty != TypeId::ANY).then(|| self[ty].base))
    }

    /// Whether `derived` is validly derived from `base` without any of the `blocked` methods
    /// (`cos-ct-derived-ok`, `cos-st-derived-ok`).
    pub fn derives(&self, derived: TypeId, base: TypeId, blocked: Methods) -> bool {
        self.derives_unless_tried(derived, base, blocked, &mut Vec::new())
    }

    /// `tried` keeps unions that share members from being searched over and over.
    fn derives_unless_tried(
        &self,
        derived: TypeId,
        base: TypeId,
        blocked: Methods,
        tried: &mut Vec<TypeId>,
    ) -> bool {
        for step in self.ancestry(derived) {
            if step == base {
                return true;
            }
            if blocked.contains(self[step].method) {
                break;
            }
        }
        let Some(simple) = self[base].simple() else { return false };
        let Variety::Union(members) = &simple.variety else { return false };
        if blocked.contains(Method::Restriction)
            || tried.contains(&base)
            || (self.version >= XsdVersion::V1_1 && self.union_has_facets(base))
        {
            return false;
        }
        tried.push(base);
        with_stack(|| {
            members.iter().any(|&m| self.derives_unless_tried(derived, m, blocked, tried))
        })
    }

    fn union_has_facets(&self, union: TypeId) -> bool {
        let mut steps = self.ancestry(union).filter_map(|step| self[step].simple());
        steps.any(|simple| !simple.facets.is_empty())
    }

    /// The type of the text in an element of type `ty`: itself, or its simple content.
    pub fn text_type(&self, ty: TypeId) -> Option<TypeId> {
        match &self[ty].kind {
            TypeKind::Simple(_) => Some(ty),
            TypeKind::Complex(complex) => match complex.content {
                Content::Simple(simple) => Some(simple),
                _ => None,
            },
        }
    }

    /// The datatype of [`Components::text_type`].
    pub fn datatype(&self, ty: TypeId) -> Option<&Arc<Datatype>> {
        Some(&self[self.text_type(ty)?].simple()?.datatype)
    }

    /// The elements and wildcards in a term, in order. A group that recurs is gone through once.
    pub fn leaves(&self, term: Term) -> Vec<Term> {
        let (mut leaves, mut pending, mut seen) = (Vec::new(), vec![term], FxHashSet::default());
        while let Some(term) = pending.pop() {
            match term {
                Term::Group(group) if seen.insert(group) => {
                    pending.extend(self[group].particles.iter().rev().map(|it| it.term));
                }
                Term::Group(_) => {}
                leaf => leaves.push(leaf),
            }
        }
        leaves
    }

    /// The element declarations in a type's content model, without their substitutes.
    pub fn elements_in(&self, ty: TypeId) -> Vec<ElementId> {
        let content = self[ty].element_content();
        let leaves = content.into_iter().flat_map(|content| self.leaves(content.particle.term));
        let element = |leaf| if let Term::Element(element) = leaf { Some(element) } else { None };
        leaves.filter_map(element).collect()
    }

    pub fn has_notation(&self, namespace: &str, local: &str) -> bool {
        let name = self.names.find_namespace(namespace).and_then(|it| self.names.find(it, local));
        name.is_some_and(|name| self.globals.notations.contains_key(&name))
    }

    pub fn use_name(&self, id: AttributeUseId) -> NameId {
        self[self[id].declaration].name
    }

    /// The use's default or fixed value, or else its declaration's.
    pub fn effective_value(&self, id: AttributeUseId) -> Option<&ValueConstraint> {
        self[id].value.as_deref().or(self[self[id].declaration].value.as_deref())
    }

    /// A name as messages show it: `xs:string`, `xml:lang`, or else the local name.
    pub fn show(&self, name: NameId) -> String {
        let prefix = match self.names.namespace(name) {
            NamespaceId::XS => "xs:",
            NamespaceId::XSI => "xsi:",
            NamespaceId::XML => "xml:",
            _ => "",
        };
        format!("{prefix}{}", self.names.local(name))
    }

    /// "type `Sku`", or "an anonymous type".
    pub fn show_type(&self, ty: TypeId) -> String {
        match self[ty].name {
            Some(name) => format!("type `{}`", self.show(name)),
            None => "an anonymous type".to_owned(),
        }
    }
}
