//! The readers of heap files, and the model checker on what they accept.
#![no_main]

use sid_core::internal::write_heap;
use sid_core::{Coverage, Document, Format, HeapFile, ModelChecker, decode};
use std::sync::LazyLock;

static SHAPES: LazyLock<ModelChecker> = LazyLock::new(|| {
    let text = "p(x) <= emp : { x = null } | x -> u * p(u) | x -> (l, r) * p(l) * p(r)";
    let system = Document::read(text, Format::Harrsh).unwrap().system;
    ModelChecker::new(&system, &system.call(0))
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = decode(bytes);
    match HeapFile::read(&text) {
        Ok(HeapFile { model, .. }) => {
            assert_eq!(HeapFile::read(&write_heap(&model)).unwrap().model, model);
            let root = model.values().first().copied().unwrap_or(0);
            if let Ok(Ok(cells)) = SHAPES.check(&model.heap, &[root], Coverage::Whole, &mut sid_fuzz::budget()) {
                assert_eq!(cells.len(), model.heap.len());
            }
        }
        Err(error) => sid_fuzz::assert_located(&text, &[error]),
    }
});
