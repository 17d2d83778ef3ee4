//! Checking a text against a datatype.

use super::{Context, Datatype, Value, ValueError};

impl Datatype {
    /// A quick look that needs no context. `false` only means that `check` has to decide.
    pub fn surely_valid(&self, _text: &str) -> bool {
        false
    }
    /// `text` is raw: white space is normalized here. IDs and IDREFs are told to the context.
    pub fn check(&self, _text: &str, _context: &mut dyn Context) -> Result<(), Box<ValueError>> {
        todo!()
    }
    /// As `check`, with the value.
    pub fn parse(&self, _text: &str, _context: &mut dyn Context) -> Result<Value, Box<ValueError>> {
        todo!()
    }
    /// As `check`, and appends what [`Value::write_key`] would.
    pub fn check_key(
        &self,
        _text: &str,
        _context: &mut dyn Context,
        _key: &mut Vec<u8>,
    ) -> Result<(), Box<ValueError>> {
        todo!()
    }
}
