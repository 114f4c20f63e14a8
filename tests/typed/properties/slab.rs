//! A slab, each of whose vacant slots is on the free list once.

use crate::{Arrow, Finding, Part, Structure, agree, arrows};
use fastrand::Rng;
use sid::{Address, Violation, sid};

#[derive(PartialEq)]
enum Entry {
    Vacant(usize),
    Occupied,
}

struct Slab {
    entries: Vec<Entry>,
    next: usize,
}

sid! {
    impl Slab {
        location Vacancy(i: usize) -> Entry {
            at: self.entries.get(i),
            null: self.entries.len(),
            all: (0..self.entries.len()).filter(|&i| self.entries[i] != Entry::Occupied),
        }

        fn valid() <= free(self.next);
        free(x: Vacancy) <= emp : { x = null } | exists n. x -> Entry::Vacant(n) * free(n);
    }
}

impl Entry {
    fn link(&self) -> Option<usize> {
        if let Entry::Vacant(next) = *self { Some(next) } else { None }
    }
}

impl Structure for Slab {
    fn random(rng: &mut Rng, size: usize) -> Slab {
        let mut slab = Slab { entries: (0..size).map(|_| Entry::Occupied).collect(), next: size };
        let mut order = Vec::from_iter(0..size);
        rng.shuffle(&mut order);
        for freed in order.into_iter().take(rng.usize(..=size)) {
            slab.entries[freed] = Entry::Vacant(std::mem::replace(&mut slab.next, freed));
        }
        slab
    }

    fn damage(&mut self, rng: &mut Rng) -> Vec<Part> {
        let (at, link) = (rng.usize(..=self.entries.len()), rng.usize(..self.entries.len() + 3));
        let Some(entry) = self.entries.get_mut(at) else {
            self.next = link;
            return vec![Part::Header];
        };
        *entry = if rng.u8(..4) == 0 { Entry::Occupied } else { Entry::Vacant(link) };
        vec![Part::Node(at)]
    }

    /// A walk that ends after as many steps as there are vacancies has met none twice.
    fn by_hand(&self) -> Finding {
        let mut vacancies = self.entries.iter().filter_map(Entry::link);
        let end = vacancies.try_fold(self.next, |at, _| self.entries.get(at)?.link());
        if end == Some(self.entries.len()) { Finding::Valid } else { Finding::Broken }
    }

    fn by_predicate(&self) -> Result<(), Violation<Address>> {
        self.valid()
    }

    fn arrows(&self) -> Vec<Arrow> {
        let of_entry = |(number, entry): (usize, &Entry)| arrows(Part::Node(number), [("0", entry.link())]);
        let header = arrows(Part::Header, [("next", Some(self.next))]);
        self.entries.iter().enumerate().flat_map(of_entry).chain(header).collect()
    }

    fn listed(&self) -> Vec<Address> {
        self.entries.iter().map(|entry| Address::of(entry)).collect()
    }
}

#[test]
fn verdicts_agree() {
    agree::<Slab>(3);
}
