//! What the general path does for identity constraints: it shows them elements, and acts on what
//! they find.

use super::{Finding, Site};
use crate::datatype::show_key;
use crate::diagnostic::quoted;
use crate::model::ConstraintKind;
use crate::schema::ConstraintId;
use crate::validate::Validator;
use crate::validate::attributes::Item;
use crate::validate::frame::{Frame, Holds};
use crate::validate::report::{Component, Place, Problem};
use crate::validate::table::Sighting;

/// "`7`", or "(`7`, `a`)" for several fields.
pub(super) fn show_values(key: &[u8]) -> String {
    let values: Vec<String> = show_key(key).iter().map(|value| quoted(value)).collect();
    if values.len() == 1 { values.concat() } else { format!("({})", values.join(", ")) }
}

impl Validator<'_> {
    /// Shows the element that has just started to the constraints around it.
    pub fn select(&mut self, attributes: &[Item<'_>]) {
        let (setting, &Frame { name, element, ty, holds, .. }) = (self.setting(), self.frame());
        let (frames, identity) = (&self.state.frames, &mut self.state.identity);
        if identity.takes_turn() {
            let (depth, offset) = (frames.len(), self.reader.name_span().start);
            let ancestor = &|outward: usize| frames[depth - 1 - outward].name;
            let is_nil = holds == Holds::Nil;
            let site = Site { depth, name, ancestor, element, ty, is_nil, attributes, offset };
            identity.start_element(setting, &site);
        }
        self.act_on_findings();
    }

    /// At the end of an element.
    #[inline]
    pub fn close_constraints(&mut self) {
        let (setting, depth) = (self.setting(), self.state.frames.len());
        let identity = &mut self.state.identity;
        let Some(innermost) = identity.scopes.last().map(|scope| scope.depth) else { return };
        if identity.takes_turn() {
            identity.end_element(setting, depth);
        }
        let has_handed = identity.handed.last().is_some_and(|handed| handed.depth == depth);
        self.act_on_findings();
        if innermost == depth || has_handed {
            self.close_scopes(depth);
        }
    }

    #[inline]
    fn act_on_findings(&mut self) {
        if self.state.identity.has_findings() {
            let mut findings = std::mem::take(&mut self.state.identity.findings);
            findings.drain(..).for_each(|finding| self.act_on(finding));
            self.state.identity.findings = findings;
        }
    }

    fn act_on(&mut self, finding: Finding) {
        let field = |constraint: ConstraintId, number: usize| {
            quoted(&self.schema[constraint].fields[number].text)
        };
        let (constraint, complaint, first) = match finding {
            Finding::Forward { scope, key, mark } => {
                let sighting = Sighting { mark, note: self.state.trail.bookmark().0 };
                self.state.identity.scopes[scope].table.insert(&key, || sighting);
                return;
            }
            // The field may be in what was reported as missing or misplaced.
            Finding::NoField { .. } if self.frame().flaws != self.state.report.flaws => return,
            Finding::NoField { constraint, number } => {
                let (field, name) = (field(constraint, number), quoted(self.reader.name()));
                (constraint, format!("needs the field {field}, which this {name} lacks"), None)
            }
            Finding::BadField { constraint, number, fault } => (
                constraint,
                format!("has the field {}, which {fault}", field(constraint, number)),
                None,
            ),
            Finding::Duplicate { constraint, key, first } => {
                (constraint, format!("has the value {} twice", show_values(&key)), Some(first))
            }
        };
        // Nested scopes of one constraint find the same fault.
        let here = (constraint, self.frame().serial);
        if self.state.identity.reported.replace(here) != Some(here) {
            let problem = self.constraint_problem(constraint, self.reader.name_span(), &complaint);
            self.report(problem.with_earlier(first, "it is first used here"));
        }
    }

    pub(super) fn constraint_problem(
        &self,
        id: ConstraintId,
        at: impl Into<Place>,
        complaint: &str,
    ) -> Problem {
        let kind = match self.schema[id].kind {
            ConstraintKind::Unique => "unique constraint",
            kind => kind.name(),
        };
        let message = format!("{kind} `{}` {complaint}", self.schema.show(self.schema[id].name));
        Problem::new("cvc-identity-constraint", at, message).breaking(Component::Constraint(id))
    }
}
