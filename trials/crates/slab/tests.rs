use super::Slab;

#[test]
fn all() {
    trial::explored("all", || {
        sid::explore! {
            #![limit(steps = 30_000)]
            let mut slab: Slab<()> = Slab::new();
            invariant slab.valid();
            step slab.insert(());
            step slab.vacant_entry().insert(());
            step slab.remove(pick!(slab.iter().map(|(key, _)| key)));
            step slab.retain(|_, _| pick!([true, false]));
            step slab.compact(|_, _, _| pick!([true, false]));
            step slab.shrink_to_fit();
            step slab.clear();
            step slab.drain();
            step slab = slab.clone();
            step slab = (0..pick!(0..4)).map(|_| (pick!(0..4), ())).collect();
        }
    });
}
