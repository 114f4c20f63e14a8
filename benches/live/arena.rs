//! Derived nodes in a vector, linked by index. The root is first, and no node may be left over.

use super::Structure;
use sid::Arena;
use sid_benches::shapes::{self, Shape};

#[derive(sid::Node)]
#[sid(key = u32)]
struct Item {
    #[sid(link)]
    next: Option<u32>,
    #[sid(link)]
    prev: Option<u32>,
}

#[derive(sid::Node)]
#[sid(key = u32)]
struct Fork {
    #[sid(link)]
    left: Option<u32>,
    #[sid(link)]
    right: Option<u32>,
}

sid::sid! {
    dll(x, before) <= emp : { x = null } | exists n. x -> Item { next: n, prev: before } * dll(n, x);

    tree(x) <= emp : { x = null } | exists l r. x -> Fork { left: l, right: r } * tree(l) * tree(r);
}

fn build<T>(shape: &Shape<2>, node: fn([Option<u32>; 2]) -> T) -> Vec<T> {
    shape.0.iter().map(|links| node(links.map(|to| to.checked_sub(1)))).collect()
}

pub struct List(Vec<Item>);

impl Structure<2> for List {
    const NAME: &str = "`Arena` doubly linked list";

    fn shape(cells: u32) -> Shape<2> {
        shapes::doubly_linked_list(cells)
    }

    fn build(shape: &Shape<2>) -> Self {
        List(build(shape, |[next, prev]| Item { next, prev }))
    }

    fn generated(&self) -> Option<usize> {
        dll::check(&Arena::new(&self.0), Some(0), None).ok().map(|()| self.0.len())
    }

    /// Correct back links rule out a cycle, so it needs no marks.
    fn by_hand(&self) -> Option<usize> {
        let (mut at, mut before, mut count) = (Some(0), None, 0);
        while let Some(index) = at {
            let item = self.0.get(index as usize).filter(|item| item.prev == before)?;
            (at, before, count) = (item.next, at, count + 1);
        }
        (count == self.0.len()).then_some(count)
    }
}

pub struct Tree(Vec<Fork>);

impl Structure<2> for Tree {
    const NAME: &str = "`Arena` tree";

    fn shape(cells: u32) -> Shape<2> {
        shapes::tree(cells, false)
    }

    fn build(shape: &Shape<2>) -> Self {
        Tree(build(shape, |[left, right]| Fork { left, right }))
    }

    fn generated(&self) -> Option<usize> {
        tree::check(&Arena::new(&self.0), Some(0)).ok().map(|()| self.0.len())
    }

    fn by_hand(&self) -> Option<usize> {
        let (mut seen, mut at, mut count, mut pending) = (vec![false; self.0.len()], Some(0), 0, Vec::new());
        while let Some(index) = at.or_else(|| pending.pop()) {
            let fork = self.0.get(index as usize)?;
            if std::mem::replace(&mut seen[index as usize], true) {
                return None;
            }
            if let Some(right) = fork.right {
                pending.push(right);
            }
            (at, count) = (fork.left, count + 1);
        }
        (count == self.0.len()).then_some(count)
    }
}
