//! Locations that are pointers: from a link to its address, and from there to the node.
#![allow(unsafe_code)]

use super::guards::{Guards, Note};
use super::link::{Access, Compared, Gate, Link, Reads, through};
use super::ownership::Owner;
use super::pass::Pass;
use super::prefetch::prefetch;
use super::show::Shown;
use crate::support::stack::Buffer;
use core::marker::PhantomData;

/// A location whose node may be read.
pub struct Pointer<'check, N> {
    /// The node's address, or null. Generated code only reads it.
    pub address: *const N,
    /// A reference, so that an `Option` of this is two words, which unoptimised code does not copy through memory.
    gate: &'static Option<Gate>,
    node: PhantomData<&'check ()>,
}

impl<N> Copy for Pointer<'_, N> {}

impl<N> Clone for Pointer<'_, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'check, N> Pointer<'check, N> {
    /// Null.
    pub const NULL: Self = Pointer { address: core::ptr::null(), gate: &None, node: PhantomData };

    /// The node, unless there is none or the guards meet an obstacle. Only now is a cell or a lock around it touched.
    #[inline(always)]
    pub fn read(self, guards: &mut Guards<'_, 'check>) -> Option<&'check N> {
        let mut node = self.address;
        if let Some(gate) = *self.gate
            && node as usize != 0
        {
            // SAFETY: the address and the gate are those of one link, which these guards have opened.
            node = unsafe { gate(node as *const (), guards) } as *const N;
        }
        // SAFETY: behind its gate, the node of an opened link lasts as long as the guards.
        if node as usize == 0 { None } else { Some(unsafe { &*node }) }
    }

    /// A way to look at the node which leaves the guards as they are. There is none if they have moved a node.
    pub fn preview(self, guards: &Guards<'_, 'check>) -> Option<Preview<'check, N>> {
        (!guards.has_moved && !self.has_no_node(guards)).then_some(Preview(self, guards.leaks))
    }

    /// Whether it is null, or a weak pointer whose node is gone.
    pub fn has_no_node(self, guards: &Guards<'_, 'check>) -> bool {
        self.address.is_null() || guards.is_gone(self.address.addr())
    }

    /// The location as messages have it.
    pub fn shown(self, guards: &Guards<'_, 'check>) -> Shown {
        let address = self.address.addr();
        if guards.is_gone(address) { Shown::Gone(address) } else { Shown::pointer(self.address) }
    }
}

/// A node that the rules have not reached, and whether the guards leak what only they own.
pub struct Preview<'check, N>(Pointer<'check, N>, bool);

impl<N> Preview<'_, N> {
    /// Shows the node to `look`, a method with one more argument, unless it is borrowed mutably or locked.
    pub fn show<R, A>(self, receiver: R, argument: A, look: impl FnOnce(R, A, &N)) {
        let buffer = &mut Buffer::uninit();
        // SAFETY: the pass's guards keep all up to the gate, and these what lies behind it. `look` cannot keep the reference.
        let guards = &mut unsafe { Guards::new(buffer, self.1) };
        if let Some(node) = self.0.read(guards) {
            look(receiver, argument, node);
        }
    }
}

/// The `null:` of a location type. Nothing is read through it.
pub struct Sentinel {
    /// The address of its node.
    node: usize,
    /// Or else, if only a read through a raw pointer could find that, the pointer.
    raw: usize,
}

impl Sentinel {
    /// One that no link is.
    pub const NONE: Sentinel = Sentinel { node: 0, raw: 0 };
}

/// A [`Sentinel`], or `()` for a location type that has none, which then costs nothing even without optimisation.
pub trait Null {
    /// Whether there is one.
    const IS_GIVEN: bool;

    /// It, or one that no link is.
    fn get(&self) -> &Sentinel;
}

impl Null for () {
    const IS_GIVEN: bool = false;

    #[inline(always)]
    fn get(&self) -> &Sentinel {
        &Sentinel::NONE
    }
}

impl Null for &Sentinel {
    const IS_GIVEN: bool = true;

    #[inline(always)]
    fn get(&self) -> &Sentinel {
        self
    }
}

/// The gate of a link whose node may have been moved.
///
/// # Safety
/// `node` is the place from which the node of an opened link has come.
unsafe fn to_moved<N, Via, A, L: Link<N, Via, A>>(node: *const (), guards: &mut Guards<'_, '_>) -> *const () {
    // SAFETY: this leads back to what the link has been opened to.
    unsafe { through(L::GATE, guards.trace::<N>(node.cast(), Note::MovedTo).cast(), guards) }
}

/// The links to nodes `N` that the access `A` accepts, in a pass `P`. Its functions give `None` if the guards
/// meet an obstacle, or if the fast pass finds that the link does not have the owner that it needs.
pub struct Links<N, A, P>(PhantomData<(N, A, P)>);

impl<N, A: Access, P: Pass> Links<N, A, P> {
    /// Whether a link may lead to the place to which the guards have moved a node.
    const fn may_have_moved<Via, L: Link<N, Via, A>>() -> bool {
        A::KEEPS && !A::IS_VOUCHED && (L::IS_IN_PLACE || !L::OWNS || !L::IS_PLAIN)
    }

    /// A link as a sentinel.
    #[inline(always)]
    pub fn sentinel<Via, L: Link<N, Via, A>>(link: &L, guards: &mut Guards<'_, '_>) -> Option<Sentinel> {
        guards.stop_at(None);
        // SAFETY: the link is borrowed.
        let node = unsafe { L::address(link, guards) }.addr();
        guards.obstacle.is_none().then_some(Sentinel { node, raw: guards.stopped_at() })
    }

    /// Asks for the node of a link, if nothing can tell that the link has been read.
    #[inline(always)]
    pub fn prefetch<Via, L: Link<N, Via, A>>(link: &L, guards: &mut Guards<'_, '_>) {
        if L::IS_PLAIN {
            // SAFETY: the link is borrowed.
            prefetch::<N>(unsafe { L::address(link, guards) }.addr());
        }
    }

    /// The address of a link that is only compared.
    #[inline(always)]
    pub fn address<Via, L: Link<N, Via, A>, S: Null>(
        link: &L,
        guards: &mut Guards<'_, '_>,
        sentinel: S,
    ) -> Option<*const N> {
        if !L::IS_PLAIN {
            guards.stop_at(Some(sentinel.get().raw));
        }
        // SAFETY: the link is borrowed.
        let mut address = unsafe { L::address(link, guards) };
        if const { Self::may_have_moved::<Via, L>() } && guards.has_moved {
            address = guards.trace(address, Note::MovedFrom);
        }
        if !L::IS_PLAIN && guards.obstacle.is_some() {
            return None;
        }
        if S::IS_GIVEN && sentinel.get().node == address as usize {
            return Some(core::ptr::null());
        }
        Some(address)
    }
}

impl<N, P> Links<N, Compared, P> {
    /// Shows the node of a listed link to `look`, unless a raw pointer, a borrow or a lock is in the way. `leaks`
    /// is as for the guards of the pass.
    pub fn show<Via, L: Link<N, Via, Compared>>(link: &L, leaks: bool, look: impl FnOnce(&N)) {
        let buffer = &mut Buffer::uninit();
        // SAFETY: `look` cannot keep the reference.
        let guards = &mut unsafe { Guards::new(buffer, leaks) };
        // SAFETY: the link is borrowed for longer than these guards last. Under this access, a raw pointer opens to null.
        let address = unsafe { L::open::<true>(link, guards) };
        Pointer { address, gate: const { &L::GATE }, node: PhantomData }.read(guards).map(look);
    }
}

/// What a pointer can be compared with where no link can be read.
#[diagnostic::on_unimplemented(
    message = "inside a closure, a location can be compared only with a pointer or a reference, not with `{Self}`",
    label = "a `*const {N}` or a `&{N}` is needed here",
    note = "write `&` before a node; to compare any other link, write a `for` in the rule in place of the closure"
)]
pub trait AsAddress<N> {
    /// The address.
    fn address(&self) -> *const N;
}

macro_rules! addresses {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<N> AsAddress<N> for $type {
            #[inline(always)]
            fn address(&self) -> *const N {
                *self
            }
        }
    )*};
}

addresses!(*const N, *mut N, &N, &mut N);

impl<N, A: Reads, P: Pass> Links<N, A, P> {
    /// The location of a link that is borrowed for the whole pass.
    #[inline(always)]
    pub fn follow<'check, Via, L: Link<N, Via, A>, S: Null>(
        link: &'check L,
        guards: &mut Guards<'_, 'check>,
        sentinel: S,
        owner: impl Owner,
    ) -> Option<Pointer<'check, N>> {
        // SAFETY: the borrow outlives the guards.
        unsafe { Self::open::<true, _, _, _, _>(link, guards, sentinel, owner) }
    }

    /// The same for one that may be a temporary. The compiler checks that this is enough.
    #[inline(always)]
    pub fn follow_temporary<'s, 'check, Via, L: Link<N, Via, A, Loan<'s>: 'check> + 'check, S: Null>(
        link: &'s L,
        guards: &mut Guards<'_, 'check>,
        sentinel: S,
        owner: impl Owner,
    ) -> Option<Pointer<'check, N>> {
        // SAFETY: by the bounds, the link detaches or its borrow outlives the guards.
        unsafe { Self::open::<false, _, _, _, _>(link, guards, sentinel, owner) }
    }

    /// # Safety
    /// As for [`Link::open`].
    #[inline(always)]
    unsafe fn open<'check, const LASTS: bool, Via, L: Link<N, Via, A>, S: Null, O: Owner>(
        link: &L,
        guards: &mut Guards<'_, 'check>,
        sentinel: S,
        owner: O,
    ) -> Option<Pointer<'check, N>> {
        if !L::IS_PLAIN {
            guards.stop_at(Some(sentinel.get().raw));
        }
        if const { P::ELIDES_MARKS && O::IS_DEMANDED && L::IS_COUNTED } {
            guards.has_met_clone = false;
        }
        // SAFETY: the caller's promise.
        let (mut address, mut gate) = (unsafe { L::open::<LASTS>(link, guards) }, const { &L::GATE });
        if const { Self::may_have_moved::<Via, L>() } && guards.has_moved {
            address = guards.trace(address, Note::MovedFrom);
            gate = const { &Some(to_moved::<N, Via, A, L> as Gate) };
        }
        if !L::IS_PLAIN && guards.obstacle.is_some() {
            return None;
        }
        if S::IS_GIVEN && sentinel.get().node == address as usize {
            address = core::ptr::null();
        }
        if const { P::ELIDES_MARKS && O::IS_DEMANDED } && address as usize != 0 {
            let has_clone = L::IS_COUNTED && guards.has_met_clone;
            if has_clone || !owner.owns(L::OWNS, || link.slot(), address as usize) {
                return None;
            }
        }
        Some(Pointer { address, gate, node: PhantomData })
    }
}
