//! Bounds on work. Work is counted in steps, so a limit gives the same result on every machine.

use alloc::boxed::Box;
use core::fmt;

/// Why a computation stopped without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The budget's steps ran out.
    Steps,
    /// The tables outgrew the budget's memory.
    Memory,
    /// The budget's watcher asked to stop.
    Interrupted,
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Limit::Steps => "the limit on work was reached",
            Limit::Memory => "the limit on memory was reached",
            Limit::Interrupted => "the computation was interrupted",
        })
    }
}

impl core::error::Error for Limit {}

/// Steps between two calls of the watcher.
const WATCH_INTERVAL: u64 = 1 << 14;

/// How much work and memory a computation may take.
pub struct Budget {
    spent: u64,
    steps: u64,
    next_check: u64,
    memory: usize,
    watcher: Option<Box<dyn FnMut(u64) -> bool>>,
}

impl Budget {
    /// A budget of `steps` steps, each some tens of nanoseconds in a release build.
    pub fn steps(steps: u64) -> Self {
        Budget { spent: 0, steps, next_check: 0, memory: usize::MAX, watcher: None }
    }

    /// A budget that never runs out.
    pub fn unlimited() -> Self {
        Budget::steps(u64::MAX)
    }

    /// Also stops when a table of states would take more than about `bytes`.
    #[must_use]
    pub fn with_memory(self, bytes: usize) -> Self {
        Budget { memory: bytes, ..self }
    }

    /// Calls `watcher` now and then with the steps spent, and stops when it returns false. This
    /// is the place for a time limit or a progress display.
    #[must_use]
    pub fn with_watcher(self, watcher: impl FnMut(u64) -> bool + 'static) -> Self {
        Budget { watcher: Some(Box::new(watcher)), ..self }
    }

    /// The steps spent so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[doc(hidden)]
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Limit> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent > self.next_check { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Limit> {
        if self.spent > self.steps {
            return Err(Limit::Steps);
        }
        if self.watcher.as_mut().is_some_and(|watcher| !watcher(self.spent)) {
            return Err(Limit::Interrupted);
        }
        self.next_check = self.steps.min(self.spent.saturating_add(WATCH_INTERVAL));
        Ok(())
    }

    #[doc(hidden)]
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// Allows `steps` more steps.
    #[doc(hidden)]
    pub fn extend(&mut self, steps: u64) {
        self.steps = self.steps.saturating_add(steps);
    }

    /// Runs `work` on at most `steps` of this budget. `Ok(None)` means that the share, or the
    /// memory, ran out while the budget as a whole has steps left.
    #[doc(hidden)]
    pub fn share<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Budget) -> Result<T, Limit>,
    ) -> Result<Option<T>, Limit> {
        let whole = self.steps;
        self.steps = whole.min(self.spent.saturating_add(steps));
        self.next_check = self.next_check.min(self.steps);
        let outcome = work(self);
        self.steps = whole;
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(Limit::Interrupted) => Err(Limit::Interrupted),
            Err(_) => self.check().map(|()| None),
        }
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Budget").field("spent", &self.spent).field("steps", &self.steps).finish_non_exhaustive()
    }
}
