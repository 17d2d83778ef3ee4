//! Functions that escape and resolve URIs (sections 7.4.10 to 7.4.12, and 8).

use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};

use super::parameter::{STRING, TEXT};
use super::{Arguments, Function, function, just};
use crate::diagnostic::quoted;
use crate::xpath::error::{Result, fail};
use crate::xpath::value::{Atomic, Sequence};

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');
const NOT_IN_URIS: &AsciiSet = &with(CONTROLS.add(b' '), br#"<>"{}|\^`"#);

pub(super) const FUNCTIONS: &[Function] = &[
    function("encode-for-uri", &[TEXT], |args| escape(args, RESERVED)),
    function("iri-to-uri", &[TEXT], |args| escape(args, NOT_IN_URIS)),
    function("escape-html-uri", &[TEXT], |args| escape(args, CONTROLS)),
    function("resolve-uri", &[STRING.or_void(), STRING.optional()], resolve_uri),
];

const fn with(set: AsciiSet, more: &[u8]) -> AsciiSet {
    match more {
        [first, rest @ ..] => with(set.add(*first), rest),
        [] => set,
    }
}

fn escape<'a>(args: &Arguments<'_, 'a>, escaped: &'static AsciiSet) -> Result<Sequence<'a>> {
    args.budget().spend(args.text(0).len())?;
    just(utf8_percent_encode(args.text(0), escaped).to_string())
}

fn resolve_uri<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    let reference = args.text(0);
    let base = if args.has(1) {
        Some(args.text(1))
    } else {
        args.evaluator.expression.base_uri.as_deref()
    };
    if let Some(bad) =
        [Some(reference), base].into_iter().flatten().find(|uri| uri.starts_with(':'))
    {
        return fail("FORG0002", format!("{} is not a URI", quoted(bad)));
    }
    match base {
        _ if !Parts::of(reference).scheme.is_empty() => just(Atomic::uri(reference.to_owned())),
        Some(base) => {
            args.budget().spend(reference.len() + base.len())?;
            just(Atomic::uri(resolve(reference, base)))
        }
        None => fail("FONS0005", "the schema has no base URI"),
    }
}

/// Each part keeps its delimiter, so one that is absent is empty.
struct Parts<'t> {
    scheme: &'t str,
    authority: &'t str,
    path: &'t str,
    query: &'t str,
    fragment: &'t str,
}

impl Parts<'_> {
    fn of(uri: &str) -> Parts<'_> {
        let (rest, fragment) = uri.split_at(uri.find('#').unwrap_or(uri.len()));
        let (rest, query) = rest.split_at(rest.find('?').unwrap_or(rest.len()));
        let colon = rest.find([':', '/']).filter(|&at| rest[at..].starts_with(':'));
        let (scheme, rest) = rest.split_at(colon.map_or(0, |at| at + 1));
        let host = rest.strip_prefix("//").map(|host| host.find('/').unwrap_or(host.len()));
        let (authority, path) = rest.split_at(host.map_or(0, |length| length + 2));
        Parts { scheme, authority, path, query, fragment }
    }
}

/// By RFC 3986, section 5.2.
pub(super) fn resolve(reference: &str, base: &str) -> String {
    let (Parts { mut scheme, mut authority, path, mut query, fragment }, base) =
        (Parts::of(reference), Parts::of(base));
    let mut folder = "";
    if scheme.is_empty() {
        scheme = base.scheme;
        if authority.is_empty() {
            authority = base.authority;
            folder = match base.path.rfind('/') {
                _ if path.starts_with('/') => "",
                _ if path.is_empty() => base.path,
                Some(slash) => &base.path[..=slash],
                None if authority.is_empty() => "",
                None => "/",
            };
            query = if path.is_empty() && query.is_empty() { base.query } else { query };
        }
    }
    format!("{scheme}{authority}{}{query}{fragment}", without_dots(&format!("{folder}{path}")))
}

fn without_dots(path: &str) -> String {
    let (root, relative) = path.split_at(usize::from(path.starts_with('/')));
    let mut kept = Vec::new();
    for segment in relative.split('/') {
        match segment {
            "." => {}
            ".." => _ = kept.pop(),
            _ => kept.push(segment),
        }
    }
    if matches!(relative.rsplit('/').next(), Some("." | "..")) {
        kept.push("");
    }
    format!("{root}{}", kept.join("/"))
}
