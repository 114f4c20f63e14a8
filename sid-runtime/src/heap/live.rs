//! Nodes that are linked by pointers, read where they lie.
//!
//! A [`Pointer`] erases a node's type but remembers how to read it. It stays valid for as long as
//! the roots of a check are borrowed: a check runs no code but this crate's and that of [`Node`] and
//! [`AnyLink`], which promise to change nothing, so no node is dropped, moved or borrowed mutably in the meantime. No
//! pointer outlives the check. A check may also call the allocator, which could reach nodes only by
//! raw pointers, whose contract forbids it to write.
#![allow(unsafe_code)]

use super::Shape;
use crate::logic::system::UNTYPED;
use crate::support::rarely;
use alloc::{boxed::Box, rc::Rc, rc::Weak, sync::Arc};
use core::any::TypeId;
use core::cell::{Cell, RefCell};
use core::hash::{Hash, Hasher};
use core::sync::atomic::{AtomicPtr, Ordering};
use core::{fmt, marker::PhantomData, ops::Deref, pin::Pin, ptr, ptr::NonNull};

/// A node whose links are pointers. `#[derive(Node)]` implements it.
///
/// # Safety
/// Only the derive may implement it. Checks hold unguarded pointers to nodes, so reading a link must
/// change nothing and give the same answer each time.
#[diagnostic::on_unimplemented(note = "add `#[derive(sid::Node)]` to the node type")]
pub unsafe trait Node: Sized {
    /// The reader of the type that most cells from here on are likely to have: the target of the
    /// first link. As an associated type, it would expose a private node of a public header.
    #[doc(hidden)]
    const NEXT: &'static Reader;

    #[doc(hidden)]
    const SHAPE: &'static Shape;

    /// Whether every link is the sole owner of its target.
    #[doc(hidden)]
    const OWNS_TARGETS: bool;

    #[doc(hidden)]
    fn link(&self, index: usize) -> Pointer<'_>;
}

/// Anything that leads to a node or is null, raw pointers included.
///
/// # Safety
/// As for [`Node`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not lead to a node",
    note = "the target needs `#[derive(sid::Node)]`; if the links are indices or keys, put `#[sid(key = ...)]` on the node type",
    note = "typed predicates, in an `impl` block of `sid!`, need no derive and take more kinds of link"
)]
pub unsafe trait AnyLink {
    /// The node's type.
    type Target: Node;

    /// Whether nothing else can lead to the target but by way of this link.
    const OWNS: bool;

    /// Where it leads.
    fn pointer(&self, vouched: Vouched) -> Pointer<'_>;
}

/// Proof that a link is being read by [`follow`] or [`follow_raw`]. It stands in for an `unsafe fn`,
/// which derived code could not declare in a crate that forbids unsafe code.
#[derive(Debug)]
pub struct Vouched(());

/// A safe way to a node, or null: a [`Node`] or [`Null`] inside any nesting of `&`, `&mut`, `Box`,
/// `Rc`, `rc::Weak`, `Arc`, `Pin`, `Option`, `Cell` and `RefCell`.
///
/// `None` and `Weak::new()` are null. A `Weak` whose target is gone is not null, and has no cell.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a safe link to a node",
    note = "mark a raw pointer field `#[sid(unsafe(link))]`, and pass a raw root as `unsafe {{ pointer.as_ref() }}`",
    note = "the target needs `#[derive(sid::Node)]`; if the links are indices or keys, put `#[sid(key = ...)]` on the node type",
    note = "typed predicates, in an `impl` block of `sid!`, need no derive and take more kinds of link"
)]
pub trait Link: AnyLink {}

/// Where a safe link leads.
#[inline(always)]
pub fn follow<L: Link>(link: &L) -> Pointer<'_> {
    link.pointer(Vouched(()))
}

/// Where any link leads.
///
/// # Safety
/// If it is a raw pointer, it is null or points to a valid node that nothing writes to while the
/// result is in use.
#[inline(always)]
pub unsafe fn follow_raw<L: AnyLink>(link: &L) -> Pointer<'_> {
    link.pointer(Vouched(()))
}

/// The null argument of `check_live`.
#[derive(Clone, Copy, Debug)]
pub struct Null;

// SAFETY: it reads nothing.
unsafe impl Node for Null {
    const NEXT: &'static Reader = Reader::NOTHING;
    const SHAPE: &'static Shape = &Shape { name: "null", links: &[], kind: UNTYPED };
    const OWNS_TARGETS: bool = true;

    fn link(&self, _: usize) -> Pointer<'_> {
        Pointer::NULL
    }
}

// SAFETY: it reads nothing.
unsafe impl AnyLink for Null {
    type Target = Null;
    const OWNS: bool = true;

    fn pointer(&self, _: Vouched) -> Pointer<'_> {
        Pointer::NULL
    }
}

impl Link for Null {}

/// How to read the nodes of one type.
#[derive(Debug)]
pub struct Reader {
    pub(crate) shape: &'static Shape,
    pub(crate) owns_targets: bool,
    /// Two nodes of this type lie at least 2 to this power apart.
    pub(crate) spacing: u32,
    /// Tells types apart. A reader's address does not, and instances of a generic type share a shape.
    pub(crate) type_id: fn() -> TypeId,
    link: Option<unsafe fn(*const (), usize) -> Pointer<'static>>,
}

impl Reader {
    const NOTHING: &'static Reader =
        &Reader { shape: Null::SHAPE, owns_targets: true, spacing: 0, type_id: typeid::of::<Null>, link: None };

    /// The reader of `N`.
    #[inline(always)]
    pub const fn of<N: Node>() -> &'static Reader {
        const {
            let spacing = if size_of::<N>() == 0 { 0 } else { size_of::<N>().ilog2() };
            &Reader {
                shape: N::SHAPE,
                owns_targets: N::OWNS_TARGETS,
                spacing,
                type_id: typeid::of::<N>,
                link: Some(read_link::<N>),
            }
        }
    }
}

/// # Safety
/// `node` points to a valid `N`, and the caller shortens the result's lifetime to that of the node.
#[inline(always)]
unsafe fn read_link<N: Node>(node: *const (), index: usize) -> Pointer<'static> {
    // SAFETY: the caller's promise.
    let Pointer { address, reader, .. } = unsafe { &*node.cast::<N>() }.link(index);
    Pointer { address, reader, node: PhantomData }
}

/// Null, a node that is valid for `'a`, or the address of one that is gone.
#[derive(Clone, Copy, Debug)]
pub struct Pointer<'a> {
    address: *const (),
    reader: &'static Reader,
    node: PhantomData<&'a ()>,
}

impl<'a> Pointer<'a> {
    /// Null.
    pub const NULL: Self = Pointer { address: ptr::null(), reader: Reader::NOTHING, node: PhantomData };

    /// Null as a link to an `N`. With it, a field's reader is a constant whatever the field holds.
    #[inline(always)]
    fn null<N: Node>() -> Self {
        Pointer { reader: Reader::of::<N>(), ..Pointer::NULL }
    }

    /// A pointer to `node`.
    #[inline(always)]
    pub fn to<N: Node>(node: &'a N) -> Self {
        const { assert!(size_of::<N>() > 0, "a node needs an address of its own, so it cannot be zero-sized") };
        Pointer { address: ptr::from_ref(node).cast(), reader: Reader::of::<N>(), node: PhantomData }
    }

    /// How to read the node, if there is one.
    #[inline(always)]
    pub(crate) fn reader(self) -> Option<&'static Reader> {
        (!self.address.is_null() && self.reader.link.is_some()).then_some(self.reader)
    }

    /// The node's link at `index`; null if there is no node.
    pub(crate) fn link(self, index: usize) -> Pointer<'a> {
        match self.reader().and_then(|reader| reader.link) {
            // SAFETY: a pointer's reader is that of the type at its address, which is valid for `'a`.
            Some(link) => unsafe { link(self.address, index) },
            None => Pointer::NULL,
        }
    }

    /// The links at `indices`, without an indirect call, if the node has the reader `N::NEXT`.
    #[inline(always)]
    pub(crate) fn links_of<N: Node, const K: usize>(self, indices: [usize; K]) -> Option<[Pointer<'a>; K]> {
        let link = const { N::NEXT.link }?;
        if self.address.is_null() || !ptr::eq(self.reader, N::NEXT) {
            return None;
        }
        let (mut links, mut at) = ([Pointer::NULL; K], 0);
        while at < K {
            // SAFETY: the readers are one, so this is the very function that `Pointer::link` would call.
            links[at] = unsafe { link(self.address, indices[at]) };
            at += 1;
        }
        Some(links)
    }

    /// The address alone.
    #[inline(always)]
    pub fn address(self) -> Address {
        Address(self.address.addr())
    }
}

/// A node and another embedded at its start share an address, and differ in type.
impl PartialEq for Pointer<'_> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        #[cold]
        #[inline(never)]
        fn have_one_type(left: &Reader, right: &Reader) -> bool {
            (left.type_id)() == (right.type_id)()
        }
        self.address == other.address
            && (ptr::eq(self.reader, other.reader)
                || other.address.is_null()
                || have_one_type(self.reader, other.reader))
    }
}

impl Eq for Pointer<'_> {}

impl Hash for Pointer<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.address.addr());
    }
}

/// The address of a live node, as a [`Violation`](crate::Violation) reports it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub(crate) usize);

impl Address {
    /// The address that `pointer` holds. For an `Rc<RefCell<T>>`, that of `RefCell::as_ptr`.
    pub fn of<T>(pointer: *const T) -> Address {
        Address(pointer.addr())
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:#x}", self.0)
    }
}

/// Links that lead wherever the link inside them does.
macro_rules! wrappers {
    ($($type:ty, owns: $owns:expr, |$outer:ident| $inner:expr;)*) => {$(
        // SAFETY: it only reads, and calls no code of the user's.
        unsafe impl<L: AnyLink> AnyLink for $type {
            type Target = L::Target;
            const OWNS: bool = $owns && L::OWNS;

            #[inline(always)]
            #[allow(unused_unsafe, reason = "only the cells and `Weak` need it")]
            fn pointer(&self, vouched: Vouched) -> Pointer<'_> {
                let $outer = self;
                // SAFETY: where the inner link is borrowed without a guard, it is alive now, and
                // by the module's argument nothing disturbs it during the check.
                L::pointer(unsafe { $inner }, vouched)
            }
        }

        impl<L: Link> Link for $type {}
    )*};
}

wrappers! {
    &L, owns: false, |link| link;
    &mut L, owns: true, |link| link;
    Box<L>, owns: true, |link| link;
    Rc<L>, owns: false, |link| link;
    Arc<L>, owns: false, |link| link;
    Cell<L>, owns: true, |link| &*link.as_ptr();
    RefCell<L>, owns: true, |link| link.try_borrow_unguarded().expect("cannot check a structure while one of its `RefCell`s is borrowed mutably");
    Option<L>, owns: true, |link| match link {
        Some(link) => link,
        None => return Pointer::null::<L::Target>(),
    };
    Weak<L>, owns: false, |link| match link.strong_count() {
        0 => {
            rarely();
            let gone = Pointer { address: link.as_ptr().cast(), ..Pointer::NULL };
            return if link.ptr_eq(&Weak::new()) { Pointer::null::<L::Target>() } else { gone };
        }
        _ => &*link.as_ptr(),
    };
}

// SAFETY: it only reads, and does not call `Deref`.
unsafe impl<P: AnyLink + Deref<Target: AnyLink<Target = <P as AnyLink>::Target>>> AnyLink for Pin<P> {
    type Target = <P as AnyLink>::Target;
    const OWNS: bool = P::OWNS;

    #[inline(always)]
    fn pointer(&self, vouched: Vouched) -> Pointer<'_> {
        // SAFETY: `Pin<P>` has the layout of `P`, and the pointee is only read.
        unsafe { &*ptr::from_ref(self).cast::<P>() }.pointer(vouched)
    }
}

impl<P: Link + Deref<Target: AnyLink<Target = <P as AnyLink>::Target>>> Link for Pin<P> {}

macro_rules! raw_pointers {
    ($($type:ty, |$link:ident| $address:expr;)*) => {$(
        // SAFETY: it only reads the pointer.
        unsafe impl<N: Node> AnyLink for $type {
            type Target = N;
            const OWNS: bool = false;

            #[inline(always)]
            fn pointer(&self, _: Vouched) -> Pointer<'_> {
                let $link = self;
                let address: *const N = $address;
                Pointer { address: address.cast(), reader: Reader::of::<N>(), node: PhantomData }
            }
        }
    )*};
}

raw_pointers! {
    *const N, |link| *link;
    *mut N, |link| *link;
    NonNull<N>, |link| link.as_ptr();
    AtomicPtr<N>, |link| link.load(Ordering::Acquire);
}
