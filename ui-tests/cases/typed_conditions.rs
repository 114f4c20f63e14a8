struct Node {
    key: u32,
    next: Option<Box<Node>>,
}

struct List {
    head: Option<Box<Node>>,
    len: usize,
}

sid::sid! {
    impl List {
        location Ptr -> Node;

        fn joined(x: Ptr; len: usize) <= emp : { x = null && len = 0 };
        fn either(x: Ptr) <= emp : { x = null || self.len > 0 };
        fn field_of_a_location(x: Ptr) <= x -> _ : { x.key > 0 };
        fn question_mark() <= emp : { self.head.as_ref()?.key > 0 };
        fn early_return() <= emp : { if self.len == 0 { return true } else { false } };
        fn null_for_data() <= above(null);
        fn function_as_atom() <= is_even(self.len);

        above(low: Option<u32>) <= emp : { low < Some(1) };
    }
}

fn main() {}
