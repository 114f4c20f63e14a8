//! Check plans: for which predicates tests on known values pick the rule, and which tests those are.
//!
//! A *procedure* checks one predicate in one *mode*, which says for each argument whether it is
//! known, null, or to be handed back. Its body is a decision tree that narrows the rules down to
//! one, so a procedure never backtracks, and each turn of a recursion marks a cell. A call that no
//! procedure can check is left to the search, provided that nothing else needs its results.

mod affine;
mod candidate;
mod modes;
mod thread;
mod tree;

pub use thread::Thread;

use sid_runtime::RecordType;
use std::sync::Arc;

/// A value in a procedure. Register 0 holds null, and the known arguments follow.
pub type Register = usize;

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

/// Reading a cell and marking it as used.
#[derive(Clone, Debug)]
pub struct Read {
    /// Its location.
    pub at: Register,
    /// Its type, if the rule names one.
    pub record: Option<Arc<RecordType>>,
    /// Where its fields go.
    pub fields: std::ops::Range<Register>,
}

/// A step that either succeeds or fails the whole check.
#[derive(Clone, Debug)]
pub enum Step {
    /// Two registers are equal, or are not.
    Require(Register, Register, bool),
    /// There is such a cell, and it is unused.
    Read(Read),
    /// A procedure succeeds on these inputs, and gives these outputs.
    Call(usize, Vec<Register>, Vec<Register>),
    /// A predicate holds, as the search will have to show.
    Defer(usize, Vec<Option<Register>>),
}

/// How a block ends.
#[derive(Clone, Debug)]
pub enum End {
    /// With the values of the unknown arguments.
    Return(Vec<Register>),
    /// No rule is left.
    Fail,
    /// With one block if two registers are equal, and the other if not.
    Branch(Register, Register, Box<[Block; 2]>),
    /// With the block for the shape that a cell turns out to have.
    Switch(Vec<(Read, Block)>),
}

/// Steps in sequence.
#[derive(Clone, Debug)]
pub struct Block {
    /// The steps.
    pub steps: Vec<Step>,
    /// What follows them.
    pub end: End,
}

impl Block {
    /// The blocks that it can go on with.
    pub fn successors(&self) -> Vec<&Block> {
        match &self.end {
            End::Return(_) | End::Fail => Vec::new(),
            End::Branch(_, _, blocks) => blocks.iter().collect(),
            End::Switch(cases) => cases.iter().map(|(_, block)| block).collect(),
        }
    }

    /// Its steps and those of all blocks below it.
    pub fn all_steps(&self) -> Vec<&Step> {
        self.steps.iter().chain(self.successors().into_iter().flat_map(Block::all_steps)).collect()
    }
}

/// The checker of one predicate in one mode.
#[derive(Clone, Debug)]
pub struct Procedure {
    /// The predicate.
    pub predicate: usize,
    /// By parameter.
    pub modes: Vec<Mode>,
    /// The decision tree.
    pub body: Block,
    /// Its position in [`Plan::groups`], if some checker needs it.
    pub group: usize,
}

impl Procedure {
    /// The number of parameters in this mode.
    pub fn count(&self, mode: Mode) -> usize {
        self.modes.iter().filter(|&&other| other == mode).count()
    }
}

/// How a predicate is checked when all its arguments are known.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    /// The procedure to start with; with none, the search does it all.
    pub procedure: Option<usize>,
    /// A predicate that is left to the search, if there is one: its own, if there is no procedure.
    pub searched: Option<usize>,
    /// Whether it follows each link at most once, starting from a single argument.
    pub is_affine: bool,
    /// The link along which it reads all its cells, if there is one.
    pub thread: Option<Thread>,
}

/// The checkers of a system.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The procedures.
    pub procedures: Vec<Procedure>,
    /// The sets of procedures that call each other, each after those that it calls.
    pub groups: Vec<Vec<usize>>,
    /// By predicate.
    pub entries: Vec<Entry>,
}
