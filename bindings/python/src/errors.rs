//! Errors and diagnostics, as the classes of `xscs._errors`.

use std::any::Any;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use xscs::{Diagnostic, DiagnosticKind, Location, Severity};

const MODULE: &str = "xscs._errors";

pub fn exception(py: Python<'_>, error: &xscs::Error) -> PyErr {
    let class = match error.kind() {
        DiagnosticKind::Document => "ValidationError",
        DiagnosticKind::Schema => "SchemaError",
        DiagnosticKind::Limit => "LimitError",
        DiagnosticKind::Io => "ReadError",
        DiagnosticKind::Usage => "UsageError",
        _ => "Error",
    };
    let made = diagnostics(py, error.diagnostics()).and_then(|diagnostics| {
        py.import(MODULE)?.call_method1(class, (diagnostics, error.is_truncated()))
    });
    made.map_or_else(|failure| failure, PyErr::from_value)
}

pub fn usage(py: Python<'_>, message: String) -> PyErr {
    from_message(py, "usage_error", &message)
}

pub fn internal(py: Python<'_>, panic: &(dyn Any + Send)) -> PyErr {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let message = formatted.or_else(|| panic.downcast_ref::<&str>().copied());
    from_message(py, "internal_error", message.unwrap_or("no reason was given"))
}

fn from_message(py: Python<'_>, function: &str, message: &str) -> PyErr {
    let made = py.import(MODULE).and_then(|module| module.call_method1(function, (message,)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

pub fn diagnostics<'py>(py: Python<'py>, all: &[Diagnostic]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let class = py.import(MODULE)?.getattr("Diagnostic")?;
    all.iter().map(|it| class.call((), Some(&fields(py, it)?))).collect()
}

fn fields<'py>(py: Python<'py>, diagnostic: &Diagnostic) -> PyResult<Bound<'py, PyDict>> {
    py.check_signals()?;
    let (fields, location) = (PyDict::new(py), diagnostic.location());
    let is_error = diagnostic.severity() == Severity::Error;
    fields.set_item("severity", if is_error { "error" } else { "warning" })?;
    fields.set_item("message", diagnostic.message())?;
    fields.set_item("code", diagnostic.code())?;
    fields.set_item("file", location.map(Location::file))?;
    fields.set_item("line", location.map(Location::line))?;
    fields.set_item("column", location.map(Location::column))?;
    fields.set_item("path", diagnostic.path())?;
    fields.set_item("component", diagnostic.component())?;
    fields.set_item("clause", diagnostic.clause())?;
    fields.set_item("value", diagnostic.value())?;
    fields.set_item("expected", PyTuple::new(py, Vec::from_iter(diagnostic.expected()))?)?;
    fields.set_item("help", PyTuple::new(py, Vec::from_iter(diagnostic.help()))?)?;
    fields.set_item("rendered", diagnostic.render())?;
    Ok(fields)
}
