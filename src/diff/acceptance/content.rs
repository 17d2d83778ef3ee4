//! Comparing two types: their kind of content, their children and their assertions.

use super::{BREAKING, SHIFTED, UNDECIDED, Walk};
use crate::datatype::{Builtin, Datatype};
use crate::diagnostic::{closest, one_of, quoted};
use crate::diff::same_test;
use crate::diff::values::{self, Domain};
use crate::model::SymbolSpace;
use crate::names::NameId;
use crate::schema::content::inclusion::{self, Gap, GapKind, Goal, Symbol};
use crate::schema::content::{self, ContentModel, Match, show_times};
use crate::schema::{Components, TypeId};

const NAMES_IN_A_LINE: usize = 8;
/// Of more new children than this, only those spelt like a lost one are named.
const FEW_NEWCOMERS: usize = 4;

/// What a type allows between its tags, children aside.
enum Text<'a> {
    None,
    WhiteSpace,
    Typed(&'a Datatype),
    Any,
}

impl<'a> Text<'a> {
    fn of(schema: &'a Components, ty: TypeId) -> Text<'a> {
        match (schema.datatype(ty), schema[ty].element_content()) {
            (Some(datatype), _) => Text::Typed(datatype),
            (_, Some(content)) if content.mixed => Text::Any,
            (_, Some(_)) => Text::WhiteSpace,
            _ => Text::None,
        }
    }
}

impl Walk<'_> {
    pub(super) fn types(&mut self, old: TypeId, new: TypeId, with_text: bool) {
        let is_abstract =
            |schema: &Components, ty: TypeId| schema[ty].complex().is_some_and(|it| it.is_abstract);
        if is_abstract(self.old.schema, old) {
            return;
        } else if is_abstract(self.new.schema, new) {
            self.note(BREAKING, "now has an abstract type, so it needs an `xsi:type`".to_owned());
            return;
        }
        if !self.changes_kind(old, new) {
            let has_lost_children = self.children(old, new);
            self.text(old, new, with_text, has_lost_children);
        }
        self.attribute_sets(old, new);
        self.assertions(old, new);
    }

    /// Reports a change from text to elements or back, which says all that there is to say.
    fn changes_kind(&mut self, old: TypeId, new: TypeId) -> bool {
        let (ours, theirs) =
            (content::model(self.old.schema, old), content::model(self.new.schema, new));
        let required = |schema, model: Option<&ContentModel>| {
            let places = model.map(|it| it.missing(schema, &it.start())).unwrap_or_default();
            places.first().map(|choices| show_choices(schema, choices))
        };
        let predicate = match (Text::of(self.old.schema, old), Text::of(self.new.schema, new)) {
            (Text::Typed(_), Text::WhiteSpace) => match required(self.new.schema, theirs) {
                Some(first) => format!("now holds elements instead of text, starting with {first}"),
                None => "now holds elements instead of text".to_owned(),
            },
            (_, Text::Typed(_)) if required(self.old.schema, ours).is_some() => {
                "now holds text instead of elements".to_owned()
            }
            _ => return false,
        };
        self.note(BREAKING, predicate);
        true
    }

    fn text(&mut self, old: TypeId, new: TypeId, with_text: bool, has_lost_children: bool) {
        let (schema, version) = (self.old.schema, self.old.schema.version);
        let any_text = Datatype::builtin(Builtin::AnySimpleType, version);
        let refuses = |datatype, text| values::refusal(self.new.schema, datatype, text).is_some();
        let predicate = match (Text::of(schema, old), Text::of(self.new.schema, new)) {
            (Text::Typed(ours), Text::Typed(theirs)) => {
                if with_text {
                    self.texts(&Domain::of(schema, ours), theirs);
                }
                return self.meanings(ours, theirs);
            }
            (Text::Any, Text::Typed(theirs)) => {
                self.texts(&Domain::of(schema, any_text), theirs);
                return self.meanings(any_text, theirs);
            }
            (Text::Typed(ours), Text::Any) => {
                self.note(SHIFTED, "no longer has a simple type".to_owned());
                return self.meanings(ours, any_text);
            }
            (Text::None | Text::WhiteSpace, Text::Typed(theirs)) if refuses(theirs, "") => {
                "can no longer be empty"
            }
            (Text::WhiteSpace, Text::Typed(theirs)) => {
                return self.texts(&Domain::of(schema, any_text), theirs);
            }
            (Text::Typed(_) | Text::Any, Text::None | Text::WhiteSpace) => "no longer accepts text",
            (Text::WhiteSpace, Text::None) if !has_lost_children => "no longer accepts white space",
            (Text::None, Text::Typed(_) | Text::Any) | (Text::WhiteSpace, Text::Any) => {
                self.note(SHIFTED, "may now hold text".to_owned());
                return;
            }
            _ => return,
        };
        self.note(BREAKING, predicate.to_owned());
    }

    /// Compares the content models, and returns whether there is a gap.
    fn children(&mut self, old: TypeId, new: TypeId) -> bool {
        let (ours, theirs) =
            (content::model(self.old.schema, old), content::model(self.new.schema, new));
        if ours.is_none() && theirs.is_none() {
            return false;
        }
        let empty = ContentModel::empty();
        let comparison = inclusion::compare(
            self.bridge,
            ours.unwrap_or(&empty),
            theirs.unwrap_or(&empty),
            Goal::Documents,
        );
        self.work += comparison.work;
        let first_note = self.notes.len();
        let unknown =
            |gap: &Gap| if let GapKind::Unknown(child) = gap.kind { Some(child) } else { None };
        let mut lost: Vec<Symbol> = comparison.gaps.iter().filter_map(unknown).collect();
        // Where a wildcard has lost whole namespaces, the names that it took need no mention.
        if lost.iter().any(|it| it.narrow.name.or(it.wide.name).is_none()) {
            let is_declared = |name| ours.is_some_and(|it| it.declared(name).is_some());
            lost.retain(|it| it.narrow.name.map_or(it.wide.name.is_none(), is_declared));
        }
        for lost in lost.chunks(NAMES_IN_A_LINE) {
            let names = one_of(lost.iter().map(|&child| self.bridge.show(child, "elements")));
            self.about_children(
                format!("no longer accepts {names}{}", self.newcomers(ours, new, lost)),
                lost,
            );
        }
        comparison.gaps.iter().for_each(|gap| self.gap(&gap.kind, ours));
        if comparison.is_partial {
            self.note(
                UNDECIDED,
                "has a content model that is too large to compare in full".to_owned(),
            );
        }
        if !comparison.gaps.is_empty() {
            let reshaped = self.reshaped(old, new);
            self.notes[first_note..].iter_mut().for_each(|it| it.reshaped.clone_from(&reshaped));
        }
        self.pairings(&comparison.pairings, (old, new));
        !comparison.gaps.is_empty()
    }

    /// A remark on the new children of a type that may be meant to replace lost ones.
    fn newcomers(&self, old: Option<&ContentModel>, new: TypeId, lost: &[Symbol]) -> String {
        let (bridge, schema) = (self.bridge, self.new.schema);
        let is_new = |&name: &NameId| {
            bridge.of_wide(name).narrow.name.and_then(|it| old?.declared(it)).is_none()
        };
        let names = schema.elements_in(new).into_iter().map(|it| schema[it].name).filter(is_new);
        let mut names: Vec<&str> = names.map(|name| schema.names.local(name)).collect();
        names.dedup();
        if names.len() > FEW_NEWCOMERS {
            let lost =
                lost.iter().filter_map(|it| it.narrow.name).map(|it| bridge.narrow.names.local(it));
            names = lost.filter_map(|it| closest(it, names.iter().copied())).collect();
        }
        let names: Vec<String> = names.into_iter().map(quoted).collect();
        if names.is_empty() { String::new() } else { format!(" (new here: {})", names.join(", ")) }
    }

    fn gap(&mut self, gap: &GapKind, old: Option<&ContentModel>) {
        let (bridge, new) = (self.bridge, self.new.schema);
        let show = |child: &Symbol| bridge.show(*child, "elements");
        let place = |after: &Option<Symbol>| {
            after.map_or("first".to_owned(), |it| format!("after {}", show(&it)))
        };
        let kind = |children: &[Symbol]| match children {
            [] => "child elements".to_owned(),
            _ => one_of(children.iter().map(show)),
        };
        let (predicate, children) = match gap {
            GapKind::Unknown(_) => return,
            GapKind::Misplaced { child, after } => (
                format!("no longer accepts {} {}", show(child), place(after)),
                after.iter().chain([child]).copied().collect(),
            ),
            GapKind::Required { choices, after } => {
                let elements = choices.iter().filter_map(|it| it.element());
                let children: Vec<Symbol> =
                    elements.map(|it| bridge.of_wide(new[it].name)).collect();
                let choices = show_choices(new, choices);
                let predicate = if after.is_some_and(|it| children.contains(&it)) {
                    format!("now requires another {choices}")
                } else if old.is_some_and(|it| requires_one_of(bridge.narrow, it, &children)) {
                    format!("now requires {choices} {}", place(after))
                } else {
                    format!("now requires {choices}")
                };
                (predicate, children)
            }
            GapKind::TooMany { children, max } => (
                format!("no longer accepts {} more than {}", kind(children), show_times(*max)),
                children.clone(),
            ),
            GapKind::TooFew { children, min: 1 } => {
                (format!("now requires {}", kind(children)), children.clone())
            }
            GapKind::TooFew { children, min } => (
                format!("now requires {} at least {}", kind(children), show_times(*min)),
                children.clone(),
            ),
        };
        self.about_children(predicate, &children);
    }

    fn about_children(&mut self, predicate: String, children: &[Symbol]) {
        let names = children.iter().filter_map(|&it| self.key_of(SymbolSpace::Element, it));
        let clues: Vec<String> = names.map(|key| key.local).collect();
        let keys: Vec<_> = children.iter().flat_map(|&it| self.substitution_suspects(it)).collect();
        let note = self.note(BREAKING, predicate);
        note.clues = clues;
        keys.into_iter().for_each(|key| _ = note.concerns(key));
    }

    fn assertions(&mut self, old: TypeId, new: TypeId) {
        let tests = |schema: &'_ Components, ty: TypeId| {
            let assertions = schema[ty].complex().into_iter().flat_map(|it| &it.assertions);
            assertions.map(|&it| schema[it].test.clone()).collect::<Vec<_>>()
        };
        let ours = tests(self.old.schema, old);
        for test in tests(self.new.schema, new) {
            if !ours.iter().any(|it| same_test(self.bridge, it, &test)) {
                self.note(UNDECIDED, format!("must now meet the assertion {}", quoted(&test.text)));
            }
        }
    }
}

fn show_choices(schema: &Components, choices: &[Match]) -> String {
    one_of(choices.iter().map(|choice| choice.show(schema)))
}

/// Whether the old model has a place that only these children can fill.
fn requires_one_of(schema: &Components, model: &ContentModel, children: &[Symbol]) -> bool {
    let is_listed = |choice: &Match| {
        let name = choice.element().map(|it| schema[it].name);
        name.is_some() && children.iter().any(|child| child.narrow.name == name)
    };
    model.missing(schema, &model.start()).iter().any(|choices| choices.iter().all(is_listed))
}
