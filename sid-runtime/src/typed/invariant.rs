//! What `#[sid::invariant]` runs around a method: which calls are under way, and what is still unchecked.
//!
//! That is kept for each thread. This crate has no `std`, so each method brings a thread-local of its
//! own, and the first to run serves all.

use alloc::{boxed::Box, vec::Vec};
use core::{any::TypeId, fmt::Display, marker::PhantomData};
use once_cell::race::OnceBox;

/// The most values whose check can be outstanding. The oldest are forgotten; they may be long gone.
const MOST_OUTSTANDING: usize = 64;

/// A value that a method has left unchecked.
#[derive(Clone, Copy)]
struct Outstanding {
    ty: TypeId,
    address: usize,
    method: &'static str,
    has_panicked: bool,
}

/// The calls of one thread.
#[derive(Default)]
pub struct Calls {
    /// The types of which a method is running.
    running: Vec<TypeId>,
    outstanding: Vec<Outstanding>,
}

type Visitor<'a> = dyn FnMut(&mut Calls) + 'a;

/// What the runtime needs from `std`.
#[derive(Clone, Copy)]
pub struct Host {
    /// Runs a function on this thread's calls, unless the thread is ending.
    pub with_calls: fn(&mut Visitor<'_>),
    /// Whether the thread is unwinding.
    pub is_panicking: fn() -> bool,
}

/// Makes a [`Host`].
#[doc(hidden)]
#[macro_export]
macro_rules! __host {
    () => {{
        extern crate std;
        std::thread_local!(static CALLS: ::core::cell::RefCell<$crate::internal::invariant::Calls> = ::core::default::Default::default());
        $crate::internal::invariant::Host {
            with_calls: |run| _ = CALLS.try_with(|calls| run(&mut calls.borrow_mut())),
            is_panicking: std::thread::panicking,
        }
    }};
}

/// A call of a method, until it returns or unwinds.
pub struct Call {
    host: Host,
    ty: TypeId,
    method: &'static str,
    /// Whether no other method of the type is running. Only then is anything checked.
    is_outermost: bool,
    /// The address of the value that it may be changing, until that has been checked.
    changing: Option<usize>,
}

#[cfg(feature = "explore")]
std::thread_local! {
    /// Set while `explore!` runs, which checks for itself.
    pub(crate) static IS_SILENCED: core::cell::Cell<bool> = const { core::cell::Cell::new(false) };
}

fn is_silenced() -> bool {
    #[cfg(feature = "explore")]
    return IS_SILENCED.get();
    #[cfg(not(feature = "explore"))]
    false
}

fn address<T: ?Sized>(value: &T) -> usize {
    core::ptr::from_ref(value).addr()
}

impl Call {
    /// A call of a method of `T`.
    pub fn begin<T: ?Sized>(host: Host, method: &'static str) -> Call {
        static FIRST: OnceBox<Host> = OnceBox::new();
        let (host, ty, mut is_outermost) = (*FIRST.get_or_init(|| Box::new(host)), typeid::of::<T>(), false);
        // A check that failed during unwinding would abort the process, and hide the first panic.
        if !(host.is_panicking)() && !is_silenced() {
            (host.with_calls)(&mut |calls| {
                is_outermost = !calls.running.contains(&ty);
                calls.running.extend(is_outermost.then_some(ty));
            });
        }
        Call { host, ty, method, is_outermost, changing: None }
    }

    fn take_outstanding(&self, address: usize) -> Option<Outstanding> {
        let mut found = None;
        (self.host.with_calls)(&mut |calls| {
            let position = calls.outstanding.iter().position(|left| (left.ty, left.address) == (self.ty, address));
            found = position.map(|position| calls.outstanding.remove(position));
        });
        found
    }

    /// Checks `value` before a method that `changes` it, and before any other if a check is outstanding.
    #[track_caller]
    pub fn before<T: ?Sized, O, E: Display>(&mut self, value: &T, changes: bool, check: impl FnOnce() -> Result<O, E>) {
        if !self.is_outermost {
            return;
        }
        let (method, outstanding) = (self.method, self.take_outstanding(address(value)));
        if (changes || outstanding.is_some())
            && let Err(violation) = check()
        {
            let Some(Outstanding { method: earlier, has_panicked, .. }) = outstanding else {
                panic!(
                    "the invariant check failed before `{method}`, so something else has changed the value: {violation:#}"
                );
            };
            let reason = if has_panicked { "panicked" } else { "returned a borrow" };
            panic!(
                "the invariant check failed after `{earlier}`, which {reason} and so is checked only now, \
                at the next call, of `{method}`: {violation:#}"
            );
        }
        self.changing = changes.then(|| address(value));
    }

    /// Checks the value that the method has changed.
    #[track_caller]
    pub fn after<O, E: Display>(&mut self, check: impl FnOnce() -> Result<O, E>) {
        if self.changing.take().is_some()
            && let Err(violation) = check()
        {
            panic!("the invariant check failed after `{}`: {violation:#}", self.method);
        }
    }

    /// Checks a value that the method returns.
    #[track_caller]
    pub fn returned<O, E: Display>(&self, check: impl FnOnce() -> Result<O, E>) {
        if self.is_outermost
            && let Err(violation) = check()
        {
            panic!("the invariant check failed on what `{}` returned: {violation:#}", self.method);
        }
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        let (ty, method, has_panicked) = (self.ty, self.method, (self.host.is_panicking)());
        if self.is_outermost {
            (self.host.with_calls)(&mut |calls| {
                calls.running.retain(|&running| running != ty);
                calls.outstanding.extend(self.changing.map(|address| Outstanding {
                    ty,
                    address,
                    method,
                    has_panicked,
                }));
                if calls.outstanding.len() > MOST_OUTSTANDING {
                    calls.outstanding.remove(0);
                }
            });
        }
    }
}

/// Runs a method's body, so that its `return` and `?` end up here.
#[inline(always)]
pub fn run<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Whether a return type borrows, even where it hides its lifetime, as `IterMut<T>` does.
///
/// The call finds [`Owned`] if the type is the same for all lifetimes of a function's argument, and else
/// [`Borrowed`], whose receiver takes one more reference.
#[doc(hidden)]
#[macro_export]
macro_rules! __borrows {
    ($output:ty) => {{
        use $crate::internal::invariant::{Borrowed as _, Owned as _};
        (&$crate::internal::invariant::Returns::<fn(&()) -> $output>::PROBE).borrows()
    }};
}

/// A function type, to ask about its result.
pub struct Returns<F>(PhantomData<F>);

impl<F> Returns<F> {
    /// The value to ask.
    pub const PROBE: Self = Returns(PhantomData);
}

/// A function whose result does not borrow from its argument.
pub trait Independent {}

impl<R> Independent for fn(&()) -> R {}

/// For return types that do not borrow.
pub trait Owned {
    /// False.
    fn borrows(&self) -> bool {
        false
    }
}

impl<F: Independent> Owned for Returns<F> {}

/// For all others.
pub trait Borrowed {
    /// True.
    fn borrows(&self) -> bool {
        true
    }
}

impl<F> Borrowed for &Returns<F> {}
