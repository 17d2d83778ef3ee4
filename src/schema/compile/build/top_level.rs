//! Reserves and fills in the components of top-level definitions.

use super::{Builder, Context, origin};
use crate::diagnostic::{Fault, Span};
use crate::limits::with_stack;
use crate::model::{self, Component, Compositor};
use crate::schema::{
    AttributeGroupDefinition, AttributeGroupId, AttributeId, AttributeSet, ElementId,
    GroupDefinition, GroupId, ModelGroup, Notation, Parent, TypeId,
};

/// The component of one definition.
#[derive(Debug, Default)]
pub(super) struct DefinitionState {
    /// Its index in the arena of its kind.
    pub id: u32,
    pub progress: Progress,
    /// The longest chain of definitions that it is made from.
    pub height: usize,
    /// Where a redefinition refers to its original.
    pub self_references: Vec<Span>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Progress {
    #[default]
    Blank,
    Filling,
    Done,
}

impl Builder<'_, '_> {
    pub(super) fn reserve_definitions(&mut self) {
        for (index, definition) in self.definitions.list.iter().enumerate() {
            self.states.push(DefinitionState::default());
            if definition.superfluous {
                self.states[index].progress = Progress::Done;
            } else {
                self.states[index].id = self.reserve(index);
            }
        }
        for (&(space, name), &index) in &self.definitions.visible {
            self.schema.globals.insert(space, name, self.states[index].id);
        }
    }

    fn reserve(&mut self, index: usize) -> u32 {
        let definition = &self.definitions.list[index];
        let (name, component) = (definition.key.1, definition.component);
        let origin = origin(component.meta(), Some(component.name()));
        match component {
            Component::SimpleType(_) => self.blank_simple(origin, Some(name), Parent::Schema).0,
            Component::ComplexType(_) => self.blank_complex(origin, Some(name), Parent::Schema).0,
            Component::Element(_) => self.blank_element(origin, name, Parent::Schema).0,
            Component::Attribute(_) => self.blank_attribute(origin, name, Parent::Schema).0,
            Component::AttributeGroup(_) => {
                let attributes = AttributeSet::default();
                let group = AttributeGroupDefinition { origin, name, attributes };
                self.schema.attribute_groups.push(group).0
            }
            Component::Group(_) => {
                let model = self.schema.model_groups.push(ModelGroup {
                    origin: origin.clone(),
                    parent: Parent::Group(GroupId(self.schema.groups.len() as u32)),
                    compositor: Compositor::Sequence,
                    particles: Vec::new(),
                });
                self.schema.groups.push(GroupDefinition { origin, name, model, redefines: None }).0
            }
            Component::Notation(_) => self.schema.notations.push(Notation { origin, name }).0,
        }
    }

    /// The context of what stands directly in a definition.
    pub(super) fn context(&self, index: usize) -> Context {
        let (definition, id) = (&self.definitions.list[index], self.states[index].id);
        let parent = match definition.component {
            Component::SimpleType(_) | Component::ComplexType(_) => Parent::Type(TypeId(id)),
            Component::Element(_) => Parent::Element(ElementId(id)),
            Component::Attribute(_) => Parent::Attribute(AttributeId(id)),
            Component::Group(_) => Parent::Group(GroupId(id)),
            Component::AttributeGroup(_) => Parent::AttributeGroup(AttributeGroupId(id)),
            Component::Notation(_) => Parent::Schema,
        };
        Context { definition: index, site: definition.site, parent, in_restriction: false }
    }

    /// Does nothing if the definition has been begun already.
    pub(super) fn fill_definition(&mut self, index: usize) {
        if self.states[index].progress != Progress::Blank {
            return;
        }
        self.states[index].progress = Progress::Filling;
        self.depth += 1;
        let (id, cx) = (self.states[index].id, self.context(index));
        with_stack(|| match self.definitions.list[index].component {
            Component::SimpleType(ty) => self.simple_type(TypeId(id), ty, cx),
            Component::ComplexType(ty) => self.complex_type(TypeId(id), ty, cx),
            Component::Element(element) => self.element(ElementId(id), element, cx),
            Component::Attribute(it) => self.global_attribute(AttributeId(id), it, cx),
            Component::Group(group) => self.group(GroupId(id), group, cx),
            Component::AttributeGroup(it) => self.attribute_group(AttributeGroupId(id), it, cx),
            Component::Notation(notation) => self.notation(notation),
        });
        self.depth -= 1;
        self.states[index].progress = Progress::Done;
        if let Some(original) = self.definitions.list[index].original {
            self.redefinition(index, self.states[original].id);
        }
    }

    fn notation(&mut self, notation: &model::Notation) {
        if notation.public.is_none() && notation.system.is_none() {
            self.forgivable_error("n-props-correct", notation.name.span, model::NO_IDENTIFIER);
        }
    }

    /// `src-redefine` 5 to 7
    fn redefinition(&mut self, index: usize, original: u32) {
        let DefinitionState { id, ref self_references, .. } = self.states[index];
        let component = self.definitions.list[index].component;
        let (name, restricts) = (component.name(), self_references.is_empty());
        if let [first, second, ..] = self_references[..] {
            let message = "a redefinition can refer to its original only once";
            let fault = Fault::error("src-redefine", second, message);
            self.faults.push(fault.with_related(first, "first here"));
        }
        match component {
            Component::Group(_) => {
                self.schema[GroupId(id)].redefines = Some(GroupId(original));
                self.built.restricted_groups.extend(restricts.then_some(GroupId(id)));
            }
            Component::AttributeGroup(_) => {
                let pair = (AttributeGroupId(id), AttributeGroupId(original));
                self.built.restricted_attribute_groups.extend(restricts.then_some(pair));
            }
            _ => {
                let (id, original) = (TypeId(id), TypeId(original));
                self.schema[original].parent = Parent::Type(id);
                if self.schema[id].base != original && !self.is_damaged(Parent::Type(id)) {
                    let message = "a redefined type must be derived from its original";
                    let help = format!("give `{}` as its base", name.value);
                    let fault = Fault::error("src-redefine", name.span, message);
                    self.faults.push(fault.with_help(help).forgivable());
                }
            }
        }
    }
}
