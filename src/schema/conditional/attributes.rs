//! Values that the schema for schemas constrains in both syntaxes: ids, URIs, and the attributes
//! of `xml:` and `vc:`.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::condition;
use crate::datatype::{Builtin, Datatype};
use crate::diagnostic::{Fault, Span, quoted};
use crate::model::{Construct, Meta, NamespaceToken, Namespaces, Wildcard};
use crate::names::{Scope, XsdVersion, is_space, ns};

/// Where each id of a document was first used.
pub(super) type Ids<'a> = HashMap<&'a str, Span, RandomState>;

pub(super) fn check<'a>(
    meta: &'a Meta,
    ids: &mut Ids<'a>,
    version: XsdVersion,
    faults: &mut Vec<Fault>,
) {
    if let Some(id) = &meta.id {
        if let Some(&first) = ids.get(&*id.value) {
            let message = format!("the id {} is used twice in this document", quoted(&id.value));
            let fault = Fault::error("cvc-id", id.span, message);
            faults.push(fault.with_related(first, "first used here").forgivable());
        }
        ids.entry(&id.value).or_insert(id.span);
    }
    for attribute in &meta.foreign {
        let value = attribute.value.value.trim_matches(is_space);
        let expected = match (&*attribute.name.namespace, &*attribute.name.local) {
            (ns::XML, "lang") if !is_valid(Builtin::Language, value, version) => {
                "a language, such as `en` or `de-CH`"
            }
            (ns::XML, "space") if !matches!(value, "default" | "preserve") => {
                "`default` or `preserve`"
            }
            // To XSD 1.0 these are attributes like any other, and can't be in error.
            (ns::VC, _) if version > XsdVersion::V1_0 => {
                faults.extend(condition::holds(attribute, &meta.scope, version).err());
                continue;
            }
            _ => continue,
        };
        let message =
            format!("`{}` can't be {}: expected {expected}", attribute.name, quoted(value));
        faults.push(Fault::error("syntax", attribute.value.span, message).forgivable());
    }
}

/// XSD 1.0 wants URIs to have the syntax of RFC 2396. To XSD 1.1 any text is a URI.
pub(super) fn check_uris(node: Construct, faults: &mut Vec<Fault>) {
    let mut check = |uri: &str, span: Span| {
        if !is_valid(Builtin::AnyUri, uri, XsdVersion::V1_0) {
            let message = format!("{} is not a URI by the rules of XSD 1.0", quoted(uri));
            faults.push(Fault::error("syntax", span, message).forgivable());
        }
    };
    let uris = match node {
        Construct::Document(it) => [it.target_namespace.as_ref(), None],
        Construct::Inclusion(it) => [Some(&it.location), None],
        Construct::Import(it) => [it.namespace.as_ref(), it.location.as_ref()],
        Construct::Note(it) => [it.source.as_ref(), None],
        Construct::Notation(it) => [it.system.as_ref(), None],
        Construct::Wildcard(Wildcard { meta, namespaces: Namespaces::Only(tokens), .. }) => {
            for token in tokens {
                if let NamespaceToken::Uri(uri) = token {
                    check(uri, meta.head);
                }
            }
            return;
        }
        _ => return,
    };
    uris.into_iter().flatten().for_each(|uri| check(&uri.value, uri.span));
}

fn is_valid(builtin: Builtin, value: &str, version: XsdVersion) -> bool {
    Datatype::builtin(builtin, version).check(value, &mut Scope::default()).is_ok()
}
