//! Texts that meet all the patterns of a datatype together with its own syntax and facets.
//!
//! Each of those is written as a regular expression, and the shortest text that they have in common
//! is looked for. For `xs:int { [1000,5000]; /\d*7/ }` a text must match the pattern, the syntax of
//! an integer and "at least 1000", and must not match "more than 5000": that gives `1007`. What is
//! only approximated, such as a bound with a timezone, is mended by asking for another text.

use super::lexical::{self, escaped};
use crate::datatype::pattern::{Difference, Language};
use crate::datatype::{Bound, Builtin, Data, Datatype, Facet, Timezone, Variety, wording};

const USUAL_YEAR: &str = "202[5-9]";
const YEAR: &str = "-?([1-9][0-9]{3,}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9])";
const MONTH: &str = "(0[1-9]|1[0-2])";
/// Without the leap day.
const MONTH_DAY: &str =
    "((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)";
const LEAP_DAY: &str = "([0-9]{2}(0[48]|[2468][048]|[13579][26])|2000)-02-29";
const TIME: &str = r"(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?|24:00:00)";
const ZONE: &str = r"(Z|[+\-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))";
const DAY_TIME: &str =
    r"(T([0-9]+H([0-9]+M)?([0-9]+(\.[0-9]+)?S)?|[0-9]+M([0-9]+(\.[0-9]+)?S)?|[0-9]+(\.[0-9]+)?S))";
/// Of more enumerated values than this, only the first are offered.
const MOST_VALUES: usize = 200;
/// How many members of a union are tried.
const MOST_MEMBERS: usize = 16;

/// What a text must and must not match.
#[derive(Clone, Default)]
struct Demands {
    /// One of each list.
    within: Vec<Vec<String>>,
    outside: Vec<String>,
}

/// For each member of a datatype, a short text that may well be valid and that matches none of the
/// patterns in `outside`.
pub(super) fn texts<'a>(
    datatype: &'a Datatype,
    outside: &'a [String],
) -> impl Iterator<Item = String> + 'a {
    let members = wording::alternatives(datatype).into_iter().take(MOST_MEMBERS);
    members.flat_map(move |member| {
        [Spelling::Usual, Spelling::Any].into_iter().filter_map(move |spelling| {
            let mut demands = demands(member, spelling)?;
            if !std::ptr::eq(member, datatype) {
                demands.within.extend(patterns(datatype));
            }
            demands.outside.extend_from_slice(outside);
            let within: Vec<Language> =
                demands.within.iter().filter_map(|it| lexical::any_of(it)).collect();
            match lexical::any_of(&demands.outside)?.missing_from(&within) {
                Difference::Holds(text) => Some(text),
                Difference::Empty | Difference::TooLarge => None,
            }
        })
    })
}

/// Whether to keep to texts that people would write, and that every validator accepts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    Usual,
    Any,
}

/// The texts of its patterns, by the steps of its derivation.
pub(super) fn patterns(datatype: &Datatype) -> impl Iterator<Item = Vec<String>> {
    let steps = datatype.facets.patterns.iter();
    steps.map(|step| step.value.iter().map(|it| it.text().to_owned()).collect())
}

fn demands(datatype: &Datatype, spelling: Spelling) -> Option<Demands> {
    let mut demands = Demands { within: patterns(datatype).collect(), outside: Vec::new() };
    demands.within.push(vec![lexical::normalized(datatype.white_space()).to_owned()]);
    if spelling == Spelling::Usual {
        demands.outside.push(String::new());
    }
    let (min, max) = datatype.facets.length_range();
    match &datatype.variety {
        Variety::List(item) => {
            let more = repeats(min.saturating_sub(1), max.saturating_sub(1));
            let items = format!(r"(\S+( \S+){more}){}", if min == 0 { "?" } else { "" });
            let of_item = self::demands(wording::alternatives(item).first()?, spelling)?;
            demands.within.push(vec![items]);
            demands.within.extend(
                of_item.within.iter().map(|it| vec![format!("(({0})( ({0}))*)?", it.join("|"))]),
            );
            let bad_items = of_item.outside.iter().filter(|it| !it.is_empty());
            demands.outside.extend(bad_items.map(|it| format!("(.* )?({it})( .*)?")));
        }
        Variety::Union(_) => {}
        Variety::Atomic => {
            demands.within.extend(syntax(datatype, spelling).map(|it| vec![it]));
            if lexical::is_textual(datatype) && (min > 0 || max <= lexical::LONGEST) {
                demands.within.push(vec![format!(r"[\s\S]{}", repeats(min, max))]);
            }
            datatype.facets.bounds.iter().for_each(|bound| demands.add_bound(bound, spelling));
            demands.add_digits(datatype);
        }
    }
    if let Some(listed) = &datatype.facets.enumeration {
        let spellings =
            listed.value.values.iter().take(MOST_VALUES).map(|(text, value)| match value.atoms() {
                [atom] if matches!(atom.data, Data::Decimal(_)) => {
                    let number = Magnitude::of(&atom.to_string());
                    format!("{}{}", if number.is_negative { "-" } else { r"\+?" }, number.equal())
                }
                _ => format!("{}|{}", escaped(text), escaped(&value.to_string())),
            });
        demands.within.push(spellings.collect());
    }
    Some(demands)
}

fn repeats(min: u64, max: u64) -> String {
    if max > lexical::LONGEST.max(min) { format!("{{{min},}}") } else { format!("{{{min},{max}}}") }
}

/// Texts of a built-in type, unless it takes any.
fn syntax(datatype: &Datatype, spelling: Spelling) -> Option<String> {
    use Builtin as B;
    let (min, max) = datatype.facets.length_range();
    let year = if spelling == Spelling::Usual { USUAL_YEAR } else { YEAR };
    let leap_day = if spelling == Spelling::Usual { "2028-02-29" } else { LEAP_DAY };
    let date = format!("({year}-{MONTH_DAY}|{leap_day})");
    let zone = match datatype.facets.explicit_timezone.as_ref().map(|it| it.value) {
        Some(Timezone::Required) => ZONE.to_owned(),
        Some(Timezone::Prohibited) => String::new(),
        _ => format!("{ZONE}?"),
    };
    Some(match (datatype.builtin, datatype.builtin.primitive()) {
        (B::YearMonthDuration, _) => "-?P([0-9]+Y([0-9]+M)?|[0-9]+M)".to_owned(),
        (B::DayTimeDuration, _) => format!("-?P([0-9]+D{DAY_TIME}?|{DAY_TIME})"),
        (_, B::Duration) => format!(
            "-?P(([0-9]+Y([0-9]+M)?([0-9]+D)?|[0-9]+M([0-9]+D)?|[0-9]+D){DAY_TIME}?|{DAY_TIME})"
        ),
        (_, B::DateTime) => format!("{date}T{TIME}{zone}"),
        (_, B::Date) => format!("{date}{zone}"),
        (_, B::Time) => format!("{TIME}{zone}"),
        (_, B::GYearMonth) => format!("{year}-{MONTH}{zone}"),
        (_, B::GYear) => format!("{year}{zone}"),
        (_, B::GMonthDay) => format!("--({MONTH_DAY}|02-29){zone}"),
        (_, B::GMonth) => format!("--{MONTH}{zone}"),
        (_, B::GDay) => format!("---(0[1-9]|[12][0-9]|3[01]){zone}"),
        (_, B::HexBinary) => format!("([0-9a-fA-F]{{2}}){}", repeats(min, max)),
        (_, B::Base64Binary) => {
            let (any, endings) = (
                "[A-Za-z0-9+/]",
                ["", "[A-Za-z0-9+/][AQgw]==", "[A-Za-z0-9+/]{2}[AEIMQUYcgkosw048]="],
            );
            let with_ending =
                (0..3).zip(endings).filter(|it| it.0 <= max).filter_map(|(bytes, ending)| {
                    let (least, most) = (min.saturating_sub(bytes).div_ceil(3), (max - bytes) / 3);
                    (least <= most).then(|| format!("({any}{{4}}){}{ending}", repeats(least, most)))
                });
            with_ending.collect::<Vec<_>>().join("|")
        }
        (_, B::AnyUri) if spelling == Spelling::Usual => lexical::portable_uri(),
        (B::Entity, _) | (_, B::QName) => lexical::form(B::NcName, datatype.version)?,
        (builtin, _) => lexical::form(builtin, datatype.version)?,
    })
}

impl Demands {
    fn add_bound(&mut self, bound: &Bound, spelling: Spelling) {
        let text = match bound.value.data {
            Data::Decimal(_) => bound.value.to_string(),
            // The expressions know no exponents, so they can only be a first try.
            Data::Float(it) if it.is_finite() && spelling == Spelling::Usual => it.to_string(),
            Data::Double(it) if it.is_finite() && spelling == Spelling::Usual => it.to_string(),
            Data::DateTime(_) => return self.add_moment_bound(bound),
            _ => return,
        };
        let number = Magnitude::of(&text);
        let sign =
            if number.is_negative || (number.is_zero() && bound.is_lower()) { "-" } else { r"\+?" };
        let (greater, equal) =
            (format!("{sign}({})", number.greater()), format!("{sign}{}", number.equal()));
        if number.is_zero() {
            self.outside.push(greater);
            self.outside
                .extend((!bound.is_inclusive()).then(|| format!(r"[+\-]?{}", number.equal())));
        } else if bound.is_lower() == number.is_negative {
            self.outside.push(greater);
            self.outside.extend((!bound.is_inclusive()).then_some(equal));
        } else {
            self.within
                .push([greater].into_iter().chain(bound.is_inclusive().then_some(equal)).collect());
        }
    }

    /// Dates and times with years of four digits are in the order of their texts.
    fn add_moment_bound(&mut self, bound: &Bound) {
        let text = bound.value.to_string();
        let has_offset = text.len() > 6
            && text[text.len() - 6..].starts_with(['+', '-'])
            && text[text.len() - 3..].starts_with(':');
        let text = if has_offset { &text[..text.len() - 6] } else { text.trim_end_matches('Z') };
        let digits = text.char_indices().filter(|it| it.1.is_ascii_digit());
        let beyond = digits.filter_map(|(at, digit)| {
            let others = match (bound.is_lower(), digit) {
                (true, '9') | (false, '0') => return None,
                (true, _) => format!("[{}-9]", char::from(digit as u8 + 1)),
                (false, _) => format!("[0-{}]", char::from(digit as u8 - 1)),
            };
            Some(format!("{}{others}.*", escaped(&text[..at])))
        });
        let equal = bound.is_inclusive().then(|| format!(r"{}(\.0+)?{ZONE}?", escaped(text)));
        self.within.push(beyond.chain(equal).collect());
    }

    fn add_digits(&mut self, datatype: &Datatype) {
        let facets = &datatype.facets;
        let few = |facet: &Option<Facet<u64>>| {
            facet.as_ref().map(|it| it.value).filter(|&it| it <= lexical::LONGEST)
        };
        let total = few(&facets.total_digits);
        for places in total.into_iter().chain(few(&facets.fraction_digits)) {
            self.outside.push(format!(r"[+\-]?[0-9]*\.[0-9]{{{places},}}[1-9]0*"));
        }
        if let Some(total) = total.filter(|&total| total > 0) {
            self.outside.push(format!(r"[+\-]?0*[1-9][0-9]{{{total},}}(\.[0-9]*)?"));
            self.outside.push(format!(r"[+\-]?0*[1-9](\.?[0-9]){{{},}}\.?[1-9]0*", total - 1));
        }
    }
}

/// A decimal number's digits, without the zeros that say nothing.
struct Magnitude {
    is_negative: bool,
    whole: String,
    fraction: String,
}

impl Magnitude {
    fn of(text: &str) -> Magnitude {
        let digits = text.trim_start_matches('-');
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        let is_negative = text.starts_with('-') && whole.len() + fraction.len() > 0;
        Magnitude { is_negative, whole: whole.to_owned(), fraction: fraction.to_owned() }
    }

    fn is_zero(&self) -> bool {
        self.whole.is_empty() && self.fraction.is_empty()
    }

    /// Its spellings, without a sign.
    fn equal(&self) -> String {
        let optional = if self.fraction.is_empty() { "?" } else { "" };
        format!(r"0*{}(\.{}0*){optional}", self.whole, self.fraction)
    }

    /// The spellings of greater numbers, without a sign.
    fn greater(&self) -> String {
        let Magnitude { whole, fraction, .. } = self;
        // The same digits up to one that is higher.
        let raised = |digits: &str| -> Vec<(usize, String)> {
            let lower = digits.bytes().enumerate().filter(|it| it.1 < b'9');
            lower
                .map(|(at, it)| (at, format!("{}[{}-9]", &digits[..at], char::from(it + 1))))
                .collect()
        };
        let mut branches = vec![
            format!(r"[1-9][0-9]{{{},}}(\.[0-9]*)?", whole.len()),
            format!(r"{whole}\.{fraction}0*[1-9][0-9]*"),
        ];
        let rest = |at: usize| "[0-9]".repeat(whole.len() - at - 1);
        branches.extend(
            raised(whole).into_iter().map(|(at, start)| format!(r"{start}{}(\.[0-9]*)?", rest(at))),
        );
        branches.extend(
            raised(fraction).into_iter().map(|(_, start)| format!(r"{whole}\.{start}[0-9]*")),
        );
        format!("0*({})", branches.join("|"))
    }
}
