//! One call of a method: when it checks a value, and whom it blames.

use super::sampling::{Gap, Setting};
use super::thread::{Checking, HOST, Host, Outstanding, Value};
use alloc::{format, string::String};
use core::{any::TypeId, cell::Cell, future::poll_fn, pin::pin};

/// The most values that a call can leave outstanding. A fault in any other shows at its next change.
const MOST_CHANGING: usize = 4;

#[cfg(feature = "explore")]
std::thread_local! {
    /// Set while `explore!` runs, which checks for itself.
    pub(crate) static IS_SILENCED: Cell<bool> = const { Cell::new(false) };
}

#[inline(always)]
fn is_silenced() -> bool {
    #[cfg(feature = "explore")]
    return IS_SILENCED.get();
    #[cfg(not(feature = "explore"))]
    false
}

#[inline(always)]
fn identify<T: ?Sized>(value: &T) -> Value {
    (typeid::of::<T>(), value as *const T as *const () as usize)
}

/// A method with the attribute.
pub struct Method {
    /// Such as `Tree::insert`.
    pub title: &'static str,
    /// A hash of that.
    pub hash: u64,
    /// The name of the invariant.
    pub invariant: &'static str,
    /// Whether the attribute says `sampled`.
    pub is_sampled: bool,
}

/// When a call offers a value.
#[derive(Clone, Copy)]
pub enum Moment {
    /// It is about to be read.
    Read,
    /// It is about to be dropped.
    Drop,
    /// It is about to be taken.
    Take,
    /// It may be about to change, through the argument at this position.
    Before(usize),
    /// It may have changed.
    After,
    /// It is in the result.
    Returned,
}

/// A call of a method, until it returns or unwinds.
pub struct Call {
    host: &'static Host,
    ty: TypeId,
    method: &'static Method,
    /// Whether no check and no other method of the type was running. Only then is anything checked.
    is_outermost: bool,
    /// Whether the thread has it as running. An `async` method is not while it waits.
    is_running: bool,
    /// The values that it may be changing, each with the position of its argument, until they have been checked.
    changing: Cell<[Option<(Value, usize)>; MOST_CHANGING]>,
    is_changing: Cell<bool>,
}

impl Call {
    /// A call of a method of the type with this id.
    #[inline]
    pub fn begin(host: &'static Host, ty: TypeId, method: &'static Method) -> Call {
        let (host, mut is_outermost) = (HOST.get_or_init(|| host), false);
        // A check that failed during unwinding would abort the process, and hide the first panic.
        if !(host.is_panicking)() && !is_silenced() {
            (host.with_thread)(&mut |thread| is_outermost = thread.enter(ty));
        }
        let (changing, is_changing) = (Cell::new([None; MOST_CHANGING]), Cell::new(false));
        Call { host, ty, method, is_outermost, is_running: is_outermost, changing, is_changing }
    }

    /// Whether it wants to be offered values.
    #[inline(always)]
    pub fn checks(&self) -> bool {
        self.is_outermost
    }

    /// Runs the body of an `async` method. Other code may run while that waits, and is checked.
    pub async fn during<T>(&mut self, body: impl Future<Output = T>) -> T {
        let mut body = pin!(body);
        poll_fn(|context| {
            if !self.is_running {
                (self.host.with_thread)(&mut |thread| self.is_running = thread.enter(self.ty));
            }
            let progress = body.as_mut().poll(context);
            if progress.is_pending() && core::mem::take(&mut self.is_running) {
                (self.host.with_thread)(&mut |thread| thread.leave(self.ty));
            }
            progress
        })
        .await
    }

    /// Whether the argument at this position is to be checked, now that the method is over.
    #[inline]
    pub fn ends(&self, argument: usize) -> bool {
        if !self.is_outermost || (self.host.is_panicking)() {
            return false;
        }
        let (mut changing, mut at) = (self.changing.get(), 0);
        self.is_changing.set(false);
        while at < MOST_CHANGING {
            match changing[at] {
                Some((_, position)) if position == argument => changing[at] = None,
                Some(_) => self.is_changing.set(true),
                None => {}
            }
            at += 1;
        }
        self.changing.set(changing);
        true
    }

    /// Checks a value if that is due. `check` gives the violation.
    #[inline]
    #[track_caller]
    pub fn offer<T: ?Sized>(&self, moment: Moment, value: &T, check: &dyn Fn() -> Option<String>) {
        self.consider(moment, identify(value), check);
    }

    /// No earlier method is to blame for what this one does to a value.
    pub fn forget<T: ?Sized>(&self, value: &T) {
        (self.host.with_thread)(&mut |thread| _ = thread.outstanding(identify(value), false));
    }

    #[track_caller]
    fn consider(&self, moment: Moment, value: Value, check: &dyn Fn() -> Option<String>) {
        let mut outstanding = None;
        if !matches!(moment, Moment::After | Moment::Returned) {
            // The borrow may still be in use while a value is read, so a check that passes then proves little.
            (self.host.with_thread)(&mut |thread| {
                outstanding = thread.outstanding(value, matches!(moment, Moment::Read))
            });
        }
        match (moment, outstanding) {
            (Moment::Read, None) | (Moment::Drop, None | Some(Outstanding { was_cut_short: true, .. })) => return,
            _ => {}
        }
        if let Some((violation, gap)) = self.check(moment, value, check) {
            panic!("{}", self.message(moment, outstanding, &violation, gap));
        }
        if let Moment::Before(argument) = moment {
            let (mut changing, mut at) = (self.changing.get(), 0);
            while at + 1 < MOST_CHANGING && changing[at].is_some() {
                at += 1;
            }
            changing[at] = Some((value, argument));
            self.changing.set(changing);
            self.is_changing.set(true);
        }
    }

    /// The violation, and the calls before this one that may be to blame.
    #[track_caller]
    fn check(&self, moment: Moment, value: Value, check: &dyn Fn() -> Option<String>) -> Option<(String, Option<Gap>)> {
        let (Call { host, method, .. }, _checking) = (self, Checking::begin());
        match Setting::get(host) {
            Setting::Off => return None,
            Setting::Sampled => {}
            Setting::AsWritten if method.is_sampled => {}
            Setting::AsWritten | Setting::All => return Some((check()?, None)),
        }
        let count = matches!(moment, Moment::After | Moment::Returned).then_some(method.hash);
        let mut admitted = Ok(None);
        (host.with_accounts)(&mut |accounts| admitted = accounts.admit(value, count));
        let (gap, mut size) = (admitted.ok()?, 0);
        (host.with_thread)(&mut |thread| thread.size = 0);
        let violation = check();
        (host.with_thread)(&mut |thread| size = thread.size);
        let is_made = matches!(moment, Moment::Returned);
        (host.with_accounts)(&mut |accounts| {
            accounts.settle(value, if violation.is_none() { size } else { 0 }, method.title, is_made)
        });
        Some((violation?, gap))
    }

    #[cold]
    fn message(&self, moment: Moment, outstanding: Option<Outstanding>, violation: &str, gap: Option<Gap>) -> String {
        let Method { title, invariant, .. } = self.method;
        let when = match (moment, outstanding) {
            (Moment::After, _) => format!("after `{title}`"),
            (Moment::Returned, _) => format!("on what `{title}` returned"),
            _ if gap.is_some() => format!("before `{title}`"),
            (_, None) => format!("before `{title}`, so something else has changed the value"),
            (_, Some(Outstanding { method, was_cut_short, .. })) => {
                let reason = if was_cut_short { "panicked or was cancelled" } else { "returned a borrow" };
                format!("after `{method}`, which {reason} and so is checked only now, at the next call, of `{title}`")
            }
        };
        let note = match (moment, outstanding, gap) {
            (.., Some(Gap { since, calls })) => format!(
                "\nnote: checks are sampled, so the fault lies between here and a call of `{since}`, with {calls} unchecked \
                call{} in between; `SID_CHECK=all` finds the one",
                if calls == 1 { "" } else { "s" }
            ),
            (Moment::After | Moment::Returned, ..) | (_, Some(Outstanding { was_cut_short: true, .. }), _) => {
                String::new()
            }
            (_, Some(_), _) => format!(
                "\nnote: if a cursor or a guard is still at work, put `#[sid::invariant({invariant}, owner = self.field)]` on its \
                `impl` block, and on that of its `Drop`"
            ),
            (_, None, _) => format!(
                "\nnote: if `{title}` was called in the middle of a change, put `#[sid::invariant({invariant})]` on the block or \
                the method that has called it; a cursor or a guard needs `owner = self.field` there too"
            ),
        };
        format!("the invariant check failed {when}: {violation}{note}")
    }
}

impl Drop for Call {
    #[inline]
    fn drop(&mut self) {
        if self.is_running {
            (self.host.with_thread)(&mut |thread| thread.leave(self.ty));
        }
        if self.is_changing.get() {
            let (method, was_cut_short) = (self.method.title, (self.host.is_panicking)() || !self.is_running);
            for (value, _) in self.changing.get().into_iter().flatten() {
                (self.host.with_thread)(&mut |thread| thread.postpone(Outstanding { value, method, was_cut_short }));
            }
        }
    }
}

/// Runs a closure however the method is left.
pub struct Exit<F: FnMut()>(pub F);

impl<F: FnMut()> Drop for Exit<F> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0();
    }
}

/// Stands for the type that a method returns, which cannot always be written.
pub struct Returns<R>(core::marker::PhantomData<fn() -> R>);

impl<R> Returns<R> {
    /// One whose type is yet to be inferred.
    pub const UNKNOWN: Self = Returns(core::marker::PhantomData);

    /// For code that never runs, and that tells the compiler the type.
    pub fn value(&self) -> R {
        unreachable!("it stands under `if false`")
    }

    /// Runs a method's body, so that every way out of it ends up here.
    #[inline(always)]
    pub fn run(&self, body: impl FnOnce() -> R) -> R {
        body()
    }
}
