//! `Prover` against `sid_core::entail`, on the example verifier's entailments and on frames in large states.

use sid::{Entailment, Formula, Prover, Variable, formula};
use sid_benches::measure::{duration, race, table};
use sid_core::{Budget, Document, Format, SymbolicHeap, internal::entail_cases};
use sid_examples::executor::{dll, lseg, samples, tree, verify};
use std::hint::black_box;
use std::time::Duration;

const TIME: Duration = Duration::from_secs(2);

/// An entailment, and the same as `sid-core` takes it. Reading that is not timed.
struct Question {
    state: Formula,
    goals: Vec<Formula>,
    arguments: Vec<Variable>,
    sides: Vec<SymbolicHeap>,
}

impl Question {
    fn new(document: &Document, state: &Formula, goals: &[Formula], arguments: &[Variable]) -> Question {
        let names = Vec::from_iter((0..arguments.len()).map(|at| format!("argument{at}")));
        let read = |mut side: Formula| {
            Vec::from_iter(side.free_variables())
                .into_iter()
                .zip(&names)
                .for_each(|(it, name)| side.name(it, name.clone()));
            document
                .formula(&side.to_string(), &Vec::from_iter(names.iter().map(String::as_str)))
                .expect("it has printed it")
        };
        let sides = [state.project(arguments)].into_iter().chain(goals.iter().cloned()).map(read).collect();
        Question { state: state.clone(), goals: goals.to_vec(), arguments: arguments.to_vec(), sides }
    }

    fn by_prover(&self, prover: &mut Prover) -> bool {
        is_valid(prover.entails_any(&self.state, &self.goals, &self.arguments))
    }

    /// For one goal, this is `sid_core::entail`.
    fn by_core(&self, document: &Document) -> bool {
        is_valid(entail_cases(&document.system, &self.sides[..1], &self.sides[1..], &mut Budget::steps(1_000_000_000)))
    }
}

fn is_valid(answer: Entailment) -> bool {
    assert!(!matches!(answer, Entailment::Unknown(_)), "{answer:?}");
    matches!(black_box(answer), Entailment::Valid)
}

fn example(document: &Document) {
    let (mut questions, sound, faulty) = (Vec::new(), samples::sound(), samples::faulty());
    for function in sound.iter().chain(faulty.iter().map(|(_, function)| function)) {
        _ = verify(&mut Prover::new(), function, &sound, &mut |state, goals, arguments| {
            questions.extend((!goals.is_empty()).then(|| Question::new(document, state, goals, arguments)));
        });
    }
    assert!(questions.iter().all(|it| it.by_prover(&mut Prover::new()) == it.by_core(document)));
    table("The example's entailments | Count | `sid_core` | One prover | Faster | On a second pass | Faster");
    type Filter<'a> = &'a dyn Fn(&&Question) -> bool;
    let kinds: [(&str, Filter<'_>); 4] = [
        ("all", &|_| true),
        ("with one goal", &|it| it.goals.len() == 1),
        ("valid", &|it| it.by_core(document)),
        ("invalid", &|it| !it.by_core(document)),
    ];
    for (name, is_chosen) in kinds {
        let (chosen, mut kept) = (Vec::from_iter(questions.iter().filter(is_chosen)), Prover::new());
        let ask = |prover: &mut Prover| chosen.iter().for_each(|it| _ = it.by_prover(prover));
        let mut core = || chosen.iter().for_each(|it| _ = it.by_core(document));
        let [core, first, second] = race(TIME, [&mut core, &mut || ask(&mut Prover::new()), &mut || ask(&mut kept)]);
        let [each, new, old] = [core, first, second].map(|seconds| duration(seconds / chosen.len() as f64));
        println!("| {name} | {} | {each} | {new} | {:.1} | {old} | {:.1} |", chosen.len(), core / first, core / second);
    }
}

/// Lists of four atoms each, and the first variable of each atom.
fn lists(atoms: usize) -> (Formula, Vec<Variable>) {
    let (list, _) = formula!(|a, b, c, d| a -> b * lseg(b, c) * c -> d * lseg(d, null));
    let mut state = Formula::new();
    let variables = Vec::from_iter((0..atoms).map(|_| state.free()));
    variables.chunks(4).for_each(|four| _ = state.conjoin(&list, four));
    (state, variables)
}

/// The same, with a cell in the last segment.
fn filled(atoms: usize) -> (Formula, Vec<Variable>) {
    let (mut state, variables) = lists(atoms);
    state.unequal(variables[atoms - 1], Variable::NULL);
    (state, variables)
}

/// One list of segments.
fn chain(atoms: usize) -> (Formula, Vec<Variable>) {
    let mut state = Formula::new();
    let variables = Vec::from_iter((0..atoms).map(|_| state.free()));
    let ends = variables[1..].iter().copied().chain([Variable::NULL]);
    variables.iter().zip(ends).for_each(|(&from, to)| _ = state.call(lseg::PREDICATE, [from, to]));
    (state, variables)
}

fn frames(document: &Document) {
    type Shape = fn(usize) -> (Formula, Vec<Variable>);
    let cases: [(&str, Shape, Formula); 4] = [
        ("two atoms as they are", lists, formula!(|a, b, c, d| exists u. a -> u * lseg(u, c)).0),
        ("a list of four atoms", lists, formula!(|a, b, c, d| lseg(a, null)).0),
        ("the first cell of a segment", filled, formula!(|a, b, c, d| exists u. d -> u).0),
        ("the last four segments of a chain", chain, formula!(|a, b, c, d| lseg(a, null)).0),
    ];
    table("Needed | Atoms | A frame | In entailments of `sid_core` | Of the prover");
    for ((name, shape, needed), atoms) in cases.iter().flat_map(|case| [(case, 16), (case, 160)]) {
        let ((state, variables), mut provers) = (shape(atoms), [Prover::new(), Prover::new()]);
        let arguments = &variables[atoms - 4..];
        // The entailment that confirms the frames.
        let goal = |frame: &sid::Frame| {
            let mut goal = frame.rest().clone();
            for (existential, &value) in goal.conjoin(needed, arguments).into_iter().zip(frame.existentials()) {
                goal.equal(existential, value);
            }
            goal.project(&variables)
        };
        let goals = Vec::from_iter(provers[0].frame(&state, needed, arguments).expect("it has one").iter().map(goal));
        let question = Question::new(document, &state, &goals, &variables);
        let [one, other] = &mut provers;
        let mut frame = || _ = black_box(one.frame(&state, needed, arguments));
        let [frame, core, own] = race(
            TIME,
            [&mut frame, &mut || assert!(question.by_core(document)), &mut || assert!(question.by_prover(other))],
        );
        println!("| {name} | {atoms} | {} | {:.2} | {:.1} |", duration(frame), frame / core, frame / own);
    }
}

fn main() {
    let rules = format!("{}\n{}\n{}", lseg::PREDICATE, tree::PREDICATE, dll::PREDICATE);
    let document = Document::read(&rules, Format::Rust).expect("predicates print as their rules");
    example(&document);
    frames(&document);
}
