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

        fn valid() <= list(self.haed; self.lenn);
        list(x: Ptr; len: usize) <= emp : { x = null, len = 0 }
            | exists n. x -> Node { nxt: n, .. } * list(n; rest) : { len = rest + 1 };

        fn incomplete(x: Ptr) <= x -> Node { next: null };
        fn positive(x: Ptr) <= x -> Node { key, .. } : { *key > 0, *kye < 9 };
    }
}

fn main() {}
