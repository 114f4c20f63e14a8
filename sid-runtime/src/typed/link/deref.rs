//! A crate's own pointer types.

use super::traits::{Gate, Link};
use crate::typed::guards::Guards;
use core::{marker::PhantomData, ops::Deref};

/// Makes a pointer type of your own a link of typed predicates, which they follow through its `Deref`.
///
/// ```
/// struct Handle<T>(std::rc::Rc<T>);
///
/// impl<T> std::ops::Deref for Handle<T> {
///     type Target = T;
///
///     fn deref(&self) -> &T {
///         &self.0
///     }
/// }
///
/// impl<T> sid::DerefLink for Handle<T> {}
///
/// struct Stack { top: Option<Handle<Item>> }
/// struct Item { below: Option<Handle<Item>> }
///
/// sid::sid! {
///     impl Stack {
///         location Ptr -> Item;
///
///         fn valid() <= items(self.top);
///         items(x: Ptr) <= emp : { x = null } | exists n. x -> Item { below: n } * items(n);
///     }
/// }
///
/// sid::assert_heap!(Stack { top: Some(Handle(Item { below: None }.into())) }.valid());
/// ```
///
/// Its target is the node or any other link, such as a `RefCell` around the node. The pointer must lie in a node or
/// in `self` to be followed, and not in a `Cell`.
pub trait DerefLink: Deref {}

/// For a link that leads to another by the user's `Deref`.
pub struct Dereferenced<Via>(PhantomData<Via>);

// SAFETY: the target is borrowed from the link, and so lasts as long as the link's borrow, whatever `deref` does.
#[diagnostic::do_not_recommend]
unsafe impl<N, Via, A, L: DerefLink<Target: Link<N, Via, A>>> Link<N, Dereferenced<Via>, A> for L {
    const IS_PLAIN: bool = false;
    const OWNS: bool = false;
    const IS_COUNTED: bool = false;
    const DETACHES: bool = false;
    const RUNS_CODE: bool = true;
    const GATE: Option<Gate> = <L::Target>::GATE;
    type Loan<'s> = &'s ();

    #[inline(always)]
    unsafe fn address(&self, guards: &mut Guards<'_, '_>) -> *const N {
        // SAFETY: the caller's promise.
        unsafe { <L::Target>::address(self, guards) }
    }

    #[inline(always)]
    unsafe fn open<const LASTS: bool>(&self, guards: &mut Guards<'_, '_>) -> *const N {
        // SAFETY: the caller's promise. The link does not detach, so that covers its borrow.
        unsafe { <L::Target>::open::<true>(self, guards) }
    }
}
