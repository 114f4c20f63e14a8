use super::{KeyRef, LruCache, LruEntry};
use std::hash::{BuildHasher, Hash};

sid::sid! {
    impl<K: Hash + Eq, V, S: BuildHasher> LruCache<K, V, S> {
        // A link to a node that the map does not own is never followed.
        unsafe location Ptr -> LruEntry<K, V> {
            all: self.map.values().map(|node| &**node as *const _).chain(vec![self.head as _, self.tail as _]),
        }

        /// Between the two sentinels lie exactly the nodes of the map, each under its own key.
        pub(crate) fn valid() <= exists n. self.head -> LruEntry { next: n, .. } * list(n, self.head)
            : { self.map.len() <= self.cap, self.map.iter().all(|(key, node)| key.k == &node.key) };

        list(x: Ptr, before: Ptr) <= x -> LruEntry { prev: before, .. } : { x = self.tail }
            | exists n. x -> LruEntry { key, prev: before, next: n, .. } * list(n, x)
                : { x != self.tail, self.map.contains_key(&KeyRef { k: key }) };
    }
}
