//! Names as keys. No key depends on a document's prefixes.

use super::output::write_string;
use crate::names::{is_ncname, ns};

/// The key of simple content.
pub(super) const VALUE: &str = "$";
/// The key of the children, and text, whose order has to be kept.
pub(super) const CONTENT: &str = "$content";
pub(super) const XSI_TYPE: &str = "@xsi:type";
pub(super) const XSI_NIL: &str = "@xsi:nil";

/// The only prefixes that keys have.
pub(super) const FIXED_PREFIXES: [(&str, &str); 2] = [("xml", ns::XML), ("xsi", ns::XSI)];

/// A key that the schema decides, ready to be written.
#[derive(Clone, Debug)]
pub(crate) struct Key {
    pub text: Box<str>,
    /// As a JSON string, with the colon after it.
    pub quoted: Box<str>,
}

/// Whose name a key is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NameOf {
    Element,
    Attribute,
}

impl NameOf {
    pub fn sigil(self) -> &'static str {
        if self == NameOf::Attribute { "@" } else { "" }
    }
}

impl Key {
    /// The key of a declared name. `is_alone` if nothing beside it has the same local name.
    pub(super) fn declared(of: NameOf, (namespace, local): (&str, &str), is_alone: bool) -> Key {
        let mut text = of.sigil().to_owned();
        let is_short = is_alone && fixed_prefix(namespace).is_none();
        write_name(&mut text, if is_short { "" } else { namespace }, local);
        let mut quoted = String::new();
        write_string(&mut quoted, &text);
        Key { text: text.into(), quoted: (quoted + ":").into() }
    }
}

/// Sets `key` to that of a name which a wildcard took. A name in no namespace gets `{}` only where
/// it would else be mistaken for a declared one.
pub(super) fn set_undeclared(
    key: &mut String,
    of: NameOf,
    (namespace, local): (&str, &str),
    is_declared_key: impl Fn(&str) -> bool,
) {
    key.clear();
    key.push_str(of.sigil());
    write_name(key, namespace, local);
    if namespace.is_empty() && is_declared_key(key) {
        key.insert_str(of.sigil().len(), "{}");
    }
}

fn fixed_prefix(namespace: &str) -> Option<&'static str> {
    FIXED_PREFIXES.iter().find(|(_, uri)| *uri == namespace).map(|&(prefix, _)| prefix)
}

fn write_name(key: &mut String, namespace: &str, local: &str) {
    match fixed_prefix(namespace) {
        Some(prefix) => key.extend([prefix, ":", local]),
        None => write_expanded(key, namespace, local),
    }
}

/// `{URI}local`, or the local name if it is in no namespace.
pub(super) fn write_expanded(text: &mut String, namespace: &str, local: &str) {
    if !namespace.is_empty() {
        text.extend(["{", namespace, "}"]);
    }
    text.push_str(local);
}

/// The namespace and local name in `{URI}local`, `xml:local`, `xsi:local` or `local`.
pub(super) fn read_name(text: &str) -> Option<(&str, &str)> {
    let (namespace, local) = match (text.strip_prefix('{'), text.split_once(':')) {
        (Some(rest), _) => rest.rsplit_once('}')?,
        (None, Some((prefix, local))) => {
            (FIXED_PREFIXES.iter().find(|it| it.0 == prefix)?.1, local)
        }
        (None, None) => ("", text),
    };
    is_ncname(local).then_some((namespace, local))
}
