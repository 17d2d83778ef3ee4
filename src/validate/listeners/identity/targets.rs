//! The elements that selectors pick, and the values of their fields.

use std::ops::Range;

use super::paths::{PathEnd, passes};
use super::scopes::Scopes;
use super::{fault, show_values};
use crate::datatype::show_key;
use crate::diagnostic::quoted;
use crate::model::ConstraintKind;
use crate::schema::{Components, ConstraintId, TypeId};
use crate::validate::environment::Environment;
use crate::validate::event::{Assessment, Element, End, Start};
use crate::validate::listeners::key_table::KeyOccurrence;
use crate::validate::report::{Clause, DocumentFault, Report};
use crate::validate::rules::{Content, Text};
use crate::xml::Mark;

#[derive(Default)]
pub(super) struct Targets {
    /// In the order of depth.
    open: Vec<Target>,
    /// Those of the open targets, in their order. Any beyond are kept for their memory.
    fields: Vec<Field>,
    /// The fields whose value is the text of the current element, and that element's depth.
    awaiting: Vec<usize>,
    awaited_depth: usize,
    key: Vec<u8>,
    /// The last constraint that was reported, and for which element. Nested scopes would repeat it.
    reported: Option<(ConstraintId, Option<u64>)>,
}

struct Target {
    constraint: ConstraintId,
    scope: usize,
    depth: usize,
    fields: Range<usize>,
    mark: Mark,
}

#[derive(Default)]
struct Field {
    state: FieldState,
    /// The node that it selected last. Two of its paths may lead to the same one.
    node: SelectedNode,
    key: Vec<u8>,
}

/// The serial number of an element, and the index of one of its attributes.
type SelectedNode = (Option<u64>, Option<usize>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum FieldState {
    #[default]
    Empty,
    /// It selects an element whose value has yet to come, or turned out invalid.
    Awaiting,
    Value,
    Nil,
    /// What is wrong with it has been reported.
    Invalid,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum BadField {
    SeveralNodes,
    NotSimple,
    Nillable,
    Untyped,
}

impl BadField {
    fn selects(self) -> &'static str {
        match self {
            BadField::SeveralNodes => "more than one value",
            BadField::NotSimple => "an element whose content is not simple",
            BadField::Nillable => "an element that is nillable",
            BadField::Untyped => "an attribute that has no type",
        }
    }
}

impl Targets {
    /// Of the innermost element that is a target or a field, or 0.
    #[inline]
    pub fn depth(&self) -> usize {
        self.awaited_depth.max(self.open.last().map_or(0, |target| target.depth))
    }

    pub fn await_value(&self) -> bool {
        !self.awaiting.is_empty()
    }

    pub fn clear(&mut self) {
        self.open.clear();
        self.awaiting.clear();
        (self.awaited_depth, self.reported) = (0, None);
    }

    /// Gives the new target's index.
    #[inline]
    pub fn open(
        &mut self,
        schema: &Components,
        constraint: ConstraintId,
        scope: usize,
        depth: usize,
        mark: Mark,
    ) -> usize {
        let start = self.open.last().map_or(0, |outer| outer.fields.end);
        let fields = start..start + schema[constraint].fields.len();
        if self.fields.len() < fields.end {
            self.fields.resize_with(fields.end, Field::default);
        }
        self.fields[fields.clone()].iter_mut().for_each(|field| field.state = FieldState::Empty);
        self.open.push(Target { constraint, scope, depth, fields, mark });
        self.open.len() - 1
    }

    /// Takes what a path of a target's field selects in the tag that it has come to.
    #[inline]
    pub fn find_field(
        &mut self,
        target: usize,
        path: PathEnd,
        start: &Start<'_>,
        env: Environment<'_>,
        report: &mut Report,
    ) {
        let (constraint, serial) = (self.open[target].constraint, report.path().serial(0));
        let index = self.open[target].fields.start + path.number;
        let outcome = match path.attribute {
            None => self.take_element(index, constraint, &start.element, serial, env.schema),
            Some(test) => {
                let attributes = start.attributes.iter().enumerate();
                let mut selected = attributes.filter(|(_, it)| passes(test, it.name.known));
                selected.try_for_each(|(at, attribute)| {
                    let (field, node) = (&mut self.fields[index], (serial, Some(at)));
                    field.take_attribute(node, attribute.assessment, attribute.text, env)
                })
            }
        };
        if let Err(why) = outcome {
            self.fields[index].state = FieldState::Invalid;
            let field = quoted(&env.schema[constraint].fields[path.number].text);
            let complaint = format!("has the field {field}, which selects {}", why.selects());
            let clause =
                if why == BadField::Nillable { Clause::KEY_NOT_NILLABLE } else { Clause::FIELD };
            let fault =
                fault(env.schema, (constraint, clause), start.element.span.clone(), &complaint);
            self.complain(constraint, fault, env, report);
        }
    }

    fn take_element(
        &mut self,
        index: usize,
        constraint: ConstraintId,
        element: &Element<'_>,
        serial: Option<u64>,
        schema: &Components,
    ) -> Result<(), BadField> {
        let (field, governing) = (&mut self.fields[index], element.governing);
        if !field.select((serial, None))? {
            return Ok(());
        }
        let is_nillable = governing.declaration.is_some_and(|id| schema[id].nillable);
        if schema.text_type(governing.ty).is_none() {
            return Err(BadField::NotSimple);
        } else if is_nillable && schema[constraint].kind == ConstraintKind::Key {
            return Err(BadField::Nillable);
        } else if governing.content == Content::Nil {
            field.state = FieldState::Nil;
        } else {
            (field.state, self.awaited_depth) = (FieldState::Awaiting, element.depth);
            self.awaiting.push(index);
        }
        Ok(())
    }

    /// Gives an element's value to the fields that await it, and enters the targets that end with
    /// it into their tables.
    #[inline]
    pub fn close(
        &mut self,
        scopes: &mut Scopes,
        end: &End<'_>,
        env: Environment<'_>,
        report: &mut Report,
    ) {
        self.awaited_depth = 0;
        while let Some(index) = self.awaiting.pop() {
            let field = &mut self.fields[index];
            if let Some(value) = end.value.filter(|_| field.state == FieldState::Awaiting) {
                field.fill(env, value.ty, value.text);
            }
        }
        while let Some(target) = self.open.pop_if(|target| target.depth == end.element.depth) {
            let (id, fields) = (target.constraint, &self.fields[target.fields.clone()]);
            let Some(number) = fields.iter().position(|it| it.state != FieldState::Value) else {
                self.enter(scopes, &target, &end.element, env, report);
                continue;
            };
            let is_key = env.schema[id].kind == ConstraintKind::Key;
            if env.schema[id].refer.is_none() && (is_key || !end.is_locally_valid) {
                scopes.note_gap(id);
            }
            // After a local error, the field may be in what was reported as missing or misplaced.
            if is_key
                && matches!(fields[number].state, FieldState::Empty | FieldState::Nil)
                && end.is_locally_valid
            {
                let field = quoted(&env.schema[id].fields[number].text);
                let name = quoted(end.element.name.written);
                let complaint = format!("needs the field {field}, which this {name} lacks");
                let fault = fault(
                    env.schema,
                    (id, Clause::KEY_PRESENT),
                    end.element.span.clone(),
                    &complaint,
                );
                self.complain(id, fault, env, report);
            }
        }
    }

    /// For a target that has all its fields.
    #[inline]
    fn enter(
        &mut self,
        scopes: &mut Scopes,
        target: &Target,
        element: &Element<'_>,
        env: Environment<'_>,
        report: &mut Report,
    ) {
        let &Target { constraint: id, scope, mark, .. } = target;
        let key = match &self.fields[target.fields.clone()] {
            [only] => &only.key,
            fields => {
                self.key.clear();
                fields.iter().for_each(|field| self.key.extend_from_slice(&field.key));
                &self.key
            }
        };
        if let Some(refer) = env.schema[id].refer {
            let here = || KeyOccurrence { mark, note: report.path().bookmark().0 };
            scopes.add_reference(scope, (id, refer), key, here);
        } else if let Some(first) = scopes.add_key(scope, id, key, mark) {
            let complaint = format!("has the value {} twice", show_values(key));
            let clause = match env.schema[id].kind {
                ConstraintKind::Key => Clause::KEY_UNIQUE,
                _ => Clause::UNIQUE,
            };
            let fault = fault(env.schema, (id, clause), element.span.clone(), &complaint)
                .with_related(Some(first), "it is first used here")
                .with_value(&show_key(key).join(" "));
            self.complain(id, fault, env, report);
        }
    }

    #[cold]
    fn complain(
        &mut self,
        id: ConstraintId,
        fault: DocumentFault,
        env: Environment<'_>,
        report: &mut Report,
    ) {
        let here = (id, report.path().serial(0));
        if self.reported.replace(here) != Some(here) {
            report.add(env, fault);
        }
    }
}

impl Field {
    /// A field may select one node only. Tells whether this is its first.
    #[inline]
    fn select(&mut self, node: SelectedNode) -> Result<bool, BadField> {
        let is_same = std::mem::replace(&mut self.node, node) == node;
        match self.state {
            FieldState::Empty => Ok(true),
            FieldState::Invalid => Ok(false),
            FieldState::Awaiting | FieldState::Value | FieldState::Nil if is_same => Ok(false),
            FieldState::Awaiting | FieldState::Value | FieldState::Nil => {
                Err(BadField::SeveralNodes)
            }
        }
    }

    #[inline]
    fn take_attribute(
        &mut self,
        node: SelectedNode,
        assessment: Assessment,
        text: Text<'_>,
        env: Environment<'_>,
    ) -> Result<(), BadField> {
        match assessment {
            Assessment::Skipped => {}
            // libxml2 and Xerces compare no such attribute, and published schemas rely on that.
            Assessment::Undeclared if env.schema.is_lenient => {}
            _ if !self.select(node)? => {}
            Assessment::Valid(declared) => self.fill(env, declared.ty, text),
            Assessment::Undeclared => return Err(BadField::Untyped),
            Assessment::Invalid(_) => self.state = FieldState::Invalid,
        }
        Ok(())
    }

    /// `text` is valid.
    #[inline]
    fn fill(&mut self, env: Environment<'_>, ty: TypeId, text: Text<'_>) {
        self.key.clear();
        env.datatype(ty).write_key(text.text, &mut env.context(text.scope()), &mut self.key);
        self.state = FieldState::Value;
    }
}
