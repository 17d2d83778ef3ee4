//! Functions of nodes and documents (sections 2, 14 and 15.5). A tree here has no document node,
//! and no other document is available (`cvc-xpath`).

use super::parameter::{ATOMIC, ITEM, NODE, Parameter, STRING, TEXT};
use super::{Arguments, Dependency, Function, function, just};
use crate::names::ns;
use crate::uri::resolve;
use crate::xpath::error::{Result, fail};
use crate::xpath::names::NodeName;
use crate::xpath::tree::{NodeId, NodeKind, Typed};
use crate::xpath::value::{Atomic, Sequence, sequence};

const SUBJECT: Parameter = NODE.or_empty().or_context();

pub(super) const FUNCTIONS: &[Function] = &[
    function("data", &[ATOMIC.many()], |args| Ok(args.take(0))),
    function("string", &[ITEM.or_empty().or_context()], |args| {
        let item = args.items(0).first();
        just(Atomic::string(item.map_or("".into(), |item| args.evaluator.string_value(item))))
    }),
    function("name", &[SUBJECT], |args| match name(args) {
        NodeName { prefix: "", local, .. } => just(Atomic::string(local)),
        NodeName { prefix, local, .. } => just(format!("{prefix}:{local}")),
    }),
    function("local-name", &[SUBJECT], |args| just(Atomic::string(name(args).local))),
    function("namespace-uri", &[SUBJECT], |args| just(Atomic::uri(name(args).namespace))),
    function("node-name", &[NODE.or_empty_result()], |args| {
        let NodeName { namespace, prefix, local } = name(args);
        Ok(sequence((!local.is_empty()).then(|| Atomic::qname(namespace, prefix, local))))
    }),
    function("nilled", &[NODE.or_empty_result()], |args| {
        let nodes = args.evaluator.nodes;
        let element = args.node(0).filter(|&node| nodes.tree.kind(node) == NodeKind::Element);
        Ok(sequence(element.map(|element| matches!(nodes.typed(element), Typed::Nilled(_)))))
    }),
    function("root", &[NODE.or_empty_result().or_context()], |args| {
        Ok(sequence(args.evaluator.nodes.root))
    })
    .depending_on(Dependency::Root),
    function("lang", &[TEXT, NODE.or_context()], is_in_language),
    function("base-uri", &[NODE.or_empty_result().or_context()], base_uri),
    function("document-uri", &[NODE.or_empty_result()], |_| Ok(Sequence::new())),
    function("id", &[STRING.many(), NODE.or_context()], no_document),
    function("idref", &[STRING.many(), NODE.or_context()], no_document),
    function("element-with-id", &[STRING.many(), NODE.or_context()], no_document),
    function("doc", &[STRING.or_empty_result()], |_| {
        fail("FODC0002", "no other document is available")
    }),
    function("doc-available", &[TEXT], |_| just(false)),
    function("collection", &[TEXT.optional()], |args| match args.atomic(0) {
        Some(_) => fail("FODC0004", "no collection is available"),
        None => Ok(Sequence::new()),
    }),
];

fn name<'a>(args: &Arguments<'_, 'a>) -> NodeName<'a> {
    args.node(0).map(|node| args.evaluator.nodes.tree.name(node)).unwrap_or_default()
}

fn no_document<'a>(_: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    fail("FODC0001", "IDs are looked up in a document, and only an element is in sight")
}

/// The values of `xml:{local}` on a node and around it, innermost first.
fn inherited<'a>(
    args: &Arguments<'_, 'a>,
    node: Option<NodeId>,
    local: &str,
) -> Result<Vec<&'a str>> {
    let (nodes, mut values) = (args.evaluator.nodes, Vec::new());
    for element in node.into_iter().flat_map(|node| nodes.ancestry(node)) {
        args.budget().spend(1 + nodes.attributes(element).count())?;
        let is_wanted = |&it: &NodeId| {
            nodes.tree.name(it).local == local && nodes.tree.name(it).namespace == ns::XML
        };
        values.extend(
            nodes.attributes(element).find(is_wanted).map(|it| nodes.tree.string_value(it)),
        );
    }
    Ok(values)
}

fn is_in_language<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    let Some(language) = inherited(args, args.node(1), "lang")?.first().copied() else {
        return just(false);
    };
    args.budget().spend_on_bytes(language.len())?;
    let fold_case = |text: &str| -> String {
        let upper = text.chars().flat_map(char::to_lowercase).flat_map(char::to_uppercase);
        upper.flat_map(char::to_lowercase).collect()
    };
    let language = fold_case(language);
    let rest = language.strip_prefix(&fold_case(args.text(0)));
    just(rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('-')))
}

fn base_uri<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    let tree = args.evaluator.nodes.tree;
    if args.node(0).is_some_and(|node| tree.kind(node) == NodeKind::Namespace) {
        return Ok(Sequence::new());
    }
    let mut base = args.evaluator.dynamic.base_uri();
    for reference in inherited(args, args.node(0), "base")?.into_iter().rev() {
        let resolved = resolve(reference, base.as_deref().unwrap_or_default());
        args.budget().spend(resolved.len() + reference.len())?;
        base = Some(resolved);
    }
    Ok(sequence(base.map(Atomic::uri)))
}
