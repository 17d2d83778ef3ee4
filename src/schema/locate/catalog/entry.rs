//! The entries of a catalog, and the normal forms in which names are compared.

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use crate::names::split_space;
use crate::schema::locate::Address;

/// The kind of name that an entry is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Uri,
    System,
    Public,
}

/// How an entry matches a name, and what follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MatchRule {
    Exact,
    Rewrite,
    Suffix,
    Delegate,
    Next,
}

#[derive(Debug)]
pub(super) struct Entry {
    pub key: Key,
    pub rule: MatchRule,
    /// In normal form.
    pub pattern: String,
    /// As written, relative to `base`.
    pub reference: String,
    pub base: Address,
}

impl Entry {
    pub fn matches(&self, key: Key, rule: MatchRule, name: &str) -> bool {
        self.rule == rule
            && match rule {
                MatchRule::Next => true,
                _ if self.key != key => false,
                MatchRule::Exact => name == self.pattern,
                MatchRule::Rewrite | MatchRule::Delegate => name.starts_with(&self.pattern),
                MatchRule::Suffix => name.ends_with(&self.pattern),
            }
    }

    /// The document, or the further catalog, that a matching name leads to.
    pub fn target(&self, name: &str) -> Address {
        let target = self.base.join(&self.reference);
        match self.rule {
            // The prefix is resolved first, so `.` is a folder and not the start of a name.
            MatchRule::Rewrite => target.append(&name[self.pattern.len()..]),
            _ => target,
        }
    }
}

/// Section 6.2.
pub(super) fn normalize_public(id: &str) -> String {
    split_space(id).collect::<Vec<_>>().join(" ")
}

/// Section 6.3.
pub(super) fn normalize_uri(uri: &str) -> String {
    const EXCLUDED: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'<')
        .add(b'>')
        .add(b'\\')
        .add(b'^')
        .add(b'`')
        .add(b'{')
        .add(b'|')
        .add(b'}');
    utf8_percent_encode(uri, EXCLUDED).to_string()
}

/// Section 6.4: the public identifier that a `urn:publicid:` stands for.
pub(super) fn unwrap_urn(uri: &str) -> Option<String> {
    let wrapped = uri.strip_prefix("urn:publicid:")?;
    let spelt_out = wrapped.replace('+', " ").replace(':', "//").replace(';', "::");
    Some(normalize_public(&percent_decode_str(&spelt_out).decode_utf8_lossy()))
}
