//! Panics on the exploring thread, which are results and so print nothing.

use super::watch::{Watch, write_out};
use alloc::{boxed::Box, format, string::String, sync::Arc};
use core::{any::Any, cell::RefCell};
use std::sync::Once;

/// How the panics begin that end the process.
const FATAL: [&str; 5] = [
    "panic in a destructor during cleanup",
    "panic in a function that cannot unwind",
    "unsafe precondition(s) violated",
    "misaligned pointer dereference",
    "null pointer dereference",
];

struct Quiet {
    watch: Arc<Watch>,
    /// The place of the latest panic.
    place: String,
}

std::thread_local!(static QUIET: RefCell<Option<Quiet>> = const { RefCell::new(None) });

fn message(payload: &dyn Any) -> &str {
    let text = payload.downcast_ref::<&str>().copied();
    text.or(payload.downcast_ref::<String>().map(String::as_str)).unwrap_or("a value that is no text")
}

/// What a panic says, and where it happened.
pub fn describe(payload: Box<dyn Any + Send>) -> String {
    let place = QUIET.with_borrow_mut(|quiet| quiet.as_mut().map(|quiet| core::mem::take(&mut quiet.place)));
    format!("panicked{}:\n{}", place.unwrap_or_default(), message(&*payload))
}

/// Keeps this thread's panics quiet while there is a watch. Those of other threads go to the hook that was there.
pub fn set_quiet(watch: Option<Arc<Watch>>) {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            let note = |quiet: &RefCell<Option<Quiet>>| {
                let mut quiet = quiet.borrow_mut();
                let quiet = quiet.as_mut()?;
                quiet.place = panic.location().map(|place| format!(" at {place}")).unwrap_or_default();
                let message = message(panic.payload());
                if FATAL.iter().any(|start| message.starts_with(start)) {
                    quiet.watch.report("the process aborts");
                    write_out(&format!("panicked{}:\n{message}\n", quiet.place));
                }
                Some(())
            };
            if !matches!(QUIET.try_with(note), Ok(Some(()))) {
                previous(panic);
            }
        }));
    });
    QUIET.set(watch.map(|watch| Quiet { watch, place: String::new() }));
}
