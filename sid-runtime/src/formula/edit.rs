//! The changes that a verifier makes to a formula: those of a statement, of a contract and of an unfolding.

use super::{Atom, AtomId, Change, Formula, Kind};
use crate::automata::frame::Frame;
use crate::automata::property::Variable;
use crate::logic::system::{RecordType, SymbolicHeap, Var};
use crate::support::make_set;
use crate::tables::specification::PAYLOAD;
use alloc::{vec, vec::Vec};
use core::fmt::Debug;

mod sealed {
    pub trait Sealed {
        /// Its position in a cell of this type.
        fn position(&self, record: Option<&super::RecordType>) -> Option<usize>;
    }
}

/// A field of a cell: its position, counted from 0, or its name in a cell such as `x -> Node { next: n }`.
pub trait Field: sealed::Sealed + Debug {}

impl Field for usize {}
impl Field for &str {}

impl sealed::Sealed for usize {
    fn position(&self, _: Option<&RecordType>) -> Option<usize> {
        Some(*self)
    }
}

impl sealed::Sealed for &str {
    fn position(&self, record: Option<&RecordType>) -> Option<usize> {
        record?.fields.iter().position(|name| name == self)
    }
}

impl Formula {
    /// Where a field lies among the operands.
    #[track_caller]
    fn place(&self, cell: AtomId, field: &impl Field) -> usize {
        let Atom { kind: Kind::Cell(record), operands, present: true, .. } = self.atom(cell) else {
            panic!("only a cell that is in the formula has fields");
        };
        match field.position(record.as_deref()) {
            Some(position) if position < operands.len() - 1 => operands.start + 1 + position,
            _ => panic!("the cell has no field {field:?}"),
        }
    }

    /// The value of a field. If that is the payload `_`, a new existential variable takes its place.
    ///
    /// # Panics
    /// If the atom is not a cell of the formula, or has no such field.
    #[track_caller]
    pub fn field(&mut self, cell: AtomId, field: impl Field) -> Variable {
        let at = self.place(cell, &field);
        if self.operands[at] == PAYLOAD {
            let value = self.bound();
            self.set_field(cell, field, value);
        }
        self.variable(self.operands[at])
    }

    /// Stores a value in a field. The cell keeps its [`AtomId`] and its type.
    ///
    /// # Panics
    /// If the atom is not a cell of the formula, or has no such field.
    #[track_caller]
    pub fn set_field(&mut self, cell: AtomId, field: impl Field, value: Variable) {
        let (at, value) =
            (self.place(cell, &field), if value == Variable::PAYLOAD { PAYLOAD } else { self.own(value) });
        self.changes.push(Change::Overwritten(at, core::mem::replace(&mut self.operands[at], value)));
    }

    /// Takes a cell out, as when a program frees it. Its address stays unequal to `null`, and to each variable
    /// from which it differed in all models.
    ///
    /// # Panics
    /// If the atom is not a cell of the formula.
    #[track_caller]
    pub fn deallocate(&mut self, cell: AtomId) {
        let Atom { kind: Kind::Cell(_), present: true, .. } = self.atom(cell) else {
            panic!("only a cell that is in the formula can be deallocated");
        };
        let (address, definite) = (self.positions(cell)[0], self.definite());
        let mut apart = definite.parted_by(self, &[cell]);
        let used = self.present().flat_map(|(_, _, operands)| operands).filter(|&&operand| operand != PAYLOAD);
        let mut doubtful = Vec::from_iter(used.map(|&operand| definite.class(operand)));
        make_set(&mut doubtful);
        for other in doubtful {
            let pair = definite.pair(address, other);
            if !apart.contains(&pair) && !self.can_equal(address, other) {
                apart.push(pair);
            }
        }
        self.take_out(&[cell], &definite, &apart);
    }

    fn can_equal(&mut self, left: Var, right: Var) -> bool {
        self.push();
        self.equal(self.variable(left), self.variable(right));
        let answer = self.is_satisfiable();
        self.pop();
        answer
    }

    /// Adds the atoms of `other`, with `arguments` for its [free variables](Self::free_variables). Its existentials
    /// become new ones here, which are returned in order.
    ///
    /// # Panics
    /// If there is not one argument for each free variable.
    #[track_caller]
    pub fn conjoin(&mut self, other: &Formula, arguments: &[Variable]) -> Vec<Variable> {
        self.require_arguments(other, arguments);
        let (mut arguments, mut to, mut existentials) = (arguments.iter(), vec![Variable::NULL], Vec::new());
        for declaration in &other.variables {
            if !declaration.free {
                existentials.push(self.declare(false, declaration.name.clone()));
            }
            to.extend(if declaration.free { arguments.next() } else { existentials.last() });
        }
        for (_, kind, operands) in other.present() {
            self.add(kind.clone(), operands.iter().map(|&at| to.get(at).copied().unwrap_or(Variable::PAYLOAD)));
        }
        existentials
    }

    #[doc(hidden)]
    #[track_caller]
    pub fn require_arguments(&self, other: &Formula, arguments: &[Variable]) {
        let (needed, given) = (other.free_variables().count(), arguments.len());
        assert!(needed == given, "`{other}` has {needed} free variables, but {given} arguments are given for them");
        for &argument in arguments {
            self.own(argument);
        }
    }

    /// What this formula says of `values`, as a new one that has a free variable for each of them, in order. All
    /// else is existential, and left out if nothing depends on it. This makes a goal of a state, as for a loop.
    #[must_use]
    #[track_caller]
    pub fn project(&self, values: &[Variable]) -> Formula {
        let (mut new, classes) = (Formula::new(), self.written_equalities());
        let (mut to, name) =
            (vec![None; self.variables.len() + 1], |at: Var| self.variables.get(at.wrapping_sub(1))?.name.clone());
        to[0] = Some(Variable::NULL);
        for &value in values {
            let position = self.own(value);
            let free = new.declare(true, name(position));
            let first = *to[classes.find(position)].get_or_insert(free);
            if first != free {
                new.equal(free, first);
            }
        }
        let mut apart = Vec::new();
        for (_, kind, operands) in self.present() {
            match *kind {
                Kind::Comparison { equal: true } => {}
                Kind::Comparison { equal: false } => apart.push([0, 1].map(|side| classes.find(operands[side]))),
                _ => {
                    let operands = Vec::from_iter(operands.iter().map(|&at| match at {
                        PAYLOAD => Variable::PAYLOAD,
                        _ => *to[classes.find(at)].get_or_insert_with(|| new.declare(false, name(at))),
                    }));
                    new.add(kind.clone(), operands);
                }
            }
        }
        // A variable that only has to differ from others can be chosen so.
        let renamed = |[left, right]: [Var; 2]| {
            let (left, right) =
                if left == right { (Variable::NULL, Variable::NULL) } else { to[left].zip(to[right])? };
            Some((left.max(right), left.min(right)))
        };
        let mut apart = Vec::from_iter(apart.into_iter().filter_map(renamed));
        make_set(&mut apart);
        for (left, right) in apart {
            new.unequal(left, right);
        }
        new
    }

    /// The classes of its `=` atoms.
    pub(super) fn written_equalities(&self) -> Frame {
        let mut classes = Frame::new(self.variables.len() + 1);
        for (_, _, sides) in self.present().filter(|(_, kind, _)| matches!(kind, Kind::Comparison { equal: true })) {
            classes.equate(sides[0], sides[1]);
        }
        classes
    }

    /// The cases of a call: for each rule of its predicate, this formula with the call replaced by
    /// the rule's body. Some may be unsatisfiable.
    ///
    /// # Panics
    /// If the atom is not a call, or has been removed.
    #[track_caller]
    pub fn unfold(&self, call: AtomId) -> Vec<Formula> {
        let Atom { kind: Kind::Call(entry, _), present: true, .. } = self.atom(call) else {
            panic!("only a call that is in the formula can be unfolded");
        };
        entry.definition().rules.iter().map(|rule| self.with_body(call, rule)).collect()
    }

    /// This formula with `body` for a call, whose predicate's system it is over.
    #[doc(hidden)]
    pub fn with_body(&self, call: AtomId, body: &SymbolicHeap) -> Formula {
        let mut case = self.clone();
        case.replace(call, body);
        case
    }

    pub(super) fn replace(&mut self, call: AtomId, body: &SymbolicHeap) {
        let entry = self.callee(call).expect("it is a call");
        self.remove(call);
        let mut to = Vec::from_iter([Variable::NULL].into_iter().chain(self.operands(call)));
        to.extend(
            body.variables[body.arity + 1..].iter().map(|name| self.declare(false, Some(name.text.clone().into()))),
        );
        for cell in &body.cells {
            let fields = cell.fields.iter().map(|field| field.map_or(Variable::PAYLOAD, |variable| to[variable]));
            self.add(Kind::Cell(cell.record.clone()), core::iter::once(to[cell.source]).chain(fields));
        }
        for call in &body.calls {
            self.add_call(entry.sibling(call.predicate), call.arguments.iter().map(|&variable| to[variable]));
        }
        for atom in &body.pure {
            self.add(Kind::Comparison { equal: atom.equal }, [to[atom.left], to[atom.right]]);
        }
    }
}
