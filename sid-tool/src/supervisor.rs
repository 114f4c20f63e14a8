//! Limits on time and memory, and the progress line.

use crate::report::{Outcome, Report, reason};
use sid_core::{Budget, Limit};
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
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
    progress: Arc<Progress>,
}

#[derive(Default)]
struct Progress {
    steps: AtomicU64,
    /// The steps that the progress line or an answer has accounted for.
    seen: AtomicU64,
    /// The length of the progress line, while it is shown.
    shown: Mutex<usize>,
}

impl Progress {
    /// Puts `line` in place of the progress line.
    fn show(&self, line: &str) {
        let mut shown = self.shown.lock().unwrap_or_else(PoisonError::into_inner);
        if *shown + line.len() > 0 {
            _ = write!(io::stderr(), "\r{:shown$}\r{line}", "", shown = *shown);
        }
        *shown = line.len();
    }
}

impl Resources {
    pub fn budget(&self) -> Budget {
        let (deadline, progress, mut counted) = (self.deadline, self.progress.clone(), 0);
        Budget::unlimited().with_memory(self.memory).with_watcher(move |spent| {
            progress.steps.fetch_add(spent.saturating_sub(std::mem::replace(&mut counted, spent)), Relaxed);
            deadline.is_none_or(|deadline| Instant::now() < deadline)
        })
    }

    /// Clears the progress line until more steps are taken, so that an answer can take its place.
    pub fn clear_progress(&self) {
        self.progress.seen.store(self.progress.steps.load(Relaxed), Relaxed);
        self.progress.show("");
    }
}

/// Runs `work` on a thread of its own, so that the time limit also holds where no budget is
/// consulted, as when standard input stalls.
pub fn supervise(
    timeout: Option<Duration>,
    mebibytes: u32,
    work: impl FnOnce(&Resources) -> Outcome + Send + 'static,
) -> Report {
    let (start, progress) = (Instant::now(), Arc::new(Progress::default()));
    let resources = Resources {
        deadline: timeout.and_then(|timeout| start.checked_add(timeout)),
        memory: (mebibytes as usize).saturating_mul(1 << 20),
        progress: progress.clone(),
    };
    let (sender, receiver) = mpsc::channel();
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES);
    if let Err(error) = worker.spawn(move || _ = sender.send(work(&resources).unwrap_or_else(|report| *report))) {
        return Report::unknown(&format!("a thread could not be started: {error}"));
    }
    let is_watched = io::stderr().is_terminal();
    let report = loop {
        match (receiver.recv_timeout(TICK), start.elapsed()) {
            (Ok(report), _) => break report,
            (Err(RecvTimeoutError::Disconnected), _) => break Report::unknown("sid failed, which is a bug in it"),
            (_, elapsed) if timeout.is_some_and(|timeout| elapsed > timeout.saturating_add(GRACE)) => {
                // The lock is never given back, so nothing is answered after the `unknown`. Work that has
                // just printed its last answer has a moment to end, so that it does not get a second one.
                std::mem::forget(io::stdout().lock());
                break receiver.recv_timeout(TICK).unwrap_or_else(|_| Report::unknown(&reason(Limit::Interrupted)));
            }
            (_, elapsed) if is_watched && elapsed > PROGRESS_AFTER => {
                // While no steps are taken, the user may be typing the input.
                let steps = progress.steps.load(Relaxed);
                if progress.seen.swap(steps, Relaxed) < steps {
                    progress.show(&format!("working: {} s, {} million steps", elapsed.as_secs(), steps / 1_000_000));
                }
            }
            _ => {}
        }
    };
    progress.show("");
    report
}
