use super::{LevelGenerator, SkipMap, SkipNode};

/// For each level, the next node that reaches it, and the index of that node.
type Ahead<K, V> = Vec<(*const SkipNode<K, V>, usize)>;

sid::sid! {
    impl<K: Ord, V> SkipMap<K, V> {
        unsafe location Ptr -> SkipNode<K, V>;

        /// The keys ascend, and each link leads to the next node of its level and knows how far that is.
        pub(crate) fn valid() <= exists n.
            self.head -> SkipNode { key: None, value: None, prev: null, next: n, level, .. }
                * nodes(n, self.head, None, 0; ahead) * tower(&self.head, 0, &ahead)
                : { level + 1 == self.level_generator.total() };

        nodes(x: Ptr, before: Ptr, low: Option<&K>, index: usize; ahead: Ahead<K, V>)
            <= emp : { x = null, index == self.len, ahead = vec![(x, index); self.level_generator.total()] }
             | exists n. x -> node @ SkipNode { key: Some(key), value: Some(_), prev: before, next: n, level, .. }
                 * nodes(n, x, Some(key), index + 1; after) * tower(node, index, &after)
                 : { low < Some(key), *level < self.level_generator.total(),
                     ahead = [&vec![(x, index); level + 1], &after[level + 1..]].concat() };

        // The links of higher levels are only compared, so they may dangle.
        tower(node: &SkipNode<K, V>, index: usize, ahead: &Ahead<K, V>)
            <= for level in 0..=node.level { emp : {
                   node.links[level].unwrap_or_default().cast_const() == ahead[level].0,
                   node.links_len[level] == ahead[level].1 - index } }
               : { node.links.len() == node.level + 1, node.links_len.len() == node.level + 1 };
    }
}
