//! A block of typed predicates with its names resolved, and each rule as steps in the order they run.

use super::mentions::Surroundings;
use crate::typed::parse::syntax;
use proc_macro2::{Span, TokenStream};
use sid_core::internal::plan::{ById, CallGraph, PredicateId};
use syn::{Expr, Ident, Pat, Type};

sid_core::ids! {
    /// A location type of the block.
    LocationId;
    /// A variable of any rule of the block.
    VariableId;
    /// A comparison of locations that is a part of an expression.
    ComparisonId;
}

pub struct Program<'a> {
    pub block: &'a syntax::Block,
    pub locations: ById<LocationId, &'a syntax::Location>,
    pub predicates: ById<PredicateId, Predicate<'a>>,
    pub variables: ById<VariableId, Variable>,
    pub comparisons: ById<ComparisonId, Nested>,
}

pub struct Predicate<'a> {
    pub syntax: &'a syntax::Predicate,
    pub inputs: Vec<VariableId>,
    pub outputs: Vec<VariableId>,
    /// Stands for the node at which the predicate was called.
    pub caller: VariableId,
    pub rules: Vec<Rule>,
    /// From `#[budget(…)]`.
    pub budget: Option<u64>,
}

#[derive(Clone)]
pub struct Variable {
    pub name: Ident,
    /// Whether the user wrote it. Others hold a field or a result until a step uses it.
    pub is_named: bool,
    pub kind: Kind,
    /// Where a field or an item of a `for` lies.
    pub position: Option<Position>,
    /// Whether a node may be read through it. If not, a location is only an address.
    pub is_followed: bool,
}

#[derive(Clone)]
pub enum Kind {
    /// A location, whose type is inferred if it is not declared.
    Location(Option<LocationId>),
    /// Data, with its type if that is declared.
    Data(Option<Box<Type>>),
    /// A reference to a part of a node.
    Field,
    /// No value, but a place for messages to name.
    Place,
}

#[derive(Clone)]
pub struct Position {
    /// The location of the node, or the place of the item.
    pub base: VariableId,
    /// The path from there, as messages show it.
    pub label: String,
    /// For a field that no other name of its pattern overlaps, its exact place there.
    pub member: Option<Member>,
}

/// A part of a node.
#[derive(Clone, PartialEq, Eq)]
pub struct Member {
    /// The struct or variant at the top of the pattern.
    pub top: String,
    /// Each field or index from there.
    pub path: Vec<String>,
}

/// An expression of the user's.
#[derive(Clone)]
pub struct Code {
    pub expression: Expr,
    /// The variables in it.
    pub mentions: Vec<VariableId>,
    /// Those of them that stand in a macro, which may not read them after all.
    pub guessed: Vec<VariableId>,
    /// Its `null`, if it has one.
    pub null: Option<Ident>,
    /// The variables and fields whose values a message shows.
    pub shown: Vec<Expr>,
    pub comparisons: Vec<ComparisonId>,
}

#[derive(Clone)]
pub enum Operand {
    Null,
    /// A variable, and the place where it is mentioned.
    Variable(VariableId, Span),
    Code(Box<Code>),
}

pub struct Rule {
    pub exists: Vec<VariableId>,
    pub steps: Vec<Step>,
    /// How many of the steps must succeed for the rule to be chosen.
    pub guard: usize,
    pub tokens: TokenStream,
}

pub struct Step {
    pub action: Action,
    /// The atom, field or condition that it comes from.
    pub tokens: TokenStream,
    /// The variables in its macros for which it waits until a call is done. Were they not read, it would
    /// help to choose the rule, so a *probe* has the compiler confirm that they are.
    pub unproved: Vec<VariableId>,
}

pub enum Action {
    Cell(Cell),
    /// Gives a variable its value.
    Give(VariableId, Operand),
    Compare(Comparison),
    /// Requires two data to be equal. The first is that output of a call, if it has a name here.
    Same(Operand, Operand, Option<Ident>),
    /// Requires a condition to be true.
    Test(Box<Code>),
    /// Requires a value to match a pattern, which binds these variables.
    Let(Box<Pat>, Vec<VariableId>, Box<Code>),
    Call(Call),
    Invoke(Box<Invoke>),
    For(Box<Loop>),
}

pub struct Cell {
    pub source: VariableId,
    pub pattern: Box<Pat>,
    /// The field that each name in the pattern stands for, in written order. Alternatives share theirs.
    pub binders: Vec<VariableId>,
    pub fields: Vec<VariableId>,
}

/// A comparison of locations.
pub struct Comparison {
    /// A variable of their type.
    pub anchor: VariableId,
    /// The side that a message blames.
    pub subject: Operand,
    pub other: Operand,
    pub equal: bool,
}

/// One that is a part of an expression.
pub struct Nested {
    pub comparison: Comparison,
    pub tokens: TokenStream,
    pub surroundings: Surroundings,
}

/// A call of a method, perhaps of another block.
pub struct Invoke {
    pub receiver: Code,
    pub method: Ident,
    pub inputs: Vec<Operand>,
    pub outputs: Vec<VariableId>,
}

pub struct Call {
    pub callee: PredicateId,
    pub inputs: Vec<Operand>,
    pub outputs: Vec<VariableId>,
}

pub struct Loop {
    pub pattern: Pat,
    pub bound: Vec<VariableId>,
    pub iterable: Code,
    /// The place of the current item.
    pub item: VariableId,
    pub rules: Vec<Rule>,
    pub collected: Vec<Collected>,
}

/// A name that is bound in a `for` and used after it.
pub struct Collected {
    /// Its variable in each rule of the body.
    pub inner: Vec<VariableId>,
    /// The slice of its values.
    pub slice: VariableId,
}

impl Variable {
    pub fn is_location(&self) -> bool {
        matches!(self.kind, Kind::Location(_))
    }

    pub fn is_field(&self) -> bool {
        matches!(self.kind, Kind::Field)
    }

    pub fn member(&self) -> Option<&Member> {
        self.position.as_ref()?.member.as_ref()
    }

    /// Its location type, if it is a location whose type is known.
    pub fn location(&self) -> Option<LocationId> {
        if let Kind::Location(location) = self.kind { location } else { None }
    }
}

impl Operand {
    pub fn variable(&self) -> Option<VariableId> {
        if let Operand::Variable(variable, _) = self { Some(*variable) } else { None }
    }

    pub fn code(&self) -> Option<&Code> {
        if let Operand::Code(code) = self { Some(code) } else { None }
    }

    pub fn mentions(&self) -> &[VariableId] {
        match self {
            Operand::Null => &[],
            Operand::Variable(variable, _) => std::slice::from_ref(variable),
            Operand::Code(code) => &code.mentions,
        }
    }
}

impl Action {
    /// The variables whose values it reads. For a `for`, these include its own.
    pub fn reads(&self) -> Vec<VariableId> {
        match self {
            Action::Cell(cell) => vec![cell.source],
            Action::Give(_, value) => value.mentions().to_vec(),
            Action::Compare(Comparison { subject: left, other: right, .. }) | Action::Same(left, right, _) => {
                [left.mentions(), right.mentions()].concat()
            }
            Action::Test(code) | Action::Let(_, _, code) => code.mentions.clone(),
            Action::Call(call) => call.inputs.iter().flat_map(Operand::mentions).copied().collect(),
            Action::Invoke(call) => {
                call.inputs.iter().flat_map(Operand::mentions).chain(&call.receiver.mentions).copied().collect()
            }
            Action::For(repetition) => [repetition.iterable.mentions.clone(), repetition.reads_in_body()].concat(),
        }
    }

    /// The variables that have a value after it and not before.
    pub fn gives(&self) -> Vec<VariableId> {
        match self {
            Action::Cell(Cell { fields: given, .. })
            | Action::Let(_, given, _)
            | Action::Call(Call { outputs: given, .. }) => given.clone(),
            Action::Give(target, _) => vec![*target],
            Action::Invoke(call) => call.outputs.clone(),
            Action::For(repetition) => repetition.collected.iter().map(|collected| collected.slice).collect(),
            Action::Compare(_) | Action::Same(..) | Action::Test(_) => Vec::new(),
        }
    }

    /// Whether it calls one of `group`, itself or in its body.
    pub fn calls_into(&self, group: &[PredicateId]) -> bool {
        match self {
            Action::Call(call) => group.contains(&call.callee),
            Action::For(repetition) => callees(&repetition.rules).iter().any(|callee| group.contains(callee)),
            _ => false,
        }
    }

    /// Its expressions, those of a loop's body aside.
    pub fn codes(&self) -> Vec<&Code> {
        match self {
            Action::Give(_, value) => Vec::from_iter(value.code()),
            Action::Compare(Comparison { subject: left, other: right, .. }) | Action::Same(left, right, _) => {
                left.code().into_iter().chain(right.code()).collect()
            }
            Action::Test(code) | Action::Let(_, _, code) => vec![code],
            Action::Call(call) => call.inputs.iter().filter_map(Operand::code).collect(),
            Action::Invoke(call) => call.inputs.iter().filter_map(Operand::code).chain([&call.receiver]).collect(),
            Action::For(repetition) => vec![&repetition.iterable],
            Action::Cell(_) => Vec::new(),
        }
    }

    /// Whether it runs other rules.
    pub fn descends(&self) -> bool {
        matches!(self, Action::Call(_) | Action::Invoke(_) | Action::For(_))
    }
}

impl Loop {
    pub fn reads_in_body(&self) -> Vec<VariableId> {
        self.rules.iter().flat_map(|rule| reads(&rule.steps)).collect()
    }
}

/// The variables whose values `steps` read.
pub fn reads(steps: &[Step]) -> impl Iterator<Item = VariableId> {
    steps.iter().flat_map(|step| step.action.reads())
}

/// The calls among `steps`, outside their loops.
pub fn calls(steps: &[Step]) -> impl Iterator<Item = &Call> {
    steps.iter().filter_map(|step| if let Action::Call(call) = &step.action { Some(call) } else { None })
}

/// The actions of `rules`, and of the bodies of their loops.
pub fn actions(rules: &[Rule]) -> Vec<&Action> {
    let mut all = Vec::new();
    for step in rules.iter().flat_map(|rule| &rule.steps) {
        all.push(&step.action);
        if let Action::For(repetition) = &step.action {
            all.extend(actions(&repetition.rules));
        }
    }
    all
}

/// The predicates that `rules` call.
pub fn callees(rules: &[Rule]) -> Vec<PredicateId> {
    let callee = |action: &Action| if let Action::Call(call) = action { Some(call.callee) } else { None };
    actions(rules).into_iter().filter_map(callee).collect()
}

impl Program<'_> {
    pub fn call_graph(&self) -> CallGraph<PredicateId> {
        self.predicates.map(|predicate| callees(&predicate.rules))
    }

    pub fn methods(&self) -> impl Iterator<Item = PredicateId> {
        self.predicates.iter().filter(|(_, predicate)| predicate.syntax.method.is_some()).map(|(id, _)| id)
    }

    /// Whether a location has a type whose nodes may be used any number of times.
    pub fn is_shared(&self, variable: VariableId) -> bool {
        self.variables[variable].location().is_some_and(|location| self.locations[location].is_shared)
    }

    /// Whether a predicate has a memo: it reads a shared node at an input, and has no mutable one.
    pub fn is_remembered(&self, id: PredicateId) -> bool {
        let Predicate { syntax, inputs, rules, .. } = &self.predicates[id];
        let reads = |step: &Step| matches!(&step.action, Action::Cell(cell) if inputs.contains(&cell.source) && self.is_shared(cell.source));
        let is_mutable =
            |input: &syntax::Parameter| matches!(&input.ty, Type::Reference(it) if it.mutability.is_some());
        rules.iter().flat_map(|rule| &rule.steps).any(reads) && !syntax.inputs.iter().any(is_mutable)
    }

    /// The type of a variable that is a location, once inference is done.
    pub fn location_of(&self, variable: VariableId) -> LocationId {
        self.variables[variable].location().expect("the variable is a location, and its type is inferred")
    }
}
