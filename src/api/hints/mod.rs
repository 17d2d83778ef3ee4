//! Schemas that documents name with `xsi:schemaLocation` and `xsi:noNamespaceSchemaLocation`.

mod scan;

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use self::scan::Hint;
pub(super) use self::scan::scan;
use super::{Error, Schema};
use crate::diagnostic::{Diagnostic, Span, quoted};
use crate::limits::Limit;
use crate::schema::locate::{Address, Loaded};

/// How many schemas are kept, so that memory stays flat when every document has its own.
const KEPT: usize = 32;

/// The schemas that hints have led to.
#[derive(Debug, Default)]
pub(super) struct HintedSchemas(Mutex<HashMap<Key, Arc<Slot>>>);

/// A document's hints, each with the address that it stands for there.
type Key = Vec<(Hint, Address)>;

/// Threads that want the same schema wait here for the first to compile it.
type Slot = OnceLock<Arc<Extended>>;

/// A schema with what a document's hints add to it.
#[derive(Debug)]
pub(super) struct Extended {
    pub schema: Result<Schema, Error>,
    /// The namespace of each hint that led nowhere, with what to say about it.
    failed: Vec<(String, String)>,
}

impl HintedSchemas {
    /// `base`, extended by the hints of the document at `document`.
    pub fn get(&self, base: &Schema, document: &Address, hints: &[Hint]) -> Arc<Extended> {
        let schema = base.components();
        if hints.len() > schema.limits.get(Limit::SchemaDocuments) {
            let error = Error::unplaced(schema.limits.passed(Limit::SchemaDocuments, Span::NONE));
            return Arc::new(Extended { schema: Err(error), failed: Vec::new() });
        }
        let key = hints.iter().map(|hint| (hint.clone(), document.join(&hint.location))).collect();
        let slot = {
            let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            if kept.len() >= KEPT && !kept.contains_key(&key) {
                kept.clear();
            }
            kept.entry(key).or_default().clone()
        };
        slot.get_or_init(|| Arc::new(extend(base, document, hints))).clone()
    }
}

fn extend(base: &Schema, document: &Address, hints: &[Hint]) -> Extended {
    if hints.is_empty() {
        return Extended { schema: Ok(base.clone()), failed: Vec::new() };
    }
    let (mut loader, mut roots) = base.origin().load();
    let (mut supplied, mut failed) = (HashSet::new(), Vec::new());
    for Hint { namespace, location, rebased } in hints {
        if supplied.contains(namespace) {
            continue;
        }
        match loader.load_hint(document, rebased.clone(), location, namespace) {
            Loaded::Found(source, model) => {
                match model.target_namespace.as_ref().map_or("", |it| &it.value) {
                    target if target == namespace => {
                        supplied.insert(namespace);
                        roots.push((source, model));
                    }
                    target => failed.push((namespace.clone(), wrong_namespace(location, target))),
                }
            }
            Loaded::Missing { reason, remedy } => {
                failed.push((
                    namespace.clone(),
                    format!("a hint was not followed: {reason}; {remedy}"),
                ));
            }
            Loaded::Broken => {}
        }
    }
    Extended { schema: base.origin().compile(loader, &roots), failed }
}

fn wrong_namespace(location: &str, target: &str) -> String {
    let (target, attribute) = match target {
        "" => ("no namespace".to_owned(), "`xsi:noNamespaceSchemaLocation`"),
        uri => (quoted(uri), "`xsi:schemaLocation`, after that namespace"),
    };
    format!(
        "a hint was not followed: {} is a schema for {target}, so it belongs in {attribute}",
        quoted(location)
    )
}

impl Extended {
    /// Adds to the errors that come from a lack of schema what became of the hints.
    pub fn explain(
        &self,
        mut diagnostics: Vec<Diagnostic>,
        unpaired: Option<&str>,
    ) -> Vec<Diagnostic> {
        let is_empty = self.schema.as_ref().is_ok_and(|it| it.components().documents.is_empty());
        let root = diagnostics.iter().position(|it| it.code == "cvc-elt");
        for (namespace, help) in &self.failed {
            let mentions =
                |it: &Diagnostic| !namespace.is_empty() && it.message.contains(namespace);
            if let Some(index) = diagnostics.iter().position(mentions).or(root) {
                diagnostics[index].help.push(help.clone());
            }
        }
        if let Some((root, word)) = root.zip(unpaired) {
            diagnostics[root].help.push(format!(
                "`xsi:schemaLocation` takes a namespace and then a location, but {} stands alone; \
                 for no namespace there is `xsi:noNamespaceSchemaLocation`",
                quoted(word)
            ));
        } else if let Some(root) = root.filter(|_| is_empty && self.failed.is_empty()) {
            diagnostics[root]
                .help
                .push("the document names no schema: give one with `--schema`".to_owned());
        }
        diagnostics
    }
}
