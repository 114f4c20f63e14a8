//! Nodes in `Rc<RefCell>`, with weak links to their parents.

use super::{Blueprint, Layout, Structure};
use std::cell::RefCell;
use std::ptr;
use std::rc::{Rc, Weak};

type Link = Option<Rc<RefCell<Node>>>;

#[derive(Default)]
pub struct Node {
    left: Link,
    right: Link,
    parent: Weak<RefCell<Node>>,
}

pub struct Tree {
    root: Link,
    /// Keeps the nodes that damage cuts off.
    _nodes: Vec<Link>,
}

sid::sid! {
    impl Tree {
        location Ptr -> Node;
        fn valid() <= tree(self.root, null);
        tree(x: Ptr, parent: Ptr) <= emp : { x = null }
            | exists l r. x -> Node { left: l, right: r, parent } * tree(l, x) * tree(r, x);
    }
}

impl Structure for Tree {
    const NAME: &str = "`Rc<RefCell>` tree with parent links";
    const BLUEPRINT: fn(u32, Layout) -> Blueprint = Blueprint::tree;

    fn build(blueprint: &Blueprint) -> Self {
        let nodes: Vec<Link> = [None].into_iter().chain(blueprint.keys.iter().map(|_| Some(Rc::default()))).collect();
        for (node, links) in nodes.iter().flatten().zip(&blueprint.shape.0) {
            let [left, right, parent] = links.map(|link| nodes[link as usize].clone());
            *node.borrow_mut() = Node { left, right, parent: parent.as_ref().map(Rc::downgrade).unwrap_or_default() };
        }
        Tree { root: nodes[blueprint.root as usize].clone(), _nodes: nodes }
    }

    fn generated(&self) -> bool {
        self.valid().is_ok()
    }

    fn by_hand(&self) -> bool {
        fn tree(link: &Link, parent: *const RefCell<Node>) -> bool {
            let Some(cell) = link else { return true };
            let Ok(node) = cell.try_borrow() else { return false };
            let are_twins = matches!((&node.left, &node.right), (Some(left), Some(right)) if Rc::ptr_eq(left, right));
            ptr::eq(node.parent.as_ptr(), parent)
                && !are_twins
                && tree(&node.left, Rc::as_ptr(cell))
                && tree(&node.right, Rc::as_ptr(cell))
        }
        tree(&self.root, Weak::new().as_ptr())
    }
}
