//! The namespace declarations that go without saying (section 2.2.2 of the report).

use crate::names::{Binding, ns};

const XS_PREFIX: &str = "xs";

/// All declarations of a schema whose `namespace` options are `stated`.
pub(super) fn with_implied(stated: &[Binding], target: &str) -> Vec<Binding> {
    let implies = |prefix: &str, uri: &str| {
        let is_free = !stated.iter().any(|it| &*it.prefix == prefix || &*it.uri == uri);
        is_free.then(|| Binding { prefix: prefix.into(), uri: uri.into() })
    };
    let default = implies("", target).filter(|_| target != ns::XML && target != ns::XMLNS);
    let all = implies(XS_PREFIX, ns::XS).into_iter().chain(default).chain(stated.iter().cloned());
    all.filter(|binding| !binding.uri.is_empty()).collect()
}

/// The fewest `namespace` options that give a schema the declarations `declared`.
pub(super) fn to_state<'a>(declared: &[&'a Binding], target: &str) -> Vec<(&'a str, &'a str)> {
    let is_only = |uri: &str| declared.iter().filter(|it| &*it.uri == uri).count() == 1;
    let is_implied = |prefix: &str, uri: &str| match prefix {
        "" => uri == target && uri != ns::XS && is_only(uri),
        XS_PREFIX => uri == ns::XS && is_only(uri),
        _ => prefix == "xml",
    };
    let all =
        || declared.iter().map(|it| (&*it.prefix, &*it.uri)).filter(|(_, uri)| !uri.is_empty());
    let mut stated: Vec<_> = all().filter(|(prefix, uri)| !is_implied(prefix, uri)).collect();
    let has_default = all().any(|(prefix, _)| prefix.is_empty());
    if !(has_default
        || target.is_empty()
        || target == ns::XML
        || stated.iter().any(|(_, uri)| *uri == target))
    {
        stated.insert(0, ("", ""));
    }
    stated
}
