//! Running scripts, on a thread that is set up for that.

use super::block::Block;
use super::failure::Ending;
use super::panics;
use super::picker::{PICKER, Picker};
use super::random::Chooser;
use super::run::{Order, Run};
use super::script::{Script, Seen};
use super::settings::Settings;
use super::watch::Watch;
use crate::invariant::call::IS_SILENCED;
use alloc::{rc::Rc, sync::Arc, vec::Vec};
use core::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Sender;

pub struct Runner<'a> {
    pub block: &'static Block,
    body: &'a mut dyn FnMut(&mut Run),
    /// The latest run.
    pub run: Run,
    _watchdog: Option<Sender<()>>,
}

impl<'a> Runner<'a> {
    pub fn new(block: &'static Block, body: &'a mut dyn FnMut(&mut Run), settings: &Settings) -> Runner<'a> {
        assert!(PICKER.with_borrow(Option::is_none), "one `explore!` cannot run inside another");
        let watch = Watch::new(block, settings.is_tracing);
        let watchdog = watch.guard(settings.timeout);
        panics::set_quiet(Some(Arc::clone(&watch)));
        IS_SILENCED.set(true);
        let picker = Rc::new(RefCell::new(Picker::new(watch)));
        PICKER.set(Some(Rc::clone(&picker)));
        Runner { block, body, run: Run::new(block, picker), _watchdog: watchdog }
    }

    /// Runs a script, and whatever a `chooser` adds. The script is then what has happened, up to the run's end.
    pub fn play(&mut self, script: &mut Script, order: Order, chooser: Option<Chooser>) -> Ending {
        self.run.picker.borrow_mut().load(core::mem::take(script), chooser);
        self.run.begin(order);
        if let Err(payload) = catch_unwind(AssertUnwindSafe(|| (self.body)(&mut self.run))) {
            // A state that no program reaches may well panic when it is dropped.
            if self.run.ending.is_none() {
                self.run.stop(Some(payload));
            }
        }
        *script = self.run.picker.borrow_mut().unload();
        self.run.ending.take().unwrap_or(Ending::Healthy)
    }

    /// Runs a script, with every state checked and hashed.
    pub fn replay(&mut self, script: &mut Script) -> Ending {
        self.play(script, Order { first_checked: 0, hashed: 0..usize::MAX, skips: false }, None)
    }

    /// The same, and what was seen of each choice.
    pub fn record(&mut self, script: &mut Script) -> (Ending, Vec<Option<Seen>>) {
        self.run.picker.borrow_mut().seen = Some(Vec::new());
        (self.replay(script), self.run.picker.borrow_mut().seen.take().unwrap_or_default())
    }
}

impl Drop for Runner<'_> {
    fn drop(&mut self) {
        PICKER.set(None);
        IS_SILENCED.set(false);
        panics::set_quiet(None);
    }
}
