//! A generated checker's run over nodes that are linked by pointers.

use super::{Found, Pattern, Unfinished, Walk, conclude};
use crate::heap::Names;
use crate::heap::live::{Address, Link, Node, Pointer, Reader};
use crate::logic::system::kinds_match;
use crate::search::{Deferred, Memory};
use crate::support::addresses::Clusters;
use crate::tables::specification::Entry;
use crate::violation::Violation;
use alloc::vec::Vec;
use core::{any::TypeId, marker::PhantomData, ptr};

/// A set of nodes of any types.
#[derive(Default)]
struct Marks {
    /// The space of a node is the position of its type.
    nodes: Clusters<usize>,
    types: Vec<TypeId>,
    /// The address of the reader that was last seen, and the position of its type. A type may have several.
    latest: (usize, usize),
}

impl Marks {
    fn position(&self, reader: &Reader) -> Option<usize> {
        let id = (reader.type_id)();
        self.types.iter().position(|known| *known == id)
    }

    #[inline(never)]
    fn turn_to(&mut self, reader: &Reader) {
        let position = self.position(reader).unwrap_or_else(|| {
            self.types.push((reader.type_id)());
            self.types.len() - 1
        });
        self.latest = (ptr::from_ref(reader).addr(), position);
    }

    #[inline(always)]
    fn insert(&mut self, at: Address, reader: &'static Reader) -> bool {
        if self.latest.0 != ptr::from_ref(reader).addr() {
            self.turn_to(reader);
        }
        self.nodes.insert(at.0 >> reader.spacing, self.latest.1)
    }

    fn contains(&self, at: Address, reader: &Reader) -> bool {
        self.position(reader).is_some_and(|space| self.nodes.contains(at.0 >> reader.spacing, space))
    }
}

/// One run from a root of type `Root`. `AFFINE` says that the checker follows each link at most
/// once, from a single root; if nodes own their targets, it then meets none twice and needs no marks.
pub struct LiveWalk<'a, Root, const AFFINE: bool> {
    marks: Marks,
    claimed: usize,
    deferred: Deferred<Pointer<'a>>,
    root: PhantomData<Root>,
}

/// A run whose nodes are expected to be those that `root` leads to.
#[inline]
pub fn live_walk<'a, const AFFINE: bool, L: Link>(_root: &L) -> LiveWalk<'a, L::Target, AFFINE> {
    LiveWalk { marks: Marks::default(), claimed: 0, deferred: Vec::new(), root: PhantomData }
}

impl<'a, Root: Node, const AFFINE: bool> LiveWalk<'a, Root, AFFINE> {
    const UNMARKED: bool = AFFINE && Root::OWNS_TARGETS && Root::NEXT.owns_targets;

    /// The number of nodes used, given whether the generated checker got through.
    #[inline]
    pub fn verdict(self, held: bool, entry: Entry, arguments: &[Pointer<'a>]) -> Result<usize, Violation<Address>> {
        if held && self.deferred.is_empty() { Ok(self.claimed) } else { self.conclude(held, entry, arguments) }
    }

    #[cold]
    fn conclude(self, held: bool, entry: Entry, roots: &[Pointer<'a>]) -> Result<usize, Violation<Address>> {
        let rest = Reachable { roots, claimed: &self.marks };
        let unfinished = match (held, self.claimed) {
            (false, _) if !Self::UNMARKED => Unfinished::Refuted,
            (false, _) | (true, 0) => Unfinished::Open,
            (true, _) => Unfinished::Rest(&rest, &self.deferred),
        };
        let all = Reachable { roots, claimed: &Marks::default() };
        Ok(match conclude(&all, entry, roots, false, None, unfinished)? {
            Found::All(cells) => cells.len(),
            Found::Rest(cells) => cells.len() + self.claimed,
        })
    }

    /// A node of another type than expected. Without marks, one that shares its targets ends the
    /// run, and the search decides.
    #[cold]
    #[inline(never)]
    fn read_any<const K: usize>(at: Pointer<'a>, wanted: [usize; K]) -> Option<(&'static Reader, [Pointer<'a>; K])> {
        let reader = at.reader().filter(|reader| reader.owns_targets || !Self::UNMARKED)?;
        Some((reader, wanted.map(|index| at.link(index))))
    }
}

impl<'a, Root: Node, const AFFINE: bool> Walk for LiveWalk<'a, Root, AFFINE> {
    type Value = Pointer<'a>;
    type Place = (Address, &'static Reader);
    const NULL: Pointer<'a> = Pointer::NULL;
    const IS_TYPED: bool = true;

    #[inline(always)]
    fn read<const K: usize>(&self, at: Pointer<'a>, pattern: Pattern<K>) -> Option<(Self::Place, [Pointer<'a>; K])> {
        let fits =
            |reader: &Reader| reader.shape.links.len() == pattern.count && kinds_match(pattern.kind, reader.shape.kind);
        let expected = Root::NEXT;
        if fits(expected)
            && let Some(links) = at.links_of::<Root, K>(pattern.wanted)
        {
            return Some(((at.address(), expected), links));
        }
        let (reader, links) = Self::read_any(at, pattern.wanted)?;
        fits(reader).then_some(((at.address(), reader), links))
    }

    #[inline(always)]
    fn claim(&mut self, (at, reader): Self::Place) -> Option<()> {
        self.claimed += 1;
        (Self::UNMARKED || self.marks.insert(at, reader)).then_some(())
    }

    fn defer(&mut self, predicate: usize, arguments: &[Option<Pointer<'a>>]) {
        self.deferred.push((predicate, arguments.to_vec()));
    }

    #[inline(always)]
    fn add_unmarked(&mut self, cells: usize) {
        self.claimed += cells;
    }
}

/// The nodes that the roots reach, without those that a checker has claimed.
struct Reachable<'r, 'a> {
    roots: &'r [Pointer<'a>],
    claimed: &'r Marks,
}

impl<'a> Memory for Reachable<'_, 'a> {
    type Value = Pointer<'a>;
    type Shown = Address;
    const NULL: Pointer<'a> = Pointer::NULL;
    const IS_LISTED: bool = false;

    fn read(&self, at: Pointer<'a>, field: &mut dyn FnMut(Pointer<'a>)) -> Option<u64> {
        let reader = at.reader().filter(|reader| !self.claimed.contains(at.address(), reader))?;
        (0..reader.shape.links.len()).for_each(|index| field(at.link(index)));
        Some(reader.shape.kind)
    }

    fn names(&self, at: Pointer<'a>) -> Option<Names> {
        at.reader().map(|reader| reader.shape.names())
    }

    fn count(&self) -> usize {
        let mut count = 0;
        self.seeds(&mut |_| count += 1);
        count
    }

    fn seeds(&self, seed: &mut dyn FnMut(Pointer<'a>)) {
        let (mut seen, mut pending) = (Marks::default(), self.roots.to_vec());
        while let Some(at) = pending.pop() {
            if let Some(reader) = at.reader().filter(|reader| seen.insert(at.address(), reader)) {
                seed(at);
                pending.extend((0..reader.shape.links.len()).map(|index| at.link(index)));
            }
        }
    }

    fn show(value: Pointer<'a>) -> Address {
        value.address()
    }
}
