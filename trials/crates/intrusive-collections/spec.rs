use super::{Adapter, KeyAdapter, Link, LinkOps, NonNull, RBTree};

sid::sid! {
    impl<K: Ord + Copy, A: Adapter<LinkOps = LinkOps> + for<'a> KeyAdapter<'a, Key = K>> RBTree<A> {
        unsafe location Ptr -> Link;

        /// A red-black tree with a black root. The low bit of a parent link is 1 for black. Keys may repeat.
        pub(crate) fn valid() <= tree(self.root, null, false, None, None; _);

        tree(x: Ptr, parent: Ptr, may_be_red: bool, low: Option<K>, high: Option<K>; blacks: u32)
            <= emp : { x = null, blacks = 0 }
             | exists l r. x -> Link { left: l, right: r, parent_color }
                 * tree(l, x, is_black, low, Some(key); below) * tree(r, x, is_black, Some(key), high; below)
                 : { parent = (parent_color.get() & !1) as *const Link, is_black = parent_color.get() & 1 == 1,
                     // SAFETY: a link in the tree lies within a value of the adapter's.
                     key = self.adapter.get_key(unsafe { &*self.adapter.get_value(NonNull::new_unchecked(x as _)) }),
                     is_black || may_be_red, low <= Some(key), high.is_none_or(|high| key <= high),
                     blacks = below + u32::from(is_black) };
    }
}
