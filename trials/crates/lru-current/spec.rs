use super::{KeyRef, LruCache, LruEntry};
use core::hash::{BuildHasher, Hash};

sid::sid! {
    impl<K: Hash + Eq, V, S: BuildHasher> LruCache<K, V, S> {
        unsafe location Ptr -> LruEntry<K, V> {
            all: self.map.values().map(|node| node.as_ptr()).chain([self.head, self.tail]),
        }

        /// Between the two sentinels lie exactly the nodes of the map, each under its own key.
        pub(crate) fn valid() <= exists n. self.head -> LruEntry { next: n, .. } * list(n, self.head)
            : { self.map.len() <= self.cap.get() };

        list(x: Ptr, before: Ptr) <= x -> LruEntry { prev: before, .. } : { x = self.tail }
            | exists n. x -> LruEntry { key, prev: before, next: n, .. } * list(n, x)
                : { x != self.tail, self.map.get_key_value(&KeyRef { k: key.as_ptr() })
                    .is_some_and(|(stored, node)| x == node.as_ptr().cast_const() && stored.k == key.as_ptr()) };
    }
}
