use crate::crlf::seam_is_break;
use crate::tree::{MIN_CHILDREN, Node, TextInfo};

sid::sid! {
    impl crate::Rope {
        // A rope that is appended to its clone has each node twice.
        shared location Ptr -> Node;

        /// A B-tree with all leaves at one depth, right sums, and no CRLF split between two leaves.
        pub(crate) fn valid() <= piece(self.root, true; _, _);

        piece(x: Ptr, is_root: bool; depth: u32, text: String)
            <= x -> Node::Leaf(leaf) : { is_root || leaf.len() > 0, depth = 0, text = leaf.to_string() }
             | x -> Node::Internal(children) * for (cached, child) in children.iter() {
                   piece(child, false; depths, texts) : { *cached == TextInfo::from_str(&texts) } }
                 : { fewest = if is_root { 2 } else { MIN_CHILDREN }, count = children.len(), count >= fewest,
                     depths.iter().all(|d| *d == depths[0]), depth = depths[0] + 1,
                     texts.is_sorted_by(|a, b| seam_is_break(a.as_bytes(), b.as_bytes())), text = texts.concat() };
    }
}
