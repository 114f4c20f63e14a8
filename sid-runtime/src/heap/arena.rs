//! Heaps of nodes that name each other by index or key.

use super::{Fields, Heap, Names, Shape};
use alloc::{format, string::String};
use core::{any::type_name, cell::Cell, fmt::Debug, hash::Hash};

/// A node whose links are keys. `#[derive(Node)]` with `#[sid(key = K)]` implements it.
#[diagnostic::on_unimplemented(note = "add `#[derive(sid::Node)]` and `#[sid(key = ...)]` to the node type")]
pub trait KeyedNode {
    /// The type of the keys.
    type Key: Copy + Eq + Hash + Debug;

    /// Whether some slots hold no cell.
    #[doc(hidden)]
    const VACANCIES: bool;

    /// Whether `key` means null to this type, or to one of its variants.
    #[doc(hidden)]
    fn is_null(key: Self::Key) -> bool;

    /// `None` for a vacant slot, and for a node `at` a key that means null to it.
    #[doc(hidden)]
    fn shape(&self, at: Option<Self::Key>) -> Option<&'static Shape>;

    #[doc(hidden)]
    fn link(&self, index: usize) -> Option<Self::Key>;
}

impl<N: KeyedNode> KeyedNode for Option<N> {
    type Key = N::Key;
    const VACANCIES: bool = true;

    #[inline]
    fn is_null(key: N::Key) -> bool {
        N::is_null(key)
    }

    #[inline]
    fn shape(&self, at: Option<N::Key>) -> Option<&'static Shape> {
        self.as_ref()?.shape(at)
    }

    #[inline]
    fn link(&self, index: usize) -> Option<N::Key> {
        self.as_ref()?.link(index)
    }
}

impl<N: KeyedNode> KeyedNode for &N {
    type Key = N::Key;
    const VACANCIES: bool = N::VACANCIES;

    #[inline]
    fn is_null(key: N::Key) -> bool {
        N::is_null(key)
    }

    #[inline]
    fn shape(&self, at: Option<N::Key>) -> Option<&'static Shape> {
        N::shape(self, at)
    }

    #[inline]
    fn link(&self, index: usize) -> Option<N::Key> {
        N::link(self, index)
    }
}

/// A field that holds a key of type `K`, or none.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a link with key `{K}`",
    note = "a link is the key itself or an `Option` of it, possibly in a `Cell`",
    note = "typed predicates, in an `impl` block of `sid!`, need no derive and take more kinds of link"
)]
pub trait KeyLink<K> {
    /// The key.
    fn key(&self) -> Option<K>;
}

macro_rules! key_links {
    ($($type:ty => |$link:ident| $key:expr;)*) => {$(
        impl<K: Copy> KeyLink<K> for $type {
            #[inline]
            fn key(&self) -> Option<K> {
                let $link = self;
                $key
            }
        }
    )*};
}

key_links! {
    K => |link| Some(*link);
    Option<K> => |link| *link;
    Cell<K> => |link| Some(link.get());
    Cell<Option<K>> => |link| link.get();
}

struct View<N> {
    node: N,
    shape: &'static Shape,
}

impl<N: KeyedNode> View<N> {
    #[inline]
    fn of(node: N, at: Option<N::Key>) -> Option<Self> {
        Some(View { shape: node.shape(at)?, node })
    }
}

impl<N: KeyedNode> Fields<Option<N::Key>> for View<N> {
    #[inline]
    fn count(&self) -> usize {
        self.shape.links.len()
    }

    #[inline]
    fn field(&self, index: usize) -> Option<N::Key> {
        self.node.link(index)
    }

    #[inline]
    fn kind(&self) -> u64 {
        self.shape.kind
    }

    fn names(&self) -> Option<Names> {
        Some(self.shape.names())
    }
}

/// A slice of nodes that link to each other by index, as a [`Heap`]. Its values are
/// `Option<index>`, with `None` for null. A `None` element or a unit variant is a vacant slot.
///
/// ```
/// #[derive(sid::Node)]
/// #[sid(key = usize)]
/// struct Item { #[sid(link)] next: Option<usize> }
///
/// sid::sid! {
///     list(x) <= emp : { x = null } | exists n. x -> Item { next: n } * list(n);
/// }
///
/// let items = [Item { next: Some(1) }, Item { next: None }];
/// assert!(list::check(&sid::Arena::new(&items), Some(0)).is_ok());
/// ```
#[derive(Debug)]
pub struct Arena<'a, N> {
    nodes: &'a [N],
}

impl<'a, N: KeyedNode> Arena<'a, N> {
    /// The heap of `nodes`.
    pub fn new(nodes: &'a [N]) -> Self {
        Arena { nodes }
    }
}

impl<N: KeyedNode<Key: TryFrom<usize>>> Arena<'_, N> {
    /// The index of each slot that holds a cell, and its key if it has one.
    fn occupied(&self) -> impl Iterator<Item = (usize, Option<N::Key>)> {
        let keyed = (0..self.nodes.len()).map(|index| (index, N::Key::try_from(index).ok()));
        keyed.filter(|&(index, key)| self.nodes[index].shape(key).is_some())
    }
}

/// `value`, or null if it is a key that `N` takes for null and `heap` has no cell there.
#[inline]
fn normalised<N: KeyedNode>(heap: &impl Heap<Value = Option<N::Key>>, value: Option<N::Key>) -> Option<N::Key> {
    value.filter(|&key| !N::is_null(key) || heap.cell(value).is_some())
}

impl<N: KeyedNode<Key: TryInto<usize> + TryFrom<usize>>> Heap for Arena<'_, N> {
    type Value = Option<N::Key>;
    const NULL: Self::Value = None;

    #[inline]
    fn cell(&self, at: Self::Value) -> Option<impl Fields<Self::Value>> {
        View::of(self.nodes.get(self.slot(at)?)?, at)
    }

    fn locations(&self) -> impl Iterator<Item = Self::Value> {
        self.occupied().map(|(_, key)| key).filter(Option::is_some)
    }

    fn len(&self) -> usize {
        if N::VACANCIES { self.occupied().count() } else { self.nodes.len() }
    }

    #[inline]
    fn slot(&self, at: Self::Value) -> Option<usize> {
        at?.try_into().ok()
    }

    #[inline]
    fn normalised(&self, value: Self::Value) -> Self::Value {
        normalised::<N>(self, value)
    }

    fn caveat(&self) -> Option<String> {
        let (index, _) = self.occupied().find(|(_, key)| key.is_none())?;
        Some(format!(
            "slot {index} holds a node, but no key of type `{}` is {index}: leave the slot vacant, or use `Keyed` to map keys to slots",
            type_name::<N::Key>()
        ))
    }
}

/// Any collection of nodes that link to each other by key, as a [`Heap`]: a map, a slot map, or
/// another crate's structure seen through its own methods. Its values are `Option<key>`.
///
/// ```
/// # use std::collections::HashMap;
/// #[derive(sid::Node)]
/// #[sid(key = char)]
/// struct Item { #[sid(link)] next: Option<char> }
///
/// sid::sid! {
///     list(x) <= emp : { x = null } | exists n. x -> Item { next: n } * list(n);
/// }
///
/// let items = HashMap::from([('a', Item { next: Some('b') }), ('b', Item { next: None })]);
/// let heap = sid::Keyed::new(|| items.keys().copied(), |key| items.get(&key));
/// assert!(list::check(&heap, Some('a')).is_ok());
/// ```
#[derive(Debug)]
pub struct Keyed<Keys, Get> {
    keys: Keys,
    get: Get,
}

impl<Keys, Get> Keyed<Keys, Get> {
    /// `keys` lists the keys, and `get` gives the node for one: a reference, or a value made on
    /// the spot. It returns `None` for a key that has no node.
    ///
    /// `check` needs each key listed once, and a link to an unlisted one is a violation. `footprint`
    /// follows links to any key that `get` knows, so its list may be empty.
    pub fn new<I, N>(keys: Keys, get: Get) -> Self
    where
        Keys: Fn() -> I,
        I: IntoIterator<Item = N::Key>,
        Get: Fn(I::Item) -> Option<N>,
        N: KeyedNode,
    {
        Keyed { keys, get }
    }
}

impl<Keys, I, Get, N> Heap for Keyed<Keys, Get>
where
    Keys: Fn() -> I,
    I: IntoIterator<Item = N::Key>,
    Get: Fn(I::Item) -> Option<N>,
    N: KeyedNode,
{
    type Value = Option<N::Key>;
    const NULL: Self::Value = None;
    const MAY_MISLIST: bool = true;

    #[inline]
    fn cell(&self, at: Self::Value) -> Option<impl Fields<Self::Value>> {
        View::of((self.get)(at?)?, at)
    }

    fn locations(&self) -> impl Iterator<Item = Self::Value> {
        (self.keys)().into_iter().map(Some).filter(|&at| self.cell(at).is_some())
    }

    #[inline]
    fn normalised(&self, value: Self::Value) -> Self::Value {
        normalised::<N>(self, value)
    }
}
