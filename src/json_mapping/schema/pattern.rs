//! Regular expressions in the dialect of JSON Schema, which is ECMAScript's.
//!
//! Each matches at least what the schema allows. Unicode's large classes are kept exact only
//! within ASCII, since the engines differ on their names and contents.

use std::fmt::Write;

use crate::datatype::Builtin;
use crate::datatype::pattern::{CharSet, Pattern, PatternNode, PatternNodeId};
use crate::json_mapping::key::{FIXED_PREFIXES, NameOf};
use crate::limits::with_stack;
use crate::schema::{Components, NameSet};

/// Some engines refuse a greater count.
const GREATEST_COUNT: u64 = 1000;
/// A class with more ranges beyond ASCII than this takes all of them.
const MOST_RANGES: usize = 8;

/// For the texts that match one of `patterns`.
pub(super) fn of_patterns(patterns: &[Pattern]) -> String {
    let mut regex = "^(?:".to_owned();
    for (index, pattern) in patterns.iter().enumerate() {
        regex.extend((index > 0).then_some('|'));
        let syntax = pattern.syntax();
        write_node(&mut regex, (&syntax.nodes, &syntax.sets()), syntax.root());
    }
    regex + ")$"
}

fn write_node(regex: &mut String, pattern: (&[PatternNode], &[CharSet]), id: PatternNodeId) {
    let (nodes, sets) = pattern;
    with_stack(|| match &nodes[id] {
        PatternNode::Set(set) => write_set(regex, &sets[*set]),
        PatternNode::Sequence(parts) => {
            parts.iter().for_each(|&part| write_node(regex, pattern, part))
        }
        PatternNode::Choice(branches) => {
            for (index, &branch) in branches.iter().enumerate() {
                regex.push_str(if index == 0 { "(?:" } else { "|" });
                write_node(regex, pattern, branch);
            }
            regex.push(')');
        }
        &PatternNode::Repeat { body, min, max, .. } => {
            let is_atom = matches!(nodes[body], PatternNode::Set(_) | PatternNode::Choice(_));
            regex.push_str(if is_atom { "" } else { "(?:" });
            write_node(regex, pattern, body);
            regex.push_str(if is_atom { "" } else { ")" });
            _ = match (min.min(GREATEST_COUNT), Some(max).filter(|&it| it <= GREATEST_COUNT)) {
                (0, Some(1)) => write!(regex, "?"),
                (0, None) => write!(regex, "*"),
                (1, None) => write!(regex, "+"),
                (min, None) => write!(regex, "{{{min},}}"),
                (min, Some(max)) if min == max => write!(regex, "{{{min}}}"),
                (min, Some(max)) => write!(regex, "{{{min},{max}}}"),
            };
        }
        PatternNode::Capture { .. }
        | PatternNode::BackReference(_)
        | PatternNode::Start
        | PatternNode::End => {
            unreachable!("only XPath has these")
        }
    });
}

fn write_set(regex: &mut String, set: &CharSet) {
    let beyond = set.ranges().iter().filter(|range| !range.1.is_ascii());
    let is_large =
        beyond.clone().count() > MOST_RANGES || beyond.clone().any(|it| it.1 > '\u{D7FF}');
    let mut ranges = set.ranges().to_vec();
    if is_large {
        ranges.clear();
        for c in ('\0'..='\x7F').filter(|&c| !set.contains(c)) {
            match ranges.last_mut().filter(|range| range.1 as u32 + 1 == c as u32) {
                Some(range) => range.1 = c,
                None => ranges.push((c, c)),
            }
        }
    }
    match (is_large, &ranges[..]) {
        (true, []) => regex.push_str(r"[\s\S]"),
        (false, []) => regex.push_str(r"[^\s\S]"),
        (false, &[(first, last)]) if first == last => write_char(regex, first),
        _ => {
            regex.push_str(if is_large { "[^" } else { "[" });
            for (first, last) in ranges {
                write_class_char(regex, first);
                if last > first {
                    regex.push('-');
                    write_class_char(regex, last);
                }
            }
            regex.push(']');
        }
    }
}

fn write_class_char(regex: &mut String, c: char) {
    if c == '-' { regex.push_str(r"\-") } else { write_char(regex, c) }
}

fn write_char(regex: &mut String, c: char) {
    match c {
        '\0'..' ' | '\x7F' => _ = write!(regex, r"\x{:02x}", c as u32),
        _ if r"\^$.|?*+()[]{}".contains(c) => regex.extend(['\\', c]),
        _ => regex.push(c),
    }
}

/// For the keys of the names that a wildcard allows.
pub(super) fn of_wildcard(schema: &Components, of: NameOf, allowed: &NameSet) -> String {
    let literal = |text: &str| {
        let mut regex = String::new();
        text.chars().for_each(|c| write_char(&mut regex, c));
        regex
    };
    let allows = |uri| allowed.allows_namespace(schema.names.find_namespace(uri));
    let listed: Vec<_> =
        allowed.namespaces.iter().map(|&it| literal(schema.names.uri(it))).collect();
    let listed = format!(r"(?:{})\}}", listed.join("|"));
    let expanded = match (allowed.negated, allowed.namespaces.is_empty()) {
        (true, true) => r"\{".to_owned(),
        (true, false) => format!(r"\{{(?!{listed}[^}}]+$)"),
        (false, _) => format!(r"\{{{listed}"),
    };
    let prefixed = FIXED_PREFIXES.iter().filter(|it| allows(it.1)).map(|it| format!("{}:", it.0));
    let unqualified = allows("").then(|| "[^@${:]+$".to_owned());
    let forms: Vec<_> = [expanded].into_iter().chain(prefixed).chain(unqualified).collect();
    format!("^{}(?:{})", of.sigil(), forms.join("|"))
}

/// For the texts of a primitive type that JSON has as strings, roughly.
pub(super) fn of_primitive(primitive: Builtin) -> Option<String> {
    const YEAR: &str = "-?[0-9]{4,}";
    const MONTH: &str = "(?:0[1-9]|1[0-2])";
    const DAY: &str = "(?:0[1-9]|[12][0-9]|3[01])";
    const TIME: &str = r"[0-2][0-9]:[0-5][0-9]:[0-6][0-9](?:\.[0-9]+)?";
    let moment = match primitive {
        Builtin::Duration => return Some("^-?P[0-9YMDTHS.]+$".to_owned()),
        Builtin::HexBinary => return Some("^[0-9A-Fa-f]*$".to_owned()),
        Builtin::Base64Binary => return Some("^[A-Za-z0-9+/= ]*$".to_owned()),
        Builtin::DateTime => format!("{YEAR}-{MONTH}-{DAY}T{TIME}"),
        Builtin::Date => format!("{YEAR}-{MONTH}-{DAY}"),
        Builtin::Time => TIME.to_owned(),
        Builtin::GYearMonth => format!("{YEAR}-{MONTH}"),
        Builtin::GYear => YEAR.to_owned(),
        Builtin::GMonthDay => format!("--{MONTH}-{DAY}"),
        Builtin::GMonth => format!("--{MONTH}(?:--)?"),
        Builtin::GDay => format!("---{DAY}"),
        _ => return None,
    };
    Some(format!("^{moment}(?:Z|[+-][01][0-9]:[0-5][0-9])?$"))
}
