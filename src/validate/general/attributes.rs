//! The attributes of a start tag, against its element's type.

use smallvec::SmallVec;

use super::{GeneralStep, wording};
use crate::validate::event::{Assessment, Attribute};
use crate::validate::report::Component;
use crate::validate::rules::{
    AttributeRule, AttributeViolation, Content, DeclaredAttribute, Governing, Name, Plan, Text,
    attribute_rule,
};
use crate::xml;

type Attributes<'a> = SmallVec<[Attribute<'a>; 8]>;

impl<'a> GeneralStep<'a, '_> {
    /// The attributes in the tag, not yet assessed.
    pub fn written_attributes(&self) -> Attributes<'a> {
        let unassessed = |it: xml::Attribute<'a>| Attribute {
            name: Name::new(self.env.schema, it.name(), it.local_name(), it.namespace()),
            text: Text::written(it.value(), it.value_span()),
            assessment: Assessment::Skipped,
        };
        self.env.reader.attributes().map(unassessed).collect()
    }

    /// Assesses the written attributes, and adds those that defaults supply.
    pub fn assess_attributes(&mut self, element: Governing, attributes: &mut Attributes<'a>) {
        let (env, plan) = (self.env, self.plans.get(self.env.schema, element.ty));
        self.general.present.clear();
        self.general.present.resize(plan.uses().len(), false);
        let mut has_sole_id = false;
        for (attribute, written) in attributes.iter_mut().zip(env.reader.attributes()) {
            let declared = match attribute_rule(env.schema, self.plans, element, attribute.name) {
                AttributeRule::Use { declared, position, is_required: _ } => {
                    self.general.present[position] = true;
                    Ok(declared)
                }
                AttributeRule::Global { declared, is_sole_id } => {
                    let is_second = is_sole_id && std::mem::replace(&mut has_sole_id, true);
                    if is_second { Err(AttributeViolation::SecondId) } else { Ok(declared) }
                }
                AttributeRule::Undeclared => {
                    attribute.assessment = Assessment::Undeclared;
                    continue;
                }
                AttributeRule::Skipped => continue,
                AttributeRule::Invalid(violation) => Err(violation),
            };
            attribute.assessment = match declared {
                Ok(declared) => self.check_attribute(declared, attribute),
                Err(violation) => {
                    self.refuse_attribute(element, plan, (attribute.name, written), violation)
                }
            };
        }
        if element.content != Content::Skipped {
            self.check_absent(plan, attributes);
        }
    }

    fn check_attribute(&mut self, declared: DeclaredAttribute, it: &Attribute<'_>) -> Assessment {
        let Err(violation) = declared.value_rule(self.env.schema).check(self.env, it.text) else {
            return Assessment::Valid(declared);
        };
        let (name, owner) = (Some(it.name.written), Component::Attribute(declared.declaration));
        self.refuse(wording::value::violation(self.env, violation, it.text, name, owner));
        Assessment::Invalid(Some(declared))
    }

    #[cold]
    fn refuse_attribute(
        &mut self,
        element: Governing,
        plan: &Plan,
        (name, attribute): (Name<'_>, xml::Attribute<'_>),
        violation: AttributeViolation,
    ) -> Assessment {
        let (fault, meant) =
            wording::attribute::violation(self.env, violation, element.ty, plan, attribute);
        // The attribute that was meant is not also reported as missing.
        if let Some(position) = meant.and_then(|name| plan.position(name)) {
            self.general.present[position] = true;
        }
        match meant.filter(|&it| self.env.schema.names.local(it) == name.local) {
            Some(meant) if name.known.namespace.is_none() => {
                self.refuse_namespace(name, meant, fault)
            }
            _ => self.refuse(fault),
        }
        if meant.is_some() {
            self.report.note_gap();
        }
        Assessment::Invalid(None)
    }

    /// Reports required attributes that the tag lacks, and supplies the defaults of others.
    fn check_absent(&mut self, plan: &Plan, attributes: &mut Attributes<'a>) {
        let env = self.env;
        for &position in plan.required() {
            if !self.general.present[position] {
                self.refuse(wording::attribute::missing(env, plan.attribute_use(position)));
            }
        }
        for default in plan.defaults() {
            if self.general.present[default.position] {
                continue;
            }
            let (name, text) = (default.name(env.schema), default.text(env.schema));
            let mut assessment = Assessment::Valid(default.declared);
            if let Err(violation) = default.check(env) {
                let owner = Component::AttributeUse(plan.attribute_use(default.position));
                self.refuse(wording::value::violation(
                    env,
                    violation,
                    text,
                    Some(name.local),
                    owner,
                ));
                assessment = Assessment::Invalid(Some(default.declared));
            }
            attributes.push(Attribute { name, text, assessment });
        }
    }
}
