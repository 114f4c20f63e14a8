//! Heaps of nodes that name each other by index or key.

use super::{Fields, Heap, Names, Shape};
use core::{cell::Cell, fmt::Debug, hash::Hash};

/// A node whose links are keys. `#[derive(Node)]` with `#[sid(key = K)]` implements it.
#[diagnostic::on_unimplemented(note = "add `#[derive(sid::Node)]` and `#[sid(key = ...)]` to the node type")]
pub trait KeyedNode {
    /// The type of the keys.
    type Key: Copy + Eq + Hash + Debug;

    /// Whether some values stand for a vacant slot.
    #[doc(hidden)]
    const VACANCIES: bool;

    /// `None` for a vacant slot.
    #[doc(hidden)]
    fn shape(&self) -> Option<&'static Shape>;

    #[doc(hidden)]
    fn link(&self, index: usize) -> Option<Self::Key>;
}

impl<N: KeyedNode> KeyedNode for Option<N> {
    type Key = N::Key;
    const VACANCIES: bool = true;

    #[inline]
    fn shape(&self) -> Option<&'static Shape> {
        self.as_ref()?.shape()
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
    fn shape(&self) -> Option<&'static Shape> {
        N::shape(self)
    }

    #[inline]
    fn link(&self, index: usize) -> Option<N::Key> {
        N::link(self, index)
    }
}

/// A field that holds a key of type `K`, or none.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a link with key `{K}`",
    note = "a link is the key itself or an `Option` of it, possibly in a `Cell`"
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
    fn of(node: N) -> Option<Self> {
        Some(View { shape: node.shape()?, node })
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

impl<N: KeyedNode<Key: TryInto<usize> + TryFrom<usize>>> Heap for Arena<'_, N> {
    type Value = Option<N::Key>;
    const NULL: Self::Value = None;

    #[inline]
    fn cell(&self, at: Self::Value) -> Option<impl Fields<Self::Value>> {
        View::of(self.nodes.get(self.slot(at)?)?)
    }

    fn locations(&self) -> impl Iterator<Item = Self::Value> {
        let occupied = self.nodes.iter().enumerate().filter(|(_, node)| node.shape().is_some());
        occupied.filter_map(|(index, _)| N::Key::try_from(index).ok().map(Some))
    }

    fn len(&self) -> usize {
        if N::VACANCIES { self.nodes.iter().filter(|node| node.shape().is_some()).count() } else { self.nodes.len() }
    }

    #[inline]
    fn slot(&self, at: Self::Value) -> Option<usize> {
        at?.try_into().ok()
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

    #[inline]
    fn cell(&self, at: Self::Value) -> Option<impl Fields<Self::Value>> {
        View::of((self.get)(at?)?)
    }

    fn locations(&self) -> impl Iterator<Item = Self::Value> {
        (self.keys)().into_iter().map(Some).filter(|&at| self.cell(at).is_some())
    }
}
