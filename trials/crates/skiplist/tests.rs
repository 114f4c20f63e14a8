use super::SkipMap;
use trial::{explored, rejected};

/// Inserts a node whose level is not left to chance.
fn insert_at_level(map: &mut SkipMap<u8, ()>, key: u8, level: usize) {
    map.level_generator.force(level);
    map.insert(key, ());
}

/// Explores every call but `remove`, and some more.
macro_rules! explore {
    ($map:ident; $($more:tt)*) => {
        || sid::explore! {
            #![limit(steps = 20_000)]
            let mut $map = SkipMap::with_capacity(16);
            invariant $map.valid();
            step insert_at_level(&mut $map, pick!(0..12), pick!(0..4));
            step $map.remove_index(pick!(0..$map.len()));
            step $map.pop_front();
            step $map.pop_back();
            step $map.clear();
            $($more)*
        }
    };
}

#[test]
fn without_remove() {
    explored("without-remove", explore!(map;));
}

#[test]
fn all() {
    explored("all", explore!(map; step map.remove(&pick!(0..12));));
}

#[test]
fn damage() {
    let map = || {
        let mut map = SkipMap::with_capacity(16);
        (0..20).for_each(|key| insert_at_level(&mut map, key, usize::from(key) % 4));
        map
    };
    let (mut skipping, mut unsorted, mut long, mut short) = (map(), map(), map(), map());
    skipping.head.links[1] = None;
    rejected(skipping.valid(), "links");
    unsorted.head.next.as_mut().unwrap().key = Some(1);
    rejected(unsorted.valid(), "low < Some(key)");
    long.len += 1;
    rejected(long.valid(), "self.len");
    short.head.links_len.pop();
    rejected(short.valid(), "links_len.len()");
}
