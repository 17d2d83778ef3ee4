//! XML names and namespaces, and the words of XSD that several layers share.

mod chars;
mod scope;
mod table;
mod vocabulary;

pub(crate) use chars::{
    ascii_qname, is_name, is_name_char, is_name_start, is_ncname, is_nmtoken, is_space, spaces,
    split_qname, split_space, trim_space,
};
pub(crate) use scope::{Binding, Scope};
pub(crate) use table::{NameId, Names, NamespaceId};
pub use vocabulary::XsdVersion;
pub(crate) use vocabulary::{FacetKind, ns};
