//! Model to AST: chooses the notation for each construct, that of the 2003 report wherever it says
//! the same.

mod annotation;
mod attribute;
mod complex;
mod decorations;
mod element;
mod facet;
mod header;
mod loss;
mod particle;
mod prose;
mod simple;
mod spacing;
mod syntax;

use rustc_hash::FxHashMap;

use self::decorations::{Decorations, has_markup};
use self::loss::{StrictLoss, StrictLosses};
use self::syntax::{block, statement, string};
use super::ast::{AstNode, Block, Statement};
use super::{Keyword, PrintOptions};
use crate::diagnostic::Fault;
use crate::model::{self, Aside, Component, Document, InclusionKind, Item, Text};
use crate::names::Binding;

struct Raiser<'a> {
    options: PrintOptions,

    document: &'a Document,
    losses: StrictLosses,
    faults: Vec<Fault>,
    /// In strict mode, the local declarations that were moved to the top of the file.
    hoisted: FxHashMap<&'a str, &'a Binding>,
    /// The file's `documentationLanguage`.
    language: Option<&'a Text>,
}

pub(super) fn document<'a>(
    document: &'a Document,
    options: &PrintOptions,
) -> (Block<'a>, Vec<Fault>) {
    let mut raiser = Raiser::new(document, options);
    let file = raiser.file(document);
    raiser.faults.extend(raiser.losses.warnings());
    (file, raiser.faults)
}

pub(super) fn item<'a>(
    document: &'a Document,
    item: &'a Item,
    options: &PrintOptions,
) -> Option<AstNode<'a>> {
    Raiser::new(document, options).items(std::slice::from_ref(item), &mut Vec::new()).pop()
}

impl<'a> Raiser<'a> {
    fn new(document: &'a Document, options: &PrintOptions) -> Raiser<'a> {
        Raiser {
            options: *options,
            document,
            losses: StrictLosses::default(),
            faults: Vec::new(),
            hoisted: FxHashMap::default(),
            language: None,
        }
    }

    fn file(&mut self, document: &'a Document) -> Block<'a> {
        if self.keeps_remarks() {
            self.language = annotation::usual_language(document);
        }
        let mut items = &document.items[..];
        let header = self.owner_decorations(&document.meta, &mut items);
        let mut end = Decorations::default();
        if let [rest @ .., Item::Annotation(last)] = items
            && !has_markup(&header.after)
            && let Some(notes) = self.plain_annotation(last)
        {
            (items, end) = (rest, notes);
        }
        let (header, after) = header.without_after();
        let mut nodes = self.options(document, header, items.is_empty());
        let mut stranded = Vec::new();
        nodes.extend(self.items(items, &mut stranded));
        end.before.splice(0..0, stranded);
        end.before.extend(after.into_iter().chain(self.kept(&document.epilog)));
        let mut file = block(nodes);
        file.end = end.into_lead();
        spacing::top_level(&mut file);
        file
    }

    /// The decorations of a schema, `redefine` or `override`, with those of its first item if that
    /// is an annotation that can be written as comments.
    fn owner_decorations(
        &mut self,
        meta: &'a model::Meta,
        items: &mut &'a [Item],
    ) -> Decorations<'a> {
        let mut decorations = self.open_decorations(meta);
        if let [Item::Annotation(first), rest @ ..] = *items
            && let Some(notes) = self.plain_annotation(first)
        {
            decorations.before.extend(notes.before);
            decorations.own.splice(0..0, notes.own);
            *items = rest;
        }
        decorations
    }

    /// What stood before an annotation that is left out goes to the next item, or to `stranded`.
    fn items(&mut self, items: &'a [Item], stranded: &mut Vec<&'a Aside>) -> Vec<AstNode<'a>> {
        let mut nodes = Vec::with_capacity(items.len());
        for item in items {
            let mut node = match item {
                Item::Annotation(annotation)
                    if self.options.strict || !self.options.annotations =>
                {
                    if self.options.annotations {
                        self.losses.add(StrictLoss::Annotation, annotation.meta.head);
                    }
                    stranded.extend(self.kept(&annotation.meta.leading));
                    continue;
                }
                Item::Annotation(annotation) => self.annotation_item(annotation),
                Item::Inclusion(inclusion) => self.inclusion(inclusion),
                Item::Import(import) => self.import(import),
                Item::DefaultOpenContent(default) => {
                    self.open_content(&default.content, Some(default.applies_to_empty))
                }
                Item::Component(component) => self.component(component),
            };
            node.lead.splice(0..0, prose::asides(&std::mem::take(stranded), false));
            nodes.push(node);
        }
        nodes
    }

    fn component(&mut self, component: &'a Component) -> AstNode<'a> {
        match component {
            Component::SimpleType(ty) => self.simple_type(ty),
            Component::ComplexType(ty) => self.complex_type(ty),
            Component::Element(element) => {
                let (decorations, statement) = self.element(element);
                decorations.on(&element.meta, statement)
            }
            Component::Attribute(attribute) => self.attribute(attribute, false),
            Component::Group(group) => self.group(group),
            Component::AttributeGroup(group) => self.attribute_group(group),
            Component::Notation(notation) => {
                let statement = statement(Keyword::Notation, &notation.meta)
                    .declaring(&notation.name)
                    .with_clause(Keyword::Public, notation.public.iter().map(string))
                    .with_clause(Keyword::System, notation.system.iter().map(string));
                self.decorations(&notation.meta).on(&notation.meta, statement)
            }
        }
    }

    fn inclusion(&mut self, inclusion: &'a model::Inclusion) -> AstNode<'a> {
        let keyword = match inclusion.kind {
            InclusionKind::Include => Keyword::Include,
            InclusionKind::Redefine => Keyword::Redefine,
            InclusionKind::Override => Keyword::Override,
        };
        let mut statement = Statement {
            arguments: vec![string(&inclusion.location)],
            ..statement(keyword, &inclusion.meta)
        };
        if inclusion.kind == InclusionKind::Include {
            return self.decorations(&inclusion.meta).on(&inclusion.meta, statement);
        }
        let mut items = &inclusion.items[..];
        let mut decorations = self.owner_decorations(&inclusion.meta, &mut items);
        let mut stranded = Vec::new();
        let mut nodes = self.items(items, &mut stranded);
        decorations.after.splice(0..0, stranded);
        nodes.iter_mut().skip(1).for_each(spacing::set_apart);
        statement.block = decorations.block_if_needed(nodes);
        decorations.on(&inclusion.meta, statement)
    }

    fn import(&mut self, import: &'a model::Import) -> AstNode<'a> {
        let mut statement = statement(Keyword::Import, &import.meta)
            .with_clause(Keyword::Namespace, import.namespace.iter().map(string));
        statement.arguments.extend(import.location.iter().map(string));
        self.decorations(&import.meta).on(&import.meta, statement)
    }

    /// Refuses what XSD's rules forbid and the compact syntax therefore cannot say.
    fn refuse(&mut self, code: &'static str, meta: &model::Meta, message: &str) {
        self.faults.push(Fault::error(code, meta.head, message));
    }
}
