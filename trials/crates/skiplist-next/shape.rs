use super::{SkipMap, SkipNode};

sid::sid! {
    impl<K, V> SkipMap<K, V> {
        unsafe location Link -> SkipNode<K, V>;

        /// What holds whatever the keys are: `len` nodes follow the head, and each points to the one before.
        pub(crate) fn shape() <= chain(self.head, null, 0);

        chain(x: Link, before: Link, at: usize) <= emp : { x = null, at == self.len + 1 }
            | x -> SkipNode { prev: before, links, .. } * chain(links[0], x, at + 1);
    }
}
