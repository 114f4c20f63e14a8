//! Properties as trees, with the reference's answer to each and the library's form of it.

use crate::facts::Facts;
use fastrand::Rng;
use sid_core::{Property, Variable};

/// A property of an unfolding.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "they are the properties of the same names")]
pub enum Question {
    Satisfiable,
    Established,
    GarbageFree,
    Acyclic,
    HasPointsTo,
    Allocated(usize),
    Equal(usize, usize),
    Unequal(usize, usize),
    Reaches(usize, usize),
    Not(Box<Question>),
    And(Box<[Question; 2]>),
    Or(Box<[Question; 2]>),
}

use Question::*;

impl Question {
    /// A random combination, at most `depth` deep, about null and the variables 1 to `last`.
    pub fn random(random: &mut Rng, last: usize, depth: usize) -> Question {
        let (a, b) = (random.usize(..=last), random.usize(..=last));
        let choice = random.usize(..if depth == 0 { 10 } else { 24 });
        let mut operand = || Question::random(random, last, depth - 1);
        match choice {
            0 => Satisfiable,
            1 => Established,
            2 => GarbageFree,
            3 => Acyclic,
            4 => HasPointsTo,
            5 => Allocated(a),
            6 => Equal(a, b),
            7 => Unequal(a, b),
            8 | 9 => Reaches(a, b),
            10..16 => Not(Box::new(operand())),
            16..22 => And(Box::new([operand(), operand()])),
            _ => Or(Box::new([operand(), operand()])),
        }
    }

    /// The reference's answer.
    pub fn holds(&self, facts: &Facts) -> bool {
        match self {
            Satisfiable => facts.is_satisfiable,
            Established => facts.established(),
            GarbageFree => facts.garbage_free(),
            Acyclic => facts.acyclic(),
            HasPointsTo => facts.has_points_to(),
            Allocated(a) => facts.allocated(*a),
            Equal(a, b) => facts.equal(*a, *b),
            Unequal(a, b) => facts.unequal(*a, *b),
            Reaches(a, b) => facts.reaches(*a, *b),
            Not(inner) => !inner.holds(facts),
            And(both) => both.iter().all(|inner| inner.holds(facts)),
            Or(both) => both.iter().any(|inner| inner.holds(facts)),
        }
    }

    /// The library's form, for a predicate.
    pub fn property(&self) -> Property {
        self.property_over(&Variable::parameter)
    }

    /// The library's form, with these variables.
    pub fn property_over(&self, variable: &dyn Fn(usize) -> Variable) -> Property {
        match self {
            Satisfiable => Property::SATISFIABLE,
            Established => Property::ESTABLISHED,
            GarbageFree => Property::GARBAGE_FREE,
            Acyclic => Property::ACYCLIC,
            HasPointsTo => Property::HAS_POINTS_TO,
            Allocated(a) => Property::allocated(variable(*a)),
            Equal(a, b) => Property::equal(variable(*a), variable(*b)),
            Unequal(a, b) => Property::unequal(variable(*a), variable(*b)),
            Reaches(a, b) => Property::reaches(variable(*a), variable(*b)),
            Not(inner) => !inner.property_over(variable),
            And(both) => both[0].property_over(variable) & both[1].property_over(variable),
            Or(both) => both[0].property_over(variable) | both[1].property_over(variable),
        }
    }
}
