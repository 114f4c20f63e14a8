//! A search tree in a vector. The slot that was freed last is used first.

struct Node<K> {
    key: K,
    left: Option<usize>,
    right: Option<usize>,
}

/// A set of keys.
#[derive(Default)]
pub struct ArenaTree<K> {
    nodes: Vec<Node<K>>,
    root: Option<usize>,
    /// The free slots are linked by `left`, and keep their old keys.
    free: Option<usize>,
}

sid::sid! {
    impl<K: Ord> ArenaTree<K> {
        location Id(i: usize) -> Node<K> { at: self.nodes.get(i), all: 0..self.nodes.len() }

        /// The keys are in order, and each slot is either in the tree or free.
        pub fn valid() <= tree(self.root, None, None) * vacant(self.free);

        tree(x: Id, low: Option<&K>, high: Option<&K>) <= emp : { x = null }
            | exists l r. x -> Node { key, left: l, right: r } * tree(l, low, Some(key)) * tree(r, Some(key), high)
                : { low.is_none_or(|low| low < key), high.is_none_or(|high| key < high) };

        vacant(x: Id) <= emp : { x = null } | exists n. x -> Node { left: n, .. } * vacant(n);
    }
}

#[derive(Clone, Copy)]
enum Place {
    Root,
    Left(usize),
    Right(usize),
}

impl<K: Ord + Clone> ArenaTree<K> {
    fn link(&mut self, place: Place) -> &mut Option<usize> {
        match place {
            Place::Root => &mut self.root,
            Place::Left(parent) => &mut self.nodes[parent].left,
            Place::Right(parent) => &mut self.nodes[parent].right,
        }
    }

    /// The link that has `key`, or would have it.
    fn place(&mut self, key: &K) -> Place {
        let mut place = Place::Root;
        while let Some(at) = (*self.link(place)).filter(|&at| self.nodes[at].key != *key) {
            place = if *key < self.nodes[at].key { Place::Left(at) } else { Place::Right(at) };
        }
        place
    }

    /// Adds a key.
    pub fn insert(&mut self, key: K) {
        let (place, node) = (self.place(&key), Node { key, left: None, right: None });
        if self.link(place).is_none() {
            *self.link(place) = self.free.or(Some(self.nodes.len()));
            match self.free {
                Some(slot) => self.free = std::mem::replace(&mut self.nodes[slot], node).left,
                None => self.nodes.push(node),
            }
        }
    }

    /// Removes a key. A node with two children takes that of its successor, whose slot is freed.
    pub fn remove(&mut self, key: &K) {
        let mut place = self.place(key);
        let Some(found) = *self.link(place) else { return };
        let mut gone = found;
        if let Node { left: Some(_), right: Some(right), .. } = self.nodes[found] {
            (place, gone) = (Place::Right(found), right);
            while let Some(left) = self.nodes[gone].left {
                (place, gone) = (Place::Left(gone), left);
            }
            self.nodes[found].key = self.nodes[gone].key.clone();
        }
        *self.link(place) = self.nodes[gone].left.or(self.nodes[gone].right);
        self.nodes[gone].left = self.free.replace(gone);
    }
}
