//! Comparing two types: their kind of content, their children and their assertions.

use std::mem::discriminant;

use super::Walk;
use super::xsi_type::is_abstract;
use crate::datatype::{Builtin, Datatype};
use crate::diff::reason::{Difference, Reason};
use crate::diff::same_test;
use crate::diff::values::{self, Domain};
use crate::schema::content::inclusion::{self, Gap, GapKind, Goal};
use crate::schema::content::{self, ContentModel};
use crate::schema::{AssertionId, Components, TypeId};

/// What a type allows between its tags, children aside.
#[derive(Clone, Copy)]
enum AllowedText<'a> {
    None,
    WhiteSpace,
    Typed(&'a Datatype),
    Any,
}

impl<'a> AllowedText<'a> {
    fn of(schema: &'a Components, ty: TypeId) -> AllowedText<'a> {
        match (schema.datatype(ty), schema[ty].element_content()) {
            (Some(datatype), _) => AllowedText::Typed(datatype),
            (_, Some(content)) if content.mixed => AllowedText::Any,
            (_, Some(_)) => AllowedText::WhiteSpace,
            _ => AllowedText::None,
        }
    }
}

fn assertions(schema: &Components, ty: TypeId) -> &[AssertionId] {
    schema[ty].complex().map_or(&[], |it| &it.assertions)
}

impl Walk<'_> {
    pub(super) fn types(&mut self, old: TypeId, new: TypeId, is_fixed: bool) {
        let (ours, theirs) = (self.old.schema, self.new.schema);
        if ours.missing.parts.contains_key(&old) != theirs.missing.parts.contains_key(&new) {
            self.note(Reason::MissingComponent);
        }
        if is_abstract(ours, old) || old == TypeId::builtin(Builtin::Error) {
            return;
        } else if is_abstract(theirs, new) {
            return self.note(Reason::TypeNowAbstract);
        }
        let (old_text, new_text) = (AllowedText::of(ours, old), AllowedText::of(theirs, new));
        let required = |schema, ty| {
            let model = content::model(schema, ty)?;
            model.missing(schema, &model.start()).into_iter().next()
        };
        match (old_text, new_text) {
            (AllowedText::Typed(_), AllowedText::WhiteSpace) => {
                self.note(Reason::ElementsForText(required(theirs, new)))
            }
            (_, AllowedText::Typed(_)) if required(ours, old).is_some() => {
                self.note(Reason::TextForElements)
            }
            _ => {
                let has_lost_children = self.children(old, new);
                self.text((old_text, new_text), is_fixed, has_lost_children);
            }
        }
        if discriminant(&old_text) != discriminant(&new_text) {
            self.note_difference(Difference::ContentKind);
        }
        self.attribute_sets(old, new);
        for &id in assertions(theirs, new) {
            let is_same =
                |&it: &AssertionId| same_test(self.bridge, &ours[it].test, &theirs[id].test);
            if !assertions(ours, old).iter().any(is_same) {
                self.note(Reason::Assertion(id));
            }
        }
    }

    fn text(&mut self, texts: (AllowedText, AllowedText), is_fixed: bool, has_lost_children: bool) {
        use AllowedText::{Any, None, Typed, WhiteSpace};
        let schema = self.old.schema;
        let any_text = Datatype::builtin(Builtin::AnySimpleType, schema.version);
        let refuses_empty = |datatype| values::refusal(self.new.schema, datatype, "").is_some();
        match texts {
            (Typed(ours), Typed(theirs)) => {
                if !is_fixed {
                    self.texts(&Domain::of(schema, ours), theirs);
                }
                self.meanings(ours, theirs);
            }
            (Typed(ours), Any) => self.meanings(ours, any_text),
            (None | WhiteSpace, Typed(theirs)) if refuses_empty(theirs) => {
                self.note(Reason::EmptyLost)
            }
            (Any | WhiteSpace, Typed(theirs)) => {
                self.texts(&Domain::of(schema, any_text), theirs);
                self.meanings(any_text, theirs);
            }
            (Typed(_) | Any, None | WhiteSpace) => self.note(Reason::TextLost),
            (WhiteSpace, None) if !has_lost_children => self.note(Reason::WhiteSpaceLost),
            (None, _) | (WhiteSpace, None | WhiteSpace | Any) | (Any, Any) => {}
        }
    }

    /// Compares the content models, and returns whether there is a gap.
    fn children(&mut self, old: TypeId, new: TypeId) -> bool {
        let (ours, theirs) =
            (content::model(self.old.schema, old), content::model(self.new.schema, new));
        if ours.is_none() && theirs.is_none() {
            return false;
        }
        let empty = ContentModel::empty();
        let (ours, theirs) = (ours.unwrap_or(&empty), theirs.unwrap_or(&empty));
        let mut comparison = inclusion::compare(self.bridge, ours, theirs, Goal::Documents);
        self.work += comparison.work;
        let lost =
            |gap: &Gap| if let GapKind::Unknown(child) = gap.kind { Some(child) } else { None };
        let mut gaps = std::mem::take(&mut comparison.gaps);
        // Where a wildcard has lost whole namespaces, the names that it took need no mention.
        if gaps.iter().filter_map(lost).any(|it| !it.is_named()) {
            let is_declared = |name| ours.declared(name).is_some();
            gaps.retain(|gap| {
                lost(gap).is_none_or(|it| !it.is_named() || it.narrow.name.is_some_and(is_declared))
            });
        }
        gaps.sort_by_key(|gap| lost(gap).is_none());
        let has_gaps = !gaps.is_empty();
        gaps.into_iter().for_each(|gap| self.note(Reason::Children(gap)));
        if comparison.is_partial {
            self.note(Reason::ModelTooLarge);
        }
        self.pairings(&comparison, (old, new));
        has_gaps
    }
}
