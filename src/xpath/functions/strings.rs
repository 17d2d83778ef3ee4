//! Functions of strings (sections 7.2 to 7.5).

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::parameter::{ATOMIC, COLLATION, DOUBLE, INTEGER, Parameter, Presence, STRING, TEXT};
use super::{Arguments, Function, function, just};
use crate::datatype::WhiteSpace;
use crate::diagnostic::quoted;
use crate::names::trim_space;
use crate::xpath::error::{Result, fail};
use crate::xpath::value::{Atomic, Item, Sequence, atomics, sequence};

const SUBJECT: Parameter = TEXT.given(Presence::OrContextString);
const PART: Parameter = ATOMIC.or_empty();
const SEARCH: &[Parameter] = &[TEXT, TEXT, COLLATION];

pub(super) const FUNCTIONS: &[Function] = &[
    function("codepoints-to-string", &[INTEGER.many()], |args| {
        just(atomics(args.items(0)).map(character).collect::<Result<String>>()?)
    }),
    function("string-to-codepoints", &[TEXT], |args| {
        args.budget().spend_on_items(args.text(0).len())?;
        Ok(sequence(args.text(0).chars().map(|c| c as usize)))
    }),
    function("compare", &[STRING.or_empty_result(), STRING.or_empty_result(), COLLATION], |args| {
        just(Atomic::integer(args.text(0).cmp(args.text(1)) as i64))
    }),
    function("codepoint-equal", &[STRING.or_empty_result(), STRING.or_empty_result()], |args| {
        just(args.text(0) == args.text(1))
    }),
    function("concat", &[PART, PART, PART.given(Presence::Repeated)], |args| {
        join(args, args.values.iter().flatten(), "")
    }),
    function("string-join", &[STRING.many(), STRING], |args| {
        join(args, args.items(0), args.text(1))
    }),
    function("substring", &[TEXT, DOUBLE, DOUBLE.optional()], |args| {
        let (skipped, taken) = args.window();
        just(args.text(0).chars().skip(skipped).take(taken).collect::<String>())
    }),
    function("string-length", &[SUBJECT], |args| just(args.text(0).chars().count())),
    function("normalize-space", &[SUBJECT], |args| {
        just(WhiteSpace::Collapse.apply(args.text(0)).into_owned())
    }),
    function("normalize-unicode", &[TEXT, STRING.optional()], normalize_unicode),
    function("upper-case", &[TEXT], |args| just(args.text(0).to_uppercase())),
    function("lower-case", &[TEXT], |args| just(args.text(0).to_lowercase())),
    function("translate", &[TEXT, STRING, STRING], translate),
    function("contains", SEARCH, |args| just(args.text(0).contains(args.text(1)))),
    function("starts-with", SEARCH, |args| just(args.text(0).starts_with(args.text(1)))),
    function("ends-with", SEARCH, |args| just(args.text(0).ends_with(args.text(1)))),
    function("substring-before", SEARCH, |args| just(around(args).0.to_owned())),
    function("substring-after", SEARCH, |args| just(around(args).1.to_owned())),
];

/// Any character of XML 1.1.
fn character(code: &Atomic<'_>) -> Result<char> {
    let number = code.as_number().and_then(|number| u32::try_from(number.to_i64()).ok());
    match number.and_then(char::from_u32) {
        None | Some('\0' | '\u{FFFE}' | '\u{FFFF}') => {
            fail("FOCH0001", format!("{code} is not the code of an XML character"))
        }
        Some(c) => Ok(c),
    }
}

fn join<'s, 'a: 's>(
    args: &Arguments<'_, 'a>,
    parts: impl IntoIterator<Item = &'s Item<'a>>,
    separator: &str,
) -> Result<Sequence<'a>> {
    let mut joined = String::new();
    for (index, part) in parts.into_iter().enumerate() {
        // Nothing has paid for the separator to be repeated.
        args.budget().spend_on_bytes(2 * separator.len())?;
        joined.push_str(if index == 0 { "" } else { separator });
        joined.push_str(&args.evaluator.string_value(part));
    }
    just(joined)
}

fn around<'s>(args: &'s Arguments<'_, '_>) -> (&'s str, &'s str) {
    args.text(0).split_once(args.text(1)).unwrap_or_default()
}

fn normalize_unicode<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    let text = args.text(0);
    // One character can decompose into many.
    args.budget().spend_on_items(text.len())?;
    let form = if args.has(1) { trim_space(args.text(1)).to_uppercase() } else { "NFC".to_owned() };
    just(match &*form {
        "" => text.to_owned(),
        "NFC" => text.nfc().collect(),
        "NFD" => text.nfd().collect(),
        "NFKC" => text.nfkc().collect(),
        "NFKD" => text.nfkd().collect(),
        _ => return fail("FOCH0003", format!("there is no normalization form {}", quoted(&form))),
    })
}

fn translate<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    args.budget().spend(args.text(0).len() / 2 + args.text(1).len())?;
    let (mut table, mut targets) = (HashMap::default(), args.text(2).chars());
    for source in args.text(1).chars() {
        table.entry(source).or_insert(targets.next());
    }
    let translated = args.text(0).chars().filter_map(|c| table.get(&c).copied().unwrap_or(Some(c)));
    just(translated.collect::<String>())
}
