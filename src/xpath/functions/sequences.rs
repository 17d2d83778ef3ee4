//! Functions of sequences (sections 15.1 to 15.3).

use super::deep_equal::are_deep_equal;
use super::parameter::{ATOMIC, COLLATION, DOUBLE, EXISTENCE, INTEGER, ITEM, Parameter};
use super::{Arguments, Function, Intrinsic, function, just};
use crate::xpath::error::{Result, fail};
use crate::xpath::types::Occurrence;
use crate::xpath::value::{AtomicSet, Sequence, atomics, sequence};

const ITEMS: Parameter = ITEM.many();

pub(super) const FUNCTIONS: &[Function] = &[
    function("empty", &[EXISTENCE], |args| just(!args.is_true(0))).known_as(Intrinsic::Empty),
    function("exists", &[EXISTENCE], |args| just(args.is_true(0))).known_as(Intrinsic::Exists),
    function("index-of", &[ATOMIC.many(), ATOMIC, COLLATION], index_of),
    function("distinct-values", &[ATOMIC.many(), COLLATION], |args| {
        Ok(sequence(AtomicSet::new(args.items(0), args.budget())?.into_members()))
    }),
    function("insert-before", &[ITEMS, INTEGER, ITEMS], |args| {
        let mut items = args.take(0);
        let at = args.integer(1).clamp(1, items.len() as i64 + 1) - 1;
        items.insert_many(at as usize, args.take(2));
        Ok(items)
    }),
    function("remove", &[ITEMS, INTEGER], |args| {
        let mut items = args.take(0);
        if (1..=items.len() as i64).contains(&args.integer(1)) {
            items.remove(args.integer(1) as usize - 1);
        }
        Ok(items)
    }),
    function("reverse", &[ITEMS], |args| Ok(args.take(0).into_iter().rev().collect())),
    function("subsequence", &[ITEMS, DOUBLE, DOUBLE.optional()], |args| {
        let (skipped, taken) = args.window();
        Ok(args.take(0).into_iter().skip(skipped).take(taken).collect())
    }),
    function("unordered", &[ITEMS], |args| Ok(args.take(0))),
    function("zero-or-one", &[ITEMS], |args| counted(args, Occurrence::Optional, "FORG0003")),
    function("one-or-more", &[ITEMS], |args| counted(args, Occurrence::OneOrMore, "FORG0004")),
    function("exactly-one", &[ITEMS], |args| counted(args, Occurrence::One, "FORG0005")),
    function("deep-equal", &[ITEMS, ITEMS, COLLATION], |args| {
        just(are_deep_equal(args.evaluator, args.items(0), args.items(1))?)
    }),
];

fn index_of<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    let mut positions = Sequence::new();
    let Some(sought) = args.atomic(1) else { return Ok(positions) };
    for (value, position) in atomics(args.items(0)).zip(1usize..) {
        if value.equals(sought, args.budget())? {
            positions.push(position.into());
        }
    }
    Ok(positions)
}

fn counted<'a>(
    args: &mut Arguments<'_, 'a>,
    wanted: Occurrence,
    code: &'static str,
) -> Result<Sequence<'a>> {
    match args.items(0).len() {
        count if wanted.allows(count) => Ok(args.take(0)),
        count => fail(code, format!("a sequence has {count} items, against what is asked of it")),
    }
}
