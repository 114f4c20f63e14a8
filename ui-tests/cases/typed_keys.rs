struct Slot {
    next: u32,
}

struct Pool(Vec<Slot>);

#[derive(PartialEq)]
struct Id(usize);

sid::sid! {
    impl Pool {
        location At(i: usize) -> Slot { at: self.0.get(i) }
        fn another_key(x: At) <= emp : { x = null } | exists n. x -> Slot { next: n } * another_key(n);
    }

    impl Pool {
        location At(i: usize) -> Slot { at: &self.0[i] }
        fn no_option(x: At) <= x -> _;
    }

    impl Pool {
        location At(i: usize) -> u32 { at: self.0.get(i) }
        fn another_node(x: At) <= x -> _;
    }

    impl Pool {
        location At(id: Id) -> Slot { at: self.0.get(id.0) }
        fn no_clone(x: At) <= x -> _;
    }

    impl Pool {
        location Even(i: usize) -> Slot { at: self.0.get(2 * i) }
        location Odd(i: usize) -> Slot { at: self.0.get(2 * i + 1) }
        fn ambiguous() <= 0 -> Slot { .. };
    }
}

fn main() {}
