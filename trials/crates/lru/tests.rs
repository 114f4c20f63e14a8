use super::LruCache;

/// Nothing here checks anything: the attribute does.
fn random_operations() {
    trial::random_runs(
        |rng| LruCache::new(rng.usize(1..10)),
        |cache, rng| match (rng.u8(..40), rng.u32(..12)) {
            (0, _) => cache.clear(),
            (1, _) => cache.resize(rng.usize(1..10)),
            (2..=4, _) => drop(cache.pop_lru()),
            (5..=7, key) => drop(cache.pop(&key)),
            (8..=12, key) => drop(cache.get(&key)),
            (13..=15, key) => drop(cache.get_mut(&key)),
            (_, key) => cache.put(key, ()),
        },
    );
}

#[test]
#[cfg(feature = "fixed")]
fn healthy() {
    random_operations();
}

#[test]
#[cfg(not(feature = "fixed"))]
fn at_random() {
    trial::record("random", &trial::panic_of(random_operations), "after `LruCache::pop`");
}

#[test]
#[cfg(not(feature = "fixed"))]
fn pop() {
    let mut cache = LruCache::new(5);
    (0..5).for_each(|key| cache.put(key, ()));
    trial::record("pop", &trial::panic_of(|| cache.pop(&2)), "`self.head.next.next.next`");
}
