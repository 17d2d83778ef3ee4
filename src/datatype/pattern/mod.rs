//! XSD's regular expressions, and XPath's extension of them.
//!
//! The [`parser`] makes a [`PatternTree`] of either dialect. A [`Pattern`] matches whole texts and
//! never backtracks: by [`runs`] if it has that simple shape, else by a [`table`] of transitions
//! that [`counting`] fills in as texts need them. A [`Conjunction`] joins all the patterns of a
//! type into one table. A [`Regex`] searches and captures.

mod alphabet;
mod charset;
mod class;
mod conjunction;
mod counting;
mod language;
mod parser;
mod runs;
mod search;
mod syntax;
mod table;
#[cfg(test)]
mod tests;
mod unicode;

use std::sync::{Arc, OnceLock};

pub(crate) use charset::CharSet;
pub(crate) use conjunction::Conjunction;
use counting::Automaton;
pub(crate) use language::{Difference, Language};
use parser::Dialect;
pub(crate) use parser::anchors_warning;
use runs::Runs;
pub(crate) use search::{Captures, OutOfSteps, Regex, RegexFlags};
pub(crate) use syntax::{PatternNode, PatternNodeId, PatternTree};
use table::Table;

use crate::diagnostic::{Fault, Span};
use crate::limits::Limits;
use crate::names::XsdVersion;

/// The value of a `pattern` facet. Its matcher is built at first use, once for all threads.
#[derive(Debug)]
pub(crate) struct Pattern {
    text: Box<str>,
    syntax: PatternTree,
    runs: OnceLock<Option<Runs>>,
    table: OnceLock<Arc<Table<Automaton>>>,
}

impl Pattern {
    /// Checks the syntax of `text`, which stands at `span`. After warnings and forgivable faults
    /// there is still a pattern; after any other fault there is none.
    pub fn parse(
        text: &str,
        span: Span,
        version: XsdVersion,
        limits: &Limits,
        faults: &mut Vec<Fault>,
    ) -> Option<Pattern> {
        let syntax = parser::parse(text, span, Dialect::Xsd(version), limits, faults)?;
        Some(Pattern { text: text.into(), syntax, runs: OnceLock::new(), table: OnceLock::new() })
    }

    /// As written.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn syntax(&self) -> &PatternTree {
        &self.syntax
    }

    /// Whether the whole of `text` matches.
    #[inline]
    pub fn is_match(&self, text: &str) -> bool {
        match self.runs() {
            Some(runs) => runs.is_match(text),
            None => self.table().is_match(text),
        }
    }

    #[inline]
    fn runs(&self) -> Option<&Runs> {
        self.runs.get_or_init(|| Runs::new(&self.syntax)).as_ref()
    }

    #[inline]
    fn table(&self) -> &Arc<Table<Automaton>> {
        self.table.get_or_init(|| Arc::new(Table::of_pattern(&self.syntax)))
    }
}
