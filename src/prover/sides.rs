//! The two sides of a question, as lists of atoms in which equal variables are one.
//!
//! A variable is its position in the state's formula. The state's payloads come next, and with those they are the
//! *universals*. The goal's existentials and payloads come last.

use super::library::Library;
use crate::{AtomId, AtomKind, Formula, Variable};
use sid_core::Var;
use sid_runtime::internal::prover::{Definite, Sample};
use sid_runtime::internal::{PAYLOAD, automata::frame::Frame as Classes};
use smallvec::SmallVec;
use std::{vec, vec::Vec};

/// Types of cell and predicates have their numbers in the [`Library`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Cell(Option<usize>),
    Call(usize),
    Equal,
    Unequal,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub kind: Kind,
    /// A cell's source comes first.
    pub operands: SmallVec<[Var; 4]>,
}

impl Atom {
    pub fn new(kind: Kind, operands: impl IntoIterator<Item = Var>) -> Atom {
        Atom { kind, operands: operands.into_iter().collect() }
    }

    pub fn renamed(&self, to: impl FnMut(Var) -> Var) -> Atom {
        Atom::new(self.kind, self.operands.iter().copied().map(to))
    }

    pub fn is_spatial(&self) -> bool {
        matches!(self.kind, Kind::Cell(_) | Kind::Call(_))
    }

    /// For a comparison, whether it is an equality, and its sides.
    pub fn comparison(&self) -> Option<(bool, Var, Var)> {
        (!self.is_spatial()).then(|| (self.kind == Kind::Equal, self.operands[0], self.operands[1]))
    }

    pub fn source(&self) -> Option<Var> {
        matches!(self.kind, Kind::Cell(_)).then(|| self.operands[0])
    }
}

/// The variables of some atoms but null, once each and in ascending order.
pub fn variables_of<'a>(atoms: impl IntoIterator<Item = &'a Atom>) -> Vec<Var> {
    let mut all = Vec::from_iter(atoms.into_iter().flat_map(|atom| &atom.operands).copied().filter(|&it| it != 0));
    sid_runtime::internal::support::make_set(&mut all);
    all
}

fn kind_of(library: &mut Library, formula: &Formula, (id, kind): (AtomId, AtomKind)) -> Kind {
    match (formula.callee(id), kind) {
        (Some(entry), _) => Kind::Call(library.predicate(entry)),
        (_, AtomKind::Equal) => Kind::Equal,
        (_, AtomKind::Unequal) => Kind::Unequal,
        _ => Kind::Cell(formula.record(id).map(|record| library.record(record))),
    }
}

/// The left side.
pub struct State<'a> {
    pub formula: &'a Formula,
    pub definite: Definite,
    /// Its cells and the calls that may have any, and their names in the formula.
    pub atoms: Vec<Atom>,
    pub ids: Vec<AtomId>,
    /// The number of the formula's variables, with null.
    pub declared: usize,
    /// For each payload, the source of its cell and its position there.
    payloads: Vec<(Var, usize)>,
}

impl<'a> State<'a> {
    pub fn new(library: &mut Library, formula: &'a Formula) -> State<'a> {
        let (definite, declared) = (formula.definite(), formula.variables().len() + 1);
        let (mut atoms, mut ids, mut payloads) = (Vec::new(), Vec::new(), Vec::new());
        let empty = definite.empty_calls();
        let is_spatial = |(id, kind): &(AtomId, AtomKind)| {
            matches!(kind, AtomKind::PointsTo(_) | AtomKind::Call(_)) && !empty.contains(id)
        };
        for (id, kind) in formula.atoms().filter(is_spatial) {
            let positions = formula.positions(id);
            let operands = positions.iter().enumerate().map(|(at, &position)| match position {
                PAYLOAD => {
                    payloads.push((positions[0], at - 1));
                    declared + payloads.len() - 1
                }
                _ => definite.class(position),
            });
            atoms.push(Atom::new(kind_of(library, formula, (id, kind)), operands));
            ids.push(id);
        }
        State { formula, definite, atoms, ids, declared, payloads }
    }

    pub fn universals(&self) -> usize {
        self.declared + self.payloads.len()
    }

    /// About the steps that it takes to make it, and a case of it.
    pub fn weight(&self) -> u64 {
        100 + 10 * (self.declared + self.formula.atoms().count()) as u64
    }

    pub fn are_unequal(&self, left: Var, right: Var) -> bool {
        left.max(right) < self.declared && self.definite.are_unequal(left, right)
    }

    /// Whether a comparison is known to hold, or known not to.
    pub fn decides(&self, equal: bool, left: Var, right: Var) -> Option<bool> {
        (left == right || self.are_unequal(left, right)).then_some((left == right) == equal)
    }

    /// The value of a universal in a model.
    pub fn value(&self, sample: &Sample, variable: Var) -> u64 {
        let Some(&(source, field)) = variable.checked_sub(self.declared).map(|at| &self.payloads[at]) else {
            return sample.values[variable];
        };
        sample.heap.get(sample.values[source]).expect("a model has the state's cells")[field]
    }

    /// The formula where two variables are equal, and where they are not.
    pub fn split(&self, pair: [Var; 2]) -> [Formula; 2] {
        let [left, right] = pair.map(|position| self.formula.variable(position));
        [Formula::equal, Formula::unequal].map(|compare| {
            let mut case = self.formula.clone();
            compare(&mut case, left, right);
            case
        })
    }

    /// The formula without these atoms and its empty calls, but with the comparisons that follow directly from them.
    /// Of disequalities, it has those where each side `matters`.
    pub fn without(&self, used: &[usize], matters: impl Fn(Var) -> bool) -> Formula {
        let mut gone = self.definite.empty_calls();
        gone.extend(used.iter().map(|&at| self.ids[at]));
        let (mut rest, mut apart) = (self.formula.clone(), self.definite.parted_by(self.formula, &gone));
        apart.retain(|&(left, right)| matters(left) && matters(right));
        rest.take_out(&gone, &self.definite, &apart);
        rest
    }
}

/// The right side.
#[derive(Clone)]
pub struct Goal {
    pub atoms: Vec<Atom>,
    /// What each existential of its formula has become, in order.
    pub existentials: Vec<Var>,
}

impl Goal {
    pub fn new(library: &mut Library, state: &State<'_>, formula: &Formula, arguments: &[Variable]) -> Goal {
        let mut classes = Classes::new(formula.variables().len() + 1);
        for (id, _) in formula.atoms().filter(|&(_, kind)| kind == AtomKind::Equal) {
            classes.equate(formula.positions(id)[0], formula.positions(id)[1]);
        }
        let (mut to, mut atoms) = (vec![None; classes.variables()], Vec::new());
        to[0] = Some(0);
        for (free, &argument) in formula.free_variables().zip(arguments) {
            let value = state.definite.class(state.formula.own(argument));
            let first = *to[classes.find(formula.own(free))].get_or_insert(value);
            atoms.extend((first != value).then(|| Atom::new(Kind::Equal, [first, value])));
        }
        let mut unused = state.universals()..;
        let mut rename = |position: Var| match position {
            PAYLOAD => unused.next(),
            _ => Some(*to[classes.find(position)].get_or_insert_with(|| unused.next().unwrap_or_default())),
        };
        let bound = formula.variables().filter(|&variable| !formula.is_free(variable));
        let existentials = bound.filter_map(|variable| rename(formula.own(variable))).collect();
        for (id, kind) in formula.atoms().filter(|&(_, kind)| kind != AtomKind::Equal) {
            let operands = formula.positions(id).iter().filter_map(|&position| rename(position));
            atoms.push(Atom::new(kind_of(library, formula, (id, kind)), operands));
        }
        Goal { atoms, existentials }
    }

    /// The same goal for a state that has gained comparisons.
    pub fn in_case(&self, case: &State<'_>) -> Goal {
        let class = |variable: Var| if variable < case.declared { case.definite.class(variable) } else { variable };
        Goal {
            atoms: self.atoms.iter().map(|atom| atom.renamed(class)).collect(),
            existentials: self.existentials.clone(),
        }
    }

    /// Gives an existential a value.
    pub fn assign(&mut self, existential: Var, value: Var) {
        let uses = self.atoms.iter_mut().flat_map(|atom| &mut atom.operands).chain(&mut self.existentials);
        uses.filter(|it| **it == existential).for_each(|it| *it = value);
    }
}
