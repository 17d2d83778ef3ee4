//! From decoded records to dicts, lists, strings and numbers.

use foldhash::HashMap;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyType};
use xscs::json::{Record, Token};

use crate::work;

const TOKENS_BETWEEN_SIGNALS: usize = 1 << 16;

/// A container that is being filled. They are kept in a list, as documents can nest deeply.
enum Container<'py> {
    Dict(Bound<'py, PyDict>),
    List(Bound<'py, PyList>),
}

/// A value for each record.
pub fn build<'py>(py: Python<'py>, records: &[Record]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    work::without_panic(py, || {
        // Equal keys share one string, whose hash is worked out once.
        let mut keys: HashMap<&str, Bound<'py, PyString>> = HashMap::default();
        let (mut values, mut open, mut key) = (Vec::new(), Vec::new(), None);
        for (index, token) in records.iter().flat_map(Record::tokens).enumerate() {
            if index % TOKENS_BETWEEN_SIGNALS == 0 {
                py.check_signals()?;
            }
            let (value, container) = match token {
                Token::Key(text) => {
                    key = Some(keys.entry(text).or_insert_with(|| PyString::new(py, text)).clone());
                    continue;
                }
                Token::EndObject | Token::EndArray => {
                    open.pop();
                    continue;
                }
                Token::StartObject => {
                    let dict = PyDict::new(py);
                    (dict.clone().into_any(), Some(Container::Dict(dict)))
                }
                Token::StartArray => {
                    let list = PyList::empty(py);
                    (list.clone().into_any(), Some(Container::List(list)))
                }
                Token::String(text) => (PyString::new(py, text).into_any(), None),
                Token::Integer(text) => (integer(py, text)?, None),
                Token::Decimal(text) => (decimal(py, text)?, None),
                Token::Float(text) => (PyFloat::new(py, text.parse()?).into_any(), None),
                Token::Boolean(truth) => (PyBool::new(py, truth).to_owned().into_any(), None),
                Token::Null => (py.None().into_bound(py), None),
            };
            match open.last() {
                Some(Container::Dict(dict)) => dict.set_item(key.take(), value)?,
                Some(Container::List(list)) => list.append(value)?,
                None => values.push(value),
            }
            open.extend(container);
        }
        Ok(values)
    })
}

fn integer<'py>(py: Python<'py>, text: &str) -> PyResult<Bound<'py, PyAny>> {
    match text.parse::<i64>() {
        Ok(small) => Ok(PyInt::new(py, small).into_any()),
        // By way of `Decimal`, since `int` refuses a string of more than 4,300 digits.
        Err(_) => py.get_type::<PyInt>().call1((decimal(py, text)?,)),
    }
}

fn decimal<'py>(py: Python<'py>, text: &str) -> PyResult<Bound<'py, PyAny>> {
    static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    DECIMAL.import(py, "decimal", "Decimal")?.call1((text,))
}
