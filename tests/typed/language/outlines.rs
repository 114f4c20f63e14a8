//! The nodes around a fault, and those of a healthy structure.

use sid::{Address, Violation, outline, sid};

struct Node<K> {
    key: K,
    is_red: bool,
    left: Option<Box<Node<K>>>,
    right: Option<Box<Node<K>>>,
}

struct Tree<K> {
    root: Option<Box<Node<K>>>,
}

sid! {
    impl<K: Ord> Tree<K> {
        location Ptr -> Node<K>;
        unsafe location Raw -> Node<K>;

        fn valid() <= tree(self.root, false, None);
        tree(x: Ptr, above: bool, high: Option<&K>) <= emp : { x = null }
            | exists l r. x -> Node { key, is_red, left: l, right: r } * tree(l, *is_red, Some(key)) * tree(r, *is_red, high)
                : { !(above && *is_red), high.is_none_or(|high| key < high) };

        fn whole() <= black(self.root);
        black(x: Raw) <= emp : { x = null } | x -> node * black(node.left) * black(node.right) : { !node.is_red };

        fn vouched() <= red(self.root);
        red(x: Raw) <= emp : { x = null } | exists l r. x -> Node { is_red: false, left: l, right: r, .. } * red(l) * red(r);
    }
}

fn node<K>(left: Option<Box<Node<K>>>, key: K, is_red: bool, right: Option<Box<Node<K>>>) -> Option<Box<Node<K>>> {
    Some(Box::new(Node { key, is_red, left, right }))
}

fn leaf(key: u32) -> Option<Box<Node<u32>>> {
    node(None, key, false, None)
}

fn balanced(keys: std::ops::Range<u32>, bad: u32) -> Option<Box<Node<u32>>> {
    let middle = keys.clone().nth(keys.len() / 2)?;
    node(
        balanced(keys.start..middle, bad),
        if middle == bad { u32::MAX } else { middle },
        false,
        balanced(middle + 1..keys.end, bad),
    )
}

fn lines(verdict: Result<(), Violation<Address>>) -> String {
    format!("{:#}", verdict.unwrap_err()).split_once("\n\n").unwrap().1.into()
}

#[test]
fn a_fault_is_shown_among_its_neighbours() {
    let tree = Tree { root: node(node(leaf(1), 2, true, leaf(9)), 5, false, leaf(8)) };
    assert_eq!(
        lines(tree.valid()),
        "\
self.root  { key: 5, is_red: false }
├─ left  { key: 2, is_red: true }
│  ├─ left  { key: 1, is_red: false }
│  └─ right  { key: 9, is_red: false }  ◀ here
└─ right  { key: 8, is_red: false }"
    );
    let violation = tree.valid().unwrap_err();
    for picture in [violation.to_dot(), violation.to_mermaid()] {
        assert!(["key = 9", "key = 8", "is_red = true"].iter().all(|datum| picture.contains(datum)), "{picture}");
    }
    assert_eq!(outline!(tree.valid()).to_string(), format!("{violation:#}"));
    assert_eq!(lines(tree.whole()), "self.root  { is_red: false }\n└─ left  { is_red: true }  …  ◀ here");
}

#[test]
fn a_raw_pointer_that_the_rules_have_not_reached_is_not_read() {
    let tree = Tree { root: node(node(None, 2, true, None), 5, false, leaf(8)) };
    assert_eq!(lines(tree.vouched()), "self.root  { is_red: false }\n├─ left  ◀ here\n└─ right  (not reached)");
}

#[test]
fn the_outline_of_a_large_structure_fits_a_screen() {
    let text = lines(Tree { root: balanced(0..100_000, 31_250) }.valid());
    assert!(text.lines().count() <= 20 && text.lines().all(|line| line.chars().count() < 120), "{text}");
    assert!(text.contains("{ key: 4294967295, is_red: false }  ◀ here") && text.starts_with("self.root"), "{text}");
}

#[test]
fn a_healthy_structure_is_shown_from_its_roots() {
    let tree = Tree { root: balanced(0..1000, 1000) };
    assert_eq!(
        outline!(tree.valid(), nodes = 3).to_string(),
        "self.root  { key: 500, is_red: false }\n├─ left  { key: 250, is_red: false }  …\n└─ right  { key: 750, is_red: false }  …"
    );
    assert_eq!(outline!(tree.valid()).to_string().lines().count(), 40);
    assert_eq!(outline!(tree.valid(), nodes = 2000).to_dot().matches("key = ").count(), 1000);

    let list = Tree { root: (0..30).fold(None, |below, key| node(below, key, false, None)) };
    assert!(
        outline!(list.valid())
            .to_string()
            .ends_with(&format!("\n{}↓ left  {{ key: 0, is_red: false }}", " ".repeat(24)))
    );
}

#[test]
fn the_data_of_a_raw_sentinel_is_never_shown() {
    /// It stands for a value that is not initialised.
    struct Key(Option<u8>);
    impl std::fmt::Debug for Key {
        fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            self.0.expect("the sentinel's key was read").fmt(out)
        }
    }
    struct Entry {
        key: Key,
        prev: *const Entry,
        next: *const Entry,
    }
    struct Ring(*const Entry, *const Entry);
    sid! {
        impl Ring {
            unsafe location Ptr -> Entry;
            fn valid() <= exists n. self.0 -> Entry { next: n, .. } * list(n, self.0);
            list(x: Ptr, before: Ptr) <= x -> Entry { prev: before, .. } : { x = self.1 }
                | exists n. x -> Entry { key, prev: before, next: n } * list(n, x) : { x != self.1, key.0.is_some() };
        }
    }
    let mut entries =
        [None, Some(7), None].map(|key| Entry { key: Key(key), prev: std::ptr::null(), next: std::ptr::null() });
    let [head, middle, tail] = [0, 1, 2].map(|at| entries.as_mut_ptr().wrapping_add(at));
    // SAFETY: they point into the array.
    unsafe { ((*head).next, (*middle).prev, (*middle).next, (*tail).prev) = (middle, head, tail, head) };
    let text = format!("{:#}", Ring(head, tail).valid().unwrap_err());
    assert_eq!(text.matches("key: ").count(), 1, "{text}");
    assert!(text.contains("{ key: 7 }"), "{text}");
}
