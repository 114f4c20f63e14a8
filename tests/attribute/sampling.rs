//! Which checks are left out for large values.

use crate::{blamed, panic_of};
use std::cell::Cell;
use std::process::Command;

thread_local!(static VISITS: Cell<usize> = const { Cell::new(0) });

#[derive(Default)]
pub struct Row(Vec<u8>);

sid::sid! {
    impl Row {
        location Id(i: usize) -> u8 { at: self.0.get(i) }
        fn valid() <= for i in 0..self.0.len() { i -> item : { VISITS.replace(VISITS.get() + 1) < usize::MAX, *item > 0 } };
    }
}

#[sid::invariant(valid, sampled)]
impl Row {
    pub fn new() -> Row {
        Row::default()
    }

    pub fn push(&mut self, item: u8) {
        self.0.push(item);
    }

    pub fn pop(&mut self) {
        self.0.pop();
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

#[sid::invariant(valid)]
impl Row {
    pub fn push_checked(&mut self, item: u8) {
        self.0.push(item);
    }
}

fn grow(row: &mut Row, count: usize) {
    (0..count).for_each(|_| row.push(1));
}

#[test]
fn the_work_is_linear() {
    let visits = |count| {
        VISITS.set(0);
        let (mut large, mut small) = (Row::new(), Row::new());
        for _ in 0..count {
            large.push(1);
            small.push(1);
            small.clear();
            Row::new();
        }
        VISITS.get()
    };
    let (few, many) = (visits(10_000), visits(100_000));
    assert!(many < 11 * few && many < 25 * 100_000, "{few}, {many}");
}

#[test]
fn a_small_value_is_always_checked_however_it_became_small() {
    let shrinkings: [fn(&mut Row); 4] = [
        Row::clear,
        |row| *row = Row::new(),
        |row| (254..row.0.len()).for_each(|_| row.pop()),
        |row| (row.clear(), grow(row, 254)).1,
    ];
    let mut row = Row::new();
    for shrink in [shrinkings; 3].concat() {
        grow(&mut row, 3000);
        shrink(&mut row);
        assert_eq!(blamed(|| row.push(0)), "after `Row::push`");
        row.0.clear();
    }
}

/// The pushes after a fault in a large value until a check fails, and what that says.
fn late_failure() -> Option<(usize, String)> {
    let mut row = Row::new();
    grow(&mut row, 3000);
    (0..3000).find_map(|count| Some((count, panic_of(|| row.push(u8::from(count > 0)))?)))
}

#[test]
fn a_failure_says_between_which_calls_the_fault_lies() {
    let (count, message) = late_failure().unwrap();
    assert!((1..=3000 / 8).contains(&count), "{count}");
    assert!(
        message.contains("between here and a call of `Row::push`, with ")
            && message.ends_with("`SID_CHECK=all` finds the one"),
        "{message}"
    );
}

#[test]
#[ignore = "another test runs it"]
fn report() {
    let mut row = Row(vec![1; 3000]);
    (0..100).for_each(|_| row.push_checked(1));
    let is_late = late_failure().map(|(count, _)| count > 0);
    println!("[{is_late:?}, {}]", panic_of(|| row.push_checked(0)).is_some());
}

#[test]
fn the_environment_overrides_the_attribute() {
    for (setting, expected) in [
        ("", "[Some(true), true]"),
        ("all", "[Some(false), true]"),
        ("sampled", "[Some(true), false]"),
        ("off", "[None, false]"),
        ("of", "`SID_CHECK` must be `all`, `sampled` or `off`, but is `of`"),
    ] {
        let mut command = Command::new(std::env::current_exe().unwrap());
        let output =
            command.args(["sampling::report", "--ignored", "--nocapture"]).env("SID_CHECK", setting).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(text.contains(expected), "{setting}: {text}");
    }
}
