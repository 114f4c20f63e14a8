//! Nodes in a vector, linked by index. None may be left over.

use super::{Blueprint, Layout, Structure};

pub struct Node {
    left: Option<usize>,
    right: Option<usize>,
    parent: Option<usize>,
}

fn index(location: u32) -> Option<usize> {
    (location as usize).checked_sub(1)
}

fn nodes(blueprint: &Blueprint) -> Vec<Node> {
    blueprint
        .shape
        .0
        .iter()
        .map(|links| links.map(index))
        .map(|[left, right, parent]| Node { left, right, parent })
        .collect()
}

pub struct List {
    nodes: Vec<Node>,
    head: Option<usize>,
    tail: Option<usize>,
}

pub struct Tree {
    nodes: Vec<Node>,
    root: Option<usize>,
}

/// Its checks do not read the links to parents, and so need marks.
pub struct MarkedTree(Tree);

sid::sid! {
    impl List {
        location Index(i: usize) -> Node { at: self.nodes.get(i), all: 0..self.nodes.len() }
        fn valid() <= list(self.head, null; self.tail);
        list(x: Index, before: Index; last: Index) <= emp : { x = null, last = before }
            | exists n. x -> Node { left: n, parent: before, .. } * list(n, x; last);
    }

    impl Tree {
        location Index(i: usize) -> Node { at: self.nodes.get(i), all: 0..self.nodes.len() }
        fn valid() <= tree(self.root, null);
        tree(x: Index, parent: Index) <= emp : { x = null }
            | exists l r. x -> Node { left: l, right: r, parent } * tree(l, x) * tree(r, x);
    }

    impl MarkedTree {
        location Index(i: usize) -> Node { at: self.0.nodes.get(i), all: 0..self.0.nodes.len() }
        fn valid() <= tree(self.0.root);
        tree(x: Index) <= emp : { x = null } | exists l r. x -> Node { left: l, right: r, .. } * tree(l) * tree(r);
    }
}

impl Structure for List {
    const NAME: &str = "arena doubly linked list";
    const BLUEPRINT: fn(u32, Layout) -> Blueprint = Blueprint::list;

    fn build(blueprint: &Blueprint) -> Self {
        List { nodes: nodes(blueprint), head: index(blueprint.root), tail: index(blueprint.last) }
    }

    fn generated(&self) -> bool {
        self.valid().is_ok()
    }

    fn by_hand(&self) -> bool {
        let (mut at, mut before, mut count) = (self.head, None, 0);
        while let Some(index) = at {
            let Some(node) = self.nodes.get(index) else { return false };
            if node.parent != before {
                return false;
            }
            (at, before, count) = (node.left, at, count + 1);
        }
        before == self.tail && count == self.nodes.len()
    }
}

impl Structure for Tree {
    const NAME: &str = "arena tree with parent links";
    const BLUEPRINT: fn(u32, Layout) -> Blueprint = Blueprint::tree;

    fn build(blueprint: &Blueprint) -> Self {
        Tree { nodes: nodes(blueprint), root: index(blueprint.root) }
    }

    fn generated(&self) -> bool {
        self.valid().is_ok()
    }

    fn by_hand(&self) -> bool {
        fn size(nodes: &[Node], at: Option<usize>, parent: Option<usize>) -> Option<usize> {
            let Some(index) = at else { return Some(0) };
            let node = nodes.get(index)?;
            if node.parent != parent || node.left == node.right && node.left.is_some() {
                return None;
            }
            Some(1 + size(nodes, node.left, at)? + size(nodes, node.right, at)?)
        }
        size(&self.nodes, self.root, None) == Some(self.nodes.len())
    }
}

impl Structure for MarkedTree {
    const NAME: &str = "arena tree without parent links";
    const BLUEPRINT: fn(u32, Layout) -> Blueprint = Blueprint::tree;

    fn build(blueprint: &Blueprint) -> Self {
        MarkedTree(Tree::build(blueprint))
    }

    fn generated(&self) -> bool {
        self.valid().is_ok()
    }

    fn by_hand(&self) -> bool {
        fn size(nodes: &[Node], at: Option<usize>, is_seen: &mut [bool]) -> Option<usize> {
            let Some(index) = at else { return Some(0) };
            let node = nodes.get(index)?;
            if std::mem::replace(&mut is_seen[index], true) {
                return None;
            }
            Some(1 + size(nodes, node.left, is_seen)? + size(nodes, node.right, is_seen)?)
        }
        let Tree { nodes, root } = &self.0;
        size(nodes, *root, &mut vec![false; nodes.len()]) == Some(nodes.len())
    }
}
