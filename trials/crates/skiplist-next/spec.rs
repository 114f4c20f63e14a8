use super::{LevelGenerator, SkipMap, SkipNode};

/// For each level, the next node that reaches it, and the position of that node.
type Ahead<K, V> = Vec<(*const SkipNode<K, V>, usize)>;

sid::sid! {
    impl<K: Ord, V> SkipMap<K, V> {
        unsafe location Ptr -> SkipNode<K, V>;

        /// The keys ascend, and each link leads to the next node of its level and knows how far that is.
        pub(crate) fn valid() <= nodes(self.head, null, None, 0; _)
            : { self.head.level + 1 == self.level_generator.total() };

        nodes(x: Ptr, before: Ptr, low: Option<&K>, at: usize; ahead: Ahead<K, V>)
            <= emp : { x = null, at == self.len + 1, ahead = vec![(x, self.len); self.head.level + 1] }
             | x -> node @ SkipNode { prev: before, level, links, links_len, .. }
                 * nodes(links[0], x, node.key_ref(), at + 1; after)
                 * for l in 0..=*level { emp : {
                       links[l].map_or(std::ptr::null(), |link| link.as_ptr().cast_const()) == after[l].0,
                       links_len[l] == after[l].1 - at } }
                 : { if at == 0 { node.item.is_none() } else { low < node.key_ref() },
                     *level <= self.head.level, links.len() == level + 1, links_len.len() == level + 1,
                     ahead = [&vec![(x, at); level + 1], &after[level + 1..]].concat() };
    }
}
