//! Follows `include`, `redefine`, `override` and `import` from the root documents.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Fault, SourceId, Span, quoted};
use crate::model::{Document, Import, Inclusion, InclusionKind, Item, Text};
use crate::names::{Names, NamespaceId, ns};
use crate::schema::SchemaDocument;
use crate::schema::locate::{Loaded, Loader, Syntax};

/// Attributes that XML and XLink define for use in any vocabulary. Schemas import them from the
/// web, which we never read.
const STANDARD_ATTRIBUTES: [(&str, &str, &str); 2] = [
    (ns::XML, "<built-in xml.xsd>", include_str!("standard/xml.xsd")),
    ("http://www.w3.org/1999/xlink", "<built-in xlink.xsd>", include_str!("standard/xlink.xsd")),
];

/// A document under one target namespace. A chameleon makes a unit for each that it takes on.
#[derive(Debug)]
pub(crate) struct Unit {
    pub source: SourceId,
    pub model: Arc<Document>,
    pub name: Arc<str>,
    /// Advice is given in the syntax that the user writes.
    pub is_compact: bool,
    pub namespace: NamespaceId,
    /// The unit that each inclusion or import leads to, by the index of its item.
    pub links: Vec<(usize, usize)>,
    pub imports: FxHashSet<NamespaceId>,
    /// The unit that was asked for or imported, and of which this one was first found as a part.
    pub whole: usize,
}

impl Unit {
    /// The inclusions that were found, with the units that they lead to.
    pub fn inclusions(&self) -> impl Iterator<Item = (&Inclusion, usize)> {
        self.links.iter().filter_map(|&(item, unit)| match &self.model.items[item] {
            Item::Inclusion(inclusion) => Some((&**inclusion, unit)),
            _ => None,
        })
    }
}

/// A document that was named but not found. That is an error only if a component is then missing.
#[derive(Debug)]
pub(crate) struct Gap {
    pub namespace: NamespaceId,
    pub span: Span,
    pub reason: String,
    pub remedy: String,
}

#[derive(Debug, Default)]
pub(crate) struct Documents {
    pub units: Vec<Unit>,
    pub roots: Vec<usize>,
    /// The units that are built in.
    pub fallbacks: Vec<usize>,
    pub gaps: Vec<Gap>,
    /// Namespaces that may lack components because a document could not be read whole.
    pub incomplete: FxHashSet<NamespaceId>,
    index: FxHashMap<(SourceId, NamespaceId), usize>,
}

impl Documents {
    pub fn load(
        loader: &mut Loader,
        roots: &[(SourceId, Arc<Document>)],
        names: &mut Names,
        faults: &mut Vec<Fault>,
    ) -> Documents {
        let mut walk = Walk { documents: Documents::default(), loader, names, faults };
        for (source, model) in roots {
            let namespace = walk.namespace(model.target_namespace.as_ref());
            let unit = walk.unit(*source, model, namespace, None);
            walk.documents.roots.push(unit);
        }
        let mut next = 0;
        while next < walk.documents.units.len() {
            walk.follow_links(next);
            next += 1;
        }
        walk.add_fallbacks();
        walk.documents
    }

    pub fn summary(&self) -> Vec<SchemaDocument> {
        let written = self.units.iter().enumerate().filter(|(at, _)| !self.fallbacks.contains(at));
        let summary = |unit: &Unit| SchemaDocument {
            source: unit.source,
            model: unit.model.clone(),
            target_namespace: unit.namespace,
        };
        written.map(|(_, unit)| summary(unit)).collect()
    }
}

struct Walk<'a> {
    documents: Documents,
    loader: &'a mut Loader,
    names: &'a mut Names,
    faults: &'a mut Vec<Fault>,
}

impl Walk<'_> {
    fn namespace(&mut self, uri: Option<&Text>) -> NamespaceId {
        uri.map_or(NamespaceId::NONE, |uri| self.names.intern_namespace(&uri.value))
    }

    fn unit(
        &mut self,
        source: SourceId,
        model: &Arc<Document>,
        namespace: NamespaceId,
        part_of: Option<usize>,
    ) -> usize {
        let Documents { units, index, incomplete, .. } = &mut self.documents;
        *index.entry((source, namespace)).or_insert_with(|| {
            if self.loader.has_errors(source) {
                incomplete.insert(namespace);
            }
            let whole = part_of.map_or(units.len(), |including| units[including].whole);
            let (model, links, imports) = (model.clone(), Vec::new(), FxHashSet::default());
            let name =
                self.loader.sources().get(source).map(|it| it.name.clone()).unwrap_or_default();
            let is_compact = self.loader.syntax(source) == Some(Syntax::Xscs);
            units.push(Unit { source, model, name, is_compact, namespace, links, imports, whole });
            units.len() - 1
        })
    }

    fn follow_links(&mut self, from: usize) {
        let model = self.documents.units[from].model.clone();
        if let Some(uri) = model.target_namespace.as_ref().filter(|uri| uri.value.is_empty()) {
            let fault =
                Fault::error("sch-props-correct", uri.span, "the target namespace is empty");
            self.faults.push(fault.with_help("for no namespace, leave `targetNamespace` out"));
        }
        for (index, item) in model.items.iter().enumerate() {
            let target = match item {
                Item::Inclusion(inclusion) => self.include(from, inclusion),
                Item::Import(import) => self.import(from, import),
                _ => None,
            };
            self.documents.units[from].links.extend(target.map(|unit| (index, unit)));
        }
    }

    /// `src-include`, and the same clauses of `src-redefine` and `src-override`.
    fn include(&mut self, from: usize, inclusion: &Inclusion) -> Option<usize> {
        let Unit { source, namespace, .. } = self.documents.units[from];
        let code = match inclusion.kind {
            InclusionKind::Include => "src-include",
            InclusionKind::Redefine => "src-redefine",
            InclusionKind::Override => "src-override",
        };
        let location = &inclusion.location;
        let loaded = self.loader.load(source, &inclusion.meta, Some(location), None);
        let redefines = inclusion.kind == InclusionKind::Redefine
            && inclusion.items.iter().any(|item| matches!(item, Item::Component(_)));
        if let (Loaded::Missing { reason, remedy }, true) = (&loaded, redefines) {
            let message = format!("there is nothing to redefine: {reason}");
            self.faults.push(Fault::error(code, location.span, message).with_help(remedy));
            self.documents.incomplete.insert(namespace);
            return None;
        }
        let (source, model) = self.found(loaded, namespace, location.span)?;
        let stated = model.target_namespace.as_ref();
        if stated.is_some() && self.namespace(stated) != namespace {
            let fault = self.mismatch(code, location, &model, namespace);
            self.faults.push(fault.with_help("use `import` for a schema in another namespace"));
            return None;
        }
        Some(self.unit(source, &model, namespace, Some(from)))
    }

    /// `src-import`
    fn import(&mut self, from: usize, import: &Import) -> Option<usize> {
        let namespace = self.namespace(import.namespace.as_ref());
        let span = import.namespace.as_ref().map_or(import.meta.head, |uri| uri.span);
        let unit = &mut self.documents.units[from];
        unit.imports.insert(namespace);
        let source = unit.source;
        if import.namespace.is_some() && namespace == NamespaceId::NONE {
            let fault = Fault::error("src-import", span, "the namespace to import is empty");
            self.faults.push(fault.with_help("for no namespace, leave `namespace` out"));
        } else if namespace == unit.namespace {
            let message = match namespace {
                NamespaceId::NONE => "a schema with no target namespace must name what it imports",
                _ => "a schema can't import its own target namespace",
            };
            let help = "use `include` for a schema in the same namespace";
            self.faults.push(Fault::error("src-import", span, message).with_help(help));
        }
        let uri = import.namespace.as_ref().map(|uri| uri.value.as_str());
        let loaded = self.loader.load(source, &import.meta, import.location.as_ref(), uri);
        let span = import.location.as_ref().map_or(span, |location| location.span);
        let (source, model) = self.found(loaded, namespace, span)?;
        if self.namespace(model.target_namespace.as_ref()) != namespace {
            let location = import.location.as_ref().or(import.namespace.as_ref())?;
            let fault = self.mismatch("src-import", location, &model, namespace);
            let help = match (&model.target_namespace, self.documents.units[from].is_compact) {
                (Some(uri), true) => format!("import it with `namespace {:?}`", uri.value),
                (Some(uri), false) => format!("import it with `namespace={:?}`", uri.value),
                (None, _) => {
                    "leave the import's `namespace` out, or `include` the schema".to_owned()
                }
            };
            self.faults.push(fault.with_help(help));
            return None;
        }
        Some(self.unit(source, &model, namespace, None))
    }

    fn found(
        &mut self,
        loaded: Loaded,
        namespace: NamespaceId,
        span: Span,
    ) -> Option<(SourceId, Arc<Document>)> {
        match loaded {
            Loaded::Found(source, model) => return Some((source, model)),
            Loaded::Broken => _ = self.documents.incomplete.insert(namespace),
            Loaded::Missing { reason, remedy } => {
                self.documents.gaps.push(Gap { namespace, span, reason, remedy });
            }
        }
        None
    }

    fn mismatch(
        &mut self,
        code: &'static str,
        location: &Text,
        found: &Document,
        expected: NamespaceId,
    ) -> Fault {
        let stated = found.target_namespace.as_ref();
        let actual = self.namespace(stated);
        self.documents.incomplete.extend([actual, expected]);
        let message = format!(
            "{} is a schema for {}, not for {}",
            quoted(&location.value),
            self.names.show_namespace(actual),
            self.names.show_namespace(expected),
        );
        let place = stated.map_or(found.meta.head, |uri| uri.span);
        Fault::error(code, location.span, message).with_related(place, "its target namespace")
    }

    /// Supplies the standard attributes of a namespace that is imported but has no document.
    fn add_fallbacks(&mut self) {
        for (uri, name, text) in STANDARD_ATTRIBUTES {
            let Some(namespace) = self.names.find_namespace(uri) else { continue };
            let units = &self.documents.units;
            if units.iter().any(|unit| unit.imports.contains(&namespace))
                && units.iter().all(|unit| unit.namespace != namespace)
                && let Loaded::Found(source, model) = self.loader.load_text(name, text)
            {
                let unit = self.unit(source, &model, namespace, None);
                self.documents.fallbacks.push(unit);
            }
        }
    }
}
