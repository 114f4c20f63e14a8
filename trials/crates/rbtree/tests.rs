use super::RBTree;
use trial::{explored, rejected};

/// Explores every call but `clone`, and some more.
macro_rules! explore {
    ($tree:ident; $($more:tt)*) => {
        || sid::explore! {
            #![limit(steps = 50_000)]
            let mut $tree = RBTree::<u8, ()>::new();
            invariant $tree.valid();
            step $tree.insert(pick!(0..16), ());
            step $tree.replace_or_insert(pick!(0..16), ());
            step $tree.remove(&pick!(0..16));
            step $tree.pop_first();
            step $tree.pop_last();
            step $tree.clear();
            $($more)*
        }
    };
}

#[test]
#[cfg(feature = "fixed")]
fn without_clone() {
    explored("without-clone", explore!(tree;));
}

/// The clone of an empty tree reads through null, which ends the process.
#[test]
fn all() {
    explored("all", explore!(tree; step if !tree.is_empty() { tree = tree.clone() }));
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
