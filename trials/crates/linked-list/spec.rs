use super::{Allocator, LinkedList, Node};

sid::sid! {
    impl<T, A: Allocator> LinkedList<T, A> {
        unsafe location Ptr -> Node<T>;

        /// There are `len` nodes from `front` to `back`, and each points to the one before.
        pub(crate) fn valid() <= list(self.front, null; self.len);

        list(x: Ptr, last: Ptr; len: usize) <= emp : { x = null, last = self.back, len = 0 }
            | exists n. x -> Node { front: last, back: n, .. } * list(n, x; rest) : { len = rest + 1 };
    }
}
