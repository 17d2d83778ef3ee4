//! The source of a component in both syntaxes, highlighted.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::address::kind_word;
use super::html::Html;
use super::links::Links;
use crate::compact::{self, PrintOptions, Token, TokenKind};
use crate::components::definitions::{AttributeGroup, GroupDefinition};
use crate::components::{Attribute, Element, Type};
use crate::diagnostic::{SourceId, Span};
use crate::explain::Subject;
use crate::model::{Construct, Document, Item, Meta, QName, SymbolSpace};
use crate::names::NamespaceId;
use crate::schema::Components;
use crate::{Schema, xsd};

/// The columns that source is fitted into.
const WIDTH: usize = 92;

/// The schema's documents, by where their text is.
pub(super) struct SourceFiles<'s> {
    schema: &'s Components,
    /// From the folder that has them all, which a published site should not tell.
    names: FxHashMap<SourceId, String>,
}

pub(super) struct Listing {
    pub compact: Html,
    pub xsd: Html,
}

impl<'s> SourceFiles<'s> {
    pub fn new(schema: &'s Components) -> SourceFiles<'s> {
        let path = |source| {
            let name = schema.sources.get(source).map_or("", |source| &source.name);
            (source, std::path::absolute(name).unwrap_or_else(|_| name.into()))
        };
        let paths: Vec<(SourceId, PathBuf)> =
            schema.documents.iter().map(|it| path(it.source)).collect();
        let common = paths.iter().filter_map(|(_, path)| path.parent()).reduce(|common, other| {
            common.ancestors().find(|it| other.starts_with(it)).unwrap_or(Path::new(""))
        });
        let name = |(source, path): &(SourceId, PathBuf)| {
            let below = common.and_then(|it| path.strip_prefix(it).ok()).unwrap_or(path);
            (*source, below.iter().map(|it| it.to_string_lossy()).collect::<Vec<_>>().join("/"))
        };
        SourceFiles { schema, names: paths.iter().map(name).collect() }
    }

    pub fn name(&self, source: SourceId) -> String {
        self.names.get(&source).cloned().unwrap_or_default()
    }

    /// The source of the global component at `span`. The compact form leaves out annotations,
    /// which the page shows as text.
    pub fn listing(
        &self,
        span: Span,
        namespace: NamespaceId,
        links: Links<'_, 's>,
    ) -> Option<Listing> {
        let document = &*self.schema.document_at(span)?.model;
        let item = item_at(&document.items, span)?;
        let options = PrintOptions { width: WIDTH, annotations: false, ..PrintOptions::default() };
        let compact = compact::print_component(document, span, &options)?;
        let text = &self.schema.sources.get(span.source)?.text;
        let xsd = match text.get(span.range()).filter(|written| written.starts_with('<')) {
            Some(written) => unindented(written, &text[..span.start as usize]),
            None => as_xsd(document, item),
        };
        let references = references(item, namespace, links.explainer.schema);
        Some(Listing {
            compact: highlight_compact(compact.trim_end(), &references, links),
            xsd: highlight_xml(&xsd),
        })
    }
}

/// The component at `span`, which may be in a `redefine` or `override`.
fn item_at(items: &[Item], span: Span) -> Option<&Item> {
    match items.get(items.partition_point(|item| item.meta().span.end < span.end))? {
        Item::Inclusion(inclusion) => item_at(&inclusion.items, span),
        item => Some(item),
    }
}

/// `text` without the indentation that the end of `before` gives its first line.
fn unindented(text: &str, before: &str) -> String {
    let indent = &before[before.trim_end_matches([' ', '\t']).len()..];
    let lines = text.lines().map(|line| line.strip_prefix(indent).unwrap_or(line));
    lines.collect::<Vec<_>>().join("\n").replace('\t', "  ")
}

/// A schema document with one item of `document` in it.
fn as_xsd(document: &Document, item: &Item) -> String {
    let Meta { declared, scope, .. } = &document.meta;
    let alone = Document {
        meta: Meta { declared: declared.clone(), scope: scope.clone(), ..Meta::default() },
        target_namespace: document.target_namespace.clone(),
        element_form: document.element_form,
        attribute_form: document.attribute_form,
        block_default: document.block_default,
        final_default: document.final_default,
        default_attributes: document.default_attributes.clone(),
        xpath_default_namespace: document.xpath_default_namespace.clone(),
        items: vec![item.clone()],
        ..Document::default()
    };
    without_declaration(&xsd::print(&alone, WIDTH)).to_owned()
}

pub(super) fn without_declaration(xml: &str) -> &str {
    xml.strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>")).map_or(xml, |it| it.1).trim()
}

/// What each name in an item refers to, by its symbol space and as it is written.
type References<'s> = FxHashMap<(SymbolSpace, String), Subject<'s>>;

/// `own` is the namespace that a chameleon's names take on.
fn references<'s>(item: &Item, own: NamespaceId, schema: &'s Schema) -> References<'s> {
    let (names, globals) = (&schema.components().names, &schema.components().globals);
    let find = |space, namespace: NamespaceId, local: &str| {
        let name = &names.find(namespace, local)?;
        Some(match space {
            SymbolSpace::Element => {
                Subject::Element(Element::new(schema, *globals.elements.get(name)?))
            }
            SymbolSpace::Type => Subject::Type(Type::new(schema, *globals.types.get(name)?)),
            SymbolSpace::Attribute => {
                Subject::Attribute(Attribute::new(schema, *globals.attributes.get(name)?))
            }
            SymbolSpace::Group => {
                Subject::Group(GroupDefinition::new(schema, *globals.groups.get(name)?))
            }
            SymbolSpace::AttributeGroup => Subject::AttributeGroup(AttributeGroup::new(
                schema,
                *globals.attribute_groups.get(name)?,
            )),
            _ => return None,
        })
    };
    let mut references = References::default();
    Construct::from(item).walk(&mut |construct| {
        construct.for_each_reference(&mut |space, name: &QName| {
            let stated = names.find_namespace(&name.namespace);
            let mut namespaces = stated.into_iter().chain(name.namespace.is_empty().then_some(own));
            if let Some(subject) = namespaces.find_map(|it| find(space, it, &name.local)) {
                references.insert((space, name.to_string()), subject);
            }
        });
    });
    references
}

fn highlight_compact<'s>(text: &str, references: &References<'s>, links: Links<'_, 's>) -> Html {
    let (mut html, mut done) = (Html::default(), 0);
    let tokens: Vec<Token> = compact::tokens(text, 0).collect();
    let (mut brackets, mut is_in_heads, mut has_name) = (Vec::new(), false, false);
    for (index, token) in tokens.iter().enumerate() {
        html.text(&text[done..token.start]);
        done = token.end();
        let before = index.checked_sub(1).map_or("", |it| tokens[it].text);
        let after = tokens.get(index + 1).map_or("", |it| it.text);
        is_in_heads =
            before == "substitutes" || (is_in_heads && (token.text == "," || before == ","));
        let is_in_model = brackets.last() == Some(&"(");
        let space = match before {
            "@" => SymbolSpace::Group,
            "attributeGroup" => SymbolSpace::AttributeGroup,
            "attribute" => SymbolSpace::Attribute,
            _ if is_in_heads || is_in_model || before == "element" => SymbolSpace::Element,
            _ => SymbolSpace::Type,
        };
        let is_word = token.kind == TokenKind::Word;
        let is_own_name = is_word
            && !has_name
            && index > 0
            && tokens[index - 1].keyword().is_some_and(|it| it.is_component());
        has_name |= is_own_name;
        let is_declared =
            is_own_name || (space != SymbolSpace::Type && !is_in_heads && after == "{");
        let name = (space, token.text.trim_start_matches('\\').to_owned());
        match references.get(&name).filter(|_| is_word && !is_declared) {
            Some(&subject) => {
                let href = links.href(subject).unwrap_or_default();
                let tag = if href.is_empty() { "span" } else { "a" };
                html.open(tag, &[("class", kind_word(subject)), ("href", &href)])
                    .text(token.text)
                    .close(tag)
            }
            None => match token.kind {
                TokenKind::Word if token.keyword().is_some() && !is_declared && !is_in_model => {
                    html.element("b", "", token.text)
                }
                TokenKind::HashWord => html.element("b", "", token.text),
                TokenKind::String | TokenKind::Pattern | TokenKind::Fence => {
                    html.element("i", "", token.text)
                }
                TokenKind::Comment | TokenKind::Remark => html.element("small", "", token.text),
                TokenKind::Word | TokenKind::Mark => html.text(token.text),
            },
        };
        if token.opens() {
            brackets.push(token.text);
        } else if token.closes() {
            brackets.pop();
        }
    }
    html
}

/// Tags are in `b`, with their values in `i`, and comments in `small`.
pub(super) fn highlight_xml(mut text: &str) -> Html {
    let mut html = Html::default();
    while let Some(start) = text.find('<') {
        html.text(&text[..start]);
        text = &text[start..];
        let pairs = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((_, closer)) = pairs.iter().find(|(opener, _)| text.starts_with(opener)) {
            let end = text.find(closer).map_or(text.len(), |at| at + closer.len());
            html.element("small", "", &text[..end]);
            text = &text[end..];
            continue;
        }
        html.open("b", &[]);
        loop {
            let at = text.find(['>', '"', '\'']).unwrap_or(text.len());
            let Some(quote) = text[at..].chars().next().filter(|&mark| mark != '>') else {
                let end = text.len().min(at + 1);
                html.text(&text[..end]).close("b");
                text = &text[end..];
                break;
            };
            let end = text[at + 1..].find(quote).map_or(text.len(), |length| at + length + 2);
            html.text(&text[..at]).element("i", "", &text[at..end]);
            text = &text[end..];
        }
    }
    html.text(text);
    html
}
