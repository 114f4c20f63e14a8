use crate::{AABB, RTree};

fn points(count: u64) -> Vec<[i32; 2]> {
    let mut rng = trial::Rng::with_seed(count);
    (0..count).map(|_| [rng.i32(0..128), rng.i32(0..128)]).collect()
}

#[test]
fn all() {
    trial::explored("all", || {
        sid::explore! {
            #![limit(steps = 20_000)]
            let mut tree: RTree<[i32; 2]> = RTree::new();
            invariant tree.valid();
            observe tree.iter().collect::<Vec<_>>();
            step tree = RTree::bulk_load(points(pick!(0..128)));
            step tree.insert([16 * pick!(0..8), 16 * pick!(0..8)]);
            step tree.remove(&pick!(tree.iter().copied()));
            step tree.pop_nearest_neighbor([pick!([0, 64, 127]), pick!([0, 64, 127])]);
            step tree.drain_in_envelope(AABB::from_corners([64, 0], [pick!([0, 80]), 99])).take(pick!([1, 99])).count();
            step tree.drain_within_distance([64, 64], pick!([100, 2000])).take(pick!([1, 99])).count();
            step tree.drain().take(pick!([0, 3, 999])).count();
            step tree = tree.clone();
        }
    });
}
