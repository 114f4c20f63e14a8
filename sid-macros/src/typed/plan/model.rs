//! The plan of a method.

use super::ops::{Frame, FrameId, Link, Local, Nested, Op, Rule, RuleId, SiteId};
use crate::typed::validate::program::{Cell, ComparisonId, LocationId, Program, Variable, VariableId};
use sid_core::internal::plan::{ById, PredicateId};
use std::collections::BTreeSet;
use std::ops::Range;
use syn::{Expr, Type};

pub struct Plan<'a> {
    pub program: &'a Program<'a>,
    pub method: PredicateId,
    /// Those of the program, and then the plan's own.
    pub variables: ById<VariableId, Variable>,
    /// False if the method returns a reference, so that nothing may be held only while it runs.
    pub is_guarded: bool,
    /// Whether the fast pass may fall back on a healthy structure, so that a marking pass is worth its code.
    pub has_marking_pass: bool,
    /// If `explore!` may ask for a fingerprint, what the method reads from `self`.
    pub fingerprint: Option<Vec<Expr>>,
    /// How a report names each rule. The only rule of a loop has no name.
    pub rules: ById<RuleId, String>,
    /// What the functions of a pass share.
    pub parts: Vec<Part>,
    /// The location types whose nodes it reads.
    pub locations: ById<LocationId, Option<Nodes<'a>>>,
    /// For the location types whose nodes it may come to own.
    pub disposals: ById<LocationId, Option<Disposal<'a>>>,
    /// The variables that take the method's inputs.
    pub inputs: Vec<VariableId>,
    /// The links that work out each `null:`.
    pub sentinels: Vec<Link<'a>>,
    /// From the inputs to the results of the first predicate.
    pub start: Vec<Op<'a>>,
    /// The predicates that it calls, at any depth.
    pub predicates: ById<PredicateId, Option<Predicate<'a>>>,
    /// The comparisons in their expressions that are not left to Rust.
    pub comparisons: ById<ComparisonId, Option<Nested<'a>>>,
    pub functions: Vec<Function>,
    pub frames: ById<FrameId, Frame>,
    pub sites: ById<SiteId, Site>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The budget, if it is given. If not, it grows with each node.
    Steps(Option<u64>),
    Null(LocationId),
    Used(LocationId),
    /// The same for a shared location type.
    Shared(LocationId),
    Scout(LocationId),
    Memo(PredicateId),
    /// The budget of the method that a user has called, if that is another.
    Outer,
    Listed(LocationId),
    /// An `all` that is a range of keys. The fast pass then only counts.
    Range(LocationId),
    Views(LocationId),
}

/// How the nodes of a location type are used.
pub struct Nodes<'a> {
    pub marks: Marks,
    /// Its `all`, and the link from an item of that to a location.
    pub all: Option<(&'a Expr, Link<'a>)>,
    pub patterns: Vec<Pattern<'a>>,
    /// Where a scout looks for children, if there is one.
    pub branches: Vec<Branch<'a>>,
}

/// A cell, and those of its fields that the rule follows.
pub type Branch<'a> = (&'a Cell, Vec<VariableId>);

/// What an outline shows of a node that matches the pattern of a cell.
pub struct Pattern<'a> {
    pub cell: &'a Cell,
    pub variant: Option<String>,
    /// Each with its name, and whether it is a link.
    pub fields: Vec<(VariableId, String, bool)>,
    /// Where a field is the whole node, those of its own that conditions read.
    pub parts: Vec<(VariableId, &'a syn::Member)>,
    /// The fields that the pattern fixes, and to what.
    pub constants: Vec<[String; 2]>,
    /// The fields that are followed as they are, and whether there may be other children.
    pub children: Vec<VariableId>,
    pub has_others: bool,
}

/// How the fast pass knows that it uses each node once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marks {
    /// It marks each.
    Each,
    /// Each points back, and the first to null.
    BackLinks,
    /// Each points back, and it watches for the first.
    BackLinksFromFirst,
    /// The same, for keys that it finds to be indices.
    BackIndices,
    /// They are on one thread that ends in null, and it watches for a cycle.
    Thread,
    /// No link is followed twice, and it falls back at one that does not own its node.
    Owned,
    /// They may be used again.
    Shared,
}

/// What becomes of a node that only the check owns, and why that is sound.
pub enum Disposal<'a> {
    /// It is dropped, since its type borrows nothing from the pass.
    Lasting,
    /// It is a view and is dropped, since it is covariant and these types in its key borrow nothing from the pass.
    Covariant(Vec<&'a Type>),
    /// It is a view and is dropped, since it is made to borrow from `self` alone.
    Detached,
    /// It lies behind a pointer, and is leaked if it needs dropping.
    Leaked,
}

#[derive(Clone)]
pub struct Predicate<'a> {
    /// How it is called from another group: by this walk, or if that recurses and the pass observes, by a loop.
    pub entry: Walk,
    /// Whether each call counts against the budget.
    pub spends: bool,
    /// The locals that a call gives it.
    pub inputs: Vec<Local>,
    pub outputs: Vec<Local>,
    /// If it takes no location, and a message should say which call has failed, the inputs that it shows.
    pub shown: Option<Vec<Local>>,
    pub rules: Vec<Rule<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Walk {
    /// The predicate is not recursive.
    Direct,
    /// A loop with an explicit stack, which suits any group.
    Loop,
    /// The one loop of a group that is entered at several predicates. The `Loop` of each passes its call on to it.
    Group,
    /// Plain recursion, which leaves a call to the loop when the stack is used up.
    Recursion,
    /// The rules of a recursion after its base cases, which are tried in the caller's own frame.
    Remainder,
}

/// A private function of the method.
pub struct Function {
    pub walk: Walk,
    pub predicate: PredicateId,
    /// The rules that it has.
    pub pieces: Vec<Piece>,
    /// For a loop, the predicates at which its group is entered.
    pub entries: Vec<PredicateId>,
    /// Whether the pieces and the frames of a loop are in closures. The compiler's time for a function is quadratic in its
    /// size, and a closure counts as one of its own.
    pub is_split: bool,
    /// How many pieces, or frames, share one. An incremental build hashes the types of the whole function for each.
    pub batches: [usize; 2],
    /// The inputs that it takes, and those of any of its predicates that its own rules read.
    pub inputs: Vec<Local>,
    pub needs: BTreeSet<Local>,
    /// The location types whose `at` they call.
    pub keys: Vec<LocationId>,
    pub slices: Vec<VariableId>,
    pub frames: Vec<FrameId>,
    /// Whether some of those belong to a `for`.
    pub has_loop_frames: bool,
}

/// Some rules of a predicate, in their order.
pub struct Piece {
    pub predicate: PredicateId,
    pub rules: Range<usize>,
    /// All inputs for the first rules, and for later ones those that are still needed: a guard may have moved the others.
    pub inputs: Vec<Local>,
}

/// A test, as a violation names it.
pub struct Site {
    pub predicate: PredicateId,
    pub rule: usize,
    /// How many tests of the rule come before it.
    pub progress: usize,
    /// Whether they show that the rule fits the data.
    pub fits: bool,
    pub place: String,
    pub atom: String,
    pub fault: Fault,
    /// Whether it comes after all that the method does with nodes.
    pub follows_walk: bool,
}

/// As in the runtime.
#[derive(Debug)]
pub enum Fault {
    NoNode,
    Unlisted(String),
    Mismatch,
    UsedTwice,
    Cycle,
    Unequal,
    Equal,
    False,
    Differs,
    WrongOutput(String, String),
}

impl Function {
    /// The position of the piece with the first rules of a predicate.
    pub fn first_piece(&self, id: PredicateId) -> usize {
        self.pieces.iter().position(|piece| piece.predicate == id).expect("the function has the predicate")
    }
}

impl<'a> Plan<'a> {
    /// A predicate that the method calls.
    pub fn predicate(&self, id: PredicateId) -> &Predicate<'a> {
        self.predicates[id].as_ref().expect("the method calls the predicate")
    }

    pub fn function(&self, walk: Walk, id: PredicateId) -> Option<&Function> {
        self.functions.iter().find(|function| (function.walk, function.predicate) == (walk, id))
    }

    /// A location type whose nodes the method reads.
    pub fn nodes(&self, id: LocationId) -> &Nodes<'a> {
        self.locations[id].as_ref().expect("the method reads the nodes")
    }

    /// The type of a variable that is a location.
    pub fn location_of(&self, variable: VariableId) -> LocationId {
        self.variables[variable].location().expect("the variable is a location")
    }
}
