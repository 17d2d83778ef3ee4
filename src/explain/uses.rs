//! Where each component is used.

use rustc_hash::{FxHashMap, FxHashSet};

use super::subject::{Subject, holder, holder_of};
use crate::Schema;
use crate::components::definitions::GroupDefinition;
use crate::components::{Attribute, Element, ModelGroup, Type, Variety};
use crate::schema::{AttributeUseId, Content, Parent, Term};

#[derive(Default)]
struct Uses<'s> {
    users: FxHashMap<Subject<'s>, Vec<Subject<'s>>>,
    seen: FxHashSet<(Subject<'s>, Subject<'s>)>,
}

impl<'s> Uses<'s> {
    fn add(&mut self, used: Subject<'s>, user: Option<Subject<'s>>) {
        if let Some(user) = user.filter(|&user| used.is_global() && self.seen.insert((used, user)))
        {
            self.users.entry(used).or_default().push(user);
        }
    }

    fn add_element(&mut self, element: Element<'s>) {
        let alternatives = element.alternatives().map(|it| it.type_definition());
        for ty in alternatives.chain([element.type_definition()]) {
            self.add(Subject::Type(ty), Some(Subject::Element(element)));
        }
    }

    fn add_attribute(&mut self, attribute: Attribute<'s>) {
        self.add(Subject::Type(attribute.type_definition()), Some(Subject::Attribute(attribute)));
    }

    fn add_term(&mut self, schema: &'s Schema, term: Term, user: Option<Subject<'s>>) {
        match term {
            Term::Element(id) => {
                let element = Element::new(schema, id);
                self.add(Subject::Element(element), user);
                self.add_element(element);
            }
            Term::Group(id) => {
                if let Some(group) = ModelGroup::new(schema, id).definition() {
                    self.add(Subject::Group(GroupDefinition::new(schema, group)), user);
                }
            }
            Term::Wildcard(_) => {}
        }
    }

    /// Components don't keep their references to attribute groups, so the attributes tell.
    fn add_attribute_groups(
        &mut self,
        schema: &'s Schema,
        own: impl Iterator<Item = AttributeUseId>,
        user: Option<Subject<'s>>,
    ) {
        for id in own {
            let group = holder(schema, schema.components()[id].parent);
            if let Some(group @ Subject::AttributeGroup(_)) = group.filter(|_| group != user) {
                self.add(group, user);
            }
        }
    }

    fn add_type(&mut self, schema: &'s Schema, ty: Type<'s>) {
        let components = schema.components();
        let (definition, user) = (&components.types[ty.into()], holder_of(schema, ty));
        let base = &components[definition.base];
        // A named type is listed with its base as derived from it.
        if let Some((_, base)) =
            ty.base().filter(|_| !matches!(definition.parent, Parent::Schema | Parent::Type(_)))
        {
            self.add(Subject::Type(base), user);
        }
        let parts = match ty.variety() {
            variety if variety == ty.base().and_then(|(_, base)| base.variety()) => Vec::new(),
            Some(Variety::List(item)) => vec![item],
            Some(Variety::Union(members)) => members,
            _ => Vec::new(),
        };
        parts.into_iter().for_each(|part| self.add(Subject::Type(part), user));
        let Some(complex) = definition.complex() else { return };
        if let Content::Elements(content) = &complex.content
            && base.element_content().is_none_or(|it| it.particle != content.particle)
        {
            self.add_term(schema, content.particle.term, user);
        }
        let inherited: FxHashSet<_> =
            base.complex().iter().flat_map(|it| &it.attributes.uses).collect();
        let own = complex.attributes.uses.iter().filter(|id| !inherited.contains(id));
        self.add_attribute_groups(schema, own.copied(), user);
    }
}

/// For each global component, those whose definitions name it.
pub(super) fn index(schema: &Schema) -> FxHashMap<Subject<'_>, Vec<Subject<'_>>> {
    let (components, mut uses) = (schema.components(), Uses::default());
    schema.elements().for_each(|element| uses.add_element(element));
    schema.attributes().for_each(|attribute| uses.add_attribute(attribute));
    for (_, group) in components.model_groups.iter() {
        let user = holder(schema, group.parent);
        group.particles.iter().for_each(|particle| uses.add_term(schema, particle.term, user));
    }
    for (_, usage) in components.attribute_uses.iter() {
        let attribute = Attribute::new(schema, usage.declaration);
        uses.add(Subject::Attribute(attribute), holder(schema, usage.parent));
        uses.add_attribute(attribute);
    }
    for id in components.types.ids().filter(|id| !id.is_builtin()) {
        uses.add_type(schema, Type::new(schema, id));
    }
    for (id, group) in components.attribute_groups.iter() {
        let user = holder(schema, Parent::AttributeGroup(id));
        uses.add_attribute_groups(schema, group.attributes.uses.iter().copied(), user);
    }
    uses.users
}
