//! What datatypes allow and demand of a normalized text, as regular expressions.

use std::sync::LazyLock;

use crate::datatype::pattern::{Language, Pattern};
use crate::datatype::{Builtin, Datatype, Variety, WhiteSpace};
use crate::diagnostic::Span;
use crate::limits::Limits;
use crate::names::XsdVersion;

/// Longer lengths would only make a search run out of steps.
pub(crate) const LONGEST: u64 = 1000;
const DECIMAL: &str = r"[+\-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)";

fn pattern(text: &str) -> Option<Pattern> {
    Pattern::parse(text, Span::NONE, XsdVersion::V1_1, &Limits::default(), &mut Vec::new())
}

/// For one of the expressions that are made here.
pub(crate) fn language(expression: &str) -> Language {
    Language::new(&[pattern(expression).expect("only sound patterns are made here")])
}

/// The texts that match one of some expressions, unless one of them can't be read.
pub(super) fn any_of(expressions: &[String]) -> Option<Language> {
    let patterns: Option<Vec<Pattern>> = expressions.iter().map(|it| pattern(it)).collect();
    Some(Language::new(&patterns?))
}

/// Whether its values are its normalized texts.
pub(crate) fn is_textual(datatype: &Datatype) -> bool {
    let primitive = datatype.builtin.primitive();
    matches!(datatype.variety, Variety::Atomic)
        && (primitive.is_special() || matches!(primitive, Builtin::String | Builtin::AnyUri))
}

/// The texts of a built-in type, if an expression gives exactly them.
pub(crate) fn form(builtin: Builtin, version: XsdVersion) -> Option<String> {
    use Builtin as B;
    let plus = if version == XsdVersion::V1_0 { "" } else { "+" };
    Some(match builtin {
        B::Language => "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*".to_owned(),
        B::NmToken => r"\c+".to_owned(),
        B::Name => r"\i\c*".to_owned(),
        B::NcName | B::Id | B::IdRef => r"[\i-[:]][\c-[:]]*".to_owned(),
        B::Boolean => "true|false|1|0".to_owned(),
        B::Decimal => DECIMAL.to_owned(),
        B::Float | B::Double => format!(r"{DECIMAL}([Ee][+\-]?[0-9]+)?|[{plus}\-]?INF|NaN"),
        _ if builtin.is_integer() => r"[+\-]?[0-9]+".to_owned(),
        _ => return None,
    })
}

/// URI references that both RFC 2396 and RFC 3986 allow. XSD 1.1 takes any text as a URI, but
/// validators for XSD 1.0 go by one of those.
pub(super) fn portable_uri() -> String {
    let with = |more: &str| format!(r"([A-Za-z0-9\-._~!$&'()*+,;={more}]|%[0-9A-Fa-f]{{2}})");
    let (plain, in_path, in_query) = (with(""), with(":@"), with(":@/?"));
    let path = format!("(/{in_path}*)*");
    let absolute = format!(
        "//({plain}+@)?{plain}+(:[0-9]{{1,4}})?{path}|///{in_path}*{path}|/({in_path}+{path})?"
    );
    let start = format!(
        r"[A-Za-z][A-Za-z0-9+.\-]*:({absolute}|{in_path}+{path})|{absolute}|{}+{path}",
        with("@")
    );
    format!(r"({start})?(\?{in_query}*)?(#{in_query}*)?")
}

pub(super) fn is_portable_uri(text: &str) -> bool {
    static URI: LazyLock<Option<Pattern>> = LazyLock::new(|| pattern(&portable_uri()));
    URI.as_ref().is_some_and(|it| it.is_match(text))
}

/// The texts that a normalization leaves as they are.
pub(crate) fn normalized(white_space: WhiteSpace) -> &'static str {
    match white_space {
        WhiteSpace::Preserve => r"[\s\S]*",
        WhiteSpace::Replace => r"[^\t\n\r]*",
        WhiteSpace::Collapse => r"(\S+( \S+)*)?",
    }
}

pub(crate) fn lengths((min, max): (u64, u64)) -> String {
    let max = if max == u64::MAX { String::new() } else { max.max(min).to_string() };
    format!(r"[\s\S]{{{min},{max}}}")
}

/// The expression that matches just this text.
pub(super) fn escaped(text: &str) -> String {
    let escape = |c: char| r"\|.?*+(){}-[]^".contains(c).then_some('\\').into_iter().chain([c]);
    text.chars().flat_map(escape).collect()
}

pub(crate) fn one_of<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    texts.into_iter().map(escaped).collect::<Vec<_>>().join("|")
}
