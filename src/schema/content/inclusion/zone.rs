//! Sets of counter values, given by a bound on each counter and on each difference of two.
//!
//! This is a difference-bound matrix. Counter 0 is always zero, so a bound on a difference with it
//! is a plain bound.

const NO_BOUND: i128 = i128::MAX;

/// That one counter exceeds another by at most so much.
#[derive(Clone, Copy, Debug)]
pub(super) struct Condition {
    left: usize,
    right: usize,
    at_most: i128,
}

impl Condition {
    pub fn at_most(counter: usize, bound: u64) -> Condition {
        Condition { left: counter, right: 0, at_most: bound.into() }
    }

    pub fn at_least(counter: usize, bound: u64) -> Condition {
        Condition { left: 0, right: counter, at_most: -i128::from(bound) }
    }

    fn negated(self) -> Condition {
        Condition { left: self.right, right: self.left, at_most: -self.at_most - 1 }
    }
}

/// Never empty. Its bounds are as tight as they can be, except after [`Zone::widen`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Zone {
    size: usize,
    /// At `left * size + right`, the most that `left - right` can be.
    bounds: Vec<i128>,
}

fn sum(a: i128, b: i128) -> i128 {
    if a == NO_BOUND || b == NO_BOUND { NO_BOUND } else { a.saturating_add(b) }
}

impl Zone {
    /// So many counters, counter 0 among them, all at zero.
    pub fn zero(size: usize) -> Zone {
        Zone { size, bounds: vec![0; size * size] }
    }

    /// The part that meets some conditions.
    pub fn within(&self, conditions: &[Condition]) -> Option<Zone> {
        let (mut bounds, size) = (self.bounds.clone(), self.size);
        for it in conditions {
            let bound = &mut bounds[it.left * size + it.right];
            *bound = it.at_most.min(*bound);
        }
        for via in 0..size {
            for at in 0..size * size {
                let (left, right) = (at / size, at % size);
                let indirect = sum(bounds[left * size + via], bounds[via * size + right]);
                bounds[at] = bounds[at].min(indirect);
            }
        }
        (0..size).all(|it| bounds[it * size + it] >= 0).then_some(Zone { size, bounds })
    }

    /// The parts that fail one of some conditions.
    pub fn outside<'a>(&'a self, conditions: &'a [Condition]) -> impl Iterator<Item = Zone> + 'a {
        (0..conditions.len()).filter_map(|failed| {
            self.within(&[&conditions[..failed], &[conditions[failed].negated()]].concat())
        })
    }

    pub fn reset(&mut self, counter: usize) {
        for other in 0..self.size {
            self.bounds[counter * self.size + other] = self.bounds[other];
            self.bounds[other * self.size + counter] = self.bounds[other * self.size];
        }
        self.bounds[counter * self.size + counter] = 0;
    }

    pub fn increment(&mut self, counter: usize) {
        for other in (0..self.size).filter(|&other| other != counter) {
            let (above, below) = (counter * self.size + other, other * self.size + counter);
            self.bounds[above] = sum(self.bounds[above], 1);
            self.bounds[below] = sum(self.bounds[below], -1);
        }
    }

    pub fn contains(&self, other: &Zone) -> bool {
        self.bounds.iter().zip(&other.bounds).all(|(ours, theirs)| ours >= theirs)
    }

    /// Grows just enough to contain another zone.
    pub fn join(&mut self, other: &Zone) {
        for (ours, &theirs) in self.bounds.iter_mut().zip(&other.bounds) {
            *ours = theirs.max(*ours);
        }
    }

    /// Drops each bound that another zone passes, so that growth comes to an end.
    pub fn widen(&mut self, other: &Zone) {
        for (ours, &theirs) in self.bounds.iter_mut().zip(&other.bounds) {
            if theirs > *ours {
                *ours = NO_BOUND;
            }
        }
    }
}
