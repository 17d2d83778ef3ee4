//! Validating and decoding documents.

use std::io::{self, Cursor, Read};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyIterator;
use xscs::Input;
use xscs::json::{self, Decimals, Record};

use crate::schema::Schema;
use crate::translate::Source;
use crate::{errors, values, work};

#[pyclass(frozen, module = "xscs._native")]
pub struct Validator(xscs::Validator);

/// The named tuple of `xscs._options`.
#[derive(FromPyObject)]
struct Settings {
    root: Vec<String>,
    root_type: Option<String>,
    payload: Vec<String>,
    hints: bool,
    xinclude: bool,
    external_entities: bool,
    max_errors: usize,
}

#[pymethods]
impl Validator {
    #[new]
    fn new(schema: &Schema, settings: Settings) -> Validator {
        let validator = xscs::Validator::new(&schema.compiled)
            .hints(settings.hints)
            .xinclude(settings.xinclude)
            .external_entities(settings.external_entities)
            .max_errors(settings.max_errors);
        let validator = settings.root.into_iter().fold(validator, xscs::Validator::root);
        let validator = settings.root_type.into_iter().fold(validator, xscs::Validator::root_type);
        Validator(settings.payload.into_iter().fold(validator, xscs::Validator::payload))
    }

    fn validate(&self, document: &Bound<'_, PyAny>, name: Option<PathBuf>) -> PyResult<()> {
        let validator = self.0.clone();
        read(document, name, move |input| validator.validate(input))
    }
}

#[pyclass(frozen, module = "xscs._native")]
pub struct Decoder(json::Decoder);

#[pymethods]
impl Decoder {
    #[new]
    fn new(
        py: Python<'_>,
        validator: &Validator,
        each: Option<String>,
        defaults: bool,
        form: &str,
    ) -> PyResult<Decoder> {
        let decoder = json::Decoder::with_validator(&validator.0);
        let decoder = decoder.defaults(defaults).decimals(decimals(py, form)?);
        Ok(Decoder(each.into_iter().fold(decoder, json::Decoder::each)))
    }

    fn values<'py>(
        &self,
        document: &Bound<'py, PyAny>,
        name: Option<PathBuf>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let decoder = self.0.clone();
        let records: Vec<Record> =
            read(document, name, move |input| decoder.records(input).collect())?;
        values::build(document.py(), &records)
    }

    fn json(&self, document: &Bound<'_, PyAny>, name: Option<PathBuf>) -> PyResult<String> {
        let decoder = self.0.clone();
        read(document, name, move |input| decoder.decode(input))
    }

    fn feed(&self, py: Python<'_>, name: Option<PathBuf>) -> PyResult<RecordFeed> {
        let feed = work::here(py, || self.0.feed(name.unwrap_or_else(|| "<document>".into())))?;
        Ok(RecordFeed(Mutex::new(feed)))
    }
}

/// The mutex is never locked. It makes the class `Sync`, as PyO3 requires.
#[pyclass(module = "xscs._native")]
pub struct RecordFeed(Mutex<json::RecordFeed>);

impl RecordFeed {
    fn feed(&mut self) -> &mut json::RecordFeed {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl RecordFeed {
    fn push(&mut self, py: Python<'_>, piece: Source) -> PyResult<bool> {
        let feed = self.feed();
        work::here(py, || match &piece {
            Source::Text(text) => Ok(feed.push_text(text)),
            Source::Bytes(bytes) => Ok(feed.push(bytes)),
        })
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<()> {
        let feed = self.feed();
        work::here(py, || feed.finish())
    }

    fn values<'py>(&mut self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        values::build(py, &Vec::from_iter(self.feed().records()))
    }
}

pub fn decimals(py: Python<'_>, form: &str) -> PyResult<Decimals> {
    match form {
        "number" => Ok(Decimals::Number),
        "string" => Ok(Decimals::String),
        _ => Err(errors::usage(py, format!(r#"`decimals` is "number" or "string", not {form:?}"#))),
    }
}

/// Does `job` on a `str`, on `bytes`, or on an iterator of `bytes`.
fn read<T: Send + 'static>(
    document: &Bound<'_, PyAny>,
    name: Option<PathBuf>,
    job: impl FnOnce(Input<'_>) -> Result<T, xscs::Error> + Send + 'static,
) -> PyResult<T> {
    let job = move |input: Input<'_>| match &name {
        Some(name) => job(input.named(name)),
        None => job(input),
    };
    if let Ok(iterator) = document.cast::<PyIterator>() {
        let iterator = iterator.clone().unbind();
        let mut pieces = Pieces { iterator, current: None, exception: None };
        let result = work::here(document.py(), || job(Input::reader(&mut pieces)));
        return pieces.exception.map_or(result, Err);
    }
    let source: Source = document.extract()?;
    work::by_size(document.py(), source.size(), move || match &source {
        Source::Text(text) => job(Input::from(&**text)),
        Source::Bytes(bytes) => job(Input::from(&**bytes)),
    })
}

/// An iterator of `bytes` as a reader. It takes the interpreter's lock once for each piece.
struct Pieces {
    iterator: Py<PyIterator>,
    current: Option<Cursor<PyBackedBytes>>,
    /// What the iterator or a signal's handler raised. It is raised again as it is.
    exception: Option<PyErr>,
}

impl Pieces {
    fn next_piece(&self, py: Python<'_>) -> PyResult<Option<PyBackedBytes>> {
        py.check_signals()?;
        self.iterator.bind(py).clone().next().map(|piece| Ok(piece?.extract()?)).transpose()
    }
}

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.exception.is_none() {
            let count = self.current.as_mut().map_or(Ok(0), |piece| piece.read(buffer))?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            match Python::attach(|py| self.next_piece(py)) {
                Ok(Some(piece)) => self.current = Some(Cursor::new(piece)),
                Ok(None) => return Ok(0),
                Err(exception) => self.exception = Some(exception),
            }
        }
        Err(io::Error::other("Python raised an exception"))
    }
}
