//! Hash-consing: one immortal copy of each distinct value.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Enough locks that threads seldom wait for each other.
const SHARDS: usize = 64;

/// A set of values that are found by a key. The hash only finds candidates: keys are compared.
/// It is stored, so that a table can grow without fetching its values from memory.
pub(crate) struct Interner<T>([Mutex<HashTable<(u64, T)>>; SHARDS]);

impl<T: Copy> Interner<T> {
    pub(crate) const fn new() -> Self {
        Interner([const { Mutex::new(HashTable::new()) }; SHARDS])
    }

    /// The value for `key`. `make` runs under a lock, so it must not intern values of this kind.
    #[inline]
    pub(crate) fn intern<K: Eq + Hash + ?Sized>(&self, key: &K, make: impl FnOnce() -> T) -> T
    where
        T: Borrow<K>,
    {
        let hash = FxBuildHasher.hash_one(key);
        let shard = &self.0[(hash >> 40) as usize % SHARDS];
        let mut shard = shard.lock().unwrap_or_else(PoisonError::into_inner);
        let is_it = |(own, value): &(u64, T)| *own == hash && value.borrow() == key;
        shard.entry(hash, is_it, |entry| entry.0).or_insert_with(|| (hash, make())).get().1
    }
}

pub(crate) fn name(text: &str) -> &'static str {
    static NAMES: Interner<&'static str> = Interner::new();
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

/// Makes a handle equal to itself alone. Each has a serial number of its own, for a hash.
macro_rules! identified_by_serial {
    ($handle:ty) => {
        impl PartialEq for $handle {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self.0, other.0)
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
