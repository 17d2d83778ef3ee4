//! Notations that look like those of other languages, but mean something else here.

use super::blocks;
use crate::compact::ast::*;
use crate::compact::literal::{inner_comment_start, is_invisible, unescape_string};
use crate::compact::{Keyword, MAX_ERRORS, TARGET_NS};
use crate::diagnostic::{Fault, Source, Span, quoted};
use crate::names::{is_name_char, ns};

pub(in crate::compact) fn in_notation(file: &Block<'_>, source: &Source) -> Vec<Fault> {
    let mut warnings = Vec::from_iter(namespace_without_target(file));
    for (_, block) in blocks(file) {
        warnings.extend(block.end.iter().filter_map(unclosed_comment));
        for node in block.nodes.iter().filter(|node| !node.broken) {
            warnings.extend(node.lead.iter().filter_map(unclosed_comment));
            match &node.kind {
                AstKind::Particle(particle) => warnings.extend(open_lower_bound(particle)),
                AstKind::Facet(facet) => warnings.extend(of_facet(node, facet, source)),
                _ => {}
            }
            if let Some(statement) = node.any_statement() {
                warnings.extend(backslash_in_location(statement));
                warnings.extend(quoted_word(statement));
                warnings.extend(commas_in_namespace(statement));
                warnings.extend(statement.value.iter().filter_map(|it| xml_reference(&it.string)));
            }
        }
    }
    warnings.truncate(MAX_ERRORS);
    warnings
}

/// `namespace "urn:a"` alone, which leaves all that the file declares in no namespace.
fn namespace_without_target(file: &Block<'_>) -> Option<Fault> {
    let statements = || file.nodes.iter().filter_map(AstNode::statement);
    let with = |keyword| statements().filter(move |it| it.keyword.keyword == keyword);
    let default = with(Keyword::Namespace).find(|it| it.name.is_none())?;
    let uri = &default.arguments.first()?.text;
    let is_explained = uri.is_empty()
        || uri == ns::XS
        || with(Keyword::Namespace).filter(|it| it.name.is_none()).count() > 1
        || with(Keyword::TargetNamespace).next().is_some()
        || with(Keyword::Import)
            .any(|it| it.clause_value(Keyword::Namespace).is_some_and(|it| it.text == *uri));
    let span = default.keyword.span;
    let message =
        "this only says where to look for names; what the file declares is in no namespace";
    (!is_explained && !file.nodes.iter().any(|node| node.broken)).then(|| {
        Fault::warning("no-target-namespace", span, message).with_fix(
            "to declare it in this one, write `targetNamespace`",
            span,
            "targetNamespace",
        )
    })
}

/// `a[,5]`, which the report starts at 1, though `length=[,5]` starts at 0.
fn open_lower_bound(particle: &Particle<'_>) -> Option<Fault> {
    let Some(Occurrence::Range(range)) = &particle.occurrence else { return None };
    let max = range.max.value.as_ref().filter(|_| range.min.value.is_none())?;
    let (span, max) = (range.span, &max.text);
    let message =
        format!("{} means at least once, not at least zero times", quoted(&format!("[,{max}]")));
    let (optional, required) = (format!("[0,{max}]"), format!("[1,{max}]"));
    Some(
        Fault::warning("open-lower-bound", span, message)
            .with_fix(format!("if it may be left out, write {}", quoted(&optional)), span, optional)
            .with_fix(format!("if it is required, write {}", quoted(&required)), span, required),
    )
}

fn of_facet(node: &AstNode<'_>, facet: &Facet<'_>, source: &Source) -> Option<Fault> {
    let FacetValue::Single(value) = &facet.value else { return None };
    match value.kind {
        ValueKind::Pattern if value.text.is_empty() => Some(empty_pattern(node.span, source)),
        ValueKind::Pattern => anchors(value).or_else(|| xml_reference(value)),
        ValueKind::String => xml_reference(value),
        _ => None,
    }
}

fn empty_pattern(span: Span, source: &Source) -> Fault {
    let message = "`//` is not a comment, but a pattern that only the empty string matches";
    let fault = Fault::warning("empty-pattern", span, message);
    let rest = source.text[span.end as usize..].split(['\n', '\r']).next().unwrap_or_default();
    // A remark would take the closing brace with it.
    let fault = match rest.contains('}') {
        true => fault.with_fix("remove it", span, ""),
        false => fault.with_fix("start a remark with `#`", span, "#"),
    };
    fault.with_fix("if the pattern is meant, write `pattern=\"\"`", span, "pattern=\"\"")
}

fn anchors(pattern: &Value<'_>) -> Option<Fault> {
    crate::datatype::pattern::anchors_warning(&pattern.text, pattern.span)
}

/// `"R&amp;D"`, as it would be written in XSD.
fn xml_reference(value: &Value<'_>) -> Option<Fault> {
    let (range, meant) = value.text.match_indices('&').find_map(|(at, _)| {
        let after = &value.text[at + 1..];
        let name = &after[..after.bytes().take("#x10FFFF;".len()).position(|byte| byte == b';')?];
        let meant = match name {
            "amp" => '&',
            "lt" => '<',
            "gt" => '>',
            "quot" => '"',
            "apos" => '\'',
            _ => char::from_u32(match name.strip_prefix("#x") {
                Some(digits) => u32::from_str_radix(digits, 16).ok()?,
                None => name.strip_prefix('#')?.parse().ok()?,
            })?,
        };
        Some((at..at + name.len() + "&;".len(), meant))
    })?;
    let (text, span) = (&value.text[range.clone()], value.span.part(&value.text, range));
    let message =
        format!("{} stands for itself here, not for one character as in XML", quoted(text));
    let fault = Fault::warning("xml-reference", span, message);
    let is_string = value.kind == ValueKind::String;
    let spelt = match meant {
        '"' | '\\' if is_string => format!("\\{meant}"),
        '/' if !is_string => "\\/".to_owned(),
        _ if !is_invisible(meant) => meant.to_string(),
        _ if is_string => format!("\\u{{{:X}}}", meant as u32),
        '\t' | '\n' | '\r' => meant.escape_default().to_string(),
        _ => {
            return Some(
                fault.with_help("write `pattern=\"…\"`, where `\\u{A0}` is one character"),
            );
        }
    };
    let fault = fault.with_fix(format!("write {}", quoted(&spelt)), span, spelt);
    Some(match is_string {
        true => fault.with_fix(
            "if it is meant, write its `&` as `\\u{26}`",
            span,
            format!("\\u{{26}}{}", &text[1..]),
        ),
        false => fault,
    })
}

/// `/* One   "a", /* Two */`, where the first comment has swallowed a value.
fn unclosed_comment(decoration: &Decoration<'_>) -> Option<Fault> {
    let body = decoration.note_body().filter(|body| body.ticks == 0)?;
    let at = inner_comment_start(&body.text)?;
    let first_line =
        body.text[..at].split(['\n', '\r']).next()?.trim_end_matches([' ', '\t']).len();
    let message = "this `/*` is inside a comment, and so is all since that began";
    Some(
        Fault::warning("unclosed-comment", body.span.part(&body.text, at..at + 2), message)
            .with_related(
                Span { end: body.span.start, ..decoration.span },
                "the comment begins here",
            )
            .with_fix(
                "close the first comment",
                body.span.part(&body.text, first_line..first_line),
                " */",
            ),
    )
}

/// `include "types\new.xsd"`, which holds a line feed.
fn backslash_in_location(statement: &Statement<'_>) -> Option<Fault> {
    let location =
        statement.arguments.first().filter(|_| statement.keyword.keyword.is_inclusion())?;
    let text = unescape_string(&location.text).ok().filter(|_| location.text.contains('\\'))?;
    text.split(['\n', '\r', '\t']).skip(1).find(|after| after.starts_with(is_name_char))?;
    let message = "a backslash starts an escape, so this location has white space in it";
    let mended = location.text.replace("\\\\", "/").replace('\\', "/");
    let fault = Fault::warning("escape-in-location", location.span, message);
    Some(fault.with_fix("separate folders with `/`", location.span, mended))
}

/// `xpathDefaultNamespace "##targetNS"`, which is a URI.
fn quoted_word(statement: &Statement<'_>) -> Option<Fault> {
    let value = match statement.keyword.keyword {
        Keyword::XpathDefaultNamespace => statement.arguments.first(),
        _ => statement.clause_value(Keyword::XpathDefaultNamespace),
    };
    let value = value.filter(|it| it.kind == ValueKind::String && it.text == TARGET_NS)?;
    let span = Span { start: value.span.start - 1, end: value.span.end + 1, ..value.span };
    let message = "in quotes this is a namespace of that name, not the target namespace";
    Some(Fault::warning("quoted-word", span, message).with_fix(
        "leave out the quotes",
        span,
        TARGET_NS,
    ))
}

/// `any namespace "urn:a, urn:b"`, where the first URI ends in a comma.
fn commas_in_namespace(statement: &Statement<'_>) -> Option<Fault> {
    let is_wildcard = matches!(statement.keyword.keyword, Keyword::Any | Keyword::AnyAttribute);
    let mut values = statement.clauses.iter().filter(|_| is_wildcard).flat_map(|it| &it.values);
    let value = values.find(|it| it.text.contains(", "))?;
    let fault = Fault::warning(
        "comma-in-namespace",
        value.span,
        "the comma in this string is part of a namespace's name",
    );
    Some(fault.with_fix(
        "give each namespace its own quotes",
        value.span,
        value.text.replace(", ", "\", \""),
    ))
}
