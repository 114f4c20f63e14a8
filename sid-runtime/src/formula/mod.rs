//! Formulas that a verifier builds at run time over compiled predicates.

mod decide;
mod export;

pub use export::Witness;

use crate::automata::property::Variable;
use crate::automata::table::StateTable;
use crate::logic::system::{RecordType, Var};
use crate::tables::specification::{Entry, PAYLOAD, Predicate};
use alloc::{borrow::Cow, sync::Arc, vec::Vec};
use core::{cell::RefCell, ops::Range};

impl Variable {
    /// The payload `_`: a field that may hold anything. Only [`Formula::points_to`] takes it.
    pub const PAYLOAD: Variable = Variable(PAYLOAD);
}

/// Names an atom of a [`Formula`], in it and in its clones, until a `pop` takes the atom back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AtomId(usize);

#[derive(Clone)]
enum Kind {
    Cell(Option<Arc<RecordType>>),
    Call(Entry, &'static StateTable),
    Comparison { equal: bool },
}

#[derive(Clone)]
struct Atom {
    kind: Kind,
    /// Its variables, as a range of `Formula::operands`. A cell's source comes first.
    operands: Range<usize>,
    present: bool,
}

#[derive(Clone)]
struct Declaration {
    free: bool,
    name: Option<Cow<'static, str>>,
}

/// A change that `pop` cannot undo by truncation.
#[derive(Clone, Copy)]
enum Change {
    Removed(usize),
    Bound(Var),
}

/// A symbolic heap over the predicates of any `sid!` invocations. It prints in the macro's syntax.
///
/// Questions are answered from the predicates' tables of states, with no recursion into their
/// rules. A formula keeps its working memory, so asking again allocates nothing.
///
/// Methods panic if they are given a [`Variable`] or [`AtomId`] that the formula does not have.
///
/// ```
/// use sid::{Formula, Property};
///
/// sid::sid! {
///     lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };
/// }
///
/// let mut lasso = Formula::new();
/// let (x, z) = (lasso.free(), lasso.bound());
/// lasso.call(lseg::PREDICATE, [x, z]);
/// lasso.points_to(z, [x]);
/// assert!(lasso.is_satisfiable());
/// assert!(lasso.always(Property::allocated(x) & !Property::ACYCLIC));
///
/// lasso.push();
/// lasso.equal(x, sid::Variable::NULL);
/// assert!(!lasso.is_satisfiable());
/// lasso.pop();
/// assert_eq!(lasso.to_string(), "exists u2. u2 -> x1 * lseg(x1, u2)");
/// ```
#[derive(Default)]
pub struct Formula {
    /// Variable `n` is at `n - 1`.
    variables: Vec<Declaration>,
    atoms: Vec<Atom>,
    operands: Vec<Var>,
    changes: Vec<Change>,
    /// The lengths of the four lists above at each `push`.
    scopes: Vec<[usize; 4]>,
    scratch: RefCell<decide::Scratch>,
}

impl Formula {
    /// The formula `emp`, with no variables.
    pub fn new() -> Self {
        Formula::default()
    }

    fn declare(&mut self, free: bool) -> Variable {
        self.variables.push(Declaration { free, name: None });
        Variable(self.variables.len())
    }

    /// A new free variable.
    pub fn free(&mut self) -> Variable {
        self.declare(true)
    }

    /// A new existential variable.
    pub fn bound(&mut self) -> Variable {
        self.declare(false)
    }

    #[track_caller]
    fn own(&self, variable: Var) -> Var {
        assert!(variable <= self.variables.len(), "the variable is not one of this formula's");
        variable
    }

    /// Gives a variable the name by which it prints. `null` keeps its own.
    pub fn name(&mut self, variable: Variable, name: impl Into<Cow<'static, str>>) {
        if let Some(at) = self.own(variable.0).checked_sub(1) {
            self.variables[at].name = Some(name.into());
        }
    }

    /// Makes a free variable existential, as when a program loses its last copy of a pointer.
    /// `null` stays free.
    pub fn bind(&mut self, variable: Variable) {
        if let Some(at) = self.own(variable.0).checked_sub(1)
            && core::mem::take(&mut self.variables[at].free)
        {
            self.changes.push(Change::Bound(at));
        }
    }

    #[track_caller]
    fn add(&mut self, kind: Kind, operands: impl IntoIterator<Item = Var>) -> AtomId {
        let start = self.operands.len();
        for operand in operands {
            let is_field = matches!(kind, Kind::Cell(_)) && self.operands.len() > start;
            self.operands.push(if is_field && operand == PAYLOAD { operand } else { self.own(operand) });
        }
        self.atoms.push(Atom { kind, operands: start..self.operands.len(), present: true });
        AtomId(self.atoms.len() - 1)
    }

    /// Adds `source -> (fields)`.
    #[track_caller]
    pub fn points_to(&mut self, source: Variable, fields: impl IntoIterator<Item = Variable>) -> AtomId {
        self.add(Kind::Cell(None), core::iter::once(source).chain(fields).map(|variable| variable.0))
    }

    /// Adds `predicate(arguments)`.
    #[track_caller]
    pub fn call<const N: usize>(&mut self, predicate: Predicate<N>, arguments: [Variable; N]) -> AtomId {
        self.add_call(predicate.0, arguments.map(|variable| variable.0))
    }

    #[track_caller]
    fn add_call(&mut self, entry: Entry, arguments: impl IntoIterator<Item = Var>) -> AtomId {
        self.add(Kind::Call(entry, &entry.tables().predicates[entry.predicate]), arguments)
    }

    /// Adds `left = right`.
    #[track_caller]
    pub fn equal(&mut self, left: Variable, right: Variable) -> AtomId {
        self.add(Kind::Comparison { equal: true }, [left.0, right.0])
    }

    /// Adds `left != right`.
    #[track_caller]
    pub fn unequal(&mut self, left: Variable, right: Variable) -> AtomId {
        self.add(Kind::Comparison { equal: false }, [left.0, right.0])
    }

    /// Takes an atom out, as when a program frees or overwrites a cell.
    pub fn remove(&mut self, atom: AtomId) {
        if core::mem::take(&mut self.atoms[atom.0].present) {
            self.changes.push(Change::Removed(atom.0));
        }
    }

    /// Opens a scope, which [`pop`](Self::pop) closes.
    pub fn push(&mut self) {
        self.scopes.push([self.variables.len(), self.atoms.len(), self.operands.len(), self.changes.len()]);
    }

    /// Takes back all variables, atoms, removals and bindings since the matching `push`.
    ///
    /// # Panics
    /// If no scope is open.
    #[track_caller]
    pub fn pop(&mut self) {
        let [variables, atoms, operands, changes] = self.scopes.pop().expect("`pop` without a `push`");
        for change in self.changes.drain(changes..) {
            match change {
                Change::Removed(atom) => self.atoms[atom].present = true,
                Change::Bound(at) => self.variables[at].free = true,
            }
        }
        self.variables.truncate(variables);
        self.atoms.truncate(atoms);
        self.operands.truncate(operands);
    }

    fn present(&self) -> impl Iterator<Item = (AtomId, &Kind, &[Var])> {
        let atoms = self.atoms.iter().enumerate().filter(|(_, atom)| atom.present);
        atoms.map(|(at, atom)| (AtomId(at), &atom.kind, &self.operands[atom.operands.clone()]))
    }

    /// The points-to atoms, each with its source.
    pub fn cells(&self) -> impl Iterator<Item = (AtomId, Variable)> {
        self.present()
            .filter(|(_, kind, _)| matches!(kind, Kind::Cell(_)))
            .map(|(id, _, operands)| (id, Variable(operands[0])))
    }

    /// The calls, each with its predicate's name.
    pub fn calls(&self) -> impl Iterator<Item = (AtomId, &'static str)> {
        self.present().filter_map(
            |(id, kind, _)| if let Kind::Call(entry, _) = kind { Some((id, entry.row().name)) } else { None },
        )
    }

    /// The fields of a points-to atom, the arguments of a call, or the sides of a comparison.
    pub fn operands(&self, atom: AtomId) -> impl ExactSizeIterator<Item = Variable> {
        let Atom { kind, operands, .. } = &self.atoms[atom.0];
        self.operands[operands.clone()][usize::from(matches!(kind, Kind::Cell(_)))..]
            .iter()
            .map(|&variable| Variable(variable))
    }

    /// The cases of a call: for each rule of its predicate, this formula with the call replaced by
    /// the rule's body. Some may be unsatisfiable.
    ///
    /// # Panics
    /// If the atom is not a call, or has been removed.
    #[track_caller]
    pub fn unfold(&self, call: AtomId) -> Vec<Formula> {
        let Atom { kind: Kind::Call(entry, _), operands, present: true } = &self.atoms[call.0] else {
            panic!("only a call that is in the formula can be unfolded");
        };
        let case = |rule: &'static crate::logic::system::SymbolicHeap| {
            let mut case = self.clone();
            case.remove(call);
            let mut to = [&[0], &self.operands[operands.clone()]].concat();
            for name in &rule.variables[rule.arity + 1..] {
                case.variables.push(Declaration { free: false, name: Some(name.text.as_str().into()) });
                to.push(case.variables.len());
            }
            for cell in &rule.cells {
                let fields = cell.fields.iter().map(|field| field.map_or(PAYLOAD, |variable| to[variable]));
                case.add(Kind::Cell(cell.record.clone()), core::iter::once(to[cell.source]).chain(fields));
            }
            for call in &rule.calls {
                case.add_call(entry.sibling(call.predicate), call.arguments.iter().map(|&variable| to[variable]));
            }
            for atom in &rule.pure {
                case.add(Kind::Comparison { equal: atom.equal }, [to[atom.left], to[atom.right]]);
            }
            case
        };
        entry.definition().rules.iter().map(case).collect()
    }
}

impl Clone for Formula {
    fn clone(&self) -> Self {
        Formula {
            variables: self.variables.clone(),
            atoms: self.atoms.clone(),
            operands: self.operands.clone(),
            changes: self.changes.clone(),
            scopes: self.scopes.clone(),
            scratch: RefCell::default(),
        }
    }
}
