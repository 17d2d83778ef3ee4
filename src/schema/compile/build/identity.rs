//! Identity constraints.

use super::placeholder::undefined;
use super::selector::{self, PathKind};
use super::{Builder, Context, origin};
use crate::diagnostic::{Fault, quoted};
use crate::model::{self, ConstraintBody, ConstraintKind, Expression, QName, SymbolSpace};
use crate::schema::{ConstraintId, ElementId, IdentityConstraint, Selector, XPathRole};

/// A name that is resolved once all elements are there.
pub(super) enum ConstraintReference<'a> {
    /// A constraint of this kind that the element takes over.
    Ref(ConstraintKind, &'a QName),
    /// The key of a keyref.
    Key(ConstraintId, &'a QName),
}

impl<'a> Builder<'a, '_> {
    pub(super) fn identity_constraint(
        &mut self,
        owner: ElementId,
        constraint: &'a model::IdentityConstraint,
        cx: Context,
    ) {
        let kind = constraint.kind;
        let stated = match &constraint.body {
            ConstraintBody::Defined(stated) => stated,
            ConstraintBody::Ref(name) => {
                return self.constraint_references.push((
                    owner,
                    ConstraintReference::Ref(kind, name),
                    cx,
                ));
            }
        };
        let name = self.schema.names.intern(self.unit(cx).namespace, &stated.name.value);
        let selector = self.selector(&stated.selector, PathKind::Selector, cx);
        let fields =
            stated.fields.iter().map(|it| self.selector(it, PathKind::Field, cx)).collect();
        let mut origin = origin(&constraint.meta, Some(&stated.name));
        let parts = [&stated.selector].into_iter().chain(&stated.fields);
        origin.annotations.extend(parts.filter_map(|part| part.meta.annotation.clone()));
        let constraint =
            IdentityConstraint { origin, owner, name, kind, selector, fields, refer: None };
        let id = self.schema.constraints.push(constraint);
        self.schema[owner].constraints.push(id);
        self.constraint_references
            .extend(stated.refer.iter().map(|key| (owner, ConstraintReference::Key(id, key), cx)));

        let first = *self.schema.globals.constraints.entry(name).or_insert(id);
        if first != id {
            let name = quoted(&stated.name.value);
            let message = format!("the identity constraint {name} is defined twice");
            let mut fault = Fault::error("sch-props-correct", stated.name.span, message)
                .with_related(self.schema[first].origin.head, "first defined here")
                .with_help("rename one: their names count in the whole schema");
            // Two editions of a namespace may each have it. References mean the first.
            fault.forgivable = self.schema[first].origin.head.source != stated.name.span.source;
            self.faults.push(fault);
        }
    }

    fn selector(
        &mut self,
        Expression { meta, xpath }: &Expression,
        role: PathKind,
        cx: Context,
    ) -> Selector {
        let default_namespace = self.xpath_default_namespace(xpath, meta, cx);
        let constraint = ConstraintId(self.schema.constraints.len() as u32);
        let stated_as = match role {
            PathKind::Selector => XPathRole::Selector(constraint),
            PathKind::Field => XPathRole::Field(constraint),
        };
        let text = self.record_xpath(xpath, meta, stated_as, cx);
        let names = &mut self.schema.names;
        let paths = selector::parse(&text, role, &meta.scope, default_namespace, names);
        let span = xpath.text.span.or(meta.head);
        let paths = paths.unwrap_or_else(|error| {
            self.faults.push(error.fault(&text, role, span));
            Vec::new()
        });

        Selector { text, paths }
    }

    pub(super) fn resolve_constraint_references(&mut self) {
        for (element, link, cx) in std::mem::take(&mut self.constraint_references) {
            let (ConstraintReference::Ref(_, name) | ConstraintReference::Key(_, name)) = link;
            let Some(target) = self.find(SymbolSpace::IdentityConstraint, name, cx) else {
                if let ConstraintReference::Key(keyref, _) = link {
                    self.schema[element].constraints.retain(|&it| it != keyref);
                }
                self.disable_element(element, undefined(SymbolSpace::IdentityConstraint, name));
                continue;
            };
            let id = ConstraintId(target.id);
            let target = &self.schema[id];
            let (code, message) = match link {
                ConstraintReference::Ref(kind, _) if kind != target.kind => {
                    let (found, expected) = (target.kind.name(), kind.name());
                    (
                        "src-identity-constraint",
                        format!("`{name}` is a `{found}`, not a `{expected}`"),
                    )
                }
                ConstraintReference::Ref(..) => {
                    if !self.schema[element].constraints.contains(&id) {
                        self.schema[element].constraints.push(id);
                    }
                    continue;
                }
                ConstraintReference::Key(..) if target.kind == ConstraintKind::Keyref => {
                    ("c-props-correct", format!("`{name}` is a `keyref`, not a `key` or `unique`"))
                }
                ConstraintReference::Key(keyref, _) => {
                    let (ours, theirs) = (self.schema[keyref].fields.len(), target.fields.len());
                    if ours == theirs {
                        self.schema[keyref].refer = Some(id);
                        continue;
                    }
                    let counts = format!("it has {ours}, and `{name}` has {theirs}");
                    (
                        "c-props-correct",
                        format!("a keyref needs as many fields as its key: {counts}"),
                    )
                }
            };
            let fault = Fault::error(code, name.span, message);
            self.faults.push(fault.with_related(target.origin.head, "defined here"));
        }
    }
}
