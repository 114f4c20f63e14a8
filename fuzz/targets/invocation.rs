//! The parser of `sid!`, then its checks and its plan, which also run after errors.
#![no_main]

use sid_core::internal::{States, check, limits, plan::Plan, specification};
use sid_core::{Document, Format, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (text, mut budget) = (decode(bytes), sid_fuzz::budget());
    let specification = specification(&text, &mut budget);
    sid_fuzz::assert_located(&text, &specification.errors);
    let system = &specification.system;
    if system.definitions().iter().all(|definition| definition.arity() <= limits::MACRO_ARITY) {
        let states = States::of(system);
        let findings = check(&specification, &states, &mut budget);
        sid_fuzz::assert_located(&text, &Vec::from_iter(findings.into_iter().map(|finding| finding.diagnostic)));
        assert_eq!(Plan::of(system, &states).entries.iter().count(), system.definitions().len());
    }
    if specification.errors.is_empty() {
        sid_fuzz::assert_portable(&Document::new(specification.system, Format::Rust));
    }
});
