//! The corpus's expected answers. Run with `cargo test --test untyped_corpus -- --ignored`.

mod models;

use sid_core::{Budget, Document, Format, find, parse_property};
use sid_tests::corpus;

#[test]
#[ignore = "needs the corpus"]
fn every_expected_property_agrees() {
    let rows = corpus::rows("expected/properties.tsv");
    assert_eq!(rows.len(), 968);
    for row @ [file, predicate, property, some, all] in &rows {
        let text = corpus::read(file);
        let system = Document::read(&text, Format::detect(&text)).unwrap().system;
        let predicate = system.find(predicate).unwrap();
        let property = parse_property(property, &system.definitions()[predicate]).unwrap();
        let exists = |property| find(&system, predicate, &property, &mut Budget::unlimited()).unwrap().is_some();
        assert_eq!((exists(property.clone()), !exists(!property)), (some == "true", all == "true"), "{row:?}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_expected_model_agrees_through_the_macro() {
    assert_eq!(models::run(), (3662, Vec::new()));
}
