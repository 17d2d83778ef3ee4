//! The text of `xs:float` and `xs:double`.

use std::fmt;

use super::Digits;
use crate::names::XsdVersion;

/// The standard library reads every text that passes this.
#[inline]
pub(super) fn is_float(text: &str, version: XsdVersion) -> bool {
    match Digits::scan_start(text.as_bytes()) {
        Some((_, [])) => true,
        Some((_, [b'e' | b'E', exponent @ ..])) => Digits::scan_integer(exponent).is_some(),
        Some(_) => false,
        None if text == "+INF" => version >= XsdVersion::V1_1,
        None => matches!(text, "INF" | "-INF" | "NaN"),
    }
}

/// The fewest digits that read back as `number`, in the form `1.0E2`.
pub(super) fn write(number: impl fmt::UpperExp, out: &mut impl fmt::Write) -> fmt::Result {
    let text = format!("{number:E}");
    match text.split_once('E') {
        Some((mantissa, exponent)) if !mantissa.contains('.') => {
            write!(out, "{mantissa}.0E{exponent}")
        }
        _ => out.write_str(&text.replace("inf", "INF")),
    }
}
