//! Turns what the validator tells its listeners into events that borrow nothing.

use std::collections::VecDeque;

use super::{Attribute, Element, Event, Name, TypedValue};
use crate::api::Schema;
use crate::validate::{self, Assessment, End, Environment, Listener, Report, Start, Text};

/// Keeps the events up to the first error, until they are taken.
pub(in crate::api) struct Recorder {
    schema: Schema,
    open: Vec<Element>,
    events: VecDeque<Event>,
}

impl Recorder {
    pub fn new(schema: &Schema) -> Recorder {
        Recorder { schema: schema.clone(), open: Vec::new(), events: VecDeque::new() }
    }

    /// For the events to come, once hints have been followed.
    pub fn use_schema(&mut self, schema: &Schema) {
        self.schema = schema.clone();
    }

    pub fn next(&mut self) -> Option<Event> {
        self.events.pop_front()
    }

    fn attribute(&self, attribute: &validate::Attribute<'_>, env: Environment<'_>) -> Attribute {
        let &validate::Attribute { name, text, assessment } = attribute;
        let ty =
            if let Assessment::Valid(declared) = assessment { Some(declared.ty) } else { None };
        let value = TypedValue::new(text, ty, env);
        Attribute { schema: self.schema.clone(), name: owned(name), assessment, value }
    }
}

fn owned(name: validate::Name<'_>) -> Name {
    let namespace = (!name.namespace.is_empty()).then(|| name.namespace.into());
    Name { namespace, local: name.local.into() }
}

impl Listener for Recorder {
    fn start(&mut self, start: &Start<'_>, env: Environment<'_>, report: &mut Report) {
        if report.diagnostics().is_empty() {
            let validate::Element { name, ref span, depth, governing, .. } = start.element;
            let (schema, (line, column)) =
                (self.schema.clone(), env.reader.line_and_column(span.start));
            let element = Element { schema, name: owned(name), line, column, depth, governing };
            let attributes = start.attributes.iter().map(|it| self.attribute(it, env)).collect();
            self.open.push(element.clone());
            self.events.push_back(Event::Start { element, attributes });
        }
    }

    fn text(&mut self, text: Text<'_>, _: Environment<'_>, report: &mut Report) {
        if report.diagnostics().is_empty() {
            let is_defaulted = text.is_default();
            self.events.push_back(Event::Text { text: text.text.to_owned(), is_defaulted });
        }
    }

    fn end(&mut self, end: &End<'_>, env: Environment<'_>, report: &mut Report) {
        if let Some(element) = self.open.pop().filter(|_| report.diagnostics().is_empty()) {
            let value = end.value.map(|it| TypedValue::new(it.text, Some(it.ty), env));
            self.events.push_back(Event::End { element, value });
        }
    }
}
