use super::LruCache;
use core::num::NonZeroUsize;
use trial::Rng;

fn capacity(rng: &mut Rng) -> NonZeroUsize {
    NonZeroUsize::new(rng.usize(1..10)).unwrap()
}

#[test]
fn healthy() {
    trial::random_runs(
        |rng| LruCache::new(capacity(rng)),
        |cache, rng| match (rng.u8(..30), rng.u32(..12)) {
            (0, _) => cache.clear(),
            (1, _) => cache.resize(capacity(rng)),
            (2, _) => cache.retain(|_, _| rng.bool()),
            (3, _) => *cache = cache.clone(),
            (4, _) => drop(cache.pop_lru()),
            (5, _) => drop(cache.pop_mru()),
            (6, key) => drop(cache.pop(&key)),
            (7, key) => drop(cache.pop_entry(&key)),
            (8, key) => drop(cache.promote(&key)),
            (9, key) => drop(cache.demote(&key)),
            (10, key) => drop(cache.get(&key)),
            (11, key) => drop(cache.find_and_promote(|(other, _)| *other > key)),
            (12..=14, key) => *cache.get_or_insert(key, || ()),
            (15..=17, key) => drop(cache.try_get_or_push(key, || if rng.bool() { Ok(()) } else { Err(()) })),
            (18..=20, key) => drop(cache.push(key, ())),
            (_, key) => drop(cache.put(key, ())),
        },
    );
}
