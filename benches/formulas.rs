//! Questions to a `Formula`: allocations, against trying every tuple of states, on the states
//! of a verifier, and on long chains.

use fastrand::Rng;
use sid::__private::automata::fixpoint::{Extent, fixpoint};
use sid::__private::automata::{frame::Frame, summary::EVERYTHING, table::Tables};
use sid::{Formula, Prover, Variable};
use sid_benches::allocator::Counting;
use sid_benches::formulas::{Sketch, allocations_when_asked_again, definitions, dll, lseg, path, tree};
use sid_benches::measure::{duration, race, table};
use sid_core::{Budget, Document, Format};
use sid_examples::executor::{samples, verify};
use std::hint::black_box;
use std::time::Duration;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Tries tuples of states in order, up to the first that is satisfiable. It loads the pure part
/// once, and gives up a tuple at its first contradiction.
fn try_every_tuple(sketch: &Sketch, tables: &Tables, frame: &mut Frame) -> bool {
    frame.reset(sketch.variables + 1);
    if !sketch.unequal.iter().all(|&[left, right]| frame.separate(left, right)) {
        return false;
    }
    let (start, mut states) = (frame.checkpoint(), vec![0; sketch.calls.len()]);
    'tuples: loop {
        frame.roll_back(start);
        if sketch.calls.iter().zip(&states).all(|((predicate, arguments), &state)| {
            frame.apply(tables.predicates[*predicate].summary(state).0, arguments)
        }) {
            return true;
        }
        for ((predicate, _), state) in sketch.calls.iter().zip(&mut states) {
            *state += 1;
            if *state < tables.predicates[*predicate].count() {
                continue 'tuples;
            }
            *state = 0;
        }
        return false;
    }
}

fn against_every_tuple() {
    const EACH: usize = 100;
    let system = Document::read(&definitions(), Format::Rust).unwrap().system;
    let tables = fixpoint(&system, &[0, 1, 2, 3], EVERYTHING, Extent::States, &mut Budget::unlimited()).unwrap();
    let states: Vec<usize> = tables.predicates.iter().map(|table| table.count()).collect();
    assert_eq!(states, [lseg::STATES.len(), path::STATES.len(), tree::STATES.len(), dll::STATES.len()]);

    let (mut rng, mut frame, mut halves) = (Rng::with_seed(4), Frame::default(), [Vec::new(), Vec::new()]);
    while halves.iter().any(|half| half.len() < EACH) {
        let sketch = Sketch::random(&mut rng, 16, 12);
        let (formula, _) = sketch.formula();
        assert_eq!(formula.is_satisfiable(), try_every_tuple(&sketch, &tables, &mut frame));
        let half = &mut halves[usize::from(formula.is_satisfiable())];
        if half.len() < EACH {
            half.push((sketch, formula));
        }
    }
    let [unsatisfiable, satisfiable] = halves.map(|half| {
        let mut joined = || half.iter().for_each(|(_, formula)| _ = black_box(formula.is_satisfiable()));
        let mut tried =
            || half.iter().for_each(|(sketch, _)| _ = black_box(try_every_tuple(sketch, &tables, &mut frame)));
        race(Duration::from_secs(2), [&mut joined, &mut tried]).map(|seconds| seconds / EACH as f64)
    });
    let both = [0, 1].map(|at| (unsatisfiable[at] + satisfiable[at]) / 2.0);
    table("12 calls, 16 variables | `Formula` | Every tuple | Speed-up");
    for (name, [joined, tried]) in [("unsatisfiable", unsatisfiable), ("satisfiable", satisfiable), ("both", both)] {
        println!("| {name} | {} | {} | {:.0} |", duration(joined), duration(tried), tried / joined);
    }
}

fn verifier_states() {
    let (mut states, sound) = (Vec::new(), samples::sound());
    for function in &sound {
        _ = verify(&mut Prover::new(), function, &sound, &mut |state, _, _| states.push(state.clone()));
    }
    let mut reused = || states.iter().for_each(|state| _ = black_box(state.is_satisfiable()));
    let mut cloned = || states.iter().for_each(|state| _ = black_box(state.clone().is_satisfiable()));
    let [reused, cloned] =
        race(Duration::from_secs(2), [&mut reused, &mut cloned]).map(|seconds| states.len() as f64 / seconds);
    table("States of the example verifier | Decided a second, reused formulas | A second, with a clone for each");
    println!("| {} | {reused:.0} | {cloned:.0} |", states.len());
}

/// `lseg(x0, x1) * … * lseg(xn-1, xn)`, and whatever `close` adds about its variables.
fn chain(calls: usize, close: fn(&mut Formula, &[Variable])) -> Formula {
    let mut formula = Formula::new();
    let variables: Vec<Variable> = (0..=calls).map(|_| formula.free()).collect();
    for ends in variables.windows(2) {
        formula.call(lseg::PREDICATE, [ends[0], ends[1]]);
    }
    close(&mut formula, &variables);
    formula
}

fn chains() {
    type Closing = fn(&mut Formula, &[Variable]);
    let closings: [(&str, bool, Closing); 5] = [
        ("ends differ", true, |formula, x| _ = formula.unequal(x[0], x[x.len() - 1])),
        ("a cell closes the cycle", true, |formula, x| {
            formula.points_to(x[x.len() - 1], [x[0]]);
            formula.unequal(x[0], x[x.len() / 2]);
        }),
        ("ends differ, and the start is allocated elsewhere", false, |formula, x| {
            formula.points_to(x[0], [Variable::NULL]);
            formula.unequal(x[0], x[x.len() - 1]);
        }),
        ("the last call's ends are both allocated elsewhere", false, |formula, x| {
            formula.points_to(x[x.len() - 1], [Variable::NULL]);
            formula.points_to(x[x.len() - 2], [Variable::NULL]);
        }),
        // No call is forced here, so the contradiction shows only after choices along the chain.
        ("two segments leave the end, one for each of two cells", false, |formula, x| {
            for _ in 0..2 {
                let cell = formula.free();
                formula.points_to(cell, [Variable::NULL]);
                formula.call(lseg::PREDICATE, [x[x.len() - 1], cell]);
            }
        }),
    ];
    table("Chain of `lseg` | Satisfiable | 125 calls | 250 | 500 | 1,000 | Exponent");
    for (name, satisfiable, close) in closings {
        let formulas = [125, 250, 500, 1000].map(|calls| chain(calls, close));
        let [mut a, mut b, mut c, mut d] =
            formulas.each_ref().map(|formula| move || assert_eq!(formula.is_satisfiable(), satisfiable));
        let times = race(Duration::from_secs(1), [&mut a, &mut b, &mut c, &mut d]);
        let exponent = (times[3] / times[0]).log(8.0);
        println!("| {name} | {satisfiable} | {} | {exponent:.1} |", times.map(duration).join(" | "));
    }
}

fn main() {
    let (questions, allocations) = allocations_when_asked_again();
    table("Questions to reused formulas of 2 to 32 variables | Allocations");
    println!("| {questions} | {allocations} |");
    against_every_tuple();
    verifier_states();
    chains();
}
