//! Nodes in boxes. Ownership rules out sharing, so the hand-written checks mark nothing.

use super::Structure;
use sid_benches::shapes::{self, Shape};

#[derive(sid::Node)]
pub struct List {
    _value: u64,
    #[sid(link)]
    next: Option<Box<List>>,
}

#[derive(sid::Node)]
pub struct Tree {
    _value: u64,
    #[sid(link)]
    left: Option<Box<Tree>>,
    #[sid(link)]
    right: Option<Box<Tree>>,
}

sid::sid! {
    list(x) <= emp : { x = null } | exists n. x -> List { next: n } * list(n);

    full(x) <= x -> Tree { left: null, right: null }
             | exists l r. x -> Tree { left: l, right: r } * full(l) * full(r);
}

impl Structure<1> for List {
    const NAME: &str = "`Box` list";
    const CAN_SHARE: bool = false;

    fn shape(cells: u32) -> Shape<1> {
        shapes::list(cells)
    }

    fn build(shape: &Shape<1>) -> Self {
        let links = shape.0.iter().take_while(|&&[next]| next != 0);
        links.fold(List { _value: 0, next: None }, |rest, _| List { _value: 0, next: Some(Box::new(rest)) })
    }

    fn generated(&self) -> Option<usize> {
        list::check_live(self).ok()
    }

    fn by_hand(&self) -> Option<usize> {
        Some(std::iter::successors(Some(self), |node| node.next.as_deref()).count())
    }
}

fn subtree(shape: &Shape<2>, at: u32) -> Tree {
    let [left, right] = shape.0[at as usize - 1].map(|child| (child != 0).then(|| Box::new(subtree(shape, child))));
    Tree { _value: 0, left, right }
}

impl Structure<2> for Tree {
    const NAME: &str = "`Box` full tree";
    const CAN_SHARE: bool = false;

    fn shape(cells: u32) -> Shape<2> {
        shapes::tree(cells, true)
    }

    fn build(shape: &Shape<2>) -> Self {
        subtree(shape, 1)
    }

    fn generated(&self) -> Option<usize> {
        full::check_live(self).ok()
    }

    fn by_hand(&self) -> Option<usize> {
        let (mut node, mut count, mut pending) = (self, 0, Vec::new());
        loop {
            count += 1;
            node = match (&node.left, &node.right) {
                (Some(left), Some(right)) => {
                    pending.push(&**right);
                    left
                }
                (None, None) => match pending.pop() {
                    Some(next) => next,
                    None => return Some(count),
                },
                _ => return None,
            };
        }
    }
}
