//! Rules that call the methods of other blocks.

use crate::message;
use sid::{Cause, assert_heap, sid};
use std::cell::RefCell;
use std::rc::Rc;

mod pool {
    pub struct Pool {
        next: Vec<Option<usize>>,
        pub head: Option<usize>,
        pub len: usize,
    }

    impl Pool {
        pub fn of(next: &[Option<usize>]) -> Pool {
            Pool { next: next.to_vec(), head: Some(0), len: next.len() }
        }
    }

    sid::sid! {
        impl Pool {
            location Id(i: usize) -> Option<usize> { at: self.next.get(i), all: 0..self.next.len() }

            pub fn valid(most: usize; len: usize, first: Id) <= list(self.head; len) : { self.len <= most, first = self.head };
            list(x: Id; len: usize) <= emp : { x = null, len = 0 } | exists n. x -> n * list(n; rest) : { len = rest + 1 };
        }
    }
}

use pool::Pool;

struct Shelf {
    pool: Box<Pool>,
    next: Option<Box<Shelf>>,
}

struct Store {
    shelves: Option<Box<Shelf>>,
    spare: Vec<Pool>,
    total: usize,
}

sid! {
    impl Store {
        location Ptr -> Shelf;

        fn valid() <= shelves(self.shelves; self.total) * for pool in &self.spare { pool.valid(2) };
        shelves(x: Ptr; total: usize) <= emp : { x = null, total = 0 }
            | exists n. x -> Shelf { pool, next: n } * pool.valid(3; len, Some(0)) * shelves(n; rest) : { total = len + rest };

        fn by_let() <= emp : { let Ok((len, _)) = self.spare[0].valid(2), len > 0 };
        fn by_condition() <= emp : { self.spare.is_empty() || self.spare[0].valid(2).is_ok() };
    }
}

fn store(second: Pool, spare: Pool) -> Store {
    let shelf = |pool, next| Some(Box::new(Shelf { pool: Box::new(pool), next }));
    Store { total: 1 + second.len, shelves: shelf(Pool::of(&[None]), shelf(second, None)), spare: vec![spare] }
}

#[test]
fn a_violation_comes_through_with_its_whole_path() {
    let sound = || Pool::of(&[Some(1), None]);
    assert_heap!(store(sound(), sound()).valid());
    let violation = store(Pool::of(&[Some(1), Some(0)]), sound()).valid().unwrap_err();
    assert_eq!((violation.cause(), violation.predicate()), (Cause::UsedTwice, Some("list")));
    assert!(
        violation
            .to_string()
            .ends_with("`**self.shelves.next.pool.head` is 0, which is already used as `self.shelves.next.pool.head`")
    );
    assert!(
        message(store(sound(), Pool::of(&[Some(1), Some(2), None])).valid())
            .contains("at `self.spare[0]`, `self.len <= most` is false")
    );

    let leaky = store(Pool::of(&[None, None]), sound()).valid().unwrap_err();
    assert_eq!(leaky.cause(), Cause::Leak);
    assert!(leaky.to_string().contains("in `self.shelves.next.pool`, a node that `Id` lists in `all` is left over: 1"));

    let mut turned = Pool::of(&[None, Some(0)]);
    turned.head = Some(1);
    assert!(message(store(turned, sound()).valid()).contains("gives output_1 = Some(1), but should give Some(0)"));
}

#[test]
fn a_condition_goes_on_with_the_violation_of_its_check() {
    let store = store(Pool::of(&[None]), Pool::of(&[Some(7)]));
    for violation in [store.by_let().unwrap_err(), store.by_condition().unwrap_err()] {
        assert!(
            violation.to_string().contains("is false, since `valid` does not hold: `*self.spare[0].head` is 7"),
            "{violation}"
        );
    }
}

struct Odd(RefCell<Vec<Rc<Even>>>);
struct Even(Rc<Odd>);

sid! {
    impl Odd {
        #[budget(10_000)]
        fn valid() <= for even in self.0.borrow().iter() { even.valid() };
    }

    impl Even {
        fn valid() <= self.0.valid();
    }
}

fn tower(height: usize, width: usize) -> (Rc<Odd>, Rc<Odd>) {
    let foot = Rc::new(Odd(RefCell::default()));
    (
        foot.clone(),
        (0..height).fold(foot, |below, _| {
            Rc::new(Odd(RefCell::new(std::iter::repeat_n(Rc::new(Even(below)), width).collect())))
        }),
    )
}

#[test]
fn blocks_that_call_each_other_without_end_are_undecided() {
    let (foot, top) = tower(30, 1);
    assert_heap!(top.valid());
    foot.0.borrow_mut().push(Rc::new(Even(top.clone())));
    let violation = top.valid().unwrap_err();
    assert!(violation.is_undecided() && violation.to_string().contains("they go round a cycle"), "{violation}");
    foot.0.borrow_mut().clear();
    assert!(tower(30, 2).1.valid().unwrap_err().is_undecided());
}

#[test]
fn explaining_runs_an_inner_method_as_often_as_the_outer() {
    struct Nest(Option<Box<Nest>>, std::cell::Cell<u32>);
    sid! {
        impl Nest {
            fn valid() <= inner.valid() : { let Some(inner) = &self.0 } | emp : { self.1.replace(self.1.get() + 1) > 99 };
        }
    }
    let nest = (0..20).fold(Nest(None, 0.into()), |inner, _| Nest(Some(Box::new(inner)), 0.into()));
    assert!(message(nest.valid()).contains("at `self(.0 ×20)`"), "{}", message(nest.valid()));
    assert_eq!(std::iter::successors(Some(&nest), |nest| nest.0.as_deref()).last().unwrap().1.get(), 3);
}
