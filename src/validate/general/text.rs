//! The character content of an element, with its default or fixed value (`cvc-elt`, clause 5).

use super::{GeneralStep, wording};
use crate::datatype::ValueError;
use crate::diagnostic::{deceptive_characters, quoted};
use crate::names::is_space;
use crate::schema::TypeId;
use crate::validate::event::{Listener, SimpleValue};
use crate::validate::report::{Clause, Component, DocumentFault};
use crate::validate::rules::{Content, Holder, Text, ValueRule, ValueViolation};

/// How many bytes beyond the length of a fixed value are kept, to be shown in an error.
const EXCESS_KEPT: usize = 100;

impl<'a> GeneralStep<'a, '_> {
    fn written_text(&self) -> Text<'a> {
        Text::written(self.env.reader.text(), self.env.reader.text_span())
    }

    /// A piece of text that is not read as a value.
    pub fn text(&mut self) {
        let (env, text) = (self.env, self.written_text());
        let Some(frame) = self.general.frames.last_mut() else { return };
        let is_first = !std::mem::replace(&mut frame.has_text, true);
        match frame.governing.content {
            Content::ElementOnly if text.text.bytes().all(|byte| is_space(byte.into())) => {}
            Content::ElementOnly | Content::Empty | Content::Nil => self.refuse_text(),
            // Its child was reported.
            Content::Simple(_) => {}
            Content::Mixed | Content::Skipped => {
                let constraint = frame.governing.value_constraint(env.schema);
                if let Some(fixed) = constraint.filter(|it| it.fixed) {
                    let kept = &mut self.general.mixed_text;
                    kept.truncate(if is_first { 0 } else { kept.len() });
                    let room = (fixed.text.len() + EXCESS_KEPT).saturating_sub(kept.len());
                    kept.push_str(&text.text[..text.text.ceil_char_boundary(room)]);
                }
                self.listeners.text(text, env, self.report);
            }
        }
    }

    #[cold]
    fn refuse_text(&mut self) {
        if std::mem::replace(&mut self.frame().has_wrong_content, true) {
            return;
        }
        // Only the first character is marked, since text comes in pieces of any size.
        let (text, span) = (self.env.reader.text(), self.env.reader.text_span());
        let governing = self.frame().governing;
        let is_blank_allowed = governing.content == Content::ElementOnly;
        let rest = if is_blank_allowed { text.trim_start_matches(is_space) } else { text };
        let start = match rest.len() < text.len() {
            true => span.end.saturating_sub(rest.len()).max(span.start),
            false => span.start,
        };
        let first = &rest[..rest.ceil_char_boundary(1)];
        let help = match rest.starts_with(is_space) {
            true => Some("white space counts as text".to_owned()),
            false => deceptive_characters(first),
        };
        let fault = wording::children::wrong_content(self.env, governing, "text", start..start, 0);
        self.refuse(fault.with_help(help));
    }

    #[cold]
    fn refuse_value(&mut self, violation: ValueViolation, text: Text<'_>) {
        let owner = wording::value::owner(self.frame().governing);
        self.refuse(wording::value::violation(self.env, violation, text, None, owner));
    }

    /// A part of a value that is too long to hold, other than the last.
    pub fn value_piece(&mut self) {
        if let Content::Simple(ty) = self.frame().governing.content
            && self.check_piece(ty, false)
        {
            self.listeners.text(self.written_text(), self.env, self.report);
            self.report.check_budget(self.env, self.env.reader.name_span());
        }
    }

    /// Tells whether the value is valid so far.
    fn check_piece(&mut self, ty: TypeId, is_last: bool) -> bool {
        let (datatype, text) = (self.env.datatype(ty), self.env.reader.text());
        let mut pieces = self.general.pieces.take().unwrap_or_default();
        if !datatype.accepts_anything()
            && let Err(error) = pieces.add(datatype, text, is_last)
        {
            self.frame().has_wrong_content = true;
            let error = Box::new(ValueError { range: 0..0, ..*error });
            self.refuse_value(ValueViolation::Datatype(error), Text::written(text, 0..0));
            return false;
        }
        self.env.budget.affords(pieces.held());
        self.general.pieces = (!is_last).then_some(pieces);
        true
    }

    /// The end of an element with simple content. Gives the value if it is valid.
    pub fn end_value(&mut self, ty: TypeId) -> Option<SimpleValue<'a>> {
        let (env, written, governing) = (self.env, self.written_text(), self.frame().governing);
        if self.general.pieces.is_some() {
            return self.check_piece(ty, true).then_some(SimpleValue { text: written, ty });
        }
        let rule = ValueRule::of_content(env.schema, governing, ty);
        let (text, result) = rule.check_content(env, governing, written);
        result.map_err(|violation| self.refuse_value(violation, text)).ok()?;
        Some(SimpleValue { text, ty })
    }

    /// The end of an element whose content is not simple, if it has a default or fixed value.
    pub fn end_constrained_content(&mut self) {
        let (env, frame) = (self.env, self.frame());
        let (governing, seen) = (frame.governing, (frame.has_children, frame.has_text));
        let (Some(element), Some(constraint)) =
            (governing.declaration, governing.value_constraint(env.schema))
        else {
            return;
        };
        let (clause, complaint) = match (seen, governing.content) {
            ((false, false), Content::Mixed) => {
                return self.listeners.text(Text::of_default(constraint), env, self.report);
            }
            ((false, false), _) => {
                (Clause::DEFAULT_FITS, "has a default value, but its type allows no text")
            }
            _ if !constraint.fixed => return,
            ((true, _), _) => (
                Clause::FIXED_HAS_NO_CHILDREN,
                "has a fixed value, so it cannot have child elements",
            ),
            (_, Content::Mixed) if self.general.mixed_text != constraint.text => {
                let text = std::mem::take(&mut self.general.mixed_text);
                let violation = ValueViolation::NotFixedValue(Holder::Element(element));
                return self.refuse_value(violation, Text::written(&text, 0..0));
            }
            _ => return,
        };
        let message = format!("element {} {complaint}", quoted(env.reader.name()));
        let fault = DocumentFault::new(clause, env.reader.name_span(), message)
            .breaking(Component::Element(element));
        self.refuse(fault.stated_at(constraint.span, "the value is stated here"));
    }
}
