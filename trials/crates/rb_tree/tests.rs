use super::{Colour, Node};
use crate::RBTree;
use trial::explored;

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

/// Compares the verdict with that of a plain walk, and starts again if the tree is broken.
fn judge(tree: &mut RBTree<u8>) {
    let is_healthy = black_height(&tree.root, false).is_some();
    assert_eq!(tree.valid().is_ok(), is_healthy);
    if !is_healthy {
        *tree = RBTree::new();
    }
}

/// Explores the calls that remove no single value, and some more.
macro_rules! explore {
    ($tree:ident; $($more:tt)*) => {
        || sid::explore! {
            #![limit(steps = 50_000)]
            let mut $tree = RBTree::<u8>::new();
            invariant $tree.valid();
            step $tree.insert(pick!(0..8));
            step $tree.replace(pick!(0..8));
            step $tree.clear();
            step $tree = $tree.clone();
            $($more)*
        }
    };
}

#[test]
fn all() {
    explored("all", explore!(tree; step tree.remove(&pick!(0..8)); step tree.pop(); step tree.pop_back();));
}

/// The shortest program empties the tree. This test and the next look for others.
#[test]
fn pop() {
    explored("pop", explore!(tree; step if tree.len() > 1 { tree.pop(); } step if tree.len() > 1 { tree.pop_back(); }));
}

#[test]
fn remove() {
    explored("remove", explore!(tree; step if tree.len() > 1 { tree.remove(&pick!(0..8)); }));
}

/// No version mends removal, so a plain walk says which trees are healthy.
#[test]
fn judged() {
    explored("judged", explore!(tree; step { tree.remove(&pick!(0..8)); judge(&mut tree) }));
}
