//! From bytes to text.

mod charset;
mod decoder;
mod detect;
mod legacy;

pub(super) use decoder::Decoder;
pub(super) use detect::{Detected, detect, is_enough_to_detect};

use super::{Error, Version};

/// A file that is not text, and as much of it as an error needs to point into.
#[derive(Debug)]
pub(crate) struct Undecodable {
    pub text: String,
    pub error: Error,
}

/// A whole XML file as text, with its line ends and without its byte-order mark.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, Undecodable> {
    let detected = detect(&bytes)?;
    decode_as(bytes, detected)
}

/// The same for a file with no XML declaration: UTF-8, unless its first bytes say otherwise.
pub(crate) fn decode_plain(bytes: Vec<u8>) -> Result<String, Undecodable> {
    let detected = detect::detect_plain(&bytes);
    decode_as(bytes, detected)
}

/// The same for an external entity of a document in this version of XML.
pub(super) fn decode_entity(bytes: Vec<u8>, version: Version) -> Result<String, Undecodable> {
    let detected = detect::detect_entity(&bytes, version)?;
    decode_as(bytes, detected)
}

/// The same for plain text whose encoding may be named elsewhere. The outer error is the name's.
pub(super) fn decode_labelled(
    bytes: Vec<u8>,
    label: Option<&str>,
) -> Result<Result<String, Undecodable>, Error> {
    let Some(label) = label else { return Ok(decode_plain(bytes)) };
    let detected = detect::detect_labelled(&bytes, label)?;
    Ok(decode_as(bytes, detected))
}

fn decode_as(mut bytes: Vec<u8>, detected: Detected) -> Result<String, Undecodable> {
    let Detected { mut decoder, bom, .. } = detected;
    bytes.drain(..bom);
    if decoder.changes_nothing() {
        match String::from_utf8(bytes) {
            Ok(text) => return Ok(text),
            Err(error) => bytes = error.into_bytes(),
        }
    }
    let mut text = String::new();
    match decoder.decode(&bytes, true, &mut text) {
        Ok(_) => Ok(text),
        Err(at) => {
            let error = decoder.refuse(&bytes[at..], text.len());
            text.push_str(&decoder.show(&bytes[at..]));
            Err(Undecodable { text, error })
        }
    }
}

/// Whether `text` has a line end that only XML 1.1 knows, so that it can't be read in place.
pub(super) fn has_new_line_ends(text: &str, version: Version) -> bool {
    version == Version::V1_1 && text.contains(decoder::NEW_LINE_ENDS)
}
