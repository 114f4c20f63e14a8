use std::rc::{Rc, Weak};

struct Part(u8);
struct Handle<T>(Rc<T>);
struct Node {
    up: Weak<Node>,
    next: Option<Handle<Node>>,
    below: Vec<Node>,
}

struct Whole {
    part: Part,
    root: Node,
}

sid::sid! {
    impl Part {
        fn valid(most: u8; size: u8) <= emp : { self.0 <= most, size = self.0 };
    }

    impl Whole {
        location Ptr -> Node;

        fn misspelt() <= self.part.vaild(1);
        fn wrong_input() <= self.part.valid("many");
        fn own_pointer() <= exists n. self.root -> Node { next: n, .. } * n -> _;
        fn in_a_closure(x: Ptr) <= x -> Node { below, .. } : { below.iter().all(|child| x == &child.up) };
    }

    impl Node {
        location Ptr -> Node;
        fn on_a_location(x: Ptr) <= x.valid();
    }

    impl Handle<u8> {
        shared location Ptr -> u8;
        fn null_node(x: Ptr) <= x -> _ : { x = null };
    }
}

fn main() {
    let _ = sid::outline!(Part(0));
    let _ = sid::outline!(Part(0).valid(1), most = 3);
}
