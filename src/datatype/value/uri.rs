//! The lexical space of `xs:anyURI` in XSD 1.0. In 1.1 any text will do.

use std::net::Ipv6Addr;

use crate::byte_search::{equal, find};

/// Whether `text` is a URI reference by RFC 2396 and RFC 2732, once the characters that XLink
/// escapes are escaped. That leaves `%`, `#`, brackets and the scheme to go wrong.
pub(in crate::datatype) fn is_uri_reference(text: &str) -> bool {
    is_plain_reference(text.as_bytes()) || is_any_reference(text)
}

/// With no escapes or brackets, and at most one `#`.
#[inline]
fn is_plain_reference(text: &[u8]) -> bool {
    let rare =
        |block| equal(block, b'#') | equal(block, b'%') | equal(block, b'[') | equal(block, b']');
    let (uri, fragment) = text.split_at(find(text, 0, rare));
    let is_plain_fragment = match fragment {
        [b'#', name @ ..] => find(name, 0, rare) == name.len(),
        other => other.is_empty(),
    };
    is_plain_fragment && (is_web_address(uri) || has_no_wrong_scheme(uri))
}

#[inline]
fn is_web_address(uri: &[u8]) -> bool {
    uri.starts_with(b"http:/") || uri.starts_with(b"https:/")
}

#[inline]
fn has_no_wrong_scheme(uri: &[u8]) -> bool {
    let delimiters = |block| equal(block, b':') | equal(block, b'/') | equal(block, b'?');
    match uri.split_at(find(uri, 0, delimiters)) {
        (scheme, [b':', rest @ ..]) => is_scheme(scheme) && !rest.is_empty(),
        _ => true,
    }
}

#[inline(never)]
fn is_any_reference(text: &str) -> bool {
    let (uri, fragment) = text.split_once('#').unwrap_or((text, ""));
    let is_escape = |rest: &str| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    if fragment.contains('#') || !text.split('%').skip(1).all(is_escape) {
        return false;
    }
    match uri.bytes().position(|byte| matches!(byte, b':' | b'/' | b'?')) {
        Some(colon) if uri.as_bytes()[colon] == b':' => {
            let rest = &uri[colon + 1..];
            let is_opaque = !rest.is_empty() && !rest.starts_with('/');
            is_scheme(&uri.as_bytes()[..colon])
                && (is_opaque || (!rest.is_empty() && is_hierarchy(rest)))
        }
        _ => is_hierarchy(uri),
    }
}

fn is_scheme(text: &[u8]) -> bool {
    text.first().is_some_and(u8::is_ascii_alphabetic)
        && text
            .iter()
            .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.'))
}

/// An optional authority, a path and an optional query. Brackets may hold an IPv6 host, or stand
/// in the query.
fn is_hierarchy(text: &str) -> bool {
    let place = text.split_once('?').map_or(text, |(place, _query)| place);
    let has_bracket = |part: &str| memchr::memchr2(b'[', b']', part.as_bytes()).is_some();
    if !has_bracket(place) {
        return true;
    }
    let parts = place.strip_prefix("//").and_then(|rest| {
        let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
        let (user, server) = authority.split_once('@').unwrap_or(("", authority));
        Some((user, server.strip_prefix('[')?.split_once(']')?, path))
    });
    parts.is_some_and(|(user, (host, port), path)| {
        let is_number = |port: &str| port.bytes().all(|byte| byte.is_ascii_digit());
        host.parse::<Ipv6Addr>().is_ok()
            && (port.is_empty() || port.strip_prefix(':').is_some_and(is_number))
            && !has_bracket(user)
            && !has_bracket(path)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_reference_is_a_reference() {
        const PARTS: [&str; 12] =
            ["http", "https", ":", ":", "/", "#", "?", "%", "[", "]", "1", "abcdefghijklm"];
        let (mut random, mut plain) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let text: String = (0..random.usize(..7)).map(|_| PARTS[random.usize(..12)]).collect();
            if is_plain_reference(text.as_bytes()) {
                assert!(is_any_reference(&text), "{text}");
                plain += 1;
            }
        }
        assert!(plain > 5000, "{plain}");
    }
}
