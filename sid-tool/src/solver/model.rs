//! Models, and the values that terms have in them. A value is a number, and 0 is nil.

use super::equalities::Equalities;
use sid_core::internal::smtlib::{Context, Literal, Operator, Problem, Term};
use sid_core::internal::syntax::Parsed;
use sid_core::{Budget, Coverage, Limit, Model, ModelChecker, Snapshot, find_model};
use std::collections::HashMap;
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

/// A satisfiable case.
pub struct Sketch {
    heap: Option<HeapPart>,
    /// The class of each free variable of the heap's problem.
    free: Vec<Class>,
    nil: Class,
    constants: Vec<(Term, Class)>,
    integers: Vec<(Rc<str>, Class)>,
}

impl Sketch {
    pub fn new(context: &Context, assertions: &[Term], equalities: &Equalities<'_>, heap: Option<HeapPart>) -> Sketch {
        let class = |value: Term| Class(equalities.class(value));
        let mut integers = Vec::new();
        for value in context.values_in(assertions) {
            if let Operator::Integer(digits) = &context.terms[value].operator {
                integers.push((digits.clone(), class(value)));
            }
        }
        let free = heap.iter().flat_map(|heap| &heap.problem.free).copied().map(class).collect();
        let constants =
            context.constants.iter().map(|constant| (constant.variable, class(constant.variable))).collect();
        Sketch { heap, free, nil: class(Term::NIL), constants, integers }
    }

    /// The model in which each class that the heap does not speak of has a value of its own.
    pub fn complete(&self, budget: &mut Budget) -> Result<Valuation, Limit> {
        let model = match &self.heap {
            None => Model::default(),
            Some(HeapPart { model: Some(model), .. }) => model.clone(),
            Some(HeapPart { problem, .. }) => {
                find_model(&problem.system, &problem.query.left, budget)?.expect("the formula is satisfiable")
            }
        };
        let in_cells = model.heap.iter().flat_map(|(location, fields)| fields.iter().copied().chain([location]));
        let mut largest = in_cells.chain(model.values()).max().unwrap_or(0);
        let mut numbers: HashMap<Class, u64> = self.free.iter().copied().zip(model.values()).collect();
        numbers.insert(self.nil, 0);
        let mut number = |class: Class| {
            *numbers.entry(class).or_insert_with(|| {
                largest += 1;
                largest
            })
        };
        let constants = self.constants.iter().map(|&(constant, class)| (constant, number(class))).collect();
        let literals: Vec<(Rc<str>, u64)> =
            self.integers.iter().map(|(digits, class)| (digits.clone(), number(*class))).collect();
        Ok(Valuation { heap: model.heap, constants, integers: Integers::new(literals, largest) })
    }
}

/// The integer that each number stands for where its sort is `Int`.
pub struct Integers {
    spellings: Vec<Rc<str>>,
    numbers: HashMap<Rc<str>, u64>,
    /// Whether the assertions make nil one of their literals.
    pub is_nil_a_literal: bool,
}

impl Integers {
    /// Gives each number up to `largest` its literal, or else the next integer that is no literal.
    fn new(literals: Vec<(Rc<str>, u64)>, largest: u64) -> Integers {
        let own: HashMap<u64, Rc<str>> = literals.iter().map(|(digits, number)| (*number, digits.clone())).collect();
        let mut numbers: HashMap<Rc<str>, u64> = literals.into_iter().collect();
        let mut unused =
            (0_u64..).map(|integer| Rc::from(integer.to_string())).filter(|digits| !numbers.contains_key(digits));
        let spellings: Vec<Rc<str>> =
            (0..=largest).filter_map(|number| own.get(&number).cloned().or_else(|| unused.next())).collect();
        numbers.extend(spellings.iter().cloned().zip(0..));
        Integers { spellings, numbers, is_nil_a_literal: own.contains_key(&0) }
    }

    pub fn spelling(&self, number: u64) -> &str {
        &self.spellings[number as usize]
    }

    fn number(&mut self, digits: &Rc<str>) -> u64 {
        *self.numbers.entry(digits.clone()).or_insert_with(|| {
            self.spellings.push(digits.clone());
            self.spellings.len() as u64 - 1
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
    pub constants: HashMap<Term, u64>,
    pub integers: Integers,
}

impl Valuation {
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

    /// The value of nil, a literal or a constant.
    fn number(&mut self, context: &Context, value: Term) -> u64 {
        match &context.terms[value].operator {
            Operator::Nil => 0,
            Operator::Integer(digits) => self.integers.number(digits),
            _ => self.constants[&value],
        }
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
