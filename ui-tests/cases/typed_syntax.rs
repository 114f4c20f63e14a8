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
        location Ptr -> Node
        fn a() <= emp
        fn b() <= emp;
        fn c() <= self.len > 0;
        fn d() <= emp : self.len > 0;
        fn e() <= emp : { self.len > 0; self.len < 9 };
        fn f() <= a() && a();
        fn g() <= Self::a();
        fn h(x: Ptr) <= x -> Node { key, .. } if *key > 0;
        fn i(x: Ptr) <= x -> Node { key: 1 + 1, .. };
        fn j(x: Ptr) <= exists n, x -> Node { next: n, .. };
        fn k() -> usize <= emp;
        fn l(&self) <= emp;
        fn m(x) <= emp;
        fn n<T>(x: T) <= emp;
        fn o(test: impl Fn(u32) -> bool) <= emp;
        fn p() = emp;
        pub q() <= emp;

        location A: Node;
        location B(usize) -> Node;
        location C(i: usize) -> Node;
        location D -> Node { at: None }
        location E -> Node { nul: None }
        location F -> dyn Send;
    }

    impl Clone for List {}
}

fn main() {}
