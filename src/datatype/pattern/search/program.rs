//! A regular expression as instructions for the backtracking machine.

use super::Flags;
use crate::datatype::pattern::charset::CharSet;
use crate::datatype::pattern::syntax::{Node, NodeId, Syntax, is_counted};
use crate::limits::with_stack;

#[derive(Debug)]
pub(super) struct Program {
    pub code: Vec<Instruction>,
    pub sets: Vec<CharSet>,
    pub flags: Flags,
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

impl Program {
    pub fn new(syntax: &Syntax, flags: Flags) -> Program {
        let mut program = Program {
            code: Vec::new(),
            sets: syntax.classes.iter().map(|class| class.to_set(flags.ignore_case)).collect(),
            flags,
            groups: syntax.groups,
            registers: 2 * (syntax.groups + 1),
            memos: 0,
        };
        let refers_back = syntax.nodes.iter().any(|node| matches!(node, Node::BackReference(_)));
        program.capture(syntax, 0, syntax.root(), !refers_back);
        program.code.push(Instruction::Match);
        program
    }

    /// `forgetful` says that how a position was reached has no bearing on what can follow.
    fn emit(&mut self, syntax: &Syntax, node: NodeId, forgetful: bool) {
        with_stack(|| match syntax.nodes[node] {
            Node::Set(set) => self.code.push(Instruction::Set(set)),
            Node::Start => self.code.push(Instruction::Start),
            Node::End => self.code.push(Instruction::End),
            Node::BackReference(group) => self.code.push(Instruction::BackReference(group)),
            Node::Capture { group, body } => self.capture(syntax, group, body, forgetful),
            Node::Sequence(ref parts) => {
                parts.iter().for_each(|&part| self.emit(syntax, part, forgetful));
            }
            Node::Choice(ref branches) => self.choice(syntax, branches, forgetful),
            Node::Repeat { body, min, max, greedy } => {
                let (count, forgetful) = (self.registers, forgetful && !is_counted(min, max));
                self.registers += 2;
                self.code.push(Instruction::Reset(count));
                let head = self.placeholder();
                self.code.push(Instruction::Round(count));
                self.emit(syntax, body, forgetful);
                self.code.push(Instruction::Jump(head));
                let (exit, memo) = (self.code.len(), self.memo(forgetful));
                self.code[head] = Instruction::Repeat { count, min, max, greedy, exit, memo };
            }
        });
    }

    fn capture(&mut self, syntax: &Syntax, group: usize, body: NodeId, forgetful: bool) {
        self.code.push(Instruction::Save(2 * group));
        self.emit(syntax, body, forgetful);
        self.code.push(Instruction::Save(2 * group + 1));
    }

    fn choice(&mut self, syntax: &Syntax, branches: &[NodeId], forgetful: bool) {
        let Some((&last, others)) = branches.split_last() else { return };
        let mut exits = Vec::new();
        for &branch in others {
            let fork = self.placeholder();
            self.emit(syntax, branch, forgetful);
            exits.push(self.placeholder());
            let (otherwise, memo) = (self.code.len(), self.memo(forgetful));
            self.code[fork] = Instruction::Fork { otherwise, memo };
        }
        self.emit(syntax, last, forgetful);
        let end = self.code.len();
        exits.into_iter().for_each(|exit| self.code[exit] = Instruction::Jump(end));
    }

    /// Room for an instruction whose target is not known yet.
    fn placeholder(&mut self) -> usize {
        self.code.push(Instruction::Match);
        self.code.len() - 1
    }

    fn memo(&mut self, forgetful: bool) -> Memo {
        self.memos += usize::from(forgetful);
        forgetful.then(|| self.memos - 1)
    }
}
