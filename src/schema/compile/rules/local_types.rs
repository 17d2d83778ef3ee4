//! A name keeps its type down a chain of derivations, even past a step that leaves the name out
//! (`cos-ct-extends` 1.5 and 1.6, `derivation-ok-restriction` 4).

use rustc_hash::FxHashMap;

use super::{Rules, restriction};
use crate::diagnostic::{Fault, Span};
use crate::model::{Method, Methods, SymbolSpace};
use crate::names::{NameId, XsdVersion};
use crate::schema::{Parent, TypeId};

/// The {type definition} and place of each element and attribute that a type declares.
type Declared = FxHashMap<(SymbolSpace, NameId), (TypeId, Span)>;

impl Rules<'_> {
    pub(super) fn local_types(&mut self, id: TypeId) {
        let schema = self.schema;
        let ty = &schema[id];
        let bases = || schema.ancestry(ty.base).take_while(|&it| it != TypeId::ANY);
        let narrows =
            |it: TypeId| schema[it].method == Method::Restriction && schema[it].base != TypeId::ANY;
        let (code, blocked) = match ty.method {
            Method::Restriction if schema.version == XsdVersion::V1_0 => return,
            Method::Restriction => (restriction::CODE, Methods::NONE.with(Method::Extension)),
            // An extension has all that its base declares, so only a restriction can hide a name.
            _ if bases().all(|it| schema[it].simple().is_some() || !narrows(it)) => return,
            _ => ("cos-ct-extends", Methods::NONE),
        };
        let mut open = self.declared(id);
        for base in bases() {
            if open.is_empty() {
                break;
            }
            for (key, (earlier, there)) in self.declared(base) {
                let Some((ours, here)) = open.remove(&key) else { continue };
                if !schema.derives(ours, earlier, blocked) {
                    let message = format!(
                        "the {} `{}` has {}, which is not derived from what it has in a base, {}",
                        key.0.noun(),
                        schema.show(key.1),
                        schema.show_type(ours),
                        schema.show_type(earlier),
                    );
                    let fault =
                        Fault::error(code, here, message).with_related(there, "in the base");
                    self.faults.push(fault.forgivable());
                }
            }
        }
    }

    fn declared(&self, ty: TypeId) -> Declared {
        let schema = self.schema;
        let uses = schema[ty].complex().into_iter().flat_map(|it| &it.attributes.uses);
        let attributes = uses
            .map(|&id| schema[id].declaration)
            .filter(|&id| !self.built.damaged.contains(&Parent::Attribute(id)))
            .map(|id| &schema[id])
            .map(|it| ((SymbolSpace::Attribute, it.name), (it.ty, it.origin.head)));
        let elements = schema
            .elements_in(ty)
            .into_iter()
            .flat_map(|id| std::iter::once(id).chain(schema[id].substitutes.iter().copied()))
            .filter(|&id| self.is_sound_element(id))
            .map(|id| &schema[id])
            .map(|it| ((SymbolSpace::Element, it.name), (it.ty, it.origin.head)));
        attributes.chain(elements).collect()
    }
}
