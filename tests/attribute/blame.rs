//! When it checks, and whom it blames.

use sid::sid;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Its numbers are sorted.
#[derive(Debug)]
pub struct Sorted<T: Ord>(Vec<T>);

pub struct Last<'a, T>(&'a mut T);
pub struct Position(usize);

sid! {
    impl<T: Ord> Sorted<T> {
        fn valid() <= emp : { self.0.is_sorted() };
    }
}

#[sid::invariant(valid, except(push_unsorted))]
#[allow(mismatched_lifetime_syntaxes, reason = "older crates hide lifetimes")]
impl<T: Ord> Sorted<T> {
    pub const fn empty() -> Self {
        Sorted(Vec::new())
    }

    pub fn new(items: Vec<T>) -> Sorted<T> {
        Sorted(items)
    }

    pub fn parse(items: Vec<T>) -> Result<(u8, Option<Box<Self>>), ()> {
        if items.is_empty() { Err(()) } else { Ok((0, Some(Box::new(Sorted(items))))) }
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn push(&mut self, call: T) -> Position {
        self.0.push(call);
        Position(self.0.len() - 1)
    }

    pub fn push_unsorted(&mut self, item: T) {
        self.push(item);
    }

    pub fn sort(&mut self) {
        self.0.sort();
    }

    pub fn try_push(&mut self, item: Option<T>, result: Option<()>) -> Option<()> {
        self.0.push(item?);
        result?;
        self.sort();
        Some(())
    }

    pub fn push_and_panic(&mut self, item: T) {
        self.0.push(item);
        panic!("as asked");
    }

    pub fn first(&mut self) -> &mut T {
        &mut self.0[0]
    }

    pub fn last(&mut self) -> Option<Last<T>> {
        self.0.last_mut().map(Last)
    }

    pub fn each(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut()
    }

    pub fn take_reversed(&mut self) -> Self {
        Sorted(self.0.drain(..).rev().collect())
    }

    fn insert_privately(&mut self, item: T) {
        self.push(item);
        self.sort();
    }
}

#[sid::invariant(valid)]
impl<T: Ord> Extend<T> for Sorted<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        let before = self.size();
        items.into_iter().for_each(|item| _ = self.push(item));
        if before == 0 {
            self.sort();
        }
    }
}

impl<T: Ord> Drop for Sorted<T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.sort();
        }
    }
}

/// What the panic of `run` says before the violation.
#[track_caller]
fn blame<T>(run: impl FnOnce(&mut Sorted<u8>) -> T) -> String {
    let panic = catch_unwind(AssertUnwindSafe(|| drop(run(&mut Sorted::new(vec![3, 5]))))).unwrap_err();
    let message = panic.downcast_ref::<String>().unwrap();
    let (blame, violation) = message.split_once(": `valid`").unwrap();
    assert!(violation.starts_with(" does not hold: `self.0.is_sorted()` is false"), "{message}");
    blame.strip_prefix("the invariant check failed ").unwrap().into()
}

#[test]
fn the_method_that_breaks_it_is_named() {
    assert_eq!(blame(|sorted| sorted.push(1)), "after `Sorted::push`");
    assert_eq!(blame(|sorted| sorted.try_push(Some(1), None)), "after `Sorted::try_push`");
    assert_eq!(blame(|sorted| sorted.extend([1])), "after `Sorted::extend`");
    assert_eq!(blame(|_| Sorted::new(vec![2, 1])), "on what `Sorted::new` returned");
    assert_eq!(blame(|_| Sorted::parse(vec![2, 1])), "on what `Sorted::parse` returned");
    assert_eq!(blame(Sorted::take_reversed), "on what `Sorted::take_reversed` returned");
}

#[test]
fn nothing_is_checked_in_the_middle_of_a_change() {
    let mut sorted = Sorted::empty();
    sorted.extend([5, 3]);
    sorted.try_push(Some(1), Some(())).unwrap();
    sorted.insert_privately(2);
    assert_eq!(sorted.push(7).0, 4);
    assert_eq!(sorted.0, [1, 2, 3, 5, 7]);
}

#[test]
fn after_a_borrow_the_next_call_checks() {
    let late = |method: &str, next: &str| {
        format!(
            "after `Sorted::{method}`, which returned a borrow and so is checked only now, at the next call, of `Sorted::{next}`"
        )
    };
    assert_eq!(blame(|sorted| (*sorted.first() = 9, sorted.sort())), late("first", "sort"));
    assert_eq!(blame(|sorted| (*sorted.last().unwrap().0 = 0, sorted.size())), late("last", "size"));
    assert_eq!(blame(|sorted| (sorted.each().for_each(|item| *item = 9 - *item), sorted.size())), late("each", "size"));
}

#[test]
fn what_is_exempt_or_has_panicked_shows_at_the_next_change() {
    let unknown = "before `Sorted::sort`, so something else has changed the value";
    assert_eq!(blame(|sorted| (sorted.push_unsorted(1), sorted.size(), sorted.sort())), unknown);
    let after_panic = blame(|sorted| (catch_unwind(AssertUnwindSafe(|| sorted.push_and_panic(1))), sorted.sort()));
    assert!(after_panic.starts_with("after `Sorted::push_and_panic`, which panicked"), "{after_panic}");
}

/// Its shape needs no bound, and its order does.
pub struct Pair<T>(Vec<T>);

sid! {
    impl<T> Pair<T> {
        fn short() <= emp : { self.0.len() <= 2 };
    }

    impl<T: Ord> Pair<T> {
        fn valid() <= emp : { self.0.len() <= 2, self.0.is_sorted() };
    }
}

#[sid::invariant(short)]
impl<T> Pair<T> {
    pub fn push(&mut self, item: T) {
        self.0.push(item);
    }

    #[sid::invariant(valid)]
    pub fn insert(&mut self, item: T)
    where
        T: Ord,
    {
        self.push(item);
    }
}

#[test]
fn the_attribute_on_a_method_takes_the_place_of_its_block() {
    assert_eq!(super::panic_of(|| Pair(vec![2]).push(1)), None);
    assert_eq!(super::panic_of(|| Pair(vec![1]).insert(2)), None);
    assert_eq!(super::blamed(|| Pair(vec![2]).insert(1)), "after `insert`");
    assert!(super::blamed(|| Pair(vec![1, 2]).push(3)).starts_with("after `Pair::push`: `short`"));
}
