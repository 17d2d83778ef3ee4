//! Which of the changed components a finding is put down to.

use rustc_hash::FxHashSet;

use super::acceptance::Found;
use super::key::Key;
use super::listing::{Definition, Listing};
use crate::names::is_name_char;

/// At least one component, or `None` for the schema itself. Where several changes may be the cause
/// it names them all, so that none of them is called safe.
pub(super) fn causes(found: &Found, listing: &Listing) -> Vec<Option<Key>> {
    let entry = |key: &Key| listing.get(&Some(key.clone()));
    let differs = |key: &&Key| entry(key).is_some_and(|[old, new]| bare(old) != bare(new));
    let is_added = |key: &Key| entry(key).is_some_and(|[old, _]| old.is_none());
    let is_clue = |key: &Key| found.clues.contains(&key.local);
    let mentions_clue = |key: &&Key| {
        let differs_at = |clue: &String| {
            entry(key)
                .is_some_and(|[old, new]| mentions(bare(old), clue) != mentions(bare(new), clue))
        };
        is_clue(key) || found.reshaped.contains(key) || found.clues.iter().any(differs_at)
    };
    let mut causes: Vec<&Key> = found.suspects.iter().filter(differs).collect();
    if !found.clues.is_empty() && causes.iter().any(|key| !is_added(key) && mentions_clue(key)) {
        causes.retain(mentions_clue);
    }
    // Nothing breaks by being added, unless a wildcard meets it.
    if causes.iter().any(|key| !is_added(key)) {
        causes.retain(|key| !is_added(key) || is_clue(key));
    }
    let mut seen = FxHashSet::default();
    causes.retain(|&key| seen.insert(key));
    if causes.is_empty() {
        return vec![found.suspects.iter().find(|key| !is_clue(key)).cloned()];
    }
    causes.into_iter().cloned().map(Some).collect()
}

fn bare(definition: &Option<Definition>) -> &str {
    definition.as_ref().map_or("", |it| &it.bare)
}

/// The lines that have a name in them.
fn mentions<'a>(text: &'a str, name: &str) -> Vec<&'a str> {
    let has_name = |line: &&str| line.split(|c| c == ':' || !is_name_char(c)).any(|it| it == name);
    text.lines().filter(has_name).collect()
}
