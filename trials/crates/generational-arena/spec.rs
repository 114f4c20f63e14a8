use super::{Arena, Entry};

sid::sid! {
    impl<T> Arena<T> {
        location Slot(i: usize) -> Entry<T> { at: self.items.get(i), all: 0..self.items.len() }

        /// Each free slot is on the free list once, `len` counts the others, and none is from the future.
        pub(crate) fn valid() <= free(self.free_list_head)
            * for i in (0..self.items.len()).filter(|&i| self.get_unknown_gen(i).is_some()) { taken(i; generations) }
            : { self.len == generations.len(), generations.iter().all(|born| *born <= self.generation) };

        free(x: Slot) <= emp : { x = null } | exists n. x -> Entry::Free { next_free: n } * free(n);

        taken(x: Slot; generation: u64) <= x -> Entry::Occupied { generation, .. };
    }
}
