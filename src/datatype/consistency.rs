//! The rules that the facets in effect on one datatype must not contradict each other.

use std::cmp::Ordering;
use std::fmt::Display;

use super::{Facet, Facets};
use crate::diagnostic::{Fault, quoted};

/// Checks each pair of which the datatype with this tag states at least one.
pub(super) fn check_consistency(tag: u32, facets: &Facets, base: &Facets, faults: &mut Vec<Fault>) {
    let ordered_counts = [
        (&facets.min_length, &facets.max_length, "minLength-less-than-equal-to-maxLength"),
        (&facets.min_length, &facets.length, "length-minLength-maxLength"),
        (&facets.length, &facets.max_length, "length-minLength-maxLength"),
        (&facets.fraction_digits, &facets.total_digits, "fractionDigits-totalDigits"),
    ];
    let before = faults.len();
    for (low, high, code) in ordered_counts {
        if let (Some(low), Some(high)) = (low, high)
            && low.value > high.value
        {
            faults.extend(out_of_order(tag, code, low, "is more than", high));
        }
    }
    if faults.len() == before {
        faults.extend(beside_length(facets, &facets.min_length, &base.min_length, tag));
        faults.extend(beside_length(facets, &facets.max_length, &base.max_length, tag));
    }
    faults.extend(crossed_bounds(tag, facets));
}

/// `length` may have `minLength` or `maxLength` beside it only if that is inherited from a type
/// with no `length`.
fn beside_length(
    facets: &Facets,
    other: &Option<Facet<u64>>,
    inherited: &Option<Facet<u64>>,
    tag: u32,
) -> Option<Fault> {
    let (length, other) = (facets.length.as_ref()?, other.as_ref()?);
    if other.stated.tag != tag || inherited.as_ref().is_some_and(|old| old.value == other.value) {
        return None;
    }
    let name = other.stated.kind.name();
    let message = format!("`{name}` can't be stated for a type that has a `length`");
    let fault = Fault::error("length-minLength-maxLength", other.stated.span, message)
        .with_related(length.stated.span, "`length` is stated here")
        .with_help(format!("remove `{name}`, which adds nothing"));
    Some(fault.forgivable())
}

fn crossed_bounds(tag: u32, facets: &Facets) -> Option<Fault> {
    let (low, high) = (facets.lower_bound()?, facets.upper_bound()?);
    let code = match (low.is_inclusive(), high.is_inclusive()) {
        (true, true) => "minInclusive-less-than-equal-to-maxInclusive",
        (true, false) => "minInclusive-less-than-maxExclusive",
        (false, true) => "minExclusive-less-than-maxInclusive",
        (false, false) => "minExclusive-less-than-equal-to-maxExclusive",
    };
    match low.value.compare(&high.value)? {
        Ordering::Greater => out_of_order(tag, code, low, "is more than", high),
        Ordering::Equal if low.is_inclusive() != high.is_inclusive() => {
            out_of_order(tag, code, low, "leaves no value up to", high)
        }
        _ => None,
    }
}

/// Points at the one that this datatype states. If it states neither, its base is at fault.
fn out_of_order<T: Display>(
    tag: u32,
    code: &'static str,
    low: &Facet<T>,
    relation: &str,
    high: &Facet<T>,
) -> Option<Fault> {
    let (here, other) = [(low, high), (high, low)].into_iter().find(|it| it.0.stated.tag == tag)?;
    let show = |facet: &Facet<T>| {
        format!("the `{}` of {}", facet.stated.kind.name(), quoted(&facet.value.to_string()))
    };
    let message = format!("{} {relation} {}", show(low), show(high));
    let label = format!("`{}` is stated here", other.stated.kind.name());
    Some(
        Fault::error(code, here.stated.span, message)
            .with_related(other.stated.span, label)
            .forgivable(),
    )
}
