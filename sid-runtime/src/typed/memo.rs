//! The calls that a predicate has made for shared nodes, with their outputs.

use super::shared::Slot;
use crate::support::probe::Probe;
use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};
use core::marker::PhantomData;
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

/// How a memo treats the inputs `I` and the outputs `O` of a predicate.
pub struct Tools<I, O> {
    are_equal: fn(&I, &I) -> bool,
    hash: fn(&I) -> u64,
    copy: fn(&O) -> O,
}

/// `(&&&Probe(&memo)).__sid_tools()` finds the first that applies. Asked at each use, the tools are inlined.
pub trait Signature<I, O> {
    /// The tools, unless a call cannot be remembered.
    fn __sid_tools(&self) -> Option<Tools<I, O>>;
}

impl<I: Clone + PartialEq + Hash, O: Clone> Signature<I, O> for &&Probe<'_, Memo<I, O>> {
    #[inline(always)]
    fn __sid_tools(&self) -> Option<Tools<I, O>> {
        Some(Tools { are_equal: I::eq, hash: |inputs| FxBuildHasher.hash_one(inputs), copy: O::clone })
    }
}

impl<I: Clone + PartialEq, O: Clone> Signature<I, O> for &Probe<'_, Memo<I, O>> {
    #[inline(always)]
    fn __sid_tools(&self) -> Option<Tools<I, O>> {
        Some(Tools { are_equal: I::eq, hash: |_| 0, copy: O::clone })
    }
}

impl<I, O> Signature<I, O> for Probe<'_, Memo<I, O>> {
    fn __sid_tools(&self) -> Option<Tools<I, O>> {
        None
    }
}

/// The most calls for one node that are compared with a new one, among those whose inputs have one hash.
const MOST_COMPARED: usize = 64;
/// The further calls that are kept: so many, and so many more for each node. If inputs differ along each path,
/// as an offset does, they would otherwise fill the memory.
const FURTHER: [usize; 2] = [1 << 20, 16];

struct Record<I, O> {
    inputs: I,
    /// Once the call has ended.
    outputs: Option<O>,
}

/// Where the outputs of a running call will be kept.
#[derive(Clone, Copy)]
pub enum Entry {
    /// Nowhere.
    Lost,
    /// With the first call for the node of this number.
    First(u32),
    /// With the further call of this number.
    Further(u32),
}

/// The calls of one predicate.
pub struct Memo<I, O> {
    /// By the number of its node. Most nodes have no other.
    first: Vec<Option<Record<I, O>>>,
    /// Each with the one before it that has the same node and hash.
    further: Vec<(Record<I, O>, Option<u32>)>,
    latest: HashMap<(u32, u64), u32, FxBuildHasher>,
}

impl<I, O> Memo<I, O> {
    /// No calls.
    #[inline(always)]
    pub fn none() -> Self {
        Memo { first: Vec::new(), further: Vec::new(), latest: HashMap::default() }
    }

    /// The outputs of the call for a node with these inputs, or else the place for them.
    #[inline(always)]
    pub fn recall(
        tools: Option<Tools<I, O>>,
        memo: &mut Self,
        slot: Slot,
        inputs: impl FnOnce() -> I,
    ) -> Result<O, Entry> {
        let (Some(tools), false) = (tools, slot.is_barred) else { return Err(Entry::Lost) };
        let (inputs, number) = (inputs(), slot.number as usize);
        while memo.first.len() <= number {
            memo.first.push(None);
        }
        match &mut memo.first.as_mut_slice()[number] {
            vacant @ None => *vacant = Some(Record { inputs, outputs: None }),
            Some(record) if !(tools.are_equal)(&record.inputs, &inputs) => {
                return memo.recall_further(&tools, slot.number, inputs);
            }
            Some(Record { outputs: Some(outputs), .. }) => return Ok((tools.copy)(outputs)),
            Some(_) => {}
        }
        Err(Entry::First(slot.number))
    }

    fn recall_further(&mut self, tools: &Tools<I, O>, node: u32, inputs: I) -> Result<O, Entry> {
        let key = (node, (tools.hash)(&inputs));
        let latest = self.latest.get(&key).copied();
        for number in core::iter::successors(latest, |&number| self.further[number as usize].1).take(MOST_COMPARED) {
            let record = &self.further[number as usize].0;
            if (tools.are_equal)(&record.inputs, &inputs) {
                return record.outputs.as_ref().map(tools.copy).ok_or(Entry::Further(number));
            }
        }
        let has_room = self.further.len() < FURTHER[0] + FURTHER[1] * self.first.len();
        let (true, Ok(number)) = (has_room, u32::try_from(self.further.len())) else { return Err(Entry::Lost) };
        self.further.push((Record { inputs, outputs: None }, latest));
        self.latest.insert(key, number);
        Err(Entry::Further(number))
    }

    /// Keeps the outputs of a call that holds, and gives them back.
    #[inline(always)]
    pub fn remember(tools: Option<Tools<I, O>>, memo: &mut Self, entry: Entry, outputs: O) -> O {
        let record = match entry {
            Entry::Lost => None,
            Entry::First(number) => memo.first.as_mut_slice()[number as usize].as_mut(),
            Entry::Further(number) => Some(&mut memo.further[number as usize].0),
        };
        if let (Some(record), Some(tools)) = (record, tools) {
            record.outputs = Some((tools.copy)(&outputs));
        }
        outputs
    }
}

/// Whether values of a type can be kept in a memo as inputs, for a [`Probe`] of its `PhantomData`.
pub trait Comparable {
    /// The answer.
    fn __sid_is_comparable(&self) -> bool {
        true
    }
}

impl<T: Clone + PartialEq> Comparable for Probe<'_, PhantomData<T>> {}

impl<T> Comparable for &Probe<'_, PhantomData<T>> {
    fn __sid_is_comparable(&self) -> bool {
        false
    }
}

/// The same for outputs.
pub trait Cloneable {
    /// The answer.
    fn __sid_is_cloneable(&self) -> bool {
        true
    }
}

impl<T: Clone> Cloneable for Probe<'_, PhantomData<T>> {}

impl<T> Cloneable for &Probe<'_, PhantomData<T>> {
    fn __sid_is_cloneable(&self) -> bool {
        false
    }
}
