//! Undoing gzip, a piece at a time.

use std::io::{self, Write};

use flate2::write::MultiGzDecoder;

use crate::limits::{Limit, Limits};
use crate::xml::error::{Error, Result};

/// How many bytes each packed byte may give free of the limit. Real documents stay well below.
const FREE_RATIO: u64 = 100;

pub(in crate::xml) struct Gzip {
    decoder: MultiGzDecoder<Vec<u8>>,
    /// Packed bytes, of which the decoder has taken the first `used`.
    pending: Vec<u8>,
    used: usize,
    total_packed: u64,
    total_unpacked: u64,
    limits: Limits,
}

impl Gzip {
    /// Begins on a file, if its first bytes say that it is gzip.
    pub fn detect(start: &[u8], limits: Limits) -> Option<Gzip> {
        start.starts_with(&[0x1F, 0x8B]).then(|| Gzip {
            decoder: MultiGzDecoder::new(Vec::new()),
            pending: start.to_vec(),
            used: 0,
            total_packed: 0,
            total_unpacked: 0,
            limits,
        })
    }

    pub fn add(&mut self, packed: &[u8]) {
        self.pending.drain(..std::mem::take(&mut self.used));
        self.pending.extend_from_slice(packed);
    }

    pub fn has_pending(&self) -> bool {
        self.used < self.pending.len()
    }

    /// The next bytes: all so far, or at least `enough`. If `is_last`, nothing will be added.
    /// An error has no place yet.
    pub fn unpack(&mut self, enough: usize, is_last: bool) -> Result<Vec<u8>> {
        while self.has_pending() && self.decoder.get_ref().len() < enough {
            let used = self.decoder.write(&self.pending[self.used..]).map_err(damaged)?;
            if used == 0 {
                return Err(damaged(io::ErrorKind::InvalidData.into()));
            }
            self.used += used;
            self.total_packed += used as u64;
            self.check_limit()?;
        }
        match is_last && !self.has_pending() {
            true => self.decoder.try_finish().map_err(damaged)?,
            false => self.decoder.flush().map_err(damaged)?,
        }
        self.check_limit()?;
        let unpacked = std::mem::take(self.decoder.get_mut());
        self.total_unpacked += unpacked.len() as u64;
        Ok(unpacked)
    }

    fn check_limit(&self) -> Result<()> {
        let unpacked = self.total_unpacked + self.decoder.get_ref().len() as u64;
        let excess = unpacked.saturating_sub(self.total_packed.saturating_mul(FREE_RATIO));
        match excess > self.limits.get(Limit::GzipExpansion) as u64 {
            true => Err(Error::limit(&self.limits, Limit::GzipExpansion, 0..0)),
            false => Ok(()),
        }
    }
}

fn damaged(_: io::Error) -> Error {
    Error::damaged_packing("the gzip data is damaged or cut short")
}
