//! What can be told from a tree of particles without expanding it: its size, where its `all`
//! groups are, and whether it can be empty.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Fault, Span};
use crate::limits::{Limit, with_stack};
use crate::model::Compositor;
use crate::names::XsdVersion;
use crate::schema::{Components, ModelGroupId, Particle, Term};

/// Matching and checking walk up from each particle, so it counts once more for every so many
/// levels above it.
const LEVELS_PER_PART: usize = 32;

/// A term with its groups expanded.
#[derive(Clone, Copy)]
struct Size {
    parts: usize,
    /// The sum of their depths.
    levels: usize,
}

/// The size of a model, if it is within `Limit::ContentModelSize`.
pub(super) fn measure(schema: &Components, particle: &Particle, at: Span) -> Result<usize, Fault> {
    let Size { parts, levels } = size(schema, particle.term, &mut FxHashMap::default());
    match parts.saturating_add(levels / LEVELS_PER_PART) {
        size if size <= schema.limits.get(Limit::ContentModelSize) => Ok(size),
        _ => Err(schema.limits.passed(Limit::ContentModelSize, at)),
    }
}

fn size(schema: &Components, term: Term, known: &mut FxHashMap<ModelGroupId, Size>) -> Size {
    let leaf = |extra: usize| Size { parts: 1 + extra, levels: 0 };
    let group = match term {
        Term::Element(element) => return leaf(schema[element].substitutes.len()),
        Term::Wildcard(wildcard) => return leaf(schema[wildcard].allowed.namespaces.len()),
        Term::Group(group) => group,
    };
    if let Some(&size) = known.get(&group) {
        return size;
    }
    let total = with_stack(|| {
        let sizes = schema[group].particles.iter().map(|member| size(schema, member.term, known));
        sizes.fold(leaf(0), |total, size| Size {
            parts: total.parts.saturating_add(size.parts),
            levels: total.levels.saturating_add(size.levels).saturating_add(size.parts),
        })
    });
    known.insert(group, total);
    total
}

/// `cos-all-limited`
pub(super) fn check_all_groups(
    schema: &Components,
    root: &Particle,
    at: Span,
) -> Result<(), Fault> {
    let compositor = |particle: &Particle| match particle.term {
        Term::Group(group) => Some(schema[group].compositor),
        _ => None,
    };
    let fault = |particle: &Particle, message: &str| {
        Fault::error("cos-all-limited", particle.span.or(at), message)
    };
    if compositor(root) == Some(Compositor::All) && root.max != 1 {
        return Err(fault(root, "an `all` group can't be repeated")
            .with_help("to allow elements in any order and any number, use a repeated choice"));
    }
    let (mut pending, mut seen) = (vec![root], FxHashSet::default());
    while let Some(particle) = pending.pop() {
        let Term::Group(group) = particle.term else { continue };
        if !seen.insert(group) {
            continue;
        }
        let (outer, is_1_0) = (schema[group].compositor, schema.version == XsdVersion::V1_0);
        for member in &schema[group].particles {
            let message = match (outer, compositor(member)) {
                (Compositor::All, None) if is_1_0 && member.max > 1 => {
                    "under XSD 1.0 an element in an `all` group can't be repeated".to_owned()
                }
                (Compositor::All, Some(_)) if is_1_0 => {
                    "under XSD 1.0 an `all` group can hold only elements".to_owned()
                }
                (Compositor::All, Some(Compositor::All)) if (member.min, member.max) == (1, 1) => {
                    continue;
                }
                (Compositor::All, Some(Compositor::All)) => {
                    "an `all` group inside another must occur exactly once".to_owned()
                }
                (Compositor::All, Some(inner)) => {
                    format!("an `all` group can't hold a {}", inner.name())
                }
                (_, Some(Compositor::All)) => format!(
                    "an `all` group must be a type's whole content, but here it is part of a {}",
                    outer.name()
                ),
                _ => continue,
            };
            return Err(fault(member, &message));
        }
        pending.extend(schema[group].particles.iter().rev());
    }
    Ok(())
}

/// `cos-group-emptiable`
pub(crate) fn is_emptiable(schema: &Components, particle: &Particle) -> bool {
    emptiable(schema, particle, &mut FxHashMap::default())
}

fn emptiable(
    schema: &Components,
    particle: &Particle,
    known: &mut FxHashMap<ModelGroupId, bool>,
) -> bool {
    let (Term::Group(id), 1..) = (particle.term, particle.min) else { return particle.min == 0 };
    if let Some(&answer) = known.get(&id) {
        return answer;
    }
    let members = &schema[id].particles;
    let answer = with_stack(|| match schema[id].compositor {
        // By `cos-choice-range` an empty choice is emptiable, although nothing matches it.
        Compositor::Choice if !members.is_empty() => {
            members.iter().any(|it| emptiable(schema, it, known))
        }
        _ => members.iter().all(|it| emptiable(schema, it, known)),
    });
    known.insert(id, answer);
    answer
}
