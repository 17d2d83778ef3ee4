//! Completion of keywords, names and locations, also in a half-written file.

mod context;

use std::collections::HashSet;
use std::fs;

use gen_lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionParams, Documentation};

use self::context::{Place, Wanted};
use super::documentation;
use crate::compact::Keyword;
use crate::datatype::Builtin;
use crate::lsp::position;
use crate::lsp::workspace::{View, Workspace};
use crate::model::SymbolSpace;
use crate::names::{XsdVersion, ns};
use crate::schema::locate::{Address, Syntax};

/// How many characters of documentation go with each item. A list may have thousands.
const SUMMARY: usize = 300;

pub(in crate::lsp) fn list(
    workspace: &mut Workspace,
    params: CompletionParams,
) -> Option<Vec<CompletionItem>> {
    let at = params.text_document_position_params;
    let view = workspace.view(&at.text_document.uri).filter(|it| it.syntax == Syntax::Xscs)?;
    let context = context::at(&view.source.text, view.offset(at.position));
    let mut offer =
        Offer { view: &view, version: workspace.config.settings.version, items: Vec::new() };
    match context.wanted {
        Wanted::Nothing => {}
        Wanted::Location => offer.files(&view.source.text[context.typed.clone()]),
        Wanted::Components(space) => offer.components(space, true),
        Wanted::Words(words) => offer.words(words.iter().copied()),
        Wanted::Item(place) => offer.items_of(place, &context.locals),
    }
    let mut items = offer.items;
    let mut seen = HashSet::new();
    items.retain(|item| seen.insert(item.label.clone()));
    // Editors differ on whether a word holds `:`, `-` or `.`, so each item says what it replaces.
    let mut edit = position::edit(&view.source, context.typed, String::new());
    for item in &mut items {
        edit.new_text.clone_from(&item.label);
        item.text_edit = Some(edit.clone().into());
    }
    Some(items)
}

struct Offer<'v> {
    view: &'v View,
    version: XsdVersion,
    items: Vec<CompletionItem>,
}

impl Offer<'_> {
    fn add(&mut self, label: String, kind: Kind, detail: Option<&str>) -> &mut CompletionItem {
        let (kind, detail) = (Some(kind), detail.map(str::to_owned));
        self.items.push_mut(CompletionItem { label, kind, detail, ..CompletionItem::default() })
    }

    fn words<'w>(&mut self, words: impl Iterator<Item = &'w str>) {
        words.for_each(|word| _ = self.add(word.to_owned(), Kind::Keyword, None));
    }

    fn items_of(&mut self, place: Place, locals: &[&str]) {
        use Keyword::*;
        for name in locals {
            self.add((*name).to_owned(), Kind::Field, Some("element declared in this block"));
        }
        match place {
            Place::Model => self.components(SymbolSpace::Element, true),
            Place::Block(Element | Alternative) => self.components(SymbolSpace::Type, true),
            Place::Block(Attribute | SimpleType | List | Union | ComplexType) => {
                self.components(SymbolSpace::Type, false);
            }
            _ => {}
        }
        self.words(Keyword::ALL.iter().filter(|&&it| starts_item(it, place)).map(|it| it.text()));
    }

    /// The global components that the file's prefixes can name.
    fn components(&mut self, space: SymbolSpace, with_complex_types: bool) {
        let view = self.view;
        for occurrence in view.analysis.occurrences() {
            let symbol = &occurrence.symbol;
            if let Some(declaration) = &occurrence.declaration
                && (symbol.space, symbol.owner) == (space, None)
                && (with_complex_types || !declaration.is_complex_type)
                && let Some(label) = self.spell(&symbol.namespace, &symbol.name)
            {
                let summary: String =
                    documentation::lines(declaration).join("\n").chars().take(SUMMARY).collect();
                let item = self.add(label, kind(space), Some(space.noun()));
                item.documentation =
                    (!summary.is_empty()).then_some(Documentation::String(summary));
            }
        }
        if space == SymbolSpace::Type {
            let version = self.version;
            let simple = Builtin::all().filter(|it| it.since() <= version).map(Builtin::name);
            for name in simple.chain(with_complex_types.then_some("anyType")) {
                if let Some(label) = self.spell(ns::XS, name) {
                    self.add(label, kind(space), Some("built-in type"));
                }
            }
        }
    }

    fn spell(&self, namespace: &str, name: &str) -> Option<String> {
        let prefix = match self.view.analysis.part(self.view.source.id) {
            // A chameleon names what it has taken on as if that had no namespace.
            Some(part)
                if part.model.target_namespace.is_none() && &*part.namespace == namespace =>
            {
                part.model.meta.scope.prefix_for("")?
            }
            Some(part) => part.model.meta.scope.prefix_for(namespace)?,
            None => (namespace == ns::XS).then_some("xs")?,
        };
        Some(match prefix {
            "" if Keyword::reserves(name) => format!("\\{name}"),
            "" => name.to_owned(),
            _ => format!("{prefix}:{name}"),
        })
    }

    /// The schemas and folders in the folder that `typed` has got as far as.
    fn files(&mut self, typed: &str) {
        let Some(own) = self.view.analysis.address(self.view.source.id) else { return };
        let folder = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
        let Address::Path(path) = own.join(&format!("{folder}.")) else { return };
        let mut entries: Vec<_> =
            fs::read_dir(path).into_iter().flatten().flatten().map(|it| it.path()).collect();
        entries.sort();
        for entry in entries.iter().filter(|entry| own.as_path() != Some(entry)) {
            let name = Address::location_of(entry.file_name().unwrap_or_default().as_ref());
            if entry.is_dir() && !name.starts_with('.') {
                self.add(format!("{folder}{name}/"), Kind::Folder, None);
            } else if Syntax::of_path(entry).is_some() {
                self.add(format!("{folder}{name}"), Kind::File, None);
            }
        }
    }
}

fn kind(space: SymbolSpace) -> Kind {
    match space {
        SymbolSpace::Type => Kind::Class,
        SymbolSpace::Element => Kind::Field,
        SymbolSpace::Attribute => Kind::Property,
        SymbolSpace::Group | SymbolSpace::AttributeGroup => Kind::Interface,
        SymbolSpace::Notation | SymbolSpace::IdentityConstraint => Kind::Constant,
    }
}

/// Whether an item in `place` can start with `keyword`.
fn starts_item(keyword: Keyword, place: Place) -> bool {
    use Keyword::*;
    let is_process = matches!(keyword, Lax | Skip | Strict);
    let of_element = matches!(keyword, Element | Nillable | Qualified | Unqualified | Block);
    let of_simple_type = matches!(keyword, List | Union | SimpleType);
    let of_attributes = is_process
        || matches!(keyword, Attribute | AttributeGroup | AnyAttribute | Inheritable)
        || matches!(keyword, Required | Optional | Prohibited | Qualified | Unqualified);
    let of_complex_type =
        of_attributes || of_element || matches!(keyword, Empty | Mixed | Assert | OpenContent);
    match place {
        Place::Top => {
            keyword.is_component()
                || keyword.is_option()
                || keyword.is_inclusion()
                || keyword.methods().is_some()
                || matches!(keyword, Abstract | Nillable | DefaultOpenContent)
        }
        Place::Block(Element | Alternative) => {
            of_complex_type
                || of_simple_type
                || matches!(keyword, Key | Keyref | Unique | Alternative)
        }
        Place::Block(ComplexType) => of_complex_type,
        Place::Block(Attribute | SimpleType | List | Union) => of_simple_type,
        Place::Block(AttributeGroup) => of_attributes,
        Place::Block(Group) => of_element,
        Place::Block(Key | Keyref | Unique) => matches!(keyword, Selector | Field),
        Place::Block(OpenContent | DefaultOpenContent) => is_process || keyword == Any,
        Place::Inline => is_process || of_element || keyword == Any,
        Place::Facets => {
            matches!(keyword, Length | TotalDigits | FractionDigits | WhiteSpace | ExplicitTimezone)
                || matches!(keyword, Assert | Fixed | FixedMinimum | FixedMaximum)
        }
        Place::Model => is_process || keyword == Any || of_element && keyword != Element,
        Place::Block(_) => false,
    }
}
