//! Nodes in `Rc<RefCell<_>>`. The hand-written checks touch no reference count or borrow flag. That
//! of the list needs no set, since correct back links rule out a cycle.
#![allow(unsafe_code, reason = "the fastest hand-written walk borrows without guards")]

use super::Structure;
use rustc_hash::FxHashSet;
use sid_benches::shapes::{self, Shape};
use std::cell::RefCell;
use std::rc::{Rc, Weak};

type Shared<T> = Rc<RefCell<T>>;

#[derive(Default, sid::Node)]
struct Item {
    #[sid(link)]
    next: Option<Shared<Item>>,
    #[sid(link)]
    prev: Weak<RefCell<Item>>,
}

#[derive(Default, sid::Node)]
struct Fork {
    #[sid(link)]
    left: Option<Shared<Fork>>,
    #[sid(link)]
    right: Option<Shared<Fork>>,
}

sid::sid! {
    dll(x, before) <= emp : { x = null } | exists n. x -> Item { next: n, prev: before } * dll(n, x);

    tree(x) <= emp : { x = null } | exists l r. x -> Fork { left: l, right: r } * tree(l) * tree(r);
}

/// The root of nodes that `link` has given their links.
fn build<T: Default>(shape: &Shape<2>, link: fn([Option<Shared<T>>; 2]) -> T) -> Shared<T> {
    let nodes: Vec<Shared<T>> = shape.0.iter().map(|_| Shared::default()).collect();
    for (node, links) in nodes.iter().zip(&shape.0) {
        node.replace(link(links.map(|to| to.checked_sub(1).map(|at| nodes[at as usize].clone()))));
    }
    nodes[0].clone()
}

fn peek<T>(node: &RefCell<T>) -> Option<&T> {
    // SAFETY: nothing borrows a node mutably during a check.
    unsafe { node.try_borrow_unguarded() }.ok()
}

pub struct List(Shared<Item>);

impl Structure<2> for List {
    const NAME: &str = "`Rc<RefCell>` doubly linked list";

    fn shape(cells: u32) -> Shape<2> {
        shapes::doubly_linked_list(cells)
    }

    fn build(shape: &Shape<2>) -> Self {
        List(build(shape, |[next, prev]| Item { next, prev: prev.as_ref().map_or_else(Weak::new, Rc::downgrade) }))
    }

    fn generated(&self) -> Option<usize> {
        dll::check_live(&self.0, sid::Null).ok()
    }

    fn by_hand(&self) -> Option<usize> {
        let (mut at, mut before, mut count) = (Some(&self.0), Weak::new().as_ptr(), 0);
        while let Some(node) = at {
            let item = peek(node)?;
            if item.prev.as_ptr() != before {
                return None;
            }
            (at, before, count) = (item.next.as_ref(), Rc::as_ptr(node), count + 1);
        }
        Some(count)
    }
}

pub struct Tree(Shared<Fork>);

impl Structure<2> for Tree {
    const NAME: &str = "`Rc<RefCell>` tree";

    fn shape(cells: u32) -> Shape<2> {
        shapes::tree(cells, false)
    }

    fn build(shape: &Shape<2>) -> Self {
        Tree(build(shape, |[left, right]| Fork { left, right }))
    }

    fn generated(&self) -> Option<usize> {
        tree::check_live(&self.0).ok()
    }

    fn by_hand(&self) -> Option<usize> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![&self.0]);
        while let Some(node) = pending.pop() {
            if !seen.insert(Rc::as_ptr(node)) {
                return None;
            }
            let Fork { left, right } = peek(node)?;
            pending.extend(right);
            pending.extend(left);
        }
        Some(seen.len())
    }
}
