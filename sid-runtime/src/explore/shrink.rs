//! Making the script of a failure small: until no step can be removed and no pick lowered.

use super::failure::{Ending, Failure};
use super::run::Order;
use super::runner::Runner;
use super::script::{Choice, Script, bounds, steps};
use super::search::Found;
use alloc::{collections::BTreeSet, vec::Vec};

/// The steps that shrinking may take, so that it ends soon even on a script of thousands.
const MOST_STEPS: u64 = if cfg!(miri) { 2_000 } else { 6_000_000 };
/// How many of the lower items of a pick are all tried. Beyond those, the way down is by halves.
const FIRST_ITEMS: usize = 1024;
/// The tries that a script gets if it may do something else each time.
const UNSTEADY_TRIES: usize = 16;

struct Shrinker<'s, 'a> {
    runner: &'s mut Runner<'a>,
    best: Found,
    tries: usize,
    spent: u64,
}

/// Fewer steps come first, then fewer picks, then lower ones.
fn size(script: &[Choice]) -> (usize, usize, Vec<usize>) {
    (steps(script), script.len(), script.iter().filter(|choice| !choice.is_step()).map(|choice| choice.index).collect())
}

/// Half of an index, three quarters of it, and so on up to the one before.
fn halves(index: usize) -> impl Iterator<Item = usize> {
    (1..usize::BITS - index.leading_zeros()).map(move |shift| index - (index >> shift))
}

impl Shrinker<'_, '_> {
    /// Takes a script for the best if it fails and is smaller. The states after its first `sound` steps are checked.
    fn offer(&mut self, candidate: &Script, sound: usize) -> bool {
        let first_checked = if self.tries == 1 { sound } else { 0 };
        for _ in 0..self.tries {
            let mut script = candidate.clone();
            while self.spent < MOST_STEPS {
                let ending = self.runner.play(&mut script, Order { first_checked, hashed: 0..0, skips: true }, None);
                self.spent += 1 + self.runner.run.tried;
                match ending {
                    // It is tried again without the steps that were not possible.
                    Ending::Failed(_) if self.runner.run.has_skipped => {}
                    Ending::Failed(failure)
                        if !matches!(failure, Failure::Misuse(_)) && size(&script) < size(&self.best.0) =>
                    {
                        self.best = (script, failure);
                        return true;
                    }
                    _ => break,
                }
            }
        }
        false
    }

    /// Tries to remove each stretch of so many steps, from the last to the first.
    fn remove(&mut self, count: usize) -> bool {
        let (mut has_shrunk, mut end) = (false, steps(&self.best.0));
        while end >= count {
            let (bounds, script) = (bounds(&self.best.0), &self.best.0);
            let candidate = [&script[..bounds[end - count]], &script[bounds[end]..]].concat();
            has_shrunk |= self.offer(&candidate, end - count);
            end = (end - if count > 2 { count } else { 1 }).min(steps(&self.best.0));
        }
        has_shrunk
    }

    /// Tries the script with each pick that `change` gives another index for.
    fn with_picks(&mut self, change: impl Fn(usize, usize) -> Option<usize>) -> bool {
        let (mut candidate, mut first) = (self.best.0.clone(), None);
        for (position, choice) in candidate.iter_mut().enumerate().filter(|(_, choice)| !choice.is_step()) {
            if let Some(index) = change(position, choice.index).filter(|&index| index != choice.index) {
                (choice.index, first) = (index, first.or(Some(position)));
            }
        }
        first.is_some_and(|first| self.offer(&candidate, steps(&candidate[..first])))
    }

    fn indices(&self) -> Vec<usize> {
        Vec::from_iter(BTreeSet::from_iter(
            self.best.0.iter().filter(|choice| !choice.is_step()).map(|choice| choice.index),
        ))
    }

    /// Keys mostly matter by their order, so each is tried as its rank, and then all picks of one are lowered together.
    fn lower_together(&mut self) -> bool {
        let indices = self.indices();
        let mut has_shrunk = self.with_picks(|_, index| indices.binary_search(&index).ok());
        let mut lowest = 0;
        for value in self.indices() {
            let lower = [0, lowest].into_iter().chain(halves(value)).filter(|&lower| lower < value);
            let taken = BTreeSet::from_iter(lower)
                .into_iter()
                .find(|&lower| self.with_picks(|_, index| (index == value).then_some(lower)));
            (has_shrunk, lowest) = (has_shrunk || taken.is_some(), lowest.max(taken.unwrap_or(value) + 1));
        }
        has_shrunk
    }

    /// Tries each pick alone with its lower items.
    fn lower_each(&mut self) -> bool {
        let mut has_shrunk = false;
        for position in 0..self.best.0.len() {
            while let Some(&Choice { index, .. }) = self.best.0.get(position).filter(|choice| !choice.is_step()) {
                if !(0..index.min(FIRST_ITEMS))
                    .chain(halves(index).filter(|&lower| lower >= FIRST_ITEMS))
                    .any(|lower| self.spent < MOST_STEPS && self.with_picks(|at, _| (at == position).then_some(lower)))
                {
                    break;
                }
                has_shrunk = true;
                if self.best.0.get(position).is_none_or(|choice| choice.index < FIRST_ITEMS) {
                    break;
                }
            }
        }
        has_shrunk
    }
}

/// A smaller script that fails, and whether shrinking has come to its end.
pub fn shrink(runner: &mut Runner<'_>, found: Found, is_unsteady: bool) -> (Found, bool) {
    let mut shrinker = Shrinker { runner, best: found, tries: if is_unsteady { UNSTEADY_TRIES } else { 1 }, spent: 0 };
    while shrinker.spent < MOST_STEPS {
        let counts = (0..=steps(&shrinker.best.0).max(1).ilog2()).rev().map(|shift| 1 << shift);
        let has_removed = counts.fold(false, |has_removed, count| shrinker.remove(count) | has_removed);
        if !(has_removed || shrinker.lower_together() || shrinker.lower_each()) {
            break;
        }
    }
    (shrinker.best, shrinker.spent < MOST_STEPS)
}
