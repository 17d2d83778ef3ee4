//! What validation needs to know of a schema, worked out at first use and once for all threads.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::identity::Watchlist;
use crate::datatype::Builtin;
use crate::names::NameId;
use crate::schema::{AttributeUseId, Components, ConstraintId, TypeId, WildcardId};

pub(super) struct Plans {
    types: Box<[OnceLock<Box<Plan>>]>,
    /// The keys that some keyref refers to.
    pub referred: FxHashSet<ConstraintId>,
    pub watchlist: Watchlist,
    /// Inherited attributes matter to type alternatives only.
    pub has_alternatives: bool,
    /// Whether some assertion can see namespace declarations.
    pub asserts_namespaces: bool,
}

/// One type, with its attributes arranged for look-up.
#[derive(Default)]
pub(super) struct Plan {
    /// Sorted by name.
    pub uses: Vec<(NameId, AttributeUseId)>,
    pub wildcard: Option<WildcardId>,
    /// How many of the uses are required.
    pub required: usize,
    /// Whether a default can be invalid, or be an ID or a reference, depending on the document.
    pub has_active_default: bool,
    /// Whether an assertion looks at more than the element's attributes.
    pub asserts_content: bool,
    /// Whether it is a simple type whose values can be checked in pieces.
    pub allows_pieces: bool,
}

impl Plans {
    pub fn new(schema: &Components) -> Plans {
        let mut assertions = schema.assertions.iter();
        Plans {
            types: schema.types.ids().map(|_| OnceLock::new()).collect(),
            referred: schema.constraints.iter().filter_map(|(_, it)| it.refer).collect(),
            watchlist: Watchlist::new(schema),
            has_alternatives: schema.elements.iter().any(|(_, it)| !it.alternatives.is_empty()),
            asserts_namespaces: assertions.any(|(_, it)| it.test.expression.needs().namespaces),
        }
    }

    #[inline]
    pub fn get(&self, schema: &Components, ty: TypeId) -> &Plan {
        self.types[ty.0 as usize].get_or_init(|| Box::new(Plan::new(schema, ty)))
    }
}

impl Plan {
    fn new(schema: &Components, ty: TypeId) -> Plan {
        let Some(complex) = schema[ty].complex() else {
            let allows_pieces = schema.datatype(ty).is_some_and(|it| it.allows_pieces());
            return Plan { allows_pieces, ..Plan::default() };
        };
        let ids = || complex.attributes.uses.iter().copied();
        let mut uses: Vec<_> = ids().map(|id| (schema.use_name(id), id)).collect();
        uses.sort_unstable();
        let is_active = |id: AttributeUseId| {
            let datatype = schema.datatype(schema[schema[id].declaration].ty);
            schema.effective_value(id).is_some() && datatype.is_some_and(|it| !it.is_context_free())
        };
        let mut tests = complex.assertions.iter().map(|&id| &schema[id].test.expression);
        Plan {
            uses,
            wildcard: complex.attributes.wildcard,
            required: ids().filter(|&id| schema[id].required).count(),
            has_active_default: ids().any(is_active),
            asserts_content: tests.any(|test| test.needs().content),
            allows_pieces: false,
        }
    }

    /// The position of an attribute's use in `uses`.
    #[inline]
    pub fn position(&self, name: NameId) -> Option<usize> {
        self.uses.binary_search_by_key(&name, |&(name, _)| name).ok()
    }
}

/// Whether a simple type is `xs:ID` or restricts it.
pub(super) fn is_id(schema: &Components, ty: TypeId) -> bool {
    schema.datatype(ty).is_some_and(|datatype| datatype.builtin == Builtin::Id)
}
