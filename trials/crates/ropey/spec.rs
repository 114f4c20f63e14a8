use crate::crlf::seam_is_break;
use crate::tree::{MIN_CHILDREN, Node, TextInfo};

const ROOT: Vec<usize> = Vec::new();

sid::sid! {
    impl crate::Rope {
        // A rope that is appended to its clone has each node twice. So a node is a view, known by the way to it.
        location Piece(way: Vec<usize>) -> Node {
            at: way.iter().try_fold(&self.root, |node, &i| node.children().nodes().get(i)).map(|n| Node::clone(n)),
        }

        /// A B-tree with all leaves at one depth, right sums, and no CRLF split between two leaves.
        pub(crate) fn valid() <= piece(ROOT, true; _, _);

        piece(x: Piece, is_root: bool; depth: u32, text: String)
            <= x -> Node::Leaf(leaf) : { is_root || leaf.len() > 0, depth = 0, text = leaf.to_string() }
             | x -> Node::Internal(children) * for (i, (cached, _)) in children.iter().enumerate() {
                   piece([x.unwrap(), vec![i]].concat(), false; depths, texts)
                       : { *cached == TextInfo::from_str(&texts) } }
                 : { fewest = if is_root { 2 } else { MIN_CHILDREN }, count = children.len(), count >= fewest,
                     depths.iter().all(|d| *d == depths[0]), depth = depths[0] + 1,
                     texts.is_sorted_by(|a, b| seam_is_break(a.as_bytes(), b.as_bytes())), text = texts.concat() };
    }
}
