//! An AVL tree of boxes, with stored heights.

use crate::{Arrow, Finding, Part, Structure, agree, arrows};
use fastrand::Rng;
use sid::{Address, Violation, sid};

type Tree = Option<Box<Node>>;

struct Node {
    /// Its position in the order of keys.
    number: usize,
    key: usize,
    height: u8,
    left: Tree,
    right: Tree,
}

struct Set {
    root: Tree,
    len: usize,
}

sid! {
    impl Set {
        location Ptr -> Node;

        fn valid() <= avl(self.root, None, None; _, self.len);
        avl(x: Ptr, low: Option<&usize>, high: Option<&usize>; height: u8, size: usize)
            <= emp : { x = null, height = 0, size = 0 }
             | exists l r. x -> Node { left: l, right: r, key, height, .. }
                 * avl(l, low, Some(key); hl, nl) * avl(r, Some(key), high; hr, nr)
                 : { low.is_none_or(|low| low < key), high.is_none_or(|high| key < high),
                     hl.abs_diff(hr) <= 1, height = 1 + hl.max(hr), size = nl + nr + 1 };
    }
}

fn grow(rng: &mut Rng, height: u8, len: &mut usize) -> Tree {
    let below = height.checked_sub(1)?;
    let [left, right] = [[0, 0], [0, 1], [1, 0]][rng.usize(..3)].map(|lack| below.saturating_sub(lack));
    let (left, number) = (grow(rng, left, len), *len);
    *len += 1;
    Some(Box::new(Node { number, key: number, height, left, right: grow(rng, right, len) }))
}

fn in_order(tree: &Tree) -> Vec<&Node> {
    tree.as_deref().map_or(Vec::new(), |node| [in_order(&node.left), vec![node], in_order(&node.right)].concat())
}

fn depth(tree: &Tree) -> u8 {
    tree.as_ref().map_or(0, |node| 1 + depth(&node.left).max(depth(&node.right)))
}

fn find(tree: &mut Tree, number: usize) -> &mut Node {
    let node = tree.as_deref_mut().unwrap();
    match number.cmp(&node.number) {
        std::cmp::Ordering::Less => find(&mut node.left, number),
        std::cmp::Ordering::Equal => node,
        std::cmp::Ordering::Greater => find(&mut node.right, number),
    }
}

impl Structure for Set {
    fn random(rng: &mut Rng, size: usize) -> Set {
        let (height, mut len) = ((size as f64).log(1.75).ceil() as u8, 0);
        Set { root: grow(rng, height, &mut len), len }
    }

    fn damage(&mut self, rng: &mut Rng) -> Vec<Part> {
        if self.len == 0 || rng.u8(..10) == 0 {
            self.len += 1;
            return vec![Part::Header];
        }
        let at = rng.usize(..self.len);
        let node = find(&mut self.root, at);
        match rng.u8(..5) {
            0 => node.key += 1,
            1 => node.key = node.key.saturating_sub(1),
            2 => node.height = rng.u8(..8),
            3 => std::mem::swap(&mut node.left, &mut node.right),
            _ => {
                // The node is made to look right, so that its parent or its balance has to tell.
                node.left = None;
                node.height = 1 + depth(&node.right);
            }
        }
        vec![Part::Node(at), Part::Node(node.key)]
    }

    fn by_hand(&self) -> Finding {
        let nodes = in_order(&self.root);
        let is_balanced = |node: &&Node| {
            let (left, right) = (depth(&node.left), depth(&node.right));
            left.abs_diff(right) < 2 && node.height == left.max(right) + 1
        };
        let holds = nodes.is_sorted_by(|a, b| a.key < b.key) && nodes.iter().all(is_balanced);
        Finding::of(holds.then_some(nodes.len()), self.len)
    }

    fn by_predicate(&self) -> Result<(), Violation<Address>> {
        self.valid()
    }

    fn arrows(&self) -> Vec<Arrow> {
        let number = |tree: &Tree| tree.as_ref().map(|node| node.number);
        let mut all = arrows(Part::Header, [("root", number(&self.root))]);
        for node in in_order(&self.root) {
            all.extend(arrows(Part::Node(node.number), [("left", number(&node.left)), ("right", number(&node.right))]));
        }
        all
    }
}

#[test]
fn verdicts_agree() {
    agree::<Set>(2);
}
