sid::sid! {
    impl<K: core::borrow::Borrow<[u8]>, V> super::Trie<K, V> {
        /// `count` is the number of leaves.
        pub(crate) fn valid() <= emp : { self.root.is_none(), self.count == 0 }
            | root.valid(; self.count) : { let Some(root) = &self.root };
    }
}
