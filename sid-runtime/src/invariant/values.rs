//! Finding the values of a type in an argument or a result. The macro sees only how types are spelt, so the compiler
//! is asked, by [probes](crate::support::probe).

use super::call::{Call, Moment};
use crate::support::probe::Probe;
use alloc::{boxed::Box, collections::VecDeque, format, rc::Rc, string::String, sync::Arc, vec::Vec};
use core::{any::TypeId, any::type_name, fmt::Display, marker::PhantomData, ops::Deref, pin::Pin};

/// What is found where there is no such part.
pub struct Nothing;

/// The type whose invariant is checked.
pub struct Subject<T: ?Sized>(PhantomData<fn() -> *const T>);

/// The name of a type without its arguments.
fn family<T: ?Sized>() -> &'static str {
    type_name::<T>().split('<').next().unwrap_or_default()
}

impl<T: ?Sized> Subject<T> {
    /// The type itself.
    pub const OWN: Self = Subject(PhantomData);

    /// The type that a guard `G` works on, and the way to the value.
    #[inline(always)]
    pub fn owned_by<G: ?Sized, F: Fn(&G) -> &T>(owner: F) -> (Self, F) {
        (Subject::OWN, owner)
    }

    /// Its id.
    #[inline(always)]
    pub fn id(&self) -> TypeId {
        typeid::of::<T>()
    }

    /// A value to ask whether it is of just this type.
    #[inline(always)]
    pub fn and<'a, U: ?Sized>(&self, value: &'a U) -> Candidate<'a, U, T> {
        Candidate(value, PhantomData)
    }

    /// Whether `find` gives a check for the type. It is not called.
    #[inline(always)]
    pub fn is_specified<O: Offer<T>>(&self, _find: impl Fn(&T) -> O) -> bool {
        O::IS_OFFERED
    }

    /// Offers a call a value of any type that `sid!` has a check for, if it is akin to this one or this has none.
    #[inline(always)]
    #[track_caller]
    pub fn offer<U: ?Sized, O: Offer<U>>(&self, call: &Call, moment: Moment, is_specified: bool, value: &U, offer: O) {
        if O::IS_OFFERED && (!is_specified || family::<T>() == family::<U>()) {
            call.offer(moment, value, &|| offer.check(value));
        }
    }
}

/// For a reference to a [`Subject`].
pub trait Destructor {
    /// Whether the type itself has a `Drop`, which is more than that a field has.
    #[inline(always)]
    fn __sid_has_drop(&self) -> bool {
        false
    }
}

#[allow(drop_bounds, reason = "only a `Drop` of its own can have the attribute")]
impl<T: ?Sized + Drop> Destructor for Subject<T> {
    #[inline(always)]
    fn __sid_has_drop(&self) -> bool {
        true
    }
}

impl<T: ?Sized> Destructor for &Subject<T> {}

/// A value of type `U` that may be a `T`.
pub struct Candidate<'a, U: ?Sized, T: ?Sized>(&'a U, PhantomData<fn() -> *const T>);

/// For what [`Subject::and`] gives.
pub trait Exactly<'a, T: ?Sized> {
    /// The value, if it is one.
    #[inline(always)]
    fn __sid_exactly(&self) -> Option<&'a T> {
        None
    }
}

impl<'a, T: ?Sized> Exactly<'a, T> for Candidate<'a, T, T> {
    #[inline(always)]
    fn __sid_exactly(&self) -> Option<&'a T> {
        Some(self.0)
    }
}

impl<U: ?Sized, T: ?Sized> Exactly<'_, T> for &Candidate<'_, U, T> {}

/// The values in a container, for a [`Probe`] of it. A `Result` or a tuple has two kinds.
pub trait Parts<'a> {
    /// Those of the first kind.
    type First;
    /// Those of the second.
    type Second;

    /// An iterator over the first.
    fn __sid_first(&self) -> Self::First;
    /// One over the second.
    fn __sid_second(&self) -> Self::Second;
}

type NoParts = Option<&'static Nothing>;

macro_rules! parts {
    ($([$($generics:tt)*] $type:ty, |$value:ident| $first:expr => $first_type:ty $(, $second:expr => $second_type:ty)?;)*) => {$(
        impl<'a, $($generics)*> Parts<'a> for Probe<'a, $type> {
            type First = $first_type;
            type Second = parts!(@or $($second_type)?, NoParts);

            #[inline(always)]
            fn __sid_first(&self) -> Self::First {
                let $value = self.0;
                $first
            }

            #[inline(always)]
            fn __sid_second(&self) -> Self::Second {
                parts!(@second self.0, $value $(, $second)?)
            }
        }
    )*};
    (@second $whole:expr, $value:ident) => { None };
    (@second $whole:expr, $value:ident, $second:expr) => {{ let $value = $whole; $second }};
    (@or , $($default:tt)*) => { $($default)* };
    (@or $given:tt, $($default:tt)*) => { $given };
}

parts! {
    [T] Option<T>, |it| it => &'a Option<T>;
    [T, E] Result<T, E>, |it| it => &'a Result<T, E>, it.as_ref().err() => Option<&'a E>;
    [A, B] (A, B), |it| Some(&it.0) => Option<&'a A>, Some(&it.1) => Option<&'a B>;
    [A, B, C] (A, B, C), |it| Some(&it.0) => Option<&'a A>, Some(&it.1) => Option<&'a B>;
    [T] [T], |it| it => &'a [T];
    [T, const N: usize] [T; N], |it| it => &'a [T];
    [T] Vec<T>, |it| it => &'a [T];
    [T] VecDeque<T>, |it| it => &'a VecDeque<T>;
    [T: ?Sized] &mut T, |it| Some(&**it) => Option<&'a T>;
    [T: ?Sized] Box<T>, |it| Some(&**it) => Option<&'a T>;
    [T: ?Sized] Rc<T>, |it| Some(&**it) => Option<&'a T>;
    [T: ?Sized] Arc<T>, |it| Some(&**it) => Option<&'a T>;
    [P: Deref] Pin<P>, |it| Some(&**it) => Option<&'a P::Target>;
}

impl<T: ?Sized> Parts<'_> for &Probe<'_, T> {
    type First = NoParts;
    type Second = NoParts;

    #[inline(always)]
    fn __sid_first(&self) -> NoParts {
        None
    }

    #[inline(always)]
    fn __sid_second(&self) -> NoParts {
        None
    }
}

/// The text of a verdict that does not hold.
#[inline]
pub fn violation<T, E: Display>(verdict: Result<T, E>) -> Option<String> {
    match verdict {
        Ok(_) => None,
        Err(violation) => Some(format!("{violation:#}")),
    }
}

/// What a method with the invariant's name has given, for a [`Probe`] of it.
pub trait Answer {
    /// The text, if it is a verdict that does not hold.
    fn __sid_failure(&self) -> Option<String> {
        None
    }
}

impl<T, E: Display> Answer for Probe<'_, Result<T, E>> {
    fn __sid_failure(&self) -> Option<String> {
        violation(self.0.as_ref())
    }
}

impl<T> Answer for &Probe<'_, T> {}

/// Imports the traits of the probes. On the edition of 2015, a `use` cannot have the path that the user gives.
#[doc(hidden)]
#[macro_export]
macro_rules! __use_probes {
    () => {
        use $crate::internal::invariant::probes::*;
    };
}

/// What the method with this name gives for a reference, or `$default` if its type has none.
#[doc(hidden)]
#[macro_export]
macro_rules! __or_default {
    ($(#[$attribute:meta])* $value:ident.$method:ident(), $type:ty = $default:expr) => {{
        trait Lacking {
            $(#[$attribute])*
            fn $method(&self) -> $type {
                $default
            }
        }
        impl<T: ?$crate::internal::invariant::Sized> Lacking for &T {}
        $value.$method()
    }};
}

/// What the hidden form of a method of `sid!` gives, if that has no inputs.
pub struct Offered<T: ?Sized>(pub fn(&T) -> Option<String>);

/// What stands for that if a type has none.
pub struct Lacks;

/// One of those two.
pub trait Offer<T: ?Sized> {
    /// Whether it is the first.
    const IS_OFFERED: bool = false;

    /// The violation of a value.
    fn check(&self, _value: &T) -> Option<String> {
        None
    }
}

impl<T: ?Sized> Offer<T> for Lacks {}

impl<T: ?Sized> Offer<T> for Offered<T> {
    const IS_OFFERED: bool = true;

    fn check(&self, value: &T) -> Option<String> {
        self.0(value)
    }
}
