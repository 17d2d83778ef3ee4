//! Decoding the charsets that are not Unicode. Each function appends the text of `bytes`, and gives
//! how many it used, which leaves out at most a cut character, or else where the first bad one is.

use encoding_rs::{DecoderResult, Encoding};

use super::charset::{Code, CodeMeaning, EUC_JP, EUC_KR, LegacyCharset};

const ESCAPE: u8 = 0x1B;
const SHIFT_OUT: u8 = 0x0E;
const SHIFT_IN: u8 = 0x0F;

impl LegacyCharset {
    /// Runs of characters that the base encoding reads rightly are left to it.
    pub fn decode(&self, bytes: &[u8], out: &mut String) -> Result<usize, usize> {
        let (mut run, mut at) = (0, 0);
        while let Some(byte) = bytes.get(at) {
            if byte.is_ascii() {
                at += Encoding::ascii_valid_up_to(&bytes[at..]);
                continue;
            }
            let Some(character) = bytes.get(at..at + (self.width)(&bytes[at..])) else { break };
            let code = character.iter().fold(0, |code, &byte| code << 8 | Code::from(byte));
            let meaning = (self.meaning)(code);
            if meaning != CodeMeaning::AsInBase {
                self.decode_as_base(&bytes[run..at], out).map_err(|bad| run + bad)?;
                let CodeMeaning::Is(c) = meaning else { return Err(at) };
                out.push(c);
                run = at + character.len();
            }
            at += character.len();
        }
        self.decode_as_base(&bytes[run..at], out).map_err(|bad| run + bad)?;
        Ok(at)
    }

    fn decode_as_base(&self, whole_characters: &[u8], out: &mut String) -> Result<(), usize> {
        let mut decoder = self.base.new_decoder_without_bom_handling();
        decode_with(&mut decoder, whole_characters, true, out).map(drop)
    }
}

pub(super) fn decode_with(
    decoder: &mut encoding_rs::Decoder,
    bytes: &[u8],
    last: bool,
    out: &mut String,
) -> Result<usize, usize> {
    // Given a `String`, `encoding_rs` would touch all of its spare room at each call.
    let (mut buffer, mut at) = ([0; 1024], 0);
    loop {
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(&bytes[at..], &mut buffer, last);
        out.push_str(simdutf8::basic::from_utf8(&buffer[..written]).map_err(|_| at)?);
        at += read;
        match result {
            DecoderResult::InputEmpty => return Ok(at),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(bad, after) => {
                return Err(at.saturating_sub(usize::from(bad + after)));
            }
        }
    }
}

/// A 7-bit encoding that switches between sets: ISO-2022-JP (RFC 1468) or ISO-2022-KR (RFC 1557).
pub(super) struct Iso2022 {
    is_korean: bool,
    set: Set,
}

#[derive(Clone, Copy)]
enum Set {
    Ascii,
    /// JIS X 0201, which has `¥` and `‾` for `\` and `~`.
    Roman,
    /// Its codes are those of the EUC form, without their high bits.
    DoubleByte(&'static LegacyCharset),
}

impl Iso2022 {
    pub const JAPANESE: Iso2022 = Iso2022 { is_korean: false, set: Set::Ascii };
    pub const KOREAN: Iso2022 = Iso2022 { is_korean: true, set: Set::Ascii };

    pub fn decode(&mut self, bytes: &[u8], out: &mut String) -> Result<usize, usize> {
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            let width = match (byte, self.set) {
                (ESCAPE, _) => 3 + usize::from(self.is_korean),
                (b'!'..=b'~', Set::DoubleByte(_)) => 2,
                _ => 1,
            };
            let Some(unit) = bytes.get(at..at + width) else { break };
            match (unit, self.is_korean, self.set) {
                (b"\x1B(B", ..) | ([SHIFT_IN], true, _) => self.set = Set::Ascii,
                (b"\x1B(J", ..) => self.set = Set::Roman,
                (b"\x1B$B" | b"\x1B$@", ..) => self.set = Set::DoubleByte(&EUC_JP),
                ([SHIFT_OUT], true, _) => self.set = Set::DoubleByte(&EUC_KR),
                (b"\x1B$)C", ..) => {}
                (&[first, second @ b'!'..=b'~'], _, Set::DoubleByte(euc)) => {
                    euc.decode(&[first | 0x80, second | 0x80], out).map_err(|_| at)?;
                }
                (b"\\", _, Set::Roman) => out.push('¥'),
                (b"~", _, Set::Roman) => out.push('‾'),
                ([..0x80], ..) if byte != SHIFT_IN && byte != SHIFT_OUT => out.push(byte.into()),
                _ => return Err(at),
            }
            at += width;
        }
        Ok(at)
    }
}
