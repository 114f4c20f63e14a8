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

        fn endless(x: Ptr) <= exists n. x -> Node { next: n, .. } * endless(n);
        fn twice(x: Ptr) <= x -> _ * x -> _;
        fn loose(x: Ptr) <= exists n. x -> Node { next: n, .. };

        #[require(acyclic)]
        fn ring(x: Ptr) <= x -> Node { next: x, .. } : { self.len == 1 };
        #[require(garbage_free)]
        fn each() <= for first in &self.head { first -> Node { next: null, .. } };

        fn shadowed() <= loose(self.head) | emp;
        uncalled() <= emp;
    }
}

fn main() {}
