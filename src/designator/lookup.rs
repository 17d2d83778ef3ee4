//! The one way in which users name an element or a type.
//!
//! A NAME is one step, or several with `/` between them. A step is `local`, `prefix:local` or
//! `{URI}local`. The first step means a global element if one fits, and else the local
//! declarations of that name; after a leading `/` it must be global. Each later step is a child
//! of the one before. A path with no leading `/` may also start at a type: `Address/city`.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{SchemaPrefixes, distinct};
use crate::diagnostic::{DiagnosticKind, Fault, Span, closest, one_of, quoted};
use crate::model::Methods;
use crate::names::NameId;
use crate::schema::{Components, ElementId, Parent, Term, TypeId};

/// The code of the error for a NAME that fits nothing.
pub(crate) const UNKNOWN_NAME: &str = "unknown-name";
/// The code of the error for a NAME that fits several things.
pub(crate) const AMBIGUOUS_NAME: &str = "ambiguous-name";

/// The element that a NAME means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NamedElement {
    pub name: NameId,
    /// One or more, all of one name and one type, in the order written.
    pub declarations: Vec<ElementId>,
    /// The elements that a path goes through before this one, outermost first.
    pub ancestors: Vec<NameId>,
    /// The path starts with `/`, so its first step is a document's root.
    pub is_absolute: bool,
}

impl NamedElement {
    /// The declaration to use where one is needed.
    pub fn declaration(&self) -> ElementId {
        self.declarations[0]
    }
}

/// What a NAME means where either will do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the program uses it"))]
pub(crate) enum ElementOrType {
    Element(NamedElement),
    Type(TypeId),
}

/// The element that `name` means, or a usage error with the choices or near misses.
pub(crate) fn find_element(schema: &Components, name: &str) -> Result<NamedElement, Fault> {
    Lookup::new(schema).element(name)
}

/// The type that `name` means. A path means the type of the element that it leads to.
pub(crate) fn find_type(schema: &Components, name: &str) -> Result<TypeId, Fault> {
    let lookup = Lookup::new(schema);
    match lookup.parse(name)? {
        Steps { is_absolute: false, steps } if steps.len() == 1 => {
            lookup.named_type(steps[0])?.ok_or_else(|| lookup.unknown_type(steps[0]))
        }
        _ => Ok(schema[lookup.element(name)?.declaration()].ty),
    }
}

/// A global element, or else a type that the schema defines, a local element or a built-in type.
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the program uses it"))]
pub(crate) fn find_element_or_type(
    schema: &Components,
    name: &str,
) -> Result<ElementOrType, Fault> {
    let lookup = Lookup::new(schema);
    let Steps { is_absolute, steps } = lookup.parse(name)?;
    let step = steps[0];
    if !is_absolute && steps.len() == 1 && lookup.fitting(step, lookup.globals()).is_empty() {
        let is_local = !lookup.fitting(step, schema.elements.ids()).is_empty();
        match lookup.named_type(step)? {
            Some(ty) if !(ty.is_builtin() && is_local) => return Ok(ElementOrType::Type(ty)),
            None if !is_local => {
                let elements = lookup.names_of(schema.elements.ids());
                let all = [elements, lookup.type_names()].concat();
                return Err(lookup.unknown("the schema has no element or type", step, &all));
            }
            _ => {}
        }
    }
    lookup.element(name).map(ElementOrType::Element)
}

struct Steps<'a> {
    is_absolute: bool,
    /// Never empty.
    steps: Vec<Step<'a>>,
}

#[derive(Clone, Copy)]
struct Step<'a> {
    text: &'a str,
    /// `None` fits any namespace.
    namespace: Option<&'a str>,
    local: &'a str,
}

struct Lookup<'s> {
    schema: &'s Components,
    prefixes: SchemaPrefixes,
}

fn usage(code: &'static str, message: String) -> Fault {
    Fault::new(DiagnosticKind::Usage, code, Span::NONE, message)
}

impl<'s> Lookup<'s> {
    fn new(schema: &'s Components) -> Lookup<'s> {
        Lookup { schema, prefixes: SchemaPrefixes::new(schema) }
    }

    fn parse<'a>(&'a self, name: &'a str) -> Result<Steps<'a>, Fault> {
        let path = name.strip_prefix('/');
        let mut in_braces = false;
        let texts = path.unwrap_or(name).split(|c| {
            in_braces = c == '{' || (in_braces && c != '}');
            c == '/' && !in_braces
        });
        let steps = texts.map(|text| self.step(text, name)).collect::<Result<_, _>>()?;
        Ok(Steps { is_absolute: path.is_some(), steps })
    }

    fn step<'a>(&'a self, text: &'a str, whole: &str) -> Result<Step<'a>, Fault> {
        let braced = text.strip_prefix('{').and_then(|rest| rest.rsplit_once('}'));
        let (prefix, local) = match braced {
            Some((_, local)) => (None, local),
            None => text.split_once(':').map_or((None, text), |(it, local)| (Some(it), local)),
        };
        if local.is_empty() || local.contains([':', '{', '}', '[', '@', '*']) {
            return Err(usage(UNKNOWN_NAME, format!("{} is not a name", quoted(whole)))
                .with_help("write `name`, `prefix:name`, `{URI}name` or a path, `/order/item`"));
        }
        let Some(prefix) = prefix else {
            return Ok(Step { text, namespace: braced.map(|(uri, _)| uri), local });
        };
        let uri = self.prefixes.uri(prefix).ok_or_else(|| {
            let help = format!("write {}, or `{{URI}}` before it", quoted(local));
            usage(UNKNOWN_NAME, format!("the schema declares no prefix {}", quoted(prefix)))
                .with_help(help)
        })?;
        Ok(Step { text, namespace: Some(uri), local })
    }

    fn fits(&self, step: Step, name: NameId) -> bool {
        let (uri, local) = self.schema.names.expand(name);
        local == step.local && step.namespace.is_none_or(|namespace| namespace == uri)
    }

    fn fitting(&self, step: Step, among: impl IntoIterator<Item = ElementId>) -> Vec<ElementId> {
        let fitting = among.into_iter().filter(|&id| self.fits(step, self.schema[id].name));
        let mut fitting = distinct(fitting);
        fitting.sort_by_key(|&id| (self.schema[id].origin.span, id));
        fitting
    }

    /// In the order written.
    fn globals(&self) -> Vec<ElementId> {
        let mut globals: Vec<_> = self.schema.globals.elements.values().copied().collect();
        globals.sort_by_key(|&id| (self.schema[id].origin.span, id));
        globals
    }

    fn names_of(&self, elements: impl IntoIterator<Item = ElementId>) -> Vec<NameId> {
        distinct(elements.into_iter().map(|id| self.schema[id].name))
    }

    /// The schema's own first.
    fn type_names(&self) -> Vec<NameId> {
        let mut types: Vec<_> = self.schema.globals.types.iter().collect();
        types.sort_by_key(|&(_, &id)| (id.is_builtin(), id));
        types.into_iter().map(|(&name, _)| name).collect()
    }

    fn element(&self, name: &str) -> Result<NamedElement, Fault> {
        let Steps { is_absolute, steps } = self.parse(name)?;
        let (first, mut rest) = (steps[0], &steps[1..]);
        let mut found = self.fitting(first, self.globals());
        let mut last = first;
        if found.is_empty() && !is_absolute {
            let ty = if rest.is_empty() { None } else { self.named_type(first)? };
            match ty.filter(|ty| !ty.is_builtin()) {
                Some(ty) => {
                    (last, rest) = (rest[0], &rest[1..]);
                    found = self.children(first, &[ty], last)?;
                }
                None => found = self.fitting(first, self.local_elements()),
            }
        }
        if found.is_empty() {
            return Err(self.unknown_element(first, is_absolute));
        }
        let mut ancestors = Vec::new();
        for &step in rest {
            ancestors.push(self.one_name(last, &self.names_of(found.iter().copied()))?);
            let types = distinct(found.iter().flat_map(|&id| self.types_of(id)));
            found = self.children(last, &types, step)?;
            last = step;
        }
        let expanded = self.one_name(last, &self.names_of(found.iter().copied()))?;
        if found.iter().any(|&id| self.schema[id].ty != self.schema[found[0]].ty) {
            let message = format!("the elements called {} have different types", quoted(name));
            let help = format!("write {}", one_of(self.paths_to(&found).iter().map(code)));
            return Err(usage(AMBIGUOUS_NAME, message).with_help(help));
        }
        Ok(NamedElement { name: expanded, declarations: found, ancestors, is_absolute })
    }

    fn local_elements(&self) -> impl Iterator<Item = ElementId> {
        let schema = self.schema;
        let particles = schema.model_groups.iter().flat_map(|(_, group)| &group.particles);
        particles.filter_map(|particle| match particle.term {
            Term::Element(id) if schema[id].parent != Parent::Schema => Some(id),
            _ => None,
        })
    }

    /// The declared type, and those of the type alternatives.
    fn types_of(&self, element: ElementId) -> impl Iterator<Item = TypeId> {
        let element = &self.schema[element];
        std::iter::once(element.ty).chain(element.alternatives.iter().map(|it| it.ty))
    }

    /// The children that fit a step: those that `types` declare, or else those that `xsi:type`
    /// can add, or else the global elements that a wildcard lets in.
    fn children(
        &self,
        parent: Step,
        types: &[TypeId],
        step: Step,
    ) -> Result<Vec<ElementId>, Fault> {
        let schema = self.schema;
        let children_of = |ty: TypeId| {
            let with_substitutes = |id: ElementId| [&[id][..], &schema[id].substitutes].concat();
            schema.elements_in(ty).into_iter().flat_map(with_substitutes)
        };
        let declared: Vec<_> = types.iter().copied().flat_map(children_of).collect();
        let mut found = self.fitting(step, declared.iter().copied());
        if found.is_empty() {
            let derives = |ty, base| base != TypeId::ANY && schema.derives(ty, base, Methods::NONE);
            let named = schema.globals.types.values().copied();
            let derived = named.filter(|&ty| types.iter().any(|&base| derives(ty, base)));
            found = self.fitting(step, derived.flat_map(children_of));
        }
        if found.is_empty() {
            let contents = types.iter().filter_map(|&ty| schema[ty].element_content());
            let open = contents.clone().filter_map(|it| Some(Term::Wildcard(it.open?.wildcard)));
            let leaves: Vec<_> =
                contents.flat_map(|it| schema.leaves(it.particle.term)).chain(open).collect();
            found = self.fitting(step, self.globals());
            found.retain(|&id| {
                let allows = |wildcard| {
                    schema.wildcards[wildcard].allowed.allows(schema[id].name, &schema.names)
                };
                leaves.iter().any(|&leaf| matches!(leaf, Term::Wildcard(it) if allows(it)))
            });
        }
        if found.is_empty() {
            let lack = format!("{} has no child", quoted(parent.text));
            return Err(self.unknown(&lack, step, &self.names_of(declared)));
        }
        Ok(found)
    }

    /// A bare name means a built-in type only if the schema has none of its own by that name.
    fn named_type(&self, step: Step) -> Result<Option<TypeId>, Fault> {
        let types = &self.schema.globals.types;
        let mut names = self.type_names();
        names.retain(|&name| self.fits(step, name));
        if names.len() > 1 {
            names.retain(|name| !types[name].is_builtin());
        }
        if names.is_empty() { Ok(None) } else { Ok(Some(types[&self.one_name(step, &names)?])) }
    }

    fn one_name(&self, step: Step, names: &[NameId]) -> Result<NameId, Fault> {
        if let [only] = *names {
            return Ok(only);
        }
        let message = format!("{} is a name in several namespaces", quoted(step.text));
        Err(usage(AMBIGUOUS_NAME, message).with_help(format!("write {}", self.choices(names))))
    }

    fn choices(&self, names: &[NameId]) -> String {
        one_of(names.iter().map(|&name| code(self.prefixes.qualified(self.schema, name))))
    }

    /// A NAME for one declaration of each type: the shortest path from a global element, or else
    /// from a named type.
    fn paths_to(&self, declarations: &[ElementId]) -> Vec<String> {
        let schema = self.schema;
        let mut uses_of_local: FxHashMap<&str, u32> = FxHashMap::default();
        let names = [self.names_of(schema.elements.ids()), self.type_names()].concat();
        for name in distinct(names) {
            *uses_of_local.entry(schema.names.local(name)).or_default() += 1;
        }
        let step = |name| match schema.names.local(name) {
            local if uses_of_local[local] == 1 => local.to_owned(),
            _ => self.prefixes.qualified(schema, name),
        };
        let from_elements = self
            .globals()
            .into_iter()
            .map(|id| (schema[id].ty, format!("/{}", step(schema[id].name))));
        let from_types =
            self.type_names().into_iter().map(|name| (schema.globals.types[&name], step(name)));
        let (mut paths, mut seen, mut listed) = (Vec::new(), FxHashSet::default(), Vec::new());
        for mut pending in [VecDeque::from_iter(from_elements), VecDeque::from_iter(from_types)] {
            while let Some((ty, path)) = pending.pop_front() {
                if !seen.insert(ty) {
                    continue;
                }
                for child in schema.elements_in(ty) {
                    let path = format!("{path}/{}", step(schema[child].name));
                    if declarations.contains(&child) && !listed.contains(&schema[child].ty) {
                        listed.push(schema[child].ty);
                        paths.push(path.clone());
                    }
                    pending.push_back((schema[child].ty, path));
                }
            }
        }
        paths
    }

    fn unknown_element(&self, step: Step, is_absolute: bool) -> Fault {
        let globals = self.names_of(self.globals());
        if is_absolute {
            let locals = self.fitting(step, self.local_elements());
            let fault = self.unknown("the schema has no global element", step, &globals);
            return match self.paths_to(&locals).first() {
                Some(path) => fault.with_help(format!("there is a local one: {}", code(path))),
                None => fault,
            };
        }
        let all = distinct([globals, self.names_of(self.local_elements())].concat());
        let fault = self.unknown("the schema has no element", step, &all);
        match self.named_type(step) {
            Ok(Some(_)) => fault.with_help(format!("{} is a type", quoted(step.text))),
            _ => fault,
        }
    }

    fn unknown_type(&self, step: Step) -> Fault {
        let fault = self.unknown("the schema has no type", step, &self.type_names());
        match self.fitting(step, self.globals()).is_empty() {
            true => fault,
            false => fault.with_help(format!(
                "for the element's type, write {}",
                code(format!("/{}", step.text))
            )),
        }
    }

    /// `lack` says who has no such thing, and `known` what there is.
    fn unknown(&self, lack: &str, step: Step, known: &[NameId]) -> Fault {
        let locals = || known.iter().map(|&name| self.schema.names.local(name));
        let mut elsewhere = known.to_vec();
        elsewhere.retain(|&name| self.schema.names.local(name) == step.local);
        let lower = step.local.to_lowercase();
        let similar = distinct(locals().filter(|it| it.to_lowercase().contains(&lower)));
        let help = if !elsewhere.is_empty() {
            format!("did you mean {}?", self.choices(&distinct(elsewhere)))
        } else if let Some(near) = closest(step.local, locals()) {
            format!("did you mean {}?", quoted(near))
        } else if !similar.is_empty() {
            format!("did you mean {}?", one_of(similar.into_iter().map(quoted)))
        } else if known.is_empty() {
            "it has none at all".to_owned()
        } else {
            format!("it can be {}", one_of(distinct(locals()).into_iter().map(quoted)))
        };
        usage(UNKNOWN_NAME, format!("{lack} called {}", quoted(step.text))).with_help(help)
    }
}

/// In backticks and never cut, since it is there to be copied.
fn code(name: impl AsRef<str>) -> String {
    format!("`{}`", name.as_ref().replace(char::is_control, " "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Schema;

    const MAIN: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:m="urn:main"
          xmlns:o="http://other/v1" targetNamespace="urn:main" elementFormDefault="qualified">
        <import namespace="http://other/v1"/>
        <element name="order"><complexType><sequence>
          <element name="item" type="m:Item"/><element name="id" type="int"/>
          <element ref="m:note"/><any namespace="http://other/v1"/>
        </sequence></complexType></element>
        <element name="note" type="string"/>
        <element name="memo" substitutionGroup="m:note"/>
        <complexType name="Item"><sequence>
          <element name="id" type="string"/><element name="date" type="date"/>
        </sequence></complexType>
        <complexType name="Gift"><complexContent><extension base="m:Item"><sequence>
          <element name="wrap" type="boolean"/>
        </sequence></extension></complexContent></complexType>
        <complexType name="Spare"><sequence>
          <element name="id" type="long"/><element name="date" type="date"/>
        </sequence></complexType>
        <simpleType name="token"><restriction base="string"/></simpleType>
      </schema>"#;
    const OTHER: &str = r#"targetNamespace "http://other/v1" element note { xs:int }"#;

    fn check<T>(
        find: fn(&Components, &str) -> Result<T, Fault>,
        show: impl Fn(&Components, T) -> String,
        cases: &[(&str, &str)],
    ) {
        let schema = Schema::builder().content("a.xsd", MAIN).content("b.xscs", OTHER);
        let schema = schema.build().unwrap();
        let schema = schema.components();
        for (name, expected) in cases {
            let found = find(schema, name).map(|found| show(schema, found));
            let found = found.unwrap_or_else(|it| format!("{}: {}", it.code, it.help.join("; ")));
            assert_eq!(found, *expected, "{name}");
        }
    }

    fn type_name(schema: &Components, ty: TypeId) -> String {
        schema[ty].name.map_or("anonymous".to_owned(), |name| schema.show(name))
    }

    #[test]
    fn elements() {
        let show = |schema: &Components, found: NamedElement| {
            let ty = type_name(schema, schema[found.declaration()].ty);
            format!("{} of {ty}, under {}", found.declarations.len(), found.ancestors.len())
        };
        let forms =
            "unknown-name: write `name`, `prefix:name`, `{URI}name` or a path, `/order/item`";
        let cases = [
            ("order", "1 of anonymous, under 0"),
            ("m:note", "1 of xs:string, under 0"),
            ("{http://other/v1}note", "1 of xs:int, under 0"),
            ("note", "ambiguous-name: write `m:note` or `o:note`"),
            ("item", "1 of Item, under 0"),
            ("date", "2 of xs:date, under 0"),
            ("id", "ambiguous-name: write `/order/id`, `/order/item/id` or `Spare/id`"),
            ("/order/item/id", "1 of xs:string, under 2"),
            ("item/id", "1 of xs:string, under 1"),
            ("Spare/id", "1 of xs:long, under 0"),
            ("/order/note", "1 of xs:string, under 1"),
            ("/order/memo", "1 of xs:string, under 1"),
            ("/order/item/wrap", "1 of xs:boolean, under 2"),
            ("/{urn:main}order/{http://other/v1}note", "1 of xs:int, under 1"),
            ("/order/itme", "unknown-name: did you mean `item`?"),
            ("o:order", "unknown-name: did you mean `m:order`?"),
            ("x:order", "unknown-name: write `order`, or `{URI}` before it"),
            ("Item", "unknown-name: did you mean `item`?; `Item` is a type"),
            (
                "/item",
                "unknown-name: it can be `order`, `note` or `memo`; there is a local one: `/order/item`",
            ),
            ("", forms),
            ("//item", forms),
            ("/order/item[2]", forms),
        ];
        check(find_element, show, &cases);
    }

    #[test]
    fn types() {
        let cases = [
            ("Item", "Item"),
            ("int", "xs:int"),
            ("token", "token"),
            ("xs:token", "xs:token"),
            ("/order/item", "Item"),
            ("/order", "anonymous"),
            ("Gif", "unknown-name: did you mean `Gift`?"),
        ];
        check(find_type, type_name, &cases);
    }

    #[test]
    fn either() {
        let show = |schema: &Components, found| match found {
            ElementOrType::Element(element) => format!("<{}>", schema.show(element.name)),
            ElementOrType::Type(ty) => type_name(schema, ty),
        };
        let cases = [
            ("order", "<order>"),
            ("Item", "Item"),
            ("date", "<date>"),
            ("xs:date", "xs:date"),
            ("Spar", "unknown-name: did you mean `Spare`?"),
        ];
        check(find_element_or_type, show, &cases);
    }
}
