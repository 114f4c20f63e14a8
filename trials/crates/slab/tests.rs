use super::Slab;
use trial::{Rng, random_runs};

fn collected(rng: &mut Rng) -> Slab<()> {
    (0..rng.usize(..6)).map(|_| (rng.usize(..12), ())).collect()
}

#[test]
fn healthy() {
    let make = |rng: &mut Rng| if cfg!(feature = "fixed") { collected(rng) } else { Slab::new() };
    random_runs(make, |slab, rng| match (rng.u8(..40), rng.usize(..16)) {
        (0, _) => slab.clear(),
        (1, _) => drop(slab.drain()),
        (2, _) => slab.retain(|_, _| rng.bool()),
        (3, _) => slab.compact(|_, _, _| rng.u8(..4) > 0),
        (4, _) => slab.shrink_to_fit(),
        (5..=9, _) => *slab.vacant_entry().insert(()),
        (_, key) if slab.contains(key) => slab.remove(key),
        _ => drop(slab.insert(())),
    });
}

#[test]
#[cfg(not(feature = "fixed"))]
fn collect() {
    let message = trial::panic_of(|| Some((1, ())).into_iter().collect::<Slab<()>>());
    trial::record("collect", &message, "already used");
}
