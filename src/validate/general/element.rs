//! Start and end tags.

use super::recovery::{Displaced, Recovery, Sibling};
use super::{AssessedElement, GeneralStep, wording};
use crate::diagnostic::quoted;
use crate::schema::content::ContentModel;
use crate::validate::event::{Attribute, End, Listener, Start};
use crate::validate::rules::{
    Attribution, Content, ElementViolation, Governance, Governing, Instance, Name, Placement,
    attribution, govern, place_child,
};

/// How many errors are kept in mind as one half of an element in the wrong parent.
const MOST_DISPLACED: usize = 32;

impl<'a> GeneralStep<'a, '_> {
    pub fn start_element(&mut self) {
        let (schema, reader) = (self.env.schema, self.env.reader);
        let mut name = Name::new(schema, reader.name(), reader.local_name(), reader.namespace());
        let path = self.report.path();
        let tag = path.intern(name.written);
        path.enter(tag);
        path.shorten();
        let mut attributes = self.written_attributes();
        let attribution = match self.general.frames.is_empty() {
            true => self.attribute_outermost(name, &attributes),
            false => Some(self.place(&mut name)),
        };
        let Some(attribution) = attribution else { return };
        let local_errors = self.report.local_errors();
        let governing = self.find_governing(name, attribution, &mut attributes);
        self.general.open(name.known, governing, governing.start(schema), local_errors);
        self.assess_attributes(governing, &mut attributes);
        let (element, first_declaration) = (self.element(), reader.first_declaration());
        let start = Start { element, attributes: &attributes, first_declaration };
        self.listeners.start(&start, self.env, self.report);
    }

    fn find_governing(
        &mut self,
        name: Name<'_>,
        attribution: Attribution,
        attributes: &mut [Attribute<'_>],
    ) -> Governing {
        let mut instance = Instance::default();
        loop {
            attributes.iter().for_each(|it| instance.read(self.env, it.name, it.text.text));
            match govern(self.env.schema, name.known, attribution, instance) {
                governance if self.correct_xsi(attributes, &governance) => {}
                Governance::Valid(governing) => return governing,
                Governance::Invalid(governing, violations) => {
                    violations.into_iter().for_each(|it| self.refuse_element(name, attributes, it));
                    if governing.content == Content::Skipped {
                        self.report.note_gap();
                    }
                    return governing;
                }
                Governance::Conditional(declaration) => {
                    let written = attributes.iter().map(|it| (it.name, it.text.text));
                    let selected = self.listeners.select_type(self.env, declaration, name, written);
                    instance.selected = Some(selected);
                }
            }
        }
    }

    #[cold]
    fn refuse_element(
        &mut self,
        name: Name<'_>,
        attributes: &[Attribute<'_>],
        violation: ElementViolation,
    ) {
        let parent = self.general.innermost().map_or(Governing::SKIPPED, |(parent, _)| parent).ty;
        let tag = wording::element::StartTag {
            env: self.env,
            name,
            attributes,
            parent,
            hints: &self.general.outline.hints,
        };
        match tag.violation(violation) {
            (fault, Some((name, meant))) => self.refuse_namespace(name, meant, fault),
            (fault, None) => self.refuse(fault),
        }
    }

    /// Takes the element that has just started as the next child of the innermost open one.
    fn place(&mut self, name: &mut Name<'_>) -> Attribution {
        let (env, parent) = (self.env, self.frame());
        parent.has_children = true;
        let (governing, is_recovering) = (parent.governing, parent.recovery.is_some());
        match place_child(env.schema, governing, &mut parent.state, name.known) {
            Placement::Attributed(attribution) if !is_recovering => return attribution,
            Placement::Attributed(attribution) => {
                let model = governing.model(env.schema);
                return model.map_or(attribution, |model| self.recover(model, *name));
            }
            Placement::Unexpected(model) => {
                let state = parent.state.clone();
                let is_corrected = self.correct_child(name, model, &state);
                return if is_corrected { self.place(name) } else { self.recover(model, *name) };
            }
            Placement::NoChildren => {
                let is_first = !std::mem::replace(&mut parent.has_wrong_content, true);
                self.general.pieces = None;
                if is_first {
                    let (found, at) =
                        (format!("element {}", quoted(name.written)), env.reader.name_span());
                    let fault = wording::children::wrong_content(env, governing, &found, at, 1);
                    let id =
                        self.report.add_local(env, fault.with_remedies(wording::inclusion(env)));
                    self.pair(name.known.name.map(|name| Displaced::Stray(name, id)));
                }
            }
            Placement::Limit(limit) => self.report.give_up(env, limit, env.reader.name_span()),
        }
        self.report.note_gap();
        Attribution::Skipped
    }

    /// Takes a child that does not fit, or follows one that did not.
    #[cold]
    fn recover(&mut self, model: &ContentModel, name: Name<'_>) -> Attribution {
        let (env, frame) = (self.env, self.frame());
        let ty = frame.governing.ty;
        let mut recovery =
            frame.recovery.take().unwrap_or_else(|| Box::new(Recovery::new(ty, &frame.state)));
        let matched = recovery.place(&mut Sibling { env, model, report: self.report }, name.known);
        self.general.move_to(recovery.state());
        if recovery.is_decided() {
            self.pair(recovery.displaced());
        } else {
            self.frame().recovery = Some(recovery);
        }
        if matched.is_none() {
            self.report.note_gap();
        }
        matched.map_or(Attribution::Skipped, |it| attribution(env.schema, ty, name.known, it))
    }

    /// Makes one error of an element that is a stray in one parent and missing from another.
    fn pair(&mut self, errors: impl IntoIterator<Item = Displaced>) {
        for error in errors {
            let earlier = &mut self.general.displaced;
            match earlier.iter().enumerate().find_map(|(at, it)| Some((at, it.pairs_with(&error)?)))
            {
                Some((at, (stray, lacking))) => {
                    earlier.remove(at);
                    self.report.merge(stray, lacking, "it is missing here");
                }
                None => {
                    if earlier.len() < MOST_DISPLACED {
                        earlier.push(error);
                    }
                }
            }
        }
    }

    /// With `has_value`, the reader holds the element's text.
    pub fn end_element(&mut self, has_value: bool) {
        if self.general.frames.is_empty() {
            return self.end_envelope();
        }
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
        let AssessedElement { governing, state, recovery, .. } = frame;
        if recovery.is_none() && governing.can_end(env.schema, state) {
            return;
        }
        let Some(model) = governing.model(env.schema) else { return };
        let mut recovery =
            recovery.take().map_or_else(|| Recovery::new(governing.ty, state), |it| *it);
        recovery.end(&mut Sibling { env, model, report: self.report });
        self.pair(recovery.displaced());
    }
}
