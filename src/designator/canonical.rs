//! Canonical designators. Each component is reached through the one in which it was written.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Component;
use super::axis::{Axis, GLOBAL_AXES, global, with_elided};
use super::component::Name;
use crate::diagnostic::Span;
use crate::names::NamespaceId;
use crate::schema::Components;

/// The axes of canonical paths below a global component, in the order that components are listed.
const DOWNWARD: [Axis; 15] = [
    Axis::Annotation,
    Axis::Type,
    Axis::ItemType,
    Axis::MemberType,
    Axis::BaseType,
    Axis::Alternative,
    Axis::Model,
    Axis::Element,
    Axis::Any,
    Axis::Attribute,
    Axis::AnyAttribute,
    Axis::Facet,
    Axis::Assertion,
    Axis::AttributeUse,
    Axis::Particle,
];

/// The last step of a canonical path.
#[derive(Debug)]
struct Place {
    from: Component,
    axis: Axis,
    /// Only where the step would select others too.
    position: Option<usize>,
}

/// The canonical paths of one schema, worked out for each global component when first needed.
#[derive(Debug, Default)]
pub(crate) struct Designators {
    places: FxHashMap<Component, Place>,
    is_complete: bool,
}

impl Designators {
    /// The relative designator, such as `xscd(/type::Sku/facet::pattern)`. What no path reaches,
    /// such as a group that a redefinition has dropped, gets that of the component around it.
    pub fn canonical(&mut self, schema: &Components, component: impl Into<Component>) -> String {
        let mut component = component.into();
        while component != Component::Schema && !self.find(schema, &component) {
            component = component.owner(schema);
        }
        let mut steps = Vec::new();
        let mut at = &component;
        while let Some(place) = self.places.get(at) {
            steps.push((place, at.name(schema)));
            at = &place.from;
        }
        write_designator(schema, steps.into_iter().rev())
    }

    /// The schema, then each component written in its documents, followed by its parts. Particles
    /// and attribute uses are left to their terms and declarations.
    pub fn own_components(&mut self, schema: &Components) -> Vec<Component> {
        self.complete(schema);
        let mut parts: FxHashMap<&Component, Vec<&Component>> = FxHashMap::default();
        for (component, place) in &self.places {
            if !matches!(component, Component::Particle(..) | Component::AttributeUse(_)) {
                parts.entry(&place.from).or_default().push(component);
            }
        }
        let documents: FxHashSet<_> = schema.documents.iter().map(|it| it.source).collect();
        let (mut listed, mut pending) = (Vec::new(), vec![&Component::Schema]);
        while let Some(next) = pending.pop() {
            listed.push(next.clone());
            let mut heads = heads(schema, next, parts.remove(next).unwrap_or_default());
            heads.retain(|(head, _)| documents.contains(&head.source));
            heads.sort_by_key(|&(head, part)| (head, self.places[part].position));
            pending.extend(heads.into_iter().rev().map(|(_, part)| part));
        }
        listed
    }

    /// Works out enough to tell whether a path reaches the component.
    fn find(&mut self, schema: &Components, component: &Component) -> bool {
        if !self.places.contains_key(component) {
            self.explore(schema, top_level(schema, component));
        }
        if !self.places.contains_key(component) {
            self.complete(schema);
        }
        self.places.contains_key(component)
    }

    /// Places a component of the top level, and all that was written in it.
    fn explore(&mut self, schema: &Components, top: Component) {
        if self.places.contains_key(&top) {
            return;
        }
        if let Component::Annotation(..) = top {
            self.place_parts(schema, &Component::Schema, Axis::Annotation, &|_| true);
        }
        let Name::Declared(name) = top.name(schema) else { return };
        let is_it = |space| global(schema, space, name).as_ref() == Some(&top);
        let Some(&(axis, _)) = GLOBAL_AXES.iter().find(|&&(_, space)| is_it(space)) else { return };
        self.places.insert(top.clone(), Place { from: Component::Schema, axis, position: None });
        let mut pending = vec![top.clone()];
        while let Some(at) = pending.pop() {
            let scope =
                if let Component::ModelGroup(_) = at { at.owner(schema) } else { at.clone() };
            let is_written_here = |part: &Component| match part {
                Component::Type(_) => top_level(schema, part) == top,
                _ => [&at, &scope].contains(&&part.owner(schema)),
            };
            for axis in DOWNWARD {
                pending.extend(self.place_parts(schema, &at, axis, &is_written_here));
            }
        }
    }

    /// Places everything. The parts of a group that was redefined have lost their owner, and go to
    /// the first component that uses them.
    fn complete(&mut self, schema: &Components) {
        if std::mem::replace(&mut self.is_complete, true) {
            return;
        }
        let axes = GLOBAL_AXES.map(|(axis, _)| axis).into_iter().chain([Axis::Annotation]);
        let mut pending: Vec<_> =
            axes.flat_map(|it| it.follow(schema, &Component::Schema)).collect();
        pending.iter().for_each(|top| self.explore(schema, top.clone()));
        // A redefinition is a group, and has the first claim.
        pending.reverse();
        pending
            .sort_by_key(|top| matches!(top, Component::Group(_) | Component::AttributeGroup(_)));
        while let Some(at) = pending.pop() {
            for axis in DOWNWARD {
                self.place_parts(schema, &at, axis, &|_| true);
                let is_part = |it: &Component| {
                    self.places.get(it).is_some_and(|place| place.from == at && place.axis == axis)
                };
                pending.extend(
                    axis.follow_all(schema, std::slice::from_ref(&at)).into_iter().filter(is_part),
                );
            }
        }
    }

    /// Places those on an axis that belong there and have no place yet, and returns them.
    fn place_parts(
        &mut self,
        schema: &Components,
        from: &Component,
        axis: Axis,
        belongs: &dyn Fn(&Component) -> bool,
    ) -> Vec<Component> {
        let source = std::slice::from_ref(from);
        let mut parts = axis.follow_all(schema, source);
        parts.retain(|part| !self.places.contains_key(part) && belongs(part));
        if parts.is_empty() {
            return parts;
        }
        let (mut counts, mut positions) = (FxHashMap::default(), FxHashMap::default());
        for selected in axis.follow_all(schema, &with_elided(schema, source)) {
            let count: &mut usize = counts.entry(selected.name(schema)).or_default();
            *count += 1;
            positions.insert(selected, *count);
        }
        for part in &parts {
            let position = (counts[&part.name(schema)] > 1).then(|| positions[part]);
            self.places.insert(part.clone(), Place { from: from.clone(), axis, position });
        }
        parts
    }
}

/// Each of a component's parts with its place. Annotations are looked up once for all.
fn heads<'a>(
    schema: &Components,
    owner: &Component,
    parts: Vec<&'a Component>,
) -> Vec<(Span, &'a Component)> {
    let annotations = owner.annotations(schema);
    let head = |part: &Component| match part {
        Component::Annotation(_, index) => annotations[*index].meta.head,
        _ => part.spans(schema).1,
    };
    parts.into_iter().map(|part| (head(part), part)).collect()
}

/// The component at the top level in which one was written.
fn top_level(schema: &Components, component: &Component) -> Component {
    let owners = std::iter::successors(Some(component.clone()), |it| Some(it.owner(schema)));
    owners.take_while(|it| *it != Component::Schema).last().unwrap_or(Component::Schema)
}

/// The prefix is `p`. The rare path through several namespaces goes on with `p2`.
fn write_designator<'a>(
    schema: &Components,
    steps: impl Iterator<Item = (&'a Place, Name)>,
) -> String {
    let (mut bindings, mut path, mut namespaces) = (String::new(), String::new(), Vec::new());
    let mut prefix = |namespace: NamespaceId| {
        let index = namespaces.iter().position(|&it| it == namespace).unwrap_or(namespaces.len());
        let prefix = if index == 0 { "p".to_owned() } else { format!("p{}", index + 1) };
        if index == namespaces.len() {
            namespaces.push(namespace);
            bindings += &format!("xmlns({prefix}={})", escaped(schema.names.uri(namespace)));
        }
        prefix
    };
    for (place, name) in steps {
        let test = match name {
            Name::None => "*".to_owned(),
            Name::Anonymous => "0".to_owned(),
            Name::Word(word) => word.to_owned(),
            Name::Declared(name) => match schema.names.namespace(name) {
                // XPointer lets no other prefix stand for the namespace of `xml`.
                NamespaceId::NONE | NamespaceId::XML => schema.show(name),
                namespace => format!("{}:{}", prefix(namespace), schema.names.local(name)),
            },
        };
        let predicate = place.position.map(|position| format!("[{position}]")).unwrap_or_default();
        path += &format!("/{}::{test}{predicate}", place.axis.name());
    }
    format!("{bindings}xscd({})", if path.is_empty() { "/" } else { &path })
}

/// A namespace as the data of a pointer part in a URI's fragment.
fn escaped(uri: &str) -> String {
    let escape = |c: char| match c {
        '^' | '(' | ')' => format!("^{c}"),
        _ if c == '%' || c.is_control() => {
            let all = percent_encoding::NON_ALPHANUMERIC;
            percent_encoding::utf8_percent_encode(&c.to_string(), all).to_string()
        }
        _ => c.to_string(),
    };
    uri.chars().map(escape).collect()
}
