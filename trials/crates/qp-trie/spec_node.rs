use super::{Branch, Node, nybble_index, nybble_mismatch};

sid::sid! {
    impl<K: core::borrow::Borrow<[u8]>, V> Node<K, V> {
        location Ptr -> Node<K, V>;

        pub(crate) fn valid(; leaves: usize) <= node(self, 0; leaves, _);

        /// The keys of a branch's children first differ at the nybble `choice`, whose value is the child's slot.
        /// One `key` stands for a child, since all of its keys agree up to a later nybble.
        node(x: Ptr, least: usize; leaves: usize, key: &[u8])
            <= x -> Node::Leaf(leaf) : { leaves = 1, key = leaf.key_slice() }
             | x -> Node::Branch(Branch { choice, entries })
                 * for slot in (0..32).filter(move |i| entries.contains(*i)) {
                     node(entries.get(slot), choice + 1; counts, keys) : { nybble_index(*choice, keys) == slot } }
                 : { *choice >= least, entries.len() >= 2, entries.len() == counts.len(), leaves = counts.iter().sum(),
                     key = keys[0], keys[1..].iter().all(|other| nybble_mismatch(key, other) == Some(*choice)) };
    }
}
