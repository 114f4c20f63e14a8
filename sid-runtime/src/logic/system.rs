//! Systems of inductive definitions with every name resolved: what all algorithms work on.

use alloc::{string::String, sync::Arc, vec, vec::Vec};

/// A variable of a rule, by position: 0 is `null`, then come the parameters, then the existentials.
pub type Var = usize;

/// The variable that stands for `null` in every rule.
pub const NULL: Var = 0;

/// Where a piece of syntax came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The source, as numbered by whoever read it.
    pub source: u32,
    /// The first byte, or the first token in a macro.
    pub start: u32,
    /// One past the last byte or token.
    pub end: u32,
}

impl Span {
    /// The span from the start of `self` to the end of `last`.
    #[must_use]
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

/// A name and the place where it was written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Name {
    /// The name as written.
    pub text: String,
    /// Its place.
    pub span: Span,
}

impl Name {
    #[doc(hidden)]
    pub fn new(text: impl Into<String>, span: Span) -> Self {
        Name { text: text.into(), span }
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Name::new(text, Span::default())
    }
}

/// A type of cell with named fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RecordType {
    /// The type's name.
    pub name: String,
    /// The names of its fields, in order.
    pub fields: Vec<String>,
    #[doc(hidden)]
    pub kind: u64,
}

impl RecordType {
    #[doc(hidden)]
    pub fn new(name: String, fields: Vec<String>, kind: u64) -> Arc<Self> {
        Arc::new(RecordType { name, fields, kind })
    }
}

/// The kind of a cell that has no record type. It matches every kind.
pub const UNTYPED: u64 = 0;

/// The kind of the record type with this qualified name: its FNV-1a hash, never [`UNTYPED`].
pub const fn kind_of(name: &str) -> u64 {
    let bytes = name.as_bytes();
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    let mut at = 0;
    while at < bytes.len() {
        hash = (hash ^ bytes[at] as u64).wrapping_mul(0x100_0000_01b3);
        at += 1;
    }
    hash | 1
}

/// Whether a cell of one kind can stand for a points-to atom of the other.
#[inline]
pub const fn kinds_match(left: u64, right: u64) -> bool {
    left == right || left == UNTYPED || right == UNTYPED
}

/// The atom `source -> (fields)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PointsTo {
    /// The allocated variable.
    pub source: Var,
    /// The fields; `None` is the payload `_`.
    pub fields: Vec<Option<Var>>,
    /// The record type, if the atom names one.
    pub record: Option<Arc<RecordType>>,
    /// The atom's place.
    pub span: Span,
}

impl PointsTo {
    #[doc(hidden)]
    pub fn new(source: Var, fields: Vec<Option<Var>>, record: Option<Arc<RecordType>>, span: Span) -> Self {
        PointsTo { source, fields, record, span }
    }

    #[doc(hidden)]
    pub fn kind(&self) -> u64 {
        self.record.as_ref().map_or(UNTYPED, |record| record.kind)
    }

    /// The source, then every field that is not a payload.
    pub fn variables(&self) -> impl Iterator<Item = Var> {
        core::iter::once(self.source).chain(self.fields.iter().flatten().copied())
    }

    #[doc(hidden)]
    #[must_use]
    pub fn renamed(&self, to: &[Var]) -> Self {
        let fields = self.fields.iter().map(|field| field.map(|v| to[v])).collect();
        PointsTo::new(to[self.source], fields, self.record.clone(), self.span)
    }
}

/// The atom `predicate(arguments)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The callee's position in its system.
    pub predicate: usize,
    /// One variable for each parameter.
    pub arguments: Vec<Var>,
    /// The atom's place.
    pub span: Span,
}

impl Call {
    #[doc(hidden)]
    pub fn new(predicate: usize, arguments: Vec<Var>, span: Span) -> Self {
        Call { predicate, arguments, span }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn renamed(&self, to: &[Var]) -> Self {
        Call::new(self.predicate, self.arguments.iter().map(|&v| to[v]).collect(), self.span)
    }
}

/// The atom `left = right` or `left != right`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// The left side.
    pub left: Var,
    /// The right side.
    pub right: Var,
    /// True for `=`, false for `!=`.
    pub equal: bool,
    /// The atom's place.
    pub span: Span,
}

impl Comparison {
    #[doc(hidden)]
    pub fn new(left: Var, right: Var, equal: bool, span: Span) -> Self {
        Comparison { left, right, equal, span }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn renamed(&self, to: &[Var]) -> Self {
        Comparison { left: to[self.left], right: to[self.right], ..*self }
    }
}

/// A symbolic heap: the body of a rule, a side of an entailment, or an unfolding.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SymbolicHeap {
    /// The number of free variables, `null` aside.
    pub arity: usize,
    /// All variables, indexed by [`Var`].
    pub variables: Vec<Name>,
    /// The points-to atoms.
    pub cells: Vec<PointsTo>,
    /// The predicate calls.
    pub calls: Vec<Call>,
    /// The equalities and disequalities.
    pub pure: Vec<Comparison>,
    /// The formula's place.
    pub span: Span,
}

impl SymbolicHeap {
    /// `emp` over the given free variables.
    #[doc(hidden)]
    pub fn emp(free: &[Name], span: Span) -> Self {
        let mut variables = vec![Name::from("null")];
        variables.extend_from_slice(free);
        SymbolicHeap { arity: free.len(), variables, cells: Vec::new(), calls: Vec::new(), pure: Vec::new(), span }
    }

    /// The names of the free variables.
    pub fn free(&self) -> &[Name] {
        &self.variables[1..=self.arity]
    }

    /// Adds an existential.
    #[doc(hidden)]
    pub fn bind(&mut self, name: Name) -> Var {
        self.variables.push(name);
        self.variables.len() - 1
    }

    /// Conjoins the cells and comparisons of `other` at `arguments`, with fresh existentials, and
    /// returns its calls.
    #[doc(hidden)]
    pub fn absorb(&mut self, other: &SymbolicHeap, arguments: &[Var]) -> Vec<Call> {
        let mut to = vec![NULL];
        to.extend_from_slice(arguments);
        for name in &other.variables[other.arity + 1..] {
            to.push(self.bind(name.clone()));
        }
        self.cells.extend(other.cells.iter().map(|cell| cell.renamed(&to)));
        self.pure.extend(other.pure.iter().map(|comparison| comparison.renamed(&to)));
        other.calls.iter().map(|call| call.renamed(&to)).collect()
    }

    /// The number of variables and atoms: a measure of the work that handling it takes.
    #[doc(hidden)]
    pub fn weight(&self) -> u64 {
        (self.variables.len() + self.cells.len() + self.calls.len() + self.pure.len()) as u64
    }
}

/// A predicate and its rules.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Definition {
    /// The predicate's name.
    pub name: Name,
    /// Its parameters.
    pub parameters: Vec<Name>,
    /// Its rules, in order.
    pub rules: Vec<SymbolicHeap>,
}

impl Definition {
    #[doc(hidden)]
    pub fn new(name: Name, parameters: Vec<Name>, rules: Vec<SymbolicHeap>) -> Self {
        Definition { name, parameters, rules }
    }

    /// The number of parameters.
    pub fn arity(&self) -> usize {
        self.parameters.len()
    }
}

/// A system of inductive definitions in which every call has a callee of its arity.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct System {
    #[doc(hidden)]
    pub definitions: Vec<Definition>,
}

impl System {
    /// The predicates. A [`Call`] names one by its position here.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// The position of the predicate with this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.definitions.iter().position(|definition| definition.name.text == name)
    }

    /// The formula `predicate(parameters)`.
    ///
    /// # Panics
    /// If the system has no such predicate.
    pub fn call(&self, predicate: usize) -> SymbolicHeap {
        let definition = &self.definitions[predicate];
        let mut heap = SymbolicHeap::emp(&definition.parameters, definition.name.span);
        heap.calls.push(Call::new(predicate, (1..=definition.arity()).collect(), definition.name.span));
        heap
    }

    /// Adds a predicate whose only rule is `formula`.
    #[doc(hidden)]
    pub fn define(&mut self, name: &str, formula: SymbolicHeap) -> usize {
        let name = Name::new(name, formula.span);
        self.definitions.push(Definition::new(name, formula.free().to_vec(), vec![formula]));
        self.definitions.len() - 1
    }

    /// The system of the unfoldings that have no cell.
    #[doc(hidden)]
    #[must_use]
    pub fn without_cells(&self) -> System {
        let mut system = self.clone();
        system.definitions.iter_mut().for_each(|definition| definition.rules.retain(|rule| rule.cells.is_empty()));
        system
    }

    /// For each predicate, those that its rules call.
    #[doc(hidden)]
    pub fn call_graph(&self) -> Vec<Vec<usize>> {
        let callees = |definition: &Definition| {
            definition.rules.iter().flat_map(|rule| &rule.calls).map(|call| call.predicate).collect()
        };
        self.definitions.iter().map(callees).collect()
    }
}
