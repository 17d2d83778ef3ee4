//! XPath's regular expressions, which search, capture and refer back. That takes backtracking,
//! so every search is paid for in steps.

mod machine;
mod program;

use std::ops::Range;

use machine::Machine;
use program::Program;

use super::parser::{self, Dialect};
use crate::diagnostic::{Fault, Span};
use crate::limits::Limits;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flags {
    pub(super) dot_all: bool,
    multiline: bool,
    ignore_case: bool,
    pub(super) ignore_space: bool,
}

impl Flags {
    /// Reads any of the letters `smix`.
    pub fn parse(letters: &str) -> Option<Flags> {
        letters.chars().all(|letter| "smix".contains(letter)).then(|| Flags {
            dot_all: letters.contains('s'),
            multiline: letters.contains('m'),
            ignore_case: letters.contains('i'),
            ignore_space: letters.contains('x'),
        })
    }
}

#[derive(Debug)]
pub(crate) struct Regex(Program);

/// A search needed more steps than it was given.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct OutOfSteps;

/// Where a match and its groups are.
#[derive(Debug)]
pub(crate) struct Captures(Vec<usize>);

impl Regex {
    pub fn parse(text: &str, flags: Flags, limits: &Limits) -> Result<Regex, Fault> {
        let mut faults = Vec::new();
        match parser::parse(text, Span::NONE, Dialect::Xpath(flags), limits, &mut faults) {
            Some(syntax) => Ok(Regex(Program::new(&syntax, flags))),
            None => Err(faults.swap_remove(0)),
        }
    }

    /// Not counting group 0, the whole match.
    pub fn groups(&self) -> usize {
        self.0.groups
    }

    /// The first match that starts at or after `from`. What it costs is taken from `steps`.
    pub fn find(
        &self,
        text: &str,
        from: usize,
        steps: &mut usize,
    ) -> Result<Option<Captures>, OutOfSteps> {
        Machine::new(&self.0, text, steps).find(from)
    }
}

impl Captures {
    /// Empty for a group that took no part in the match.
    pub fn range(&self, group: usize) -> Range<usize> {
        self.0[2 * group]..self.0[2 * group + 1]
    }
}
