//! The views of the named components that no document meets directly. They are not public: a
//! type's content and attributes have what they hold.

use super::{AttributeUse, ModelGroup, Wildcard};
use crate::schema::{AttributeGroupId, GroupId, NotationId};

view! {
    /// A named model group.
    GroupDefinition(GroupId)
}

impl<'s> GroupDefinition<'s> {
    pub fn model_group(self) -> ModelGroup<'s> {
        ModelGroup::new(self.schema.0, self.data().model)
    }
}

view! {
    /// An attribute group definition.
    AttributeGroup(AttributeGroupId)
}

impl<'s> AttributeGroup<'s> {
    pub fn attributes(self) -> impl Iterator<Item = AttributeUse<'s>> {
        self.data().attributes.uses.iter().map(move |&id| AttributeUse::new(self.schema.0, id))
    }

    pub fn attribute_wildcard(self) -> Option<Wildcard<'s>> {
        Some(Wildcard::new(self.schema.0, self.data().attributes.wildcard?))
    }
}

view! {
    /// A notation declaration.
    Notation(NotationId)
}
