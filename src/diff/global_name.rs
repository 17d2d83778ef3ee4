//! How a global component is known in both schemas.

use crate::model::SymbolSpace;
use crate::names::NameId;
use crate::schema::content::inclusion::Bridge;
use crate::schema::{Components, Parent};

/// The name of a global component, with its namespace as the new schema has it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct GlobalName {
    pub space: SymbolSpace,
    pub local: String,
    pub namespace: String,
}

/// One of the two schemas.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub schema: &'a Components,
    /// Only for the old schema, whose names it carries over.
    bridge: Option<&'a Bridge<'a>>,
}

impl<'a> Side<'a> {
    pub fn old(bridge: &'a Bridge<'a>) -> Side<'a> {
        Side { schema: bridge.narrow, bridge: Some(bridge) }
    }

    pub fn new(bridge: &'a Bridge<'a>) -> Side<'a> {
        Side { schema: bridge.wide, bridge: None }
    }

    /// From this schema's namespace to the new one's, or back.
    pub fn carry<'u>(&self, uri: &'u str) -> &'u str
    where
        'a: 'u,
    {
        self.bridge.map_or(uri, |bridge| bridge.counterpart(uri))
    }

    pub fn global_name(&self, space: SymbolSpace, name: NameId) -> GlobalName {
        let (namespace, local) = self.schema.names.expand(name);
        GlobalName { space, local: local.to_owned(), namespace: self.carry(namespace).to_owned() }
    }

    /// The name in this schema, if it has such a component.
    pub fn find(&self, global: &GlobalName) -> Option<NameId> {
        let names = &self.schema.names;
        let name =
            names.find(names.find_namespace(self.carry(&global.namespace))?, &global.local)?;
        self.schema.globals.get(global.space, name).map(|_| name)
    }

    /// The global component that one is, or was written in.
    pub fn owner(&self, mut component: Parent) -> Option<GlobalName> {
        let schema = self.schema;
        loop {
            let (space, name, parent) = match component {
                Parent::Schema => return None,
                Parent::Type(it) => (SymbolSpace::Type, schema[it].name, schema[it].parent),
                Parent::Element(it) | Parent::Alternative(it, _) => {
                    (SymbolSpace::Element, Some(schema[it].name), schema[it].parent)
                }
                Parent::Attribute(it) => {
                    (SymbolSpace::Attribute, Some(schema[it].name), schema[it].parent)
                }
                Parent::Group(it) => (SymbolSpace::Group, Some(schema[it].name), Parent::Schema),
                Parent::AttributeGroup(it) => {
                    (SymbolSpace::AttributeGroup, Some(schema[it].name), Parent::Schema)
                }
            };
            if parent == Parent::Schema {
                return Some(self.global_name(space, name?));
            }
            component = parent;
        }
    }
}
