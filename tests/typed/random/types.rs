//! The keys, links and tokens that specifications name.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(pub usize);

/// A key that is equal to one of another node.
#[derive(Clone, Copy, Debug)]
pub struct Coarse(pub usize);

impl PartialEq for Coarse {
    fn eq(&self, other: &Coarse) -> bool {
        self.0.div_ceil(2) == other.0.div_ceil(2)
    }
}

/// A link that holds a key.
pub trait KeyLink {
    type Key;

    fn key(&self) -> Option<Self::Key>;
}

macro_rules! keys {
    ($($key:ty),*) => {$(
        impl KeyLink for $key {
            type Key = $key;

            fn key(&self) -> Option<$key> {
                Some(*self)
            }
        }
    )*};
}

keys!(usize, Key, Coarse);

impl<L: KeyLink> KeyLink for &L {
    type Key = L::Key;

    fn key(&self) -> Option<L::Key> {
        L::key(self)
    }
}

impl<L: KeyLink> KeyLink for Option<L> {
    type Key = L::Key;

    fn key(&self) -> Option<L::Key> {
        self.as_ref()?.key()
    }
}

impl<L: KeyLink + Copy> KeyLink for std::cell::Cell<L> {
    type Key = L::Key;

    fn key(&self) -> Option<L::Key> {
        self.get().key()
    }
}

/// A pointer that `sid` knows only by its `Deref`.
pub struct Handle<P>(pub P);

impl<P: std::ops::Deref> std::ops::Deref for Handle<P> {
    type Target = P::Target;

    fn deref(&self) -> &P::Target {
        &self.0
    }
}

impl<P: std::ops::Deref> sid::DerefLink for Handle<P> {}

#[derive(Clone, PartialEq)]
pub struct Unhashed;

#[derive(Clone)]
pub struct Incomparable;

pub struct Unique;
