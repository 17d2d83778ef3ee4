//! The module `xscs._native`: the library's public interface, in the plainest Python types.
//!
//! What users call is in the Python files beside this crate, which check the arguments and hold the
//! documentation. `xscs/_native.pyi` describes this module.

mod documents;
mod errors;
mod schema;
mod translate;
mod validator;
mod values;
mod work;

/// The native part of the package. Use `xscs` instead.
#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::schema::Schema;
    #[pymodule_export]
    use crate::translate::{convert, format};
    #[pymodule_export]
    use crate::validator::{Decoder, RecordFeed, Validator};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_program(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
        crate::work::here(py, || Ok(xscs::run_program(arguments)))
    }
}
