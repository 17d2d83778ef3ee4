//! Room in a component for what a later layer works out from it.

use std::any::Any;
use std::sync::OnceLock;

/// One value, made at first use and shared by all threads. Its type is the user's business, so
/// components need not know the layers above them.
#[derive(Debug, Default)]
pub(crate) struct Memo(OnceLock<Box<dyn Any + Send + Sync>>);

impl Memo {
    #[inline]
    pub fn get_or_init<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        let value = self.0.get_or_init(|| Box::new(make()));
        value.downcast_ref().expect("a memo has one user, who asks for one type")
    }
}
