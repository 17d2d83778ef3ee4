//! The attributes that any construct may have: `id`, and those of `xml:` and `vc:`.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::condition;
use crate::datatype::{Builtin, Datatype};
use crate::diagnostic::{Fault, Span, quoted};
use crate::model::Meta;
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
            (ns::XML, "lang") if !is_language(value, version) => {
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

fn is_language(value: &str, version: XsdVersion) -> bool {
    let language = Datatype::builtin(Builtin::Language, version);
    value.is_empty() || language.check(value, &mut Scope::default()).is_ok()
}
