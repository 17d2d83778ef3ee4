//! Checking a text against a datatype of any variety (`cvc-datatype-valid`).

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::miss::{Miss, Reason};
use super::value::Literal;
use super::{Atom, Builtin, Context, Data, Datatype, Value, ValueError, Variety, WhiteSpace};
use crate::limits::with_stack;
use crate::names::{split_space, trim_space};

/// A list's value takes far more bytes than its text. For a longer text, the context is asked.
const LONG_LIST: usize = 4096;

/// Whether the value is to be built, or the text only checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Want {
    Verdict,
    Value,
}

/// What reading a valid text gives.
pub(super) struct Reading {
    /// Of the member that matched, which is how the patterns of a union see the text.
    white_space: WhiteSpace,
    /// There is one if it was wanted.
    value: Option<Value>,
}

/// The unions that have refused a text. Unions that share members could otherwise be tried an
/// exponential number of times.
type Refusals = FxHashSet<*const Datatype>;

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
            self.read(text, context, Want::Verdict).map_err(|miss| miss.explain(text))?;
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
        let reading = self.read(text, context, Want::Value).map_err(|miss| miss.explain(text))?;
        let value = reading.value.unwrap_or(Value::List(Vec::new()));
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
        let reading = self.read(text, context, Want::Value).ok()?;
        Some((reading.value?, reading.white_space))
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
        want: Want,
    ) -> Result<Reading, Miss<'a>> {
        match &self.variety {
            Variety::Atomic => {
                let normalized = self.normalize(text);
                let literal = self.read_atom(&normalized, context).map_err(self.missed(text))?;
                let value =
                    (want == Want::Value).then(|| Value::Atom(self.atom(&literal, context)));
                Ok(Reading { white_space: self.white_space(), value })
            }
            Variety::List(item) => self.read_list(item, text, context, want),
            Variety::Union(members) => {
                self.read_union(members, text, context, want, &mut Refusals::default())
            }
        }
    }

    fn read_list<'a>(
        &'a self,
        item: &'a Datatype,
        text: &'a str,
        context: &mut dyn Context,
        want: Want,
    ) -> Result<Reading, Miss<'a>> {
        let want = if self.facets.need_value() { Want::Value } else { want };
        if want == Want::Value
            && text.len() > LONG_LIST
            && !context.affords(split_space(text).count() * size_of::<Atom>())
        {
            return Err(self.missed(text)(Reason::TooLarge));
        }
        let (mut atoms, mut length) = (Vec::new(), 0);
        for item_text in split_space(text) {
            length += 1;
            if (want == Want::Value || !item.surely_valid(item_text))
                && let Some(Value::Atom(atom)) = item.read(item_text, context, want)?.value
            {
                atoms.push(atom);
            }
        }
        self.facets.meet_length(length).map_err(self.missed(text))?;
        let value = (want == Want::Value).then_some(Value::List(atoms));
        self.meet_own_facets(text, Reading { white_space: WhiteSpace::Collapse, value }, context)
    }

    fn read_union<'a>(
        &'a self,
        members: &[Arc<Datatype>],
        text: &'a str,
        context: &mut dyn Context,
        want: Want,
        refusals: &mut Refusals,
    ) -> Result<Reading, Miss<'a>> {
        let want = if self.facets.need_value() { Want::Value } else { want };
        let reading = members.iter().find_map(|member| match &member.variety {
            Variety::Union(_) if refusals.contains(&Arc::as_ptr(member)) => None,
            Variety::Union(inner) => {
                let read = with_stack(|| member.read_union(inner, text, context, want, refusals));
                read.inspect_err(|_| _ = refusals.insert(Arc::as_ptr(member))).ok()
            }
            _ => member.read(text, context, want).ok(),
        });
        let reading = reading.ok_or(Reason::NoMember).map_err(self.missed(text))?;
        self.meet_own_facets(text, reading, context)
    }

    /// The facets that lists and unions both have.
    fn meet_own_facets<'a>(
        &'a self,
        text: &'a str,
        reading: Reading,
        context: &mut dyn Context,
    ) -> Result<Reading, Miss<'a>> {
        if !self.facets.patterns.is_empty() {
            let normalized = reading.white_space.apply(text);
            self.facets.meet_patterns(&normalized).map_err(self.missed(text))?;
        }
        if let Some(value) = &reading.value {
            self.facets.meet_value(value, context).map_err(self.missed(text))?;
        }
        Ok(reading)
    }

    fn missed<'a>(&'a self, text: &'a str) -> impl FnOnce(Reason<'a>) -> Miss<'a> {
        move |reason| Miss { datatype: self, text, reason }
    }
}

fn report(builtin: Builtin, name: &str, context: &mut dyn Context) {
    match builtin {
        Builtin::Id => context.found_id(name),
        Builtin::IdRef => context.found_idref(name),
        _ => {}
    }
}
