//! The arguments of a call, as a function's body reads them. They have the types that its
//! parameters state, so an accessor gives `None` only for one that is empty or left out.

use smallvec::SmallVec;

use super::RegexCache;
use crate::datatype::Data;
use crate::xpath::budget::Budget;
use crate::xpath::eval::{Evaluator, Focus};
use crate::xpath::tree::NodeId;
use crate::xpath::value::{Atomic, Item, Number, Rounding, Sequence, round_double};

pub(super) struct Arguments<'s, 'a> {
    pub evaluator: &'s Evaluator<'a>,
    pub focus: Focus<'s, 'a>,
    pub regex: &'a RegexCache,
    pub values: SmallVec<[Sequence<'a>; 3]>,
}

impl<'s, 'a> Arguments<'s, 'a> {
    pub fn budget(&self) -> &'s Budget {
        &self.evaluator.budget
    }

    pub fn has(&self, index: usize) -> bool {
        index < self.values.len()
    }

    pub fn items(&self, index: usize) -> &[Item<'a>] {
        self.values.get(index).map_or(&[], |items| items)
    }

    pub fn take(&mut self, index: usize) -> Sequence<'a> {
        std::mem::take(&mut self.values[index])
    }

    pub fn node(&self, index: usize) -> Option<NodeId> {
        self.items(index).first()?.as_node()
    }

    pub fn atomic(&self, index: usize) -> Option<&Atomic<'a>> {
        self.items(index).first()?.as_atomic()
    }

    pub fn data(&self, index: usize) -> Option<&Data> {
        self.atomic(index)?.as_data()
    }

    pub fn number(&self, index: usize) -> Option<&Number<'a>> {
        self.atomic(index)?.as_number()
    }

    /// Empty if there is none.
    pub fn text(&self, index: usize) -> &str {
        self.atomic(index).and_then(Atomic::as_text).unwrap_or_default()
    }

    /// The nearest that fits; 0 if there is none.
    pub fn integer(&self, index: usize) -> i64 {
        self.number(index).map_or(0, Number::to_i64)
    }

    pub fn is_true(&self, index: usize) -> bool {
        matches!(self.atomic(index), Some(Atomic::Boolean(true)))
    }

    /// How many to skip and then to take, by the start and length that `substring` and
    /// `subsequence` have as their second and third arguments.
    pub fn window(&self) -> (usize, usize) {
        let round = |number: &Number<'_>| round_double(number.to_f64(), Rounding::HalfUp);
        let rounded = |index| self.number(index).map(round);
        let start = rounded(1).unwrap_or(1.0);
        let end = rounded(2).map_or(f64::INFINITY, |length| start + length);
        // The casts saturate, and make 0 of what is not a number.
        let first = if start.is_nan() { start } else { start.max(1.0) };
        ((first - 1.0) as usize, (end - first) as usize)
    }
}
