//! Whether a value meets each facet, and a record of the miss that costs nothing to make.

use smallvec::SmallVec;

use super::facets::{Assertion, Enumeration};
use super::pattern::{Conjunction, Pattern};
use super::value::Literal;
use super::{Atom, Bound, Builtin, Context, Data, Datatype, Facet, Facets, Timezone, Value};
use crate::names::{FacetKind, XsdVersion};

/// A text that a datatype refuses. Most misses are of a union's members and are never shown.
pub(super) struct Miss<'a> {
    pub datatype: &'a Datatype,
    /// The whole text that was checked, or a slice of it.
    pub text: &'a str,
    pub reason: Reason<'a>,
}

pub(super) enum Reason<'a> {
    /// It is not in the lexical space of the built-in type.
    Form,
    UndeclaredPrefix,
    UndeclaredNotation,
    UndeclaredEntity,
    BareNotation,
    NoMember,
    /// The context can't afford the value.
    TooLarge,
    /// A facet on length or digits, and the count that was found.
    Count(&'a Facet<u64>, u64),
    Bound(&'a Bound),
    Timezone(&'a Facet<Timezone>),
    Pattern(&'a Facet<Vec<Pattern>>),
    Enumeration(&'a Facet<Enumeration>),
    Assertion(&'a Facet<Assertion>),
}

type Met<'a> = Result<(), Reason<'a>>;
/// Room for the key of nearly any enumerated value.
type KeyBuffer = SmallVec<[u8; 128]>;

/// `cvc-length-valid`, `cvc-minLength-valid`, `cvc-maxLength-valid`, `cvc-totalDigits-valid` and
/// `cvc-fractionDigits-valid`.
#[inline]
fn meets_count(facet: &Option<Facet<u64>>, count: usize) -> Met<'_> {
    let (Some(facet), count) = (facet, count as u64) else { return Ok(()) };
    let met = match facet.stated.kind {
        FacetKind::Length => count == facet.value,
        FacetKind::MinLength => count >= facet.value,
        _ => count <= facet.value,
    };
    if met { Ok(()) } else { Err(Reason::Count(facet, count)) }
}

impl Facets {
    #[inline]
    pub(super) fn limit_length(&self) -> bool {
        self.length.is_some() || self.min_length.is_some() || self.max_length.is_some()
    }

    pub(super) fn meet_length(&self, length: usize) -> Met<'_> {
        meets_count(&self.length, length)?;
        meets_count(&self.min_length, length)?;
        meets_count(&self.max_length, length)
    }

    /// `cvc-pattern-valid`
    #[inline]
    pub(super) fn match_patterns(&self, normalized: &str) -> bool {
        self.patterns.is_empty() || self.match_some_patterns(normalized)
    }

    fn match_some_patterns(&self, normalized: &str) -> bool {
        let make = || Conjunction::new(self.patterns.iter().map(|step| step.value.as_slice()));
        let at_once =
            self.conjunction.as_ref().and_then(|it| it.get_or_init(make).is_match(normalized));
        at_once.unwrap_or_else(|| self.unmatched_patterns(normalized).is_none())
    }

    /// The first step of which no pattern matches.
    #[inline]
    fn unmatched_patterns(&self, normalized: &str) -> Option<&Facet<Vec<Pattern>>> {
        let matches = |pattern: &Pattern| pattern.is_match(normalized);
        self.patterns.iter().find(|step| !step.value.iter().any(matches)).map(|step| &**step)
    }

    #[inline]
    pub(super) fn meet_patterns(&self, normalized: &str) -> Met<'_> {
        if self.match_patterns(normalized) {
            return Ok(());
        }
        self.unmatched_patterns(normalized).map_or(Ok(()), |step| Err(Reason::Pattern(step)))
    }

    /// `cvc-enumeration-valid`
    fn meet_enumeration(&self, write_key: impl FnOnce(&mut KeyBuffer)) -> Met<'_> {
        let Some(facet) = &self.enumeration else { return Ok(()) };
        let mut key = KeyBuffer::new();
        write_key(&mut key);
        if facet.value.has_key(&key) { Ok(()) } else { Err(Reason::Enumeration(facet)) }
    }

    /// `cvc-assertions-valid`
    fn meet_assertions(&self, value: &Value, context: &mut dyn Context) -> Met<'_> {
        let missed = self.assertions.iter().find(|facet| !context.holds(facet.value.id, value));
        missed.map_or(Ok(()), |facet| Err(Reason::Assertion(facet)))
    }

    /// `cvc-explicitTimezone-valid`
    #[inline]
    fn meet_timezone(&self, has_one: bool) -> Met<'_> {
        let refused = if has_one { Timezone::Prohibited } else { Timezone::Required };
        let missed = self.explicit_timezone.as_ref().filter(|facet| facet.value == refused);
        missed.map_or(Ok(()), |facet| Err(Reason::Timezone(facet)))
    }

    /// `cvc-minInclusive-valid` and its three siblings. The latest is the tightest, and so the
    /// most helpful to name.
    #[inline]
    fn meet_bounds(&self, is_within: impl Fn(&Bound) -> bool) -> Met<'_> {
        let missed = self.bounds.iter().rev().find(|bound| !is_within(bound));
        missed.map_or(Ok(()), |bound| Err(Reason::Bound(bound)))
    }

    /// Whether the facets of a list or union look at the whole value.
    pub(super) fn need_value(&self) -> bool {
        self.enumeration.is_some() || !self.assertions.is_empty()
    }

    /// Those that [`Facets::need_value`].
    pub(super) fn meet_value(&self, value: &Value, context: &mut dyn Context) -> Met<'_> {
        self.meet_enumeration(|key| value.write_key(key))?;
        self.meet_assertions(value, context)
    }
}

impl Datatype {
    /// Checks a normalized text against an atomic datatype.
    pub(super) fn read_atom<'t>(
        &self,
        text: &'t str,
        context: &mut dyn Context,
    ) -> Result<Literal<'t>, Reason<'_>> {
        let Datatype { builtin, facets, .. } = self;
        let literal = Literal::scan(*builtin, text, self.version).ok_or(Reason::Form)?;
        meets_declarations(*builtin, &literal, context)?;
        if self.is_bare_notation() && !context.is_facet() {
            return Err(Reason::BareNotation);
        }
        facets.meet_enumeration(|key| literal.write_key(*builtin, context, key))?;
        match literal {
            Literal::Decimal(digits) => {
                facets.meet_bounds(|bound| match &bound.value.data {
                    Data::Decimal(number) => bound.admits(Some(digits.cmp(&number.digits()))),
                    _ => false,
                })?;
                meets_count(&facets.fraction_digits, digits.fraction.len())?;
                meets_count(&facets.total_digits, digits.count())?;
            }
            _ if !facets.bounds.is_empty() => {
                let atom = self.atom(&literal, context);
                facets.meet_bounds(|bound| self.is_within(&atom, bound))?;
            }
            _ if facets.limit_length() => {
                literal.length().map_or(Ok(()), |length| facets.meet_length(length))?;
            }
            _ => {}
        }
        if let Literal::DateTime(fields) = &literal {
            facets.meet_timezone(fields.timezone.is_some())?;
        }
        facets.meet_patterns(text)?;
        if !facets.assertions.is_empty() {
            facets.meet_assertions(&Value::Atom(self.atom(&literal, context)), context)?;
        }
        Ok(literal)
    }

    pub(super) fn atom(&self, literal: &Literal, context: &dyn Context) -> Atom {
        Atom::new(self.builtin, literal.to_data(self.builtin, context))
    }

    /// In XSD 1.0, `NaN` is equal to itself.
    pub fn is_within(&self, atom: &Atom, bound: &Bound) -> bool {
        bound.admits(atom.compare(&bound.value))
            || (self.version == XsdVersion::V1_0
                && bound.is_inclusive()
                && atom.matches(&bound.value))
    }
}

/// What a name refers to must have been declared.
#[inline]
fn meets_declarations(builtin: Builtin, literal: &Literal, context: &dyn Context) -> Met<'static> {
    match *literal {
        Literal::QName { prefix, local } => {
            let namespace = context.namespace(prefix).ok_or(Reason::UndeclaredPrefix)?;
            let declared = builtin != Builtin::Notation || context.is_notation(namespace, local);
            if declared { Ok(()) } else { Err(Reason::UndeclaredNotation) }
        }
        Literal::String(name)
            if builtin == Builtin::Entity && !context.is_unparsed_entity(name) =>
        {
            Err(Reason::UndeclaredEntity)
        }
        _ => Ok(()),
    }
}
