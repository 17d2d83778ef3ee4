//! The character content of an element, with its default or fixed value (`cvc-elt`, clause 5).

use super::Validator;
use super::frame::{Holds, Recorded};
use super::report::{Component, Problem};
use super::values::{Fixed, Outcome, Subject};
use crate::datatype::ValueError;
use crate::diagnostic::quoted;
use crate::names::is_space;
use crate::schema::TypeId;

/// How many bytes beyond the length of a fixed value are kept, to be shown in an error.
const EXCESS_KEPT: usize = 100;

impl<'v> Validator<'v> {
    /// A piece of text that is not read as a value.
    pub fn text(&mut self) {
        let (schema, text) = (self.schema, self.reader.text());
        let Some(frame) = self.state.frames.last_mut() else { return };
        let is_first = !std::mem::replace(&mut frame.has_text, true);
        match frame.holds {
            Holds::Elements if text.bytes().all(|byte| is_space(byte.into())) => return,
            Holds::Elements | Holds::Empty | Holds::Nil => return self.refuse_text(),
            Holds::Text(_) | Holds::Skipped => {}
            Holds::Mixed => {
                if let Some(fixed) = frame.constraint(schema).filter(|it| it.fixed) {
                    let kept = &mut self.state.mixed_text;
                    kept.truncate(if is_first { 0 } else { kept.len() });
                    let room = (fixed.text.len() + EXCESS_KEPT).saturating_sub(kept.len());
                    kept.push_str(&text[..text.ceil_char_boundary(room)]);
                }
            }
        }
        if frame.recorded == Recorded::Whole {
            self.state.recorder.tree().text(text);
        }
    }

    #[cold]
    fn refuse_text(&mut self) {
        if std::mem::replace(&mut self.frame_mut().spoiled, true) {
            return;
        }
        // Only the first character is marked, since text comes in pieces of any size.
        let (text, span) = (self.reader.text(), self.reader.text_span());
        let is_blank_allowed = self.frame().holds == Holds::Elements;
        let rest = if is_blank_allowed { text.trim_start_matches(is_space) } else { text };
        let start = match rest.len() < text.len() {
            true => span.end.saturating_sub(rest.len()).max(span.start),
            false => span.start,
        };
        let help = rest.starts_with(is_space).then(|| "white space counts as text".to_owned());
        self.flaw(self.wrong_content("text", start..start, 0).with_help(help));
    }

    fn written_text(&self) -> Subject<'v> {
        let frame = self.frame();
        let owner = frame.element.map_or(Component::Type(frame.ty), Component::Element);
        let (text, span) = (self.reader.text(), Some(self.reader.text_span()));
        Subject { text, span, attribute: None, scope: None, owner }
    }

    /// A part of a value that is too long to hold.
    pub fn check_piece(&mut self, is_last: bool) -> Outcome {
        let (datatype, subject) = (self.setting().datatype(self.frame().ty), self.written_text());
        let mut pieces = self.state.pieces.take().unwrap_or_default();
        if let Err(error) = pieces.add(datatype, subject.text, is_last) {
            self.frame_mut().spoiled = true;
            let error = ValueError { range: 0..0, ..*error };
            self.flaw(self.invalid_value(&Subject { span: Some(0..0), ..subject }, error));
            return Outcome::Invalid;
        }
        self.budget.affords(pieces.held());
        self.state.pieces = (!is_last).then_some(pieces);
        Outcome::Unchecked
    }

    /// The end of an element with simple content, whose text the reader holds.
    pub fn end_value(&mut self, ty: TypeId) -> Outcome {
        if self.state.pieces.is_some() {
            return self.check_piece(true);
        }
        let (frame, written) = (self.frame(), self.written_text());
        let (text, owner) = (written.text, written.owner.clone());
        let (subject, fixed) = match frame.constraint(self.schema) {
            Some(default) if text.is_empty() => {
                let (text, scope) = (default.text.as_str(), Some(&default.scope));
                (Subject { text, span: None, scope, ..written }, None)
            }
            constraint => (written, Fixed::of(constraint, "cvc-elt", owner)),
        };
        let recorded = frame.recorded;
        if recorded == Recorded::Whole {
            self.state.recorder.tree().text(subject.text);
        }
        let outcome = self.check_value(ty, &subject, fixed, recorded != Recorded::No);
        if self.state.identity.awaits_value() && !matches!(outcome, Outcome::Invalid) {
            let setting = self.setting();
            self.state.identity.supply(setting, ty, subject.text, subject.scope);
        }
        outcome
    }

    /// The end of an element whose content is not simple, if it has a default or fixed value.
    pub fn end_constrained_content(&mut self) {
        let frame = self.frame();
        let (Some(element), Some(constraint)) = (frame.element, frame.constraint(self.schema))
        else {
            return;
        };
        let owner = Component::Element(element);
        let complaint = match (frame.has_children, frame.has_text, frame.holds) {
            (false, false, Holds::Mixed) if frame.recorded == Recorded::Whole => {
                return self.state.recorder.tree().text(&constraint.text);
            }
            (false, false, Holds::Mixed) => return,
            (false, false, _) => "has a default value, but its type allows no text",
            (true, ..) if constraint.fixed => "has a fixed value, so it cannot have child elements",
            (false, true, Holds::Mixed) if self.state.mixed_text != constraint.text => {
                let Some(fixed) = Fixed::of(Some(constraint), "cvc-elt", owner.clone()) else {
                    return;
                };
                let (text, span) = (self.state.mixed_text.as_str(), Some(0..0));
                let subject = Subject { text, span, attribute: None, scope: None, owner };
                return self.flaw(self.not_fixed_value(&subject, fixed));
            }
            _ => return,
        };
        let message = format!("element {} {complaint}", quoted(self.reader.name()));
        let problem = Problem::new("cvc-elt", self.reader.name_span(), message).breaking(owner);
        self.flaw(problem.stated_at(constraint.span, "the value is stated here"));
    }
}
