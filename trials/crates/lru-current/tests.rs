use super::LruCache;
use alloc::vec::Vec;
use core::num::NonZeroUsize;

#[test]
fn all() {
    trial::explored("all", || {
        sid::explore! {
            #![limit(steps = 50_000)]
            let mut cache: LruCache<u8, ()> = LruCache::new(NonZeroUsize::new(pick!(1..5)).unwrap());
            invariant cache.valid();
            // The invariant sees each key as a `MaybeUninit`.
            observe cache.iter().map(|(key, _)| *key).collect::<Vec<_>>();
            step cache.put(pick!(0..5), ());
            step cache.push(pick!(0..5), ());
            step cache.get(&pick!(0..5));
            step cache.get_or_insert(pick!(0..5), || ());
            step cache.get_or_insert_mut_ref(&pick!(0..5), || ());
            step cache.try_get_or_push(pick!(0..5), || pick!([Ok(()), Err(())]));
            step cache.promote(&pick!(0..5));
            step cache.demote(&pick!(0..5));
            step cache.find_and_promote(|_| pick!([true, false]));
            step cache.pop(&pick!(0..5));
            step cache.pop_entry(&pick!(0..5));
            step cache.pop_lru();
            step cache.pop_mru();
            step { let gone = pick!(0..3); cache.retain(|key, _| key % 3 != gone) }
            step cache.resize(NonZeroUsize::new(pick!(1..5)).unwrap());
            step cache.clear();
            step cache = cache.clone();
        }
    });
}
