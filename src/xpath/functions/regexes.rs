//! Functions that use regular expressions (section 7.6).

use std::sync::OnceLock;

use super::parameter::{STRING, TEXT};
use super::{Arguments, Function, function, just};
use crate::datatype::pattern::{Captures, Regex, RegexFlags};
use crate::diagnostic::{DiagnosticKind, quoted};
use crate::limits::Limit;
use crate::xpath::error::{EvaluationError, Result, fail};
use crate::xpath::value::Sequence;

pub(super) const FUNCTIONS: &[Function] = &[
    function("matches", &[TEXT, STRING, STRING.optional()], matches),
    function("replace", &[TEXT, STRING, STRING, STRING.optional()], |args| {
        with_regex(args, 3, |regex| just(replace(args, regex)?))
    }),
    function("tokenize", &[TEXT, STRING, STRING.optional()], |args| {
        with_regex(args, 2, |regex| tokenize(args, regex))
    }),
];

/// Before it is compiled, each byte of a pattern is paid for as if it were part of a large class.
const STEPS_PER_PATTERN_BYTE: usize = 200;

/// The first regular expression that a call was given. Nearly always it is the only one.
#[derive(Debug, Default)]
pub(in crate::xpath) struct RegexCache(OnceLock<Box<(String, RegexFlags, Regex)>>);

/// The pattern is the second argument, and `flags` is the index of the flags.
fn with_regex<T>(
    args: &Arguments<'_, '_>,
    flags: usize,
    run: impl FnOnce(&Regex) -> Result<T>,
) -> Result<T> {
    let (pattern, letters) = (args.text(1), args.text(flags));
    let Some(flags) = RegexFlags::parse(letters) else {
        return fail("FORX0001", format!("the flags {} are not among `smix`", quoted(letters)));
    };
    if let Some(cached) = args.regex.0.get().filter(|it| it.0 == pattern && it.1 == flags) {
        return run(&cached.2);
    }
    args.budget().spend(pattern.len().saturating_mul(STEPS_PER_PATTERN_BYTE))?;
    let regex = Regex::parse(pattern, flags, &args.evaluator.dynamic.limits).or_else(|fault| {
        if fault.kind == DiagnosticKind::Limit {
            return Err(EvaluationError::Limit(Limit::PatternDepth));
        }
        fail("FORX0002", format!("{} is no regular expression: {}", quoted(pattern), fault.message))
    })?;
    let result = run(&regex);
    args.regex.0.get_or_init(|| Box::new((pattern.to_owned(), flags, regex)));
    result
}

fn matches<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    let (text, cached) = (args.text(0), args.regex.0.get());
    with_regex(args, 2, |regex| {
        let is_reused = cached.is_some_and(|cached| std::ptr::eq(&cached.2, regex));
        match is_reused.then(|| regex.is_match_by_table(text)).flatten() {
            Some(is_match) => just(is_match),
            None => just(find(args, regex, text, 0)?.is_some()),
        }
    })
}

fn find(
    args: &Arguments<'_, '_>,
    regex: &Regex,
    text: &str,
    from: usize,
) -> Result<Option<Captures>> {
    args.budget().lend(|steps| regex.find(text, from, steps))
}

/// Visits each match with the text before it, and gives the text after the last.
fn split<'t>(
    args: &'t Arguments<'_, '_>,
    regex: &Regex,
    mut visit: impl FnMut(&str, &Captures) -> Result<()>,
) -> Result<&'t str> {
    if find(args, regex, "", 0)?.is_some() {
        return fail("FORX0003", format!("{} matches the empty string", quoted(args.text(1))));
    }
    let (text, mut at) = (args.text(0), 0);
    while let Some(found) = find(args, regex, text, at)? {
        visit(&text[at..found.range(0).start], &found)?;
        at = found.range(0).end;
    }
    Ok(&text[at..])
}

fn tokenize<'a>(args: &Arguments<'_, 'a>, regex: &Regex) -> Result<Sequence<'a>> {
    let mut tokens = Sequence::new();
    let last = split(args, regex, |token, _| {
        tokens.push(token.to_owned().into());
        args.budget().spend_on_items(2)
    })?;
    if !args.text(0).is_empty() {
        tokens.push(last.to_owned().into());
    }
    Ok(tokens)
}

enum ReplacementPart<'t> {
    Text(&'t str),
    Group(usize),
}

fn replace(args: &Arguments<'_, '_>, regex: &Regex) -> Result<String> {
    args.budget().spend_on_items(args.text(2).len())?;
    let (pieces, mut result) = (pieces(args.text(2), regex.groups())?, String::new());
    let last = split(args, regex, |before, found| {
        result.push_str(before);
        pieces.iter().try_for_each(|piece| {
            let text = match *piece {
                ReplacementPart::Text(text) => text,
                ReplacementPart::Group(group) => &args.text(0)[found.range(group)],
            };
            args.budget().spend(1)?;
            args.budget().spend_on_bytes(text.len()).map(|()| result.push_str(text))
        })
    })?;
    Ok(result + last)
}

/// Reads a replacement, in which `$1` is a group and `\$` and `\\` are escapes.
fn pieces(mut rest: &str, groups: usize) -> Result<Vec<ReplacementPart<'_>>> {
    let mut pieces = Vec::new();
    while let Some(at) = rest.find(['$', '\\']) {
        pieces.push(ReplacementPart::Text(&rest[..at]));
        let mut end = at + 2;
        match rest.as_bytes()[at..] {
            [b'\\', b'\\' | b'$', ..] => pieces.push(ReplacementPart::Text(&rest[at + 1..end])),
            [b'$', digit @ b'0'..=b'9', ..] => {
                let mut group = usize::from(digit - b'0');
                while let Some(digit @ b'0'..=b'9') = rest.as_bytes().get(end)
                    && let longer = group * 10 + usize::from(digit - b'0')
                    && longer <= groups.max(9)
                {
                    (group, end) = (longer, end + 1);
                }
                pieces.extend((group <= groups).then_some(ReplacementPart::Group(group)));
            }
            _ => return fail("FORX0004", r"in a replacement, write `\$` for `$` and `\\` for `\`"),
        }
        rest = &rest[end..];
    }
    pieces.push(ReplacementPart::Text(rest));
    Ok(pieces)
}
