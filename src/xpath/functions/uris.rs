//! Functions that escape and resolve URIs (sections 7.4.10 to 7.4.12, and 8).

use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};

use super::parameter::{STRING, TEXT};
use super::{Arguments, Function, function, just};
use crate::diagnostic::quoted;
use crate::uri::{resolve, scheme};
use crate::xpath::error::{Result, fail};
use crate::xpath::value::{Atomic, Sequence};

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');
const NOT_IN_URIS: &AsciiSet = &with(CONTROLS.add(b' '), br#"<>"{}|\^`"#);

pub(super) const FUNCTIONS: &[Function] = &[
    function("encode-for-uri", &[TEXT], |args| escape(args, RESERVED)),
    function("iri-to-uri", &[TEXT], |args| escape(args, NOT_IN_URIS)),
    function("escape-html-uri", &[TEXT], |args| escape(args, CONTROLS)),
    function("resolve-uri", &[STRING.or_empty_result(), STRING.optional()], resolve_uri),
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
        _ if scheme(reference).is_some() => just(Atomic::uri(reference.to_owned())),
        Some(base) if !can_be_base(base) => {
            let problem = "is no base URI: it must be absolute and hierarchical, with no fragment";
            fail("FORG0002", format!("{} {problem}", quoted(base)))
        }
        Some(base) => {
            args.budget().spend(reference.len() + base.len())?;
            just(Atomic::uri(resolve(reference, base)))
        }
        None => fail("FONS0005", "the schema has no base URI"),
    }
}

fn can_be_base(uri: &str) -> bool {
    scheme(uri).is_some_and(|scheme| uri[scheme.len()..].starts_with(":/")) && !uri.contains('#')
}
