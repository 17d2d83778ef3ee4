//! Bounds, digits, lengths and timezones of two datatypes with the same value space.

use std::cmp::Ordering;

use crate::datatype::{Bound, Builtin, Data, Datatype, Decimal, Facet, Timezone};

/// Whether every old value meets the new facets, enumeration aside.
pub(super) fn keeps_value_facets(old: &Datatype, new: &Datatype) -> bool {
    let (ours, theirs) = (&old.facets, &new.facets);
    let fraction_digits = count(&ours.fraction_digits).min(count(&ours.total_digits));
    (timezone(new) == Timezone::Optional || timezone(new) == timezone(old))
        && is_within(ours.length_range(), theirs.length_range())
        && fraction_digits <= count(&theirs.fraction_digits)
        && total_digits(old) <= count(&theirs.total_digits)
        && theirs.bounds.iter().all(|bound| keeps_bound(old, bound))
}

pub(super) fn has_same_value_facets(old: &Datatype, new: &Datatype) -> bool {
    let counts = |it: &Datatype| {
        let digits = [&it.facets.total_digits, &it.facets.fraction_digits].map(count);
        (it.facets.length_range(), digits, timezone(it), it.facets.bounds.len())
    };
    let is_kept = |ours: &Bound| {
        let mut theirs = new.facets.bounds.iter();
        theirs.any(|it| it.stated.kind == ours.stated.kind && it.value.matches(&ours.value))
    };
    counts(old) == counts(new) && old.facets.bounds.iter().all(|it| is_kept(it))
}

fn timezone(datatype: &Datatype) -> Timezone {
    datatype.facets.explicit_timezone.as_ref().map_or(Timezone::Optional, |it| it.value)
}

fn keeps_bound(old: &Datatype, theirs: &Bound) -> bool {
    let is_as_tight = |ours: &Bound| match ours.value.compare(&theirs.value) {
        Some(Ordering::Equal) if !ours.is_inclusive() => true,
        order => theirs.admits(order),
    };
    let extreme = decimal_range(old)
        .map(|(least, greatest)| if theirs.is_lower() { least } else { greatest });
    old.facets.bounds.iter().any(|ours| ours.is_lower() == theirs.is_lower() && is_as_tight(ours))
        || matches!((extreme.flatten(), &theirs.value.data), (Some(ours), Data::Decimal(bound)) if theirs.admits(ours.partial_cmp(bound)))
}

/// The most digits that a value can have.
fn total_digits(datatype: &Datatype) -> u64 {
    let whole_digits = |number: Decimal| {
        let text = number.to_string();
        text.trim_start_matches('-').split('.').next().map_or(0, str::len) as u64
    };
    let by_bounds = decimal_range(datatype).and_then(|(least, greatest)| {
        let whole = whole_digits(least?).max(whole_digits(greatest?));
        Some(whole.saturating_add(count(&datatype.facets.fraction_digits)))
    });
    count(&datatype.facets.total_digits).min(by_bounds.unwrap_or(u64::MAX))
}

type Range = (Option<Decimal>, Option<Decimal>);

/// Inclusive limits on the values of a decimal type, by its bounds and its number of digits.
fn decimal_range(datatype: &Datatype) -> Option<Range> {
    if datatype.builtin.primitive() != Builtin::Decimal {
        return None;
    }
    let digits = datatype.facets.total_digits.as_ref().map(|it| it.value).filter(|&it| it <= 1000);
    let nines = digits.and_then(|digits| Decimal::parse(&"9".repeat(digits as usize)));
    let limit = |bound: Option<&Bound>, nines: Option<Decimal>, inwards: i128| {
        let stated = bound.and_then(|bound| match &bound.value.data {
            Data::Decimal(it) if datatype.builtin.is_integer() && !bound.is_inclusive() => {
                Some(it.plus(&inwards.into()))
            }
            Data::Decimal(it) => Some(it.clone()),
            _ => None,
        });
        stated.into_iter().chain(nines).reduce(|a, b| if (a < b) == (inwards < 0) { a } else { b })
    };
    let least = limit(datatype.facets.lower_bound(), nines.as_ref().map(Decimal::negated), 1);
    Some((least, limit(datatype.facets.upper_bound(), nines, -1)))
}

pub(super) fn integer_range(datatype: &Datatype) -> Option<Range> {
    decimal_range(datatype).filter(|_| datatype.builtin.is_integer())
}

pub(super) fn count(facet: &Option<Facet<u64>>) -> u64 {
    facet.as_ref().map_or(u64::MAX, |facet| facet.value)
}

pub(super) fn is_within(inner: (u64, u64), outer: (u64, u64)) -> bool {
    outer.0 <= inner.0 && inner.1 <= outer.1
}
