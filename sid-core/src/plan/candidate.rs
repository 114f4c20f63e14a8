//! A rule that is still in the running at some node of a decision tree.

use super::{ById, Id, Mode, PredicateId, Read, Register, Test};
use crate::compile::states::States;
use sid_runtime::internal::NULL;
use sid_runtime::internal::automata::{frame::Frame, layout::Layout};
use sid_runtime::{Comparison, PointsTo, Span, SymbolicHeap, System, Var};

/// What holds of the parameters in every satisfiable unfolding of a predicate.
#[derive(Clone, Default)]
pub(super) struct Guarantees {
    comparisons: Vec<Comparison>,
    allocated: Vec<Var>,
}

impl Guarantees {
    pub(super) fn of(system: &System, states: &States, predicate: PredicateId) -> Guarantees {
        let (layout, mut this) = (Layout(system[predicate].arity()), Guarantees::default());
        let encoded = states
            .table(predicate.index())
            .into_iter()
            .flat_map(|table| table.satisfiable())
            .map(|(_, summary)| layout.encode(summary));
        let Some(common) = encoded.reduce(|all, one| all.iter().zip(one).map(|(a, b)| a & b).collect()) else {
            return this;
        };
        let holds = |bit: usize| common[bit / 64] >> (bit % 64) & 1 == 1;
        for parameter in 1..=layout.0 {
            this.allocated.extend(holds(layout.allocated(parameter)).then_some(parameter));
            for (row, equal) in [(layout.equal(parameter), true), (layout.unequal(parameter), false)] {
                let others = (0..parameter).filter(|other| holds(row + other));
                this.comparisons.extend(others.map(|other| Comparison::new(parameter, other, equal, Span::default())));
            }
        }
        this
    }
}

/// What the tests and reads so far have shown about the registers.
#[derive(Clone)]
pub(super) struct Knowledge {
    pub(super) registers: usize,
    pub(super) tests: Vec<Test>,
    pub(super) cells: Vec<Register>,
}

impl Knowledge {
    /// The frame of the registers, with room for `extra` variables after them.
    pub(super) fn frame(&self, extra: usize) -> Option<Frame> {
        let mut frame = Frame::new(self.registers + extra);
        let consistent = self.cells.iter().all(|cell| frame.allocate(cell.index()))
            && self.tests.iter().all(|&test| frame.compare(&comparison(test)));
        consistent.then_some(frame)
    }

    pub(super) fn fresh(&mut self, count: usize) -> Vec<Register> {
        self.registers += count;
        (self.registers - count..self.registers).map(Register::at).collect()
    }

    /// Notes that the cell at `at` has been read with the shape of `cell`.
    pub(super) fn read(&mut self, at: Register, cell: &PointsTo) -> Read {
        self.cells.push(at);
        Read { at, record: cell.record.clone(), fields: self.fresh(cell.fields.len()) }
    }
}

/// A test as a fact about a frame, whose first variables are the registers.
fn comparison(Test { left, right, equal }: Test) -> Comparison {
    Comparison::new(left.index(), right.index(), equal, Span::default())
}

#[derive(Clone)]
pub(super) struct Candidate<'a> {
    pub(super) rule: &'a SymbolicHeap,
    /// For each variable, the one that stands for all that the rule's equalities make it equal to.
    classes: Vec<Var>,
    values: Vec<Option<Register>>,
    /// Comparisons between registers that the rule needs and that are still to be made.
    pub(super) tests: Vec<Test>,
    pub(super) cells: Vec<&'a PointsTo>,
    /// The disequalities that have an unknown side.
    pub(super) waiting: Vec<Comparison>,
}

impl<'a> Candidate<'a> {
    pub(super) fn new(
        rule: &'a SymbolicHeap,
        modes: &[Mode],
        guarantees: &ById<PredicateId, Guarantees>,
    ) -> Option<Self> {
        let frame = Frame::of(rule)?;
        let classes: Vec<Var> = (0..rule.variables.len()).map(|variable| frame.find(variable)).collect();
        // Cells of different atoms differ from each other and from null, so such tests are needless.
        let owners = |variable: Var| {
            let own = rule.cells.iter().map(|cell| classes[cell.source] == classes[variable]);
            let passed = rule.calls.iter().map(|call| {
                guarantees[PredicateId::at(call.predicate)]
                    .allocated
                    .iter()
                    .any(|&at| classes[call.arguments[at - 1]] == classes[variable])
            });
            std::iter::once(classes[variable] == 0).chain(own).chain(passed).position(|owns| owns)
        };
        let is_needless =
            |atom: &Comparison| owners(atom.left).zip(owners(atom.right)).is_some_and(|(left, right)| left != right);
        let waiting = rule.pure.iter().filter(|atom| !atom.equal && !is_needless(atom)).copied().collect();
        let mut this = Candidate {
            rule,
            values: vec![None; classes.len()],
            classes,
            tests: Vec::new(),
            cells: rule.cells.iter().collect(),
            waiting,
        };
        this.bind(NULL, Register::NULL);
        let mut inputs = (1..).map(Register::at);
        for (mode, parameter) in modes.iter().zip(1..) {
            match mode {
                Mode::Known => this.bind(parameter, inputs.next()?),
                Mode::Null => this.bind(parameter, Register::NULL),
                Mode::Unknown => {}
            }
        }
        Some(this)
    }

    pub(super) fn value(&self, variable: Var) -> Option<Register> {
        self.values[self.classes[variable]]
    }

    pub(super) fn are_same(&self, left: Var, right: Var) -> bool {
        self.classes[left] == self.classes[right]
    }

    /// Gives a variable its value, or asks that it agree with the one that it has.
    pub(super) fn bind(&mut self, variable: Var, register: Register) {
        match self.value(variable) {
            Some(known) => self.tests.push(Test { left: register, right: known, equal: true }),
            None => self.values[self.classes[variable]] = Some(register),
        }
        for atom in std::mem::take(&mut self.waiting) {
            match self.value(atom.left).zip(self.value(atom.right)) {
                Some((left, right)) => self.tests.push(Test { left, right, equal: false }),
                None => self.waiting.push(atom),
            }
        }
    }

    /// Matches the remaining cell at `index` with what has been read.
    pub(super) fn take_cell(&mut self, index: usize, read: &Read) {
        for (field, &register) in self.cells.remove(index).fields.iter().zip(&read.fields) {
            field.iter().for_each(|&variable| self.bind(variable, register));
        }
    }

    /// All that holds of the registers if this is the rule; `None` if it cannot be.
    pub(super) fn consequences(
        &self,
        knowledge: &Knowledge,
        guarantees: &ById<PredicateId, Guarantees>,
    ) -> Option<Frame> {
        let mut frame = knowledge.frame(self.classes.len())?;
        let place =
            |variable: Var| self.value(variable).map_or(knowledge.registers + self.classes[variable], Id::index);
        let fact =
            |left: Var, right: Var, equal: bool| Comparison::new(place(left), place(right), equal, Span::default());
        let mut facts: Vec<Comparison> = self.tests.iter().copied().map(comparison).collect();
        facts.extend(self.rule.pure.iter().map(|atom| fact(atom.left, atom.right, atom.equal)));
        for call in &self.rule.calls {
            let Guarantees { comparisons, allocated } = &guarantees[PredicateId::at(call.predicate)];
            let argument = |parameter: Var| if parameter == NULL { NULL } else { call.arguments[parameter - 1] };
            facts.extend(comparisons.iter().map(|atom| fact(argument(atom.left), argument(atom.right), atom.equal)));
            for &parameter in allocated {
                facts.extend(self.rule.cells.iter().map(|cell| fact(argument(parameter), cell.source, false)));
            }
        }
        let consistent = self.cells.iter().all(|cell| frame.allocate(place(cell.source)))
            && facts.iter().all(|fact| frame.compare(fact));
        consistent.then_some(frame)
    }
}
