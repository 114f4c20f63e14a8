//! Well-formed structures of any size, as plain tables that each benchmark turns into its own heaps.

use fastrand::Rng;
use sid::Snapshot;

/// Cells with `K` links each. Location `n` is at index `n - 1`, 0 is null, and the root is at 1.
#[derive(Clone, Debug)]
pub struct Shape<const K: usize>(pub Vec<[u32; K]>);

impl<const K: usize> Shape<K> {
    fn from_fn(cells: u32, links: impl Fn(u32) -> [u32; K]) -> Self {
        Shape((1..=cells).map(|at| links(at).map(|to| if to > cells { 0 } else { to })).collect())
    }

    /// The links of the cell at `location`.
    pub fn at(&mut self, location: u32) -> &mut [u32; K] {
        &mut self.0[location as usize - 1]
    }

    /// The same structure with all cells but the root in random places.
    pub fn shuffled(&self) -> Self {
        let mut moved: Vec<u32> = (0..=self.0.len() as u32).collect();
        Rng::with_seed(1).shuffle(&mut moved[2..]);
        let mut shuffled = self.clone();
        for (links, &to) in self.0.iter().zip(&moved[1..]) {
            *shuffled.at(to) = links.map(|link| moved[link as usize]);
        }
        shuffled
    }

    /// Every way to redirect one link to null or a cell, and the structure with a cell too many.
    pub fn mutants(&self) -> impl Iterator<Item = Self> {
        let cells = self.0.len() as u32;
        let links = (1..=cells).flat_map(|at| (0..K).map(move |field| (at, field)));
        let redirected = links.flat_map(move |(at, field)| {
            (0..=cells).filter(move |&to| to != self.0[at as usize - 1][field]).map(move |to| {
                let mut mutant = self.clone();
                mutant.at(at)[field] = to;
                mutant
            })
        });
        redirected.chain([Shape([&self.0[..], &[[0; K]]].concat())])
    }

    /// The same cells in a snapshot.
    pub fn snapshot(&self) -> Snapshot {
        (1..).zip(self.0.iter().map(|links| links.map(u64::from))).collect()
    }
}

/// Cells of `[next]`.
pub fn list(cells: u32) -> Shape<1> {
    Shape::from_fn(cells, |at| [at + 1])
}

/// Cells of `[next, prev]`.
pub fn doubly_linked_list(cells: u32) -> Shape<2> {
    Shape::from_fn(cells, |at| [at + 1, at - 1])
}

/// Cells of `[third level, second level, first level]`. Every fourth of a level is on the next.
pub fn skip_list(cells: u32) -> Shape<3> {
    Shape::from_fn(cells, |at| [16, 4, 1].map(|stride| if (at - 1) % stride == 0 { at + stride } else { 0 }))
}

/// Cells of `[left, right]` in preorder, with subtrees of random sizes. In a `full` tree no node has
/// just one child, so the number of cells is rounded up to be odd.
pub fn tree(cells: u32, full: bool) -> Shape<2> {
    let (cells, mut rng) = (cells | u32::from(full), Rng::with_seed(2));
    let (mut tree, mut pending) = (Shape(vec![[0; 2]; cells as usize]), vec![(1, cells)]);
    while let Some((at, size)) = pending.pop() {
        if size > 1 {
            let left = if full { rng.u32(..size / 2) * 2 + 1 } else { rng.u32(..size) };
            let children = [(at + 1, left), (at + 1 + left, size - 1 - left)];
            *tree.at(at) = children.map(|(child, size)| if size == 0 { 0 } else { child });
            pending.extend(children);
        }
    }
    tree
}

/// A full tree of `[left, right, next leaf]`.
pub fn tree_with_linked_leaves(cells: u32) -> Shape<3> {
    let mut linked = Shape(tree(cells, true).0.into_iter().map(|[left, right]| [left, right, 0]).collect());
    let mut next = 0;
    for at in (1..=cells | 1).rev() {
        if let [0, 0, link] = linked.at(at) {
            *link = std::mem::replace(&mut next, at);
        }
    }
    linked
}
