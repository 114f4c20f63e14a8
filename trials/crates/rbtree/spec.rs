use super::{Color, NodePtr, RBTree, RBTreeNode};

sid::sid! {
    impl<K: Ord, V> RBTree<K, V> {
        unsafe location Ptr -> RBTreeNode<K, V>;

        /// A red-black tree with a black root, parent links and `len` nodes. Keys may repeat.
        pub(crate) fn valid() <= tree(self.root.0, null, Color::Red, None, None; _, self.len);

        tree(x: Ptr, up: Ptr, above: Color, low: Option<&K>, high: Option<&K>; blacks: u32, size: usize)
            <= emp : { x = null, blacks = 0, size = 0 }
             | exists l r. x -> RBTreeNode { color, left: NodePtr(l), right: NodePtr(r), parent: NodePtr(up), key, .. }
                 * tree(l, x, *color, low, Some(key); below, nl) * tree(r, x, *color, Some(key), high; below, nr)
                 : { above == Color::Black || *color == Color::Black,
                     low.is_none_or(|low| low <= key), high.is_none_or(|high| key <= high),
                     blacks = below + u32::from(*color == Color::Black), size = nl + nr + 1 };
    }
}
