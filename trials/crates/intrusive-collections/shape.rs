use super::{Adapter, Color, RBTree, RBTreeOps};

type Ptr<A> = Option<<<A as Adapter>::LinkOps as crate::LinkOps>::LinkPtr>;

sid::sid! {
    impl<A: Adapter> RBTree<A> where A::LinkOps: RBTreeOps {
        /// `valid` but for the keys, and for any kind of link.
        pub(crate) fn shape() <= subtree(self.root, None, false; _);

        // SAFETY: the links of a tree are live.
        subtree(x: Ptr<A>, parent: Ptr<A>, may_be_red: bool; blacks: u32) <= emp : { x.is_none(), blacks = 0 }
            | subtree(left, x, is_black; below) * subtree(right, x, is_black; below)
                : { let Some(link) = x, links = self.adapter.link_ops(), unsafe { links.parent(link) == parent },
                    left = unsafe { links.left(link) }, right = unsafe { links.right(link) },
                    is_black = unsafe { links.color(link) } == Color::Black, is_black || may_be_red,
                    blacks = below + u32::from(is_black) };
    }
}
