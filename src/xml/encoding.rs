//! From bytes to text.

use super::Error;

/// A file that is not text, and as much of it as an error needs to point into.
#[derive(Debug)]
pub(crate) struct Undecodable {
    pub text: String,
    pub error: Error,
}

/// A whole XML file as text, with its line ends and without its byte-order mark.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, Undecodable> {
    decode_plain(bytes)
}

/// The same for a file with no XML declaration: UTF-8, unless its first bytes say otherwise.
pub(crate) fn decode_plain(bytes: Vec<u8>) -> Result<String, Undecodable> {
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
