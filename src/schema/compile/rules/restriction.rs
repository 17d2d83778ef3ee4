//! What a restriction may do to its base's content (`derivation-ok-restriction`), and a
//! redefinition to its original (`src-redefine`).

use super::Rules;
use crate::diagnostic::Fault;
use crate::model::Methods;
use crate::names::XsdVersion;
use crate::schema::content::is_emptiable;
use crate::schema::{Content, ElementContent, Parent, TypeId};

pub(super) const CODE: &str = "derivation-ok-restriction";

impl Rules<'_> {
    pub(super) fn restriction(&mut self, id: TypeId) {
        let schema = self.schema;
        let (ty, base) = (&schema[id], &schema[schema[id].base]);
        let (Some(ours), Some(theirs)) = (ty.complex(), base.complex()) else { return };
        self.attribute_restriction(&ours.attributes, &theirs.attributes, ty.origin.head, CODE);

        if !self.has_sound_elements(id) || !self.has_sound_elements(ty.base) {
            return;
        }
        let emptiable = |content: &ElementContent| is_emptiable(schema, &content.particle);
        let message = match (&ours.content, &theirs.content) {
            (Content::Simple(text), Content::Simple(base)) => {
                if schema.derives(*text, *base, Methods::NONE) {
                    return;
                }
                format!("the type of its text is not derived from the base's, {}", schema.show_type(*base))
            }
            // Building refuses simple content on any other base that is unfit for it.
            (Content::Simple(_), _) | (Content::Empty, Content::Empty) => return,
            (Content::Empty, Content::Elements(base)) if emptiable(base) => return,
            (Content::Empty, Content::Elements(_)) => {
                "it has no elements, but the base requires some; a restriction repeats what it keeps".to_owned()
            }
            (_, Content::Simple(_)) => "the base has simple content, so it must too".to_owned(),
            (Content::Elements(content), Content::Empty) => {
                if self.is_pointless(content) {
                    return;
                }
                "the base is empty, so it must be too; an extension can add content".to_owned()
            }
            (Content::Elements(content), Content::Elements(base)) if content.mixed && !base.mixed => {
                "it has mixed content, but the base does not".to_owned()
            }
            (Content::Elements(content), Content::Elements(base)) => {
                self.faults.extend(self.models.check_restriction(content, base, ty.origin.head).err());
                return;
            }
        };
        let message = format!("this is no restriction of {}: {message}", schema.show_type(ty.base));
        let fault = Fault::error(CODE, ty.origin.head, message);
        self.faults.push(fault.with_related(base.origin.head, "the base").forgivable());
    }

    /// XSD 1.0 lets groups with nothing in them restrict empty content.
    fn is_pointless(&self, content: &ElementContent) -> bool {
        self.schema.version == XsdVersion::V1_0
            && !content.mixed
            && self.schema.leaves(content.particle.term).is_empty()
    }

    /// `src-redefine` 6.2 and 7.2
    pub(super) fn redefinitions(&mut self) {
        let (schema, damaged) = (self.schema, &self.built.damaged);
        for &group in self.built.restricted_groups.iter().filter(|_| damaged.is_empty()) {
            let Some(original) = schema[group].redefines else { continue };
            let at = schema[group].origin.head;
            let fault = self
                .models
                .check_restriction(&schema[group].content(), &schema[original].content(), at)
                .err();
            let help = "a redefined group must restrict its original, or refer to it once";
            self.faults.extend(fault.map(|fault| fault.with_help(help)));
        }
        for &(group, original) in &self.built.restricted_attribute_groups {
            if [group, original].iter().all(|&it| !damaged.contains(&Parent::AttributeGroup(it))) {
                let (group, original) = (&schema[group], &schema[original].attributes);
                self.attribute_restriction(
                    &group.attributes,
                    original,
                    group.origin.head,
                    "src-redefine",
                );
            }
        }
    }
}
