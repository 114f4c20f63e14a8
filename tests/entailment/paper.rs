//! The transformation of an established system into a well-determined one.

use super::library;
use sid_core::{Budget, Document, Entailment, Format, entail, unfoldings, well_determined};
use sid_tests::{bridge, facts::Facts};

#[test]
fn a_well_determined_system_has_the_same_models_and_settles_every_comparison() {
    let library = library();
    for name in ["sll", "lseg", "rev"] {
        let predicate = library.system.find(name).unwrap();
        let determined = well_determined(&library.system, predicate, &mut Budget::unlimited()).unwrap().unwrap();
        let smallest: Vec<_> = unfoldings(&determined, &determined.call(0)).take(40).collect();
        assert_eq!(smallest.len(), 40);
        for unfolding in smallest {
            let (facts, count) = (Facts::of(&bridge::rule(unfolding.heap())), unfolding.heap().variables.len());
            assert!(facts.is_satisfiable, "{unfolding}");
            assert!((0..count).all(|a| (0..a).all(|b| facts.equal(a, b) || facts.unequal(a, b))), "{unfolding}");
        }
        let renamed = bridge::rules(&determined).to_string();
        let both = Document::read(&format!("{}{renamed}", library.system), Format::Rust).unwrap();
        for query in [format!("{name}(x, y) |= p0(x, y)"), format!("p0(x, y) |= {name}(x, y)")] {
            let [left, right] = both.entailment(&query).unwrap();
            let answer = entail(&both.system, &left, &right, &mut Budget::steps(50_000_000));
            assert!(matches!(answer, Entailment::Valid), "{renamed}{query}: {answer:?}");
        }
    }
}

#[test]
fn a_system_that_is_not_established_is_refused() {
    let document = Document::read("p(x) <= exists u. x -> u;", Format::Rust).unwrap();
    assert_eq!(well_determined(&document.system, 0, &mut Budget::unlimited()), Ok(None));
}
