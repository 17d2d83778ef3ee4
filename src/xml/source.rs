//! Where a whole document comes from.

use std::io::Read;

use super::error::Result;
use super::{Encoded, Options, Reader};

pub(crate) enum Source<'a> {
    /// In whatever encoding it declares.
    Bytes(&'a [u8]),
    /// Text that is decoded already, so its encoding declaration is ignored.
    Text(&'a str),
    /// It needs no buffer of its own.
    Stream(&'a mut dyn Read),
}

impl<'a> Source<'a> {
    /// A reader at the start. It waits for a stream's bytes, which [`Source::supply`] gives it.
    pub fn reader(&self, options: Options) -> Reader<'a> {
        match *self {
            Source::Bytes(bytes) => Reader::from_bytes(bytes, options),
            Source::Text(text) => Reader::from_text(text, options),
            Source::Stream(_) => Reader::for_pieces(Encoded::AsDeclared, options),
        }
    }

    /// Gives more input to a reader of this source that [is waiting](super::Error::is_waiting).
    pub fn supply(&mut self, reader: &mut Reader<'_>) {
        if let Source::Stream(stream) = self {
            reader.read_from(stream);
        }
    }

    /// Does `operation` on a reader of this source, again each time that it had to wait.
    pub fn drive<'r, T>(
        &mut self,
        reader: &mut Reader<'r>,
        mut operation: impl FnMut(&mut Reader<'r>) -> Result<T>,
    ) -> Result<T> {
        loop {
            match operation(reader) {
                Err(error) if error.is_waiting() => self.supply(reader),
                result => return result,
            }
        }
    }
}
