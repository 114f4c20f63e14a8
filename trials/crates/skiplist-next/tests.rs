use super::SkipMap;

#[test]
fn healthy() {
    let seeded = |rng: &mut trial::Rng| {
        let mut map = SkipMap::with_capacity(16);
        map.level_generator.seed(rng.u64(..));
        map
    };
    trial::random_runs(seeded, |map, rng| {
        match (rng.u8(..100), rng.u8(..40)) {
            (0, _) => map.clear(),
            (1..=4, _) => drop(map.pop_front()),
            (5..=8, _) => drop(map.pop_back()),
            (9..=15, _) if !map.is_empty() => drop(map.remove_index(rng.usize(..map.len()))),
            (16..=45, key) => drop(map.remove(&key)),
            (_, key) => drop(map.insert(key, ())),
        }
        sid::assert_heap!(map.valid());
    });
}
