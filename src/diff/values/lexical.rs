//! What datatypes allow and demand of a normalized text, as regular languages.

use super::Domain;
use crate::datatype::pattern::{Language, Pattern};
use crate::datatype::{Builtin, Datatype, Variety, WhiteSpace};
use crate::diagnostic::Span;
use crate::limits::Limits;
use crate::names::XsdVersion;

/// Longer lengths would only make a search run out of steps.
const LONGEST: u64 = 1000;
const DECIMAL: &str = r"[+\-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)";

pub(super) fn language(pattern: &str) -> Language {
    let limits = Limits::default();
    let pattern = Pattern::parse(pattern, Span::NONE, XsdVersion::V1_1, &limits, &mut Vec::new());
    Language::new(&[pattern.expect("only sound patterns are made here")])
}

/// Whether its values are its normalized texts.
pub(super) fn is_textual(datatype: &Datatype) -> bool {
    let primitive = datatype.builtin.primitive();
    matches!(datatype.variety, Variety::Atomic)
        && (primitive.is_special() || matches!(primitive, Builtin::String | Builtin::AnyUri))
}

/// The texts of a built-in type, if they are just those of a pattern.
pub(super) fn form(builtin: Builtin, version: XsdVersion) -> Option<Language> {
    use Builtin as B;
    let plus = if version == XsdVersion::V1_0 { "" } else { "+" };
    Some(language(&match builtin {
        B::Language => "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*".to_owned(),
        B::NmToken => r"\c+".to_owned(),
        B::Name => r"\i\c*".to_owned(),
        B::NcName | B::Id | B::IdRef => r"[\i-[:]][\c-[:]]*".to_owned(),
        B::Boolean => "true|false|1|0".to_owned(),
        B::Decimal => DECIMAL.to_owned(),
        B::Float | B::Double => format!(r"{DECIMAL}([Ee][+\-]?[0-9]+)?|[{plus}\-]?INF|NaN"),
        _ if builtin.is_integer() => r"[+\-]?[0-9]+".to_owned(),
        _ => return None,
    }))
}

/// The texts that a normalization leaves as they are.
pub(super) fn normalized(white_space: WhiteSpace) -> Language {
    language(match white_space {
        WhiteSpace::Preserve => r"[\s\S]*",
        WhiteSpace::Replace => r"[^\t\n\r]*",
        WhiteSpace::Collapse => r"(\S+( \S+)*)?",
    })
}

pub(super) fn lengths((min, max): (u64, u64)) -> Language {
    let max = if max == u64::MAX { String::new() } else { max.max(min).to_string() };
    language(&format!(r"[\s\S]{{{min},{max}}}"))
}

pub(super) fn one_of<'a>(texts: impl IntoIterator<Item = &'a str>) -> Language {
    let escape =
        |c: char| if r"\|.?*+(){}-[]^".contains(c) { format!(r"\{c}") } else { c.to_string() };
    let branches: Vec<String> =
        texts.into_iter().map(|text| text.chars().map(escape).collect()).collect();
    language(&branches.join("|"))
}

/// Languages that each hold every normalized text of a domain, and perhaps others.
pub(super) fn around(domain: &Domain) -> Vec<Language> {
    let Domain { datatype, values } = domain;
    let mut languages = vec![normalized(datatype.white_space())];
    languages.extend(datatype.facets.patterns.iter().map(|step| Language::new(&step.value)));
    if !matches!(datatype.variety, Variety::Atomic) {
        return languages;
    }
    languages.extend(form(datatype.builtin, datatype.version));
    if is_textual(datatype) {
        let (min, max) = datatype.facets.length_range();
        languages.push(lengths((min.min(LONGEST), if max > LONGEST { u64::MAX } else { max })));
        let texts: Option<Vec<String>> =
            values.as_ref().map(|all| all.iter().map(|it| it.1.to_string()).collect());
        languages.extend(texts.map(|texts| one_of(texts.iter().map(String::as_str))));
    } else if !matches!(datatype.builtin, Builtin::HexBinary | Builtin::Base64Binary) {
        languages.push(language(r"\S+"));
    }
    languages
}
