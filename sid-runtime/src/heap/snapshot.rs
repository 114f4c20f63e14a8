//! An owned heap of integers.

use super::{Fields, Heap, Names};
use crate::logic::system::{RecordType, UNTYPED};
use crate::support::intern::Numbering;
use alloc::{sync::Arc, vec::Vec};
use core::fmt;

const REMOVED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    start: usize,
    len: u32,
    /// One more than the position of its record type, 0 for none, or [`REMOVED`].
    record: u32,
}

/// A heap whose locations and fields are `u64`, with 0 for null.
///
/// ```
/// # use sid_runtime::Snapshot;
/// let mut heap = Snapshot::new();
/// heap.insert(1, [2]);
/// heap.insert(2, [0]);
/// assert_eq!(heap.get(1), Some(&[2][..]));
/// assert_eq!(heap.len(), 2);
/// ```
#[derive(Clone, Default)]
pub struct Snapshot {
    locations: Numbering<u64>,
    entries: Vec<Entry>,
    fields: Vec<u64>,
    records: Vec<Arc<RecordType>>,
    len: usize,
}

impl Snapshot {
    /// The empty heap.
    pub fn new() -> Self {
        Snapshot::default()
    }

    /// Puts a cell at `location`, in place of any that is there.
    ///
    /// # Panics
    /// If `location` is 0, which is null.
    pub fn insert(&mut self, location: u64, fields: impl IntoIterator<Item = u64>) {
        self.insert_record(location, fields, None);
    }

    #[doc(hidden)]
    pub fn insert_record(
        &mut self,
        location: u64,
        fields: impl IntoIterator<Item = u64>,
        record: Option<&Arc<RecordType>>,
    ) {
        assert!(location != 0, "location 0 is null and cannot hold a cell");
        let record = record.map_or(0, |record| {
            let known = self.records.iter().position(|other| other.kind == record.kind);
            known.map_or_else(
                || {
                    self.records.push(record.clone());
                    self.records.len()
                },
                |at| at + 1,
            ) as u32
        });
        let start = self.fields.len();
        self.fields.extend(fields);
        let mut entry = Entry { start, len: (self.fields.len() - start) as u32, record };
        let (slot, new) = self.locations.insert(location);
        if new {
            self.entries.push(Entry { len: 0, record: REMOVED, ..entry });
        }
        let old = self.entries[slot];
        if entry.len <= old.len {
            self.fields.copy_within(start.., old.start);
            self.fields.truncate(start);
            entry.start = old.start;
        }
        self.len += usize::from(old.record == REMOVED);
        self.entries[slot] = entry;
    }

    #[inline]
    fn find(&self, location: u64) -> Option<(usize, Entry)> {
        // Locations are often consecutive, and then need no hashing.
        let keys = self.locations.keys();
        let guess = location.wrapping_sub(*keys.first()?) as usize;
        let slot = if keys.get(guess) == Some(&location) { guess } else { self.look_up(location)? };
        let entry = self.entries[slot];
        (entry.record != REMOVED).then_some((slot, entry))
    }

    /// Out of line, since the table's probing would take registers from the loop of every checker.
    #[inline(never)]
    fn look_up(&self, location: u64) -> Option<usize> {
        self.locations.find(&location)
    }

    #[inline]
    fn fields(&self, entry: Entry) -> &[u64] {
        &self.fields[entry.start..][..entry.len as usize]
    }

    /// The fields of the cell at `location`.
    #[inline]
    pub fn get(&self, location: u64) -> Option<&[u64]> {
        self.find(location).map(|(_, entry)| self.fields(entry))
    }

    /// The fields of the cell at `location`, to change.
    pub fn get_mut(&mut self, location: u64) -> Option<&mut [u64]> {
        self.find(location).map(|(_, entry)| &mut self.fields[entry.start..][..entry.len as usize])
    }

    /// Removes the cell at `location`, and returns whether there was one.
    pub fn remove(&mut self, location: u64) -> bool {
        let Some((slot, _)) = self.find(location) else { return false };
        self.entries[slot].record = REMOVED;
        self.len -= 1;
        true
    }

    /// The number of cells.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no cell.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The locations and their fields, in order of first insertion.
    pub fn iter(&self) -> impl Iterator<Item = (u64, &[u64])> {
        let present = self.locations.keys().iter().zip(&self.entries).filter(|(_, entry)| entry.record != REMOVED);
        present.map(|(&location, &entry)| (location, self.fields(entry)))
    }

    #[doc(hidden)]
    pub fn record(&self, location: u64) -> Option<&RecordType> {
        self.view(location)?.record()
    }

    #[inline]
    fn view(&self, location: u64) -> Option<View<'_>> {
        let (slot, entry) = self.find(location)?;
        Some(View { fields: self.fields(entry), slot, record: entry.record, records: &self.records })
    }
}

struct View<'a> {
    fields: &'a [u64],
    slot: usize,
    record: u32,
    records: &'a [Arc<RecordType>],
}

impl<'a> View<'a> {
    #[inline]
    fn record(&self) -> Option<&'a RecordType> {
        self.records.get((self.record as usize).wrapping_sub(1)).map(|record| &**record)
    }
}

impl Fields<u64> for View<'_> {
    #[inline]
    fn count(&self) -> usize {
        self.fields.len()
    }

    #[inline]
    fn field(&self, index: usize) -> u64 {
        self.fields[index]
    }

    #[inline]
    fn kind(&self) -> u64 {
        self.record().map_or(UNTYPED, |record| record.kind)
    }

    fn names(&self) -> Option<Names> {
        self.record().map(|record| (record.name.clone(), record.fields.clone()))
    }

    #[inline]
    fn slot(&self) -> Option<usize> {
        Some(self.slot)
    }
}

impl Heap for Snapshot {
    type Value = u64;
    const NULL: u64 = 0;

    #[inline]
    fn cell(&self, at: u64) -> Option<impl Fields<u64>> {
        self.view(at)
    }

    fn locations(&self) -> impl Iterator<Item = u64> {
        self.iter().map(|(location, _)| location)
    }

    fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn slot(&self, at: u64) -> Option<usize> {
        self.find(at).map(|(slot, _)| slot)
    }
}

impl<F: IntoIterator<Item = u64>> FromIterator<(u64, F)> for Snapshot {
    fn from_iter<I: IntoIterator<Item = (u64, F)>>(cells: I) -> Self {
        let mut heap = Snapshot::new();
        cells.into_iter().for_each(|(location, fields)| heap.insert(location, fields));
        heap
    }
}

/// Heaps are equal when they have the same cells, in whatever order.
impl PartialEq for Snapshot {
    fn eq(&self, other: &Self) -> bool {
        let kind = |heap: &Snapshot, at| heap.record(at).map(|record| record.kind);
        self.len == other.len
            && self.iter().all(|(at, fields)| other.get(at) == Some(fields) && kind(self, at) == kind(other, at))
    }
}

impl Eq for Snapshot {}

impl fmt::Debug for Snapshot {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_map().entries(self.iter()).finish()
    }
}
