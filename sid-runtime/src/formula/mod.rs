//! Formulas that a verifier builds at run time over compiled predicates.

mod decide;
mod definite;
mod edit;
mod export;
mod inspect;

pub use definite::Definite;
pub use edit::Field;
pub use export::{Sample, Witness};
pub use inspect::AtomKind;

use crate::automata::property::{Stamp, Variable};
use crate::automata::table::StateTable;
use crate::logic::system::{RecordType, Var};
use crate::tables::specification::{Entry, PAYLOAD, Predicate};
use alloc::{borrow::Cow, sync::Arc, vec::Vec};
use core::sync::atomic::{AtomicU32, Ordering};
use core::{cell::RefCell, fmt, ops::Range};

impl Variable {
    /// The payload `_`: a field that may hold anything. Only a cell takes it.
    pub const PAYLOAD: Variable = Variable::parameter(PAYLOAD);
}

/// Names an atom of a [`Formula`], in it and in its clones, until a `pop` takes the atom back.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AtomId(usize, Stamp);

impl fmt::Debug for AtomId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("AtomId").field(&self.0).finish()
    }
}

/// The stamp for what a formula adds. Its upper half differs for each formula and each clone, and its lower
/// half counts the `pop`s, so that no position gets one stamp twice before either has wrapped round.
struct Epoch(Stamp);

impl Default for Epoch {
    fn default() -> Epoch {
        static FORMULAS: AtomicU32 = AtomicU32::new(1);
        Epoch(Stamp::from(FORMULAS.fetch_add(1, Ordering::Relaxed)) << 32 | 1)
    }
}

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
    stamp: Stamp,
}

#[derive(Clone)]
struct Declaration {
    free: bool,
    name: Option<Cow<'static, str>>,
    stamp: Stamp,
}

/// A change that `pop` cannot undo by truncation.
#[derive(Clone, Copy)]
enum Change {
    Removed(usize),
    Bound(Var),
    /// The position of an operand, and what it was.
    Overwritten(usize, Var),
}

/// A symbolic heap over the predicates of any `sid!` invocations. It prints in the macro's syntax.
///
/// Questions are answered from the predicates' tables of states, with no recursion into their
/// rules. A formula keeps its working memory, so asking again allocates nothing.
///
/// Methods panic if they are given a [`Variable`] or [`AtomId`] that the formula does not have: one of another
/// formula, or one that a `pop` has taken back. A clone has those that its original had at the time.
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
    epoch: Epoch,
    scratch: RefCell<decide::Scratch>,
}

impl Formula {
    /// The formula `emp`, with no variables.
    pub fn new() -> Self {
        Formula::default()
    }

    fn declare(&mut self, free: bool, name: Option<Cow<'static, str>>) -> Variable {
        self.variables.push(Declaration { free, name, stamp: self.epoch.0 });
        Variable(self.variables.len(), self.epoch.0)
    }

    /// A new free variable.
    pub fn free(&mut self) -> Variable {
        self.declare(true, None)
    }

    /// A new existential variable.
    pub fn bound(&mut self) -> Variable {
        self.declare(false, None)
    }

    /// The position of a variable, which must be one of this formula's.
    #[doc(hidden)]
    #[inline]
    #[track_caller]
    pub fn own(&self, Variable(position, stamp): Variable) -> Var {
        let is_own = position <= self.variables.len() && (stamp == 0 || stamp == self.variable(position).1);
        assert!(is_own, "the variable is not one of this formula's");
        position
    }

    /// The variable at a position.
    #[doc(hidden)]
    #[inline]
    pub fn variable(&self, position: Var) -> Variable {
        Variable(position, self.variables.get(position.wrapping_sub(1)).map_or(0, |declaration| declaration.stamp))
    }

    #[track_caller]
    fn atom(&self, AtomId(position, stamp): AtomId) -> &Atom {
        self.atoms.get(position).filter(|atom| atom.stamp == stamp).expect("the atom is not one of this formula's")
    }

    /// Gives a variable the name by which it prints. `null` keeps its own.
    #[track_caller]
    pub fn name(&mut self, variable: Variable, name: impl Into<Cow<'static, str>>) {
        if let Some(at) = self.own(variable).checked_sub(1) {
            self.variables[at].name = Some(name.into());
        }
    }

    /// Makes a free variable existential, as when a program loses its last copy of a pointer.
    /// `null` stays free.
    #[track_caller]
    pub fn bind(&mut self, variable: Variable) {
        if let Some(at) = self.own(variable).checked_sub(1)
            && core::mem::take(&mut self.variables[at].free)
        {
            self.changes.push(Change::Bound(at));
        }
    }

    #[track_caller]
    fn add(&mut self, kind: Kind, operands: impl IntoIterator<Item = Variable>) -> AtomId {
        let start = self.operands.len();
        for operand in operands {
            let is_field = matches!(kind, Kind::Cell(_)) && self.operands.len() > start;
            self.operands.push(if is_field && operand == Variable::PAYLOAD { PAYLOAD } else { self.own(operand) });
        }
        self.atoms.push(Atom { kind, operands: start..self.operands.len(), present: true, stamp: self.epoch.0 });
        AtomId(self.atoms.len() - 1, self.epoch.0)
    }

    /// Adds `source -> (fields)`.
    #[track_caller]
    pub fn points_to(&mut self, source: Variable, fields: impl IntoIterator<Item = Variable>) -> AtomId {
        self.add(Kind::Cell(None), core::iter::once(source).chain(fields))
    }

    /// Adds `predicate(arguments)`.
    #[track_caller]
    pub fn call<const N: usize>(&mut self, predicate: Predicate<N>, arguments: [Variable; N]) -> AtomId {
        self.add_call(predicate.0, arguments)
    }

    #[doc(hidden)]
    #[track_caller]
    pub fn add_call(&mut self, entry: Entry, arguments: impl IntoIterator<Item = Variable>) -> AtomId {
        self.add(Kind::Call(entry, &entry.tables().predicates[entry.predicate]), arguments)
    }

    /// Adds `left = right`.
    #[track_caller]
    pub fn equal(&mut self, left: Variable, right: Variable) -> AtomId {
        self.add(Kind::Comparison { equal: true }, [left, right])
    }

    /// Adds `left != right`.
    #[track_caller]
    pub fn unequal(&mut self, left: Variable, right: Variable) -> AtomId {
        self.add(Kind::Comparison { equal: false }, [left, right])
    }

    /// Takes an atom out, and forgets what it implied. To free a cell, [`deallocate`](Self::deallocate) it.
    #[track_caller]
    pub fn remove(&mut self, atom: AtomId) {
        if self.atom(atom).present {
            self.atoms[atom.0].present = false;
            self.changes.push(Change::Removed(atom.0));
        }
    }

    /// Opens a scope, which [`pop`](Self::pop) closes.
    pub fn push(&mut self) {
        self.scopes.push([self.variables.len(), self.atoms.len(), self.operands.len(), self.changes.len()]);
    }

    /// Takes back all variables, atoms, removals, bindings and stores since the matching `push`.
    ///
    /// # Panics
    /// If no scope is open.
    #[track_caller]
    pub fn pop(&mut self) {
        let [variables, atoms, operands, changes] = self.scopes.pop().expect("`pop` without a `push`");
        for change in self.changes.drain(changes..).rev() {
            match change {
                Change::Removed(atom) => self.atoms[atom].present = true,
                Change::Bound(at) => self.variables[at].free = true,
                Change::Overwritten(at, old) => self.operands[at] = old,
            }
        }
        self.epoch.0 = self.epoch.0.wrapping_add(1);
        self.variables.truncate(variables);
        self.atoms.truncate(atoms);
        self.operands.truncate(operands);
    }

    fn present(&self) -> impl Iterator<Item = (AtomId, &Kind, &[Var])> {
        let atoms = self.atoms.iter().enumerate().filter(|(_, atom)| atom.present);
        atoms.map(|(at, atom)| (AtomId(at, atom.stamp), &atom.kind, &self.operands[atom.operands.clone()]))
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
            epoch: Epoch::default(),
            scratch: RefCell::default(),
        }
    }
}
