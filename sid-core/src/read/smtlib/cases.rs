//! Formulas as disjunctions of symbolic heaps, and the limits that keep those from exploding.

use super::terms::{Operator, Term, Terms};
use super::{MOST_ATOMS, too_many_cases, unsupported};
use crate::diagnostic::Diagnostic;
use crate::hashing::{FxHashMap, FxHashSet};
use crate::limits;
use crate::room::Room;
use crate::syntax::cursor::Parsed;
use sid_runtime::Span;
use smallvec::{SmallVec, smallvec};

/// Definitions nest deeper than parentheses do, and the split recurses.
const MOST_DEPTH: usize = 2 * limits::NESTING;

/// What a variable or an atom of a case may yet take, in a draft and in a system.
const BYTES_FOR_AN_ATOM: usize = 256;

/// A way to combine cases that is associative, so that a chain of it needs no recursion.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Junction {
    All,
    Any,
    Separate,
}

/// The operands that are left to do, last first, each with the place of its connective.
type Pending = Vec<(Literal, Span)>;

fn pending(literals: &[Literal], span: Span) -> Pending {
    literals.iter().rev().map(|&literal| (literal, span)).collect()
}

/// What a case says of the heap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// Nothing: it is pure.
    Any,
    /// Its atoms describe all of it.
    Exact,
    /// Its atoms describe a part of it, as when a pure formula stands under `sep`.
    Part,
}

/// A variable of a case. A quantifier that is shared, as in `(sep p p)`, binds a copy at each use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Variable {
    pub(super) term: Term,
    copy: usize,
}

impl Variable {
    pub(super) fn free(term: Term) -> Variable {
        Variable { term, copy: 0 }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Relation {
    /// Whether the two are equal.
    Comparison(bool),
    Cell(usize),
    Call(usize),
}

#[derive(Clone)]
pub(super) struct Atom {
    pub(super) relation: Relation,
    pub(super) operands: SmallVec<[Variable; 3]>,
    pub(super) span: Span,
}

#[derive(Clone)]
pub(super) struct Case {
    pub(super) bound: Vec<Variable>,
    pub(super) atoms: Vec<Atom>,
    pub(super) extent: Extent,
}

impl Case {
    pub(super) fn variables(&self) -> impl Iterator<Item = Variable> {
        self.atoms.iter().flat_map(|atom| &atom.operands).copied()
    }

    fn conjoin(&mut self, other: Case, is_separating: bool) -> Option<()> {
        self.extent = match (is_separating, self.extent, other.extent) {
            (false, Extent::Any, extent) | (false, extent, Extent::Any) => extent,
            (false, ..) => return None,
            (true, first, second) if first == second => first,
            (true, ..) => Extent::Part,
        };
        self.bound.extend(other.bound);
        self.atoms.extend(other.atoms);
        Some(())
    }
}

/// A disjunction, mostly of one case.
pub(super) type Cases = SmallVec<[Case; 1]>;

fn truth(extent: Extent) -> Cases {
    smallvec![Case { bound: Vec::new(), atoms: Vec::new(), extent }]
}

/// The variables and atoms of all cases.
fn size(cases: &Cases) -> usize {
    let of_atom = |atom: &Atom| if let Relation::Comparison(_) = atom.relation { 1 } else { 1 + atom.operands.len() };
    cases.iter().map(|case| 1 + case.bound.len() + case.atoms.iter().map(of_atom).sum::<usize>()).sum()
}

/// The refusal of a classical conjunction of heaps.
pub fn two_heaps(at: Span) -> Diagnostic {
    unsupported(at, "`and` of two formulas that both describe the heap")
}

/// A formula, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub formula: Term,
    pub holds: bool,
}

impl Literal {
    pub fn positive(formula: Term) -> Literal {
        Literal { formula, holds: true }
    }
}

pub(super) struct Splitter<'a> {
    terms: &'a Terms,
    /// The copy that each variable in scope stands for.
    scope: FxHashMap<Term, usize>,
    copies: usize,
    depth: usize,
    work: usize,
    room: Room,
}

impl<'a> Splitter<'a> {
    pub(super) fn new(terms: &'a Terms) -> Self {
        Splitter { terms, scope: FxHashMap::default(), copies: 0, depth: 0, work: 0, room: Room::default() }
    }

    pub(super) fn cases(&mut self, literal: Literal) -> Parsed<Cases> {
        if self.depth == MOST_DEPTH {
            let message = format!("this formula is nested more than {MOST_DEPTH} deep once its names are written out");
            return Err(Diagnostic::error(self.terms[literal.formula].span, message));
        }
        self.depth += 1;
        let cases = self.split(literal);
        self.depth -= 1;
        cases
    }

    fn split(&mut self, Literal { formula, holds }: Literal) -> Parsed<Cases> {
        let node = &self.terms[formula];
        let literals = || node.operands.iter().map(|&formula| Literal { formula, holds }).collect::<Vec<_>>();
        let (relation, extent) = match (&node.operator, &node.operands[..]) {
            (Operator::Equal, _) => (Relation::Comparison(holds), Extent::Any),
            (Operator::Not, &[formula]) => return self.cases(Literal { formula, holds: !holds }),
            (Operator::And, _) if holds => return self.all(&literals(), node.span),
            (Operator::Or, _) if !holds => return self.all(&literals(), node.span),
            (Operator::And | Operator::Or, _) => return self.any(&literals(), node.span),
            (Operator::Ite, &[condition, then, otherwise]) => {
                let branch =
                    |taken, formula| [Literal { formula: condition, holds: taken }, Literal { formula, holds }];
                let mut cases = self.all(&branch(true, then), node.span)?;
                cases.extend(self.all(&branch(false, otherwise), node.span)?);
                return if cases.len() > limits::CASES { Err(too_many_cases(node.span)) } else { Ok(cases) };
            }
            _ if !holds => {
                let feature = "negating a formula about the heap under `sep` or `exists`, or in a predicate,";
                return Err(unsupported(node.span, feature));
            }
            (Operator::Exists, [variables @ .., body]) => return self.exists(variables, *body),
            (&Operator::Cell(kind), _) => (Relation::Cell(kind), Extent::Exact),
            (&Operator::Call(predicate), _) => (Relation::Call(predicate), Extent::Exact),
            _ => return self.product(&literals(), true, node.span),
        };
        let operands = node.operands.iter().map(|&term| self.variable(term)).collect();
        Ok(smallvec![Case { bound: Vec::new(), atoms: vec![Atom { relation, operands, span: node.span }], extent }])
    }

    fn variable(&self, term: Term) -> Variable {
        Variable { term, copy: self.scope.get(&term).copied().unwrap_or(0) }
    }

    /// The next of the operands, once those that are of the same `junction` have made way for their own.
    fn next_operand(&mut self, pending: &mut Pending, junction: Junction) -> Parsed<Option<(Literal, Span)>> {
        while let Some((literal @ Literal { formula, holds }, span)) = pending.pop() {
            let node = &self.terms[formula];
            let own = match (&node.operator, holds) {
                (Operator::And, true) | (Operator::Or, false) => Some(Junction::All),
                (Operator::And, false) | (Operator::Or, true) => Some(Junction::Any),
                (Operator::Sep, true) => Some(Junction::Separate),
                _ => None,
            };
            if own != Some(junction) {
                return Ok(Some((literal, span)));
            }
            self.spend(1 + node.operands.len(), span)?;
            pending.extend(node.operands.iter().rev().map(|&formula| (Literal { formula, holds }, node.span)));
        }
        Ok(None)
    }

    fn spend(&mut self, work: usize, span: Span) -> Parsed<()> {
        self.work += work;
        if self.work > 4 * limits::SIZE { Err(too_many_cases(span)) } else { Ok(()) }
    }

    /// The cases of an operand of the formula at `span`, and their size.
    fn operand(&mut self, literal: Literal, span: Span) -> Parsed<(Cases, usize)> {
        let cases = self.cases(literal)?;
        let size = size(&cases);
        self.spend(1 + size, span).map(|()| (cases, size))
    }

    /// The cases of a disjunction.
    pub(super) fn any(&mut self, literals: &[Literal], span: Span) -> Parsed<Cases> {
        let (mut cases, mut atoms, mut pending) = (Cases::new(), 0, pending(literals, span));
        while let Some((literal, _)) = self.next_operand(&mut pending, Junction::Any)? {
            let (more, size) = self.operand(literal, span)?;
            cases.extend(more);
            atoms += size;
            if cases.len() > limits::CASES || atoms > MOST_ATOMS {
                return Err(too_many_cases(span));
            }
            self.room.require(atoms * BYTES_FOR_AN_ATOM, span)?;
        }
        Ok(cases)
    }

    /// The cases of a classical conjunction.
    pub(super) fn all(&mut self, literals: &[Literal], span: Span) -> Parsed<Cases> {
        self.product(literals, false, span)
    }

    fn product(&mut self, literals: &[Literal], is_separating: bool, span: Span) -> Parsed<Cases> {
        let (mut product, mut atoms) = (truth(if is_separating { Extent::Exact } else { Extent::Any }), 0);
        let (mut pending, junction) =
            (pending(literals, span), if is_separating { Junction::Separate } else { Junction::All });
        while let Some((literal, connective)) = self.next_operand(&mut pending, junction)? {
            let (factor, size) = self.operand(literal, span)?;
            let count = product.len() * factor.len();
            atoms = atoms * factor.len() + (size - factor.len()) * product.len();
            if count > limits::CASES || atoms > if count > 1 { MOST_ATOMS } else { limits::SIZE } {
                return Err(too_many_cases(span));
            }
            self.room.require(atoms * BYTES_FOR_AN_ATOM, span)?;
            self.work += count;
            product = conjoin(product, factor, is_separating).ok_or_else(|| two_heaps(connective))?;
        }
        Ok(product)
    }

    fn exists(&mut self, variables: &[Term], body: Term) -> Parsed<Cases> {
        self.copies += 1;
        let outer: Vec<Option<usize>> = variables.iter().map(|&term| self.scope.insert(term, self.copies)).collect();
        let bound: Vec<Variable> = variables.iter().map(|&term| self.variable(term)).collect();
        let (mut cases, _) = self.operand(Literal::positive(body), self.terms[body].span)?;
        self.scope.extend(variables.iter().zip(outer).map(|(&term, copy)| (term, copy.unwrap_or(0))));
        // A quantifier around `or` leaves no unused, and so dangling, variable in one of the cases.
        let is_split = cases.len() > 1;
        for case in &mut cases {
            let used: FxHashSet<Variable> = if is_split { case.variables().collect() } else { FxHashSet::default() };
            case.bound.splice(..0, bound.iter().copied().filter(|variable| !is_split || used.contains(variable)));
        }
        Ok(cases)
    }
}

/// The conjunction of two disjunctions, unless it is classical and joins two heaps.
fn conjoin(mut left: Cases, mut right: Cases, is_separating: bool) -> Option<Cases> {
    if let ([first], [_]) = (&mut left[..], &right[..]) {
        first.conjoin(right.pop()?, is_separating)?;
        return Some(left);
    }
    let mut product = Cases::new();
    for (number, second) in right.iter().enumerate() {
        for mut case in if number + 1 == right.len() { std::mem::take(&mut left) } else { left.clone() } {
            case.conjoin(second.clone(), is_separating)?;
            product.push(case);
        }
    }
    Some(product)
}
