//! The pass that a method runs while `explore!` wants its fingerprint.

use super::check::Outcome;
use super::fingerprint::{Fingerprint, LENT, Mark};
use super::pass::Pass;
use super::sites::Method;
use alloc::boxed::Box;
use core::cell::Cell;

/// A pass that adds to the fingerprint which is lent to the thread. A check inside a condition finds none.
pub struct Hashing<const ELIDES_MARKS: bool>(Option<Box<Fingerprint>>);

impl<const ELIDES_MARKS: bool> Pass for Hashing<ELIDES_MARKS> {
    const ELIDES_MARKS: bool = ELIDES_MARKS;
    const HASHES: bool = true;
    type Path = ();
    const NOWHERE: () = ();

    #[inline(always)]
    fn fingerprint(&mut self) -> &mut Fingerprint {
        match &mut self.0 {
            Some(fingerprint) => fingerprint,
            None => unreachable!("the pass has it until it is dropped"),
        }
    }

    fn nest<T>(&mut self, method: &'static Method, (): (), run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.fingerprint().running;
        self.fingerprint().begin(method);
        let outcome = run(self);
        self.fingerprint().running = outer;
        outcome
    }
}

impl<const ELIDES_MARKS: bool> Drop for Hashing<ELIDES_MARKS> {
    fn drop(&mut self) {
        LENT.set(self.0.take());
    }
}

impl Method {
    /// The outputs of the method, if a fingerprint is wanted and it holds. The verdict is otherwise left to its own passes.
    #[inline]
    pub fn hash<T>(
        &'static self,
        fast: impl FnOnce(&mut Hashing<true>) -> Outcome<T>,
        marking: impl FnOnce(&mut Hashing<false>) -> Outcome<T>,
    ) -> Option<T> {
        // A check may run while the thread's locals are destroyed.
        let fingerprint = LENT.try_with(Cell::take).ok()??;
        let start = fingerprint.mark();
        let outputs = match self.run(fingerprint, start, fast) {
            Outcome::FallBack => self.run(LENT.take()?, start, marking),
            outcome => outcome,
        };
        if let Outcome::Holds(outputs) = outputs { Some(outputs) } else { None }
    }

    fn run<T, const ELIDES_MARKS: bool>(
        &'static self,
        mut fingerprint: Box<Fingerprint>,
        start: Mark,
        check: impl FnOnce(&mut Hashing<ELIDES_MARKS>) -> Outcome<T>,
    ) -> Outcome<T> {
        fingerprint.begin(self);
        fingerprint.rewind(start);
        let mut pass = Hashing(Some(fingerprint));
        let outcome = check(&mut pass);
        pass.fingerprint().methods += usize::from(matches!(outcome, Outcome::Holds(_)));
        outcome
    }
}
