//! The program that is running, for when the thread cannot report it: because a step hangs, or kills the process.

use super::block::Block;
use super::program::Listing;
use super::script::{Choice, Script, steps};
use alloc::{format, string::String, sync::Arc, vec::Vec};
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};
use core::time::Duration;
use std::io::Write;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};

const TICKS_PER_SECOND: u64 = 4;

#[derive(Default)]
pub struct Running {
    script: Script,
    /// The types of the block's inferred variables, once they are known.
    pub types: Vec<&'static str>,
    /// What has last been traced.
    traced: String,
}

pub struct Watch {
    pub block: &'static Block,
    is_tracing: bool,
    running: Mutex<Running>,
    progress: AtomicU64,
}

/// Writes past the test harness's capture, which is lost with the process.
pub fn write_out(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

impl Watch {
    pub fn new(block: &'static Block, is_tracing: bool) -> Arc<Watch> {
        Arc::new(Watch { block, is_tracing, running: Mutex::default(), progress: AtomicU64::new(0) })
    }

    pub fn running(&self) -> MutexGuard<'_, Running> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes that the script which is about to run has changed from position `from` on.
    pub fn publish(&self, script: &[Choice], from: usize) {
        let mut running = self.running();
        let known = &mut running.script;
        if from == known.len() && from + 1 == script.len() {
            known.push(script[from]);
        } else {
            let kept = from.min(known.len());
            known.truncate(kept);
            known.extend_from_slice(&script[kept..]);
        }
        if self.is_tracing {
            let text = self.text(&running);
            if text != running.traced {
                write_out(&format!("{text}\n"));
                running.traced = text;
            }
        }
    }

    /// Notes how many times the program has moved.
    #[inline(always)]
    pub fn show_progress(&self, count: u64) {
        self.progress.store(count, Relaxed);
    }

    fn text(&self, running: &Running) -> String {
        let listing = Listing { block: self.block, script: &running.script, seen: &[], types: &running.types };
        listing.fenced(&Vec::from_iter((0..self.block.invariants.len()).map(|invariant| listing.assertion(invariant))))
    }

    /// Says what is happening to the running program.
    pub fn report(&self, event: &str) {
        let running = self.running();
        write_out(&format!(
            "\n`explore!`: {event} after {} steps:\n\n{}\n",
            steps(&running.script),
            self.text(&running)
        ));
    }

    /// Starts a thread that ends the process if nothing else ends for so many seconds, until the result is
    /// dropped. The test's own thread cannot be stopped, and cannot be left, since it has the test's locals.
    pub fn guard(self: &Arc<Self>, seconds: u64) -> Option<Sender<()>> {
        let ((sender, receiver), watch) = (channel(), Arc::clone(self));
        let wait = move || {
            let (mut latest, mut idle) = (0, 0);
            // Ticks are counted, so that a process which has been suspended is not taken for stuck.
            while let Err(RecvTimeoutError::Timeout) =
                receiver.recv_timeout(Duration::from_millis(1000 / TICKS_PER_SECOND))
            {
                let progress = watch.progress.load(Relaxed);
                (latest, idle) = (progress, if progress == latest { idle + 1 } else { 0 });
                if idle >= seconds.saturating_mul(TICKS_PER_SECOND) {
                    watch.report("the program hangs");
                    write_out(&format!(
                        "It has not moved for {seconds} s. `SID_TIMEOUT` sets that time, and 0 waits for ever.\n"
                    ));
                    std::process::exit(101);
                }
            }
        };
        (seconds > 0).then(|| std::thread::Builder::new().spawn(wait).ok())??;
        Some(sender)
    }
}
