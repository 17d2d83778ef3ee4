//! Restriction by facets: reading each one, and checking that it narrows the base.

use std::sync::Arc;

use super::consistency::check_consistency;
use super::facets::{Assertion, Enumeration};
use super::pattern::Pattern;
use super::value::{Digits, Literal};
use super::{
    Bound, Context, Datatype, Facet, FacetOrigin, Facets, Timezone, Value, Variety, WhiteSpace,
};
use crate::diagnostic::{Fault, Span, closest, one_of, quoted};
use crate::limits::Limits;
use crate::names::{FacetKind, Scope, trim_space};

/// A facet as a schema writes it.
#[derive(Clone, Debug)]
pub(crate) struct FacetSpec<'a> {
    pub kind: FacetKind,
    /// For an assertion, its test.
    pub value: &'a str,
    pub fixed: bool,
    /// Of the value.
    pub span: Span,
    /// For the prefixes of QNames in `value`.
    pub scope: Scope,
    /// For an assertion, what [`Context::holds`] will be given.
    pub assertion: u32,
}

impl Datatype {
    /// Checks every constraint on the facets, and leaves out those that do not narrow the base.
    /// `context` is asked about notations and assertions only. Faults that leave the meaning clear
    /// are marked forgivable.
    pub fn restrict(
        tag: u32,
        base: &Datatype,
        specs: &[FacetSpec],
        limits: &Limits,
        context: &mut dyn Context,
        faults: &mut Vec<Fault>,
    ) -> Arc<Datatype> {
        let mut step = RestrictionStep {
            tag,
            base,
            limits,
            context,
            faults,
            facets: base.facets.clone(),
            stated: Vec::new(),
            patterns: Some(Vec::new()),
            enumeration: Enumeration::default(),
        };
        let mut refused = Vec::new();
        for spec in specs {
            if !base.allows_facet(spec.kind) {
                // Both ends of a range are one mistake, and so are all the values of an
                // enumeration.
                if !refused.contains(&family(spec.kind)) {
                    refused.push(family(spec.kind));
                    step.faults.push(inapplicable(base, spec));
                }
            } else if let Err(fault) = step.add(spec) {
                // The range `[5]` is two facets at one place.
                let is_said = |it: &Fault| it.span == fault.span && !it.forgivable;
                if fault.span.is_none() || !step.faults.last().is_some_and(is_said) {
                    step.faults.push(fault);
                }
            }
        }
        Datatype::new(tag, base.version, base.builtin, base.variety.clone(), step.finish())
    }
}

/// One step of restriction, while its facets are read.
struct RestrictionStep<'a> {
    tag: u32,
    base: &'a Datatype,
    limits: &'a Limits,
    context: &'a mut dyn Context,
    faults: &'a mut Vec<Fault>,
    facets: Facets,
    /// The first of each kind in this step.
    stated: Vec<FacetOrigin>,
    /// `None` once one is in error, as the others alone would refuse too much.
    patterns: Option<Vec<Pattern>>,
    enumeration: Enumeration,
}

/// The context of a facet's value.
struct FacetContext<'a> {
    scope: &'a Scope,
    schema: &'a mut dyn Context,
}

impl Context for FacetContext<'_> {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        self.scope.resolve(prefix)
    }

    fn is_notation(&self, namespace: &str, local: &str) -> bool {
        self.schema.is_notation(namespace, local)
    }

    fn is_facet(&self) -> bool {
        true
    }

    fn affords(&mut self, bytes: usize) -> bool {
        self.schema.affords(bytes)
    }

    fn holds(&mut self, assertion: u32, value: &Value) -> bool {
        self.schema.holds(assertion, value)
    }
}

/// The rule that a facet breaks if it does not narrow its base.
fn rule(kind: FacetKind) -> &'static str {
    match kind {
        FacetKind::Length => "length-valid-restriction",
        FacetKind::MinLength => "minLength-valid-restriction",
        FacetKind::MaxLength => "maxLength-valid-restriction",
        FacetKind::Pattern => "cos-pattern-restriction",
        FacetKind::Enumeration => "enumeration-valid-restriction",
        FacetKind::WhiteSpace => "whiteSpace-valid-restriction",
        FacetKind::MinInclusive => "minInclusive-valid-restriction",
        FacetKind::MinExclusive => "minExclusive-valid-restriction",
        FacetKind::MaxInclusive => "maxInclusive-valid-restriction",
        FacetKind::MaxExclusive => "maxExclusive-valid-restriction",
        FacetKind::TotalDigits => "totalDigits-valid-restriction",
        FacetKind::FractionDigits => "fractionDigits-valid-restriction",
        FacetKind::Assertion => "cos-assertions-restriction",
        FacetKind::ExplicitTimezone => "timezone-valid-restriction",
    }
}

impl RestrictionStep<'_> {
    fn add(&mut self, spec: &FacetSpec) -> Result<(), Fault> {
        use FacetKind as F;
        // Of a facet that is stated twice, the narrower holds.
        let is_single = !matches!(spec.kind, F::Pattern | F::Enumeration | F::Assertion);
        let so_far = (is_single && self.first(spec.kind).is_some()).then(|| self.facets.clone());
        self.admit(spec)?;
        let base = so_far.as_ref().unwrap_or(&self.base.facets);
        match spec.kind {
            F::Length => self.facets.length = self.count(spec, &base.length, u64::eq)?,
            F::MinLength => self.facets.min_length = self.count(spec, &base.min_length, u64::ge)?,
            F::MaxLength => self.facets.max_length = self.count(spec, &base.max_length, u64::le)?,
            F::TotalDigits => {
                self.facets.total_digits = self.count(spec, &base.total_digits, u64::le)?;
            }
            F::FractionDigits => {
                self.facets.fraction_digits = self.count(spec, &base.fraction_digits, u64::le)?;
            }
            F::WhiteSpace => {
                let value = keyword(spec, WhiteSpace::ALL, WhiteSpace::name)?;
                let show = |value: &WhiteSpace| value.name().to_owned();
                self.facets.white_space =
                    self.narrowed(spec, value, &base.white_space, WhiteSpace::ge, show);
            }
            F::ExplicitTimezone => {
                let value = keyword(spec, Timezone::ALL, Timezone::name)?;
                let narrows = |new: &_, old: &_| new == old || *old == Timezone::Optional;
                let show = |value: &Timezone| value.name().to_owned();
                self.facets.explicit_timezone =
                    self.narrowed(spec, value, &base.explicit_timezone, narrows, show);
            }
            F::MinInclusive | F::MinExclusive | F::MaxInclusive | F::MaxExclusive => {
                self.add_bound(spec)?;
            }
            F::Pattern => self.add_pattern(spec),
            F::Enumeration => {
                let value = self.value_in_base(spec).map_err(Fault::forgivable)?;
                self.enumeration.push(spec.value, value);
            }
            F::Assertion => {
                let assertion = Assertion {
                    id: spec.assertion,
                    test: crate::model::collapse_xpath(spec.value),
                };
                self.facets.assertions.push(Arc::new(self.facet(spec, assertion)));
            }
        }
        Ok(())
    }

    fn facet<T>(&self, spec: &FacetSpec, value: T) -> Facet<T> {
        let stated = FacetOrigin { kind: spec.kind, tag: self.tag, span: spec.span };
        Facet { value, fixed: spec.fixed, stated }
    }

    fn first(&self, kind: FacetKind) -> Option<FacetOrigin> {
        self.stated.iter().find(|stated| stated.kind == kind).copied()
    }

    /// Checks that the facet may be stated here at all, whatever its value.
    fn admit(&mut self, spec: &FacetSpec) -> Result<(), Fault> {
        use FacetKind as F;
        let (kind, first) = (spec.kind, self.first(spec.kind));
        if matches!(kind, F::Pattern | F::Enumeration | F::Assertion) {
            self.stated.extend(first.is_none().then(|| self.facet(spec, ()).stated));
            return Ok(());
        }
        if let Some(first) = first {
            let message = format!("`{}` is stated twice in one restriction", kind.name());
            let fault = Fault::error("src-single-facet-value", spec.span, message);
            self.faults.push(fault.with_related(first.span, "first stated here").forgivable());
            return Ok(());
        }
        self.stated.push(self.facet(spec, ()).stated);
        let (rival, code) = match kind {
            F::MinInclusive => (F::MinExclusive, "minInclusive-minExclusive"),
            F::MinExclusive => (F::MinInclusive, "minInclusive-minExclusive"),
            F::MaxInclusive => (F::MaxExclusive, "maxInclusive-maxExclusive"),
            F::MaxExclusive => (F::MaxInclusive, "maxInclusive-maxExclusive"),
            _ => return Ok(()),
        };
        let Some(other) = self.first(rival) else { return Ok(()) };
        let message =
            format!("one restriction can't have both `{}` and `{}`", rival.name(), kind.name());
        let fault = Fault::error(code, spec.span, message).with_help("keep the tighter of the two");
        Err(fault.with_related(other.span, "the other is stated here"))
    }

    fn count(
        &mut self,
        spec: &FacetSpec,
        old: &Option<Facet<u64>>,
        narrows: fn(&u64, &u64) -> bool,
    ) -> Result<Option<Facet<u64>>, Fault> {
        let least = u64::from(spec.kind == FacetKind::TotalDigits);
        let digits =
            Digits::scan_integer(trim_space(spec.value).as_bytes()).filter(|it| !it.negative);
        let saturated = |digits: Digits| digits.truncated().and_then(|it| u64::try_from(it).ok());
        let count = digits.map(|digits| saturated(digits).unwrap_or(u64::MAX));
        let count = count
            .filter(|&count| count >= least)
            .ok_or_else(|| unreadable(spec, &format!("a whole number, {least} or more")))?;
        Ok(self.narrowed(spec, count, old, narrows, u64::to_string))
    }

    /// The facet in effect: the new one, unless it fails to narrow `old`.
    fn narrowed<T: Clone + PartialEq>(
        &mut self,
        spec: &FacetSpec,
        value: T,
        old: &Option<Facet<T>>,
        narrows: fn(&T, &T) -> bool,
        show: fn(&T) -> String,
    ) -> Option<Facet<T>> {
        if let Some(old) = old.as_ref().filter(|old| old.value != value)
            && (old.fixed || !narrows(&value, &old.value))
        {
            if old.stated.tag != self.tag {
                self.faults.push(changed(spec, old, &show(&old.value)).forgivable());
            }
            if !narrows(&value, &old.value) {
                return Some(old.clone());
            }
        }
        Some(self.facet(spec, value))
    }

    fn add_bound(&mut self, spec: &FacetSpec) -> Result<(), Fault> {
        let base = self.base;
        let in_base = self.value_in_base(spec).map(drop);
        let Some(literal) = Literal::scan(base.builtin, trim_space(spec.value), base.version)
        else {
            return in_base;
        };
        let bound: Bound = self.facet(spec, base.atom(&literal, &spec.scope));
        let old = base.facets.bounds.iter().find(|old| old.stated.kind == spec.kind);
        let is_outside = |old: &Arc<Bound>| !base.is_within(&bound.value, old);
        let tightest =
            if bound.is_lower() { base.facets.lower_bound() } else { base.facets.upper_bound() };
        let is_same = |old: &Bound| old.stated.kind == spec.kind && old.value.matches(&bound.value);
        if let Some(old) = old.filter(|old| old.fixed && !is_same(old)) {
            self.faults.push(changed(spec, old, &old.value.to_string()).forgivable());
        } else if let Err(fault) = in_base
            // An exclusive bound may be repeated, though the base does not have that value.
            && (bound.is_inclusive() || !tightest.is_some_and(is_same))
        {
            self.faults.push(fault.forgivable());
        }
        let is_own = |it: &&Arc<Bound>| it.stated.kind == spec.kind && it.stated.tag == self.tag;
        let mut limits = base.facets.bounds.iter().chain(self.facets.bounds.iter().filter(is_own));
        if tightest.is_some_and(is_same) || !limits.any(is_outside) {
            self.facets.set_bound(bound);
        }
        Ok(())
    }

    fn value_in_base(&mut self, spec: &FacetSpec) -> Result<Value, Fault> {
        let mut context = FacetContext { scope: &spec.scope, schema: self.context };
        self.base.parse(spec.value, &mut context).map_err(|mut error| {
            let name = spec.kind.name();
            error.message =
                format!("this `{name}` is no value of the base type: {}", error.message);
            if family(spec.kind) == FacetKind::MinInclusive && spec.value.contains("..") {
                error.help = Some("a comma separates the bounds, as in `[1,9]`".to_owned());
            }
            error.into_fault(rule(spec.kind), spec.span)
        })
    }

    fn add_pattern(&mut self, spec: &FacetSpec) {
        let version = self.base.version;
        let pattern = Pattern::parse(spec.value, spec.span, version, self.limits, self.faults);
        match (pattern, &mut self.patterns) {
            (Some(pattern), Some(patterns)) => patterns.push(pattern),
            _ => self.patterns = None,
        }
    }

    /// Joins the patterns into one facet and the enumerations into another
    /// (`src-multiple-patterns`, `src-multiple-enumerations`).
    fn finish(mut self) -> Facets {
        if let (Some(stated), Some(value)) = (self.first(FacetKind::Pattern), self.patterns.take())
        {
            self.facets.add_patterns(Facet { value, fixed: false, stated });
        }
        if let Some(stated) = self.first(FacetKind::Enumeration) {
            let value = self.enumeration;
            self.facets.enumeration = Some(Arc::new(Facet { value, fixed: false, stated }));
        }
        check_consistency(self.tag, &self.facets, &self.base.facets, self.faults);
        self.facets
    }
}

fn keyword<T: Copy>(
    spec: &FacetSpec,
    all: [T; 3],
    name: fn(T) -> &'static str,
) -> Result<T, Fault> {
    let word = trim_space(spec.value);
    all.into_iter().find(|&value| name(value) == word).ok_or_else(|| {
        let fault = unreadable(spec, &one_of(all.map(|value| quoted(name(value)))));
        let near = closest(word, all.map(name)).map(|near| format!("did you mean `{near}`?"));
        near.into_iter().fold(fault, Fault::with_help)
    })
}

fn unreadable(spec: &FacetSpec, expected: &str) -> Fault {
    let message = format!("`{}` must be {expected}, not {}", spec.kind.name(), quoted(spec.value));
    Fault::error("cvc-datatype-valid", spec.span, message)
}

/// The fault of a facet that changes a fixed one, or widens one.
fn changed<T>(spec: &FacetSpec, old: &Facet<T>, old_value: &str) -> Fault {
    let (name, new, was) = (spec.kind.name(), quoted(trim_space(spec.value)), quoted(old_value));
    let message = if old.fixed {
        format!("`{name}` can't be {new}: the base type fixes it at {was}")
    } else {
        format!("`{name}` can't be {new}: that does not restrict the base type's {was}")
    };
    Fault::error(rule(spec.kind), spec.span, message)
        .with_related(old.stated.span, "the base type's facet is stated here")
}

/// One kind for all that bound a value, and one for all that bound a length.
fn family(kind: FacetKind) -> FacetKind {
    use FacetKind::*;
    match kind {
        MinExclusive | MaxInclusive | MaxExclusive => MinInclusive,
        MinLength | MaxLength => Length,
        other => other,
    }
}

/// `cos-applicable-facets`
fn inapplicable(base: &Datatype, spec: &FacetSpec) -> Fault {
    let what = match base.variety {
        Variety::List(_) => "a list".to_owned(),
        Variety::Union(_) => "a union".to_owned(),
        Variety::Atomic => format!("`xs:{}`", base.builtin.name()),
    };
    let allowed: Vec<String> = FacetKind::all()
        .filter(|&kind| base.allows_facet(kind))
        .map(|kind| quoted(kind.name()))
        .collect();
    let help = match &base.variety {
        Variety::List(item) if item.allows_facet(spec.kind) => {
            "restrict its item type instead".to_owned()
        }
        _ if family(spec.kind) == FacetKind::MinInclusive
            && base.allows_facet(FacetKind::Length) =>
        {
            "a range is for numbers and dates; a length is bounded by `length=[1,35]` in XSCS, \
             or `minLength` and `maxLength` in XSD"
                .to_owned()
        }
        _ if family(spec.kind) == FacetKind::Length
            && base.allows_facet(FacetKind::TotalDigits) =>
        {
            "a number has no length: give it a range, or `totalDigits`".to_owned()
        }
        _ if allowed.is_empty() => "restrict a type such as `xs:string` instead".to_owned(),
        _ => format!("it can be restricted by {}", one_of(allowed)),
    };
    let message = format!("`{}` does not apply to {what}", spec.kind.name());
    Fault::error("cos-applicable-facets", spec.span, message).with_help(help)
}
