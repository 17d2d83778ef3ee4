//! URI references, resolved by RFC 3986, section 5.2.
//!
//! Schemas and documents write them with spaces and other characters that a URI can't hold. XSD and
//! XPath treat those like letters, so nothing is refused or escaped here.

use oxiri::IriRef;

/// What `reference` stands for in a document at `base`.
pub(crate) fn resolve(reference: &str, base: &str) -> String {
    IriRef::parse_unchecked(base)
        .resolve_unchecked(&IriRef::parse_unchecked(reference))
        .into_inner()
}

/// The scheme of an absolute URI.
pub(crate) fn scheme(uri: &str) -> Option<&str> {
    let (scheme, _) = uri.split_once(':')?;
    let is_scheme = scheme.starts_with(|c: char| c.is_ascii_alphabetic())
        && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    is_scheme.then_some(scheme)
}

#[cfg(test)]
mod tests {
    use super::resolve;

    #[test]
    fn references_resolve_as_the_rfc_has_it() {
        for (base, reference, expected) in [
            ("http://h/a/b?v1", "?v2", "http://h/a/b?v2"),
            ("http://h/a/b?v1#top", "", "http://h/a/b?v1"),
            ("http://h/a/b?x/y", "c?x/../y", "http://h/a/c?x/../y"),
            ("http://h/a//b/c", "../d", "http://h/a//d"),
            ("http://h/a/b", ".", "http://h/a/"),
            ("http://h/a/b", "../../../c", "http://h/c"),
            ("http://h", "c", "http://h/c"),
            ("http://h/a", "//g/b/../c", "http://g/c"),
            ("file:/a b/c", "é {d}", "file:/a b/é {d}"),
        ] {
            assert_eq!(resolve(reference, base), expected, "{reference} at {base}");
        }
    }

    #[test]
    fn a_scheme_in_the_reference_replaces_the_base_whatever_the_text() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = || -> String {
            let pieces = ["/", "//", ":", "?", "#", ".", "..", "é", "a"];
            (0..random.usize(..7)).map(|_| pieces[random.usize(..pieces.len())]).collect()
        };
        for _ in 0..5000 {
            let (base, reference) = (text(), text());
            let absolute = format!("x:{}", resolve(&reference, &base));
            assert_eq!(resolve(&absolute, &base), resolve(&absolute, ""));
        }
    }
}
