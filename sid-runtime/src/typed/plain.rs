//! Values whose type the code knows only as a parameter, but which are in fact integers, `bool`, `char` or text.
#![allow(unsafe_code)]

use alloc::{borrow::Cow, boxed::Box, rc::Rc, string::String, sync::Arc};
use core::{any::TypeId, fmt::Debug, marker::PhantomData};

/// Something to do with each plain type, until it gives an answer.
pub(super) trait Attempt {
    type Answer;

    fn with<T: Debug + core::hash::Hash + 'static>(&self) -> Option<Self::Answer>;
}

pub(super) fn first<A: Attempt>(attempt: &A) -> Option<A::Answer> {
    macro_rules! each {
        ($($type:ty),*) => {
            $(if let answer @ Some(_) = attempt.with::<$type>() { return answer; })*
        };
    }
    each!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, bool, char);
    each!(&'static str, String, Box<str>, Rc<str>, Arc<str>, Cow<'static, str>);
    None
}

/// A plain value, and the references around it.
pub(crate) enum Plain<'a> {
    Bare(&'a dyn Debug, #[cfg_attr(not(feature = "explore"), expect(dead_code, reason = "programs show them"))] usize),
    Optional(Option<&'a dyn Debug>),
}

/// A value that is borrowed for `'a`, and the id of its type.
struct Unknown<'a>(*const (), TypeId, PhantomData<&'a ()>);

impl<'a> Attempt for Unknown<'a> {
    type Answer = Plain<'a>;

    fn with<T: Debug + 'static>(&self) -> Option<Plain<'a>> {
        macro_rules! shapes {
            ($($type:ty, |$value:ident| $plain:expr;)*) => {$(
                if self.1 == TypeId::of::<$type>() {
                    // SAFETY: the types are the same but for lifetimes, which last for the borrow at least. Only
                    // `Debug` is called, which keeps no reference.
                    let $value: &'a $type = unsafe { &*self.0.cast() };
                    return Some($plain);
                }
            )*};
        }
        shapes! {
            T, |value| Plain::Bare(value, 0);
            &T, |value| Plain::Bare(*value, 1);
            &&T, |value| Plain::Bare(**value, 2);
            Option<T>, |value| Plain::Optional(if let Some(inner) = value { Some(inner) } else { None });
            &Option<T>, |value| Plain::Optional(if let Some(inner) = value { Some(inner) } else { None });
            Option<&T>, |value| Plain::Optional(if let Some(inner) = *value { Some(inner) } else { None });
            &Option<&T>, |value| Plain::Optional(if let Some(inner) = **value { Some(inner) } else { None });
        }
        None
    }
}

/// Not generic, so that the search is compiled once.
#[inline(never)]
fn recognise(unknown: Unknown<'_>) -> Option<Plain<'_>> {
    first(&unknown)
}

impl Plain<'_> {
    /// The value, if it is plain.
    pub(crate) fn of<T: ?Sized>(value: &T) -> Option<Plain<'_>> {
        recognise(Unknown(core::ptr::from_ref(value).cast(), typeid::of::<T>(), PhantomData))
    }
}

impl Debug for Plain<'_> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Plain::Bare(value, _) => value.fmt(out),
            Plain::Optional(value) => value.fmt(out),
        }
    }
}
