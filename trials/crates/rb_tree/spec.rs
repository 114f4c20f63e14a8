use super::{Colour, Colour::Black, Colour::Red, Innards, Node};

sid::sid! {
    impl<T: PartialOrd> crate::RBTree<T> {
        location Ptr -> Node<T>;

        /// A red-black tree with a black root and `contained` values, in which nothing is doubly black.
        pub(crate) fn valid() <= tree(self.root, None, None; Black, _, self.contained);

        tree(x: Ptr, low: Option<&T>, high: Option<&T>; colour: Colour, blacks: u32, size: usize)
            <= x -> Node::Leaf(colour) : { colour == Black, blacks = 0, size = 0 }
             | x -> Node::Internal(Innards { value, colour, l_child, r_child })
                 * tree(l_child, low, Some(value); _, below, nl) * tree(r_child, Some(value), high; _, below, nr)
                 : { children = [l_child.colour(), r_child.colour()],
                     colour == Black || (colour == Red && children == [Black, Black]),
                     low.is_none_or(|low| low < value), high.is_none_or(|high| value < high),
                     blacks = below + u32::from(colour == Black), size = nl + nr + 1 };
    }
}
