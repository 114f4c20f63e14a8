//! What a checker asks the compiler about its inputs, keys and links.

use crate::support::probe::Probe;

/// The inputs of a method, of which each pass needs its own. With one that is not `Clone`, it runs one pass only.
pub trait Input<T> {
    /// Whether it is `Clone`.
    #[inline(always)]
    fn __sid_is_clone(&self) -> bool {
        true
    }

    /// A clone, if so.
    fn __sid_clone(&self) -> T;
}

impl<T: Clone> Input<T> for Probe<'_, T> {
    #[inline(always)]
    fn __sid_clone(&self) -> T {
        self.0.clone()
    }
}

impl<T> Input<T> for &Probe<'_, T> {
    fn __sid_is_clone(&self) -> bool {
        false
    }

    fn __sid_clone(&self) -> T {
        unreachable!("an input that is not `Clone` has one pass")
    }
}

/// A link that is compared with a location of type `T`.
pub struct Expected<'a, L: ?Sized, T>(pub &'a L, pub core::marker::PhantomData<T>);

/// For three references to an [`Expected`]. What is still to be inferred of the link's type, as in `key.into()` or
/// `ptr::null_mut()`, is taken from the location's, as Rust's own `==` would.
pub trait Infer<'a, L: ?Sized> {
    /// The link.
    fn __sid_infer(&self) -> &'a L;
}

impl<'a, T> Infer<'a, T> for &&Expected<'a, T, T> {
    #[inline(always)]
    fn __sid_infer(&self) -> &'a T {
        self.0
    }
}

impl<'a, N> Infer<'a, *mut N> for &Expected<'a, *mut N, *const N> {
    #[inline(always)]
    fn __sid_infer(&self) -> &'a *mut N {
        self.0
    }
}

impl<'a, L: ?Sized, T> Infer<'a, L> for Expected<'a, L, T> {
    #[inline(always)]
    fn __sid_infer(&self) -> &'a L {
        self.0
    }
}

/// Locations whose keys are integers, so that `==` is not the user's.
pub trait Integer {
    /// A number that no other key of the type has, if it is an integer and not null.
    fn __sid_index(&self) -> Option<u64>;
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Integer for Probe<'_, Option<$type>> {
            #[inline(always)]
            fn __sid_index(&self) -> Option<u64> {
                if let Some(key) = *self.0 { Some(key as u64) } else { None }
            }
        }

        impl Integer for Probe<'_, Option<core::num::NonZero<$type>>> {
            #[inline(always)]
            fn __sid_index(&self) -> Option<u64> {
                self.0.map(|key| key.get() as u64)
            }
        }
    )*};
}

integers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);

impl<T> Integer for &Probe<'_, T> {
    #[inline(always)]
    fn __sid_index(&self) -> Option<u64> {
        None
    }
}
