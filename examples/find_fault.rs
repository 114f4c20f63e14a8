//! A search tree with a fault in `remove`. `explore!` finds the shortest program that shows it.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::panic;

#[derive(Default)]
struct Set {
    root: Option<Box<Node>>,
    len: usize,
}

struct Node {
    key: u32,
    left: Option<Box<Node>>,
    right: Option<Box<Node>>,
}

sid::sid! {
    impl Set {
        location Ptr -> Node;

        /// A search tree with `len` nodes.
        fn valid() <= tree(self.root, 0..u32::MAX; self.len);

        tree(x: Ptr, range: std::ops::Range<u32>; size: usize) <= emp : { x = null, size = 0 }
            | exists l r. x -> Node { key, left: l, right: r }
                * tree(l, range.start..*key; a) * tree(r, key + 1..range.end; b)
                : { range.contains(key), size = a + b + 1 };
    }
}

/// The link below `link` at which `key` is or belongs.
fn seek(link: &mut Option<Box<Node>>, key: u32) -> &mut Option<Box<Node>> {
    match link.as_ref().map(|node| key.cmp(&node.key)) {
        None | Some(Equal) => link,
        Some(Less) => seek(&mut link.as_mut().unwrap().left, key),
        Some(Greater) => seek(&mut link.as_mut().unwrap().right, key),
    }
}

impl Set {
    fn insert(&mut self, key: u32) {
        if let link @ None = seek(&mut self.root, key) {
            *link = Some(Box::new(Node { key, left: None, right: None }));
            self.len += 1;
        }
    }

    fn remove(&mut self, key: u32) {
        let link = seek(&mut self.root, key);
        let Some(node) = link.take() else { return };
        self.len -= 1;
        *link = match (node.left, node.right) {
            (None, only) | (only, None) => only,
            (Some(mut left), right) => {
                // The fault: what was in `left.right` belongs before the keys of `right`, and not after them.
                let between = std::mem::replace(&mut left.right, right);
                *seek(&mut left.right, u32::MAX) = between;
                Some(left)
            }
        };
    }
}

fn explore() {
    sid::explore! {
        let mut set = Set::default();
        invariant set.valid();
        step set.insert(pick!(0..5));
        step set.remove(pick!(0..5));
    };
}

/// In a test, `explore!` fails by a panic. Here its message is all that is wanted.
fn report() -> String {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let failure = panic::catch_unwind(explore);
    panic::set_hook(hook);
    *failure.expect_err("`remove` has a fault").downcast().expect("the message is a `String`")
}

fn main() {
    println!("{}", report());
}

#[test]
fn the_readme_quotes_this_program_and_its_report() {
    let (readme, source) = (include_str!("../README.md"), include_str!("find_fault.rs"));
    let between = |start: &str, end: &str| readme.split_once(start).unwrap().1.split_once(end).unwrap().0;
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words(source).contains(&words(between("sid::sid! {", "```"))));
    assert!(words(source).contains(&words(between("sid::explore! {", "```"))));
    let report = report();
    assert!(report.starts_with(between("````text\n", "````")), "{report}");
}
