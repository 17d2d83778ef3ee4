//! Errors during evaluation.

use crate::limits::Limit;

pub(super) type Result<T> = std::result::Result<T, EvaluationError>;

/// Why an evaluation has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum EvaluationError {
    /// A dynamic or type error, with XPath's code for it. The test counts as false.
    Dynamic { code: &'static str, message: String },
    /// A limit is passed, so there is no verdict.
    Limit(Limit),
}

#[cold]
pub(super) fn fail<T>(code: &'static str, message: impl Into<String>) -> Result<T> {
    Err(EvaluationError::Dynamic { code, message: message.into() })
}

#[cold]
pub(super) fn type_error<T>(message: impl Into<String>) -> Result<T> {
    fail("XPTY0004", message)
}

/// `None` in the place of an error, for those who only ask whether something can be done. A limit
/// still ends the evaluation.
pub(super) fn attempt<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(EvaluationError::Dynamic { .. }) => Ok(None),
        Err(limit @ EvaluationError::Limit(_)) => Err(limit),
    }
}
