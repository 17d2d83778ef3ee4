//! Reading and writing single schema documents.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::PyString;
use xscs::{Content, SchemaDocument, Syntax, SyntaxOptions, XsdVersion};

use crate::{errors, work};

/// A `str` or `bytes`, which can be read without the interpreter's lock.
pub enum Source {
    Text(PyBackedStr),
    Bytes(PyBackedBytes),
}

impl Source {
    pub fn size(&self) -> usize {
        match self {
            Source::Text(text) => text.len(),
            Source::Bytes(bytes) => bytes.len(),
        }
    }
}

impl FromPyObject<'_, '_> for Source {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Source> {
        match object.is_instance_of::<PyString>() {
            true => Ok(Source::Text(object.extract()?)),
            false => Ok(Source::Bytes(object.extract()?)),
        }
    }
}

impl From<Source> for Content {
    fn from(source: Source) -> Content {
        match source {
            Source::Text(text) => Content::from(&*text),
            Source::Bytes(bytes) => Content::from(&*bytes),
        }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ConvertOptions {
    to: Option<String>,
    width: u16,
    strict: bool,
    annotations: bool,
    xsd_version: String,
}

/// The text, and the warnings.
#[pyfunction]
pub fn convert(
    py: Python<'_>,
    source: Source,
    name: PathBuf,
    options: ConvertOptions,
) -> PyResult<(String, Vec<Bound<'_, PyAny>>)> {
    let to = match options.to.as_deref() {
        None => None,
        Some("xsd") => Some(Syntax::Xsd),
        Some("xscs") => Some(Syntax::Xscs),
        Some(other) => {
            return Err(errors::usage(py, format!(r#"`to` is "xsd" or "xscs", not {other:?}"#)));
        }
    };
    let mut syntax = SyntaxOptions::default();
    syntax.width = options.width.into();
    syntax.strict = options.strict;
    syntax.annotations = options.annotations;
    syntax.xsd_version = xsd_version(py, &options.xsd_version)?;
    let (text, warnings) = work::by_size(py, source.size(), move || {
        let document = SchemaDocument::parse(name, source, &syntax)?;
        let other = if document.syntax() == Syntax::Xsd { Syntax::Xscs } else { Syntax::Xsd };
        let printed = document.print(to.unwrap_or(other), &syntax)?;
        Ok((printed.text, [document.warnings(), &printed.warnings].concat()))
    })?;
    Ok((text, work::without_panic(py, || errors::diagnostics(py, &warnings))?))
}

#[pyfunction]
pub fn format(py: Python<'_>, text: PyBackedStr, width: u16) -> PyResult<String> {
    let mut options = SyntaxOptions::default();
    options.width = width.into();
    work::by_size(py, text.len(), move || xscs::format("<schema>", &text, &options))
}

pub fn xsd_version(py: Python<'_>, version: &str) -> PyResult<XsdVersion> {
    match version {
        "1.0" => Ok(XsdVersion::V1_0),
        "1.1" => Ok(XsdVersion::V1_1),
        _ => Err(errors::usage(py, format!(r#"`xsd_version` is "1.0" or "1.1", not {version:?}"#))),
    }
}
