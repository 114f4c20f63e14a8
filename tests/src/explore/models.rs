//! Reference models of the cache and the graph. That of the trees is `BTreeSet`.

/// What [`Lru`](crate::explore::Lru) should do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LruModel {
    oldest_first: Vec<(u16, char)>,
    capacity: usize,
}

#[allow(missing_docs, reason = "the methods are those of the cache")]
impl LruModel {
    pub fn new(capacity: usize) -> Self {
        LruModel { oldest_first: Vec::new(), capacity }
    }

    pub fn put(&mut self, key: u16, value: char) -> Option<(u16, char)> {
        self.remove(&key);
        self.oldest_first.push((key, value));
        (self.oldest_first.len() > self.capacity).then(|| self.oldest_first.remove(0))
    }

    pub fn get(&mut self, key: &u16) -> Option<char> {
        self.remove(key).inspect(|&value| self.oldest_first.push((*key, value)))
    }

    pub fn remove(&mut self, key: &u16) -> Option<char> {
        let at = self.oldest_first.iter().position(|entry| entry.0 == *key)?;
        Some(self.oldest_first.remove(at).1)
    }
}

/// What [`Graph`](crate::explore::Graph) should do.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct GraphModel {
    /// How many vertices there are.
    pub vertices: usize,
    edges: Vec<[usize; 2]>,
}

#[allow(missing_docs, reason = "the methods are those of the graph")]
impl GraphModel {
    pub fn add_vertex(&mut self) -> usize {
        self.vertices += 1;
        self.vertices - 1
    }

    pub fn add_edge(&mut self, source: usize, target: usize) {
        self.edges.push([source, target]);
        self.edges.sort();
    }

    pub fn remove_edge(&mut self, source: usize, target: usize) -> bool {
        self.edges.binary_search(&[source, target]).map(|at| self.edges.remove(at)).is_ok()
    }

    pub fn remove_vertex(&mut self, vertex: usize) {
        self.vertices -= 1;
        self.edges.retain(|ends| !ends.contains(&vertex));
        self.edges.iter_mut().flatten().filter(|end| **end == self.vertices).for_each(|end| *end = vertex);
        self.edges.sort();
    }
}
