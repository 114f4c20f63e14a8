//! Random typed specifications against a plain interpreter, on heaps that are nearly healthy.
//!
//! The build script writes `SID_TYPED_SPECS` specifications, from the seed `SID_TYPED_SEED` on.
#![allow(unsafe_code, reason = "the heaps have raw pointers, and cycles of links that cannot be set later")]

mod comparison;
mod heap;
mod interpreter;
mod limits;
mod log;
#[allow(dead_code, reason = "a batch need not have every kind of link")]
mod slots;
#[allow(dead_code, unused_imports, reason = "the build script uses the rest")]
mod specification;
#[allow(dead_code, reason = "a batch need not have every type")]
mod types;

use comparison::{Observation, compare};
use heap::Heap;
use specification::Specification;
use std::collections::BTreeMap;
use std::io::{Write, stderr};
use std::sync::mpsc::{Sender, channel};
#[allow(unused_imports, reason = "a batch need not have every type")]
use types::{Coarse, Handle, Incomparable, Key, KeyLink, Unhashed, Unique};

struct Case {
    seed: u64,
    text: &'static str,
    /// Builds the real structure, and checks it.
    run: fn(&Heap) -> Observation,
}

include!(concat!(env!("OUT_DIR"), "/typed.rs"));

/// Small heaps have every coincidence, middling ones long cycles, and large ones outgrow recursion.
fn sizes(specification: &Specification) -> [(usize, std::ops::Range<usize>); 3] {
    let repeats_walks = specification.store.has_shared() || specification.inner.is_some();
    // A walk that repeats may take, and log, the square of the size.
    [(1000, 0..9), (40, 9..150), if repeats_walks { (1, 600..1000) } else { (4, 2000..4000) }]
}

/// The numbers of heaps that fail and that hold.
fn try_heaps(case: &Case, specification: &Specification) -> [usize; 2] {
    let (rng, mut verdicts) = (&mut fastrand::Rng::with_seed(!case.seed), [0; 2]);
    for sizes in sizes(specification).iter().flat_map(|(count, sizes)| std::iter::repeat_n(sizes, *count)) {
        let size = rng.usize(sizes.clone());
        let heap = Heap::new(rng, specification, size);
        match compare(specification, &heap, &(case.run)(&heap)) {
            Ok(holds) => verdicts[usize::from(holds)] += 1,
            Err(difference) => {
                let shown =
                    if size < 20 { format!("{heap:?}").replace("Node", "\n  Node") } else { format!("{size} nodes") };
                panic!("SID_TYPED_SEED={} SID_TYPED_SPECS=1: {difference}\n\n{}\n{shown}", case.seed, case.text);
            }
        }
    }
    verdicts
}

fn try_batch(seeds: &Sender<u64>) {
    let mut by_family = BTreeMap::<_, Vec<[usize; 2]>>::new();
    for case in CASES {
        // A crash leaves no other trace of its seed, and loses what `println!` has captured.
        stderr().write_all(format!("\rseed {} ", case.seed).as_bytes()).unwrap();
        seeds.send(case.seed).unwrap();
        let specification = Specification::new(case.seed);
        by_family.entry(specification.store.family).or_default().push(try_heaps(case, &specification));
    }
    let total = |cases: &[[usize; 2]]| [0, 1].map(|verdict| cases.iter().map(|case| case[verdict]).sum::<usize>());
    // One specification may well hold of next to nothing.
    for (family, cases) in by_family.iter().filter(|(_, cases)| cases.len() >= 8) {
        let [failed, held] = total(cases);
        assert!(failed.min(held) * 20 > failed + held, "{family:?}: {held} heaps held, and {failed} failed");
    }
    let [failed, held] = total(&by_family.into_values().flatten().collect::<Vec<_>>());
    println!("\ntotals: {} specifications, {held} held, {failed} failed", CASES.len());
}

#[test]
fn checks_agree_with_the_interpreter() {
    let (sender, seeds) = channel();
    // The interpreter recurses, as do the making and dropping of boxes.
    let thread = std::thread::Builder::new().stack_size(256 << 20).spawn(move || try_batch(&sender)).unwrap();
    limits::watch(&seeds);
    assert!(thread.join().is_ok());
}
