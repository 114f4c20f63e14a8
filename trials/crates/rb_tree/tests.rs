use super::{Colour, Node};
use crate::RBTree;
use trial::{panic_of, random_runs, record};

/// The black height, if the colours are right.
fn black_height(node: &Node<u8>, may_be_red: bool) -> Option<u32> {
    let Node::Internal(inner) = node else { return node.is_black().then_some(0) };
    let [left, right] = [&inner.l_child, &inner.r_child].map(|child| black_height(child, inner.is_black()));
    match inner.colour {
        Colour::Black if left == right => Some(left? + 1),
        Colour::Red if left == right && may_be_red => left,
        _ => None,
    }
}

/// No version mends removal, so a plain walk says which trees are healthy. The attribute is passed by.
#[test]
fn the_verdicts_are_those_of_a_plain_walk() {
    random_runs(
        |_| RBTree::new(),
        |tree, rng| {
            let value = rng.u8(..40);
            if rng.bool() {
                tree.insert(value);
            } else if tree.root.remove(&value, &|a: &u8, b: &u8| a.cmp(b)).is_some() {
                tree.contained -= 1;
            }
            let is_healthy = black_height(&tree.root, false).is_some();
            assert_eq!(tree.valid().is_ok(), is_healthy);
            if !is_healthy {
                *tree = RBTree::new();
            }
        },
    );
}

/// Nothing here checks anything: the attribute does.
#[test]
fn at_random() {
    let step = |tree: &mut RBTree<u8>, rng: &mut trial::Rng| match (rng.u8(..100), rng.u8(..40)) {
        (0, _) => tree.clear(),
        (1..=30, value) => drop(tree.remove(&value)),
        (31..=40, value) => drop(tree.replace(value)),
        (_, value) => drop(tree.insert(value)),
    };
    record("random", &panic_of(|| random_runs(|_| RBTree::new(), step)), "after `RBTree::remove`");
}

#[test]
fn remove() {
    let mut tree: RBTree<u8> = (0..6).collect();
    record("remove", &panic_of(|| tree.remove(&1)), "children = [Black, Red]");
}

#[test]
fn pop() {
    let mut tree: RBTree<u8> = (0..4).collect();
    record("pop", &panic_of(|| tree.pop()), "after `RBTree::pop`");
}
