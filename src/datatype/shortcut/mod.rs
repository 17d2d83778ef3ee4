//! Shortcuts that find the usual texts of a datatype valid in one pass, and build no value.
//!
//! A shortcut never finds a text invalid: what it does not recognize is checked in full.

mod dates;
mod lists;
mod numbers;
mod text_set;

use std::sync::Arc;

use dates::DateForm;
use lists::ListShortcut;
use numbers::{DecimalRange, FloatRange};
use rustc_hash::FxHashSet;
use text_set::TextSet;

use super::check::CheckMode;
use super::value::{Literal, is_uri_reference};
use super::{Builtin, Datatype, Variety, WhiteSpace};
use crate::names::{self, FacetKind, Scope, trim_space};

/// Chosen for each datatype when it is first used.
#[derive(Debug)]
pub(super) enum Shortcut {
    None,
    Anything,
    /// A string whose facets are lengths.
    Length(Lengths),
    /// A string, name or URI whose facets are lengths and patterns.
    Text(Lengths),
    /// An `xs:NCName` with no facets.
    NcName,
    /// An `xs:anyURI` of XSD 1.0 with no facets.
    Uri,
    /// The enumerated values that meet the other facets, as the schema spells them.
    Enumerated(TextSet),
    Boolean,
    Decimal(DecimalRange),
    Float(FloatRange),
    Date(DateForm),
    /// An atomic type that asks for nothing but the lexical form of its built-in type.
    Lexical,
    /// Any other atomic type: the full check, short of its error.
    Atomic,
    List(ListShortcut),
    Union(Box<Members>),
    /// A number with patterns.
    WithPatterns(Box<Shortcut>),
    /// For IDs and IDREFs, of which the context has to be told even when they are valid.
    Names(Box<Shortcut>),
}

/// In characters, or in the items of a list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lengths {
    min: u64,
    max: u64,
}

/// Of a union, with those of unions among them that have no facets.
#[derive(Debug)]
pub(super) struct Members {
    /// What all the members with enumerations allow.
    enumerated: TextSet,
    others: Vec<Arc<Datatype>>,
}

impl Datatype {
    /// A quick look that needs no context. `false` only means that `check` has to decide.
    #[inline]
    pub fn surely_valid(&self, text: &str) -> bool {
        match self.shortcut() {
            Shortcut::Length(lengths) if lengths.plainly_allow(text) => true,
            Shortcut::Enumerated(texts) if texts.contains(text) => true,
            Shortcut::Decimal(range) if range.contains(text.as_bytes()) => true,
            shortcut => self.passes(shortcut, text),
        }
    }

    /// Whether every text is valid, with nothing to tell the context.
    pub fn accepts_anything(&self) -> bool {
        matches!(self.shortcut(), Shortcut::Anything)
    }

    /// As `surely_valid`, for IDs and IDREFs that are not in a union. Whoever asks has to note
    /// them.
    #[inline]
    pub fn surely_valid_names(&self, text: &str) -> bool {
        matches!(self.shortcut(), Shortcut::Names(shortcut) if self.passes(shortcut, text))
    }

    /// Of a list, how many items `text` has, if each is surely valid.
    pub(super) fn count_valid_items(&self, text: &str) -> Option<usize> {
        match (self.shortcut(), &self.variety) {
            (Shortcut::List(list), Variety::List(item)) => list.count_valid_items(item, text),
            _ => None,
        }
    }

    #[inline]
    fn shortcut(&self) -> &Shortcut {
        self.shortcut.get_or_init(|| self.choose_shortcut())
    }

    fn passes(&self, shortcut: &Shortcut, text: &str) -> bool {
        // Only the atomic types that collapse white space use this.
        let trimmed = || trim_space(text);
        match shortcut {
            Shortcut::None | Shortcut::Names(_) => false,
            Shortcut::Anything => true,
            Shortcut::Length(lengths) | Shortcut::Text(lengths) => self.is_text(text, *lengths),
            Shortcut::NcName => names::is_ncname(trimmed()),
            Shortcut::Uri => is_uri_reference(trimmed()),
            Shortcut::Enumerated(texts) => {
                self.white_space() == WhiteSpace::Collapse && texts.contains(trimmed())
            }
            Shortcut::Boolean => matches!(trimmed(), "true" | "false" | "1" | "0"),
            Shortcut::Decimal(range) => range.contains(trimmed().as_bytes()),
            Shortcut::Float(range) => range.contains(trimmed()),
            Shortcut::Date(form) => form.matches(text.as_bytes()) || self.is_atom(text),
            Shortcut::Lexical => self.has_lexical_form(trimmed()),
            Shortcut::Atomic => self.is_atom(text),
            Shortcut::List(list) => self.is_list(list, text),
            Shortcut::Union(members) => self.has_member(members, text),
            Shortcut::WithPatterns(number) => {
                self.passes(number, text) && self.facets.match_patterns(trimmed())
            }
        }
    }

    #[inline(never)]
    fn is_text(&self, text: &str, lengths: Lengths) -> bool {
        let text = self.white_space().apply(text);
        lengths.allow_text(&text)
            && self.facets.match_patterns(&text)
            && (Literal::takes_any_text(self.builtin, self.version) || self.has_lexical_form(&text))
    }

    /// White space inside a text makes no difference to this.
    #[inline(never)]
    fn has_lexical_form(&self, trimmed: &str) -> bool {
        Literal::scan(self.builtin, trimmed, self.version).is_some()
    }

    #[inline(never)]
    fn is_atom(&self, text: &str) -> bool {
        self.read_atom(&self.normalize(text), &mut Scope::default()).is_ok()
    }

    #[inline(never)]
    fn is_list(&self, list: &ListShortcut, text: &str) -> bool {
        let Variety::List(item) = &self.variety else { return false };
        list.count_valid_items(item, text).is_some_and(|count| list.lengths.allow(count))
            && (self.facets.patterns.is_empty()
                || self.facets.match_patterns(&WhiteSpace::Collapse.apply(text)))
    }

    /// Which member takes the text first only matters to how the patterns see its white space.
    #[inline(never)]
    fn has_member(&self, members: &Members, text: &str) -> bool {
        (members.enumerated.contains(text) || members.others.iter().any(|it| it.surely_valid(text)))
            && (self.facets.patterns.is_empty()
                || (!text.contains(names::is_space) && self.facets.match_patterns(text)))
    }

    #[cold]
    fn choose_shortcut(&self) -> Shortcut {
        let has_names = self.has_id() || self.has_idref();
        let is_union = |datatype: &Datatype| matches!(datatype.variety, Variety::Union(_));
        let shortcut = match &self.variety {
            _ if !self.facets.assertions.is_empty() => return Shortcut::None,
            Variety::Union(_) if has_names => return Shortcut::None,
            Variety::List(item) if has_names && is_union(item) => return Shortcut::None,
            _ if self.facets.enumeration.is_some() && !self.asks_context() => {
                Shortcut::Enumerated(self.enumerated_texts().collect())
            }
            _ if self.facets.enumeration.is_some() => return Shortcut::None,
            Variety::Union(members) => Shortcut::Union(Box::new(Members::new(members))),
            Variety::List(item) if item.accepts_anything() && self.is_unrestricted() => {
                Shortcut::Anything
            }
            Variety::List(item) => Shortcut::List(ListShortcut::new(item, self.lengths())),
            Variety::Atomic if self.asks_context() => return Shortcut::None,
            Variety::Atomic => self.atomic_shortcut(),
        };
        if has_names { Shortcut::Names(Box::new(shortcut)) } else { shortcut }
    }

    fn atomic_shortcut(&self) -> Shortcut {
        let Datatype { builtin, facets, version, .. } = self;
        let has_patterns = !facets.patterns.is_empty();
        let with_patterns = |number| match has_patterns {
            true => Shortcut::WithPatterns(Box::new(number)),
            false => number,
        };
        let is_unrestricted = self.is_unrestricted();
        match builtin.primitive() {
            _ if Literal::takes_any_text(*builtin, *version) && !has_patterns => {
                match facets.length_range() {
                    (0, u64::MAX) => Shortcut::Anything,
                    _ => Shortcut::Length(self.lengths()),
                }
            }
            Builtin::Decimal => with_patterns(Shortcut::Decimal(DecimalRange::of(self))),
            Builtin::Float | Builtin::Double => {
                with_patterns(Shortcut::Float(FloatRange::of(self)))
            }
            Builtin::Boolean => with_patterns(Shortcut::Boolean),
            _ if is_unrestricted && builtin.derives_from(Builtin::NcName) => Shortcut::NcName,
            Builtin::AnyUri if is_unrestricted => Shortcut::Uri,
            _ if let Some(form) = DateForm::of(self) => Shortcut::Date(form),
            _ if is_unrestricted => Shortcut::Lexical,
            Builtin::String | Builtin::AnyUri => Shortcut::Text(self.lengths()),
            _ => Shortcut::Atomic,
        }
    }

    fn is_unrestricted(&self) -> bool {
        self.facets.stated().all(|facet| facet.kind == FacetKind::WhiteSpace)
    }

    fn lengths(&self) -> Lengths {
        // A schema that is read leniently may have lengths that contradict each other.
        let ((min, max), facets) = (self.facets.length_range(), &self.facets);
        Lengths {
            min: facets.min_length.as_ref().map_or(min, |facet| min.max(facet.value)),
            max: facets.max_length.as_ref().map_or(max, |facet| max.min(facet.value)),
        }
    }

    fn enumerated_texts(&self) -> impl Iterator<Item = &str> {
        let values = self.facets.enumeration.iter().flat_map(|facet| &facet.value.values);
        let is_valid =
            |text: &&str| self.read(text, &mut Scope::default(), CheckMode::VerdictOnly).is_ok();
        values.map(|(text, _)| text.as_str()).filter(is_valid)
    }
}

impl Lengths {
    fn allow(self, length: usize) -> bool {
        (self.min..=self.max).contains(&(length as u64))
    }

    /// Of a text that is not normalized. Normalizing never makes one longer, and keeps a first
    /// character that is no space.
    #[inline]
    fn plainly_allow(self, text: &str) -> bool {
        let has_a_character = || text.as_bytes().first().is_some_and(|&byte| byte > b' ');
        text.len() as u64 <= self.max && (self.min == 0 || (self.min == 1 && has_a_character()))
    }

    /// A character takes one to four bytes.
    #[inline]
    fn allow_text(self, normalized: &str) -> bool {
        (self.allow(normalized.len()) && self.allow(normalized.len().div_ceil(4)))
            || self.allow(normalized.chars().count())
    }
}

impl Members {
    fn new(members: &[Arc<Datatype>]) -> Members {
        let (mut enumerated, mut others) = (Vec::new(), Vec::new());
        let (mut pending, mut seen) = (Vec::from_iter(members.iter().rev()), FxHashSet::default());
        while let Some(member) = pending.pop() {
            match &member.variety {
                _ if !seen.insert(Arc::as_ptr(member)) => {}
                Variety::Union(inner) if member.facets.stated().next().is_none() => {
                    pending.extend(inner.iter().rev());
                }
                _ if member.facets.enumeration.is_some() && !member.asks_context() => {
                    enumerated.extend(member.enumerated_texts());
                }
                // Going into these could take exponential time, and any depth of stack.
                Variety::Union(_) => {}
                _ => others.push(member.clone()),
            }
        }
        Members { enumerated: enumerated.into_iter().collect(), others }
    }
}
