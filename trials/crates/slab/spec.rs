use super::{Entry, Slab};

sid::sid! {
    impl<T> Slab<T> {
        location Vacancy(i: usize) -> Entry<T> {
            at: self.entries.get(i),
            null: self.entries.len(),
            all: (0..self.entries.len()).filter(|&i| !self.contains(i)),
        }

        /// Each vacant slot is on the free list once, and `len` counts the others.
        pub(crate) fn valid() <= free(self.next; vacant) : { self.len + vacant == self.entries.len() };

        free(x: Vacancy; count: usize) <= emp : { x = null, count = 0 }
            | exists n. x -> Entry::Vacant(n) * free(n; rest) : { count = rest + 1 };
    }
}
