//! What tells states apart.

use crate::map::Map;
use crate::support::Nothing;
use std::cell::{Cell, RefCell};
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

#[test]
fn data_counts_in_cells_and_pairs() {
    #[derive(Clone, Copy, Default, Hash, PartialEq)]
    enum Colour {
        #[default]
        Red,
        Black,
    }
    #[derive(Default)]
    struct Store<K>(Cell<Colour>, RefCell<Vec<u8>>, Vec<(K, K)>, Option<(K, K)>);
    sid::sid! {
        impl<K: Ord> Store<K> {
            fn valid() <= emp : {
                [Colour::Red, Colour::Black].contains(&self.0.get()),
                self.1.borrow().is_sorted(),
                self.2.is_sorted(),
                self.3.iter().all(|(low, high)| low <= high),
            };
        }
    }
    let found = sid::explore! {
        let mut store = Store::<u8>::default();
        invariant store.valid();
        step store.0.set(Colour::Black);
        step store.1.replace(vec![pick!(0..2)]);
        step store.2 = vec![(pick!(0..2), pick!(0..2))];
        step store.3 = Some((0, pick!(0..6)));
    };
    assert_eq!((found.states(), found.is_complete()), (2 * 3 * 5 * 7, true));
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

#[test]
fn what_another_block_reads_counts() {
    struct Digit(u8);
    struct Number(Digit, Digit);
    sid::sid! {
        impl Digit {
            fn valid() <= emp : { self.0 < 3 } | emp : { self.0 == 9 };
        }

        impl Number {
            fn valid() <= self.0.valid() * self.1.valid();
        }
    }
    let found = sid::explore! {
        let mut number = Number(Digit(0), Digit(0));
        invariant number.valid();
        step number.0.0 = pick!(0..3);
        step number.1.0 = pick!(0..2);
    };
    assert_eq!((found.states(), found.is_complete()), (6, true));
    assert!(found.to_string().ends_with("no state used rule 1 of `valid`"), "{found}");
}

#[test]
fn a_shared_node_differs_from_two_equal_ones() {
    use std::rc::Rc;
    struct Pair([Rc<u8>; 2]);
    sid::sid! {
        impl Pair {
            shared location Ptr -> u8;
            fn valid() <= for half in &self.0 { small(half) };
            small(x: Ptr) <= x -> value : { *value < 2 };
        }
    }
    let found = sid::explore! {
        let mut pair = Pair([Rc::new(0), Rc::new(0)]);
        invariant pair.valid();
        step pair.0[pick!(0..2)] = Rc::new(pick!(0..2));
        step pair.0[0] = pair.0[1].clone();
    };
    assert_eq!((found.states(), found.is_complete()), (4 + 2, true));
}
