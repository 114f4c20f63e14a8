//! An exploration from start to end: the search, then random runs, and what is said of a failure.

use super::block::Block;
use super::failure::{Ending, Failure, Phase};
use super::hunt::{confirm, hunt};
use super::program::{Listing, as_written};
use super::report::{Exploration, Extent, UNSTEADY};
use super::run::Run;
use super::runner::Runner;
use super::script::steps;
use super::search::{Found, Progress, search};
use super::settings::Settings;
use super::shrink::shrink;
use alloc::{format, string::String, vec::Vec};

/// The replays that a script gets to fail again, so that its picks can be seen.
const RECORDINGS: usize = 100;

fn success(runner: &mut Runner<'_>, progress: &Progress) -> Exploration {
    let extent = match progress {
        Progress { is_unsteady: true, .. } => Extent::Unsteady,
        Progress { has_merged: true, .. } => Extent::Merged,
        Progress { is_complete: true, .. } => Extent::Complete,
        _ => Extent::Limited,
    };
    let (block, mut used, mut unused_rules) = (runner.block, Vec::new(), Vec::new());
    // Two methods may share a rule.
    for (method, chosen) in &runner.run.fingerprint().coverage {
        for (&rule, &is_chosen) in method.rules.iter().zip(chosen).filter(|(rule, _)| !rule.is_empty()) {
            let list: &mut Vec<&str> = if is_chosen { &mut used } else { &mut unused_rules };
            list.extend((!list.contains(&rule)).then_some(rule));
        }
    }
    unused_rules.retain(|rule| !used.contains(rule));
    let impossible = block.steps.iter().zip(&runner.run.is_possible).filter(|(_, is_possible)| !**is_possible);
    Exploration {
        states: progress.states.len(),
        steps: progress.steps,
        depth: if progress.is_unsteady { 0 } else { progress.depth },
        extent,
        unused_rules,
        impossible_steps: impossible.map(|(step, _)| as_written(block, step.code)).collect(),
    }
}

/// The message for a failure, which the search has found or else a random run.
fn message(runner: &mut Runner<'_>, progress: &mut Progress, mut found: Found, is_searched: bool) -> String {
    if let Failure::Misuse(text) = found.1 {
        return text;
    }
    progress.is_unsteady |= !matches!(confirm(runner, progress, &found.0).0, Ending::Failed(_));
    let states = progress.states.len();
    let mut how = format!("and no shorter way was found among {states} state{}", if states == 1 { "" } else { "s" });
    if !is_searched || progress.is_unsteady {
        let is_least;
        (found, is_least) = shrink(runner, found, progress.is_unsteady);
        how = format!(
            "in a run that was then shrunk{}; there may be a shorter one",
            if is_least { "" } else { " for a while" }
        );
    }
    let ((mut script, mut failure), mut seen) = (found, Vec::new());
    for _ in 0..RECORDINGS {
        let mut again = script.clone();
        if let (Ending::Failed(repeated), recorded) = runner.record(&mut again) {
            (script, failure, seen) = (again, repeated, recorded);
            break;
        }
    }
    let (block, types) = (runner.block, &runner.run.types);
    let listing = Listing { block, script: &script, seen: &seen, types };
    let (what, last, text) = match failure {
        Failure::Violation { invariant, is_undecided, text } => {
            let verb = if is_undecided { "is undecided" } else { "fails" };
            (format!("`{}` {verb}", block.invariants[invariant]), Some(listing.assertion(invariant)), text)
        }
        Failure::Panic(Phase::Check(Some(invariant)), text) => {
            (format!("`{}` panics", block.invariants[invariant]), Some(listing.assertion(invariant)), text)
        }
        Failure::Panic(Phase::Check(None), text) => {
            ("observing the state panics".into(), Some(block.observations.join(" ")), text)
        }
        Failure::Panic(Phase::Drop, text) => ("dropping the state panics".into(), None, text),
        Failure::Panic(Phase::Lets | Phase::Step, text) => ("the program panics".into(), None, text),
        Failure::Misuse(text) => return text,
    };
    // `assert!` quotes the code that it is given.
    let text = (0..block.picks.len()).fold(text, |text, site| text.replace(&format!("__sid::pick({site}, "), "pick!("));
    let caveat = if progress.is_unsteady {
        format!("\n\nIt may take several tries to fail: {UNSTEADY}.")
    } else {
        String::new()
    };
    format!("{what} after {} steps, {how}:\n\n{}\n{text}{caveat}", steps(&script), listing.fenced(last.as_slice()))
}

fn try_all(block: &'static Block, body: &mut dyn FnMut(&mut Run)) -> Result<Exploration, String> {
    let settings = Settings::read(block.limit)?;
    let (mut runner, mut progress) = (Runner::new(block, body, &settings), Progress::default());
    if let Err(found) = search(&mut runner, &mut progress, settings.limit) {
        return Err(message(&mut runner, &mut progress, found, true));
    }
    if progress.states.len() == 0 {
        return Err("there is no first state, since a `pick!` in a `let` has no items".into());
    }
    match hunt(&mut runner, &mut progress, &settings) {
        Ok(()) => Ok(success(&mut runner, &progress)),
        Err(found) => Err(message(&mut runner, &mut progress, found, false)),
    }
}

/// Explores a block. `body` builds its first state, and then does what the run says.
#[track_caller]
pub fn explore(block: &'static Block, body: &mut dyn FnMut(&mut Run)) -> Exploration {
    match try_all(block, body) {
        Ok(exploration) => {
            std::println!("{exploration}");
            exploration
        }
        Err(message) => std::panic::panic_any(message),
    }
}

/// Stands for a block that has errors, so that they cause no others.
pub fn refused() -> Exploration {
    unreachable!("the block does not build")
}
