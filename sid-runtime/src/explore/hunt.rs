//! Random runs, which merge no states and grow long.

use super::failure::Ending;
use super::random::Chooser;
use super::run::Order;
use super::runner::Runner;
use super::script::{Script, bounds};
use super::search::{Found, Progress};
use super::settings::Settings;
use alloc::vec::Vec;
use fastrand::Rng;

/// The lengths of runs are the powers of two from this on. Each gets the same number of steps.
const SHORTEST: usize = 16;
/// So many runs of the greatest length fit in the limit. A longer one than this would mostly check.
const LONGEST_RUNS: u64 = 128;
const LONGEST: u64 = 1 << 14;
/// Twice what a byte can count.
const LONGEST_ALONE: u64 = 512;
/// The random steps after a complete search, for each `step` of the block.
const LEAST_SHARE: u64 = 1024;
/// The steps of a whole exploration. They take some milliseconds, and with fewer a small search often passes for
/// complete although it has merged states.
const LEAST_STEPS: u64 = 12_500;
/// The replays by which a script is told to lead to one state.
const REPLAYS: usize = 8;

/// What random runs may take.
struct Allowance {
    /// The count of steps at which they end.
    end: u64,
    /// How many lengths they have.
    lengths: usize,
    /// The length of the first runs, in which each step is alone.
    alone: u64,
}

impl Allowance {
    fn new(end: u64, longest: u64, alone: u64) -> Allowance {
        let lengths = 1 + (longest.clamp(SHORTEST as u64, LONGEST) as usize / SHORTEST).ilog2() as usize;
        Allowance { end, lengths, alone: alone.clamp(1, LONGEST_ALONE) }
    }
}

/// Replays a script several times, and notes if it does not always do the same. Gives the first fingerprints.
pub fn confirm(runner: &mut Runner<'_>, progress: &mut Progress, script: &Script) -> (Ending, Vec<u128>) {
    let (first, digests) = (runner.replay(&mut script.clone()), runner.run.digests.clone());
    for _ in 1..REPLAYS {
        let ending = runner.replay(&mut script.clone());
        progress.is_unsteady |=
            core::mem::discriminant(&ending) != core::mem::discriminant(&first) || runner.run.digests != digests;
    }
    (first, digests)
}

/// Finds out why the latest run has met a state that the search should have.
fn look_for_strangers(runner: &mut Runner<'_>, progress: &mut Progress, script: &Script) {
    let first_stranger =
        |digests: &[u128], progress: &Progress| digests.iter().position(|&digest| !progress.states.contains(digest));
    let Some(steps) = first_stranger(&runner.run.digests, progress) else { return };
    let has_skipped = runner.run.has_skipped;
    let (_, digests) = confirm(runner, progress, &script[..bounds(script)[steps]].to_vec());
    match first_stranger(&digests, progress) {
        _ if progress.is_unsteady => {}
        Some(steps) => (progress.has_merged, progress.depth) = (true, progress.depth.min(steps.saturating_sub(1))),
        None => progress.is_unsteady = !has_skipped,
    }
}

/// Makes random runs with what the search has left of the limit, or with a small share while it looks complete.
pub fn hunt(runner: &mut Runner<'_>, progress: &mut Progress, settings: &Settings) -> Result<(), Found> {
    let (limit, mut random) = (settings.limit, Rng::with_seed(settings.seed));
    let kinds = runner.block.steps.len();
    let least = (LEAST_SHARE * kinds as u64).max(LEAST_STEPS.saturating_sub(progress.steps));
    let share = (progress.steps / 8).max(least).min(limit / 16);
    let whole = Allowance::new(limit, limit / LONGEST_RUNS, limit / 8 / kinds as u64);
    let end = progress.steps.saturating_add(share).min(limit);
    let small = Allowance::new(end, share / 8, share / 3 / kinds as u64);
    let (mut spent, mut alone) = (alloc::vec![0_u64; whole.lengths], 0..kinds);
    loop {
        let looks_complete = progress.is_complete && !progress.is_unsteady && !progress.has_merged;
        let allowance = if looks_complete { &small } else { &whole };
        let left = allowance.end.saturating_sub(progress.steps);
        let size = (0..allowance.lengths).min_by_key(|&size| spent[size]);
        let Some(size) = size.filter(|_| left > 0) else { return Ok(()) };
        let only = alone.next();
        let length = if only.is_some() { allowance.alone } else { (SHORTEST << size) as u64 }.min(left);
        // The search knows the states that are reached in so many steps.
        let known = match progress.depth {
            _ if looks_complete => usize::MAX,
            1.. if !progress.is_unsteady => progress.depth + 1,
            _ => 0,
        };
        let (mut script, chooser) = (Script::new(), Chooser::new(random.u64(..), kinds, length as usize));
        let chooser = if let Some(step) = only { chooser.alone(step) } else { chooser };
        let ending = runner.play(&mut script, Order { first_checked: 0, hashed: 0..known, skips: true }, Some(chooser));
        let (tried, has_skipped) = (runner.run.tried.max(1), runner.run.has_skipped);
        (progress.steps, spent[size]) = (progress.steps + tried, spent[size] + if only.is_none() { length } else { 0 });
        match ending {
            // What a step that was not possible has done is no part of any program.
            Ending::Failed(_) if has_skipped => {
                if let Ending::Failed(failure) = runner.replay(&mut script) {
                    return Err((script, failure));
                }
            }
            Ending::Failed(failure) => return Err((script, failure)),
            _ => look_for_strangers(runner, progress, &script),
        }
    }
}
