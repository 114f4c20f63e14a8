//! Inserts into an AVL tree under `#[sid::invariant]` against the same without, in whichever profile it is built.

use sid_benches::measure::{duration, race, table};
use std::hint::black_box;
use std::time::Duration;

type Link = Option<Box<Node>>;

struct Node {
    key: u32,
    height: u8,
    children: [Link; 2],
}

#[derive(Default)]
struct Tree {
    root: Link,
}

sid::sid! {
    impl Tree {
        location Ptr -> Node;
        fn valid() <= avl(self.root, 0..u32::MAX; _);
        avl(x: Ptr, range: std::ops::Range<u32>; height: u8) <= emp : { x = null, height = 0 }
            | exists l r. x -> Node { key, height, children: [l, r] } * avl(l, range.start..*key; a) * avl(r, key + 1..range.end; b)
                : { range.contains(key), a.abs_diff(b) <= 1, height == 1 + a.max(b) };
    }
}

fn height(link: &Link) -> u8 {
    link.as_ref().map_or(0, |node| node.height)
}

fn attach(mut node: Box<Node>, side: usize, child: Link) -> Box<Node> {
    node.children[side] = child;
    node.height = 1 + height(&node.children[0]).max(height(&node.children[1]));
    node
}

/// Puts `child` in the place of `node`, whose child on this side it was.
fn rotate(node: Box<Node>, side: usize, mut child: Box<Node>) -> Box<Node> {
    let lowered = attach(node, side, child.children[1 - side].take());
    attach(child, 1 - side, Some(lowered))
}

fn insert(link: Link, key: u32) -> Box<Node> {
    let Some(mut node) = link else { return Box::new(Node { key, height: 1, children: [None, None] }) };
    let side = usize::from(key > node.key);
    let mut child = insert(node.children[side].take(), key);
    if child.height <= height(&node.children[1 - side]) + 1 {
        return attach(node, side, Some(child));
    }
    if height(&child.children[1 - side]) > height(&child.children[side]) {
        let inner = child.children[1 - side].take().expect("it is the higher");
        child = rotate(child, 1 - side, inner);
    }
    rotate(node, side, child)
}

impl Tree {
    fn unchecked(&mut self, key: u32) {
        self.root = Some(insert(self.root.take(), key));
    }

    #[sid::invariant(valid, sampled)]
    fn sampled(&mut self, key: u32) {
        self.unchecked(key);
    }

    #[sid::invariant(valid)]
    fn checked(&mut self, key: u32) {
        self.unchecked(key);
    }
}

fn row(name: &str, count: u32, method: fn(&mut Tree, u32)) {
    let [mut with, mut without] = [method, Tree::unchecked].map(|method| {
        move || {
            let mut tree = Tree::default();
            (0..count).for_each(|key| black_box(method)(&mut tree, key.wrapping_mul(0x9e37_79b1)));
        }
    });
    let [with, without] = race(Duration::from_secs(2), [&mut with, &mut without]);
    println!("| {name} | {count} | {} | {} | {:.1} |", duration(with), duration(without), with / without);
}

fn main() {
    table("Checks | Inserts | Time | Unchecked | Ratio");
    for count in [100, 10_000, 100_000, 1_000_000] {
        row("`sampled`", count, Tree::sampled);
    }
    row("all", 10_000, Tree::checked);
}
