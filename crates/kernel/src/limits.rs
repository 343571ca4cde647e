//! What keeps a hostile request from hanging the kernel or overflowing its stack.

use crate::{Error, Result};

/// The size of the largest integer literal.
pub const MAX_INTEGER_BITS: u64 = 1 << 20;

/// The steps that one call into the kernel may take. Normalising a small term can take
/// astronomically many.
const MAX_STEPS: u32 = 4_000_000;

pub(crate) struct Fuel(u32);

impl Fuel {
    pub(crate) fn full() -> Self {
        Fuel(MAX_STEPS)
    }

    pub(crate) fn burn(&mut self, steps: usize) -> Result<()> {
        let left = u32::try_from(steps).ok().and_then(|steps| self.0.checked_sub(steps));
        self.0 = left.ok_or(Error::TooLarge)?;
        Ok(())
    }
}

/// Runs one level of a recursion over terms, on more stack if little is left.
#[inline]
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}
