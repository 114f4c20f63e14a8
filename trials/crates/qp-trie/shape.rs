sid::sid! {
    impl<K, V> super::Trie<K, V> {
        /// What holds whatever the keys are: `count` is the number of leaves.
        pub(crate) fn shape() <= for _ in self.iter() { emp } : { self.count == self.iter().count() };
    }
}
