//! What tells states apart.

use crate::map::Map;
use crate::support::Nothing;
use std::rc::Rc;

#[test]
fn plain_keys_count_although_the_block_does_not_know_that_they_are_hash() {
    macro_rules! states {
        ($($keys:expr),*) => {
            [$(sid::explore! {
                #![limit(steps = 1_000)]
                let mut map = Map::new();
                invariant map.valid();
                step map.insert(pick!($keys), ());
            }.states()),*]
        };
    }
    let counts = states!(
        [1_u128, 2, 3],
        ['a', 'b', 'c'],
        ["", "a", "b"],
        ["", "a", "b"].map(String::from),
        [None, Some(false), Some(true)],
        &[-1_i8, 0, 1],
        [1 << 20, 1 << 21, usize::MAX]
    );
    assert_eq!(counts, [15; 7]);
}

struct Links(Option<Rc<Links>>, Option<Rc<Links>>);

sid::sid! {
    impl Links {
        location Ptr -> Links;
        fn valid() <= list(self.0);
        list(x: Ptr) <= emp : { x = null } | exists n. x -> Links(n, _) * list(n);
        fn is_shared(; shared: bool) <= same(self.0, self.1; shared);
        same(x: Ptr, y: Ptr; shared: bool) <= emp : { shared = x == y };
    }
}

#[test]
fn pointers_count_by_their_order_and_not_their_addresses() {
    let new = || Some(Rc::new(Links(None, None)));
    let found = sid::explore! {
        let mut links = Links(None, None);
        invariant links.valid();
        invariant links.is_shared();
        step links.0 = new();
        step links.1 = new();
        step links.1 = links.0.clone();
    };
    // Neither, either, two nodes, or one node twice.
    assert_eq!((found.states(), found.is_complete()), (5, true));
}

#[test]
fn a_variable_counts_even_if_a_later_let_moves_it() {
    struct Opaque(String);
    let found = sid::explore! {
        let name = String::from(pick!(["a", "b", "c"]));
        let opaque = Opaque(name);
        invariant Nothing.valid();
        step opaque.0.len();
    };
    assert_eq!(found.states(), 3);
}
