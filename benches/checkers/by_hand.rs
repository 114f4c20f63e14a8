//! Hand-written checks that each cell is used once and none is left over.
//!
//! They use what their author would know: that locations are dense, and that a walk along one link
//! needs no marks, since it can only reach null if it never repeats a cell.

use sid::Snapshot;

/// Direct access to cells of `K` links.
pub trait Cells<const K: usize>: sid::Heap {
    const ROOT: Self::Value;

    /// A cell's number, below the number of cells, and its links.
    fn links(&self, at: Self::Value) -> Option<(usize, [Self::Value; K])>;
}

impl<const K: usize> Cells<K> for Snapshot {
    const ROOT: u64 = 1;

    #[inline]
    fn links(&self, at: u64) -> Option<(usize, [u64; K])> {
        let links = self.get(at)?.try_into().ok()?;
        Some((at as usize - 1, links))
    }
}

/// Counts down the cells that a walk may still visit.
#[inline]
fn visit<H: Cells<K>, const K: usize>(heap: &H, at: H::Value, left: &mut usize) -> Option<[H::Value; K]> {
    *left = left.checked_sub(1)?;
    heap.links(at).map(|(_, links)| links)
}

#[inline]
fn mark<H: Cells<K>, const K: usize>(heap: &H, at: H::Value, seen: &mut [bool]) -> Option<[H::Value; K]> {
    let (number, links) = heap.links(at)?;
    require(!std::mem::replace(seen.get_mut(number)?, true))?;
    Some(links)
}

#[inline]
fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

pub fn list<H: Cells<1>>(heap: &H, mut at: H::Value) -> Option<()> {
    let mut left = heap.len();
    while at != H::NULL {
        [at] = visit(heap, at, &mut left)?;
    }
    require(left == 0)
}

pub fn doubly_linked_list<H: Cells<2>>(heap: &H, mut at: H::Value) -> Option<()> {
    let (mut left, mut before) = (heap.len(), H::NULL);
    while at != H::NULL {
        let [next, prev] = visit(heap, at, &mut left)?;
        require(prev == before)?;
        (before, at) = (at, next);
    }
    require(left == 0)
}

pub fn skip_list<H: Cells<3>>(heap: &H, mut at: H::Value) -> Option<()> {
    let mut left = heap.len();
    while at != H::NULL {
        let [third, mut second, first] = visit(heap, at, &mut left)?;
        at = first;
        loop {
            while at != second {
                let [above, beside, next] = visit(heap, at, &mut left)?;
                require(above == H::NULL && beside == H::NULL)?;
                at = next;
            }
            if at == third {
                break;
            }
            let above;
            [above, second, at] = visit(heap, at, &mut left)?;
            require(above == H::NULL)?;
        }
    }
    require(left == 0)
}

pub fn tree<H: Cells<2>>(heap: &H, mut at: H::Value) -> Option<()> {
    let (mut seen, mut count, mut pending) = (vec![false; heap.len()], 0, Vec::new());
    loop {
        while at != H::NULL {
            let [left, right] = mark(heap, at, &mut seen)?;
            count += 1;
            if right != H::NULL {
                pending.push(right);
            }
            at = left;
        }
        let Some(next) = pending.pop() else { return require(count == seen.len()) };
        at = next;
    }
}

pub fn tree_with_linked_leaves<H: Cells<3>>(heap: &H, mut at: H::Value) -> Option<()> {
    let (mut seen, mut count, mut pending, mut expected) = (vec![false; heap.len()], 0, Vec::new(), None);
    loop {
        let [left, right, next] = mark(heap, at, &mut seen)?;
        count += 1;
        if left != H::NULL {
            require(next == H::NULL)?;
            pending.push(right);
            at = left;
            continue;
        }
        require(right == H::NULL && expected.is_none_or(|leaf| leaf == at))?;
        expected = Some(next);
        let Some(right) = pending.pop() else { return require(next == H::NULL && count == seen.len()) };
        at = right;
    }
}
