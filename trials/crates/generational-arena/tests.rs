use super::{Arena, Entry};
use trial::{random_runs, rejected};

#[test]
fn healthy() {
    random_runs(
        |rng| Arena::with_capacity(rng.usize(..4)),
        |arena, rng| match (rng.u8(..40), arena.get_unknown_gen(rng.usize(..16))) {
            (0, _) => arena.clear(),
            (1, _) if cfg!(feature = "fixed") => drop(arena.drain()),
            (2, _) => arena.retain(|_, _| rng.bool()),
            (3, _) => arena.reserve(rng.usize(1..4)),
            (4..=9, _) => drop(arena.try_insert(())),
            (_, Some((_, index))) => drop(arena.remove(index)),
            _ => drop(arena.insert(())),
        },
    );
}

#[test]
fn an_entry_from_the_future() {
    let mut arena = Arena::new();
    arena.insert(());
    arena.items[0] = Entry::Occupied { generation: 1, value: () };
    rejected(arena.valid(), "generation");
}

#[test]
#[cfg(not(feature = "fixed"))]
fn drain() {
    let mut arena = Arena::with_capacity(1);
    arena.insert(());
    arena.drain();
    trial::record("drain", &trial::panic_of(|| arena.len()), "self.len");
}
