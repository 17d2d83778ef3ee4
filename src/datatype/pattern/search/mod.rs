//! XPath's regular expressions, which search, capture and refer back. That takes backtracking,
//! so every search is paid for in steps.

mod machine;
mod program;

use std::ops::Range;
use std::sync::OnceLock;

use machine::Backtracker;
use program::RegexProgram;

use super::class::CharClass;
use super::counting::Automaton;
use super::parser::{self, Dialect};
use super::syntax::{PatternNode, PatternTree, UNBOUNDED};
use super::table::Table;
use crate::diagnostic::{Fault, Span};
use crate::limits::Limits;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RegexFlags {
    pub(super) dot_all: bool,
    multiline: bool,
    ignore_case: bool,
    pub(super) ignore_space: bool,
}

impl RegexFlags {
    /// Reads any of the letters `smix`.
    pub fn parse(letters: &str) -> Option<RegexFlags> {
        letters.chars().all(|letter| "smix".contains(letter)).then(|| RegexFlags {
            dot_all: letters.contains('s'),
            multiline: letters.contains('m'),
            ignore_case: letters.contains('i'),
            ignore_space: letters.contains('x'),
        })
    }
}

#[derive(Debug)]
pub(crate) struct Regex {
    program: RegexProgram,
    /// A pattern for the whole texts that hold a match, if there is one, and its table.
    as_pattern: Option<(PatternTree, OnceLock<Table<Automaton>>)>,
}

/// A search needed more steps than it was given.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct OutOfSteps;

/// Where a match and its groups are.
#[derive(Debug)]
pub(crate) struct Captures(Vec<usize>);

impl Regex {
    pub fn parse(text: &str, flags: RegexFlags, limits: &Limits) -> Result<Regex, Fault> {
        let mut faults = Vec::new();
        match parser::parse(text, Span::NONE, Dialect::Xpath(flags), limits, &mut faults) {
            Some(syntax) => Ok(Regex {
                program: RegexProgram::new(&syntax, flags),
                as_pattern: as_pattern(syntax, flags).map(|syntax| (syntax, OnceLock::new())),
            }),
            None => Err(faults.swap_remove(0)),
        }
    }

    /// Not counting group 0, the whole match.
    pub fn groups(&self) -> usize {
        self.program.groups
    }

    /// The first match that starts at or after `from`. What it costs is taken from `steps`.
    pub fn find(
        &self,
        text: &str,
        from: usize,
        steps: &mut usize,
    ) -> Result<Option<Captures>, OutOfSteps> {
        Backtracker::new(&self.program, text, steps).find(from)
    }

    /// Whether `text` holds a match, if a table can tell. Filling the table takes a bounded
    /// effort that no steps pay for, so this is for an expression that is used again and again.
    pub fn is_match_by_table(&self, text: &str) -> Option<bool> {
        let (syntax, table) = self.as_pattern.as_ref()?;
        table.get_or_init(|| Table::of_pattern(syntax)).run(text).ok()
    }
}

/// `a$` is `.*a`. There is none with back-references, anchors inside, or nested counts.
fn as_pattern(mut syntax: PatternTree, flags: RegexFlags) -> Option<PatternTree> {
    let pieces = match &syntax.nodes[syntax.root()] {
        PatternNode::Sequence(pieces) => pieces.clone(),
        _ => vec![syntax.root()],
    };
    let has_start =
        pieces.first().is_some_and(|&it| matches!(syntax.nodes[it], PatternNode::Start));
    let has_end = pieces.last().is_some_and(|&it| matches!(syntax.nodes[it], PatternNode::End));
    let anchors = syntax
        .nodes
        .iter()
        .filter(|it| matches!(it, PatternNode::Start | PatternNode::End))
        .count();
    if flags.multiline
        || flags.ignore_case
        || anchors > usize::from(has_start) + usize::from(has_end)
        || syntax.counted_depth > 1
    {
        return None;
    }
    for node in &mut syntax.nodes {
        match *node {
            PatternNode::BackReference(_) => return None,
            PatternNode::Start | PatternNode::End => *node = PatternNode::Sequence(Vec::new()),
            PatternNode::Capture { body, .. } => *node = PatternNode::Sequence(vec![body]),
            _ => {}
        }
    }
    syntax.classes.push(CharClass::of(true, &[]));
    let root = syntax.root();
    let mut any_text = || {
        syntax.nodes.push(PatternNode::Set(syntax.classes.len() - 1));
        syntax.nodes.push(PatternNode::Repeat {
            body: syntax.root(),
            min: 0,
            max: UNBOUNDED,
            greedy: true,
        });
        syntax.root()
    };
    let pieces = [(!has_start).then(&mut any_text), Some(root), (!has_end).then(any_text)]
        .into_iter()
        .flatten()
        .collect();
    syntax.nodes.push(PatternNode::Sequence(pieces));
    Some(syntax)
}

impl Captures {
    /// Empty for a group that took no part in the match.
    pub fn range(&self, group: usize) -> Range<usize> {
        self.0[2 * group]..self.0[2 * group + 1]
    }
}
