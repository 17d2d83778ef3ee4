//! Checking a text against a datatype of any variety (`cvc-datatype-valid`).

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::value::Literal;
use super::violation::{Violation, ViolationKind};
use super::{Atom, Builtin, Context, Data, Datatype, Value, ValueError, Variety, WhiteSpace};
use crate::limits::with_stack;
use crate::names::{split_space, trim_space};

/// A list's value takes far more bytes than its text. For a longer text, the context is asked.
const LONG_LIST: usize = 4096;

/// Whether the value is to be built, or the text only checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CheckMode {
    VerdictOnly,
    BuildValue,
}

/// What reading a valid text gives.
pub(super) struct ValidText {
    /// Of the member that matched, which is how the patterns of a union see the text.
    white_space: WhiteSpace,
    /// There is one if it was wanted.
    value: Option<Value>,
}

/// The unions that have refused a text. Unions that share members could otherwise be tried an
/// exponential number of times.
type FailedUnions = FxHashSet<*const Datatype>;

impl Datatype {
    /// `text` is raw: white space is normalized here. IDs and IDREFs are told to the context.
    #[inline]
    pub fn check(&self, text: &str, context: &mut dyn Context) -> Result<(), Box<ValueError>> {
        if self.surely_valid(text) { Ok(()) } else { self.check_in_full(text, context) }
    }

    fn check_in_full(&self, text: &str, context: &mut dyn Context) -> Result<(), Box<ValueError>> {
        let item = match &self.variety {
            Variety::List(item) => item,
            _ => self,
        };
        let has_names = self.has_id() || self.has_idref();
        if has_names && matches!(item.variety, Variety::Union(_)) {
            return self.parse(text, context).map(drop);
        }
        if !self.surely_valid_names(text) {
            self.read(text, context, CheckMode::VerdictOnly)
                .map_err(|violation| violation.explain(text))?;
        }
        match self.variety {
            _ if !has_names => {}
            Variety::Atomic => report(self.builtin, trim_space(text), context),
            _ => split_space(text).for_each(|name| report(item.builtin, name, context)),
        }
        Ok(())
    }

    /// As `check`, with the value.
    pub fn parse(&self, text: &str, context: &mut dyn Context) -> Result<Value, Box<ValueError>> {
        let valid = self
            .read(text, context, CheckMode::BuildValue)
            .map_err(|violation| violation.explain(text))?;
        let value = valid.value.unwrap_or(Value::List(Vec::new()));
        for atom in value.atoms() {
            if let Data::String(name) = &atom.data {
                report(atom.builtin, name, context);
            }
        }
        Ok(value)
    }

    /// The value of a valid text, and how the type or the member type that took it treats white
    /// space. The context is told of no ID.
    pub fn parse_valid(
        &self,
        text: &str,
        context: &mut dyn Context,
    ) -> Option<(Value, WhiteSpace)> {
        let valid = self.read(text, context, CheckMode::BuildValue).ok()?;
        Some((valid.value?, valid.white_space))
    }

    /// Appends what [`Value::write_key`] would for the value of a text that is known to be valid.
    #[inline]
    pub fn write_key(&self, valid: &str, context: &mut dyn Context, key: &mut Vec<u8>) {
        if !matches!(self.variety, Variety::Atomic) {
            return self.parse(valid, context).iter().for_each(|value| value.write_key(key));
        }
        let is_normal = valid.bytes().all(|byte| byte > b' ');
        let normalized = if is_normal { Cow::Borrowed(valid) } else { self.normalize(valid) };
        let literal = match self.builtin {
            Builtin::NmToken | Builtin::NcName | Builtin::Id | Builtin::IdRef => {
                Some(Literal::String(&normalized))
            }
            builtin => Literal::scan(builtin, &normalized, self.version),
        };
        literal.iter().for_each(|literal| literal.write_key(self.builtin, context, key));
    }

    /// The text as the facets of an atomic datatype need it.
    #[inline]
    pub(super) fn normalize<'t>(&self, text: &'t str) -> Cow<'t, str> {
        // Base64 comes in long lines, and reads the same whatever white space is in it.
        if self.builtin == Builtin::Base64Binary && self.facets.patterns.is_empty() {
            return Cow::Borrowed(trim_space(text));
        }
        self.white_space().apply(text)
    }

    /// Checks a raw text, and tells the context nothing.
    pub(super) fn read<'a>(
        &'a self,
        text: &'a str,
        context: &mut dyn Context,
        mode: CheckMode,
    ) -> Result<ValidText, Violation<'a>> {
        match &self.variety {
            Variety::Atomic => {
                let normalized = self.normalize(text);
                let literal =
                    self.read_atom(&normalized, context).map_err(self.violated_by(text))?;
                let value = (mode == CheckMode::BuildValue)
                    .then(|| Value::Atom(self.atom(&literal, context)));
                Ok(ValidText { white_space: self.white_space(), value })
            }
            Variety::List(item) => self.read_list(item, text, context, mode),
            Variety::Union(members) => {
                self.read_union(members, text, context, mode, &mut FailedUnions::default())
            }
        }
    }

    fn read_list<'a>(
        &'a self,
        item: &'a Datatype,
        text: &'a str,
        context: &mut dyn Context,
        mode: CheckMode,
    ) -> Result<ValidText, Violation<'a>> {
        let mode = if self.facets.needs_whole_value() { CheckMode::BuildValue } else { mode };
        if mode == CheckMode::BuildValue
            && text.len() > LONG_LIST
            && !context.affords(split_space(text).count() * size_of::<Atom>())
        {
            return Err(self.violated_by(text)(ViolationKind::TooLarge));
        }
        let (mut atoms, mut length) = (Vec::new(), 0);
        for item_text in split_space(text) {
            length += 1;
            if (mode == CheckMode::BuildValue || !item.surely_valid(item_text))
                && let Some(Value::Atom(atom)) = item.read(item_text, context, mode)?.value
            {
                atoms.push(atom);
            }
        }
        self.facets.check_length(length).map_err(self.violated_by(text))?;
        let value = (mode == CheckMode::BuildValue).then_some(Value::List(atoms));
        self.check_own_facets(text, ValidText { white_space: WhiteSpace::Collapse, value }, context)
    }

    fn read_union<'a>(
        &'a self,
        members: &[Arc<Datatype>],
        text: &'a str,
        context: &mut dyn Context,
        mode: CheckMode,
        failed_unions: &mut FailedUnions,
    ) -> Result<ValidText, Violation<'a>> {
        let mode = if self.facets.needs_whole_value() { CheckMode::BuildValue } else { mode };
        let valid = members.iter().find_map(|member| match &member.variety {
            Variety::Union(_) if failed_unions.contains(&Arc::as_ptr(member)) => None,
            Variety::Union(inner) => {
                let read =
                    with_stack(|| member.read_union(inner, text, context, mode, failed_unions));
                read.inspect_err(|_| _ = failed_unions.insert(Arc::as_ptr(member))).ok()
            }
            _ => member.read(text, context, mode).ok(),
        });
        let valid = valid.ok_or(ViolationKind::NoMember).map_err(self.violated_by(text))?;
        self.check_own_facets(text, valid, context)
    }

    /// The facets that lists and unions both have.
    fn check_own_facets<'a>(
        &'a self,
        text: &'a str,
        valid: ValidText,
        context: &mut dyn Context,
    ) -> Result<ValidText, Violation<'a>> {
        if !self.facets.patterns.is_empty() {
            let normalized = valid.white_space.apply(text);
            self.facets.check_patterns(&normalized).map_err(self.violated_by(text))?;
        }
        if let Some(value) = &valid.value {
            self.facets.check_value(value, context).map_err(self.violated_by(text))?;
        }
        Ok(valid)
    }

    fn violated_by<'a>(&'a self, text: &'a str) -> impl FnOnce(ViolationKind<'a>) -> Violation<'a> {
        move |kind| Violation { datatype: self, text, kind }
    }
}

fn report(builtin: Builtin, name: &str, context: &mut dyn Context) {
    match builtin {
        Builtin::Id => context.found_id(name),
        Builtin::IdRef => context.found_idref(name),
        _ => {}
    }
}
