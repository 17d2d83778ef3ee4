//! The text of `xs:hexBinary` and `xs:base64Binary`.

use std::fmt;

const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// How many bytes a text stands for, if it is valid.
pub(super) fn hex_length(text: &str) -> Option<usize> {
    let all_hex = text.bytes().fold(true, |all, byte| all & byte.is_ascii_hexdigit());
    (all_hex && text.len().is_multiple_of(2)).then_some(text.len() / 2)
}

pub(super) fn decode_hex(valid: &str) -> Vec<u8> {
    let nibble = |byte: u8| char::from(byte).to_digit(16).unwrap_or(0) as u8;
    valid.as_bytes().chunks_exact(2).map(|pair| nibble(pair[0]) << 4 | nibble(pair[1])).collect()
}

pub(super) fn write_hex(bytes: &[u8], out: &mut impl fmt::Write) -> fmt::Result {
    bytes.iter().try_for_each(|byte| write!(out, "{byte:02X}"))
}

/// How many bytes a text stands for, if it is valid. White space may stand anywhere.
pub(super) fn base64_length(text: &str) -> Option<usize> {
    let body = text.trim_end_matches(['=', ' ', '\t', '\n', '\r']);
    let padding = text[body.len()..].matches('=').count();
    let symbols = count_base64_symbols(body.as_bytes())?;
    // The bits of the last symbol that make no whole byte must be zero.
    let spare = [0, 0b11, 0b1111].get(padding)?;
    let last = body.bytes().next_back().and_then(sextet).unwrap_or(0);
    ((symbols + padding).is_multiple_of(4) && last & spare == 0).then_some(symbols * 3 / 4)
}

/// `None` if there is anything but symbols and white space. Tests without branches, and sums that
/// fit a byte, let the loop be vectorized.
pub(in crate::datatype) fn count_base64_symbols(text: &[u8]) -> Option<usize> {
    text.chunks(128).try_fold(0, |total, chunk| {
        let (mut symbols, mut spaces) = (0u8, 0u8);
        for &byte in chunk {
            let letter = (byte | 0x20).wrapping_sub(b'a') < 26;
            let slash_or_digit = byte.wrapping_sub(b'/') < 11;
            symbols = symbols.wrapping_add(u8::from(letter | slash_or_digit | (byte == b'+')));
            let space = (byte == b' ') | (byte == b'\n') | (byte == b'\r') | (byte == b'\t');
            spaces = spaces.wrapping_add(u8::from(space));
        }
        (usize::from(symbols + spaces) == chunk.len()).then_some(total + usize::from(symbols))
    })
}

fn sextet(symbol: u8) -> Option<u8> {
    memchr::memchr(symbol, ALPHABET).map(|index| index as u8)
}

pub(super) fn decode_base64(valid: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(valid.len() / 4 * 3);
    let (mut bits, mut count) = (0u16, 0);
    for value in valid.bytes().filter_map(sextet) {
        (bits, count) = (bits << 6 | u16::from(value), count + 6);
        if count >= 8 {
            count -= 8;
            bytes.push((bits >> count) as u8);
        }
    }
    bytes
}

pub(super) fn write_base64(bytes: &[u8], out: &mut impl fmt::Write) -> fmt::Result {
    for group in bytes.chunks(3) {
        let byte = |index| usize::from(group.get(index).copied().unwrap_or(0));
        let bits = byte(0) << 16 | byte(1) << 8 | byte(2);
        for place in 0..4 {
            let symbol = ALPHABET[bits >> (18 - 6 * place) & 63];
            out.write_char(if place <= group.len() { symbol.into() } else { '=' })?;
        }
    }
    Ok(())
}
