//! The words of errors about elements: what was found, what was expected and what was meant.

use std::ops::Range;

use super::Validator;
use super::element::Demand;
use super::frame::Holds;
use super::report::{Component, Problem};
use crate::diagnostic::{appearance, closest, looks_alike, one_of, quoted};
use crate::model::Methods;
use crate::names::{NameId, NamespaceId, ns};
use crate::schema::content::{ChildName, ContentModel, Match};
use crate::schema::{ElementId, NameSet, TypeId};
use crate::xml::Reader;

/// A name in the schema that a wrong one was probably meant to be.
pub(super) struct NearMiss {
    pub meant: NameId,
    /// The local name is right, and the namespace wrong.
    pub is_namespace: bool,
    pub help: String,
}

/// How many missing elements in a row a message names.
const SHOWN_MISSING: usize = 6;

/// "the namespace `urn:x`", or "no namespace".
pub(super) fn show_namespace(uri: &str) -> String {
    if uri.is_empty() { "no namespace".into() } else { format!("the namespace {}", quoted(uri)) }
}

/// A prefix that stands for a namespace here: the empty one, if that does and is allowed.
pub(super) fn prefix_for<'r>(
    reader: &'r Reader<'_>,
    uri: &str,
    allow_default: bool,
) -> Option<&'r str> {
    let prefixes = std::iter::once("").chain(reader.bindings().map(|(prefix, _)| prefix));
    let mut allowed = prefixes.filter(|prefix| allow_default || !prefix.is_empty());
    allowed.find(|prefix| reader.resolve(prefix) == Some(uri))
}

impl Validator<'_> {
    fn spell_with(&self, name: NameId, allow_default: bool) -> String {
        let (uri, local) = self.schema.names.expand(name);
        match prefix_for(self.reader, uri, allow_default) {
            None | Some("") => local.to_owned(),
            Some(prefix) => format!("{prefix}:{local}"),
        }
    }

    /// The name of an element or type as the document would write it here, in backticks.
    pub fn spell(&self, name: NameId) -> String {
        quoted(&self.spell_with(name, true))
    }

    pub fn spell_attribute(&self, name: NameId) -> String {
        quoted(&self.spell_with(name, false))
    }

    /// The candidate with the same local name in another namespace, or else with a similar one.
    pub fn closest_name(
        &self,
        namespace: &str,
        local: &str,
        candidates: impl Iterator<Item = NameId>,
    ) -> Option<(NameId, bool)> {
        let names = &self.schema.names;
        let mut candidates: Vec<NameId> = candidates.collect();
        candidates.sort_unstable_by_key(|&name| (names.expand(name).0 != namespace, name));
        let with_local = |local| candidates.iter().copied().find(|&it| names.local(it) == local);
        match with_local(local) {
            Some(same) => Some((same, true)).filter(|_| names.expand(same).0 != namespace),
            None => {
                let (locals, seen) =
                    (candidates.iter().map(|&name| names.local(name)), appearance(local));
                let similar =
                    locals.clone().find(|&it| it == seen).or_else(|| closest(local, locals))?;
                Some((with_local(similar)?, false))
            }
        }
    }

    /// [`Validator::closest_name`] for an element or type, with advice.
    pub fn near_miss(
        &self,
        namespace: &str,
        local: &str,
        candidates: impl Iterator<Item = NameId>,
    ) -> Option<NearMiss> {
        let (meant, is_namespace) = self.closest_name(namespace, local, candidates)?;
        let uri = self.schema.names.expand(meant).0;
        let is_unprefixed = self.reader.resolve("") == Some(namespace);
        let help = match prefix_for(self.reader, uri, true) {
            Some(_) if is_namespace => format!("write it as {}", self.spell(meant)),
            None if is_namespace && (uri.is_empty() || (is_unprefixed && uri != ns::XS)) => {
                format!(
                    "it belongs in {}: write it with no prefix, under `xmlns=\"{}\"`",
                    show_namespace(uri),
                    uri.escape_debug()
                )
            }
            None if is_namespace => {
                format!("it belongs in {}: give it a prefix for that", show_namespace(uri))
            }
            _ if appearance(local) == self.schema.names.local(meant) => {
                looks_alike(local, self.schema.names.local(meant))
            }
            _ => format!("did you mean {}?", self.spell(meant)),
        };
        Some(NearMiss { meant, is_namespace, help })
    }

    /// "in any namespace but `urn:x`"
    pub fn show_namespaces(&self, allowed: &NameSet) -> String {
        let show = |&id: &NamespaceId| self.schema.names.show_namespace(id);
        let named = allowed.namespaces.iter().filter(|&&id| id != NamespaceId::NONE);
        let others = one_of(named.map(|&id| quoted(self.schema.names.uri(id))));
        match (
            allowed.negated,
            allowed.namespaces.len(),
            allowed.allows_namespace(Some(NamespaceId::NONE)),
        ) {
            (false, ..) => format!("in {}", one_of(allowed.namespaces.iter().map(show))),
            (true, 0, _) => "in any namespace".to_owned(),
            (true, 1, false) => "that has a namespace".to_owned(),
            (true, _, false) => format!("in a namespace other than {others}"),
            (true, _, true) => format!("that is not in {others}"),
        }
    }

    fn show_choices(&self, choices: &[Match], last: Option<String>) -> String {
        let show = |choice: &Match| match *choice {
            Match::Element(element) => self.spell(self.schema[element].name),
            Match::Wildcard(wildcard) => {
                format!("an element {}", self.show_namespaces(&self.schema[wildcard].allowed))
            }
        };
        one_of(choices.iter().map(show).chain(last))
    }

    /// "`a`, then `b` or `c`"
    pub fn show_missing(&self, missing: &[Vec<Match>]) -> String {
        let shown = missing.iter().take(SHOWN_MISSING).map(|place| self.show_choices(place, None));
        let more = (missing.len() > SHOWN_MISSING).then(|| "more".to_owned());
        shown.chain(more).collect::<Vec<_>>().join(", then ")
    }

    /// What could have come in place of the child that has just started.
    fn show_expected(&self, model: &ContentModel, expected: &[Match]) -> String {
        let end = format!("the end of {}", quoted(self.state.trail.open_name(1)));
        self.show_choices(expected, model.can_end(&self.frame().state).then_some(end))
    }

    /// An error in the place of the child that has just started.
    fn place_problem(&self, message: String) -> Problem {
        Problem::new("cvc-complex-type", self.reader.name_span(), message)
            .breaking(Component::Type(self.frame().ty))
    }

    fn child_problem(&self, complaint: &str) -> Problem {
        self.place_problem(format!("element {} {complaint}", quoted(self.reader.name())))
    }

    pub fn early_child(&self, missing: &[Vec<Match>], expected: &[Match]) -> Problem {
        let is_all_said = missing.first().is_some_and(|first| first.len() == expected.len());
        let help = format!("what may come here is {}", self.show_choices(expected, None));
        let (missing, name) = (self.show_missing(missing), quoted(self.reader.name()));
        self.place_problem(format!("expected {missing} before element {name}"))
            .with_help((!is_all_said).then_some(help))
    }

    pub fn stray_child(
        &self,
        model: &ContentModel,
        child: ChildName,
        expected: &[Match],
    ) -> Problem {
        let is_declared = child.name.and_then(|name| model.declared(name)).is_some();
        let complaint = match model.exhausted(self.schema, &self.frame().state, child) {
            Some(1) => "may occur only once here".to_owned(),
            Some(most) => format!("may occur at most {most} times here"),
            None if is_declared => "is out of place".to_owned(),
            None => "is not allowed here".to_owned(),
        };
        let is_excluded = |choice: &Match| matches!(*choice, Match::Wildcard(id) if self.schema[id].allowed.allows_namespace(child.namespace));
        let uses =
            self.schema[self.frame().ty].complex().into_iter().flat_map(|it| &it.attributes.uses);
        let mut attributes = uses.map(|&id| self.schema.names.local(self.schema.use_name(id)));
        let help = if expected.iter().any(is_excluded) {
            Some("the wildcard excludes this name".to_owned())
        } else {
            let parent = quoted(self.state.trail.open_name(1));
            let is_attribute = !is_declared && attributes.any(|it| it == self.reader.local_name());
            is_attribute.then(|| format!("it is an attribute of {parent}, not a child"))
        };
        self.child_problem(&format!(
            "{complaint}: expected {}",
            self.show_expected(model, expected)
        ))
        .with_help(help)
    }

    pub fn misnamed_child(
        &self,
        model: &ContentModel,
        miss: &NearMiss,
        expected: &[Match],
    ) -> Problem {
        let complaint = match miss.is_namespace {
            true => self.wrong_namespace(self.reader.namespace(), miss.meant),
            false => {
                format!("is not allowed here: expected {}", self.show_expected(model, expected))
            }
        };
        self.child_problem(&complaint).with_help(miss.help.clone())
    }

    pub fn wrong_namespace(&self, found: &str, meant: NameId) -> String {
        let (found, expected) = (show_namespace(found), self.schema.names.expand(meant).0);
        let expected = show_namespace(expected);
        format!("has the right name but the wrong namespace: found {found}, expected {expected}")
    }

    /// `found` is in an element that cannot hold it, and that is `outward` levels up the path.
    pub fn wrong_content(&self, found: &str, at: Range<usize>, outward: usize) -> Problem {
        let (frame, name) = (self.frame(), quoted(self.state.trail.open_name(outward)));
        let by_type = Component::Type(frame.ty);
        let (code, rule, broken) = match frame.holds {
            Holds::Nil => (
                "cvc-elt",
                "is nil, so it must be empty",
                frame.element.map_or(by_type, Component::Element),
            ),
            Holds::Text(ty) if ty == frame.ty => ("cvc-type", "may hold only text", by_type),
            Holds::Text(_) => ("cvc-complex-type", "may hold only text", by_type),
            Holds::Empty => ("cvc-complex-type", "must be empty", by_type),
            _ => ("cvc-complex-type", "may hold only elements", by_type),
        };
        Problem::new(code, at, format!("element {name} {rule}, but it has {found}"))
            .breaking(broken)
    }

    pub fn undeclared_element(&self, demand: Demand) -> Problem {
        let (schema, reader) = (self.schema, self.reader);
        let globals = || schema.globals.elements.keys().copied();
        let miss = self.near_miss(reader.namespace(), reader.local_name(), globals());
        let complaint = match (&miss, demand) {
            (Some(miss), _) if miss.is_namespace => {
                self.wrong_namespace(reader.namespace(), miss.meant)
            }
            (_, Demand::Wildcard(_)) => {
                "is not declared, and the wildcard it matches is strict".into()
            }
            _ if schema.documents.is_empty() => "has no schema to be validated against".to_owned(),
            _ => "is not declared in the schema, so it cannot be the root".to_owned(),
        };
        let message = format!("element {} {complaint}", quoted(reader.name()));
        let problem = Problem::new("cvc-elt", reader.name_span(), message);
        let problem = match (demand, &miss) {
            (Demand::Wildcard(wildcard), _) => problem.breaking(Component::Wildcard(wildcard)),
            (_, Some(miss)) => {
                problem.breaking(Component::Element(schema.globals.elements[&miss.meant]))
            }
            _ => problem.breaking(Component::Schema),
        };
        problem.with_help(miss.map(|miss| miss.help).or_else(|| self.declared_instead()))
    }

    /// Advice for an element whose name is like none in the schema.
    fn declared_instead(&self) -> Option<String> {
        let (names, namespace) = (&self.schema.names, self.reader.namespace());
        if namespace == ns::XS && self.reader.local_name() == "schema" {
            return Some("this file is a schema: were the schema and the document swapped?".into());
        }
        let globals = self.schema.globals.elements.iter();
        let mut same: Vec<_> =
            globals.filter(|(name, _)| names.expand(**name).0 == namespace).collect();
        same.sort_unstable_by_key(|&(_, &element)| element);
        Some(match same.as_slice() {
            [] if self.schema.documents.is_empty() => return None,
            [] => format!("the schema declares no global element in {}", show_namespace(namespace)),
            _ => format!("expected {}", one_of(same.iter().map(|(name, _)| self.spell(**name)))),
        })
    }

    pub fn abstract_element(&self, element: ElementId) -> Problem {
        let substitutes = self.schema[element].substitutes.iter().map(|&id| &self.schema[id]);
        let names: Vec<_> =
            substitutes.filter(|it| !it.is_abstract).map(|it| self.spell(it.name)).collect();
        let help = (!names.is_empty()).then(|| format!("use {} in its place", one_of(names)));
        let message = format!("element {} is abstract", quoted(self.reader.name()));
        Problem::new("cvc-elt", self.reader.name_span(), message)
            .breaking(Component::Element(element))
            .with_help(help)
    }

    pub fn abstract_type(&self, ty: TypeId) -> Problem {
        let schema = self.schema;
        let is_concrete = |id: TypeId| schema[id].complex().is_some_and(|it| !it.is_abstract);
        let derived = schema
            .types
            .ids()
            .filter(|&id| is_concrete(id) && schema.derives(id, ty, Methods::NONE));
        let names: Vec<_> = derived.filter_map(|id| Some(self.spell(schema[id].name?))).collect();
        let help = (!names.is_empty()).then(|| format!("choose {} with `xsi:type`", one_of(names)));
        let (name, shown) = (quoted(self.reader.name()), schema.show_type(ty));
        let message = format!("element {name} has {shown}, which is abstract");
        Problem::new("cvc-type", self.reader.name_span(), message)
            .breaking(Component::Type(ty))
            .with_help(help)
    }

    pub fn error_type(&self, element: Option<ElementId>) -> Problem {
        let name = quoted(self.reader.name());
        let has_alternatives = element.is_some_and(|id| !self.schema[id].alternatives.is_empty());
        let cause = if has_alternatives { "its attributes select" } else { "it has" };
        let message = format!("element {name} cannot be valid: {cause} the type `xs:error`");
        let problem = Problem::new("cvc-type", self.reader.name_span(), message);
        element.into_iter().fold(problem, |problem, id| problem.breaking(Component::Element(id)))
    }
}
