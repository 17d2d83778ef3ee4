//! Whether a value meets each facet, and a record of a violation that costs nothing to make.

use smallvec::SmallVec;

use super::facets::{Assertion, Enumeration};
use super::pattern::{Conjunction, Pattern};
use super::value::Literal;
use super::{Atom, Bound, Builtin, Context, Data, Datatype, Facet, Facets, Timezone, Value};
use crate::names::{FacetKind, XsdVersion};

/// A text that a datatype refuses. Most violations are of a union's members and are never shown.
pub(super) struct Violation<'a> {
    pub datatype: &'a Datatype,
    /// The whole text that was checked, or a slice of it.
    pub text: &'a str,
    pub kind: ViolationKind<'a>,
}

pub(super) enum ViolationKind<'a> {
    /// It is not in the lexical space of the built-in type.
    LexicalForm,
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

type FacetResult<'a> = Result<(), ViolationKind<'a>>;
/// Room for the key of nearly any enumerated value.
type KeyBuffer = SmallVec<[u8; 128]>;

/// `cvc-length-valid`, `cvc-minLength-valid`, `cvc-maxLength-valid`, `cvc-totalDigits-valid` and
/// `cvc-fractionDigits-valid`.
#[inline]
fn check_count(facet: &Option<Facet<u64>>, count: usize) -> FacetResult<'_> {
    let (Some(facet), count) = (facet, count as u64) else { return Ok(()) };
    let met = match facet.stated.kind {
        FacetKind::Length => count == facet.value,
        FacetKind::MinLength => count >= facet.value,
        _ => count <= facet.value,
    };
    if met { Ok(()) } else { Err(ViolationKind::Count(facet, count)) }
}

impl Facets {
    #[inline]
    pub(super) fn has_length_facet(&self) -> bool {
        self.length.is_some() || self.min_length.is_some() || self.max_length.is_some()
    }

    pub(super) fn check_length(&self, length: usize) -> FacetResult<'_> {
        check_count(&self.length, length)?;
        check_count(&self.min_length, length)?;
        check_count(&self.max_length, length)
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
    pub(super) fn check_patterns(&self, normalized: &str) -> FacetResult<'_> {
        if self.match_patterns(normalized) {
            return Ok(());
        }
        self.unmatched_patterns(normalized).map_or(Ok(()), |step| Err(ViolationKind::Pattern(step)))
    }

    /// `cvc-enumeration-valid`
    fn check_enumeration(&self, write_key: impl FnOnce(&mut KeyBuffer)) -> FacetResult<'_> {
        let Some(facet) = &self.enumeration else { return Ok(()) };
        let mut key = KeyBuffer::new();
        write_key(&mut key);
        if facet.value.has_key(&key) { Ok(()) } else { Err(ViolationKind::Enumeration(facet)) }
    }

    /// `cvc-assertions-valid`
    fn check_assertions(&self, value: &Value, context: &mut dyn Context) -> FacetResult<'_> {
        let violated = self.assertions.iter().find(|facet| !context.holds(facet.value.id, value));
        violated.map_or(Ok(()), |facet| Err(ViolationKind::Assertion(facet)))
    }

    /// `cvc-explicitTimezone-valid`
    #[inline]
    fn check_timezone(&self, has_one: bool) -> FacetResult<'_> {
        let refused = if has_one { Timezone::Prohibited } else { Timezone::Required };
        let violated = self.explicit_timezone.as_ref().filter(|facet| facet.value == refused);
        violated.map_or(Ok(()), |facet| Err(ViolationKind::Timezone(facet)))
    }

    /// `cvc-minInclusive-valid` and its three siblings. The latest is the tightest, and so the
    /// most helpful to name.
    #[inline]
    fn check_bounds(&self, is_within: impl Fn(&Bound) -> bool) -> FacetResult<'_> {
        let violated = self.bounds.iter().rev().find(|bound| !is_within(bound));
        violated.map_or(Ok(()), |bound| Err(ViolationKind::Bound(bound)))
    }

    /// Whether the facets of a list or union look at the whole value.
    pub(super) fn needs_whole_value(&self) -> bool {
        self.enumeration.is_some() || !self.assertions.is_empty()
    }

    /// Those that [`Facets::needs_whole_value`].
    pub(super) fn check_value(&self, value: &Value, context: &mut dyn Context) -> FacetResult<'_> {
        self.check_enumeration(|key| value.write_key(key))?;
        self.check_assertions(value, context)
    }
}

impl Datatype {
    /// Checks a normalized text against an atomic datatype.
    pub(super) fn read_atom<'t>(
        &self,
        text: &'t str,
        context: &mut dyn Context,
    ) -> Result<Literal<'t>, ViolationKind<'_>> {
        let Datatype { builtin, facets, .. } = self;
        let literal =
            Literal::scan(*builtin, text, self.version).ok_or(ViolationKind::LexicalForm)?;
        check_declarations(*builtin, &literal, context)?;
        if self.is_bare_notation() && !context.is_facet() {
            return Err(ViolationKind::BareNotation);
        }
        facets.check_enumeration(|key| literal.write_key(*builtin, context, key))?;
        match literal {
            Literal::Decimal(digits) => {
                facets.check_bounds(|bound| match &bound.value.data {
                    Data::Decimal(number) => bound.admits(Some(digits.cmp(&number.digits()))),
                    _ => false,
                })?;
                check_count(&facets.fraction_digits, digits.fraction.len())?;
                check_count(&facets.total_digits, digits.count())?;
            }
            _ if !facets.bounds.is_empty() => {
                let atom = self.atom(&literal, context);
                facets.check_bounds(|bound| self.is_within(&atom, bound))?;
            }
            _ if facets.has_length_facet() => {
                literal.length().map_or(Ok(()), |length| facets.check_length(length))?;
            }
            _ => {}
        }
        if let Literal::DateTime(fields) = &literal {
            facets.check_timezone(fields.timezone.is_some())?;
        }
        facets.check_patterns(text)?;
        if !facets.assertions.is_empty() {
            facets.check_assertions(&Value::Atom(self.atom(&literal, context)), context)?;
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
fn check_declarations(
    builtin: Builtin,
    literal: &Literal,
    context: &dyn Context,
) -> FacetResult<'static> {
    match *literal {
        Literal::QName { prefix, local } => {
            let namespace = context.namespace(prefix).ok_or(ViolationKind::UndeclaredPrefix)?;
            let declared = builtin != Builtin::Notation || context.is_notation(namespace, local);
            if declared { Ok(()) } else { Err(ViolationKind::UndeclaredNotation) }
        }
        Literal::String(name)
            if builtin == Builtin::Entity && !context.is_unparsed_entity(name) =>
        {
            Err(ViolationKind::UndeclaredEntity)
        }
        _ => Ok(()),
    }
}
