use super::SkipMap;

/// Inserts a node whose level is not left to chance.
fn insert_at_level(map: &mut SkipMap<u8, ()>, key: u8, level: usize) {
    map.level_generator.force(level);
    map.insert(key, ());
}

#[test]
fn all() {
    trial::explored("all", || {
        sid::explore! {
            #![limit(steps = 20_000)]
            let mut map: SkipMap<u8, ()> = SkipMap::with_capacity(16);
            invariant map.valid();
            step insert_at_level(&mut map, pick!(0..12), pick!(0..4));
            step map.remove_index(pick!(0..map.len()));
            step map.pop_front();
            step map.pop_back();
            step map.clear();
            step map.remove(&pick!(0..12));
        }
    });
}
