//! Runs a program over a text, backtracking on a stack of its own.

use super::program::{Instruction, Memo, RegexProgram};
use super::{Captures, OutOfSteps};
use crate::datatype::pattern::unicode::is_case_variant;

pub(super) struct Backtracker<'a> {
    program: &'a RegexProgram,
    text: &'a str,
    steps: &'a mut usize,
    registers: Vec<usize>,
    trail: Vec<TrailEntry>,
    /// A bit for each memo at each position. It is made only once the search has backtracked
    /// enough to pay for it.
    tried: Vec<u64>,
    retries: usize,
}

enum TrailEntry {
    Retry { instruction: u32, at: usize },
    Restore { register: u32, value: usize },
}

impl<'a> Backtracker<'a> {
    pub fn new(program: &'a RegexProgram, text: &'a str, steps: &'a mut usize) -> Backtracker<'a> {
        let registers = vec![0; program.registers];
        Backtracker {
            program,
            text,
            steps,
            registers,
            trail: Vec::new(),
            tried: Vec::new(),
            retries: 0,
        }
    }

    pub fn find(mut self, from: usize) -> Result<Option<Captures>, OutOfSteps> {
        self.spend(self.registers.len())?;
        let text = self.text;
        let is_anchored =
            matches!(self.program.code[1], Instruction::Start) && !self.program.flags.multiline;
        let last = if is_anchored { 0 } else { text.len() };
        for start in (from..=last).filter(|&start| text.is_char_boundary(start)) {
            if self.matches_at(start)? {
                return Ok(Some(Captures(self.registers)));
            }
        }
        Ok(None)
    }

    fn spend(&mut self, steps: usize) -> Result<(), OutOfSteps> {
        *self.steps = self.steps.checked_sub(steps).ok_or(OutOfSteps)?;
        Ok(())
    }

    fn matches_at(&mut self, start: usize) -> Result<bool, OutOfSteps> {
        let (mut instruction, mut at) = (0, start);
        while !matches!(self.program.code[instruction], Instruction::Match) {
            // What goes on the trail is paid for too, which bounds its memory.
            let trail = self.trail.len();
            let next = self.execute(instruction, at)?;
            self.spend(1 + self.trail.len() - trail)?;
            let Some(next) = next.or_else(|| self.backtrack()) else { return Ok(false) };
            (instruction, at) = next;
        }
        Ok(true)
    }

    /// The next instruction and position, unless this one fails.
    fn execute(&mut self, here: usize, at: usize) -> Result<Option<(usize, usize)>, OutOfSteps> {
        let (before, rest) = self.text.split_at(at);
        let multiline = self.program.flags.multiline;
        let onward = |holds: bool| holds.then_some((here + 1, at));
        Ok(match self.program.code[here] {
            Instruction::Set(set) => {
                let next = rest.chars().next().filter(|&c| self.program.sets[set].contains(c));
                next.map(|c| (here + 1, at + c.len_utf8()))
            }
            Instruction::Start => {
                onward(at == 0 || (multiline && before.ends_with('\n') && !rest.is_empty()))
            }
            Instruction::End if multiline => {
                onward(rest.starts_with('\n') || (rest.is_empty() && !before.ends_with('\n')))
            }
            Instruction::End => onward(rest.is_empty()),
            Instruction::BackReference(group) => {
                self.repeats(group, rest)?.map(|length| (here + 1, at + length))
            }
            Instruction::Save(register) => {
                self.set(register, at);
                onward(true)
            }
            Instruction::Fork { otherwise, memo } => self.choose(here + 1, otherwise, at, memo),
            Instruction::Jump(target) => Some((target, at)),
            Instruction::Reset(count) => {
                self.set(count, 0);
                onward(true)
            }
            Instruction::Round(count) => {
                self.set(count, self.registers[count] + 1);
                self.set(count + 1, at);
                onward(true)
            }
            Instruction::Repeat { count, min, max, greedy, exit, memo } => {
                let done = self.registers[count] as u64;
                // After an empty round, any number more could be empty too.
                if done == max || (done > 0 && self.registers[count + 1] == at) {
                    Some((exit, at))
                } else if done < min {
                    onward(true)
                } else if greedy {
                    self.choose(here + 1, exit, at, memo)
                } else {
                    self.choose(exit, here + 1, at, memo)
                }
            }
            Instruction::Match => None,
        })
    }

    fn set(&mut self, register: usize, value: usize) {
        let value = std::mem::replace(&mut self.registers[register], value);
        self.trail.push(TrailEntry::Restore { register: register as u32, value });
    }

    fn choose(
        &mut self,
        first: usize,
        second: usize,
        at: usize,
        memo: Memo,
    ) -> Option<(usize, usize)> {
        if let Some(memo) = memo.filter(|_| !self.tried.is_empty()) {
            let bit = at * self.program.memos + memo;
            let (word, mask) = (&mut self.tried[bit / 64], 1 << (bit % 64));
            if *word & mask != 0 {
                return None;
            }
            *word |= mask;
        }
        self.trail.push(TrailEntry::Retry { instruction: second as u32, at });
        Some((first, at))
    }

    fn backtrack(&mut self) -> Option<(usize, usize)> {
        self.retries += 1;
        let words = (self.text.len() + 1).saturating_mul(self.program.memos).div_ceil(64);
        if self.retries == words.saturating_add(64) {
            self.tried = vec![0; words];
        }
        loop {
            match self.trail.pop()? {
                TrailEntry::Retry { instruction, at } => return Some((instruction as usize, at)),
                TrailEntry::Restore { register, value } => {
                    self.registers[register as usize] = value
                }
            }
        }
    }

    /// The length of what `rest` starts with, if that is what `group` captured.
    fn repeats(&mut self, group: usize, rest: &str) -> Result<Option<usize>, OutOfSteps> {
        let captured = &self.text[self.registers[2 * group]..self.registers[2 * group + 1]];
        self.spend(captured.len())?;
        let ignore_case = self.program.flags.ignore_case;
        let mut chars = rest.chars();
        let same = |a, b| a == b || (ignore_case && is_case_variant(a, b));
        let repeated = captured.chars().all(|a| chars.next().is_some_and(|b| same(a, b)));
        Ok(repeated.then(|| rest.len() - chars.as_str().len()))
    }
}
