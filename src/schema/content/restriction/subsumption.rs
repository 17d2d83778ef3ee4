//! Restriction in XSD 1.1 (`cos-content-act-restrict`): the base accepts whatever the restriction
//! does, and judges each child no more strictly.

use super::declaration::Widening;
use crate::diagnostic::{Fault, Span, one_of};
use crate::limits::Limit;
use crate::model::Process;
use crate::schema::ElementContent;
use crate::schema::content::inclusion::{self, Bridge, GapKind, Goal, Pairing, Symbol};
use crate::schema::content::{Checker, ContentModel, Match, show_times};

const CODE: &str = "cos-content-act-restrict";

pub(super) fn check(
    checker: &mut Checker,
    derived: &ElementContent,
    base: &ElementContent,
    at: Span,
) -> Result<(), Fault> {
    let (schema, bridge) = (checker.schema, Bridge::within(checker.schema));
    let (narrow, wide) = (ContentModel::new(schema, derived), ContentModel::new(schema, base));
    let comparison = inclusion::compare(&bridge, &narrow, &wide, Goal::Restriction);
    checker.spend(comparison.work, at)?;
    if let Some(gap) = comparison.gaps.first() {
        let mut fault = Fault::error(CODE, gap.span.or(at), describe(&bridge, &gap.kind))
            .with_related(base.particle.span, "the content of the base");
        if matches!(gap.kind, GapKind::Unknown(_)) {
            fault = fault
                .with_help("a restriction can only narrow its base; to add elements, extend it");
        }
        return Err(fault.forgivable());
    }
    for pairing in &comparison.pairings {
        if let Some(message) = unsubsumed(&bridge, pairing) {
            let fault = Fault::error(CODE, pairing.narrow_span.or(at), message);
            return Err(fault.with_related(pairing.wide_span, "in the base").forgivable());
        }
    }
    if comparison.is_partial {
        return Err(schema.limits.passed(Limit::ContentModelSize, at));
    }
    Ok(())
}

fn describe(bridge: &Bridge, gap: &GapKind) -> String {
    let show = |child: Symbol| bridge.show(child, "elements");
    let place = |after: Option<Symbol>| {
        after.map_or("first".to_owned(), |it| format!("after {}", show(it)))
    };
    let kind = |children: &[Symbol]| match children {
        [] => "child elements".to_owned(),
        _ => one_of(children.iter().copied().map(show)),
    };
    match gap {
        GapKind::Unknown(child) => {
            format!("the restriction allows {}, but its base does not", show(*child))
        }
        GapKind::Misplaced { child, after } => {
            format!(
                "the restriction allows {} {}, but its base does not",
                show(*child),
                place(*after)
            )
        }
        GapKind::Required { choices, after } => format!(
            "the base requires {} {}, but the restriction does not",
            one_of(choices.iter().map(|it| it.show(bridge.wide))),
            place(*after)
        ),
        GapKind::TooMany { children, max } => format!(
            "the base allows {} at most {}, but the restriction allows more",
            kind(children),
            show_times(*max)
        ),
        GapKind::TooFew { children, min } => format!(
            "the base requires {} at least {}, but the restriction does not",
            kind(children),
            show_times(*min)
        ),
    }
}

/// Why what the base makes of a child does not subsume what the restriction makes of it.
fn unsubsumed(bridge: &Bridge, pairing: &Pairing) -> Option<String> {
    let schema = bridge.narrow;
    let widening =
        |derived, base| Some(Widening::find(schema, derived, base)?.message(schema, derived, base));
    match (pairing.narrow, pairing.wide) {
        (Match::Element(derived), Match::Element(base)) => widening(derived, base),
        (Match::Element(_), Match::Wildcard(_)) => None,
        (Match::Wildcard(derived), Match::Wildcard(base)) => {
            let (ours, theirs) = (schema[derived].process, schema[base].process);
            (ours < theirs).then(|| super::weaker_wildcard(ours, theirs))
        }
        (Match::Wildcard(derived), Match::Element(base)) => {
            let global = schema.globals.elements.get(&schema[base].name);
            match global.filter(|_| schema[derived].process != Process::Skip) {
                Some(&global) => widening(global, base),
                None => Some(format!(
                    "this wildcard lets in {} without the declaration that it has in the base",
                    pairing.wide.show(schema)
                )),
            }
        }
    }
}
