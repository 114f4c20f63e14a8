//! Nodes that own each other.

use super::{Blueprint, Layout, Structure};

type Link = Option<Box<Node>>;

pub struct Node {
    left: Link,
    right: Link,
    key: u32,
    height: u8,
}

/// The boxes are made in the order of the table, and then put together from the leaves up.
fn assemble(blueprint: &Blueprint) -> Link {
    let new = |(&key, &height)| Some(Box::new(Node { left: None, right: None, key, height }));
    let mut boxes: Vec<Link> =
        [None].into_iter().chain(blueprint.keys.iter().zip(&blueprint.heights).map(new)).collect();
    let (mut order, mut next) = (vec![blueprint.root as usize], 0);
    while let Some(&location) = order.get(next) {
        order.extend(
            blueprint.shape.0[location - 1][..2].iter().filter(|&&child| child != 0).map(|&child| child as usize),
        );
        next += 1;
    }
    for &location in order.iter().rev() {
        let [left, right, _] = blueprint.shape.0[location - 1];
        let children = (boxes[left as usize].take(), boxes[right as usize].take());
        let node = boxes[location].as_mut().expect("its parent has not taken it yet");
        (node.left, node.right) = children;
    }
    boxes[blueprint.root as usize].take()
}

pub struct List {
    head: Link,
    len: usize,
}

pub struct Avl {
    root: Link,
    len: usize,
}

sid::sid! {
    impl List {
        location Ptr -> Node;
        fn valid() <= list(self.head; self.len);
        list(x: Ptr; len: usize) <= emp : { x = null, len = 0 }
            | exists n. x -> Node { left: n, .. } * list(n; rest) : { len = rest + 1 };
    }

    impl Avl {
        location Ptr -> Node;
        fn valid() <= avl(self.root, None, None; _, self.len);
        avl(x: Ptr, low: Option<&u32>, high: Option<&u32>; height: u8, size: usize) <= emp : { x = null, height = 0, size = 0 }
            | exists l r. x -> Node { left: l, right: r, key, height }
                * avl(l, low, Some(key); hl, nl) * avl(r, Some(key), high; hr, nr)
                : { low.is_none_or(|low| low < key), high.is_none_or(|high| key < high),
                    hl.abs_diff(hr) <= 1, height = 1 + hl.max(hr), size = nl + nr + 1 };
    }
}

impl Structure for List {
    const NAME: &str = "counted `Box` list";
    const CAN_SHARE: bool = false;
    const BLUEPRINT: fn(u32, Layout) -> Blueprint = Blueprint::list;

    fn build(blueprint: &Blueprint) -> Self {
        List { head: assemble(blueprint), len: blueprint.len }
    }

    fn generated(&self) -> bool {
        self.valid().is_ok()
    }

    fn by_hand(&self) -> bool {
        let (mut at, mut count) = (self.head.as_deref(), 0);
        while let Some(node) = at {
            (at, count) = (node.left.as_deref(), count + 1);
        }
        count == self.len
    }
}

impl Structure for Avl {
    const NAME: &str = "`Box` AVL tree";
    const CAN_SHARE: bool = false;
    const BLUEPRINT: fn(u32, Layout) -> Blueprint = Blueprint::tree;

    fn build(blueprint: &Blueprint) -> Self {
        Avl { root: assemble(blueprint), len: blueprint.len }
    }

    fn generated(&self) -> bool {
        self.valid().is_ok()
    }

    fn by_hand(&self) -> bool {
        fn avl(link: &Link, low: Option<&u32>, high: Option<&u32>) -> Option<(u8, usize)> {
            let Some(node) = link else { return Some((0, 0)) };
            let key = &node.key;
            if !(low.is_none_or(|low| low < key) && high.is_none_or(|high| key < high)) {
                return None;
            }
            let ((hl, nl), (hr, nr)) = (avl(&node.left, low, Some(key))?, avl(&node.right, Some(key), high)?);
            if hl.abs_diff(hr) <= 1 && node.height == 1 + hl.max(hr) { Some((node.height, nl + nr + 1)) } else { None }
        }
        avl(&self.root, None, None).is_some_and(|(_, size)| size == self.len)
    }
}
