//! One structure for each main part of the language: data, keys, `for`, and raw pointers with `all`.

use crate::{fault, message};
use sid::{Cause, assert_heap, sid};
use std::collections::HashMap;
use std::hash::Hash;
use std::ptr;

struct Map<K, V> {
    root: Option<Box<Node<K, V>>>,
    len: usize,
}

struct Node<K, V> {
    left: Option<Box<Self>>,
    right: Option<Box<Self>>,
    key: K,
    _value: V,
    height: u8,
}

sid! {
    impl<K: Ord, V> Map<K, V> {
        location Ptr -> Node<K, V>;

        /// An AVL tree, in order, with `len` nodes.
        pub(crate) fn valid() <= avl(self.root, None, None; _, self.len);

        avl(x: Ptr, low: Option<&K>, high: Option<&K>; height: u8, size: usize)
            <= emp : { x = null, height = 0, size = 0 }
             | exists l r. x -> Node { left: l, right: r, key, height, .. }
                 * avl(l, low, Some(key); hl, nl) * avl(r, Some(key), high; hr, nr)
                 : { low.is_none_or(|low| low < key), high.is_none_or(|high| key < high),
                     hl.abs_diff(hr) <= 1, height = 1 + hl.max(hr), size = nl + nr + 1 };
    }
}

type Tree = Option<Box<Node<u32, ()>>>;

fn fork(left: Tree, key: u32, right: Tree) -> Tree {
    let height = 1 + [&left, &right].map(|side| side.as_ref().map_or(0, |node| node.height)).into_iter().max().unwrap();
    Some(Box::new(Node { left, right, key, _value: (), height }))
}

fn leaf(key: u32) -> Tree {
    fork(None, key, None)
}

#[test]
fn an_avl_tree() {
    let mut map = Map { root: fork(fork(leaf(1), 2, None), 3, leaf(4)), len: 4 };
    assert_heap!(map.valid());
    assert_heap!(Map::<u32, ()> { root: None, len: 0 }.valid());

    map.len = 5;
    let expected =
        "`valid` does not hold: `avl(self.root, None, None; _, self.len)` gives size = 4, but `self.len` is 5";
    assert_eq!(message(map.valid()), expected);

    map.root.as_mut().unwrap().height = 9;
    let expected = "`valid` does not hold: at `self.root`, `height = 1 + hl.max(hr)` is false, \
        with hl = 2, hr = 1, height = 9 and 1 + hl.max(hr) = 3";
    assert_eq!(message(map.valid()), expected);

    map.root = fork(fork(None, 2, leaf(5)), 3, leaf(4));
    let expected = "`valid` does not hold: at `self.root.left.right`, `high.is_none_or(|high| key < high)` is false, with high = Some(3) and key = 5";
    assert_eq!(message(map.valid()), expected);

    let lopsided = fork(fork(fork(leaf(2), 3, None), 4, leaf(5)), 6, leaf(7));
    map.root = fork(fork(None, 1, lopsided), 8, None);
    let expected =
        "`valid` does not hold: at `self.root.left.right`, `hl.abs_diff(hr) <= 1` is false, with hl = 3 and hr = 1";
    assert_eq!(message(map.valid()), expected);
}

struct Pool<T> {
    entries: Vec<Entry<T>>,
    next: usize,
    len: usize,
}

enum Entry<T> {
    Vacant(usize),
    Occupied(T),
}

impl<T> Entry<T> {
    fn is_vacant(&self) -> bool {
        matches!(self, Entry::Vacant(_))
    }
}

sid! {
    impl<T> Pool<T> {
        location Vacancy(i: usize) -> Entry<T> {
            at: self.entries.get(i),
            null: self.entries.len(),
            all: (0..self.entries.len()).filter(|&i| self.entries[i].is_vacant()),
        }

        fn valid() <= free(self.next; self.entries.len() - self.len);

        free(x: Vacancy; count: usize) <= emp : { x = null, count = 0 }
            | exists n. x -> Entry::Vacant(n) * free(n; rest) : { count = rest + 1 };
    }
}

#[test]
fn a_free_list() {
    let pool =
        |last, len| Pool { entries: vec![Entry::Vacant(last), Entry::Occupied('a'), Entry::Vacant(0)], next: 2, len };
    assert_heap!(pool(3, 1).valid());
    assert_eq!(fault(pool(3, 2).valid()), (Cause::WrongValue, String::new()));
    assert_eq!(
        message(pool(2, 1).valid()),
        "`valid` does not hold: `self.next.0.0` is 2, which is already used as `self.next`"
    );
    assert_eq!(
        message(pool(1, 1).valid()),
        "`valid` does not hold: `self.next.0.0` is 1, which is not among the nodes that `Vacancy` lists in `all`"
    );
    assert_eq!(
        message(pool(7, 1).valid()),
        "`valid` does not hold: `self.next.0.0` is 7, which has no node for `x -> Entry::Vacant(n)`"
    );
    assert_eq!(
        message(Pool { next: 0, ..pool(3, 2) }.valid()),
        "`valid` does not hold: a node that `Vacancy` lists in `all` is left over: 2, which is Vacant { 0: 0 }"
    );
    assert_eq!(
        message(Pool { next: 0, ..pool(3, 1) }.valid()),
        "`valid` does not hold: `free(self.next; self.entries.len() - self.len)` gives count = 1, \
        but `self.entries.len() - self.len` is 2; a node that `Vacancy` lists in `all` is left over: 2, which is Vacant { 0: 0 }"
    );
}

struct Rope {
    root: Piece,
}

enum Piece {
    Leaf(String),
    Branch { children: Vec<Piece>, bytes: usize },
}

sid! {
    impl Rope {
        location Ptr -> Piece;

        fn length(; bytes: usize) <= piece(self.root; _, bytes);

        piece(x: Ptr; depth: u32, bytes: usize)
            <= x -> Piece::Leaf(text) : { depth = 0, bytes = text.len() }
             | x -> Piece::Branch { children, bytes } * for child in children { piece(child; depths, sizes) }
                 : { children.len() >= 2, depths.iter().all(|d| *d == depths[0]),
                     depth = depths[0] + 1, bytes = sizes.iter().sum() };
    }
}

#[test]
fn a_rope() {
    let leaves = |bytes| Piece::Branch { children: ["ab", "c"].map(|text| Piece::Leaf(text.into())).into(), bytes };
    let rope = |second, bytes| Rope { root: Piece::Branch { children: vec![leaves(3), second], bytes } };
    assert_eq!(rope(leaves(3), 6).length().unwrap(), 6);
    assert_eq!(
        message(rope(leaves(4), 7).length()),
        "`length` does not hold: at `self.root.children[1]`, `bytes = sizes.iter().sum()` is false, \
        with sizes = [2, 1], bytes = 4 and sizes.iter().sum() = 3"
    );
    assert_eq!(
        message(rope(Piece::Leaf("d".into()), 4).length()),
        "`length` does not hold: at `self.root`, `depths.iter().all(|d| *d == depths[0])` is false, with depths = [1, 0]"
    );
    let childless = Piece::Branch { children: Vec::new(), bytes: 0 };
    assert_eq!(fault(rope(childless, 3).length()), (Cause::FalseCondition, "self.root.children[1]".into()));
}

mod cache {
    use super::*;

    struct Cache<K, V> {
        map: HashMap<K, *mut Entry<K, V>>,
        head: *mut Entry<K, V>,
        tail: *mut Entry<K, V>,
    }

    struct Entry<K, V> {
        key: K,
        _value: V,
        next: *mut Self,
        prev_and_flag: *mut Self,
    }

    fn untag<T>(pointer: *mut T) -> *mut T {
        pointer.map_addr(|address| address & !1)
    }

    sid! {
        impl<K: Hash + Eq, V> Cache<K, V> {
            unsafe location Ptr -> Entry<K, V> { all: self.map.values() }

            fn valid() <= list(self.head, null; self.tail);

            list(x: Ptr, before: Ptr; last: Ptr) <= emp : { x = null, last = before }
                | exists n. x -> Entry { key, next: n, prev_and_flag, .. } * list(n, x; last)
                    : { before = untag(*prev_and_flag), self.map.contains_key(key) };
        }
    }

    #[test]
    fn a_list_and_a_map_over_the_same_nodes() {
        let new = |key| {
            Box::into_raw(Box::new(Entry { key, _value: (), next: ptr::null_mut(), prev_and_flag: ptr::null_mut() }))
        };
        let [a, b] = [new('a'), new('b')];
        // SAFETY: both are valid.
        unsafe { ((*a).next, (*b).prev_and_flag) = (b, a.map_addr(|address| address | 1)) };
        let mut cache = Cache { map: HashMap::from([('a', a), ('b', b)]), head: a, tail: b };
        assert_heap!(cache.valid());

        cache.tail = a;
        assert_eq!(
            message(cache.valid()),
            "`valid` does not hold: `self.tail` is ADDRESS, but should be ADDRESS (`self.head.next`), \
            by `list(self.head, null; self.tail)`"
        );

        // SAFETY: `b` came from a box, and the check does not follow a link that `all` lacks.
        drop(unsafe { Box::from_raw(cache.map.remove(&'b').unwrap()) });
        assert_eq!(fault(cache.valid()), (Cause::NoCell, "self.head.next".into()));
        // SAFETY: `a` came from a box.
        drop(unsafe { Box::from_raw(a) });
    }
}
