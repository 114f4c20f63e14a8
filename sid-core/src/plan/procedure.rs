//! The checker of one predicate in one mode: a decision tree over registers.

use super::ids::{GroupId, Id, PredicateId, ProcedureId, Register};
use sid_runtime::RecordType;
use std::collections::BTreeSet;
use std::sync::Arc;

/// What a procedure is told of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// Its value.
    Known,
    /// That it is null.
    Null,
    /// Nothing: the procedure finds and returns it.
    Unknown,
}

/// A comparison of two registers.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    /// One side.
    pub left: Register,
    /// The other.
    pub right: Register,
    /// Whether they should be equal, or should differ.
    pub equal: bool,
}

/// Reading a cell and marking it as used.
#[derive(Clone, Debug)]
pub struct Read {
    /// Its location.
    pub at: Register,
    /// Its type, if the rule names one.
    pub record: Option<Arc<RecordType>>,
    /// Where its fields go.
    pub fields: Vec<Register>,
}

/// A run of another procedure.
#[derive(Clone, Debug)]
pub struct Call {
    /// The procedure.
    pub callee: ProcedureId,
    /// Its known arguments.
    pub inputs: Vec<Register>,
    /// Where the unknown ones go.
    pub outputs: Vec<Register>,
}

/// A step that either succeeds or fails the whole check.
#[derive(Clone, Debug)]
pub enum Step {
    /// The test passes.
    Require(Test),
    /// Two registers differ, or are null.
    Apart(Register, Register),
    /// There is such a cell, and it is unused.
    Read(Read),
    /// The call succeeds.
    Call(Call),
    /// A predicate holds, as the search will have to show.
    Defer {
        /// The predicate.
        predicate: PredicateId,
        /// Its arguments, where they are known.
        arguments: Vec<Option<Register>>,
    },
}

/// A choice by whether two registers are equal.
#[derive(Clone, Debug)]
pub struct Branch {
    /// One side.
    pub left: Register,
    /// The other.
    pub right: Register,
    /// What follows if they are equal.
    pub if_equal: Block,
    /// What follows if not.
    pub otherwise: Block,
}

/// One shape that a cell may turn out to have, and what follows then.
#[derive(Clone, Debug)]
pub struct Case {
    /// The read that succeeds on that shape.
    pub read: Read,
    /// What follows it.
    pub block: Block,
}

/// How a block ends.
#[derive(Clone, Debug)]
pub enum End {
    /// With the values of the unknown arguments.
    Return(Vec<Register>),
    /// No rule is left.
    Fail,
    /// With a test.
    Branch(Box<Branch>),
    /// With the case for the shape of one cell.
    Switch(Vec<Case>),
}

/// Steps in sequence.
#[derive(Clone, Debug)]
pub struct Block {
    /// The steps.
    pub steps: Vec<Step>,
    /// What follows them.
    pub end: End,
}

impl From<End> for Block {
    fn from(end: End) -> Block {
        Block { steps: Vec::new(), end }
    }
}

impl Block {
    /// The blocks that it can go on with.
    pub fn successors(&self) -> Vec<&Block> {
        match &self.end {
            End::Return(_) | End::Fail => Vec::new(),
            End::Branch(branch) => vec![&branch.if_equal, &branch.otherwise],
            End::Switch(cases) => cases.iter().map(|case| &case.block).collect(),
        }
    }

    /// Its steps and those of all blocks below it.
    pub fn all_steps(&self) -> Vec<&Step> {
        self.steps.iter().chain(self.successors().into_iter().flat_map(Block::all_steps)).collect()
    }

    /// All of it, as what is still to run.
    pub fn rest(&self) -> Rest<'_> {
        Rest { steps: &self.steps, end: &self.end }
    }
}

/// A block from some step on.
#[derive(Clone, Copy, Debug)]
pub struct Rest<'a> {
    /// The steps that are left.
    pub steps: &'a [Step],
    /// What follows them.
    pub end: &'a End,
}

impl<'a> Rest<'a> {
    /// The next step, and what is left after it.
    pub fn split_first(self) -> Option<(&'a Step, Rest<'a>)> {
        self.steps.split_first().map(|(step, steps)| (step, Rest { steps, ..self }))
    }

    /// The registers that it reads and does not set itself, null aside.
    pub fn needs(self) -> BTreeSet<Register> {
        let before = |read: &Read, mut needed: BTreeSet<Register>| {
            needed.retain(|register| !read.fields.contains(register));
            needed.insert(read.at);
            needed
        };
        let mut needed: BTreeSet<Register> = match self.end {
            End::Return(results) => results.iter().copied().collect(),
            End::Fail => BTreeSet::new(),
            End::Branch(branch) => {
                let in_arms = &branch.if_equal.rest().needs() | &branch.otherwise.rest().needs();
                in_arms.into_iter().chain([branch.left, branch.right]).collect()
            }
            End::Switch(cases) => cases.iter().flat_map(|case| before(&case.read, case.block.rest().needs())).collect(),
        };
        for step in self.steps.iter().rev() {
            match step {
                Step::Require(test) => needed.extend([test.left, test.right]),
                Step::Apart(left, right) => needed.extend([left, right]),
                Step::Read(read) => needed = before(read, needed),
                Step::Call(call) => {
                    needed.retain(|register| !call.outputs.contains(register));
                    needed.extend(&call.inputs);
                }
                Step::Defer { arguments, .. } => needed.extend(arguments.iter().flatten()),
            }
        }
        needed.remove(&Register::NULL);
        needed
    }
}

/// The checker of one predicate in one mode.
#[derive(Clone, Debug)]
pub struct Procedure {
    /// The predicate.
    pub predicate: PredicateId,
    /// By parameter.
    pub modes: Vec<Mode>,
    /// The decision tree.
    pub body: Block,
    /// Its group, if some checker needs it.
    pub group: GroupId,
}

impl Procedure {
    /// The number of parameters in this mode.
    pub fn count(&self, mode: Mode) -> usize {
        self.modes.iter().filter(|&&other| other == mode).count()
    }

    /// The registers of its known arguments.
    pub fn inputs(&self) -> Vec<Register> {
        (1..=self.count(Mode::Known)).map(Register::at).collect()
    }
}
