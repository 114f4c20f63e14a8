//! Types that work on another.

use crate::{blamed, panic_of};

pub struct Sorted(Vec<u8>);

sid::sid! {
    impl Sorted {
        fn valid() <= emp : { self.0.is_sorted() };
    }
}

pub struct Cursor<'a>(&'a mut Sorted);
pub struct Edit<'a>(&'a mut Sorted, bool);
/// It needs to be dropped, but has no `Drop`.
pub struct Logged<'a>(&'a mut Sorted, Vec<u8>);
/// It has no attribute.
pub struct Bare<'a>(&'a mut Sorted);

#[sid::invariant(valid, except(spoil))]
impl Sorted {
    pub fn spoil(&mut self) {
        self.0.insert(0, 9);
    }

    pub fn drop(&mut self, at: usize) {
        self.0.swap_remove(at);
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn cursor(&mut self) -> Cursor<'_> {
        Cursor(self)
    }

    pub fn edit(&mut self, mends: bool) -> Edit<'_> {
        Edit(self, mends)
    }

    pub fn bare(&mut self) -> Bare<'_> {
        Bare(self)
    }
}

#[sid::invariant(valid)]
impl Drop for Sorted {
    fn drop(&mut self) {}
}

#[sid::invariant(valid, owner = self.0)]
impl<'a> Cursor<'a> {
    pub fn push(&mut self, item: u8, sorts: bool) {
        self.0.0.push(item);
        let end = if sorts { self.0.size() } else { 0 };
        self.0.0[..end].sort();
    }

    pub fn split(&mut self) -> Option<Sorted> {
        Some(Sorted(self.0.0.drain(..).rev().collect()))
    }

    pub fn finish(self, item: u8) -> usize {
        self.0.0.push(item);
        self.0.size()
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.0.0.extend(&other.0.0);
    }

    pub fn into_last(self, item: u8) -> &'a mut u8 {
        self.0.0.push(item);
        self.0.0.last_mut().unwrap()
    }
}

#[sid::invariant(valid, owner = self.0)]
impl Edit<'_> {
    pub fn set(&mut self, at: usize, item: u8) {
        self.0.0[at] = item;
        assert!(at < self.0.size());
    }
}

#[sid::invariant(valid, owner = self.0)]
impl Drop for Edit<'_> {
    fn drop(&mut self) {
        if self.1 && self.0.size() > 1 {
            self.0.0.sort();
        }
    }
}

#[sid::invariant(valid, owner = self.0)]
impl Logged<'_> {
    pub fn push(&mut self, item: u8) {
        self.0.0.push(item);
        self.1.push(item);
    }
}

impl Bare<'_> {
    fn set_last(self, item: u8) -> Self {
        let last = self.0.size() - 1;
        self.0.0[last] = item;
        self
    }
}

fn with_list<T>(run: impl FnOnce(&mut Sorted) -> T) -> String {
    blamed(|| run(&mut Sorted(vec![1, 2])))
}

#[test]
fn a_cursor_is_done_after_each_method() {
    assert_eq!([true, false].map(|sorts| with_list(|list| list.cursor().push(0, sorts))), ["", "after `Cursor::push`"]);
    assert_eq!(with_list(|list| list.cursor().copy_from(&Sorted(vec![0]).cursor())), "after `Cursor::copy_from`");
    assert_eq!(with_list(|list| Logged(list, Vec::new()).push(0)), "after `Logged::push`");
    assert_eq!(with_list(|list| list.cursor().finish(3)), "");
    assert!(with_list(|list| list.cursor().finish(0)).starts_with("after `Sorted::cursor`, which returned a borrow"));
    assert_eq!(with_list(|list| list.cursor().split()), "on what `Cursor::split` returned");
    assert_eq!(with_list(|list| *list.cursor().into_last(0) = 3), "");
}

#[test]
fn a_guard_is_done_when_it_is_dropped() {
    assert_eq!([true, false].map(|mends| with_list(|list| list.edit(mends).set(0, 9))), ["", "after `Edit::drop`"]);
}

#[test]
fn a_check_that_passes_in_a_getter_is_not_used_up() {
    let late = |next: &str| {
        format!(
            "after `Sorted::bare`, which returned a borrow and so is checked only now, at the next call, of `Sorted::{next}`"
        )
    };
    assert_eq!(with_list(|list| (_ = list.bare().set_last(0), list.size())), late("size"));
    assert_eq!(with_list(|list| _ = list.bare().set_last(0)), late("drop"));
}

#[test]
fn a_false_alarm_says_which_attribute_to_add() {
    let message = panic_of(|| _ = Sorted(vec![1, 2]).bare().set_last(0).set_last(3)).unwrap();
    assert!(message.contains("put `#[sid::invariant(valid, owner = self.field)]` on its `impl` block"), "{message}");
}

#[test]
fn a_method_that_is_left_out_ends_the_blame_of_a_borrow() {
    assert_eq!(with_list(|list| (_ = list.bare(), list.spoil(), list.size())), "");
}

#[test]
fn a_method_that_is_only_called_drop_is_checked() {
    assert_eq!(blamed(|| Sorted::drop(&mut Sorted(vec![1, 2, 3]), 0)), "after `Sorted::drop`");
}
