//! The JSON Schema (2020-12) of what `decode` writes, with or without defaults.
//!
//! Each type that can be reached is a definition under `$defs`, so that recursion ends.

mod pattern;
mod presence;
mod tree;
mod values;

use foldhash::{HashMap, HashMapExt};
use rustc_hash::FxHashMap;

use self::presence::{Presence, requires};
use self::tree::{Json, any_of, array, object, of_type};
use super::form::Decimals;
use super::key::{CONTENT, NameOf, VALUE, XSI_NIL, XSI_TYPE, write_expanded};
use super::shape::{Body, Child, Member, Place, Shape, Shapes};
use crate::documentation;
use crate::limits::with_stack;
use crate::model::{Methods, NoteKind};
use crate::names::NameId;
use crate::schema::{
    Components, ElementId, Origin, Parent, Particle, Term, TypeId, ValueConstraint,
};

/// The keys of the hints, which any element may have.
const HINTS: &str = "^@xsi:(?:schemaLocation|noNamespaceSchemaLocation)$";

#[derive(Clone, PartialEq, Eq, Hash)]
enum Definition {
    Simple(TypeId),
    Object(TypeId, Allowed),
    /// An object of a type, or of one of these that `xsi:type` names.
    Substitutable(TypeId, Allowed, Vec<TypeId>),
    /// The object that an element of a simple type becomes if it has `xsi:` attributes.
    SimpleAsObject,
}

/// What an element's declaration allows besides what its type does.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Allowed {
    nil: bool,
    /// An empty value, which stands for the default.
    empty: bool,
}

struct Generator<'s> {
    schema: &'s Components,
    shapes: &'s Shapes,
    decimals: Decimals,
    /// In the order met, each with its name.
    definitions: Vec<(Definition, String)>,
    indices: FxHashMap<Definition, usize>,
    /// How many definitions have asked for each name.
    name_counts: HashMap<String, usize>,
    /// The named complex types that derive from each type, at any distance.
    descendants: FxHashMap<TypeId, Vec<TypeId>>,
}

/// For documents with one of `roots`, or with any root if there is none.
pub(crate) fn json_schema(
    (schema, shapes): (&Components, &Shapes),
    roots: &[ElementId],
    decimals: Decimals,
) -> String {
    let mut generator = Generator::new(schema, shapes, decimals);
    let globals =
        shapes.roots(schema).iter().map(|it| it.item).filter(|&it| !schema[it].is_abstract);
    let elements = if roots.is_empty() { globals.collect() } else { roots.to_vec() };
    let root = |id: ElementId| {
        (shapes.root_key(schema, schema[id].name).text.into_string(), generator.element(id))
    };
    let properties = Json::Object(elements.into_iter().map(root).collect());
    // A root needs no declaration if it names its type.
    let undeclared = of_type("object").with("required", array([XSI_TYPE]));
    let mut definitions = Vec::new();
    while let Some((definition, name)) = generator.definitions.get(definitions.len()).cloned() {
        definitions.push((name, generator.define(definition)));
    }
    let whole = object([
        ("$schema", "https://json-schema.org/draft/2020-12/schema".into()),
        ("type", "object".into()),
        ("properties", properties),
        ("additionalProperties", if roots.is_empty() { undeclared } else { false.into() }),
        ("minProperties", 1.into()),
        ("maxProperties", 1.into()),
        ("$defs", Json::Object(definitions)),
    ]);
    let mut text = String::new();
    whole.write(&mut text, 0);
    text + "\n"
}

impl<'s> Generator<'s> {
    fn new(schema: &'s Components, shapes: &'s Shapes, decimals: Decimals) -> Generator<'s> {
        let mut named: Vec<TypeId> = schema.globals.types.values().copied().collect();
        named.sort_unstable();
        let mut descendants: FxHashMap<TypeId, Vec<TypeId>> = FxHashMap::default();
        for ty in
            named.into_iter().filter(|&it| schema[it].complex().is_some_and(|it| !it.is_abstract))
        {
            schema
                .ancestry(ty)
                .skip(1)
                .for_each(|base| descendants.entry(base).or_default().push(ty));
        }
        let (definitions, indices, name_counts) =
            (Vec::new(), FxHashMap::default(), HashMap::new());
        Generator { schema, shapes, decimals, definitions, indices, name_counts, descendants }
    }

    fn refer(&mut self, definition: Definition) -> Json {
        let index = *self.indices.entry(definition.clone()).or_insert(self.definitions.len());
        if index == self.definitions.len() {
            let mut name = self.name(&definition);
            let count = self.name_counts.entry(name.clone()).or_default();
            *count += 1;
            // No name of XML has a `+`.
            name.extend((*count > 1).then(|| format!("+{count}")));
            self.definitions.push((definition, name));
        }
        object([("$ref", (&*format!("#/$defs/{}", self.definitions[index].1)).into())])
    }

    /// One that needs no escape in a URI.
    fn name(&self, definition: &Definition) -> String {
        let (ty, suffix) = match *definition {
            Definition::Object(ty, Allowed { nil: true, .. }) => (ty, ".nillable"),
            Definition::Simple(ty) | Definition::Object(ty, _) => (ty, ""),
            Definition::Substitutable(ty, ..) => (ty, ".or-derived"),
            Definition::SimpleAsObject => return "xsi.value".to_owned(),
        };
        let schema = self.schema;
        let name = schema[ty].name.or(match schema[ty].parent {
            Parent::Element(id) | Parent::Alternative(id, _) => Some(schema[id].name),
            Parent::Attribute(id) => Some(schema[id].name),
            Parent::Type(id) => schema[id].name,
            _ => None,
        });
        let name = name.map_or("anonymous".to_owned(), |name| schema.show(name)).replace(':', ".");
        name.replace(|c: char| !c.is_ascii(), "_") + suffix
    }

    fn define(&mut self, definition: Definition) -> Json {
        let schema = self.schema;
        match definition {
            Definition::Simple(ty) => {
                let (simple, decimals) =
                    (schema[ty].simple().expect("it is simple"), self.decimals);
                let values = values::simple_type(simple, decimals, |it| self.simple(it));
                described(values, &schema[ty].origin)
            }
            Definition::Object(ty, allowed) => {
                described(self.object(ty, allowed), &schema[ty].origin)
            }
            Definition::Substitutable(ty, allowed, derived) => {
                self.substitutable(ty, allowed, derived)
            }
            Definition::SimpleAsObject => {
                // `xsi:type` may name a complex type that extends it with attributes.
                let value = object([(VALUE, object([("not", of_type("object"))]))]);
                let causes = [XSI_TYPE, "@xsi:schemaLocation", "@xsi:noNamespaceSchemaLocation"];
                closed(value, object([("^@", true.into())]))
                    .with("anyOf", array(causes.map(|key| requires(&[key]))))
            }
        }
    }

    fn simple(&mut self, ty: TypeId) -> Json {
        self.refer(Definition::Simple(ty))
    }

    /// The values of a simple type, or only the one that is fixed.
    fn value(&mut self, ty: TypeId, constraint: Option<&ValueConstraint>) -> Json {
        let fixed = constraint.filter(|it| it.fixed).and_then(|fixed| {
            values::constant(self.schema.datatype(ty)?, fixed.value.as_ref()?, self.decimals)
        });
        self.simple(ty).with("const", fixed)
    }

    fn element(&mut self, id: ElementId) -> Json {
        let (schema, element) = (self.schema, &self.schema[id]);
        let alternatives = element.alternatives.iter().map(|it| it.ty);
        let types = alternatives.chain(element.alternatives.is_empty().then_some(element.ty));
        let mut options = Vec::new();
        for ty in types {
            let empty = element.value.is_some();
            let Some(complex) = schema[ty].complex() else {
                options.push(self.value(ty, element.value.as_deref().filter(|_| ty == element.ty)));
                options.extend(element.nillable.then(|| of_type("null")));
                options.extend(empty.then(|| object([("const", "".into())])));
                options.push(self.refer(Definition::SimpleAsObject));
                continue;
            };
            let (allowed, blocked) = (Allowed { nil: element.nillable, empty }, element.block);
            options.push(self.complex(ty, allowed, blocked.union(complex.block)));
        }
        described(any_of(options), &element.origin)
    }

    fn complex(&mut self, ty: TypeId, allowed: Allowed, blocked: Methods) -> Json {
        if ty == TypeId::ANY {
            return of_type("object");
        }
        let descendants = self.descendants.get(&ty).into_iter().flatten().copied();
        let derived: Vec<_> =
            descendants.filter(|&it| self.schema.derives(it, ty, blocked)).collect();
        self.refer(match derived.is_empty() {
            true => Definition::Object(ty, allowed),
            false => Definition::Substitutable(ty, allowed, derived),
        })
    }

    /// Each branch has a condition, as a validator would go into all the branches of an `anyOf`.
    fn substitutable(&mut self, ty: TypeId, allowed: Allowed, derived: Vec<TypeId>) -> Json {
        let schema = self.schema;
        let name = |ty: TypeId| schema[ty].name.map(|name| expanded(schema, name));
        let names = |values: (&str, Json)| {
            requires(&[XSI_TYPE]).with("properties", object([(XSI_TYPE, object([values]))]))
        };
        let branch = |&ty: &TypeId| {
            let then = self.refer(Definition::Object(ty, allowed));
            Some(object([("if", names(("const", name(ty)?))), ("then", then)]))
        };
        let branches = array(derived.iter().filter_map(branch).collect::<Vec<_>>());
        let own = match schema[ty].complex().is_some_and(|it| it.is_abstract) {
            true => false.into(),
            false => self.refer(Definition::Object(ty, allowed)),
        };
        (of_type("object").with("if", names(("enum", array(derived.into_iter().filter_map(name))))))
            .with("then", object([("allOf", branches)]))
            .with("else", own)
    }

    fn object(&mut self, ty: TypeId, allowed: Allowed) -> Json {
        let (schema, shape) = (self.schema, self.shapes.get(self.schema, ty));
        let (mut properties, mut required) = (object([]), Vec::new());
        for attribute in shape.attributes.iter() {
            let (attribute_use, key) = (&schema[attribute.item], &*attribute.key.text);
            let declaration = &schema[attribute_use.declaration];
            let value = self.value(declaration.ty, schema.effective_value(attribute.item));
            let origins = [&attribute_use.origin, &declaration.origin];
            let origin = origins[usize::from(attribute_use.origin.annotations.is_empty())];
            properties = properties.with(key, described(value, origin));
            required.extend(attribute_use.required.then_some(key));
        }
        let own_name = schema[ty].name.map(|name| expanded(schema, name));
        for (key, value) in [(XSI_TYPE, own_name), (XSI_NIL, allowed.nil.then(|| true.into()))] {
            let value = value.filter(|_| shape.attributes.keyed(key).is_none());
            properties = properties.with(key, value.map(|it| object([("const", it)])));
        }
        let mut others = object([(HINTS, true.into())]);
        if let Some(wildcard) = schema[ty].complex().and_then(|it| it.attributes.wildcard) {
            let keys = pattern::of_wildcard(schema, NameOf::Attribute, &schema[wildcard].allowed);
            others = others.with(&keys, Json::from(true));
        }
        let others = self.with_wildcards(others, shape, |place| place != Place::Content);
        let (properties, presence) = self.with_content(properties, ty, allowed);
        let (object_schema, conditions) = (closed(properties, others), array(presence.conditions));
        if !allowed.nil {
            required.extend(presence.required);
            let object_schema = object_schema.with("required", array(required).non_empty());
            return object_schema.with("allOf", conditions.non_empty());
        }
        let is_nil = object([(XSI_NIL, object([("const", true.into())]))]);
        let content = (object([]).with("required", array(presence.required).non_empty()))
            .with("allOf", conditions.non_empty());
        (object_schema.with("required", array(required).non_empty()))
            .with("if", requires(&[XSI_NIL]).with("properties", is_nil))
            .with("then", object([("propertyNames", object([("pattern", "^@".into())]))]))
            .with("else", content.non_empty())
    }

    /// Adds the keys of a type's content to `properties`.
    fn with_content(
        &mut self,
        mut properties: Json,
        ty: TypeId,
        allowed: Allowed,
    ) -> (Json, Presence<'s>) {
        let (schema, shape) = (self.schema, self.shapes.get(self.schema, ty));
        let particle = schema[ty].element_content().map(|it| &it.particle);
        let mut presence = particle.map(|it| Presence::of(schema, shape, it)).unwrap_or_default();
        let value = match shape.body {
            Body::Value(ty) => {
                let empty = allowed.empty.then(|| object([("const", "".into())]));
                Some(any_of([self.simple(ty)].into_iter().chain(empty)))
            }
            Body::Text => Some(of_type("string")),
            Body::Mixed | Body::Children => None,
        };
        presence.required.extend(value.is_some().then_some(VALUE));
        properties = properties.with(VALUE, value);
        let mut least_counts = FxHashMap::default();
        particle.into_iter().for_each(|it| count_least(schema, it, &mut least_counts));
        let mut in_content = object([]);
        for child in shape.children.iter() {
            let (key, value) = (&*child.key.text, self.child(child));
            match child.item.place {
                Place::Content => in_content = in_content.with(key, value),
                Place::Key { max: ..2, .. } => properties = properties.with(key, value),
                Place::Key { max, .. } => {
                    let least = least_counts.get(&child.name).copied().unwrap_or(1);
                    let items = (of_type("array").with("items", value))
                        .with("minItems", Json::from(least.max(1)))
                        .with("maxItems", (max != Particle::UNBOUNDED).then(|| max.into()));
                    properties = properties.with(key, items);
                }
            }
        }
        if shape.content_rank.is_some() {
            let others = self.with_wildcards(object([]), shape, |place| place == Place::Content);
            let child = (closed(in_content, others).with("minProperties", Json::from(1)))
                .with("maxProperties", Json::from(1));
            let text = (shape.body == Body::Mixed).then(|| of_type("string"));
            let items = of_type("array").with("items", any_of(text.into_iter().chain([child])));
            properties = properties.with(CONTENT, items.with("minItems", Json::from(1)));
        }
        (properties, presence)
    }

    fn child(&mut self, child: &Member<Child>) -> Json {
        any_of(child.item.declarations.iter().map(|&id| self.element(id)))
    }

    /// Adds to `patterns` the keys that the wildcards in some places give. Their values may be any.
    fn with_wildcards(
        &self,
        patterns: Json,
        shape: &Shape,
        is_wanted: impl Fn(Place) -> bool,
    ) -> Json {
        let wildcards = shape.wildcards.iter().filter(|it| is_wanted(it.1));
        let allowed = wildcards.map(|it| &self.schema[it.0].allowed);
        let mut keys: Vec<_> =
            allowed.map(|it| pattern::of_wildcard(self.schema, NameOf::Element, it)).collect();
        keys.sort_unstable();
        keys.dedup();
        keys.iter().fold(patterns, |patterns, key| patterns.with(key, Json::from(true)))
    }
}

/// An object with no other keys than these.
fn closed(properties: Json, pattern_properties: Json) -> Json {
    (of_type("object").with("properties", properties.non_empty()))
        .with("patternProperties", pattern_properties.non_empty())
        .with("additionalProperties", Json::from(false))
}

/// Notes for each name the least that its particle allows, if it occurs at all.
fn count_least(schema: &Components, particle: &Particle, counts: &mut FxHashMap<NameId, u64>) {
    match particle.term {
        Term::Element(id) => _ = counts.insert(schema[id].name, particle.min),
        Term::Group(id) => with_stack(|| {
            schema[id].particles.iter().for_each(|it| count_least(schema, it, counts));
        }),
        Term::Wildcard(_) => {}
    }
}

fn expanded(schema: &Components, name: NameId) -> Json {
    let ((namespace, local), mut text) = (schema.names.expand(name), String::new());
    write_expanded(&mut text, namespace, local);
    (&*text).into()
}

fn described(schema: Json, origin: &Origin) -> Json {
    let notes = origin.annotations.iter().flat_map(|annotation| &annotation.notes);
    let notes = notes.filter(|note| note.kind == NoteKind::Documentation);
    let texts = notes.map(|note| documentation::plain_text(&documentation::read(note)));
    let text = texts.filter(|it| !it.is_empty()).collect::<Vec<_>>().join("\n\n");
    schema.with("description", (!text.is_empty()).then(|| (&*text).into()))
}
