use crate::node::{ParentNode, RTreeNode, envelope_for_children};

sid::sid! {
    impl<T: crate::RTreeObject, P: crate::RTreeParams> crate::RTree<T, P> {
        location Ptr -> RTreeNode<T>;

        /// All `size` leaves are at one depth, and each envelope fits its children. Only the root may have none.
        pub(crate) fn valid() <= parent(&self.root; _, self.size);

        parent(p: &ParentNode<T>; height: u32, size: usize) <= for child in &p.children { node(child; heights, sizes) }
            : { heights.iter().all(|h| *h == heights[0]), fit = envelope_for_children(&p.children),
                p.envelope == fit || fit != fit, // One with a NaN equals none.
                height = heights.first().map_or(1, |h| h + 1), size = sizes.iter().sum::<usize>() };

        node(x: Ptr; height: u32, size: usize) <= x -> RTreeNode::Leaf(_) : { height = 0, size = 1 }
            | x -> RTreeNode::Parent(p) * parent(p; height, size) : { !p.children.is_empty() };
    }
}
