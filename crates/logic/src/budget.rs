//! Limits on search. They count steps, not seconds, so a file checks the same on every machine.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, Result};

/// A step is meant to cost about a microsecond.
#[derive(Clone)]
pub struct Budget {
    spent: Rc<Cell<u64>>,
    limit: u64,
    cancelled: Arc<AtomicBool>,
}

impl Budget {
    /// The steps that one tactic may take, unless the file asks for more.
    pub const DEFAULT_STEPS: u64 = 2_000_000;

    pub fn new(steps: u64) -> Budget {
        Budget::cancellable(steps, Arc::default())
    }

    /// Setting the flag, from any thread, makes the next step fail.
    pub fn cancellable(steps: u64, cancelled: Arc<AtomicBool>) -> Budget {
        Budget { spent: Rc::default(), limit: steps, cancelled }
    }

    /// A share of this budget. What it spends is spent here too.
    pub fn share(&self, steps: u64) -> Budget {
        Budget { limit: self.limit.min(self.spent().saturating_add(steps)), ..self.clone() }
    }

    /// A separate budget that the same flag cancels.
    pub fn renewed(&self, steps: u64) -> Budget {
        Budget::cancellable(steps, self.cancelled.clone())
    }

    #[inline]
    pub fn spend(&self, steps: u64) -> Result<()> {
        self.spent.set(self.spent().saturating_add(steps));
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Error::Cancelled);
        }
        if self.spent() > self.limit { Err(Error::OutOfBudget) } else { Ok(()) }
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    pub fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent())
    }
}

impl Default for Budget {
    fn default() -> Self {
        Budget::new(Budget::DEFAULT_STEPS)
    }
}
