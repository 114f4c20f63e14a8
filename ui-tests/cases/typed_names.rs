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

        fn in_a_condition(; len: usize) <= size(self.head; rest) : { len = rset + 1 };
        fn in_a_pattern(x: Ptr) <= exists next. x -> Node { next: nxet, .. } * size(next; _);
        fn in_a_call(x: Ptr) <= exists next. x -> Node { next, .. } * size(nxet; _);
        fn of_a_parameter(x: Ptr, after: Ptr) <= x -> Node { next: afer, .. };
        fn of_null(x: Ptr) <= emp : { x = nul };
        fn of_a_predicate() <= sise(self.head; _);
        fn of_a_location_type() <= exists n: Prt. size(n; _) : { n = self.head };
        fn unused(x: Ptr) <= x -> Node { key, .. };
        fn capital(X: Ptr) <= emp;
        fn twice(x: Ptr) <= exists x. x -> _;

        size(x: Ptr; len: usize) <= emp : { x = null, len = 0 };
        size(x: Ptr; len: usize) <= x -> _ : { len = 1 };
    }
}

fn main() {}
