//! Shortcuts that find the usual texts of the usual datatypes valid in one pass.
//!
//! A shortcut never finds a text invalid: what it does not recognize is checked in full.

use foldhash::HashSet;

use super::check::Want;
use super::value::Literal;
use super::{Bound, Builtin, Data, Datatype, Facet, Timezone, Variety};
use crate::names::{FacetKind, Scope, trim_space};

/// Chosen for each datatype when it is first used.
#[derive(Debug)]
pub(super) enum Shortcut {
    None,
    Anything,
    /// A string whose facets are lengths and patterns.
    Text {
        min: u64,
        max: u64,
    },
    /// The enumerated values that meet the other facets, as the schema spells them.
    Listed(HashSet<Box<str>>),
    Number(NumberRange),
    /// An atomic type that asks for nothing but the form of its built-in type.
    Form,
    /// The same for `xs:date`, and with a time for `xs:dateTime`.
    Date {
        has_time: bool,
    },
    /// A union with no facets and no unions for members.
    AnyMember,
}

/// The numbers of up to `MOST_DIGITS` digits that are surely valid.
///
/// Bounds are in halves: an integer counts twice its value, and anything between two integers
/// counts the odd number between theirs. So no fraction has to be compared.
#[derive(Debug)]
pub(super) struct NumberRange {
    least: i64,
    greatest: i64,
    total_digits: usize,
    fraction_digits: usize,
}

/// Twice a number of this many digits fits an `i64`.
const MOST_DIGITS: u64 = 18;

impl Datatype {
    /// A quick look that needs no context. `false` only means that `check` has to decide.
    #[inline]
    pub fn surely_valid(&self, text: &str) -> bool {
        match self.shortcut() {
            Shortcut::None => false,
            Shortcut::Anything => true,
            Shortcut::Text { min, max } => self.is_surely_text(text, *min, *max),
            Shortcut::Listed(texts) => texts.contains(text),
            Shortcut::Number(range) => range.contains(text.as_bytes()),
            Shortcut::Form => self.has_form(text),
            Shortcut::Date { has_time } => {
                is_everyday_date(text.as_bytes(), *has_time) || self.has_form(text)
            }
            Shortcut::AnyMember => self.has_sure_member(text),
        }
    }

    /// Whether every text is valid, with nothing to tell the context.
    pub fn accepts_anything(&self) -> bool {
        matches!(self.shortcut(), Shortcut::Anything)
    }

    #[inline]
    fn shortcut(&self) -> &Shortcut {
        self.shortcut.get_or_init(|| self.choose_shortcut())
    }

    #[inline]
    fn is_surely_text(&self, text: &str, min: u64, max: u64) -> bool {
        if self.facets.patterns.is_empty() && text.len() as u64 <= max {
            // Normalizing never makes a text longer, and keeps a first character that is no space.
            if min == 0 || (min == 1 && text.as_bytes().first().is_some_and(|&byte| byte > b' ')) {
                return true;
            }
        }
        self.is_text(text, min, max)
    }

    #[inline(never)]
    fn is_text(&self, text: &str, min: u64, max: u64) -> bool {
        let text = self.white_space().apply(text);
        let fits = (min == 0 && text.len() as u64 <= max)
            || (min..=max).contains(&(text.chars().count() as u64));
        fits && self.facets.meet_patterns(&text).is_ok()
    }

    /// White space inside a text makes no difference to its form.
    #[inline(never)]
    fn has_form(&self, text: &str) -> bool {
        Literal::scan(self.builtin, trim_space(text), self.version).is_some()
    }

    #[inline(never)]
    fn has_sure_member(&self, text: &str) -> bool {
        let Variety::Union(members) = &self.variety else { return false };
        members.iter().any(|member| member.surely_valid(text))
    }

    #[cold]
    fn choose_shortcut(&self) -> Shortcut {
        use FacetKind as F;
        let Datatype { builtin, facets, .. } = self;
        let has_only = |kinds: &[FacetKind]| {
            facets.stated().all(|facet| facet.kind == F::WhiteSpace || kinds.contains(&facet.kind))
        };
        if !self.is_context_free() {
            return Shortcut::None;
        }
        if let Some(enumeration) = &facets.enumeration {
            let texts = enumeration.value.values.iter().map(|(text, _)| text.as_str());
            let is_valid =
                |text: &&str| self.read(text, &mut Scope::default(), Want::Verdict).is_ok();
            return Shortcut::Listed(texts.filter(is_valid).map(Box::from).collect());
        }
        let is_union = |member: &Datatype| matches!(member.variety, Variety::Union(_));
        let timezone = facets.explicit_timezone.as_ref().map(|facet| facet.value);
        match &self.variety {
            Variety::Union(members) if has_only(&[]) && !members.iter().any(|it| is_union(it)) => {
                Shortcut::AnyMember
            }
            Variety::Union(_) | Variety::List(_) => Shortcut::None,
            Variety::Atomic if Literal::takes_any_text(*builtin, self.version) => {
                match facets.length_range() {
                    (0, u64::MAX) if facets.patterns.is_empty() => Shortcut::Anything,
                    (min, max) => Shortcut::Text { min, max },
                }
            }
            _ if builtin.primitive() == Builtin::Decimal && facets.patterns.is_empty() => {
                Shortcut::Number(NumberRange::of(self))
            }
            _ if has_only(&[F::ExplicitTimezone])
                && timezone.is_none_or(|timezone| timezone == Timezone::Optional) =>
            {
                match builtin {
                    Builtin::Date => Shortcut::Date { has_time: false },
                    Builtin::DateTime => Shortcut::Date { has_time: true },
                    _ => Shortcut::Form,
                }
            }
            _ => Shortcut::None,
        }
    }
}

impl NumberRange {
    fn of(datatype: &Datatype) -> NumberRange {
        let facets = &datatype.facets;
        let limit = |facet: &Option<Facet<u64>>| {
            facet.as_ref().map_or(MOST_DIGITS, |facet| facet.value.min(MOST_DIGITS)) as usize
        };
        let edges = |lower| {
            facets.bounds.iter().filter(move |it| it.is_lower() == lower).map(|it| sure_edge(it))
        };
        NumberRange {
            least: edges(true).max().unwrap_or(i64::MIN),
            greatest: edges(false).min().unwrap_or(i64::MAX),
            total_digits: limit(&facets.total_digits),
            fraction_digits: if datatype.builtin.is_integer() {
                0
            } else {
                limit(&facets.fraction_digits)
            },
        }
    }

    /// Counts digits as written, which is never fewer than the value has.
    #[inline]
    fn contains(&self, text: &[u8]) -> bool {
        let (negative, mut rest) = text.strip_prefix(b"-").map_or((false, text), |it| (true, it));
        let written = rest.len();
        let mut halves = 0i64;
        while let [digit @ b'0'..=b'9', after @ ..] = rest {
            halves = halves.wrapping_mul(10).wrapping_add(i64::from(digit - b'0') * 2);
            rest = after;
        }
        let fraction = match rest {
            [] => rest,
            [b'.', fraction @ ..] if (1..=self.fraction_digits).contains(&fraction.len()) => {
                fraction
            }
            _ => return false,
        };
        let digits = written - (rest.len() - fraction.len());
        let is_within = |halves: i64| {
            (self.least..=self.greatest).contains(&if negative { -halves } else { halves })
        };
        // Only next to a bound does it matter whether the fraction is zero.
        (1..=self.total_digits).contains(&digits)
            && fraction.iter().all(u8::is_ascii_digit)
            && ((is_within(halves) && is_within(halves | 1))
                || is_within(halves | i64::from(fraction.iter().any(|&digit| digit != b'0'))))
    }
}

/// A day that needs no thought of leap years, in the years 1000 to 2999, in whole seconds and with
/// no timezone but `Z`.
#[inline]
fn is_everyday_date(text: &[u8], has_time: bool) -> bool {
    let Some((date, rest)) = text.split_first_chunk() else { return false };
    let is_date = lies_between(date, b"1000-00-00", b"2999-19-39")
        && matches!(
            (two_digits(date, 5), two_digits(date, 8)),
            (1..=12, 1..=28) | (1 | 3..=12, 29 | 30) | (1 | 3 | 5 | 7 | 8 | 10 | 12, 31)
        );
    let zone = match rest.split_first_chunk() {
        _ if !has_time => rest,
        Some((time, zone))
            if lies_between(time, b"T00:00:00", b"T29:59:59") && two_digits(time, 1) < 24 =>
        {
            zone
        }
        _ => return false,
    };
    is_date && matches!(zone, [] | [b'Z'])
}

/// Whether each byte is within its own bounds. With no early exit, they are compared at once.
#[inline(always)]
fn lies_between<const N: usize>(text: &[u8; N], least: &[u8; N], most: &[u8; N]) -> bool {
    (0..N).fold(true, |all, at| all & (text[at].wrapping_sub(least[at]) <= most[at] - least[at]))
}

#[inline(always)]
fn two_digits(digits: &[u8], at: usize) -> u8 {
    (digits[at] - b'0') * 10 + (digits[at + 1] - b'0')
}

/// The last count of halves that is surely within a bound.
fn sure_edge(bound: &Bound) -> i64 {
    let inward = if bound.is_lower() { 1 } else { -1 };
    let Data::Decimal(number) = &bound.value.data else { return inward * i64::MAX };
    let digits = number.digits();
    let sign = if digits.negative { -1 } else { 1 };
    let whole = digits.truncated().and_then(|whole| i64::try_from(whole).ok());
    let has_fraction = !digits.fraction.is_empty();
    let nudge =
        i64::from(has_fraction) * sign + i64::from(has_fraction || !bound.is_inclusive()) * inward;
    whole.unwrap_or(sign * i64::MAX).saturating_mul(2).saturating_add(nudge)
}
