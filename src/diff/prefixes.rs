//! One set of prefixes for printing both schemas.

use rustc_hash::{FxHashMap, FxHashSet};

use super::global_name::Side;
use crate::names::{is_name_char, is_name_start, ns, trim_space};

/// By namespace as the new schema has it. The authors' prefixes are kept where they can be.
pub(super) struct Prefixes {
    by_namespace: FxHashMap<String, String>,
    taken: FxHashSet<String>,
}

impl Prefixes {
    /// `target` gets no prefix.
    pub fn new(target: &str, sides: [Side; 2]) -> Prefixes {
        let mut prefixes =
            Prefixes { by_namespace: FxHashMap::default(), taken: FxHashSet::default() };
        for (uri, prefix) in [(ns::XS, "xs"), (ns::XML, "xml"), (target, ""), ("", "none")] {
            prefixes.offer(uri, prefix);
        }
        for side in sides {
            let declared = side.schema.documents.iter().flat_map(|it| &it.model.meta.declared);
            for binding in declared.filter(|it| !it.prefix.is_empty()) {
                prefixes.offer(side.carry(&binding.uri), &binding.prefix);
            }
        }
        prefixes
    }

    fn offer(&mut self, uri: &str, prefix: &str) {
        if !self.by_namespace.contains_key(uri) && self.taken.insert(prefix.to_owned()) {
            self.by_namespace.insert(uri.to_owned(), prefix.to_owned());
        }
    }

    pub fn of(&mut self, uri: &str) -> String {
        let mut number = self.taken.len();
        while !self.by_namespace.contains_key(uri) {
            self.offer(uri, &format!("ns{number}"));
            number += 1;
        }
        self.by_namespace[uri].clone()
    }
}

/// An XPath expression with each prefix replaced, where `replace` has something for it. This is for
/// showing it only: no verdict rests on the text of an expression.
pub(super) fn respell_xpath(text: &str, mut replace: impl FnMut(&str) -> Option<String>) -> String {
    let (mut respelt, mut rest) = (String::new(), trim_space(text));
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '"' | '\'' => rest[1..].find(first).map_or(rest.len(), |at| at + 2),
            _ if first != ':' && is_name_start(first) => {
                rest.find(|c| c == ':' || !is_name_char(c)).unwrap_or(rest.len())
            }
            _ => first.len_utf8(),
        };
        let token;
        (token, rest) = rest.split_at(length);
        let is_prefix = rest.starts_with(':') && !rest.starts_with("::");
        respelt += is_prefix.then(|| replace(token)).flatten().as_deref().unwrap_or(token);
    }
    respelt
}
