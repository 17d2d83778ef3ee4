//! What a datatype allows, in words.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Bound, Builtin, Data, Datatype, Variety};
use crate::diagnostic::{one_of, quoted};
use crate::names::FacetKind;

/// How many members of a union a message looks into. Each may cost as much as the whole union.
pub(super) const MOST_ALTERNATIVES: usize = 16;

/// "1 digit", "2 digits".
pub(crate) fn counted(count: u64, unit: &str) -> String {
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn length_unit(datatype: &Datatype) -> &'static str {
    match (&datatype.variety, datatype.builtin) {
        (Variety::List(_), _) => "item",
        (_, Builtin::HexBinary | Builtin::Base64Binary) => "byte",
        _ => "character",
    }
}

/// "at least `1`", "before `2020-01-01`".
pub(crate) fn bound(bound: &Bound) -> String {
    let (for_amounts, for_dates) = match bound.stated.kind {
        FacetKind::MinInclusive => ("at least", "no earlier than"),
        FacetKind::MinExclusive => ("more than", "after"),
        FacetKind::MaxInclusive => ("at most", "no later than"),
        _ => ("less than", "before"),
    };
    let relation = if bound.value.builtin.is_date_time() { for_dates } else { for_amounts };
    let value = match bound.value.data {
        // `100` reads better than the canonical `1.0E2`.
        Data::Float(number) if number.is_finite() => format!("{number:?}"),
        Data::Double(number) if number.is_finite() => format!("{number:?}"),
        _ => bound.value.to_string(),
    };
    format!("{relation} {}", quoted(value.strip_suffix(".0").unwrap_or(&value)))
}

/// The datatype, or if it is a union with no enumeration, its members at any depth.
pub(crate) fn alternatives(datatype: &Datatype) -> Vec<&Datatype> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![datatype], FxHashSet::default());
    while let Some(next) = pending.pop() {
        match &next.variety {
            Variety::Union(members) if next.facets.enumeration.is_none() => {
                let unseen = members.iter().filter(|member| seen.insert(Arc::as_ptr(member)));
                let start = pending.len();
                pending.extend(unseen.map(Arc::as_ref));
                pending[start..].reverse();
            }
            _ => found.push(next),
        }
    }
    found
}

/// "an `xs:int` that is at least `1`, `none` or `all`".
pub(crate) fn values(datatype: &Datatype) -> String {
    let mut choices = Vec::new();
    for (index, alternative) in alternatives(datatype).into_iter().enumerate() {
        match (&alternative.facets.enumeration, &alternative.variety) {
            (Some(facet), _) => choices.extend(facet.value.values.iter().map(|(it, _)| quoted(it))),
            _ if index >= MOST_ALTERNATIVES => choices.push("another".to_owned()),
            (None, Variety::List(item)) if alternative.builtin.item().is_none() => {
                let limits = limits(alternative);
                choices.push(format!("a list{limits} in which each item is {}", values(item)));
            }
            _ => choices.push(format!(
                "an `xs:{}`{}",
                alternative.builtin.name(),
                limits(alternative)
            )),
        }
    }
    one_of(choices)
}

/// What the facets stated in the schema add, as a clause.
fn limits(datatype: &Datatype) -> String {
    let facets = &datatype.facets;
    let bounds = [facets.lower_bound(), facets.upper_bound()].into_iter().flatten();
    let mut clauses: Vec<String> = bounds
        .filter(|it| it.stated.tag >= Builtin::COUNT as u32)
        .map(|it| format!("is {}", bound(it)))
        .collect();
    let unit = length_unit(datatype);
    match facets.length_range() {
        (0, u64::MAX) => {}
        (min, max) if min == max => clauses.push(format!("has {}", counted(min, unit))),
        (min, u64::MAX) => clauses.push(format!("has at least {}", counted(min, unit))),
        (min, max) => clauses.push(format!("has {min} to {}", counted(max, unit))),
    }
    if let Some(step) = facets.patterns.last() {
        let patterns = step.value.iter().map(|pattern| quoted(pattern.text()));
        clauses.push(format!("matches {}", one_of(patterns)));
    }
    if let Some(assertion) = facets.assertions.last() {
        clauses.push(format!("meets {}", quoted(&assertion.value.test)));
    }
    if clauses.is_empty() { String::new() } else { format!(" that {}", clauses.join(" and ")) }
}

/// How the values of a built-in type are written.
pub(super) fn form(builtin: Builtin) -> &'static str {
    use Builtin as B;
    match builtin {
        B::Boolean => "`true`, `false`, `1` or `0`",
        B::Decimal => "digits with an optional sign and point and nothing else, such as `-1234.5`",
        B::Float | B::Double => "a number such as `1234.5` or `1.2E-3`, or `INF`, `-INF` or `NaN`",
        B::Duration => {
            "`P` and amounts of time, with `T` before the hours, such as `P1Y2M3DT4H5M6S`"
        }
        B::YearMonthDuration => "`P` and years or months, such as `P1Y6M`",
        B::DayTimeDuration => "`P` and days, or `T` and less than days, such as `P3DT4H5M6S`",
        B::DateTime => {
            "`YYYY-MM-DDThh:mm:ss` and an optional timezone, such as `2024-05-31T13:20:00Z`"
        }
        B::DateTimeStamp => "`YYYY-MM-DDThh:mm:ss` and a timezone, such as `2024-05-31T13:20:00Z`",
        B::Date => "`YYYY-MM-DD`, such as `2024-05-31`",
        B::Time => "`hh:mm:ss`, such as `13:20:00`",
        B::GYearMonth => "`YYYY-MM`, such as `2024-05`",
        B::GYear => "`YYYY`, such as `2024`",
        B::GMonthDay => "`--MM-DD`, such as `--05-31`",
        B::GMonth => "`--MM`, such as `--05`",
        B::GDay => "`---DD`, such as `---31`",
        B::HexBinary => "pairs of hexadecimal digits, such as `0FB7`",
        B::Base64Binary => "letters, digits, `+` and `/` in fours, padded with `=`, such as `SGk=`",
        B::AnyUri => {
            "a URI, in which `%` starts an escape such as `%25`, and `#` comes at most once"
        }
        B::Language => "a language tag, such as `en` or `pt-BR`",
        B::NmToken => "letters, digits, `.`, `-`, `_` or `:`, with no spaces",
        B::Name => "a name that starts with a letter or `_` and has no spaces",
        B::QName | B::Notation => "`name` or `prefix:name`, each starting with a letter or `_`",
        _ if builtin.is_integer() => {
            "digits with an optional sign and nothing else, such as `1234`"
        }
        _ => "a name that starts with a letter or `_` and has no spaces or colons",
    }
}
