//! The cells that the search has read, by number, and which of them are in use.

use super::bindings::{NONE, Term};
use super::memo::Digest;
use crate::heap::Names;
use crate::logic::system::{PointsTo, UNTYPED, kinds_match};
use alloc::{string::String, vec, vec::Vec};

/// A memory whose values are numbered from 0, which is null.
pub(super) trait Source {
    fn read(&mut self, at: u32, fields: &mut Vec<u32>) -> Option<u64>;
    fn is_listed(&self) -> bool;
    fn count(&self) -> usize;
    fn seeds(&mut self) -> Vec<u32>;
    fn names(&self, at: u32) -> Option<Names>;
    fn show(&self, value: u32) -> String;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Unread,
    Absent,
    Free,
    Marked,
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) state: State,
    pub(super) kind: u64,
    /// Its fields, as a range of `Cells::links`.
    pub(super) start: u32,
    pub(super) count: u32,
}

impl Cell {
    const UNREAD: Cell = Cell { state: State::Unread, kind: 0, start: 0, count: 0 };

    #[inline]
    pub(super) fn fits(&self, atom: &PointsTo) -> bool {
        self.count as usize == atom.fields.len() && kinds_match(self.kind, atom.kind())
    }
}

/// All cells, and for each value those that point to it.
#[derive(Default)]
pub(super) struct Listing {
    /// All cells, then the referrers of each value in turn.
    pub(super) entries: Vec<u32>,
    starts: Vec<u32>,
    /// For each cell, its position among all cells.
    positions: Vec<u32>,
    /// Every cell before this position is marked.
    first_free: u32,
}

pub(super) struct Cells<'a> {
    pub(super) source: &'a mut dyn Source,
    cells: Vec<Cell>,
    /// The arguments of the search, then the fields of the cells in the order they were read.
    pub(super) links: Vec<u32>,
    /// For each link, its cell; [`NONE`] for an argument.
    pub(super) owners: Vec<u32>,
    /// The cells in use, each with the link that led to it.
    pub(super) marks: Vec<Term>,
    pub(super) digest: Digest,
    pub(super) read: u64,
    /// Whether one of the cells read has no record type.
    pub(super) has_untyped: bool,
    count: Option<usize>,
    listing: Option<Listing>,
}

impl<'a> Cells<'a> {
    pub(super) fn new(source: &'a mut dyn Source) -> Self {
        let (cells, links, owners, marks) =
            (vec![Cell { state: State::Absent, ..Cell::UNREAD }], vec![], vec![], vec![]);
        Cells {
            source,
            cells,
            links,
            owners,
            marks,
            digest: Digest::default(),
            read: 0,
            has_untyped: false,
            count: None,
            listing: None,
        }
    }

    pub(super) fn add_argument(&mut self, value: u32) {
        self.links.push(value);
        self.owners.push(NONE);
    }

    #[inline(always)]
    pub(super) fn link(&self, origin: u32) -> Term {
        Term { id: self.links[origin as usize], origin }
    }

    /// The cell at `at` if it has been read, without touching the memory.
    #[inline]
    pub(super) fn peek(&self, at: u32) -> Cell {
        self.cells.get(at as usize).copied().unwrap_or(Cell::UNREAD)
    }

    #[inline]
    pub(super) fn get(&mut self, at: u32) -> Cell {
        if self.cells.len() <= at as usize {
            self.cells.resize(at as usize + 1, Cell::UNREAD);
        }
        if self.cells[at as usize].state == State::Unread {
            let start = self.links.len() as u32;
            let kind = self.source.read(at, &mut self.links);
            self.owners.resize(self.links.len(), at);
            self.read += u64::from(kind.is_some());
            self.has_untyped |= kind == Some(UNTYPED);
            let state = if kind.is_some() { State::Free } else { State::Absent };
            self.cells[at as usize] =
                Cell { state, kind: kind.unwrap_or(0), start, count: self.links.len() as u32 - start };
        }
        self.cells[at as usize]
    }

    #[inline]
    pub(super) fn mark(&mut self, at: Term) {
        self.cells[at.id as usize].state = State::Marked;
        self.digest += Digest::default().with(at.id.into());
        self.marks.push(at);
    }

    /// Frees all but the first `keep` marked cells. The caller restores the digest.
    pub(super) fn unmark(&mut self, keep: usize) {
        for at in self.marks.drain(keep..) {
            self.cells[at.id as usize].state = State::Free;
            if let Some(listing) = &mut self.listing {
                listing.first_free =
                    listing.first_free.min(listing.positions.get(at.id as usize).copied().unwrap_or(0));
            }
        }
    }

    /// The number of cells that are not marked, or for linked nodes an upper bound on it.
    pub(super) fn unmarked(&mut self) -> usize {
        self.count.get_or_insert_with(|| self.source.count()).saturating_sub(self.marks.len())
    }

    pub(super) fn listing(&mut self) -> &Listing {
        if self.listing.is_none() {
            self.listing = Some(self.list());
        }
        self.listing.get_or_insert_default()
    }

    fn list(&mut self) -> Listing {
        let mut entries = self.source.seeds();
        entries.retain(|&at| self.get(at).state != State::Absent);
        let mut positions = vec![0; self.cells.len()];
        entries.iter().zip(0..).for_each(|(&at, position)| positions[at as usize] = position);
        let mut edges: Vec<(u32, u32)> = self.links.iter().copied().zip(self.owners.iter().copied()).collect();
        edges.retain(|&(_, owner)| owner != NONE);
        let mut starts = vec![0; edges.iter().map(|&(target, _)| target as usize + 1).max().unwrap_or(0) + 1];
        edges.iter().for_each(|&(target, _)| starts[target as usize] += 1);
        let mut end = entries.len() as u32;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        entries.resize(end as usize, 0);
        for &(target, owner) in edges.iter().rev() {
            starts[target as usize] -= 1;
            entries[starts[target as usize] as usize] = owner;
        }
        Listing { entries, starts, positions, first_free: 0 }
    }

    /// The range of the listing that holds the cells with a field of this value.
    pub(super) fn referrers(&mut self, value: u32) -> (u32, u32) {
        match self.listing().starts.get(value as usize..) {
            Some(&[start, end, ..]) => (start, end),
            _ => (0, 0),
        }
    }

    /// The range of the listing that holds all cells.
    pub(super) fn all(&mut self) -> (u32, u32) {
        (0, self.listing().starts[0])
    }

    /// The same from the first cell that is not marked.
    pub(super) fn all_free(&mut self) -> (u32, u32) {
        let range = (self.listing().first_free, self.all().1);
        let first = self.next_free(range);
        self.listing.get_or_insert_default().first_free = first;
        (first, range.1)
    }

    /// The first position in a range of the listing whose cell is not marked, or its end.
    pub(super) fn next_free(&self, (start, end): (u32, u32)) -> u32 {
        let entries = self.listing.as_ref().map_or(&[][..], |listing| &listing.entries);
        (start..end).find(|&at| self.peek(entries[at as usize]).state == State::Free).unwrap_or(end)
    }
}
