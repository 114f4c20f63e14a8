//! A heap automaton of one's own. It refines list segments to those of even length, and combines
//! with a built-in automaton.

use sid_core::{Body, Budget, HeapAutomaton, Property, SymbolicHeap, System, SystemBuilder, Variable, find, refine};

/// Accepts the unfoldings with an even number of cells.
struct EvenCells;

impl HeapAutomaton for EvenCells {
    /// Whether the number is odd.
    type State = bool;

    fn transition(&self, rule: &SymbolicHeap, calls: &[&bool]) -> bool {
        calls.iter().fold(rule.cells.len() % 2 == 1, |odd, &&call| odd != call)
    }

    fn accepts(&self, &odd: &bool) -> bool {
        !odd
    }
}

/// The cells in the smallest unfolding of the first predicate that `automaton` accepts.
fn smallest(system: &System, automaton: impl HeapAutomaton) -> Option<usize> {
    let example = find(system, 0, &automaton, &mut Budget::unlimited()).unwrap()?;
    example.unfolding().map(|unfolding| unfolding.cells())
}

fn main() {
    let lseg = SystemBuilder::new()
        .rule("lseg", &["x", "y"], Body::emp().equal("x", "y"))
        .rule("lseg", &["x", "y"], Body::emp().points_to("x", &["u"]).call("lseg", &["u", "y"]).unequal("x", "y"))
        .build()
        .unwrap();

    let even = refine(&lseg, 0, &EvenCells, &mut Budget::unlimited()).unwrap();
    println!("Segments of even length:\n{even}");
    assert_eq!(smallest(&lseg, EvenCells.complement()), Some(1));
    assert_eq!(smallest(&even, EvenCells.complement()), None);

    let x_reaches_y = Property::reaches(Variable::parameter(1), Variable::parameter(2));
    let both = refine(&lseg, 0, &EvenCells.intersection(x_reaches_y), &mut Budget::unlimited()).unwrap();
    println!("Those in which `x` also reaches `y`:\n{both}");
    assert_eq!(smallest(&both, Property::SATISFIABLE), Some(2));
}

#[test]
fn runs() {
    main();
}
