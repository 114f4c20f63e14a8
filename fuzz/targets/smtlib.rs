//! The reader of SL-COMP's files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sid_fuzz::read(bytes, sid_core::Format::SmtLib));
