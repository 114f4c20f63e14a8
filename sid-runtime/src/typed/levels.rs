//! A walk over a tree that takes many calls at a time, so that their nodes can be asked for ahead.
//!
//! The calls that a *batch* of calls makes are the next level. That is done, batch by batch, before any
//! rule of the first batch is resumed. So the memory is that of a stack whose every frame is a batch.
#![allow(unsafe_code)]

use super::ahead::Stage;
use super::{keeper::Keeper, never};
use crate::support::stack::{Buffer, Stack};
use core::mem::replace;

/// The most calls that begin together.
const BATCH: usize = 256;
/// How many calls ahead of its beginning a call's node is asked for. The parts are asked for halfway.
const AHEAD: usize = 64;

/// A call, which keeps its place from being put off until its results are taken.
enum Slot<C, F, R> {
    Call(C),
    /// A rule that waits for the calls that it has made.
    Frame(F),
    /// The same for a turn of a loop, which lies among the calls of its rule.
    Turn(F),
    Results(R),
    Vacant,
}

/// Slots `start..end` of a level that ends at `limit`, where the next begins.
#[derive(Clone, Copy)]
struct Batch {
    start: usize,
    end: usize,
    limit: usize,
    /// How many borrows the keeper held when it began.
    borrows: usize,
}

impl Batch {
    #[inline(always)]
    fn first_of(start: usize, limit: usize, keeper: &Keeper<'_>) -> Batch {
        Batch { start, end: limit.min(start + BATCH), limit, borrows: keeper.borrows() }
    }
}

/// Where a walk starts, so that a short one allocates nothing.
pub struct LevelBuffers<C, F, R>(Buffer<Slot<C, F, R>>, Buffer<Batch>);

impl<C, F, R> LevelBuffers<C, F, R> {
    /// New ones.
    #[inline(always)]
    pub fn uninit() -> Self {
        LevelBuffers(Buffer::uninit(), Buffer::uninit())
    }
}

/// The walk, with calls `C`, frames `F` and results `R`. Its user takes all that [`begin`](Self::begin) gives,
/// then all that [`resume`](Self::resume) gives, and so on until there is an [`outcome`](Self::outcome).
pub struct Levels<'b, C, F, R> {
    slots: Stack<'b, Slot<C, F, R>>,
    /// The batches that wait for deeper levels.
    waiting: Stack<'b, Batch>,
    batch: Batch,
    /// The slot after that of the call or frame in hand.
    next: usize,
    /// The first slot of the next level that no resumed rule has taken.
    taken: usize,
    is_sealed: bool,
}

impl<'b, C, F, R> Levels<'b, C, F, R> {
    /// A walk from one call.
    #[inline(always)]
    pub fn new(LevelBuffers(slots, waiting): &'b mut LevelBuffers<C, F, R>, call: C, keeper: &Keeper<'_>) -> Self {
        let mut slots = Stack::new(slots);
        slots.push(Slot::Call(call));
        Levels {
            slots,
            waiting: Stack::new(waiting),
            batch: Batch::first_of(0, 1, keeper),
            next: 0,
            taken: 1,
            is_sealed: false,
        }
    }

    /// Has each batch end its borrows when it is done, and not the keeper at the end of the pass.
    ///
    /// # Safety
    /// No call can leave a reference in its inputs. The bound says that it cannot in its results.
    #[inline(always)]
    pub unsafe fn seal(&mut self)
    where
        R: 'static,
    {
        self.is_sealed = true;
    }

    #[inline(always)]
    fn ask(&self, slot: usize, stage: Stage, ask: &mut impl FnMut(&C, Stage)) {
        if let Some(Slot::Call(call)) = self.slots.above(0).get(slot) {
            ask(call, stage);
        }
    }

    #[inline(always)]
    fn take(&mut self, slot: usize) -> Slot<C, F, R> {
        replace(&mut self.slots.items_mut()[slot], Slot::Vacant)
    }

    /// The next call, until a batch has made no calls of its own. End each with [`wait`](Self::wait) or
    /// [`finish`](Self::finish).
    #[inline(always)]
    pub fn begin(&mut self, keeper: &Keeper<'_>, ask: &mut impl FnMut(&C, Stage)) -> Option<C> {
        loop {
            while self.next < self.batch.end {
                let slot = self.next;
                self.next += 1;
                if slot + AHEAD < self.batch.limit {
                    self.ask(slot + AHEAD, Stage::Node, ask);
                }
                self.ask(slot + AHEAD / 2, Stage::Parts, ask);
                match self.take(slot) {
                    Slot::Call(call) => return Some(call),
                    turn => self.slots.items_mut()[slot] = turn,
                }
            }
            let Batch { start, limit, .. } = self.batch;
            if self.slots.height() == limit {
                (self.next, self.taken) = (start, limit);
                return None;
            }
            self.waiting.push(self.batch);
            (self.batch, self.next) = (Batch::first_of(limit, self.slots.height(), keeper), limit);
            (limit..self.batch.end.min(limit + AHEAD / 2)).for_each(|slot| self.ask(slot, Stage::Parts, ask));
        }
    }

    /// Puts off a call that the rule in hand makes.
    #[inline(always)]
    pub fn put_off(&mut self, call: C, ask: &mut impl FnMut(&C, Stage)) {
        if self.slots.height() < self.batch.limit + AHEAD {
            ask(&call, Stage::Node);
        }
        self.slots.push(Slot::Call(call));
    }

    /// A place for the frame of a turn of a loop, before the calls of that turn.
    #[inline(always)]
    pub fn reserve(&mut self) -> usize {
        self.slots.push(Slot::Vacant);
        self.slots.height() - 1
    }

    /// Fills such a place.
    #[inline(always)]
    pub fn note(&mut self, place: usize, frame: F) {
        self.slots.items_mut()[place] = Slot::Turn(frame);
    }

    /// Leaves the rule in hand to be resumed.
    #[inline(always)]
    pub fn wait(&mut self, frame: F) {
        self.slots.items_mut()[self.next - 1] = Slot::Frame(frame);
    }

    /// Ends the call in hand.
    #[inline(always)]
    pub fn finish(&mut self, results: R) {
        self.slots.items_mut()[self.next - 1] = Slot::Results(results);
    }

    /// The next rule whose calls are all finished, until there are calls to begin or the walk is over. It
    /// takes its [`results`](Self::results) and what it has [`noted`](Self::noted) in the order it made them.
    #[inline(always)]
    pub fn resume(&mut self, keeper: &mut Keeper<'_>) -> Option<F> {
        loop {
            while self.next < self.batch.end {
                let slot = self.next;
                self.next += 1;
                if let Slot::Frame(_) = self.slots.items_mut()[slot]
                    && let Slot::Frame(frame) = self.take(slot)
                {
                    return Some(frame);
                }
            }
            let Batch { end, limit, borrows, .. } = self.batch;
            self.slots.truncate(limit);
            if self.is_sealed {
                // SAFETY: all that is left of the batch and of the levels below it is its results.
                unsafe { keeper.end_borrows(borrows) };
            }
            if end < limit {
                self.batch = Batch::first_of(end, limit, keeper);
                return None;
            }
            if self.waiting.height() == 0 {
                return None;
            }
            self.batch = self.waiting.pop();
            (self.next, self.taken) = (self.batch.start, self.batch.limit);
        }
    }

    #[inline(always)]
    fn take_made(&mut self) -> Slot<C, F, R> {
        self.taken += 1;
        self.take(self.taken - 1)
    }

    /// The results of the next call that the rule in hand has made.
    #[inline(always)]
    pub fn results(&mut self) -> Option<R> {
        if let Slot::Results(results) = self.take_made() { Some(results) } else { None }
    }

    /// The frame of its next turn of a loop.
    #[inline(always)]
    pub fn noted(&mut self) -> F {
        if let Slot::Turn(frame) = self.take_made() { frame } else { never() }
    }

    /// The results of the first call, if the walk is over.
    #[inline(always)]
    pub fn outcome(&mut self) -> Option<R> {
        if self.next < self.batch.end {
            return None;
        }
        if let Slot::Results(results) = self.take(0) { Some(results) } else { never() }
    }
}
