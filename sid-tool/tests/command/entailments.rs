//! The entailments that the macro's tests assert, and those beside them that do not hold.

use crate::support::run_in;
use std::fs;
use std::path::Path;

#[test]
fn natural_entailments_are_decided() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/entailment/natural");
    let mut counts = [0; 2];
    for path in fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()) {
        let file = path.to_str().unwrap();
        for statement in fs::read_to_string(&path).unwrap().split(';').map(str::trim) {
            for (status, start) in ["assert ", "// refute "].into_iter().enumerate() {
                if let Some(query) = statement.strip_prefix(start) {
                    run_in(&folder, &["entail", file, "--query", query, "--timeout", "60"], b"").exits(status as i32);
                    counts[status] += 1;
                }
            }
        }
    }
    assert!(counts[0] > 100 && counts[1] > 25, "{counts:?}");
}
