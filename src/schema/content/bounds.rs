//! Arithmetic on occurrence ranges.

use std::fmt;

use super::show_times;
use crate::schema::Particle;

/// How often something occurs. Sums and products saturate, at `Particle::UNBOUNDED`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bounds {
    pub min: u64,
    pub max: u64,
}

impl Bounds {
    pub const NONE: Bounds = Bounds { min: 0, max: 0 };
    pub const ONCE: Bounds = Bounds { min: 1, max: 1 };

    /// `range-ok`
    pub fn contains(self, inner: Bounds) -> bool {
        self.min <= inner.min && inner.max <= self.max
    }

    pub fn plus(self, other: Bounds) -> Bounds {
        Bounds { min: self.min.saturating_add(other.min), max: self.max.saturating_add(other.max) }
    }

    pub fn times(self, other: Bounds) -> Bounds {
        Bounds { min: self.min.saturating_mul(other.min), max: self.max.saturating_mul(other.max) }
    }

    pub fn sum(parts: impl IntoIterator<Item = Bounds>) -> Bounds {
        parts.into_iter().fold(Bounds::NONE, Bounds::plus)
    }

    /// The smallest range that holds each of the parts.
    pub fn either(parts: impl IntoIterator<Item = Bounds>) -> Bounds {
        let hull = |a: Bounds, b: Bounds| Bounds { min: a.min.min(b.min), max: a.max.max(b.max) };
        parts.into_iter().reduce(hull).unwrap_or(Bounds::NONE)
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.min, self.max) {
            (0, Particle::UNBOUNDED) => f.write_str("any number of times"),
            (min, Particle::UNBOUNDED) => write!(f, "at least {}", show_times(min)),
            (min, max) if min == max => write!(f, "exactly {}", show_times(max)),
            (0, max) => write!(f, "at most {}", show_times(max)),
            (min, max) => write!(f, "{min} to {max} times"),
        }
    }
}
