//! The components that every schema has.

use crate::datatype::{Builtin, Datatype};
use crate::diagnostic::Span;
use crate::model::{Compositor, Method, Methods, Process};
use crate::names::NamespaceId;
use crate::schema::{
    AttributeDeclaration, AttributeSet, ComplexType, Components, Content, ElementContent,
    ModelGroup, NameSet, Origin, Parent, Particle, SimpleType, Term, TypeDefinition, TypeId,
    TypeKind, Variety, Wildcard,
};

pub(super) fn add(schema: &mut Components) {
    let version = schema.version;
    for builtin in Builtin::all() {
        let variety = match builtin {
            Builtin::AnySimpleType => Variety::Absent,
            Builtin::Error => Variety::Union([].into()),
            _ => builtin.item().map_or(Variety::Atomic, |it| Variety::List(TypeId::builtin(it))),
        };
        let datatype = Datatype::builtin(builtin, version).clone();
        let base = builtin.base(version);
        let name = (builtin.since() <= version).then(|| builtin.name());
        let kind = TypeKind::Simple(SimpleType { datatype, variety, facets: Vec::new() });
        let id = add_type(schema, name, base.map_or(TypeId::ANY, TypeId::builtin), kind);
        if builtin == Builtin::Error {
            schema[id].final_ = Methods::ALL;
        }
    }
    let any_type = any_type(schema);
    add_type(schema, Some("anyType"), TypeId::ANY, TypeKind::Complex(Box::new(any_type)));
    add_instance_attributes(schema);
}

fn add_type(schema: &mut Components, name: Option<&str>, base: TypeId, kind: TypeKind) -> TypeId {
    let name = name.map(|local| schema.names.intern(NamespaceId::XS, local));
    let id = schema.types.push(TypeDefinition {
        origin: Origin::default(),
        parent: Parent::Schema,
        name,
        base,
        method: Method::Restriction,
        final_: Methods::NONE,
        kind,
    });
    schema.globals.types.extend(name.map(|name| (name, id)));
    id
}

fn any_type(schema: &mut Components) -> ComplexType {
    let parent = Parent::Type(TypeId::ANY);
    let [elements, attributes] = [(); 2].map(|()| {
        let (origin, allowed) = (Origin::default(), NameSet::any());
        schema.wildcards.push(Wildcard { origin, parent, process: Process::Lax, allowed })
    });
    let span = Span::NONE;
    let any = Particle { min: 0, max: Particle::UNBOUNDED, term: Term::Wildcard(elements), span };
    let group = schema.model_groups.push(ModelGroup {
        origin: Origin::default(),
        parent,
        compositor: Compositor::Sequence,
        particles: vec![any],
    });
    let particle = Particle { min: 1, max: 1, term: Term::Group(group), span };
    ComplexType {
        attributes: AttributeSet { uses: Vec::new(), wildcard: Some(attributes) },
        content: Content::Elements(ElementContent { mixed: true, particle, open: None }),
        ..ComplexType::default()
    }
}

fn add_instance_attributes(schema: &mut Components) {
    let uri = TypeId::builtin(Builtin::AnyUri);
    let tag = schema.types.len() as u32;
    let datatype = Datatype::list(tag, Datatype::builtin(Builtin::AnyUri, schema.version).clone());
    let list = SimpleType { datatype, variety: Variety::List(uri), facets: Vec::new() };
    let base = TypeId::builtin(Builtin::AnySimpleType);
    let uris = add_type(schema, None, base, TypeKind::Simple(list));
    for (local, ty) in [
        ("type", TypeId::builtin(Builtin::QName)),
        ("nil", TypeId::builtin(Builtin::Boolean)),
        ("schemaLocation", uris),
        ("noNamespaceSchemaLocation", uri),
    ] {
        let name = schema.names.intern(NamespaceId::XSI, local);
        let id = schema.attributes.push(AttributeDeclaration {
            origin: Origin::default(),
            parent: Parent::Schema,
            name,
            ty,
            value: None,
            inheritable: false,
        });
        schema.globals.attributes.insert(name, id);
        if ty == uris {
            schema[uris].parent = Parent::Attribute(id);
        }
    }
}
