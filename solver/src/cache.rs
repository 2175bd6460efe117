//! Remembering what is dear to make, within a bound on memory.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex};

/// What each cache may hold. All the planes of PG(3,11) take less.
const CACHED_BYTES: usize = 128 << 20;

/// Remembers values, and forgets them all when it is full.
pub(crate) struct Cache<K, V> {
    /// With the bytes that they take.
    entries: Mutex<(HashMap<K, Arc<V>>, usize)>,
    bytes_of: fn(&V) -> usize,
}

impl<K: Hash + Eq, V> Cache<K, V> {
    pub fn new(bytes_of: fn(&V) -> usize) -> Self {
        Self { entries: Mutex::default(), bytes_of }
    }

    pub fn get_or_make<E>(&self, key: K, make: impl FnOnce() -> Result<V, E>) -> Result<Arc<V>, E> {
        let lock = || self.entries.lock().expect("nothing panics while it holds the cache");
        if let Some(known) = lock().0.get(&key) {
            return Ok(known.clone());
        }
        let made = Arc::new(make()?);
        let (entries, bytes) = &mut *lock();
        if *bytes > CACHED_BYTES {
            entries.clear();
            *bytes = 0;
        }
        *bytes += (self.bytes_of)(&made);
        entries.insert(key, made.clone());
        Ok(made)
    }
}
