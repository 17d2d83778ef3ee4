//! Text from a stream of bytes.

use std::io::{ErrorKind, Read};

use crate::xml::encoding::{Decoder, Detected, Undecodable, detect, is_enough_to_detect};
use crate::xml::{Error, Version};

pub(super) struct Feed<'a> {
    stream: Box<dyn Read + 'a>,
    /// Made once the first bytes are seen.
    decoder: Option<Decoder>,
    pub version: Version,
    /// Room for bytes, of which the first `held` are read but not yet decoded.
    pub bytes: Vec<u8>,
    held: usize,
    /// The most bytes to ask for at once.
    pub chunk: usize,
    /// Nothing more will come.
    pub is_spent: bool,
}

impl<'a> Feed<'a> {
    pub fn new(stream: impl Read + 'a, chunk: usize) -> Feed<'a> {
        let (stream, version) = (Box::new(stream), Version::V1_0);
        Feed { stream, decoder: None, version, bytes: Vec::new(), held: 0, chunk, is_spent: false }
    }

    /// A feed of text that is already decoded.
    pub fn from_text(text: &'a str, version: Version, chunk: usize) -> Feed<'a> {
        let decoder = Some(Decoder::utf8(version));
        Feed { decoder, version, ..Feed::new(text.as_bytes(), chunk) }
    }

    /// Appends some text to `out`, which starts at offset `base`.
    pub fn pull(&mut self, out: &mut String, base: usize) -> Result<(), Undecodable> {
        let at = base + out.len();
        let mut fresh = self.held;
        let mut more = self.read(at)?;
        while self.decoder.is_none()
            && more
            && !is_enough_to_detect(&self.bytes[..self.held], fresh)
        {
            fresh = self.held;
            more = self.read(at)?;
        }
        let mut bytes = &self.bytes[..self.held];
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None => {
                let Detected { decoder, bom, version } = detect(bytes)?;
                (bytes, self.version) = (&bytes[bom..], version);
                self.decoder.insert(decoder)
            }
        };
        let used = decoder.decode(bytes, !more, out).map_err(|bad| Undecodable {
            error: decoder.refuse(&bytes[bad..], base + out.len()),
            text: decoder.show(&bytes[bad..]),
        })?;
        let left = bytes.len() - used;
        self.bytes.copy_within(self.held - left..self.held, 0);
        (self.held, self.is_spent) = (left, !more);
        Ok(())
    }

    fn read(&mut self, at: usize) -> Result<bool, Undecodable> {
        let room = self.held..self.held + self.chunk;
        if self.bytes.len() < room.end {
            self.bytes.resize(room.end, 0);
        }
        loop {
            match self.stream.read(&mut self.bytes[room.clone()]) {
                Ok(count) => {
                    self.held += count;
                    return Ok(count > 0);
                }
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Err(cause) => {
                    return Err(Undecodable { text: String::new(), error: Error::io(at, &cause) });
                }
            }
        }
    }
}
