//! The breadth-first search.

use super::failure::{Ending, Failure};
use super::run::Order;
use super::runner::Runner;
use super::script::{Choice, Script, advance};
use super::states::States;

/// How many replayed steps the search may take for each step of its limit. Only a long chain of states needs more.
const REPLAYS: u64 = 32;

/// What is known of the states.
#[derive(Default)]
pub struct Progress {
    pub states: States,
    /// The steps that have been tried, replays aside.
    pub steps: u64,
    /// Every sequence of so many steps has been tried.
    pub depth: usize,
    pub is_complete: bool,
    /// Whether one script has led to two states.
    pub is_unsteady: bool,
    /// Whether two states that differ have been taken for one.
    pub has_merged: bool,
}

/// A script, and how it fails.
pub type Found = (Script, Failure);

struct Search<'s, 'a> {
    runner: &'s mut Runner<'a>,
    progress: &'s mut Progress,
    limit: u64,
    replayed: u64,
    /// The states whose steps have all been tried.
    expanded: usize,
}

impl Search<'_, '_> {
    /// Half of the limit is for random runs, unless the states that are left look like fitting in it.
    fn is_over(&self) -> bool {
        let Progress { states, steps, is_unsteady, .. } = &*self.progress;
        let needed = || (steps / self.expanded.max(1) as u64).saturating_mul((states.len() - self.expanded) as u64);
        let is_hopeless = || self.expanded == 0 || steps.saturating_add(needed().saturating_mul(2)) > self.limit;
        *is_unsteady
            || *steps >= self.limit
            || *steps > self.limit / 2 && is_hopeless()
            || self.replayed / REPLAYS > self.limit.max(1 << 12)
            || states.len() == States::MOST
    }

    /// Tries each combination of the picks from position `start` on, and says whether it got through them.
    /// `parent` has the state before them, and its depth.
    fn try_picks(
        &mut self,
        script: &mut Script,
        start: usize,
        parent: Option<(usize, usize)>,
        mut verifies: bool,
    ) -> Result<bool, Found> {
        let (depth, picks) = parent.map_or((0, 0), |(_, depth)| (depth + 1, start + 1));
        loop {
            if self.is_over() {
                return Ok(false);
            }
            // The first of several first states costs no step, so that any limit checks it.
            self.progress.steps += u64::from(parent.is_some() || self.progress.states.len() > 0 || !script.is_empty());
            self.replayed += depth as u64;
            let first = depth - usize::from(verifies);
            let ending =
                self.runner.play(script, Order { first_checked: first, hashed: first..usize::MAX, skips: false }, None);
            let (run, states) = (&self.runner.run, &mut self.progress.states);
            let has_strayed = parent.is_some_and(|(state, _)| {
                run.tried != depth as u64
                    || !script.get(start).is_some_and(Choice::is_step)
                    || verifies && run.digests.first() != Some(&states.digest(state))
            });
            self.progress.is_unsteady |= has_strayed;
            match (ending, run.digests.last()) {
                (Ending::Failed(failure), _) => return Err((core::mem::take(script), failure)),
                _ if has_strayed => return Ok(false),
                (Ending::Healthy, Some(&digest)) => {
                    states.insert(digest, parent.map(|(state, _)| state), &script[start..])
                }
                _ => {}
            }
            verifies = false;
            if !advance(script, picks) {
                return Ok(true);
            }
        }
    }

    fn run(&mut self) -> Result<(), Found> {
        if !self.try_picks(&mut Script::new(), 0, None, false)? {
            return Ok(());
        }
        let (mut depth, mut level_end) = (0, self.progress.states.len());
        while self.expanded < self.progress.states.len() {
            if self.expanded == level_end {
                (depth, level_end) = (depth + 1, self.progress.states.len());
                self.progress.depth = depth;
            }
            let mut script = self.progress.states.script(self.expanded);
            let start = script.len();
            for step in 0..self.runner.block.steps.len() {
                script.truncate(start);
                script.push(Choice::step(step));
                if !self.try_picks(&mut script, start, Some((self.expanded, depth)), step == 0)? {
                    return Ok(());
                }
            }
            self.expanded += 1;
        }
        self.progress.is_complete = true;
        Ok(())
    }
}

/// Visits states in the order of their shortest scripts, until one fails, none is left or the search's share
/// of the `limit` is used.
pub fn search(runner: &mut Runner<'_>, progress: &mut Progress, limit: u64) -> Result<(), Found> {
    Search { runner, progress, limit, replayed: 0, expanded: 0 }.run()
}
