//! Entailment: known cases, random problems against an exhaustive search, and the paper's route.

mod data;
mod known;
mod natural;
mod paper;
mod random;

use sid_core::internal::{Procedure, entail_traced};
use sid_core::{Budget, Document, Entailment, Model, SymbolicHeap, System};
use sid_tests::rules::Rules;
use sid_tests::{bridge, brute_force};

/// The reference's form of a problem: the sides are the last two predicates.
fn reference(system: &System, sides: &[SymbolicHeap; 2]) -> Rules {
    let mut rules = bridge::rules(system);
    rules.0.extend(sides.iter().map(|side| vec![bridge::rule(side)]));
    rules
}

fn refutes(rules: &Rules, model: &Model) -> bool {
    let holds =
        |side: usize| brute_force::holds(rules, rules.0.len() - side, &model.values(), &bridge::cells(&model.heap));
    holds(2) && !holds(1)
}

/// Whether the query is valid, if that is decided, and by what. The reference confirms a refutation.
fn decide(document: &Document, query: &str, steps: u64) -> Option<(bool, Procedure)> {
    let sides = document.entailment(query).unwrap_or_else(|errors| panic!("{errors:?} in {query}"));
    let (answer, procedure) = entail_traced(&document.system, &sides[0], &sides[1], &mut Budget::steps(steps));
    if let Entailment::Invalid(model) = &answer
        && model.heap.len() <= 6
    {
        assert!(refutes(&reference(&document.system, &sides), model), "{}{query}\n{model}", document.system);
    }
    if let Entailment::Unknown(reason) = &answer {
        println!("unknown ({reason}):\n{}{query}", document.system);
    }
    procedure.map(|procedure| (matches!(answer, Entailment::Valid), procedure))
}

/// Lists, trees and their variations, which entail each other in many ways.
fn library() -> Document {
    let text = "
        lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };
        sll(x, y) <= emp : { x = y } | exists u. x -> u * sll(u, y);
        rev(x, y) <= emp : { x = y } | exists u. rev(x, u) * u -> y;
        both(x, y) <= emp : { x = y } | exists u. x -> u * both(u, y) | exists u. both(x, u) * u -> y;
        halves(x, y) <= emp : { x = y } | x -> y | exists u. halves(x, u) * halves(u, y);
        even(x, y) <= emp : { x = y } | exists u v. x -> u * u -> v * even(v, y);
        odd(x, y) <= exists u. x -> u * even(u, y);
        either(x, y) <= even(x, y) | odd(x, y);
        split(x, y) <= emp : { x = y } | exists u. x -> u * split(u, y) : { x != y } | exists u. x -> u * split(u, y) : { x = y };
        tree(x) <= emp : { x = null } | exists l r. x -> (l, r) * tree(l) * tree(r);
        tseg(x, y) <= emp : { x = y } | exists l r. x -> (l, r) * tseg(l, y) * tree(r) | exists l r. x -> (l, r) * tree(l) * tseg(r, y);
        data(x, y) <= emp : { x = y } | exists u. x -> (u, _) * data(u, y);
        dll(x, p, t, n) <= emp : { x = n, p = t } | exists u. x -> (u, p) * dll(u, x, t, n);
        lld(x, p, t, n) <= emp : { x = n, p = t } | exists u. t -> (n, u) * lld(x, p, u, t);
        anything() <= emp | exists x. x -> _ * anything();";
    Document::read(text, sid_core::Format::Rust).unwrap()
}
