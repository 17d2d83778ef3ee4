//! Content models: matching children against them, and XSD's constraints on them.

mod ambiguity;
mod bounds;
mod consistency;
pub(crate) mod inclusion;
mod matcher;
mod restriction;
mod shape;
mod terms;
mod tree;

use rustc_hash::FxHashSet;

pub(crate) use self::consistency::same_type_table;
pub(crate) use self::matcher::{ContentModel, Recovery, State};
pub(crate) use self::restriction::check_restriction;
pub(crate) use self::shape::is_emptiable;
pub(crate) use self::terms::{ChildName, Match, show_namespaces, show_times};
use self::tree::{Entry, Kind, Tree};
use super::{Components, ElementContent, Term, TypeId};
use crate::diagnostic::Fault;
use crate::names::XsdVersion;

/// The matcher of a type with element or mixed content, built at first use.
#[inline]
pub(crate) fn model(schema: &Components, ty: TypeId) -> Option<&ContentModel> {
    let content = schema[ty].element_content()?;
    Some(schema[ty].complex()?.model.get_or_init(|| ContentModel::new(schema, content)))
}

/// Checks a type's content model. After a fault of kind `Limit`, nothing else here may be used.
pub(crate) fn check_model(schema: &Components, ty: TypeId, faults: &mut Vec<Fault>) {
    let Some(content) = schema[ty].element_content() else { return };
    let at = schema[ty].origin.head;
    let shape = shape::check_size(schema, &content.particle, at)
        .and_then(|()| shape::check_all_groups(schema, &content.particle, at));
    if let Err(fault) = shape {
        faults.push(fault);
    } else if !has_distinct_names(schema, content) {
        let tree = Tree::new(schema, &content.particle);
        consistency::check(schema, &tree, content.open, faults);
        faults.extend(ambiguity::check(schema, &tree).err());
    }
}

/// Whether a model has only elements, no two of one name, so that nothing in it can clash.
fn has_distinct_names(schema: &Components, content: &ElementContent) -> bool {
    let (mut pending, mut names) = (vec![content.particle.term], FxHashSet::default());
    while let Some(term) = pending.pop() {
        match term {
            Term::Group(group) => {
                names.reserve(schema[group].particles.len());
                pending.extend(schema[group].particles.iter().map(|member| member.term));
            }
            Term::Element(element) => {
                let mut group = [&element].into_iter().chain(&schema[element].substitutes);
                if !group.all(|&member| names.insert(schema[member].name)) {
                    return false;
                }
            }
            Term::Wildcard(_) => return false,
        }
    }
    content.open.is_none()
}

/// Whether the constraints count an entry: XSD 1.0 leaves abstract substitutes out.
fn is_in_substitution_group(schema: &Components, tree: &Tree, entry: &Entry) -> bool {
    schema.version > XsdVersion::V1_0
        || !entry.term.is_abstract(schema)
        || tree[entry.leaf].kind == Kind::Leaf(entry.term)
}

#[cfg(test)]
mod tests;
