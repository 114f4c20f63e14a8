//! What all functions of one pass share, and what they return.

use super::guards::Guards;
use crate::search::{BASE_STEPS, STEPS_PER_CELL};
use crate::support::rarely;
use core::mem::MaybeUninit;

/// How a call ends. It is no `Option` or `Result`, so a `?` or a `return` that a macro hides in a
/// condition does not build.
pub enum Outcome<T> {
    /// The predicate holds, with these outputs.
    Holds(T),
    /// It does not hold.
    Refuted,
    /// A pass that takes shortcuts cannot tell, and leaves the verdict to the next.
    FallBack,
    /// The budget ran out.
    Exhausted,
}

impl<T> Outcome<T> {
    pub(super) fn holds(self) -> bool {
        matches!(self, Outcome::Holds(_))
    }

    /// An outcome that does not hold, as that of the caller.
    #[inline(always)]
    pub fn passed_on<U>(self) -> Outcome<U> {
        match self {
            Outcome::Refuted => Outcome::Refuted,
            Outcome::Exhausted => Outcome::Exhausted,
            Outcome::FallBack | Outcome::Holds(_) => Outcome::FallBack,
        }
    }
}

/// The state of a pass `P`.
pub struct Check<'b, 'check, P, Parts> {
    /// Is told of the events.
    pub pass: &'b mut P,
    /// A tuple of what the method's plan asks for, such as the marks of each location type. Its keys
    /// may refer to nodes, so it is dropped before the guards.
    pub parts: Parts,
    /// The bound on recursion.
    pub stack: StackLimit,
    /// Keeps the nodes as they are.
    pub guards: Guards<'b, 'check>,
}

/// The steps that a pass may still take without using a node.
pub struct Steps(pub u64);

impl Steps {
    /// The default budget, before what it gets for each node.
    pub const BASE: u64 = BASE_STEPS;
    /// What the default budget grows by for each node.
    pub const PER_NODE: u64 = STEPS_PER_CELL;

    /// Takes a step, and says whether there was one left.
    #[inline(always)]
    pub fn spend(&mut self) -> bool {
        let is_left = self.0 > 0;
        self.0 -= is_left as u64;
        is_left
    }
}

/// The bytes of the thread's stack in which a pass may recurse. Frames differ too much for a limit on depth.
const ROOM: usize = 32 << 10;

/// Those in which methods may call each other. Their frames cannot be moved to the heap.
pub(super) const ROOM_FOR_METHODS: usize = 512 << 10;

/// The lower end of the stack's addresses within `ROOM` of where a pass began, on either side.
#[derive(Clone, Copy)]
pub struct StackLimit(usize);

/// An address in the caller's frame.
#[inline(always)]
fn frame() -> usize {
    let local = MaybeUninit::<u8>::uninit();
    &raw const local as usize
}

impl StackLimit {
    /// That of a pass which the caller begins.
    #[inline(always)]
    pub fn from_here() -> Self {
        StackLimit(frame().wrapping_sub(ROOM))
    }

    /// Whether the caller is too deep in the stack to recurse.
    #[inline(always)]
    pub fn is_reached(&self) -> bool {
        let is_reached = frame().wrapping_sub(self.0) > 2 * ROOM;
        if is_reached {
            rarely();
        }
        is_reached
    }

    /// Whether it is too deep to call another method.
    #[inline(always)]
    pub(super) fn is_far_behind(&self) -> bool {
        frame().abs_diff(self.0.wrapping_add(ROOM)) > ROOM_FOR_METHODS
    }
}

/// For `fn(&()) -> T`: the type `T`, with `'a` for each lifetime that it leaves out.
pub trait Elided<'a> {
    /// That type.
    type Type;
}

impl<'a, T, F: FnOnce(&'a ()) -> T> Elided<'a> for F {
    type Type = T;
}

/// Stands where generated code cannot get to.
#[cold]
pub fn never() -> ! {
    unreachable!("a checker has left its plan")
}

/// What a loop has put into a slot for its next step. `Option::take` is a call in unoptimised code.
#[inline(always)]
#[allow(clippy::mem_replace_option_with_none, reason = "see above")]
pub fn taken<T>(slot: &mut Option<T>) -> T {
    match core::mem::replace(slot, None) {
        Some(value) => value,
        None => never(),
    }
}

/// Runs a piece of a large loop, and gives whether it has made a call. Put back into one function, the pieces would be
/// slow to optimise.
#[inline(never)]
pub fn apart(piece: impl FnOnce() -> Outcome<bool>) -> Outcome<bool> {
    piece()
}
