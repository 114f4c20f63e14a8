//! How far a pass may go by plain recursion.

use super::ahead::LOOKS_AHEAD;
use crate::support::rarely;
use core::mem::MaybeUninit;

/// The bytes of the machine's stack that it may use. Frames differ too much in size for a limit on depth.
const ROOM: usize = if LOOKS_AHEAD { 16 << 10 } else { 64 << 10 };
/// A walk of fewer calls has its nodes in the cache, or is over too soon to gain by asking for them ahead.
const CALLS: usize = 1 << 15;

/// What one recursion has used.
pub struct Reach {
    /// The lower end of the stack's addresses within [`ROOM`] of where it began, on either side.
    lowest: usize,
    calls: usize,
}

/// An address in the caller's frame.
#[inline(always)]
fn frame() -> usize {
    let local = MaybeUninit::<u8>::uninit();
    (&raw const local).addr()
}

impl Reach {
    /// That of a recursion which the caller begins.
    #[inline(always)]
    pub fn from_here() -> Self {
        Reach { lowest: frame().wrapping_sub(ROOM), calls: 0 }
    }

    /// Whether the caller is too deep in the stack to recurse.
    #[inline(always)]
    pub fn is_too_deep(&self) -> bool {
        let is_too_deep = frame().wrapping_sub(self.lowest) > 2 * ROOM;
        if is_too_deep {
            rarely();
        }
        is_too_deep
    }

    /// Counts a call, and says whether the walk is long enough to go on by levels.
    #[inline(always)]
    pub fn is_too_long(&mut self) -> bool {
        if !LOOKS_AHEAD {
            return false;
        }
        self.calls += 1;
        self.calls > CALLS
    }
}
