//! The static tables that one `sid!` invocation compiles to, and the handles into them.

use crate::automata::fixpoint::{Extent, fixpoint};
use crate::automata::summary::EVERYTHING;
use crate::automata::table::Tables;
use crate::heap::Shape;
use crate::logic::system::{Call, Comparison, Definition, Name, PointsTo, RecordType, Span, SymbolicHeap, System, Var};
use crate::search::analysis::Analysis;
use crate::support::budget::Budget;
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::fmt;
use once_cell::race::OnceBox;

/// A field that may hold anything.
pub const PAYLOAD: Var = Var::MAX;

/// An atom of a rule. Variables are numbered as in [`Var`].
#[derive(Clone, Copy, Debug)]
pub enum Atom {
    /// A source and its fields.
    Cell(Var, &'static [Var]),
    /// The same for one of the specification's records, with the fields in its order.
    Record(usize, Var, &'static [Var]),
    /// A predicate and its arguments.
    Call(usize, &'static [Var]),
    /// An equality.
    Equal(Var, Var),
    /// A disequality.
    Unequal(Var, Var),
}

/// A rule: the names of its existentials, and its atoms.
pub type RuleRow = (&'static [&'static str], &'static [Atom]);

/// A state: its summary, and the first rule and child states of its smallest unfolding.
pub type StateRow = (&'static [u32], u32, &'static [u32]);

/// A predicate.
#[derive(Clone, Copy, Debug)]
pub struct PredicateRow {
    /// Its name.
    pub name: &'static str,
    /// Its parameters.
    pub parameters: &'static [&'static str],
    /// Its rules.
    pub rules: &'static [RuleRow],
    /// Its states, unless they are left to the first use.
    pub states: Option<&'static [StateRow]>,
    /// The budget of its search, if not the default.
    pub budget: Option<u64>,
}

/// A node type that the rules name.
#[derive(Clone, Copy, Debug)]
pub struct RecordRow {
    /// The type.
    pub shape: Shape,
    /// For each field that some rule names, its position among the type's links.
    pub positions: &'static [usize],
}

/// All that one invocation defines.
pub struct Specification {
    predicates: &'static [PredicateRow],
    records: &'static [RecordRow],
    loaded: OnceBox<Loaded>,
}

impl Specification {
    /// A specification of these predicates.
    pub const fn new(predicates: &'static [PredicateRow], records: &'static [RecordRow]) -> Self {
        Specification { predicates, records, loaded: OnceBox::new() }
    }

    fn rule(&self, parameters: &[Name], &(existentials, atoms): &RuleRow, records: &[Arc<RecordType>]) -> SymbolicHeap {
        let span = Span::default();
        let mut rule = SymbolicHeap::emp(parameters, span);
        rule.variables.extend(existentials.iter().map(|&name| Name::from(name)));
        let field = |&variable: &Var| (variable != PAYLOAD).then_some(variable);
        for &atom in atoms {
            match atom {
                Atom::Cell(source, fields) => {
                    rule.cells.push(PointsTo::new(source, fields.iter().map(field).collect(), None, span))
                }
                Atom::Record(record, source, named) => {
                    let mut fields = vec![None; records[record].fields.len()];
                    self.records[record].positions.iter().zip(named).for_each(|(&at, named)| fields[at] = field(named));
                    rule.cells.push(PointsTo::new(source, fields, Some(records[record].clone()), span));
                }
                Atom::Call(predicate, arguments) => rule.calls.push(Call::new(predicate, arguments.to_vec(), span)),
                Atom::Equal(left, right) => rule.pure.push(Comparison::new(left, right, true, span)),
                Atom::Unequal(left, right) => rule.pure.push(Comparison::new(left, right, false, span)),
            }
        }
        rule
    }

    fn load(&self) -> Box<Loaded> {
        let record = |RecordRow { shape, .. }: &RecordRow| {
            let (name, fields) = shape.names();
            RecordType::new(name, fields, shape.kind)
        };
        let records: Vec<_> = self.records.iter().map(record).collect();
        let definition = |row: &PredicateRow| {
            let parameters: Vec<Name> = row.parameters.iter().map(|&name| name.into()).collect();
            let rules = row.rules.iter().map(|rule| self.rule(&parameters, rule, &records)).collect();
            Definition::new(row.name.into(), parameters, rules)
        };
        let system = System { definitions: self.predicates.iter().map(definition).collect() };
        let mut compiled = Tables::new(&system, vec![false; self.predicates.len()]);
        for (table, row) in compiled.predicates.iter_mut().zip(self.predicates) {
            row.states
                .into_iter()
                .flatten()
                .for_each(|&(summary, rule, children)| table.push(summary, rule, children, 0));
        }
        let deferred = self.predicates.iter().map(|_| OnceBox::new()).collect();
        Box::new(Loaded { system, compiled, deferred, analysis: OnceBox::new() })
    }
}

/// A specification in the form that the algorithms share with the macro. Generated checkers need
/// it only for a search or an explanation.
pub(crate) struct Loaded {
    pub(crate) system: System,
    compiled: Tables,
    deferred: Vec<OnceBox<Tables>>,
    analysis: OnceBox<Analysis>,
}

impl Loaded {
    pub(crate) fn analysis(&self) -> &Analysis {
        self.analysis.get_or_init(|| Box::new(Analysis::of(&self.system)))
    }
}

/// A predicate of a specification, whatever its arity.
#[derive(Clone, Copy)]
pub struct Entry {
    /// A function, since on Rust 1.88 a constant cannot refer to a static that can change.
    specification: fn() -> &'static Specification,
    /// Its position in its [`system`](Self::system).
    pub predicate: usize,
}

impl Entry {
    pub(crate) fn loaded(self) -> &'static Loaded {
        let specification = (self.specification)();
        specification.loaded.get_or_init(|| specification.load())
    }

    /// The predicates of its specification.
    pub fn system(self) -> &'static System {
        &self.loaded().system
    }

    pub(crate) fn row(self) -> &'static PredicateRow {
        &(self.specification)().predicates[self.predicate]
    }

    pub(crate) fn budget(self) -> Option<u64> {
        self.row().budget
    }

    /// Its rules.
    pub fn definition(self) -> &'static Definition {
        &self.loaded().system.definitions[self.predicate]
    }

    pub(crate) fn sibling(self, predicate: usize) -> Entry {
        Entry { predicate, ..self }
    }

    /// The fixed point of this predicate, run to its end.
    pub(crate) fn explore(self, tracking: u32, extent: Extent<'_>) -> Tables {
        fixpoint(&self.loaded().system, &[self.predicate], tracking, extent, &mut Budget::unlimited())
            .unwrap_or_else(|_| unreachable!("an unlimited budget does not run out"))
    }

    /// Tables that hold the states of this predicate and of all that it calls.
    pub fn tables(self) -> &'static Tables {
        let loaded = self.loaded();
        if self.row().states.is_some() {
            return &loaded.compiled;
        }
        loaded.deferred[self.predicate].get_or_init(|| Box::new(self.explore(EVERYTHING, Extent::States)))
    }
}

/// A predicate with `N` parameters: the `PREDICATE` of a module that `sid!` generates. It prints
/// as its definition.
#[derive(Clone, Copy)]
pub struct Predicate<const N: usize>(#[doc(hidden)] pub Entry);

impl<const N: usize> Predicate<N> {
    #[doc(hidden)]
    pub const fn new(specification: fn() -> &'static Specification, predicate: usize) -> Self {
        Predicate(Entry { specification, predicate })
    }

    /// The predicate's name.
    pub fn name(self) -> &'static str {
        self.0.row().name
    }
}

impl<const N: usize> fmt::Debug for Predicate<N> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl<const N: usize> fmt::Display for Predicate<N> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.loaded().system.show_definition(self.0.definition(), ""))
    }
}
