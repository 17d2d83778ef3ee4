//! Following a path through a schema.

use std::ops::Range;

use super::axis::{Axis, global, with_elided};
use super::component::Name;
use super::path::{NameTest, Step, fault};
use super::{Component, Path, distinct};
use crate::diagnostic::{Fault, closest, one_of, quoted};
use crate::names::{NameId, NamespaceId, ns};
use crate::schema::Components;

/// What a path selects, or else a fault that points at the first step to select nothing.
pub(crate) type Selection = Result<Vec<Component>, Fault>;

/// A path that is not complete starts at `start`. The outer fault is an undeclared prefix.
pub(crate) fn select(
    schema: &Components,
    path: &Path,
    start: Component,
) -> Result<Selection, Fault> {
    let steps = || path.steps.iter().zip(&path.ranges);
    let tests = steps().map(|(step, range)| Test::new(schema, &step.test, path.is_bare, range));
    let tests = tests.collect::<Result<Vec<_>, _>>()?;
    let mut selected = vec![if path.is_complete { Component::Schema } else { start }];
    for ((step, range), test) in steps().zip(tests) {
        let sources = match step.at_any_depth {
            true => {
                distinct([selected.clone(), Axis::Component.follow_all(schema, &selected)].concat())
            }
            // Were anything elided here, `.` would not be the current component alone.
            false if step.axis == Axis::Current => selected,
            false => with_elided(schema, &selected),
        };
        selected = test.matching(schema, step.axis, &sources);
        let count = selected.len();
        if let Some(position) = step.position {
            selected = Vec::from_iter(selected.into_iter().nth(position - 1));
        }
        if selected.is_empty() {
            return Ok(Err(dead_end(schema, step, &sources, count, range.clone())));
        }
    }
    Ok(Ok(selected))
}

/// A name test, with its names looked up in the schema.
enum Test<'a> {
    Any,
    Anonymous,
    /// The names that it matches, and its local part if that has no prefix.
    Named(Vec<NameId>, Option<&'a str>),
}

impl<'a> Test<'a> {
    /// In a bare path, prefixes are those of the schema's first document, and a name with none may
    /// be in that document's target namespace.
    fn new(
        schema: &Components,
        test: &'a NameTest,
        is_bare: bool,
        range: &Range<usize>,
    ) -> Result<Test<'a>, Fault> {
        let first = schema.documents.first();
        let (namespace, local) = match test {
            NameTest::Any => return Ok(Test::Any),
            NameTest::Anonymous => return Ok(Test::Anonymous),
            NameTest::Expanded { namespace, local } => (&**namespace, local),
            NameTest::Prefixed { prefix, local } => {
                let declared = first.and_then(|it| it.model.meta.scope.resolve(prefix));
                let namespace =
                    declared.or((prefix == "xs").then_some(ns::XS)).ok_or_else(|| {
                        let message = format!("the schema declares no prefix {}", quoted(prefix));
                        let help = format!("bind it yourself: `xmlns({prefix}=URI)xscd(PATH)`");
                        fault(range.clone(), message).with_help(help)
                    })?;
                (namespace, local)
            }
        };
        let default =
            first.filter(|_| is_bare && namespace.is_empty()).map(|it| it.target_namespace);
        let namespaces = schema.names.find_namespace(namespace).into_iter().chain(default);
        let names = namespaces.filter_map(|namespace| schema.names.find(namespace, local));
        Ok(Test::Named(names.collect(), namespace.is_empty().then_some(local)))
    }

    /// The components on an axis from `sources` that pass the test.
    fn matching(&self, schema: &Components, axis: Axis, sources: &[Component]) -> Vec<Component> {
        if let (Test::Named(names, _), [Component::Schema], Some(space)) =
            (self, sources, axis.symbol_space())
        {
            return distinct(names.iter().filter_map(|&name| global(schema, space, name)));
        }
        let mut found = axis.follow_all(schema, sources);
        found.retain(|component| match (self, component.name(schema)) {
            (Test::Any, _) | (Test::Anonymous, Name::Anonymous) => true,
            (Test::Named(names, _), Name::Declared(name)) => names.contains(&name),
            (Test::Named(_, local), Name::Word(word)) => *local == Some(word),
            _ => false,
        });
        found
    }
}

/// Why a step selects nothing, when `count` components passed its name test.
fn dead_end(
    schema: &Components,
    step: &Step,
    sources: &[Component],
    count: usize,
    range: Range<usize>,
) -> Fault {
    let names: Vec<(NamespaceId, &str)> = (step.axis.follow_all(schema, sources).iter())
        .filter_map(|component| match component.name(schema) {
            Name::None => None,
            Name::Anonymous => Some((NamespaceId::NONE, "0")),
            Name::Word(word) => Some((NamespaceId::NONE, word)),
            Name::Declared(name) => Some((schema.names.namespace(name), schema.names.local(name))),
        })
        .collect();
    let local = match &step.test {
        NameTest::Expanded { local, .. } | NameTest::Prefixed { local, .. } => local,
        _ => "",
    };
    let locals = || names.iter().map(|&(_, local)| local);
    let help = if count > 0 {
        format!("the last position here is {count}")
    } else if let Some(&(namespace, _)) = names.iter().find(|(_, name)| *name == local) {
        format!("{} is in {}", quoted(local), schema.names.show_namespace(namespace))
    } else if let Some(near) = closest(local, locals()) {
        format!("did you mean {}?", quoted(near))
    } else {
        format!("from here, the axis `{}` has {}", step.axis.name(), one_of(locals().map(quoted)))
    };
    fault(range, "no component matches this step").with_help(help)
}
