use super::SkipMap;
use trial::{random_runs, record, rejected};

fn seeded(seed: u64) -> SkipMap<u8, ()> {
    let mut map = SkipMap::with_capacity(16);
    map.level_generator.seed(seed);
    map
}

/// All but `remove`, which the next version mends.
#[test]
fn healthy() {
    random_runs(
        |rng| seeded(rng.u64(..)),
        |map, rng| {
            match rng.u8(..100) {
                0 => map.clear(),
                1..=9 => drop(map.pop_front()),
                10..=19 => drop(map.pop_back()),
                20..=34 if !map.is_empty() => drop(map.remove_index(rng.usize(..map.len()))),
                _ => drop(map.insert(rng.u8(..40), ())),
            }
            sid::assert_heap!(map.valid());
        },
    );
}

#[test]
fn remove() {
    let first_fault = |seed| {
        let mut map = seeded(seed);
        (1..=3).for_each(|key| drop(map.insert(key, ())));
        sid::assert_heap!(map.valid());
        (1..=3).rev().find_map(|key| map.remove(&key).and_then(|()| map.valid().err()))
    };
    let violation = (0..100).find_map(first_fault).expect("some levels show the fault");
    record("remove", &violation.to_string(), "links_len");
}

#[test]
fn damage() {
    let map = || {
        let mut map = seeded(0);
        map.extend((0..20).map(|key| (key, ())));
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
