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

        fn valid() <= list(self.head);
        list(x: Ptr) <= emp : { x = null } | exists n. x -> Node { next: n, .. } * list(n);
    }

    assert list(x) |= emp;
    refine nonempty = list where has_points_to;
    untyped(x) <= list(x);

    impl Node {
        assert list(x) |= emp;
        refine nonempty = list where has_points_to;
    }
}

fn main() {
    let _ = sid::formula!(|| list.valid());
    let _ = sid::formula!(|x| size(x; _));
}
