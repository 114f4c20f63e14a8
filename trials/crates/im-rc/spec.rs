use super::{Full, Inline, Single, Vector};

sid::sid! {
    impl<A: Clone> Vector<A> {
        /// A long vector is a tree between four buffers, and `length` counts the items of all five.
        pub(crate) fn valid() <= emp : { let (Inline(..) | Single(..)) = &self.vector }
            | tree.middle.valid(tree.middle_level; middle) : { let Full(_, tree) = &self.vector,
                ends = [&tree.outer_f, &tree.inner_f, &tree.inner_b, &tree.outer_b].map(|buffer| buffer.len()),
                tree.length == middle + ends.iter().sum::<usize>() };
    }
}
