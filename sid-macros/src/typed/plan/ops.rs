//! The operations of a rule. They are the same in every walk.

use crate::typed::validate::program::{Cell, Code, Invoke, LocationId, Operand, VariableId};
use sid_core::internal::plan::PredicateId;
use syn::{BinOp, Expr, ExprBinary, ExprMethodCall, Pat};

sid_core::ids! {
    /// A test, as a violation names it.
    SiteId;
    /// A rule of any predicate or loop of the method.
    RuleId;
    /// A place at which a loop picks up a rule again.
    FrameId;
}

#[derive(Clone)]
pub struct Rule<'a> {
    pub number: usize,
    pub id: RuleId,
    /// If one of these fails, the next rule is tried.
    pub guard: Vec<Op<'a>>,
    /// If one of these fails, the check does. The last is a `Return`, a `Next` or a tail call.
    pub body: Vec<Op<'a>>,
    pub is_last: bool,
}

#[derive(Clone)]
pub enum Op<'a> {
    /// Gives a place its path.
    Path(VariableId, Path),
    Link(Link<'a>),
    /// Gives a location the value of another of its type, or null.
    Copy(VariableId, Option<VariableId>),
    Read(Read<'a>),
    /// Lets an outline have the data of the node that was last read. It is for nodes behind raw pointers.
    Reveal(&'a Cell),
    Claim(Claim),
    /// What follows is inside the call for the shared node of a location, and then no longer.
    Open(VariableId),
    Close(VariableId),
    Give {
        target: VariableId,
        value: &'a Operand,
        clones: bool,
    },
    /// `right` is null if there is none. `forgets` says that `left` was read for this alone.
    Compare {
        left: VariableId,
        right: Option<VariableId>,
        equal: bool,
        forgets: bool,
        site: SiteId,
    },
    Same(Same<'a>),
    Test(Test<'a>),
    /// Has the compiler confirm that these operations read the variable. They do not run.
    Probe(VariableId, Vec<Op<'a>>),
    /// Adds to the fingerprint of a pass that hashes.
    Feed(Datum<'a>),
    /// Lends a name the values that a `for` has collected.
    Slice(VariableId),
    /// Refutes the rule in the fast pass if a child is one of the earlier ones.
    Apart(VariableId, Vec<VariableId>),
    /// Asks for the node of a location, or of a field that is a link.
    Prefetch(VariableId, LocationId),
    /// Asks for the subtree of the node that was last read, which is of this type, if that is due.
    Scout(LocationId),
    Call(Call),
    /// Calls a method of the value at this place.
    Invoke(&'a Invoke, VariableId),
    For(Box<Loop<'a>>),
    /// Adds a value to a slice. `is_slice` says that it is the slice of an inner loop.
    Collect {
        slice: VariableId,
        value: VariableId,
        is_slice: bool,
    },
    /// Drops the values of a slice.
    Release(VariableId),
    /// Ends an iteration, of a loop with this frame for its head if it has one.
    Next(Option<FrameId>),
    /// Ends a call of this predicate, with these outputs. A memo keeps them if it was asked at this location.
    Return(PredicateId, Vec<Local>, Option<VariableId>),
}

/// Takes the node of a location into use.
#[derive(Clone)]
pub struct Claim {
    pub source: VariableId,
    /// The fields that the rule binds as data.
    pub data: Vec<VariableId>,
    pub site: SiteId,
    pub is_shared: bool,
    /// For a shared node that leads on, why it may be claimed again.
    pub repeats: Option<Repeats>,
}

/// Why the rules of this predicate run more than once on a shared node.
#[derive(Clone, Copy, Debug)]
pub enum Repeats {
    /// It has a memo, so its inputs differ or their types do not fit.
    ByTypes(PredicateId),
    Mutable(PredicateId),
    NoInput(PredicateId),
}

#[derive(Clone, Copy)]
pub enum Datum<'a> {
    Variable(VariableId),
    /// A field of a variable, which the next operation reads.
    Field(&'a Expr),
    /// The end of a loop.
    End,
}

/// A step from one value to another, as a violation names it.
#[derive(Clone)]
pub struct Path {
    pub from: Option<VariableId>,
    /// Whether the label is an expression of its own. If it is `from` anywhere, that is only the node it belongs to.
    pub is_start: bool,
    pub label: String,
    /// A variable that the label has as its last index, and the label without that.
    pub index: Option<(VariableId, String)>,
}

/// Gives a location the value of a link.
#[derive(Clone)]
pub struct Link<'a> {
    pub target: VariableId,
    pub source: Source<'a>,
    pub access: Access,
    pub purpose: Purpose,
    /// The owner that the fast pass demands.
    pub owner: Option<Owner>,
    pub path: Path,
    pub site: SiteId,
}

#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// A reference to a link that lasts for the whole pass.
    Field(VariableId),
    /// An expression for a place in `self` or in a node, which does too.
    Place(&'a Code),
    /// Any other expression.
    Temporary(&'a Code),
    /// One that may take its type from the location that it is compared with.
    Typed(&'a Code),
    /// A variable that holds data, or a location of another type.
    Variable(VariableId),
    /// The `null:` of the location type.
    Sentinel(&'a Expr),
}

/// Which links are accepted.
#[derive(Clone, Copy, Debug)]
pub enum Access {
    /// Those of the location type, and raw pointers to its nodes.
    Compared,
    Guarded,
    /// Those that need no guards.
    Unguarded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// A rule has come to the link.
    Rule,
    /// A clause of the location type has it, or a part of an expression. It has no path.
    Clause,
}

#[derive(Clone, Copy, Debug)]
pub enum Owner {
    /// The node that has the link as a field.
    Field,
    /// The collection of the loop with this item.
    Items(VariableId),
}

/// Matches the node of a location with a pattern.
#[derive(Clone)]
pub struct Read<'a> {
    pub cell: &'a Cell,
    pub no_node: SiteId,
    pub unlisted: Option<SiteId>,
    pub mismatch: SiteId,
    /// The variant that the pattern names, and the site for a node of it that does not match.
    pub variant: Option<(&'a syn::Path, SiteId)>,
    /// The fields that the fast pass must find apart, and in the node itself.
    pub parts: Vec<VariableId>,
    /// The predicate whose memo is asked first, and its inputs.
    pub recalls: Option<(PredicateId, Vec<VariableId>)>,
}

/// A value that a message shows.
pub type Shown<'a> = (String, &'a Expr);

/// Requires two data to be equal.
#[derive(Clone)]
pub struct Same<'a> {
    pub sides: [Side<'a>; 2],
    /// Whether one side is `&str`, whatever the other is. If not, they have one type.
    pub is_text: bool,
    /// What is shown of the expressions, unless the first side is the output of a call.
    pub shown: Option<Vec<Shown<'a>>>,
    pub here: VariableId,
    pub site: SiteId,
}

#[derive(Clone)]
pub struct Side<'a> {
    pub value: &'a Operand,
    pub is_reference: bool,
    /// Its name, if a message shows it.
    pub name: Option<String>,
}

/// Requires a condition to hold.
#[derive(Clone)]
pub struct Test<'a> {
    pub code: &'a Code,
    pub form: Form<'a>,
    pub shown: Vec<Shown<'a>>,
    pub here: VariableId,
    pub site: SiteId,
}

#[derive(Clone)]
pub enum Form<'a> {
    Condition(Condition<'a>),
    /// A `let`, and the variables that it binds. If its value may be the verdict of a method, the place of its receiver.
    Let(&'a Pat, &'a [VariableId], Option<VariableId>),
}

/// A `bool`, taken apart as far as a message shows its parts.
#[derive(Clone)]
pub enum Condition<'a> {
    Plain(&'a Expr),
    Not(Box<Condition<'a>>),
    /// An `&&` or an `||`.
    Both(&'a BinOp, Box<[Condition<'a>; 2]>),
    /// The names of the sides that a message shows, and whether it does so only for lack of other values.
    Comparison(&'a ExprBinary, [Option<String>; 2], bool),
    /// The `is_ok()` of what may be the verdict of a method, and the place of its receiver.
    Verdict(&'a ExprMethodCall, VariableId),
}

/// A comparison of locations that is a part of an expression.
pub enum Nested<'a> {
    /// These operations give its sides. The second is null if there is none.
    Linked(Vec<Op<'a>>, VariableId, Option<VariableId>),
    /// In a closure, a pointer is compared with what Rust can make one of.
    Addressed(VariableId, &'a Operand),
}

#[derive(Clone)]
pub struct Call {
    pub callee: PredicateId,
    pub inputs: Vec<VariableId>,
    /// The node that the caller is about.
    pub here: VariableId,
    pub results: Vec<Local>,
    pub kind: CallKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallKind {
    /// The callee is in another group.
    Outside,
    /// The rule goes on from this frame.
    Within(FrameId),
    /// Its results are the rule's, so this frame saves nothing and is never pushed.
    Tail(FrameId),
}

#[derive(Clone)]
pub struct Loop<'a> {
    pub item: VariableId,
    pub pattern: &'a Pat,
    pub bound: &'a [VariableId],
    /// Those of them that are data.
    pub data: Vec<VariableId>,
    pub iterable: &'a Code,
    /// How many steps into the iterable lies a `cell.borrow()` that has to last for the whole pass.
    pub prolonged: Option<usize>,
    /// The node and its field whose items the fast pass takes to be owned.
    pub collection: Option<[VariableId; 2]>,
    pub slices: Vec<VariableId>,
    /// Whether each iteration counts against the budget.
    pub spends: bool,
    pub rules: Vec<Rule<'a>>,
    /// If it calls into the group, the frames for the next iteration and for what follows the last.
    pub frames: Option<[FrameId; 2]>,
}

/// What generated code keeps for a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Local {
    Value(VariableId),
    /// The path to a location or a place. It takes no room unless the pass observes.
    Path(VariableId),
    /// The iterator of the loop with this item, and the owned items that it has yet to follow.
    Iterator(VariableId),
    Items(VariableId),
    /// Where the values of a slice start on its stack.
    Start(VariableId),
    /// The number of the shared node at a location, and the place in a memo for the outputs of its call.
    Slot(VariableId),
    Entry(VariableId),
}

/// What goes on from one straight part of a rule to the next.
#[derive(Default)]
pub struct Frame {
    pub saved: Vec<Local>,
    /// The locals that the rule needs again only from a later frame on. They are put aside for that, so that a rule
    /// with many calls does not carry each link and result through all its frames.
    pub later: Vec<(FrameId, Vec<Local>)>,
    /// If the part before it binds data that is not saved, those of its locals that live on. A walk that needs no
    /// frames ends the others there all the same, since one could be a guard.
    pub survivors: Option<Vec<Local>>,
}

impl Op<'_> {
    /// The frame at which a loop leaves the rule.
    pub fn frame(&self) -> Option<FrameId> {
        match self {
            Op::Call(Call { kind: CallKind::Within(frame) | CallKind::Tail(frame), .. }) => Some(*frame),
            Op::For(repetition) => repetition.frames.map(|[head, _]| head),
            _ => None,
        }
    }
}

impl Local {
    pub fn variable(self) -> VariableId {
        let (Local::Value(id)
        | Local::Path(id)
        | Local::Iterator(id)
        | Local::Items(id)
        | Local::Start(id)
        | Local::Slot(id)
        | Local::Entry(id)) = self;
        id
    }
}

impl Source<'_> {
    pub fn mentions(&self) -> &[VariableId] {
        match self {
            Source::Field(variable) | Source::Variable(variable) => std::slice::from_ref(variable),
            Source::Place(code) | Source::Temporary(code) | Source::Typed(code) => &code.mentions,
            Source::Sentinel(_) => &[],
        }
    }
}

impl<'a> Rule<'a> {
    pub fn ops(&self) -> impl Iterator<Item = &Op<'a>> {
        self.guard.iter().chain(&self.body)
    }
}
