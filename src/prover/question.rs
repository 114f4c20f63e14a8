//! An entailment with its variables numbered as they come, so that the answer serves wherever it comes up again.

use super::library::Library;
use super::sides::{Atom, Kind, State, variables_of};
use sid_core::{Call, Comparison, Name, PointsTo, Span, SymbolicHeap, Var};
use std::{format, vec, vec::Vec};

#[derive(PartialEq, Eq, Hash)]
pub struct Question {
    /// The free variables, null aside.
    arity: usize,
    /// The left side, and then each case of the right.
    sides: Vec<Vec<Atom>>,
}

impl Question {
    /// Also gives the universal that each free variable stands for.
    pub fn new(state: &State<'_>, sides: &[Vec<&Atom>]) -> (Question, Vec<Var>) {
        let (mut to, mut origins) = (vec![0; state.universals()], Vec::new());
        for &variable in sides.iter().flatten().flat_map(|atom| &atom.operands) {
            if variable != 0 && to.get(variable) == Some(&0) {
                origins.push(variable);
                to[variable] = origins.len();
            }
        }
        let renamed = |side: &Vec<&Atom>| {
            let bound = Vec::from_iter(variables_of(side.iter().copied()).into_iter().filter(|&it| it >= to.len()));
            let rename = |variable: Var| {
                bound.binary_search(&variable).map_or_else(|_| to[variable], |at| origins.len() + 1 + at)
            };
            side.iter().map(|atom| atom.renamed(rename)).collect()
        };
        (Question { arity: origins.len(), sides: sides.iter().map(renamed).collect() }, origins)
    }

    /// The same, and the left side gains the state's disequalities that its cells do not imply.
    pub fn with_facts(state: &State<'_>, sides: &[Vec<&Atom>]) -> (Question, Vec<Var>) {
        let (mut question, origins) = Question::new(state, sides);
        let (left, mut is_taken) = (&mut question.sides[0], vec![false; origins.len() + 1]);
        left.iter().filter_map(Atom::source).chain([0]).for_each(|source| is_taken[source] = true);
        for (&later, i) in origins.iter().zip(1..) {
            for (&earlier, j) in [0].iter().chain(&origins).zip(0..i) {
                if !(is_taken[i] && is_taken[j]) && state.are_unequal(later, earlier) {
                    left.push(Atom::new(Kind::Unequal, [i, j]));
                }
            }
        }
        (question, origins)
    }

    /// Its sides as the engines take them.
    pub fn heaps(&self, library: &Library) -> Vec<SymbolicHeap> {
        let (span, name) = (Span::default(), |variable: Var| Name::new(format!("x{variable}"), Span::default()));
        let free = Vec::from_iter((1..=self.arity).map(name));
        let heap = |side: &Vec<Atom>| {
            let mut heap = SymbolicHeap::emp(&free, span);
            heap.variables.extend((self.arity + 1..=variables_of(side).pop().unwrap_or(0)).map(name));
            for Atom { kind, operands } in side {
                match *kind {
                    Kind::Cell(record) => {
                        let fields = operands[1..].iter().copied().map(Some).collect();
                        let record = record.map(|at| library.records[at].clone());
                        heap.cells.push(PointsTo::new(operands[0], fields, record, span));
                    }
                    Kind::Call(predicate) => heap.calls.push(Call::new(predicate, operands.to_vec(), span)),
                    _ => heap.pure.push(Comparison::new(operands[0], operands[1], *kind == Kind::Equal, span)),
                }
            }
            heap
        };
        self.sides.iter().map(heap).collect()
    }
}
