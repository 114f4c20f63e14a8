//! Nodes linked by raw pointers. The hand-written checks need no set: that of the list finds cycles
//! by Brent's method, and in the others correct back links rule them out.
#![allow(unsafe_code, reason = "the structures are made of raw pointers")]

use super::Structure;
use sid_benches::shapes::{self, Shape};
use std::ptr::null_mut;

#[derive(sid::Node)]
pub struct List {
    #[sid(unsafe(link))]
    next: *mut List,
}

#[derive(sid::Node)]
pub struct Queue {
    #[sid(unsafe(link))]
    front: *mut Item,
    #[sid(unsafe(link))]
    back: *mut Item,
}

#[derive(sid::Node)]
struct Item {
    #[sid(unsafe(link))]
    next: *mut Item,
    #[sid(unsafe(link))]
    prev: *mut Item,
}

#[derive(sid::Node)]
pub struct Tree {
    #[sid(unsafe(link))]
    left: *mut Tree,
    #[sid(unsafe(link))]
    right: *mut Tree,
    #[sid(unsafe(link))]
    parent: *mut Tree,
}

sid::sid! {
    tree(x, parent) <= emp : { x = null } | exists l r. x -> Tree { left: l, right: r, parent } * tree(l, x) * tree(r, x);

    list(x) <= emp : { x = null } | exists n. x -> List { next: n } * list(n);

    queue(x) <= exists f b. x -> Queue { front: f, back: b } * items(f, null, b);

    items(x, before, last) <= emp : { x = null, before = last }
                            | exists n. x -> Item { next: n, prev: before } * items(n, x, last);
}

/// The nodes by location, null first. They are never freed.
fn build<T, const K: usize>(shape: &Shape<K>, node: fn([*mut T; K]) -> T) -> Vec<*mut T> {
    let mut nodes = vec![null_mut()];
    nodes.extend(shape.0.iter().map(|_| Box::into_raw(Box::new(node([null_mut(); K])))));
    for (&at, links) in nodes[1..].iter().zip(&shape.0) {
        // SAFETY: it has just been allocated.
        unsafe { *at = node(links.map(|to| nodes[to as usize])) };
    }
    nodes
}

fn peek<'a, T>(node: *mut T) -> Option<&'a T> {
    // SAFETY: every link is null or comes from `build`, whose nodes are neither freed nor changed.
    unsafe { node.as_ref() }
}

impl Structure<1> for &'static List {
    const NAME: &'static str = "raw list";

    fn shape(cells: u32) -> Shape<1> {
        shapes::list(cells)
    }

    fn build(shape: &Shape<1>) -> Self {
        peek(build(shape, |[next]| List { next })[1]).unwrap()
    }

    fn generated(&self) -> Option<usize> {
        list::check_live(self).ok()
    }

    fn by_hand(&self) -> Option<usize> {
        let (mut at, mut saved, mut count, mut next_save) = (self.next, null_mut(), 1, 2);
        while let Some(node) = peek(at) {
            if at == saved {
                return None;
            }
            count += 1;
            if count == next_save {
                (saved, next_save) = (at, 2 * count);
            }
            at = node.next;
        }
        Some(count)
    }
}

impl Structure<2> for Queue {
    const NAME: &str = "raw doubly linked list with a header";

    fn shape(cells: u32) -> Shape<2> {
        shapes::doubly_linked_list(cells)
    }

    fn build(shape: &Shape<2>) -> Self {
        let nodes = build(shape, |[next, prev]| Item { next, prev });
        Queue { front: nodes[1], back: nodes[nodes.len() - 1] }
    }

    fn generated(&self) -> Option<usize> {
        queue::check_live(self).ok().map(|with_header| with_header - 1)
    }

    fn by_hand(&self) -> Option<usize> {
        let (mut at, mut before, mut count) = (self.front, null_mut(), 0);
        while let Some(item) = peek(at) {
            if item.prev != before {
                return None;
            }
            (at, before, count) = (item.next, at, count + 1);
        }
        (before == self.back).then_some(count)
    }
}

impl Structure<3> for &'static Tree {
    const NAME: &'static str = "raw tree with parent links";

    fn shape(cells: u32) -> Shape<3> {
        let children = shapes::tree(cells, false).0;
        let mut shape = Shape(children.iter().map(|&[left, right]| [left, right, 0]).collect());
        for (parent, links) in (1..).zip(children) {
            links.into_iter().filter(|&child| child != 0).for_each(|child| shape.at(child)[2] = parent);
        }
        shape
    }

    fn build(shape: &Shape<3>) -> Self {
        peek(build(shape, |[left, right, parent]| Tree { left, right, parent })[1]).unwrap()
    }

    fn generated(&self) -> Option<usize> {
        tree::check_live(self, sid::Null).ok()
    }

    fn by_hand(&self) -> Option<usize> {
        fn size(at: *mut Tree, parent: *mut Tree) -> Option<usize> {
            let Some(node) = peek(at) else { return Some(0) };
            if node.parent != parent || node.left == node.right && !node.left.is_null() {
                return None;
            }
            Some(1 + size(node.left, at)? + size(node.right, at)?)
        }
        size(std::ptr::from_ref(*self).cast_mut(), null_mut())
    }
}
