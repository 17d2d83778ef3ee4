//! Functions of qualified names and namespace declarations (section 11).

use super::parameter::{ELEMENT, QNAME, STRING, TEXT};
use super::{Arguments, Dependency, Function, function, just};
use crate::datatype::{Builtin, Data, QName};
use crate::diagnostic::quoted;
use crate::names::{split_qname, trim_space};
use crate::xpath::error::{Result, fail};
use crate::xpath::value::{Atomic, Sequence, sequence};

pub(super) const FUNCTIONS: &[Function] = &[
    function("QName", &[TEXT, STRING], make),
    function("prefix-from-QName", &[QNAME.or_empty_result()], |args| {
        Ok(ncname(args, |name| &name.prefix))
    }),
    function("local-name-from-QName", &[QNAME.or_empty_result()], |args| {
        Ok(ncname(args, |name| &name.local))
    }),
    function("namespace-uri-from-QName", &[QNAME.or_empty_result()], |args| {
        Ok(sequence(qname(args).map(|name| Atomic::uri(name.namespace.clone()))))
    }),
    function("resolve-QName", &[STRING.or_empty_result(), ELEMENT], resolve)
        .depending_on(Dependency::Namespaces),
    function("namespace-uri-for-prefix", &[TEXT, ELEMENT], |args| {
        Ok(sequence(namespace_of(args, args.text(0))?.map(Atomic::uri)))
    })
    .depending_on(Dependency::Namespaces),
    function("in-scope-prefixes", &[ELEMENT], |args| {
        Ok(sequence(bindings(args, 0)?.into_iter().map(|(prefix, _)| match prefix {
            "" => Atomic::string(prefix),
            _ => Atomic::String(Builtin::NcName, prefix.into()),
        })))
    })
    .depending_on(Dependency::Namespaces),
];

fn qname<'s>(args: &'s Arguments<'_, '_>) -> Option<&'s QName> {
    if let Data::QName(name) = args.data(0)? { Some(name) } else { None }
}

fn ncname<'a>(args: &Arguments<'_, 'a>, part: fn(&QName) -> &String) -> Sequence<'a> {
    let part = qname(args).map(part).filter(|part| !part.is_empty());
    sequence(part.map(|part| Atomic::String(Builtin::NcName, part.clone().into())))
}

/// The prefixes and namespaces in scope on the element that is argument `index`.
fn bindings<'a>(args: &Arguments<'_, 'a>, index: usize) -> Result<Vec<(&'a str, &'a str)>> {
    let nodes = args.evaluator.nodes;
    let Some(element) = args.node(index) else { return Ok(Vec::new()) };
    let binding = |node| (nodes.tree.name(node).local, nodes.tree.string_value(node));
    Ok(nodes.namespaces(element, args.budget())?.into_iter().map(binding).collect())
}

fn namespace_of<'a>(args: &Arguments<'_, 'a>, prefix: &str) -> Result<Option<&'a str>> {
    Ok(bindings(args, 1)?.into_iter().find(|binding| binding.0 == prefix).map(|binding| binding.1))
}

fn split(text: &str) -> Result<(&str, &str)> {
    let parts = split_qname(trim_space(text));
    parts.map_or_else(|| fail("FOCA0002", format!("{} is not a qualified name", quoted(text))), Ok)
}

fn make<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    let (namespace, (prefix, local)) = (trim_space(args.text(0)), split(args.text(1))?);
    if namespace.is_empty() && !prefix.is_empty() {
        return fail("FOCA0002", format!("{} has a prefix but no namespace", quoted(args.text(1))));
    }
    just(Atomic::qname(namespace, prefix, local))
}

fn resolve<'a>(args: &mut Arguments<'_, 'a>) -> Result<Sequence<'a>> {
    let (prefix, local) = split(args.text(0))?;
    match namespace_of(args, prefix)? {
        None if !prefix.is_empty() => {
            fail("FONS0004", format!("the prefix {} is not declared", quoted(prefix)))
        }
        namespace => just(Atomic::qname(namespace.unwrap_or_default(), prefix, local)),
    }
}
