use super::LruCache;

#[test]
fn all() {
    trial::explored("all", || {
        sid::explore! {
            #![limit(steps = 30_000)]
            let mut cache: LruCache<u8, ()> = LruCache::new(pick!(1..5));
            invariant cache.valid();
            step cache.put(pick!(0..5), ());
            step cache.get(&pick!(0..5));
            step cache.get_mut(&pick!(0..5));
            step cache.pop(&pick!(0..5));
            step cache.pop_lru();
            step cache.resize(pick!(1..5));
            step cache.clear();
        }
    });
}
