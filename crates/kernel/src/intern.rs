//! Hash-consing: one immortal copy of each distinct value.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashSet};

/// Enough locks that threads seldom wait for each other.
const SHARDS: usize = 64;

/// A set of values that are found by a key. The hash only finds candidates: keys are compared.
pub(crate) struct Interner<T>([Mutex<FxHashSet<T>>; SHARDS]);

impl<T: Copy + Eq + Hash> Interner<T> {
    pub(crate) fn new() -> Self {
        Interner(std::array::from_fn(|_| Mutex::default()))
    }

    fn shard<K: Hash + ?Sized>(&self, key: &K) -> std::sync::MutexGuard<'_, FxHashSet<T>> {
        let index = (FxBuildHasher.hash_one(key) >> 40) as usize % SHARDS;
        self.0[index].lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn get<K: Eq + Hash + ?Sized>(&self, key: &K) -> Option<T>
    where
        T: Borrow<K>,
    {
        self.shard(key).get(key).copied()
    }

    /// The value for `key`. `make` runs under a lock, so it must not intern values of this kind.
    pub(crate) fn intern<K: Eq + Hash + ?Sized>(&self, key: &K, make: impl FnOnce() -> T) -> T
    where
        T: Borrow<K>,
    {
        let mut shard = self.shard(key);
        if let Some(found) = shard.get(key) {
            return *found;
        }
        let made = make();
        shard.insert(made);
        made
    }
}

pub(crate) fn name(text: &str) -> &'static str {
    static NAMES: LazyLock<Interner<&'static str>> = LazyLock::new(Interner::new);
    NAMES.intern(text, || text.to_owned().leak())
}

pub(crate) fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

/// A number greater than 0 and than every earlier one. 64 bits outlast any process.
pub(crate) fn next_serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// Makes a handle equal to another exactly when their serial numbers are.
macro_rules! identified_by_serial {
    ($handle:ty) => {
        impl PartialEq for $handle {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.0.serial == other.0.serial
            }
        }
        impl Eq for $handle {}
        impl std::hash::Hash for $handle {
            #[inline]
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                state.write_u64(self.0.serial);
            }
        }
    };
}
pub(crate) use identified_by_serial;
