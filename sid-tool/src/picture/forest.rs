//! Spanning forests of a picture's cells, which decide what is drawn below what.

use sid_core::internal::runtime::support::Picture;
use std::collections::BTreeSet;

/// Which link to follow next. No one order finds the backbone of every structure: breadth first
/// would hang a deep leaf from the shallow leaf that links to it.
#[derive(Clone, Copy)]
pub enum Order {
    FirstFields,
    LastFields,
    Breadth,
}

impl Order {
    pub const ALL: [Order; 3] = [Order::FirstFields, Order::Breadth, Order::LastFields];

    fn rank(self, field: usize) -> usize {
        match self {
            Order::FirstFields => field,
            Order::LastFields => usize::MAX - field,
            Order::Breadth => 0,
        }
    }
}

pub struct Forest {
    pub roots: Vec<usize>,
    /// By cell, in the order of their fields.
    pub children: Vec<Vec<usize>>,
}

impl Forest {
    pub fn of(picture: &Picture, order: Order) -> Forest {
        let count = picture.cells.len();
        let links = |cell: usize| {
            picture.cells[cell]
                .fields
                .iter()
                .enumerate()
                .filter_map(|(field, arrow)| Some((field, arrow.target?, arrow.is_bad)))
        };
        let (mut roots, mut children, mut is_placed) = (Vec::new(), vec![Vec::new(); count], vec![false; count]);
        let sources = (0..count).filter(|&cell| !(0..count).flat_map(links).any(|(_, target, _)| target == cell));
        let mut variables = picture.roots.iter().filter_map(|root| root.target);
        for root in variables.next().into_iter().chain(sources).chain(variables).chain(0..count) {
            // The link at fault is the last resort, so that the rest keeps the shape it should have.
            let (mut frontier, mut age) = (BTreeSet::from([(false, 0, 0, root, None::<(usize, usize)>)]), 0);
            while let Some((.., cell, parent)) = frontier.pop_first() {
                if std::mem::replace(&mut is_placed[cell], true) {
                    continue;
                }
                match parent {
                    Some((parent, field)) => children[parent].push((field, cell)),
                    None => roots.push(cell),
                }
                age += 1;
                frontier.extend(
                    links(cell)
                        .map(|(field, target, is_bad)| (is_bad, order.rank(field), age, target, Some((cell, field)))),
                );
            }
        }
        children.iter_mut().for_each(|children| children.sort_unstable());
        Forest {
            roots,
            children: children.iter().map(|children| children.iter().map(|&(_, cell)| cell).collect()).collect(),
        }
    }
}
