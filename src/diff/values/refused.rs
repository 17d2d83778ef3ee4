//! The search for texts that an old datatype accepts and a new one refuses.

use super::{Domain, refusal};
use crate::datatype::{Datatype, ValueError};
use crate::names::Scope;
use crate::sample::values::{common_texts, probes, respellings};
use crate::schema::ValueContext;
use crate::schema::content::inclusion::Bridge;

/// For each facet of the new type that refuses some old text, the first such text.
pub(super) fn find(
    bridge: &Bridge,
    old: &Domain,
    new: &Datatype,
) -> Vec<(String, Box<ValueError>)> {
    let mut found: Vec<(String, Box<ValueError>)> = Vec::new();
    let mut plain = probes(bridge.narrow, old.datatype, new);
    plain.extend(old.values.iter().flatten().map(|(text, _)| text.clone()));
    let respelt = plain.iter().flat_map(|text| respellings(text));
    let refused = |text: &str| refusal(bridge.wide, new, text).filter(|_| is_in(bridge, old, text));
    for (number, text) in plain.iter().cloned().chain(respelt).enumerate() {
        if number == plain.len() && !found.is_empty() {
            break;
        }
        let Some(error) = refused(&text) else { continue };
        if error.facet.is_none() {
            // Once the form is wrong, facets are beside the point, and so are texts at their edges.
            let mut common = common_texts().filter_map(|it| Some((it.to_owned(), refused(it)?)));
            return vec![common.find(|it| it.1.facet.is_none()).unwrap_or((text, error))];
        } else if found.iter().all(|(_, other)| other.facet != error.facet) {
            found.push((text, error));
        }
    }
    found
}

fn is_in(bridge: &Bridge, old: &Domain, text: &str) -> bool {
    let scope = Scope::default();
    let value = old.datatype.parse(text, &mut ValueContext::new(bridge.narrow, &scope));
    value.is_ok_and(|value| {
        old.values.as_ref().is_none_or(|all| all.iter().any(|it| it.1.matches(&value)))
    })
}
