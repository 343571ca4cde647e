//! A place for a prover to keep what it has worked out about an immutable value.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

/// Holds at most one value of each type.
#[derive(Default)]
pub(crate) struct Cache(Mutex<Vec<Arc<dyn Any + Send + Sync>>>);

impl Cache {
    pub(crate) fn get_or_make<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> Arc<T> {
        let slots = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let find = |slots: &[Arc<dyn Any + Send + Sync>]| {
            slots.iter().find(|slot| slot.is::<T>())?.clone().downcast::<T>().ok()
        };
        if let Some(found) = find(&slots()) {
            return found;
        }
        // `make` may use this cache too, so it runs with the lock released.
        let made = Arc::new(make());
        let mut slots = slots();
        find(&slots).unwrap_or_else(|| {
            slots.push(made.clone());
            made
        })
    }
}
