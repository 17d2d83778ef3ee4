//! The attribute uses of each type, arranged for look-up at first use and once for all threads.

use std::sync::OnceLock;

use super::{DeclaredAttribute, Name, Text, ValueRule, ValueViolation};
use crate::names::{NameId, NamespaceId};
use crate::schema::content::ChildName;
use crate::schema::{AttributeUseId, Components, TypeId, WildcardId};
use crate::validate::environment::Environment;

pub(in crate::validate) struct Plans(Box<[OnceLock<Box<Plan>>]>);

#[derive(Default)]
pub(in crate::validate) struct Plan {
    /// Sorted by name.
    uses: Vec<(NameId, AttributeUseId)>,
    wildcard: Option<WildcardId>,
    /// The positions of the uses that are required.
    required: Vec<usize>,
    defaults: Vec<DefaultAttribute>,
}

/// An attribute that is supplied where an element lacks it.
pub(in crate::validate) struct DefaultAttribute {
    pub position: usize,
    pub declared: DeclaredAttribute,
    /// Whether it can be invalid in some documents. The others were checked with the schema.
    pub depends_on_document: bool,
    id: AttributeUseId,
}

impl Plans {
    pub fn new(schema: &Components) -> Plans {
        Plans(schema.types.ids().map(|_| OnceLock::new()).collect())
    }

    #[inline]
    pub fn get(&self, schema: &Components, ty: TypeId) -> &Plan {
        self.0[ty.0 as usize].get_or_init(|| Box::new(Plan::new(schema, ty)))
    }
}

impl Plan {
    fn new(schema: &Components, ty: TypeId) -> Plan {
        let Some(complex) = schema[ty].complex() else { return Plan::default() };
        let mut plan = Plan { wildcard: complex.attributes.wildcard, ..Plan::default() };
        plan.uses.extend(complex.attributes.uses.iter().map(|&id| (schema.use_name(id), id)));
        plan.uses.sort_unstable();
        for (position, &(name, id)) in plan.uses.iter().enumerate() {
            let is_xsi = schema.names.namespace(name) == NamespaceId::XSI;
            if schema[id].required {
                plan.required.push(position);
            } else if schema.effective_value(id).is_some() && !is_xsi {
                let declared = DeclaredAttribute::of_use(schema, id);
                let is_checked = schema.effective_value(id).is_some_and(|it| it.value.is_some());
                let depends_on_document = !is_checked
                    || schema.datatype(declared.ty).is_some_and(|it| !it.is_context_free());
                plan.defaults.push(DefaultAttribute {
                    position,
                    declared,
                    depends_on_document,
                    id,
                });
            }
        }
        plan
    }

    /// The position of an attribute's use.
    #[inline]
    pub fn position(&self, name: NameId) -> Option<usize> {
        self.uses.binary_search_by_key(&name, |&(name, _)| name).ok()
    }

    pub fn attribute_use(&self, position: usize) -> AttributeUseId {
        self.uses[position].1
    }

    /// In the order of their positions.
    pub fn uses(&self) -> impl ExactSizeIterator<Item = (NameId, AttributeUseId)> + Clone {
        self.uses.iter().copied()
    }

    pub fn wildcard(&self) -> Option<WildcardId> {
        self.wildcard
    }

    pub fn required(&self) -> &[usize] {
        &self.required
    }

    pub fn defaults(&self) -> &[DefaultAttribute] {
        &self.defaults
    }
}

impl DefaultAttribute {
    pub fn name<'s>(&self, schema: &'s Components) -> Name<'s> {
        let name = schema.use_name(self.id);
        let (namespace, local) = schema.names.expand(name);
        Name { written: local, local, namespace, known: ChildName::of(&schema.names, name) }
    }

    pub fn text<'s>(&self, schema: &'s Components) -> Text<'s> {
        Text::of_default(schema.effective_value(self.id).expect("it is listed for its default"))
    }

    pub fn check(&self, env: Environment<'_>) -> Result<(), ValueViolation> {
        match self.depends_on_document {
            true => ValueRule::free(self.declared.ty).check(env, self.text(env.schema)),
            false => Ok(()),
        }
    }
}
