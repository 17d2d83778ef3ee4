//! Why a text is not valid.

use std::ops::Range;

use super::violation::{Violation, ViolationKind};
use super::{Builtin, Datatype, Facet, FacetOrigin, Timezone, Variety, suggestions, wording};
use crate::diagnostic::{
    Fault, Span, appearance, deceptive_characters, looks_alike, one_of, quoted,
};
use crate::names::{FacetKind, trim_space};

#[derive(Clone, Debug)]
pub(crate) struct ValueError {
    /// The specification's name for the rule.
    pub code: &'static str,
    /// It names the value, and not the element or attribute that holds it.
    pub message: String,
    pub help: Option<String>,
    /// The bytes of the text that are at fault: one item of a list, or else all but the padding.
    pub range: Range<usize>,
    /// Of the datatype that states the broken facet, or else of the one whose form was not met.
    pub tag: u32,
    pub facet: Option<FacetOrigin>,
}

impl ValueError {
    /// As an error in a schema, under the rule that asks for a valid value there.
    pub fn into_fault(self, code: &'static str, span: Span) -> Fault {
        let fault = Fault::error(code, span, self.message);
        let fault = self.help.into_iter().fold(fault, Fault::with_help);
        match self.facet {
            Some(facet) => fault.with_related(facet.span, "the facet is stated here"),
            None => fault,
        }
    }
}

/// The rule that a value breaks if it violates a facet of this kind.
fn rule(kind: FacetKind) -> &'static str {
    match kind {
        FacetKind::Length => "cvc-length-valid",
        FacetKind::MinLength => "cvc-minLength-valid",
        FacetKind::MaxLength => "cvc-maxLength-valid",
        FacetKind::Pattern => "cvc-pattern-valid",
        FacetKind::Enumeration => "cvc-enumeration-valid",
        FacetKind::WhiteSpace => "cvc-facet-valid",
        FacetKind::MinInclusive => "cvc-minInclusive-valid",
        FacetKind::MinExclusive => "cvc-minExclusive-valid",
        FacetKind::MaxInclusive => "cvc-maxInclusive-valid",
        FacetKind::MaxExclusive => "cvc-maxExclusive-valid",
        FacetKind::TotalDigits => "cvc-totalDigits-valid",
        FacetKind::FractionDigits => "cvc-fractionDigits-valid",
        FacetKind::Assertion => "cvc-assertions-valid",
        FacetKind::ExplicitTimezone => "cvc-explicitTimezone-valid",
    }
}

impl Violation<'_> {
    /// `whole` is the text that was checked.
    #[cold]
    pub fn explain(&self, whole: &str) -> Box<ValueError> {
        let trimmed = trim_space(self.text);
        let shown = if trimmed.is_empty() { self.text } else { trimmed };
        let start = shown.as_ptr().addr().saturating_sub(whole.as_ptr().addr());
        let normalized = match self.datatype.variety {
            Variety::Union(_) => trimmed.into(),
            _ => self.datatype.white_space().apply(self.text),
        };
        let subject = match &*normalized {
            "" => "the empty value".to_owned(),
            text if trimmed.len() < trim_space(whole).len() => {
                format!("the list item {}", quoted(text))
            }
            text => quoted(text),
        };
        let help = match suggestions::correction(self.datatype, &normalized) {
            Some(correction) if correction == trimmed => {
                Some("white space counts in this type: remove it from around the value".to_owned())
            }
            Some(correction)
                if trim_space(&appearance(&normalized)) == appearance(&correction)
                    && !(correction.is_ascii() && normalized.is_ascii()) =>
            {
                Some(looks_alike(&normalized, &correction))
            }
            Some(correction) => Some(format!("did you mean {}?", quoted(&correction))),
            None => deceptive_characters(&normalized).or_else(|| self.help(&normalized)),
        };
        let facet = self.facet();
        Box::new(ValueError {
            code: match self.kind {
                ViolationKind::BareNotation => "enumeration-required-notation",
                _ => facet.map_or("cvc-datatype-valid", |facet| rule(facet.kind)),
            },
            message: format!("{subject} {}", self.complaint(&normalized)),
            help,
            range: start..start + shown.len(),
            tag: facet.map_or(self.datatype.tag, |facet| facet.tag),
            facet,
        })
    }

    fn facet(&self) -> Option<FacetOrigin> {
        match self.kind {
            ViolationKind::Count(facet, _) => Some(facet.stated),
            ViolationKind::Bound(facet) => Some(facet.stated),
            ViolationKind::Timezone(facet) => Some(facet.stated),
            ViolationKind::Pattern(facet) => Some(facet.stated),
            ViolationKind::Enumeration(facet) => Some(facet.stated),
            ViolationKind::Assertion(facet) => Some(facet.stated),
            _ => None,
        }
    }

    /// What is wrong, as the rest of a sentence about the value.
    fn complaint(&self, text: &str) -> String {
        let builtin = self.datatype.builtin;
        match self.kind {
            ViolationKind::LexicalForm => format!("is not a valid `xs:{}`", builtin.name()),
            ViolationKind::UndeclaredPrefix => {
                let prefix = text.split(':').next().unwrap_or_default();
                format!("has the prefix {}, which is not declared here", quoted(prefix))
            }
            ViolationKind::UndeclaredNotation => {
                "is not the name of a notation in the schema".to_owned()
            }
            ViolationKind::UndeclaredEntity => "is not the name of an unparsed entity".to_owned(),
            ViolationKind::BareNotation => {
                "can't be an `xs:NOTATION` that has no enumeration".to_owned()
            }
            ViolationKind::TooLarge => "has too many items to be held as one value".to_owned(),
            ViolationKind::NoMember if builtin == Builtin::Error => {
                "is not valid, as `xs:error` allows no value".to_owned()
            }
            ViolationKind::NoMember => {
                format!("is not allowed: expected {}", wording::values(self.datatype))
            }
            ViolationKind::Count(facet, count) => count_complaint(self.datatype, facet, count),
            ViolationKind::Bound(bound) => {
                let source = if bound.stated.tag < Builtin::COUNT as u32 {
                    format!("an `xs:{}`", builtin.name())
                } else {
                    format!("by `{}` it", bound.stated.kind.name())
                };
                format!("is out of range: {source} must be {}", wording::bound(bound))
            }
            ViolationKind::Timezone(facet) if facet.value == Timezone::Required => {
                "has no timezone, but `explicitTimezone` requires one".to_owned()
            }
            ViolationKind::Timezone(_) => {
                "has a timezone, but `explicitTimezone` prohibits one".to_owned()
            }
            ViolationKind::Pattern(facet) => {
                let patterns = facet.value.iter().map(|pattern| quoted(pattern.text()));
                format!("does not match the pattern {}", one_of(patterns))
            }
            ViolationKind::Enumeration(_) => {
                format!("is not in the enumeration: expected {}", wording::values(self.datatype))
            }
            ViolationKind::Assertion(facet) => {
                format!("fails the assertion {}", quoted(&facet.value.test))
            }
        }
    }

    fn help(&self, text: &str) -> Option<String> {
        match self.kind {
            ViolationKind::LexicalForm => Some(suggestions::lexical_help(self.datatype, text)),
            ViolationKind::UndeclaredPrefix => {
                Some("declare the prefix, or use one that is in scope".to_owned())
            }
            ViolationKind::UndeclaredEntity => Some(
                "declare it in the DTD, as `<!ENTITY name SYSTEM \"file\" NDATA type>`".to_owned(),
            ),
            ViolationKind::Timezone(facet) if facet.value == Timezone::Required => {
                Some("add `Z` for UTC, or an offset such as `+02:00`".to_owned())
            }
            ViolationKind::BareNotation => {
                Some("in the schema, restrict the type to the notations it allows".to_owned())
            }
            ViolationKind::Bound(bound) => suggestions::order_help(self.datatype, text, bound),
            _ => None,
        }
    }
}

fn count_complaint(datatype: &Datatype, facet: &Facet<u64>, count: u64) -> String {
    let kind = facet.stated.kind;
    let (unit, place) = match kind {
        FacetKind::TotalDigits => ("digit", ""),
        FacetKind::FractionDigits => ("digit", " after the point"),
        _ => (wording::length_unit(datatype), ""),
    };
    let demand = match kind {
        FacetKind::Length => "requires exactly",
        FacetKind::MinLength => "requires at least",
        _ => "allows at most",
    };
    let found = wording::counted(count, unit);
    format!("has {found}{place}, but `{}` {demand} {}", kind.name(), facet.value)
}
