//! Asking for a node before it is needed. On a large heap a walk mostly waits for memory, and the
//! processor can wait for several nodes at once as fast as for one.
#![allow(unsafe_code)]

use core::hint::select_unpredictable;

/// Whether it pays. Unoptimised code is slower than memory.
pub const PREFETCHES: bool = !cfg!(any(debug_assertions, miri));

/// Null, and most sentinels that dangle, lie below this.
const PAGE: usize = 4096;

/// Asks for the memory at `address`, which may be anything.
#[inline(always)]
fn request(address: usize) {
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

/// Asks for the node at `address`, which may be anything. It may reach into a second cache line.
#[inline(always)]
pub fn prefetch<N>(address: usize) {
    // Asking for null walks the page tables in vain. The stack is at hand, and choosing it takes no branch.
    let address = select_unpredictable(address < PAGE, (&raw const address).addr(), address);
    request(address);
    if size_of::<N>() > 16 {
        request(address.wrapping_add(size_of::<N>().min(64) - 1));
    }
}
