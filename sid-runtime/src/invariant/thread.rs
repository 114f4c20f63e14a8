//! What each thread remembers: the calls and checks that are under way, and the values that are still unchecked.
//!
//! This crate has no `std`, so each method brings thread-locals of its own, and the first to run serves all. Only a
//! check allocates, so that the attribute can stand on an allocator.

use super::sampling::Accounts;
use alloc::string::String;
use core::any::TypeId;
use once_cell::race::OnceRef;

/// The most values whose check can be outstanding. The oldest are forgotten; they may be long gone.
const MOST_OUTSTANDING: usize = 64;
/// The most types whose methods can be known to run at once. Calls within those of further ones are checked.
const MOST_RUNNING: usize = 32;

/// A value, by its type and address.
pub(super) type Value = (TypeId, usize);

/// A value that a method has left unchecked.
#[derive(Clone, Copy)]
pub(super) struct Outstanding {
    pub(super) value: Value,
    pub(super) method: &'static str,
    /// If so, it has panicked or been cancelled, and else it has returned a borrow.
    pub(super) was_cut_short: bool,
}

/// A list that never allocates. When it is full, its oldest item goes.
struct Few<T, const MOST: usize>([Option<T>; MOST], usize);

impl<T: Copy, const MOST: usize> Few<T, MOST> {
    const NONE: Self = Few([None; MOST], 0);

    /// Iterators are slow without optimisation, and this runs at each call.
    #[inline(always)]
    fn position(&self, is_it: impl Fn(&T) -> bool) -> Option<usize> {
        let mut at = self.1;
        while at > 0 {
            at -= 1;
            if let Some(item) = &self.0[at]
                && is_it(item)
            {
                return Some(at);
            }
        }
        None
    }

    #[inline(always)]
    fn push(&mut self, item: T) {
        if self.1 == MOST {
            self.remove(0);
        }
        self.0[self.1] = Some(item);
        self.1 += 1;
    }

    #[inline(always)]
    fn remove(&mut self, at: usize) {
        self.1 -= 1;
        if at < self.1 {
            self.0.copy_within(at + 1..=self.1, at);
        }
    }
}

/// The calls of one thread.
pub struct Thread {
    /// The types of which a method is running.
    running: Few<TypeId, MOST_RUNNING>,
    outstanding: Few<Outstanding, MOST_OUTSTANDING>,
    /// How many checks are running.
    checks: usize,
    /// The nodes that checks have used since this was last cleared.
    pub(super) size: usize,
}

impl Thread {
    /// That of a new thread.
    pub const NEW: Thread = Thread { running: Few::NONE, outstanding: Few::NONE, checks: 0, size: 0 };

    /// Notes that a method of a type runs, unless another does or a check. It says whether it has.
    #[inline]
    pub(super) fn enter(&mut self, ty: TypeId) -> bool {
        let is_outermost = self.checks == 0 && self.running.position(|running| *running == ty).is_none();
        if is_outermost {
            self.running.push(ty);
        }
        is_outermost
    }

    #[inline]
    pub(super) fn leave(&mut self, ty: TypeId) {
        if let Some(at) = self.running.position(|running| *running == ty) {
            self.running.remove(at);
        }
    }

    /// What is outstanding of a value. That stays so if it is to `remain`.
    #[inline]
    pub(super) fn outstanding(&mut self, value: Value, remains: bool) -> Option<Outstanding> {
        let at = self.outstanding.position(|left| left.value.1 == value.1 && left.value.0 == value.0)?;
        let found = self.outstanding.0[at];
        if !remains {
            self.outstanding.remove(at);
        }
        found
    }

    pub(super) fn postpone(&mut self, outstanding: Outstanding) {
        self.outstanding(outstanding.value, false);
        self.outstanding.push(outstanding);
    }
}

type Visitor<'a, T> = dyn FnMut(&mut T) + 'a;

/// What the runtime needs from `std`.
pub struct Host {
    /// Runs a function on this thread's calls.
    pub with_thread: fn(&mut Visitor<'_, Thread>),
    /// The same for its sampled values, unless the thread is ending.
    pub with_accounts: fn(&mut Visitor<'_, Accounts>),
    /// Whether the thread is unwinding.
    pub is_panicking: fn() -> bool,
    /// The value of `SID_CHECK`.
    pub setting: fn() -> Option<String>,
}

/// Makes a [`Host`].
#[doc(hidden)]
#[macro_export]
macro_rules! __host {
    () => {{
        extern crate std;
        use $crate::internal::invariant::{Accounts, Host, Thread};
        std::thread_local! {
            static THREAD: std::cell::RefCell<Thread> = const { std::cell::RefCell::new(Thread::NEW) };
            static ACCOUNTS: std::cell::RefCell<Accounts> = const { std::cell::RefCell::new(Accounts::NONE) };
        }
        &Host {
            with_thread: |run| _ = THREAD.try_with(|thread| run(&mut thread.borrow_mut())),
            with_accounts: |run| _ = ACCOUNTS.try_with(|accounts| run(&mut accounts.borrow_mut())),
            is_panicking: std::thread::panicking,
            setting: || std::env::var_os("SID_CHECK").map(|text| text.to_string_lossy().into_owned()),
        }
    }};
}

pub(super) static HOST: OnceRef<'static, Host> = OnceRef::new();

/// A check that is running, until this is dropped. The methods that its conditions call check nothing.
pub struct Checking(Option<&'static Host>);

impl Checking {
    /// It costs one load, unless a method with the attribute has run.
    #[inline(always)]
    pub fn begin() -> Checking {
        #[cold]
        fn begin(host: &Host) {
            (host.with_thread)(&mut |thread| thread.checks += 1);
        }
        let host = HOST.get();
        if let Some(host) = host {
            begin(host);
        }
        Checking(host)
    }

    /// Notes how many nodes it has used.
    #[inline(always)]
    pub fn measure(&self, size: usize) {
        #[cold]
        fn measure(host: &Host, size: usize) {
            (host.with_thread)(&mut |thread| thread.size = thread.size.saturating_add(size));
        }
        if let Some(host) = self.0 {
            measure(host, size);
        }
    }
}

impl Drop for Checking {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        fn end(host: &Host) {
            (host.with_thread)(&mut |thread| thread.checks -= 1);
        }
        if let Some(host) = self.0 {
            end(host);
        }
    }
}
