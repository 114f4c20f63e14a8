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

        fn output_left_out() <= size(self.head);
        fn comma_for_semicolon() <= size(self.head, self.len);
        fn output_not_given(x: Ptr; len: usize) <= emp : { x = null };
        fn only_compared(; len: usize) <= emp : { len == 0 };
        fn never_given() <= exists n. size(n; _);
        fn circular(; a: u8, b: u8) <= emp : { a = b + 1, b = a - 1 };
        fn data_in_exists() <= exists len. size(self.head; len) : { len > 0 };
        fn not_in_every_turn(; n: usize) <= for i in 0..3 { emp : { i > 0, k = i } | emp } : { n = k.len() };

        size(x: Ptr; len: usize) <= emp : { x = null, len = 0 } | x -> _ : { len = 1 };
    }
}

fn main() {}
