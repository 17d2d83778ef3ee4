//! What a schema is known to lack. A document that needs it is not at fault, so it gets no verdict.

use rustc_hash::FxHashMap;

use super::{Components, TypeId};
use crate::diagnostic::{Diagnostic, Fault, Span};

#[derive(Debug, Default)]
pub(crate) struct Missing {
    /// The types that need a component that is not defined (Structures 5.3), each with the fault
    /// of the reference. They are built so that whatever needs that component is an error.
    pub parts: FxHashMap<TypeId, Fault>,
    pub documents: Vec<UnreadDocument>,
    /// Why the schema declares nothing at all, if so.
    pub everything: Option<Fault>,
}

/// A document that was named, but not found or not used.
#[derive(Clone, Debug)]
pub(crate) struct UnreadDocument {
    /// The namespace that it would have supplied. Empty for none.
    pub namespace: String,
    /// Whether it is likely to supply namespaces that the schema knows nothing of.
    pub may_supply_others: bool,
    pub cause: Fault,
}

/// What an error in a document rests on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Grounds<'a> {
    /// That the document does not fit this type.
    Type(TypeId),
    /// That the schema has no global component of some name in this namespace.
    Undeclared(&'a str),
}

impl Components {
    /// If the `grounds` of an error may be due to what the schema lacks, makes the error say that
    /// instead. It is then no verdict.
    pub fn withhold_verdict(&self, error: &mut Diagnostic, grounds: Grounds<'_>) {
        let Missing { parts, documents, everything } = &self.missing;
        let (code, message, cause) = match grounds {
            Grounds::Type(ty) => {
                ("missing-component", "this needs a component that is missing", parts.get(&ty))
            }
            Grounds::Undeclared(namespace) => {
                let mut supplied =
                    self.documents.iter().map(|it| self.names.uri(it.target_namespace));
                let is_unknown = !supplied.any(|it| it == namespace);
                let unread = (documents.iter().find(|it| it.namespace == namespace))
                    .or_else(|| documents.iter().find(|it| it.may_supply_others && is_unknown));
                let cause = unread.map(|it| &it.cause).or(everything.as_ref());
                ("no-schema", "there is no schema for this", cause)
            }
        };
        let Some(cause) = cause else { return };
        let fault = Fault::new(cause.kind, code, Span::NONE, message.to_owned()).because(cause);
        let fault = fault.with_related(cause.span, "the cause is here");
        let (location, path) = (error.location.take(), error.path.take());
        *error = Diagnostic { location, path, ..fault.locate(&self.sources) };
    }
}
