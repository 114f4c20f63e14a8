//! What the checkers of typed predicates run on.
//!
//! A method's checker is generic in its [`Pass`]. The first pass only decides. If it fails, the checker
//! runs again to find the fault and the way to it, and once more to gather the values there. So a
//! check that holds pays nothing for messages.
//!
//! # Safety
//! A checker holds nodes by raw pointer while the user's conditions run. Each checker is generic in a
//! lifetime for which `self` is borrowed, and follows only links that are borrowed for all of it.
//! Whatever lets safe code change a link behind such a borrow, such as a `RefCell`, is held by the
//! [`Keeper`](keeper::Keeper) until the pass ends. The user's code cannot name the lifetime, so no
//! reference to a node leaves the pass.

pub mod ahead;
pub mod footprint;
pub mod input;
pub mod invariant;
pub mod keeper;
pub mod key;
pub mod levels;
pub mod link;
mod message;
pub mod ownership;
pub mod pass;
mod picture;
pub mod reach;
pub mod show;
mod trail;

use crate::heap::live::Address;
use crate::search::{BASE_STEPS, STEPS_PER_CELL};
use crate::violation::{Cause, Violation};
use alloc::format;
use pass::{Careful, Explainer};

/// Why a pass ended early.
#[derive(Clone, Copy, Debug)]
pub enum Stop {
    /// The predicate does not hold.
    Refuted,
    /// A pass without marks cannot tell whether it has met a node twice.
    Doubtful,
    /// The budget ran out.
    Exhausted,
}

/// The steps that a pass may still take without using a node.
#[derive(Debug)]
pub struct Fuel(pub u64);

impl Fuel {
    /// The default budget, before what it gets for each node.
    pub const BASE: u64 = BASE_STEPS;
    /// What the default budget grows by for each node.
    pub const PER_NODE: u64 = STEPS_PER_CELL;
}

/// The verdict of a method whose first pass has stopped.
#[cold]
#[inline(never)]
pub fn conclude<T>(
    method: &'static str,
    mut stop: Stop,
    careful: impl FnOnce(&mut Careful) -> Result<T, Stop>,
    mut explain: impl FnMut(&mut Explainer) -> Result<T, Stop>,
) -> Result<T, Violation<Address>> {
    if let Stop::Doubtful = stop {
        match careful(&mut Careful) {
            Ok(outputs) => return Ok(outputs),
            Err(other) => stop = other,
        }
    }
    if let Stop::Exhausted = stop {
        return Err(undecided(method));
    }
    let mut finder = Explainer::default();
    match explain(&mut finder) {
        Ok(_) => return Err(unsteady(method)),
        Err(Stop::Exhausted) => return Err(undecided(method)),
        Err(_) => {}
    }
    let mut gatherer = finder.retracing();
    let is_retraced = explain(&mut gatherer).is_err() && gatherer.has_retraced();
    message::violation(method, if is_retraced { &gatherer } else { &finder }).map_or_else(|| Err(unsteady(method)), Err)
}

/// The verdict of a method that can run only one pass. A violation has its path, but no values.
pub fn check_once<T>(
    method: &'static str,
    explain: impl FnOnce(&mut Explainer) -> Result<T, Stop>,
) -> Result<T, Violation<Address>> {
    let mut finder = Explainer::default();
    explain(&mut finder).map_err(|stop| match stop {
        Stop::Exhausted => undecided(method),
        _ => message::violation(method, &finder).unwrap_or_else(|| unsteady(method)),
    })
}

/// Stands where a machine cannot get to.
#[cold]
pub fn never() -> ! {
    unreachable!("a predicate returned that nothing had called")
}

fn undecided(method: &str) -> Violation<Address> {
    let detail = format!("it took too many steps without using a node; `#[budget(steps)]` on `{method}` allows more");
    Violation::new(method.into(), Cause::Undecided, detail)
}

fn unsteady(method: &str) -> Violation<Address> {
    let detail = "the check failed, and then passed when it was run again to explain why; \
        a condition has side effects, or something else is changing the structure";
    Violation::new(method.into(), Cause::NoMatch, detail.into())
}
