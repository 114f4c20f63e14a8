use super::{Chunk, Entry, NODE_SIZE, Node, PoolRef, Size};

impl<T> sid::DerefLink for PoolRef<T> {}

sid::sid! {
    impl<A: Clone> Node<A> {
        // A vector that is appended to its clone has these chunks twice.
        shared location Children -> Chunk<Node<A>>;

        /// All leaves are `level` below, and only a root at level 0 may be empty.
        pub(crate) fn valid(level: usize; len: usize) <= emp : { let Entry::Empty = self.children, level == 0, len = 0 }
            | node(&self.children, level; len);

        /// Without a table of running sums, all children but the last are full, since a lookup divides to find one.
        node(entry: &Entry<A>, level: usize; len: usize)
            <= emp : { let Entry::Values(items) = entry, level == 0, len = items.len(), len > 0 }
             | children(nodes, level; sums) : { let Entry::Nodes(Size::Table(table), nodes) = entry,
                   table[..] == sums[..], len = sums[sums.len() - 1] }
             | children(nodes, level; sums) : { let Entry::Nodes(Size::Size(size), nodes) = entry, len = *size,
                   sums.last() == Some(size), (1..sums.len()).all(|i| sums[i - 1] == i * NODE_SIZE.pow(level as u32)) };

        children(x: Children, level: usize; sums: Vec<usize>)
            <= x -> nodes * for child in nodes { node(&child.children, level - 1; lens) } : { level > 0,
                   !nodes.is_empty(), sums = lens.iter().scan(0, |sum, len| { *sum += len; Some(*sum) }).collect() };
    }
}
