//! Start and end tags.

use super::{Step, wording};
use crate::diagnostic::quoted;
use crate::schema::content::ChildName;
use crate::validate::event::{End, Listener, Start};
use crate::validate::rules::{
    Attribution, Content, ElementViolation, Governance, Governing, Instance, Name, Placement,
    attribution, govern, place_child,
};

impl<'a> Step<'a, '_> {
    pub fn start_element(&mut self) {
        let (schema, reader) = (self.env.schema, self.env.reader);
        let name = Name::new(schema, reader.name(), reader.local_name(), reader.namespace());
        let path = self.report.path();
        let tag = path.intern(name.written);
        path.enter(tag);
        path.shorten();
        let attribution = self.place(name.known);
        let (local_errors, mut attributes) =
            (self.report.local_errors(), self.written_attributes());
        let mut instance = Instance::default();
        attributes.iter().for_each(|it| instance.read(self.env, it.name, it.text.text));
        let governing = loop {
            match govern(schema, name.known, attribution, instance) {
                Governance::Valid(governing) => break governing,
                Governance::Invalid(governing, violations) => {
                    self.refuse_element(&violations);
                    break governing;
                }
                Governance::Conditional(declaration) => {
                    let written = attributes.iter().map(|it| (it.name, it.text.text));
                    let selected = self.listeners.select_type(self.env, declaration, name, written);
                    instance.selected = Some(selected);
                }
            }
        };
        self.general.open(name.known, governing, governing.start(schema), local_errors);
        self.assess_attributes(governing, &mut attributes);
        let (element, first_declaration) = (self.element(), reader.first_declaration());
        let start = Start { element, attributes: &attributes, first_declaration };
        self.listeners.start(&start, self.env, self.report);
    }

    #[cold]
    fn refuse_element(&mut self, violations: &[ElementViolation]) {
        let parent = self.general.innermost().map_or(Governing::SKIPPED, |(parent, _)| parent);
        for &violation in violations {
            self.refuse(wording::element::violation(self.env, violation, parent.ty));
        }
    }

    /// Takes the element that has just started as the next child of the innermost open one.
    fn place(&mut self, child: ChildName) -> Attribution {
        let (env, Some(parent)) = (self.env, self.general.frames.last_mut()) else {
            return Attribution::ROOT;
        };
        parent.has_children = true;
        let (governing, state) = (parent.governing, &mut parent.state);
        let matched = match (place_child(env.schema, governing, state, child), &mut parent.recovery)
        {
            (Placement::Attributed(attribution), recovery) => {
                recovery.iter_mut().for_each(|it| it.follow(env.schema, governing, child));
                return attribution;
            }
            (Placement::Unexpected(model), recovery) => {
                let recovery = recovery.get_or_insert_default();
                let (matched, fault) = recovery.place(env, governing.ty, model, state, child);
                fault.into_iter().for_each(|fault| self.refuse(fault));
                matched
            }
            (Placement::NoChildren, _) => {
                self.general.pieces = None;
                if !std::mem::replace(&mut parent.has_wrong_content, true) {
                    let found = format!("element {}", quoted(env.reader.name()));
                    let at = env.reader.name_span();
                    self.refuse(wording::children::wrong_content(env, governing, &found, at, 1));
                }
                None
            }
            (Placement::Limit(limit), _) => {
                self.report.give_up(env, limit, env.reader.name_span());
                None
            }
        };
        matched.map_or(Attribution::Skipped, |it| attribution(env.schema, governing.ty, child, it))
    }

    /// With `has_value`, the reader holds the element's text.
    pub fn end_element(&mut self, has_value: bool) {
        let mut value = None;
        match self.frame().governing.content {
            Content::Simple(ty) if has_value => value = self.end_value(ty),
            Content::Simple(_) | Content::Nil | Content::Skipped => {}
            Content::ElementOnly | Content::Mixed | Content::Empty => {
                self.end_children();
                self.end_constrained_content();
            }
        }
        let is_locally_valid = self.report.local_errors() == self.frame().local_errors;
        let end = End { element: self.element(), value, is_locally_valid };
        self.listeners.end(&end, self.env, self.report);
        self.general.frames.pop();
        self.report.path().leave();
    }

    /// At the end tag, the content model must be complete.
    fn end_children(&mut self) {
        let (env, frame) = (self.env, self.frame());
        let (governing, state) = (frame.governing, &frame.state);
        let model = governing.model(env.schema).filter(|_| !governing.can_end(env.schema, state));
        let Some(model) = model else { return };
        let missing = model.missing(env.schema, state);
        if !frame.recovery.as_mut().is_some_and(|it| it.explains_end(env.schema, model, &missing)) {
            self.refuse(wording::children::incomplete(env, governing.ty, &missing));
        }
    }
}
