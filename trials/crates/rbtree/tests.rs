use super::RBTree;
use trial::rejected;

/// Nothing here checks anything: the attribute does.
fn random_operations() {
    trial::random_runs(
        |_| RBTree::new(),
        |tree, rng| match (rng.u8(..100), rng.u8(..40)) {
            (0, _) => tree.clear(),
            (1..=7, _) => drop(tree.pop_first()),
            (8..=11, _) => drop(tree.pop_last()),
            (12..=44, key) => drop(tree.remove(&key)),
            (45..=59, key) => drop(tree.replace_or_insert(key, ())),
            (_, key) => tree.insert(key, ()),
        },
    );
}

#[test]
#[cfg(feature = "fixed")]
fn healthy() {
    random_operations();
}

#[test]
#[cfg(not(feature = "fixed"))]
fn at_random() {
    trial::record("random", &trial::panic_of(random_operations), "after `RBTree::clear`");
}

#[test]
#[cfg(not(feature = "fixed"))]
fn clear() {
    let mut tree = RBTree::new();
    tree.insert(1, ());
    trial::record("clear", &trial::panic_of(|| tree.clear()), "`self.len` is 1");
}

/// Both versions make every node of a clone black.
#[test]
fn clone() {
    let tree: RBTree<u8, ()> = (0..2).map(|key| (key, ())).collect();
    trial::record("clone", &trial::panic_of(|| tree.clone()), "what `RBTree::clone` returned");
}

#[test]
fn damage() {
    let tree = || (0..3).map(|key| (key, ())).collect::<RBTree<u8, ()>>();
    let (uneven, orphan, unsorted) = (tree(), tree(), tree());
    uneven.root.left().set_black_color();
    rejected(uneven.valid(), "below");
    orphan.root.left().set_parent(orphan.root.right());
    rejected(orphan.valid(), "self.root.0.left.parent");
    // SAFETY: the tree owns this node.
    unsafe { (*unsorted.root.0).key = 7 };
    rejected(unsorted.valid(), "low <= key");
}
