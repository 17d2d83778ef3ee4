//! Texts of one datatype that another is likely to refuse: those at the edges of either's facets.

use super::{Values, intersection, lexical, ordered, random_texts};
use crate::datatype::{Builtin, Datatype, Facet, Variety, wording};
use crate::schema::Components;

/// No longer text is tried.
const LONGEST: u64 = 100_000;
/// How many member types of each union are looked at.
const MEMBERS: usize = 8;
/// How many texts are left to chance.
const RANDOM_TEXTS: usize = 8;

/// Short and extreme texts of the built-in types.
const SHORT_AND_EXTREME: &str = "a|1|0|-1|1.5|1.0|1E0|INF|NaN|true|a b|a:b|1a|_|%|100000|-100000|\
    100000000000000000000|-100000000000000000000|P1D|P1Y|P1Y1D|-P1D|P1000Y|-P1000Y|00|AA==|\
    2000-01-01T12:00:00|0001-01-01T12:00:00|9999-01-01T12:00:00|2000-01-01|0001-01-01|9999-01-01|\
    00:00:00|23:59:59|2000-01|0001-01|9999-01|2000|0001|9999|--01-01|--12-31|--01|--12|---01|---31|";

/// Texts that are worth trying on any type.
pub(crate) fn common_texts() -> impl Iterator<Item = &'static str> {
    SHORT_AND_EXTREME.split('|')
}

/// Other texts that may have the same value, or the same length.
pub(crate) fn respellings(text: &str) -> Vec<String> {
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

/// The likeliest first. Not all of them are valid for `datatype`.
pub(crate) fn probes(schema: &Components, datatype: &Datatype, other: &Datatype) -> Vec<String> {
    let (mut texts, mut values) = (Vec::new(), Values::new(schema, None));
    let listed = |datatype: &Datatype| -> Vec<String> {
        let listed = datatype.facets.enumeration.iter().flat_map(|it| &it.value.values);
        listed.map(|(text, _)| text.clone()).collect()
    };
    for ours in wording::alternatives(datatype).into_iter().take(MEMBERS) {
        for theirs in wording::alternatives(other).into_iter().take(MEMBERS) {
            texts.extend(at_edges(&values, ours, theirs));
        }
        texts.extend(listed(ours));
    }
    texts.extend(common_texts().map(String::from));
    texts.extend(values.make(datatype));
    texts.extend(random_texts(schema, datatype, RANDOM_TEXTS));
    texts
}

/// For two types that are not unions.
fn at_edges(values: &Values<'_>, datatype: &Datatype, other: &Datatype) -> Vec<String> {
    let (ours, theirs) = (&datatype.facets, &other.facets);
    let ((min, max), (other_min, other_max)) = (ours.length_range(), theirs.length_range());
    let lengths = [other_min.saturating_sub(1), other_max.saturating_add(1), min, max, min.max(1)];
    let lengths = lengths.into_iter().filter(|&it| it <= LONGEST).map(|it| it as usize);
    if let Variety::List(item) = &datatype.variety {
        let other_item = if let Variety::List(it) = &other.variety { it } else { other };
        let mut items = probes(values.schema, item, other_item);
        items.retain(|text| !text.is_empty() && text.len() < 100 && values.is_valid(item, text));
        let lists = lengths.chain([2]).flat_map(|length| {
            let items = items.iter().take(if length > 100 { 1 } else { usize::MAX });
            items.map(move |item| vec![item.as_str(); length].join(" "))
        });
        return lists.chain(outside_syntax(datatype, other)).collect();
    }
    let bounds = theirs.bounds.iter().chain(&ours.bounds);
    let mut texts: Vec<String> = bounds.flat_map(|it| ordered::around(&it.value)).collect();
    let count = |facet: &Option<Facet<u64>>| facet.as_ref().map(|it| it.value);
    let digits = count(&theirs.total_digits).into_iter().chain(count(&theirs.fraction_digits));
    for digits in digits.filter(|&it| it < LONGEST) {
        let zeros = "0".repeat(digits as usize);
        let whole =
            ours.lower_bound().map(|it| it.value.to_string()).filter(|it| !it.contains('.'));
        texts.extend([format!("1{zeros}"), format!("0.{zeros}1"), format!("1.{zeros}1")]);
        texts.extend(whole.map(|whole| format!("{whole}.{zeros}1")));
    }
    texts.extend(outside_syntax(datatype, other));
    for length in lengths {
        texts.push(match datatype.builtin {
            Builtin::HexBinary => "00".repeat(length),
            Builtin::Base64Binary => "AAAA".repeat(length / 3) + ["", "AA==", "AAA="][length % 3],
            _ => "a".repeat(length),
        });
        let patterns = ours.patterns.last().into_iter().flat_map(|step| &step.value);
        let exactly = (length as u64, length as u64);
        texts.extend(
            patterns
                .take(MEMBERS)
                .filter_map(|it| super::pattern::text_for(it.syntax(), exactly, None)),
        );
    }
    texts
}

/// For each thing that `other` demands of a text, the shortest text of `datatype` that lacks it.
/// A search that finds nothing is slow, so what `datatype` plainly demands too is passed over.
fn outside_syntax(datatype: &Datatype, other: &Datatype) -> Vec<String> {
    let (ours, theirs) = (&datatype.facets, &other.facets);
    if ours.enumeration.is_some() && ours.patterns.is_empty() && lexical::is_textual(datatype) {
        return Vec::new();
    }
    let is_alike = datatype.white_space() == other.white_space();
    let own: Vec<Vec<String>> = intersection::patterns(datatype).filter(|_| is_alike).collect();
    let mut demands: Vec<Vec<String>> =
        intersection::patterns(other).filter(|it| !own.contains(it)).collect();
    let is_textual = is_alike && lexical::is_textual(datatype);
    let (own_min, own_max) = if is_textual { ours.length_range() } else { (0, u64::MAX) };
    let (min, max) = theirs.length_range();
    let lengths = [
        (min > own_min).then_some((min, u64::MAX)),
        (max < own_max).then_some((0, max)),
        Some((0, 0)),
    ];
    let form = lexical::form(other.builtin, other.version)
        .filter(|_| !datatype.builtin.derives_from(other.builtin));
    let listed = theirs.enumeration.iter().map(|it| it.value.values.iter().map(|it| &*it.0));
    let is_stricter = other.white_space() as u8 > datatype.white_space() as u8;
    let others = (form.into_iter())
        .chain(lengths.into_iter().flatten().map(lexical::lengths))
        .chain(listed.map(lexical::one_of))
        .chain(is_stricter.then(|| lexical::normalized(other.white_space()).to_owned()));
    demands.extend(others.map(|expression| vec![expression]));
    demands.iter().flat_map(|demand| intersection::texts(datatype, demand)).collect()
}
