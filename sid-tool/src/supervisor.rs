//! Limits on time and memory, and the progress line.

use crate::report::{Outcome, Report, reason};
use sid_core::{Budget, Limit};
use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// How long past the time limit the work has to stop by itself and report what it has found.
const GRACE: Duration = Duration::from_secs(1);
const PROGRESS_AFTER: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(200);
/// Readers recurse as deep as the limit on nesting, and a thread's default stack is small.
const STACK_BYTES: usize = 64 << 20;

/// What a run may use. The time is shared by all its budgets.
pub struct Resources {
    deadline: Option<Instant>,
    memory: usize,
    steps: Arc<AtomicU64>,
}

impl Resources {
    pub fn budget(&self) -> Budget {
        let (deadline, steps, mut counted) = (self.deadline, self.steps.clone(), 0);
        Budget::unlimited().with_memory(self.memory).with_watcher(move |spent| {
            steps.fetch_add(spent.saturating_sub(std::mem::replace(&mut counted, spent)), Relaxed);
            deadline.is_none_or(|deadline| Instant::now() < deadline)
        })
    }
}

/// Runs `work` on a thread of its own, so that the time limit also holds where no budget is
/// consulted, as when standard input stalls.
pub fn supervise(
    timeout: Option<Duration>,
    mebibytes: u32,
    work: impl FnOnce(&Resources) -> Outcome + Send + 'static,
) -> Report {
    let (start, steps) = (Instant::now(), Arc::new(AtomicU64::new(0)));
    let resources = Resources {
        deadline: timeout.and_then(|timeout| start.checked_add(timeout)),
        memory: (mebibytes as usize).saturating_mul(1 << 20),
        steps: steps.clone(),
    };
    let (sender, receiver) = mpsc::channel();
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES);
    if let Err(error) = worker.spawn(move || _ = sender.send(work(&resources).unwrap_or_else(|report| *report))) {
        return Report::unknown(&format!("a thread could not be started: {error}"));
    }
    let (is_watched, mut shown) = (io::stderr().is_terminal(), 0);
    let report = loop {
        match (receiver.recv_timeout(TICK), start.elapsed()) {
            (Ok(report), _) => break report,
            (Err(RecvTimeoutError::Disconnected), _) => break Report::unknown("sid failed, which is a bug in it"),
            (_, elapsed) if timeout.is_some_and(|timeout| elapsed > timeout.saturating_add(GRACE)) => {
                break Report::unknown(&reason(Limit::Interrupted));
            }
            // Before the first step, the user may still be typing the input.
            (_, elapsed) if is_watched && elapsed > PROGRESS_AFTER && steps.load(Relaxed) > 0 => {
                let line =
                    format!("working: {} s, {} million steps", elapsed.as_secs(), steps.load(Relaxed) / 1_000_000);
                shown = line.len();
                _ = write!(io::stderr(), "\r{line}");
            }
            _ => {}
        }
    };
    if shown > 0 {
        _ = write!(io::stderr(), "\r{:shown$}\r", "");
    }
    report
}
