//! What rules mean: their order, names and outputs, loops, and the budget.
#![allow(non_local_definitions, reason = "each test has its own predicates on one type")]

use crate::{fault, message};
use sid::{Cause, assert_heap, sid};
use std::cell::RefCell;

#[derive(Debug)]
struct Tree {
    key: u32,
    left: Option<Box<Tree>>,
    right: Option<Box<Tree>>,
}

fn fork(left: Option<Box<Tree>>, key: u32, right: Option<Box<Tree>>) -> Option<Box<Tree>> {
    Some(Box::new(Tree { key, left, right }))
}

fn leaf(key: u32) -> Option<Box<Tree>> {
    fork(None, key, None)
}

fn sample() -> Tree {
    *fork(fork(leaf(1), 2, leaf(3)), 4, leaf(5)).unwrap()
}

#[test]
fn a_name_that_comes_twice_is_compared() {
    sid! {
        impl Tree {
            location Ptr -> Tree;
            fn perfect(x: Ptr; height: u8) <= emp : { x = null, height = 0 }
                | exists l r. x -> Tree { left: l, right: r, .. } * perfect(l; h) * perfect(r; h) : { height = h + 1 };
            fn key_is_height(x: Ptr) <= exists l. perfect(l; h) * x -> Tree { left: l, key, .. } : { key = u32::from(h) };
        }
    }
    let tree = sample();
    assert_eq!(tree.perfect(&tree.left).unwrap(), 2);
    assert_eq!(
        message(tree.perfect(&tree)),
        "`perfect` does not hold: at `x`, `perfect(r; h)` gives height = 1, but `h` is 2"
    );
    assert_eq!(fault(tree.key_is_height(&tree)), (Cause::WrongValue, "x".into()));
}

#[test]
fn outputs_may_be_owned_borrowed_or_locations() {
    sid! {
        impl Tree {
            location Ptr -> Tree;
            fn keys(; keys: Vec<u32>, last: Ptr) <= walk(self, Vec::new(), null; keys, last);
            walk(x: Ptr, seen: Vec<u32>, before: Ptr; keys: Vec<u32>, last: Ptr)
                <= emp : { x = null, keys = seen, last = before }
                 | exists l r. x -> Tree { left: l, right: r, key }
                    * walk(l, seen, before; left, _) * walk(r, [left, vec![*key]].concat(), x; keys, last);

            fn least(x: Ptr; key: &u32) <= x -> Tree { left: null, key, .. } | exists l. x -> Tree { left: l, .. } * least(l; key);

            // The leftmost node is handed back unread, and read afterwards.
            fn leftmost_is(key: u32) <= exists end. spine(self; end) * end -> Tree { key, .. };
            spine(x: Ptr; end: Ptr) <= emp : { self.is_leftmost(x), end = x } | exists l. x -> Tree { left: l, .. } * spine(l; end);
        }
    }
    impl Tree {
        fn is_leftmost(&self, node: *const Tree) -> bool {
            self.left.as_ref().map_or(std::ptr::eq(self, node), |left| left.is_leftmost(node))
        }
    }
    let tree = sample();
    assert_eq!(tree.keys().unwrap(), (vec![1, 2, 3, 4, 5], std::ptr::from_ref(tree.right.as_deref().unwrap())));
    assert_eq!(tree.least(&tree).unwrap(), &1);
    assert_heap!(tree.leftmost_is(1));
    assert_eq!(fault(tree.leftmost_is(2)), (Cause::WrongValue, "self.left.left".into()));
}

#[test]
fn the_first_rule_that_fits_is_chosen_for_good() {
    struct Numbers;
    sid! {
        impl Numbers {
            fn sign(n: i32; sign: char) <= emp : { n >= 0, sign = '+' } | emp : { n <= 0, sign = '-' };
            fn no_way_back(n: i32) <= sign(n; '+') : { n != 7 } | emp;
        }
    }
    assert_eq!([1, 0, -1].map(|n| Numbers.sign(n).unwrap()), ['+', '+', '-']);
    assert_heap!(Numbers.no_way_back(7));
    assert_eq!(
        message(Numbers.no_way_back(-1)),
        "`no_way_back` does not hold: `sign(n; '+')` gives sign = '-', but should give '+'"
    );
}

#[test]
fn each_step_runs_as_soon_as_it_can() {
    struct Log(RefCell<String>);
    impl Log {
        fn note(&self, letter: char) -> bool {
            self.0.borrow_mut().push(letter);
            true
        }
    }
    sid! {
        impl Log {
            fn run() <= say(b; c) * say('a'; b) * say('c'; d) : { self.note(d), c == 'b' && self.note('2'), self.note('1') };
            say(letter: char; next: char) <= emp : { self.note(letter), next = if letter == 'a' { 'x' } else { 'b' } };
        }
    }
    let log = Log(RefCell::default());
    assert_heap!(log.run());
    assert_eq!(*log.0.borrow(), "1ax2cb");
}

#[test]
fn recursion_over_data_and_mutual_recursion() {
    struct Lists;
    sid! {
        impl Lists {
            location Ptr -> Tree;
            fn sorted(keys: &[u32]) <= emp : { keys.len() < 2 } | sorted(&keys[1..]) : { keys[0] < keys[1] };
            fn sum(keys: &[u32]; sum: u32) <= sum(rest; others) : { let [first, rest @ ..] = keys, sum = first + others } | emp : { sum = 0 };
            fn forest(trees: &[Option<Box<Tree>>]; evens: u32) <= emp : { trees.is_empty(), evens = 0 }
                | even(trees[0]; here) * forest(&trees[1..]; others) : { evens = here + others };

            even(x: Ptr; count: u32) <= emp : { x = null, count = 0 }
                | exists l r. x -> Tree { left: l, right: r, .. } * odd(l; a, _) * odd(r; b, _) : { count = a + b + 1 };
            odd(x: Ptr; count: u32, is_empty: bool) <= emp : { x = null, count = 0, is_empty = true }
                | x -> Tree { left, right, .. } * for side in [left, right] { even(side; counts) }
                    : { count = counts.iter().sum(), is_empty = false };
        }
    }
    assert_heap!(Lists.sorted(&[1, 2, 5]));
    assert_eq!(
        message(Lists.sorted(&[1, 5, 2])),
        "`sorted` does not hold: `keys[0] < keys[1]` is false, with keys = [5, 2], keys[0] = 5 and keys[1] = 2; in `sorted` at `keys[1..]`"
    );
    assert_eq!(Lists.sum(&[1, 2, 5]).unwrap(), 8);
    assert_eq!(Lists.forest(&[Some(Box::new(sample())), None, leaf(1)]).unwrap(), 4);
}

#[test]
fn loops_nest_choose_and_hand_their_slices_on() {
    struct Grid(Vec<Vec<Option<Box<Tree>>>>);
    sid! {
        impl Grid {
            location Ptr -> Tree;
            fn keys(; all: Vec<Vec<u32>>) <=
                for row in &self.0 {
                    for cell in row { cell -> Tree { key, .. } : { value = *key } | emp : { value = 0 } } * rising(value)
                } : { all = value.to_vec() };
            rising(keys: &[u32]) <= for pair in keys.windows(2) { emp : { pair[0] < pair[1] } };
        }
    }
    let mut grid = Grid(vec![vec![None, leaf(2)], vec![], vec![leaf(3)]]);
    assert_eq!(grid.keys().unwrap(), [vec![0, 2], vec![], vec![3]]);
    grid.0[2].push(None);
    assert!(message(grid.keys()).contains("`pair[0] < pair[1]` is false, with pair = [3, 0], pair[0] = 3"));
}

#[test]
fn null_and_locations_are_values_in_expressions() {
    struct Forks;
    sid! {
        impl Forks {
            location Ptr -> Tree;
            fn full(x: Ptr) <= emp : { x = null }
                | exists l r. x -> Tree { left: l, right: r, .. } * full(l) * full(r) : { (l == null) == r.is_null() };
            fn heavier(x: Ptr; side: Ptr) <= exists l r. x -> Tree { left: l, right: r, key } * full(l) * full(r)
                : { side = if *key > 3 { l } else { null }, l != r };
        }
    }
    let tree = sample();
    assert_eq!(Forks.heavier(&tree).unwrap(), std::ptr::from_ref(tree.left.as_deref().unwrap()));
    assert!(Forks.heavier(&tree.left).unwrap().is_null());
    assert_eq!(fault(Forks.heavier(&tree.right)).0, Cause::ForbiddenValue);
    assert_eq!(fault(Forks.full(fork(leaf(1), 2, None))), (Cause::FalseCondition, "x".into()));
}

#[test]
fn recursion_without_a_cell_is_undecided_past_the_budget() {
    struct Count;
    sid! {
        impl Count {
            #[budget(100)]
            fn down(n: u32) <= emp : { n == 0 } | down(n - 1);
            #[budget(100)]
            fn up() <= for n in 0_u64.. { emp : { n < u64::MAX } };
            fn forever(n: u32) <= emp : { n == 0 } | forever(n);
        }
    }
    assert_heap!(Count.down(99));
    assert!(Count.down(100).unwrap_err().is_undecided() && Count.up().unwrap_err().is_undecided());
    assert!(message(Count.forever(1)).starts_with("`forever` is undecided: "));
}

#[test]
fn typed_and_untyped_predicates_share_an_invocation() {
    struct Unit;
    sid! {
        #![allow(unestablished)]
        r#impl(x) <= exists n. x -> n;

        impl Unit {
            location Ptr -> Tree;
            fn loose(x: Ptr) <= exists l. x -> Tree { left: l, .. };
            // A predicate that is no method leaves its name free.
            fn uses() <= helper();
            helper() <= emp;
        }

        location(x) <= r#impl(x);
    }
    impl Unit {
        fn helper(&self) -> u8 {
            7
        }
    }
    assert_heap!(Unit.loose(sample()));
    assert_heap!(Unit.uses(), "with {}", Unit.helper());
    assert!(location::check(&[(1, [2])].into_iter().collect::<sid::Snapshot>(), 1).is_ok());
}
