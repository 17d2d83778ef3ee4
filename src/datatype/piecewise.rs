//! Checking a text of any length in pieces, for the datatypes that need no look at the whole.

use super::check::CheckMode;
use super::value::{Literal, count_base64_symbols};
use super::violation::{Violation, ViolationKind};
use super::{Builtin, Datatype, ValueError, Variety, WhiteSpace};
use crate::names::{FacetKind, Scope, is_space, split_space, trim_space};

/// What is known of a text from its pieces so far.
#[derive(Debug, Default)]
pub(crate) struct PiecewiseCheck {
    /// How the text begins, for messages.
    opening: String,
    /// The end of the pieces so far, which can't be judged without what follows.
    rest: String,
    /// Of all before `rest`, as the length facets measure it.
    length: usize,
}

const OPENING_BYTES: usize = 400;

impl Datatype {
    /// Whether [`PiecewiseCheck`] can check it: strings, binaries and lists, with no facets but
    /// lengths.
    pub fn allows_pieces(&self) -> bool {
        use FacetKind::{Length, MaxLength, MinLength};
        let is_long = match &self.variety {
            Variety::Atomic if self.builtin.primitive() == Builtin::String => {
                matches!(self.builtin, Builtin::String | Builtin::NormalizedString)
                    && self.white_space() != WhiteSpace::Collapse
            }
            Variety::Atomic => matches!(self.builtin, Builtin::Base64Binary | Builtin::HexBinary),
            Variety::List(_) => self.is_context_free(),
            Variety::Union(_) => false,
        };
        let is_length =
            |kind| matches!(kind, Length | MinLength | MaxLength | FacetKind::WhiteSpace);
        is_long && self.facets.stated().all(|facet| is_length(facet.kind))
    }
}

impl PiecewiseCheck {
    /// How many bytes are held back.
    pub fn held(&self) -> usize {
        self.rest.len()
    }

    /// Checks the next piece of a text of a datatype that [allows it](Datatype::allows_pieces).
    pub fn add(
        &mut self,
        datatype: &Datatype,
        piece: &str,
        is_last: bool,
    ) -> Result<(), Box<ValueError>> {
        if self.opening.is_empty() {
            let words = trim_space(piece);
            self.opening.push_str(&words[..words.floor_char_boundary(OPENING_BYTES)]);
        }
        match (&datatype.variety, datatype.builtin) {
            (Variety::List(item), _) => self.add_items(datatype, item, piece, is_last)?,
            (_, Builtin::Base64Binary | Builtin::HexBinary) => {
                let checked = self.add_symbols(datatype, piece, is_last);
                checked.ok_or_else(|| self.explain(datatype, ViolationKind::LexicalForm))?;
            }
            _ => self.length += piece.chars().count(),
        }
        match is_last {
            true => {
                datatype.facets.check_length(self.length).map_err(|it| self.explain(datatype, it))
            }
            false => Ok(()),
        }
    }

    fn add_items(
        &mut self,
        list: &Datatype,
        item: &Datatype,
        piece: &str,
        is_last: bool,
    ) -> Result<(), Box<ValueError>> {
        let whole = match piece.rfind(is_space) {
            _ if is_last => self.rest.len() + piece.len(),
            Some(space) => self.rest.len() + space,
            None => 0,
        };
        self.rest.push_str(piece);
        if let Some(count) = list.count_valid_items(&self.rest[..whole]) {
            self.length += count;
        } else {
            for text in split_space(&self.rest[..whole]) {
                self.length += 1;
                let read = item.read(text, &mut Scope::default(), CheckMode::VerdictOnly);
                read.map_err(|violation| violation.explain(&self.rest))?;
            }
        }
        self.rest.drain(..whole);
        Ok(())
    }

    /// Checks whole groups of symbols but the last, as only that may have padding.
    fn add_symbols(&mut self, datatype: &Datatype, piece: &str, is_last: bool) -> Option<()> {
        let is_hex = datatype.builtin == Builtin::HexBinary;
        if is_hex {
            // White space may only surround the digits. One space stands for all that follows them.
            let has_begun = self.length > 0 || !self.rest.is_empty();
            self.rest.push_str(if has_begun { piece } else { piece.trim_start_matches(is_space) });
            let digits = self.rest.trim_end_matches(is_space).len();
            self.rest.truncate(if is_last { digits } else { self.rest.len().min(digits + 1) });
        } else {
            // Only the last symbol and the padding matter as they are. The others are counted.
            let symbols = piece.trim_end_matches(|c| c == '=' || is_space(c));
            let (counted, kept) = piece.split_at_checked(symbols.len().saturating_sub(1))?;
            let count = count_base64_symbols(counted.as_bytes())?;
            self.length += count / 4 * 3;
            self.rest.push_str(&"AAA"[..count % 4]);
            self.rest.extend(split_space(kept));
        }
        let whole =
            if is_last { self.rest.len() } else { self.rest.len().saturating_sub(1) / 4 * 4 };
        let groups = self.rest.get(..whole).filter(|groups| is_last || !groups.ends_with('='))?;
        self.length += Literal::scan(datatype.builtin, groups, datatype.version)?.length()?;
        self.rest.drain(..whole);
        Some(())
    }

    fn explain(&self, datatype: &Datatype, kind: ViolationKind<'_>) -> Box<ValueError> {
        let error = Violation { datatype, text: &self.opening, kind }.explain(&self.opening);
        Box::new(ValueError { help: None, ..*error })
    }
}
