//! A search tree that knows its keys only as `Ord`.

use std::cmp::Ordering;

type Link<K, V> = Option<Box<Node<K, V>>>;

#[derive(Clone)]
struct Node<K, V> {
    key: K,
    value: V,
    left: Link<K, V>,
    right: Link<K, V>,
}

#[derive(Clone)]
pub struct Map<K, V> {
    root: Link<K, V>,
    len: usize,
}

sid::sid! {
    impl<K: Ord, V> Map<K, V> {
        location Ptr -> Node<K, V>;

        pub fn valid() <= tree(self.root, None, None; self.len);

        tree(x: Ptr, low: Option<&K>, high: Option<&K>; size: usize) <= emp : { x = null, size = 0 }
            | exists l r. x -> Node { key, left: l, right: r, .. } * tree(l, low, Some(key); a) * tree(r, Some(key), high; b)
                : { low.is_none_or(|low| low < key), high.is_none_or(|high| key < high), size = a + b + 1 };
    }
}

fn find<'a, K: Ord, V>(link: &'a mut Link<K, V>, key: &K) -> &'a mut Link<K, V> {
    match link.as_ref().map(|node| key.cmp(&node.key)) {
        Some(Ordering::Less) => find(&mut link.as_mut().unwrap().left, key),
        Some(Ordering::Greater) => find(&mut link.as_mut().unwrap().right, key),
        _ => link,
    }
}

fn least<K, V>(link: &mut Link<K, V>) -> &mut Link<K, V> {
    if link.as_ref().is_some_and(|node| node.left.is_some()) { least(&mut link.as_mut().unwrap().left) } else { link }
}

fn unlink<K, V>(link: &mut Link<K, V>) -> Option<(K, V)> {
    let Node { key, value, left, mut right } = *link.take()?;
    *link = match left {
        None => right,
        Some(_) => match unlink(least(&mut right)) {
            Some((key, value)) => Some(Box::new(Node { key, value, left, right })),
            None => left,
        },
    };
    Some((key, value))
}

impl<K: Ord, V> Map<K, V> {
    pub fn new() -> Self {
        Map { root: None, len: 0 }
    }

    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match find(&mut self.root, &key) {
            Some(node) => return Some(std::mem::replace(&mut node.value, value)),
            vacant => *vacant = Some(Box::new(Node { key, value, left: None, right: None })),
        }
        self.len += 1;
        None
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        let (_, value) = unlink(find(&mut self.root, key))?;
        self.len -= 1;
        Some(value)
    }
}

/// A set whose `pop` miscounts once it has four keys.
pub struct Tree<K>(Map<K, ()>);

impl<K: Ord> Tree<K> {
    pub fn new() -> Self {
        Tree(Map::new())
    }

    pub fn insert(&mut self, key: K) {
        self.0.insert(key, ());
    }

    pub fn remove(&mut self, key: &K) {
        self.0.remove(key);
    }

    pub fn pop(&mut self) -> Option<K> {
        let (key, ()) = unlink(least(&mut self.0.root))?;
        self.0.len -= usize::from(self.0.len < 4);
        Some(key)
    }

    pub fn valid(&self) -> Result<(), sid::Violation<impl Copy + std::fmt::Debug + use<K>>> {
        self.0.valid()
    }
}
