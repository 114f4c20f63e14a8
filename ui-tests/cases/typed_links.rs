use std::{cell::RefCell, ptr::NonNull};

struct Node {
    key: u32,
    next: Option<NonNull<Node>>,
}

struct List {
    head: *mut Node,
    spare: RefCell<Node>,
}

sid::sid! {
    impl List {
        location Ptr -> Node;

        fn valid() <= list(self.head);
        list(x: Ptr) <= emp : { x = null } | exists n. x -> Node { next: n, .. } * list(n);

        fn spare_key(; key: &u32) <= self.spare -> Node { key, .. };
    }

    impl Node {
        fn no_location(x: &Node) <= exists n. x -> Node { next: n, .. } * no_location(x) : { n = null };
    }
}

fn main() {}
