//! Schemas that documents name with `xsi:schemaLocation`, `xsi:noNamespaceSchemaLocation` and
//! `<?xml-model?>`.

mod scan;

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use self::scan::Hint;
pub(super) use self::scan::scan;
use super::{Error, Schema};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Fault, Sources, Span, quoted};
use crate::limits::Limit;
use crate::schema::compile::Root;
use crate::schema::locate::{Address, Loaded, Loader, MISSING_DOCUMENT};
use crate::schema::{Components, UnreadDocument};

/// How many schemas are kept, so that memory stays flat when every document has its own.
const KEPT: usize = 32;

/// How many different warnings are kept.
const KEPT_WARNINGS: usize = 1000;

/// The schemas that hints have led to.
#[derive(Debug, Default)]
pub(super) struct HintedSchemas {
    kept: Mutex<HashMap<Key, Arc<Compilation>>>,
    warnings: Warnings,
}

/// By their text, so that their order does not depend on that of threads.
type Warnings = Arc<Mutex<BTreeMap<String, Diagnostic>>>;

/// A document's hints, each with the address that it stands for there.
type Key = Vec<(Hint, Address)>;

/// Threads that want the same schema wait here for the first to compile it.
type Compilation = OnceLock<Arc<Extended>>;

/// A schema with what a document's hints add to it.
#[derive(Debug)]
pub(super) struct Extended {
    pub schema: Result<Schema, Error>,
    /// What the hints leave unchecked. It moves to `shown` once a document is found valid.
    warnings: Mutex<Vec<Diagnostic>>,
    shown: Warnings,
}

impl HintedSchemas {
    /// `base`, extended by the hints of the document at `document`.
    pub fn get(&self, base: &Schema, document: &Address, hints: &[Hint]) -> Arc<Extended> {
        let schema = base.components();
        if hints.len() > schema.limits.get(Limit::SchemaDocuments) {
            let error = Error::unplaced(schema.limits.passed(Limit::SchemaDocuments, Span::NONE));
            return Arc::new(self.extended(Err(error), Vec::new()));
        }
        let key = hints.iter().map(|hint| (hint.clone(), document.join(&hint.location))).collect();
        let slot = {
            let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
            if kept.len() >= KEPT && !kept.contains_key(&key) {
                kept.clear();
            }
            kept.entry(key).or_default().clone()
        };
        let compile = || {
            let (schema, warnings) = extend(base, document, hints);
            Arc::new(self.extended(schema, warnings))
        };
        slot.get_or_init(compile).clone()
    }

    fn extended(&self, schema: Result<Schema, Error>, warnings: Vec<Diagnostic>) -> Extended {
        Extended { schema, warnings: Mutex::new(warnings), shown: self.warnings.clone() }
    }

    /// The warnings about the schemas of the valid documents so far, and about their hints that
    /// were not followed.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).values().cloned().collect()
    }
}

fn extend(
    base: &Schema,
    document: &Address,
    hints: &[Hint],
) -> (Result<Schema, Error>, Vec<Diagnostic>) {
    if hints.is_empty() {
        return (Ok(base.clone()), Vec::new());
    }
    let (unread, mut warnings) = (RefCell::default(), Vec::new());
    let load = |loader: &mut Loader| {
        let (roots, failed) = follow(loader, base.components(), document, hints);
        unread.replace(failed);
        roots
    };
    let schema = base.origin().build_with(load, |schema| {
        warnings = record_failures(schema, unread.take());
    });
    let added = schema.iter().flat_map(Schema::warnings).filter(|it| !base.warnings().contains(it));
    warnings.extend(added.cloned());
    (schema, warnings)
}

/// The documents that the hints lead to, and the hints that lead to none.
fn follow(
    loader: &mut Loader,
    base: &Components,
    document: &Address,
    hints: &[Hint],
) -> (Vec<Root>, Vec<UnreadDocument>) {
    let (mut roots, mut supplied, mut failed) = (Vec::new(), HashSet::new(), Vec::new());
    // The namespaces that `xsi` attributes have supplied. If the root's is one, they say it all.
    let mut by_attributes = HashSet::new();
    for Hint { namespace, location, rebased, is_model } in hints {
        if by_attributes.contains(namespace) {
            continue;
        }
        let asked_for = if *is_model { "" } else { namespace };
        let requested = loader.request_hint(document, rebased.clone(), location, asked_for);
        let cause = match loader.collect(requested) {
            Loaded::Found(source, model) => {
                let target = model.target_namespace.as_ref().map_or("", |it| &it.value);
                let is_wsdl = loader.inline_schemas(source).is_some();
                if *is_model || is_wsdl || target == namespace {
                    if !*is_model {
                        by_attributes.insert(namespace);
                    }
                    if is_wsdl || (!covers(base, target) && supplied.insert(target.to_owned())) {
                        roots.push((source, model));
                    }
                    continue;
                }
                let reason = wrong_namespace(location, target);
                Fault::new(DiagnosticKind::Io, MISSING_DOCUMENT, Span::NONE, reason)
            }
            Loaded::Missing(absence) => absence.cause,
            Loaded::Broken => continue,
        };
        let fault =
            Fault::new(cause.kind, cause.code, Span::NONE, "a hint was not followed".into());
        failed.push(UnreadDocument {
            namespace: namespace.clone(),
            may_supply_others: false,
            cause: fault.because(&cause),
        });
    }
    (roots, failed)
}

/// Whether a schema has a document for a namespace, so that no hint for it is followed.
fn covers(schema: &Components, namespace: &str) -> bool {
    let id = schema.names.find_namespace(namespace);
    schema.documents.iter().any(|it| Some(it.target_namespace) == id)
}

/// Tells the schema of the hints whose namespace nothing has supplied. Gives a warning for each.
fn record_failures(schema: &mut Components, mut failed: Vec<UnreadDocument>) -> Vec<Diagnostic> {
    let supplied: HashSet<&str> =
        schema.documents.iter().map(|it| schema.names.uri(it.target_namespace)).collect();
    failed.retain(|it| !supplied.contains(&*it.namespace));
    if let Some(first) = failed.first().filter(|_| schema.documents.is_empty()) {
        schema.missing.everything = Some(first.cause.clone());
    }
    let warning = |it: &UnreadDocument| it.cause.clone().into_warning().locate(&Sources::default());
    let warnings = failed.iter().map(warning).collect();
    schema.missing.documents.splice(0..0, failed);
    warnings
}

fn wrong_namespace(location: &str, target: &str) -> String {
    let (target, attribute) = match target {
        "" => ("no namespace".to_owned(), "`xsi:noNamespaceSchemaLocation`"),
        uri => (quoted(uri), "`xsi:schemaLocation`, after that namespace"),
    };
    format!("{} is a schema for {target}, so it belongs in {attribute}", quoted(location))
}

impl Extended {
    /// Takes a document's errors at its end. With none, the warnings are due. `unpaired` is a word
    /// in it that is only half a hint.
    pub fn explain(&self, mut errors: Vec<Diagnostic>, unpaired: Option<&str>) -> Vec<Diagnostic> {
        if errors.is_empty() {
            self.show_warnings();
        }
        let undeclared = errors.iter_mut().find(|it| matches!(it.code, "cvc-elt" | "no-schema"));
        if let Some((error, word)) = undeclared.zip(unpaired) {
            error.help.push(format!(
                "`xsi:schemaLocation` takes a namespace and then a location, but {} stands alone; \
                 for no namespace there is `xsi:noNamespaceSchemaLocation`",
                quoted(word)
            ));
        }
        errors
    }

    fn show_warnings(&self) {
        let due =
            std::mem::take(&mut *self.warnings.lock().unwrap_or_else(PoisonError::into_inner));
        if !due.is_empty() {
            let mut shown = self.shown.lock().unwrap_or_else(PoisonError::into_inner);
            let room = KEPT_WARNINGS.saturating_sub(shown.len());
            shown.extend(due.into_iter().take(room).map(|it| (it.to_string(), it)));
        }
    }
}
