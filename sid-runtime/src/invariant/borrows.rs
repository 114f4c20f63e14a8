//! Checking an argument after the method has used it.
//!
//! # Safety
//! The body works through a reborrow of the argument, and the check reads through the pointer that this came
//! from. That is sound once nothing that the body has derived from the reborrow is in use. The signature tells: its
//! lifetime is the method's own, and neither the result nor another argument has it. The macro sees that unless
//! the result hides a lifetime, which [`borrows!`](crate::__borrows) asks the compiler.
#![allow(unsafe_code)]

use core::{marker::PhantomData, pin::Pin};

/// What an argument points to.
pub struct Lent<T: ?Sized>(*const T);

// SAFETY: it stands for a `&mut T`.
unsafe impl<T: ?Sized + Send> Send for Lent<T> {}
// SAFETY: it gives only `&T`.
unsafe impl<T: ?Sized + Sync> Sync for Lent<T> {}

impl<T: ?Sized> Lent<T> {
    /// The value.
    ///
    /// # Safety
    /// The method has not returned, but its body has, and [nothing of the reborrow is left](self#safety).
    #[inline(always)]
    pub unsafe fn get(&self) -> &T {
        // SAFETY: the caller's promise.
        unsafe { &*self.0 }
    }
}

/// A mutable reference.
pub trait Exclusive {
    /// What it points to.
    type Target: ?Sized;

    /// Puts a reborrow in its place.
    fn lend(&mut self) -> Lent<Self::Target>;
}

impl<T: ?Sized> Exclusive for &mut T {
    type Target = T;

    #[inline(always)]
    fn lend(&mut self) -> Lent<T> {
        let pointer: *mut T = *self;
        // SAFETY: the new reference has the lifetime of the one that it replaces.
        *self = unsafe { &mut *pointer };
        Lent(pointer)
    }
}

impl<T: ?Sized> Exclusive for Pin<&mut T> {
    type Target = T;

    #[inline(always)]
    fn lend(&mut self) -> Lent<T> {
        // SAFETY: a `Pin` has the layout of its pointer, and the value stays where it is.
        Exclusive::lend(unsafe { &mut *core::ptr::from_mut(self).cast::<&mut T>() })
    }
}

/// Whether a return type hides a lifetime, as `IterMut<T>` does.
///
/// The call finds [`Owned`] if the type is the same for all lifetimes of a function's argument, and else
/// [`Borrowed`], whose receiver takes one more reference.
#[doc(hidden)]
#[macro_export]
macro_rules! __borrows {
    ($output:ty) => {{
        use $crate::internal::invariant::{Borrowed as _, Owned as _};
        (&$crate::internal::invariant::Function::<fn(&()) -> $output>::PROBE).__sid_borrows()
    }};
}

/// A function type, to ask about its result.
pub struct Function<F>(PhantomData<F>);

impl<F> Function<F> {
    /// The value to ask.
    pub const PROBE: Self = Function(PhantomData);
}

/// A function whose result does not borrow from its argument.
pub trait Independent {}

impl<R> Independent for fn(&()) -> R {}

/// For return types that do not borrow.
pub trait Owned {
    /// False.
    #[inline(always)]
    fn __sid_borrows(&self) -> bool {
        false
    }
}

impl<F: Independent> Owned for Function<F> {}

/// For all others.
pub trait Borrowed {
    /// True.
    #[inline(always)]
    fn __sid_borrows(&self) -> bool {
        true
    }
}

impl<F> Borrowed for &Function<F> {}
