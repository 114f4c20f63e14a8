//! Asking for nodes before they are needed. On a large heap a walk mostly waits for memory, and the
//! processor can wait for a dozen nodes at once as fast as for one.
#![allow(unsafe_code)]

use alloc::collections::VecDeque;

/// Whether it pays. Unoptimised code is slower than memory.
pub const LOOKS_AHEAD: bool = !cfg!(any(debug_assertions, miri));

/// A walk of fewer calls than this has its nodes in the cache, or is over too soon to gain.
const LONG: usize = 1 << 14;
/// How many calls wait for their nodes.
const WAITING: usize = 16;

/// Asks for the memory at `address`, which may be anything.
#[inline(always)]
fn prefetch(address: usize) {
    // SAFETY: a prefetch reads nothing, and cannot fault.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(core::ptr::without_provenance(address));
    }
    // SAFETY: the same.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        core::arch::asm!("prfm pldl1keep, [{0}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

/// Asks for a node, which may reach into a second cache line.
#[inline(always)]
pub fn prefetch_node<N>(address: usize) {
    prefetch(address);
    if size_of::<N>() > 16 {
        prefetch(address.wrapping_add(size_of::<N>().min(64) - 1));
    }
}

/// Calls that give no results, and so can run in any order. Once a walk is long, each waits its turn
/// here while its node is on the way.
pub struct Queue<C> {
    calls: Option<VecDeque<C>>,
    /// How many calls are still to run at once.
    immediate: usize,
}

impl<C> Queue<C> {
    /// The queue of a walk that has just begun.
    pub const NEW: Self = Queue { calls: None, immediate: LONG };

    /// Whether the next call should wait.
    #[inline(always)]
    pub fn is_open(&mut self) -> bool {
        let is_open = self.immediate == 0;
        self.immediate -= usize::from(!is_open);
        is_open
    }

    /// Takes a call, and gives the one whose turn it is, if enough are waiting.
    #[inline(always)]
    pub fn exchange(&mut self, call: C) -> Option<C> {
        let calls = self.calls.get_or_insert_with(|| VecDeque::with_capacity(WAITING));
        let due = if calls.len() == WAITING { calls.pop_front() } else { None };
        calls.push_back(call);
        due
    }

    /// The call that has waited longest, for when nothing else is left to do. It is to run at once.
    #[inline(always)]
    pub fn drain(&mut self) -> Option<C> {
        self.immediate = 1;
        self.calls.as_mut()?.pop_front()
    }
}
