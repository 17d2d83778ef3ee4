//! The search for texts that an old datatype accepts and a new one refuses.

use super::ranges::count;
use super::{Domain, lexical, refusal};
use crate::datatype::pattern::{Difference, Language};
use crate::datatype::{Bound, Builtin, Data, Datatype, Decimal, ValueError, Variety, wording};
use crate::names::Scope;
use crate::schema::ValueContext;
use crate::schema::content::inclusion::Bridge;

/// No longer text is tried.
const LONGEST: u64 = 100_000;
/// How many member types of each union are looked at.
const MEMBERS: usize = 8;

/// Ordinary and extreme texts of each built-in type.
const SAMPLES: &str = "a|1|0|-1|1.5|1.0|1E0|INF|NaN|true|a b|a:b|1a|_|%|100000|-100000|\
    100000000000000000000|-100000000000000000000|P1D|P1Y|P1Y1D|-P1D|P1000Y|-P1000Y|00|AA==|\
    2000-01-01T12:00:00|0001-01-01T12:00:00|9999-01-01T12:00:00|2000-01-01|0001-01-01|9999-01-01|\
    00:00:00|23:59:59|2000-01|0001-01|9999-01|2000|0001|9999|--01-01|--12-31|--01|--12|---01|---31|";

/// For each facet of the new type that refuses some old text, the first such text.
pub(super) fn find(
    bridge: &Bridge,
    old: &Domain,
    new: &Datatype,
) -> Vec<(String, Box<ValueError>)> {
    let mut found: Vec<(String, Box<ValueError>)> = Vec::new();
    let plain = candidates(bridge, old, new);
    let respelt = plain.iter().flat_map(|text| respellings(text));
    for (number, text) in plain.iter().cloned().chain(respelt).enumerate() {
        if number == plain.len() && !found.is_empty() {
            break;
        }
        let Some(error) =
            is_in(bridge, old, &text).then(|| refusal(bridge.wide, new, &text)).flatten()
        else {
            continue;
        };
        if error.facet.is_none() {
            // Once the form is wrong, facets are beside the point, and so are texts at their edges.
            let ordinary = SAMPLES.split('|').filter(|it| is_in(bridge, old, it));
            let mut refused =
                ordinary.filter_map(|it| Some((it.to_owned(), refusal(bridge.wide, new, it)?)));
            return vec![refused.find(|it| it.1.facet.is_none()).unwrap_or((text, error))];
        } else if found.iter().all(|(_, other)| other.facet != error.facet) {
            found.push((text, error));
        }
    }
    found
}

fn is_in(bridge: &Bridge, old: &Domain, text: &str) -> bool {
    let scope = Scope::default();
    let value = old.datatype.parse(text, &mut ValueContext::new(bridge.narrow, &scope));
    value.is_ok_and(|value| {
        old.values.as_ref().is_none_or(|all| all.iter().any(|it| it.1.matches(&value)))
    })
}

/// Other texts that may have the same value, or the same length.
fn respellings(text: &str) -> Vec<String> {
    let inside = text.char_indices().nth(1).map_or(text.len(), |(at, _)| at);
    let (first, rest) = text.split_at(inside);
    vec![
        format!(" {text}"),
        format!("0{text}"),
        format!("+{text}"),
        format!("{text}.0"),
        format!("{text}Z"),
        format!("{first}  {rest}"),
        format!(" {rest}"),
        format!("\t{rest}"),
        text.replace(' ', "\t"),
        " ".repeat(text.chars().count()),
    ]
}

fn candidates(bridge: &Bridge, old: &Domain, new: &Datatype) -> Vec<String> {
    let mut texts: Vec<String> = Vec::new();
    for ours in wording::alternatives(old.datatype).into_iter().take(MEMBERS) {
        let domain = if std::ptr::eq(ours, old.datatype) {
            old.clone()
        } else {
            Domain::of(bridge.narrow, ours)
        };
        for theirs in wording::alternatives(new).into_iter().take(MEMBERS) {
            texts.extend(at_edges(bridge, &domain, theirs));
        }
        texts.extend(domain.values.into_iter().flatten().map(|(text, _)| text));
    }
    texts.extend(old.values.iter().flatten().map(|(text, _)| text.clone()));
    texts.extend(SAMPLES.split('|').map(String::from));
    texts
}

/// Texts just inside and outside the facets of two types that are not unions.
fn at_edges(bridge: &Bridge, old: &Domain, new: &Datatype) -> Vec<String> {
    let (ours, theirs) = (&old.datatype.facets, &new.facets);
    let (old_lengths, new_lengths) = (ours.length_range(), theirs.length_range());
    let lengths = [
        new_lengths.0.saturating_sub(1),
        new_lengths.1.saturating_add(1),
        old_lengths.0,
        old_lengths.1,
    ];
    let lengths = lengths
        .into_iter()
        .chain([old_lengths.0.max(1)])
        .filter(|&it| it <= LONGEST)
        .map(|it| it as usize);
    if let Variety::List(item) = &old.datatype.variety {
        let item = Domain::of(bridge.narrow, item);
        let new_item = if let Variety::List(new_item) = &new.variety { new_item } else { new };
        let mut items = candidates(bridge, &item, new_item);
        items.retain(|text| !text.is_empty() && text.len() < 100 && is_in(bridge, &item, text));
        let lengths = lengths.chain([2]).flat_map(|length| {
            items.iter().take(if length > 100 { 1 } else { 100 }).map(move |it| (it, length))
        });
        return lengths.map(|(item, length)| vec![item.as_str(); length].join(" ")).collect();
    }
    let mut texts: Vec<String> =
        theirs.bounds.iter().chain(&ours.bounds).flat_map(|it| around_bound(it)).collect();
    for digits in [&theirs.total_digits, &theirs.fraction_digits]
        .map(count)
        .into_iter()
        .filter(|&it| it < LONGEST)
    {
        let zeros = "0".repeat(digits as usize);
        let whole =
            ours.lower_bound().map(|it| it.value.to_string()).filter(|it| !it.contains('.'));
        texts.extend([format!("1{zeros}"), format!("0.{zeros}1"), format!("1.{zeros}1")]);
        texts.extend(whole.map(|whole| format!("{whole}.{zeros}1")));
    }
    texts.extend(by_languages(old, new));
    texts.extend(lengths.map(|length| match old.datatype.builtin {
        Builtin::HexBinary => "00".repeat(length),
        Builtin::Base64Binary => "AAAA".repeat(length / 3) + ["", "AA==", "AAA="][length % 3],
        _ => "a".repeat(length),
    }));
    texts
}

fn around_bound(bound: &Bound) -> Vec<String> {
    let number = match &bound.value.data {
        Data::Decimal(number) => Some(number.clone()),
        Data::Float(number) => Decimal::parse(&number.to_string()),
        Data::Double(number) => Decimal::parse(&number.to_string()),
        _ => None,
    };
    let Some(number) = number else { return vec![bound.value.to_string()] };
    let steps =
        ["0", "1", "-1", "0.5", "-0.5", "0.01", "-0.01"].into_iter().filter_map(Decimal::parse);
    steps.map(|step| number.plus(&step).to_string()).collect()
}

/// For each thing that the new type demands of a text, the shortest old text that lacks it.
fn by_languages(old: &Domain, new: &Datatype) -> Vec<String> {
    let mut demands: Vec<Language> =
        new.facets.patterns.iter().map(|it| Language::new(&it.value)).collect();
    demands.extend(lexical::form(new.builtin, new.version));
    let (min, max) = new.facets.length_range();
    demands.extend([(min, u64::MAX), (0, max), (0, 0)].map(lexical::lengths));
    let listed =
        new.facets.enumeration.iter().map(|it| it.value.values.iter().map(|it| it.0.as_str()));
    demands.extend(listed.map(lexical::one_of));
    demands.push(lexical::normalized(new.white_space()));
    let languages = lexical::around(old);
    let text = |demand: &Language| match demand.missing_from(&languages) {
        Difference::Holds(text) => Some(text),
        Difference::Empty | Difference::TooLarge => None,
    };
    demands.iter().filter_map(text).collect()
}
