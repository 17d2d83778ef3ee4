//! Sets of atomic values, so that `distinct-values` and `=` on long sequences take linear time.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::{Atomic, Item, Number, atomics};
use crate::datatype::{Builtin, Data};
use crate::xpath::budget::Budget;
use crate::xpath::error::Result;
use crate::xpath::types::Type;

#[derive(Debug)]
pub(in crate::xpath) struct AtomicSet<'a> {
    /// In the order in which they first came.
    members: Vec<Atomic<'a>>,
    table: HashTable<(u64, usize)>,
    hasher: RandomState,
    /// Numbers that are equal at the coarsest precision among them must hash alike.
    precision: Builtin,
    /// That of all members, if they have one.
    family: Option<Builtin>,
}

/// Values of one family compare without a cast, a promotion or an error.
fn family(value: &Atomic<'_>) -> Builtin {
    match value.ty() {
        Type::Simple(builtin) => builtin.primitive(),
        _ => Builtin::String,
    }
}

impl<'a> AtomicSet<'a> {
    /// Of the values of an atomized sequence.
    pub fn new(items: &[Item<'a>], budget: &Budget) -> Result<AtomicSet<'a>> {
        let has = |primitive: &Builtin| atomics(items).any(|value| family(value) == *primitive);
        let first = atomics(items).next().map(family);
        let mut set = AtomicSet {
            members: Vec::new(),
            table: HashTable::new(),
            hasher: RandomState::default(),
            precision: [Builtin::Float, Builtin::Double]
                .into_iter()
                .find(has)
                .unwrap_or(Builtin::Decimal),
            family: first.filter(|&first| atomics(items).all(|value| family(value) == first)),
        };
        for value in atomics(items) {
            let hash = set.hash(value, budget)?;
            if set.find(hash, value, budget)?.is_none() {
                budget.spend_on_items(2)?;
                set.table.insert_unique(hash, (hash, set.members.len()), |&(hash, _)| hash);
                set.members.push(value.clone());
            }
        }
        Ok(set)
    }

    pub fn into_members(self) -> Vec<Atomic<'a>> {
        self.members
    }

    /// Whether `value = members` can be told by looking it up, with no cast, promotion or error.
    pub fn can_look_up(&self, value: &Atomic<'_>) -> bool {
        self.family == Some(family(value)) && !value.is_nan()
    }

    /// Of the member that is the same as `value`.
    pub fn position(&self, value: &Atomic<'_>, budget: &Budget) -> Result<Option<usize>> {
        self.find(self.hash(value, budget)?, value, budget)
    }

    fn find(&self, hash: u64, value: &Atomic<'_>, budget: &Budget) -> Result<Option<usize>> {
        for &(_, index) in self.table.iter_hash(hash).filter(|entry| entry.0 == hash) {
            if self.members[index].is_same(value, budget)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    fn hash(&self, value: &Atomic<'_>, budget: &Budget) -> Result<u64> {
        budget.spend(1 + value.weight())?;
        let hasher = &self.hasher;
        Ok(match value {
            Atomic::Untyped(text) | Atomic::String(_, text) => hasher.hash_one(&**text),
            Atomic::Boolean(truth) => hasher.hash_one(truth),
            Atomic::Number(_, number) => match number.converted(self.precision)? {
                Number::Small(number) => hasher.hash_one(number),
                Number::Scaled { units, places } => hasher.hash_one((units, places)),
                Number::Decimal(number) => hasher.hash_one(&*number),
                number if number.is_nan() || number.is_zero() => 0,
                number => hasher.hash_one(number.to_f64().to_bits()),
            },
            Atomic::Other(atom) => match &atom.data {
                Data::DateTime(moment) => hasher.hash_one(moment.instant()),
                Data::Duration(span) => hasher.hash_one((&span.months, &span.seconds)),
                Data::QName(name) => hasher.hash_one((&name.namespace, &name.local)),
                _ => hasher.hash_one(atom.to_string()),
            },
        })
    }
}
