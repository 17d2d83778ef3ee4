//! The namespace declarations that go without saying (section 2.2.2 of the report).

use super::ast::AstNode;
use super::literal::{escape_string, unescape_string};
use super::{Keyword, parse, with_line_ends_of};
use crate::diagnostic::{Source, Span};
use crate::limits::Limits;
use crate::names::{Binding, ns};

const XS_PREFIX: &str = "xs";

/// All declarations of a schema whose `namespace` options are `stated`.
pub(super) fn with_implied(stated: &[Binding], target: &str) -> Vec<Binding> {
    let implies = |prefix: &str, uri: &str| {
        let is_free = !stated.iter().any(|it| &*it.prefix == prefix || &*it.uri == uri);
        is_free.then(|| Binding { prefix: prefix.into(), uri: uri.into() })
    };
    let default = implies("", target).filter(|_| target != ns::XML && target != ns::XMLNS);
    let all = implies(XS_PREFIX, ns::XS).into_iter().chain(default).chain(stated.iter().cloned());
    all.filter(|binding| !binding.uri.is_empty()).collect()
}

/// The fewest `namespace` options that give a schema the declarations `declared`.
pub(super) fn to_state<'a>(declared: &[&'a Binding], target: &str) -> Vec<(&'a str, &'a str)> {
    let is_only = |uri: &str| declared.iter().filter(|it| &*it.uri == uri).count() == 1;
    let is_implied = |prefix: &str, uri: &str| match prefix {
        "" => uri == target && uri != ns::XS && is_only(uri),
        XS_PREFIX => uri == ns::XS && is_only(uri),
        _ => prefix == "xml",
    };
    let all =
        || declared.iter().map(|it| (&*it.prefix, &*it.uri)).filter(|(_, uri)| !uri.is_empty());
    let mut stated: Vec<_> = all().filter(|(prefix, uri)| !is_implied(prefix, uri)).collect();
    let has_default = all().any(|(prefix, _)| prefix.is_empty());
    if !(has_default
        || target.is_empty()
        || target == ns::XML
        || stated.iter().any(|(_, uri)| *uri == target))
    {
        stated.insert(0, ("", ""));
    }
    stated
}

/// Options to add to a file.
pub(crate) struct AddedOptions {
    pub options: Vec<String>,
    /// Where `text`, which holds them, is to be inserted.
    pub place: Span,
    pub text: String,
}

/// The options that declare new prefixes and change nothing else. A prefix for the target
/// namespace ends its being the default namespace, so that may have to be stated too.
pub(crate) fn options_for_prefixes(
    source: &Source,
    prefixes: &[(String, &str)],
    limits: &Limits,
) -> AddedOptions {
    let file = parse(source, limits).0;
    let is_option = |node: &&AstNode<'_>| node.keyword().is_some_and(Keyword::is_option);
    let (mut stated, mut target) = (Vec::new(), String::new());
    for option in file.nodes.iter().filter(is_option).filter_map(AstNode::statement) {
        let uri = option
            .arguments
            .first()
            .and_then(|it| unescape_string(&it.text).ok())
            .unwrap_or_default();
        let prefix = option.name.as_ref().map_or("", |it| &it.text);
        match option.keyword.keyword {
            Keyword::Namespace => stated.push(Binding { prefix: prefix.into(), uri: uri.into() }),
            Keyword::TargetNamespace => target = uri,
            _ => {}
        }
    }
    let before = with_implied(&stated, &target);
    let known = stated.len();
    stated.extend(
        prefixes
            .iter()
            .map(|(prefix, uri)| Binding { prefix: prefix.as_str().into(), uri: (*uri).into() }),
    );
    let after = with_implied(&stated, &target);
    let lost = before.iter().filter(|it| !after.contains(it));
    let option = |it: &Binding| {
        let space = if it.prefix.is_empty() { "" } else { " " };
        format!("namespace{space}{} \"{}\"", it.prefix, escape_string(&it.uri))
    };
    let options: Vec<_> = lost.chain(&stated[known..]).map(option).collect();
    let (at, text) = match file.nodes.iter().rfind(is_option) {
        Some(last) => (last.span.end as usize, format!("\n{}", options.join("\n"))),
        None => (0, format!("{}\n", options.join("\n"))),
    };
    AddedOptions {
        options,
        place: source.span(at..at),
        text: with_line_ends_of(source.text.as_bytes(), text),
    }
}
