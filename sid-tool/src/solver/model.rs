//! Models, and the values that terms have in them. A value is a number, and 0 is nil.

use super::equalities::Equalities;
use super::numbering::{Numbering, Taken};
use sid_core::internal::smtlib::{Context, Literal, Operator, Problem, Sort, Term};
use sid_core::internal::syntax::Parsed;
use sid_core::{Budget, Coverage, Limit, Model, ModelChecker, Snapshot, find_model};
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

/// The part of a case that is about the heap, which is known to have a model.
pub struct HeapPart {
    pub problem: Problem,
    /// Only an entailment comes with its model.
    pub model: Option<Model>,
}

/// A class of equal values. It outlives the term that it is named after.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Class(Term);

/// A satisfiable case. It leaves out the unknowns that no assertion has, which may be many.
pub struct Sketch {
    heap: Option<HeapPart>,
    /// The class of each free variable of the heap's problem.
    free: Vec<Class>,
    nil: Class,
    unknowns: Vec<(Term, Class)>,
    literals: Vec<(Sort, Rc<str>, Class)>,
}

/// The sort and the digits of a literal.
fn literal(operator: &Operator) -> Option<(Sort, &Rc<str>)> {
    match operator {
        Operator::Integer(digits) => Some((Sort::Int, digits)),
        Operator::Abstract(sort, digits) => Some((*sort, digits)),
        _ => None,
    }
}

impl Sketch {
    pub fn new(context: &Context, assertions: &[Term], equalities: &Equalities<'_>, heap: Option<HeapPart>) -> Sketch {
        let class = |value: Term| Class(equalities.class(value));
        let (mut unknowns, mut literals) = (Vec::new(), Vec::new());
        for value in context.values_in(assertions) {
            match literal(&context.terms[value].operator) {
                Some((sort, digits)) => literals.push((sort, digits.clone(), class(value))),
                None => unknowns.push((value, class(value))),
            }
        }
        let free = heap.iter().flat_map(|heap| &heap.problem.free).copied().map(class).collect();
        Sketch { heap, free, nil: class(Term::NIL), unknowns, literals }
    }

    /// The model in which each class that the heap does not speak of has a value of its own.
    pub fn complete(&self, context: &Context, budget: &mut Budget) -> Result<Valuation, Limit> {
        let model = match &self.heap {
            None => Model::default(),
            Some(HeapPart { model: Some(model), .. }) => model.clone(),
            Some(HeapPart { problem, .. }) => {
                find_model(&problem.system, &problem.query.left, budget)?.expect("the formula is satisfiable")
            }
        };
        let in_cells = model.heap.iter().flat_map(|(location, fields)| fields.iter().copied().chain([location]));
        let first_new = in_cells.chain(model.values()).max().unwrap_or(0) + 1;
        let mut numbers: HashMap<Class, u64> = self.free.iter().copied().zip(model.values()).collect();
        numbers.insert(self.nil, 0);
        let (mut positions, mut known) = (Vec::new(), HashMap::new());
        for &(unknown, class) in &self.unknowns {
            // The witness of an `exists` is not the script's.
            let Ok(at) = context.unknowns.binary_search(&unknown) else { continue };
            match numbers.entry(class) {
                Entry::Vacant(entry) => _ = entry.insert(first_new + (at - positions.len()) as u64),
                Entry::Occupied(entry) => {
                    known.insert(unknown, *entry.get());
                    positions.push(at as u64);
                }
            }
        }
        let mut new = first_new + (context.unknowns.len() - positions.len()) as u64..;
        let mut literals: HashMap<Sort, Vec<(Rc<str>, u64)>> = HashMap::new();
        for (sort, digits, class) in &self.literals {
            let number = numbers.get(class).copied().or_else(|| new.next());
            literals.entry(*sort).or_default().extend(number.map(|number| (digits.clone(), number)));
        }
        let is_nil_a_literal = literals.values().flatten().any(|&(_, number)| number == 0);
        let numberings = literals.into_iter().map(|(sort, own)| (sort, Numbering::new(sort, own))).collect();
        Ok(Valuation {
            heap: model.heap,
            is_nil_a_literal,
            known,
            positions: Taken::new(positions),
            first_new,
            numberings,
        })
    }
}

#[derive(Clone, PartialEq, Eq)]
pub enum Value {
    Truth(bool),
    Number(u64),
    /// A constructor and its fields.
    Record(usize, Vec<Value>),
}

pub struct Valuation {
    pub heap: Snapshot,
    /// Whether the assertions make nil one of their integers.
    pub is_nil_a_literal: bool,
    /// The unknowns that have the value of nil, of an earlier unknown or of a variable of the heap's problem.
    known: HashMap<Term, u64>,
    /// The positions of those among all unknowns. The others count up from `first_new`.
    positions: Taken,
    first_new: u64,
    /// For the sorts that have had literals.
    numberings: HashMap<Sort, Numbering>,
}

impl Valuation {
    /// The digits of the literal that a number is in a sort.
    pub fn digits(&self, sort: Sort, number: u64) -> String {
        self.numberings.get(&sort).map_or_else(|| number.to_string(), |numbering| numbering.digits(number))
    }

    /// The value of a term, unless checking the heap against a part of it reaches a limit.
    pub fn evaluate(&mut self, context: &Context, term: Term, budget: &mut Budget) -> Parsed<Result<Value, Limit>> {
        let mut values: HashMap<Term, Value> = HashMap::new();
        for part in context.terms.skeleton(&[term]) {
            let node = &context.terms[part];
            let holds = |operand: &Term| values[operand] == Value::Truth(true);
            let value = match (&node.operator, &node.operands[..]) {
                _ if context.terms.is_heap_atom(part) => match self.satisfies(context, part, budget)? {
                    Ok(holds) => Value::Truth(holds),
                    Err(limit) => return Ok(Err(limit)),
                },
                (Operator::Equal, [left, right]) => Value::Truth(values[left] == values[right]),
                (Operator::Not, [operand]) => Value::Truth(!holds(operand)),
                (Operator::And, operands) => Value::Truth(operands.iter().all(holds)),
                (Operator::Or, operands) => Value::Truth(operands.iter().any(holds)),
                (Operator::Ite, [condition, then, otherwise]) => {
                    values[if holds(condition) { then } else { otherwise }].clone()
                }
                (&Operator::Record(constructor), fields) => {
                    Value::Record(constructor, fields.iter().map(|field| values[field].clone()).collect())
                }
                _ => Value::Number(self.number(context, part)),
            };
            values.insert(part, value);
        }
        Ok(Ok(values[&term].clone()))
    }

    /// The value of nil, a literal or an unknown.
    fn number(&mut self, context: &Context, value: Term) -> u64 {
        if let Some((sort, digits)) = literal(&context.terms[value].operator) {
            return self.numberings.entry(sort).or_insert_with(|| Numbering::new(sort, Vec::new())).number(digits);
        }
        let Ok(at) = context.unknowns.binary_search(&value) else { return 0 };
        self.known.get(&value).copied().unwrap_or_else(|| self.first_new + self.positions.free_below(at as u64))
    }

    fn satisfies(&mut self, context: &Context, formula: Term, budget: &mut Budget) -> Parsed<Result<bool, Limit>> {
        // As the right side of an entailment, a formula says exactly which heaps it holds of.
        let Problem { system, query, free } =
            context.problem(&[], &[Literal { formula, holds: false }], context.terms[formula].span)?;
        let checker = ModelChecker::new(&system, &query.right.expect("a denied formula is a right side"));
        let arguments: Vec<u64> = free.iter().map(|&value| self.number(context, value)).collect();
        Ok(checker.check(&self.heap, &arguments, Coverage::Whole, budget).map(|checked| checked.is_ok()))
    }
}
