//! A regular expression as instructions for the backtracking machine.

use super::RegexFlags;
use crate::datatype::pattern::charset::CharSet;
use crate::datatype::pattern::syntax::{PatternNode, PatternNodeId, PatternTree, is_counted};
use crate::limits::with_stack;

#[derive(Debug)]
pub(super) struct RegexProgram {
    pub code: Vec<Instruction>,
    pub sets: Vec<CharSet>,
    pub flags: RegexFlags,
    pub groups: usize,
    /// The start and end of each group, then two for each repeat.
    pub registers: usize,
    /// How many instructions have a `memo`.
    pub memos: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    Set(usize),
    Start,
    End,
    BackReference(usize),
    /// Stores the position in a register.
    Save(usize),
    /// Goes on, and if that fails goes to `otherwise`.
    Fork {
        otherwise: usize,
        memo: Memo,
    },
    Jump(usize),
    /// Begins a repeat, with no rounds done.
    Reset(usize),
    /// Goes on into another round, or to `exit`. The register `count` has the rounds done, and
    /// the next one where the last began.
    Repeat {
        count: usize,
        min: u64,
        max: u64,
        greedy: bool,
        exit: usize,
        memo: Memo,
    },
    /// Begins a round.
    Round(usize),
    Match,
}

/// The number of a choice whose outcome depends on the position alone, so that it need never be
/// tried twice at one.
pub(super) type Memo = Option<usize>;

impl RegexProgram {
    pub fn new(syntax: &PatternTree, flags: RegexFlags) -> RegexProgram {
        let mut program = RegexProgram {
            code: Vec::new(),
            sets: syntax.classes.iter().map(|class| class.to_set(flags.ignore_case)).collect(),
            flags,
            groups: syntax.groups,
            registers: 2 * (syntax.groups + 1),
            memos: 0,
        };
        let refers_back =
            syntax.nodes.iter().any(|node| matches!(node, PatternNode::BackReference(_)));
        program.capture(syntax, 0, syntax.root(), !refers_back);
        program.code.push(Instruction::Match);
        program
    }

    /// `can_memoize` says that how a position was reached has no bearing on what can follow.
    fn emit(&mut self, syntax: &PatternTree, node: PatternNodeId, can_memoize: bool) {
        with_stack(|| match syntax.nodes[node] {
            PatternNode::Set(set) => self.code.push(Instruction::Set(set)),
            PatternNode::Start => self.code.push(Instruction::Start),
            PatternNode::End => self.code.push(Instruction::End),
            PatternNode::BackReference(group) => self.code.push(Instruction::BackReference(group)),
            PatternNode::Capture { group, body } => self.capture(syntax, group, body, can_memoize),
            PatternNode::Sequence(ref parts) => {
                parts.iter().for_each(|&part| self.emit(syntax, part, can_memoize));
            }
            PatternNode::Choice(ref branches) => self.choice(syntax, branches, can_memoize),
            PatternNode::Repeat { body, min, max, greedy } => {
                let (count, can_memoize) = (self.registers, can_memoize && !is_counted(min, max));
                self.registers += 2;
                self.code.push(Instruction::Reset(count));
                let head = self.placeholder();
                self.code.push(Instruction::Round(count));
                self.emit(syntax, body, can_memoize);
                self.code.push(Instruction::Jump(head));
                let (exit, memo) = (self.code.len(), self.memo(can_memoize));
                self.code[head] = Instruction::Repeat { count, min, max, greedy, exit, memo };
            }
        });
    }

    fn capture(
        &mut self,
        syntax: &PatternTree,
        group: usize,
        body: PatternNodeId,
        can_memoize: bool,
    ) {
        self.code.push(Instruction::Save(2 * group));
        self.emit(syntax, body, can_memoize);
        self.code.push(Instruction::Save(2 * group + 1));
    }

    fn choice(&mut self, syntax: &PatternTree, branches: &[PatternNodeId], can_memoize: bool) {
        let Some((&last, others)) = branches.split_last() else { return };
        let mut exits = Vec::new();
        for &branch in others {
            let fork = self.placeholder();
            self.emit(syntax, branch, can_memoize);
            exits.push(self.placeholder());
            let (otherwise, memo) = (self.code.len(), self.memo(can_memoize));
            self.code[fork] = Instruction::Fork { otherwise, memo };
        }
        self.emit(syntax, last, can_memoize);
        let end = self.code.len();
        exits.into_iter().for_each(|exit| self.code[exit] = Instruction::Jump(end));
    }

    /// Room for an instruction whose target is not known yet.
    fn placeholder(&mut self) -> usize {
        self.code.push(Instruction::Match);
        self.code.len() - 1
    }

    fn memo(&mut self, can_memoize: bool) -> Memo {
        self.memos += usize::from(can_memoize);
        can_memoize.then(|| self.memos - 1)
    }
}
