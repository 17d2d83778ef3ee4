//! The meaning of `vc:` attributes (Structures 4.2.2).

use std::cmp::Ordering;

use crate::datatype::{Builtin, Datatype};
use crate::diagnostic::{Fault, closest, quoted};
use crate::model::{ForeignAttribute, Meta};
use crate::names::{FacetKind, Scope, XsdVersion, is_space, ns, split_qname};

const NAMES: [&str; 6] = [
    "minVersion",
    "maxVersion",
    "typeAvailable",
    "typeUnavailable",
    "facetAvailable",
    "facetUnavailable",
];

pub(super) fn includes(meta: &Meta, version: XsdVersion) -> bool {
    all_hold(meta.conditions(), &meta.scope, version)
}

/// A condition in error excludes nothing, so that it stays to be reported.
pub(super) fn all_hold<'a>(
    mut conditions: impl Iterator<Item = &'a ForeignAttribute>,
    scope: &Scope,
    version: XsdVersion,
) -> bool {
    conditions.all(|condition| holds(condition, scope, version).unwrap_or(true))
}

/// Whether a condition is met, or why it can't be told (`src-cip`).
pub(super) fn holds(
    condition: &ForeignAttribute,
    scope: &Scope,
    version: XsdVersion,
) -> Result<bool, Fault> {
    let is_type = |local: &str| local == "anyType" || Builtin::from_name(local, version).is_some();
    let is_facet =
        |local: &str| FacetKind::from_name(local).is_some_and(|it| it.since() <= version);
    Ok(match &*condition.name.local {
        "minVersion" => compare(version, condition)? != Some(Ordering::Less),
        "maxVersion" => compare(version, condition)? == Some(Ordering::Less),
        "typeAvailable" => all_known(condition, scope, is_type)?,
        "typeUnavailable" => !all_known(condition, scope, is_type)?,
        "facetAvailable" => all_known(condition, scope, is_facet)?,
        "facetUnavailable" => !all_known(condition, scope, is_facet)?,
        _ => return Err(unknown(condition)),
    })
}

fn compare(version: XsdVersion, condition: &ForeignAttribute) -> Result<Option<Ordering>, Fault> {
    let decimal = Datatype::builtin(Builtin::Decimal, version);
    let parse =
        |text: &str| decimal.parse(text, &mut Scope::default()).ok()?.atoms().first().cloned();
    let stated = parse(&condition.value.value);
    let stated = stated.ok_or_else(|| invalid(condition, "a version number, such as `1.1`"))?;
    Ok(parse(&version.to_string()).and_then(|ours| ours.compare(&stated)))
}

/// Whether each name in the list is in XSD's namespace and passes `is_known`.
fn all_known(
    condition: &ForeignAttribute,
    scope: &Scope,
    is_known: impl Fn(&str) -> bool,
) -> Result<bool, Fault> {
    let mut words = condition.value.value.split(is_space).filter(|word| !word.is_empty());
    words.try_fold(true, |so_far, word| {
        let name =
            split_qname(word).and_then(|(prefix, local)| Some((scope.resolve(prefix)?, local)));
        let (namespace, local) =
            name.ok_or_else(|| invalid(condition, "names whose prefixes are declared"))?;
        Ok(so_far && namespace == ns::XS && is_known(local))
    })
}

fn invalid(ForeignAttribute { name, value }: &ForeignAttribute, expected: &str) -> Fault {
    let message = format!("`{name}` can't be {}: expected {expected}", quoted(&value.value));
    Fault::error("src-cip", value.span, message).forgivable()
}

fn unknown(ForeignAttribute { name, .. }: &ForeignAttribute) -> Fault {
    let message = format!(
        "{} is no condition that XSD 1.1 knows, so it is ignored",
        quoted(&name.to_string())
    );
    let warning = Fault::warning("src-cip", name.span, message);
    match closest(&name.local, NAMES).map(|meant| format!("{}:{meant}", name.prefix)) {
        Some(meant) => warning.with_fix(format!("did you mean `{meant}`?"), name.span, meant),
        None => warning,
    }
}
