//! Substitution groups.

use rustc_hash::FxHashSet;

use crate::diagnostic::Fault;
use crate::limits::Limit;
use crate::model::{Method, Methods};
use crate::schema::{Components, ElementId};

/// All groups together may have this many times the parts that one content model may have.
const MEMBERS_FACTOR: usize = 10;

/// Tells each head which elements can stand for it (`cos-equiv-class`).
pub(super) fn form_groups(schema: &mut Components, faults: &mut Vec<Fault>) {
    let limits = schema.limits;
    let mut budget = limits.get(Limit::ContentModelSize).saturating_mul(MEMBERS_FACTOR);
    let mut seen = FxHashSet::default();
    for member in schema.elements.ids() {
        let mut pending = schema[member].heads.clone();
        seen.clear();
        while let Some(head) = pending.pop() {
            let Some(left) = budget.checked_sub(1) else {
                let fault = limits.passed(Limit::ContentModelSize, schema[member].origin.head);
                return faults.push(fault.with_label("substitution groups have too many members"));
            };
            budget = left;
            if seen.insert(head) {
                pending.extend(&schema[head].heads);
                if is_substitutable(schema, member, head) {
                    schema[head].substitutes.push(member);
                }
            }
        }
    }
}

/// `cos-equiv-derived-ok-rec`, given that `head` is among the heads of `member` at some distance.
fn is_substitutable(schema: &Components, member: ElementId, head: ElementId) -> bool {
    let (member, head) = (&schema[member], &schema[head]);
    let (mut blocked, mut used) = (head.block, Methods::NONE);
    for step in schema.ancestry(member.ty).take_while(|&step| step != head.ty) {
        used = used.with(schema[step].method);
        let base = schema[schema[step].base].complex();
        blocked = blocked.union(base.map_or(Methods::NONE, |base| base.block));
    }
    !head.block.contains(Method::Substitution) && used.intersection(blocked) == Methods::NONE
}

/// `e-props-correct` 4
pub(super) fn check_member(
    schema: &Components,
    member: ElementId,
    head: ElementId,
) -> Option<Fault> {
    let (member, head) = (&schema[member], &schema[head]);
    if schema.derives(member.ty, head.ty, head.final_) {
        return None;
    }
    let (name, head_name) = (schema.show(member.name), schema.show(head.name));
    let (reason, help) = if schema.derives(member.ty, head.ty, Methods::NONE) {
        (format!("`{head_name}` is final"), format!("change `final` on `{head_name}`"))
    } else {
        let (ours, theirs) = (schema.show_type(member.ty), schema.show_type(head.ty));
        let reason = format!("it has {ours}, which is not derived from the head's, {theirs}");
        (reason, "derive its type from the head's, or leave it out to get the same".to_owned())
    };
    let message = format!("`{name}` can't substitute for `{head_name}`: {reason}");
    let fault = Fault::error("e-props-correct", member.origin.head, message);
    Some(fault.with_related(head.origin.head, "the head").with_help(help).forgivable())
}
