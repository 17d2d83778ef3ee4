//! Where validation starts: from the names that a user gives to the components of a schema.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Error, Schema};
use crate::designator::{find_element, find_type};
use crate::diagnostic::{DiagnosticKind, Fault, Span, quoted};
use crate::schema::{Components, ElementId};
use crate::validate::ValidationRoot;

#[derive(Clone, Debug, Default)]
pub(super) enum StartNames {
    #[default]
    AnyGlobal,
    Roots(Vec<String>),
    Type(String),
    Payloads(Vec<String>),
}

/// The names are looked up late, since each document's hints may give it a schema of its own.
#[derive(Clone, Debug, Default)]
pub(super) struct Start {
    pub names: StartNames,
    /// What they mean in the last schema, as a lookup costs a pass over it.
    last: Arc<Mutex<Option<(Schema, ValidationRoot)>>>,
}

impl From<StartNames> for Start {
    fn from(names: StartNames) -> Start {
        Start { names, last: Arc::default() }
    }
}

impl Start {
    pub fn resolve(&self, schema: &Schema) -> Result<ValidationRoot, Error> {
        if matches!(self.names, StartNames::AnyGlobal) {
            return Ok(ValidationRoot::AnyGlobal);
        }
        let components = schema.components();
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((known, root)) = &*last
            && std::ptr::eq(known.components(), components)
        {
            return Ok(root.clone());
        }
        let root = match self.names.look_up(components) {
            // Validation will say why there is no schema, which is the real trouble.
            Err(_) if components.missing.everything.is_some() => ValidationRoot::AnyGlobal,
            found => found.map_err(Error::unplaced)?,
        };
        *last = Some((schema.clone(), root.clone()));
        Ok(root)
    }
}

impl StartNames {
    fn look_up(&self, schema: &Components) -> Result<ValidationRoot, Fault> {
        Ok(match self {
            StartNames::AnyGlobal => ValidationRoot::AnyGlobal,
            StartNames::Roots(names) => ValidationRoot::Roots(declarations(schema, names)?),
            StartNames::Type(name) => ValidationRoot::Type(find_type(schema, name)?),
            StartNames::Payloads(names) => ValidationRoot::Payloads(declarations(schema, names)?),
        })
    }
}

/// One for each name of an element, since that is all that a document has to tell them by.
fn declarations(schema: &Components, names: &[String]) -> Result<Vec<ElementId>, Fault> {
    let mut found: Vec<ElementId> = Vec::new();
    for name in names {
        let id = find_element(schema, name)?.declaration();
        match found.iter().find(|&&other| schema[other].name == schema[id].name) {
            None => found.push(id),
            Some(&other) if schema[other].ty == schema[id].ty => {}
            Some(_) => {
                let message =
                    format!("{} has the name of an earlier choice, but another type", quoted(name));
                return Err(Fault::new(DiagnosticKind::Usage, "usage", Span::NONE, message));
            }
        }
    }
    Ok(found)
}
