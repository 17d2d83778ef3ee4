//! The steps that one evaluation may take. A step is some tens of nanoseconds or about ten bytes,
//! so the one count bounds both time and memory.

use std::cell::Cell;

use super::error::{EvaluationError, Result};
use crate::datatype::pattern::OutOfSteps;
use crate::limits::Limit;

const STEPS_PER_ITEM: usize = 3;
pub(super) const BYTES_PER_STEP: usize = 8;
/// For an operation that goes through text or the calendar: a cast, an error, a sum of dates.
pub(super) const SLOW_OPERATION: usize = 12;

#[derive(Debug)]
pub(super) struct Budget(Cell<usize>);

impl Budget {
    pub fn new(steps: usize) -> Budget {
        Budget(Cell::new(steps))
    }

    #[inline]
    pub fn spend(&self, steps: usize) -> Result<()> {
        let Some(left) = self.0.get().checked_sub(steps) else {
            return Err(EvaluationError::Limit(Limit::AssertionSteps));
        };
        self.0.set(left);
        Ok(())
    }

    /// Pays for steps that are already taken. If there were too few, the next step fails.
    #[inline]
    pub fn charge(&self, steps: usize) {
        self.0.set(self.0.get().saturating_sub(steps));
    }

    /// Pays for keeping items in a sequence.
    #[inline]
    pub fn spend_on_items(&self, count: usize) -> Result<()> {
        self.spend(count.saturating_mul(STEPS_PER_ITEM))
    }

    /// Pays for making or reading text.
    #[inline]
    pub fn spend_on_bytes(&self, count: usize) -> Result<()> {
        self.spend(count / BYTES_PER_STEP)
    }

    /// Lets a search count its own steps.
    pub fn lend<T>(
        &self,
        search: impl FnOnce(&mut usize) -> std::result::Result<T, OutOfSteps>,
    ) -> Result<T> {
        let mut steps = self.0.get();
        let found = search(&mut steps);
        self.0.set(steps);
        found.map_err(|OutOfSteps| EvaluationError::Limit(Limit::AssertionSteps))
    }
}
