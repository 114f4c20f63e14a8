//! Terms and formulas with every name resolved, as a graph in which equal parts are shared.
//!
//! `let` and `define-fun` make a short text stand for a huge tree, and for a deep one. So nothing
//! here recurses over a term: operands come before their users, and a walk goes in that order.

mod arithmetic;
mod make;
mod rewrite;

pub use arithmetic::Arithmetic;

use super::signature::Sort;
use crate::diagnostic::Diagnostic;
use crate::hashing::FxHashMap;
use crate::limits;
use crate::room::Room;
use crate::syntax::cursor::Parsed;
use sid_runtime::Span;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// What a node may yet take, in larger tables and in the search for an answer.
const BYTES_FOR_A_NODE: usize = 384;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(usize);

impl Term {
    pub const NIL: Term = Term(0);
    pub const TRUE: Term = Term(1);
    pub const FALSE: Term = Term(2);
}

/// What a term does with its operands. A variable of sort `Bool` is a comparison of a value with nil.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Nil,
    /// A literal in its shortest spelling, such as `-7`.
    Integer(Rc<str>),
    /// The literal of a declared sort that a model calls `@Sort_7`, by its digits. None is nil.
    Abstract(Sort, Rc<str>),
    /// A name of `declare-const`. Two terms are two constants, whatever they are called.
    Constant(Rc<str>),
    /// A parameter, or a name of `exists`.
    Variable(Rc<str>),
    /// A constructor at its fields.
    Record(usize),
    /// It waits for the arguments of a `define-fun`, so it is never part of an assertion or a predicate.
    Arithmetic(Arithmetic),
    /// Two values, neither a record nor an `ite`.
    Equal,
    Not,
    /// Without operands, `true`.
    And,
    /// Without operands, `false`.
    Or,
    /// A condition, and two values or two formulas.
    Ite,
    /// Without operands, `emp`.
    Sep,
    /// A kind of cell at its source and fields.
    Cell(usize),
    /// A predicate at its arguments.
    Call(usize),
    /// The variables, and then a formula about the heap.
    Exists,
}

/// Most terms have few.
pub type Operands = smallvec::SmallVec<[Term; 3]>;

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub operator: Operator,
    pub operands: Operands,
    /// Nodes of different places stay apart, so that a message about a rule points into that rule.
    pub span: Span,
    is_spatial: bool,
}

pub struct Terms {
    nodes: Vec<Rc<Node>>,
    known: FxHashMap<Rc<Node>, Term>,
    /// The operands of all nodes.
    size: usize,
    /// The operands that the current command has handled, those of known nodes included.
    work: usize,
    /// Whether parameters of sort `Bool` are in scope. They look pure, but a heap may take their place.
    pub(super) has_holes: bool,
    /// The parameters of the `define-fun` that is being read, in order. Literals may take their place.
    pub(super) parameters: Vec<Term>,
    /// The first arithmetic that waits for those.
    pub(super) deferred: Option<(Arithmetic, Span)>,
    room: Room,
}

impl Default for Terms {
    fn default() -> Terms {
        let mut terms = Terms {
            nodes: Vec::new(),
            known: FxHashMap::default(),
            size: 0,
            work: 0,
            has_holes: false,
            parameters: Vec::new(),
            deferred: None,
            room: Room::default(),
        };
        [Operator::Nil, Operator::And, Operator::Or]
            .into_iter()
            .for_each(|leaf| _ = terms.fresh(leaf, Span::default()));
        terms
    }
}

impl std::ops::Index<Term> for Terms {
    type Output = Node;

    fn index(&self, term: Term) -> &Node {
        &self.nodes[term.0]
    }
}

impl Terms {
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn truncate(&mut self, count: usize) {
        for node in self.nodes.drain(count..) {
            self.size -= node.operands.len();
            self.known.remove(&node);
        }
    }

    pub(super) fn start_command(&mut self) {
        self.work = 0;
    }

    /// Whether a formula says something of the heap.
    pub fn is_spatial(&self, term: Term) -> bool {
        self[term].is_spatial
    }

    /// Whether a term is a value that differs from all other literals.
    pub fn is_literal(&self, term: Term) -> bool {
        matches!(self[term].operator, Operator::Integer(_) | Operator::Abstract(..))
    }

    /// Whether two values differ in every model.
    pub fn always_differ(&self, left: Term, right: Term) -> bool {
        match (&self[left].operator, &self[right].operator) {
            (Operator::Abstract(..), Operator::Nil) | (Operator::Nil, Operator::Abstract(..)) => true,
            _ => left != right && self.is_literal(left) && self.is_literal(right),
        }
    }

    /// Whether a term is a formula about the heap that is no Boolean combination of others.
    pub fn is_heap_atom(&self, term: Term) -> bool {
        matches!(self[term].operator, Operator::Sep | Operator::Cell(_) | Operator::Call(_) | Operator::Exists)
    }

    /// A term without operands that differs from all others.
    pub(super) fn fresh(&mut self, operator: Operator, span: Span) -> Term {
        self.nodes.push(Rc::new(Node { operator, operands: Operands::new(), span, is_spatial: false }));
        Term(self.nodes.len() - 1)
    }

    /// The term of exactly this shape.
    fn intern(&mut self, operator: Operator, operands: Operands, span: Span) -> Parsed<Term> {
        self.spend(operands.len(), span)?;
        let is_spatial = matches!(operator, Operator::Sep | Operator::Cell(_) | Operator::Call(_))
            || operands.iter().any(|&operand| self.is_spatial(operand));
        let node = Rc::new(Node { operator, operands, span, is_spatial });
        let next = Term(self.nodes.len());
        let term = *self.known.entry(node.clone()).or_insert(next);
        if term == next {
            self.size += node.operands.len();
            self.nodes.push(node);
        }
        Ok(term)
    }

    pub(super) fn spend(&mut self, work: usize, span: Span) -> Parsed<()> {
        self.work = self.work.saturating_add(work);
        if self.size <= limits::SIZE && self.work <= 2 * limits::SIZE {
            return self.room.require(self.nodes.len() * BYTES_FOR_A_NODE, span);
        }
        let message = format!("the formulas can have at most {} variables and atoms in all", limits::SIZE);
        Err(Diagnostic::error(span, message).note("they count with `define-fun`, `ite` and `distinct` written out"))
    }

    /// The `roots` and all that `next` leads to from them, each after its operands.
    fn reachable(&self, roots: &[Term], next: impl Fn(Term, &Node) -> &[Term]) -> Vec<Term> {
        let mut pending: BinaryHeap<Term> = roots.iter().copied().collect();
        let mut found = Vec::new();
        while let Some(term) = pending.pop() {
            if found.last() != Some(&term) {
                found.push(term);
                pending.extend(next(term, &self[term]));
            }
        }
        found.reverse();
        found
    }

    /// The `roots` and their parts down to the atoms about the heap, each after its operands.
    pub fn skeleton(&self, roots: &[Term]) -> Vec<Term> {
        self.reachable(roots, |term, node| if self.is_heap_atom(term) { &[] } else { &node.operands })
    }

    /// A formula's connectives above its atoms about the heap, and their operands, in the same order.
    pub(super) fn spatial_skeleton(&self, formula: Term) -> Vec<Term> {
        let is_connective = |term| self.is_spatial(term) && !self.is_heap_atom(term);
        self.reachable(&[formula], |term, node| if is_connective(term) { &node.operands } else { &[] })
    }

    /// The `roots` and all their parts, each after its operands.
    pub fn parts(&self, roots: &[Term]) -> Vec<Term> {
        self.reachable(roots, |_, node| &node.operands)
    }
}
