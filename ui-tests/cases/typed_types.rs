struct Node {
    key: u32,
    next: Option<Box<Node>>,
}

struct List {
    head: Option<Box<Node>>,
    len: usize,
}

struct Token;

sid::sid! {
    impl List {
        location Ptr -> Node;

        fn output() <= size(self.head; self.len);
        fn argument(x: Ptr) <= x -> Node { key, .. } * small(key);
        fn condition() <= emp : { self.len + 1 };
        fn pattern(x: Ptr) <= x -> List { .. };
        fn root() <= size(self.len; _);
        fn data_as_a_link(x: Ptr) <= exists n. x -> Node { key: n, .. } * size(n; _);
        fn slice(; last: usize) <= for i in 0..self.len { emp : { twice = 2 * i } } : { last = twice };

        size(x: Ptr; len: u8) <= emp : { x = null, len = false };
        small(key: u32) <= emp : { key < 9 };
    }

    impl Token {
        location Ptr -> (Token, u8);

        fn cloned(x: Ptr; token: Token) <= x -> (token, _);
        fn compared(x: Ptr, token: &Token) <= x -> (token, _);
    }
}

fn main() {}
