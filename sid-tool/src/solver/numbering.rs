//! Which literal of a sort each number of a model is, and back.

use sid_core::internal::smtlib::Sort;
use std::collections::HashMap;
use std::rc::Rc;

/// No model has numbers this large, so from here on they serve the literals that are negative or huge.
const FAR: u64 = 1 << 62;

/// A few numbers, and so the endless list of the others.
pub struct Taken {
    sorted: Vec<u64>,
    /// How many are free below each.
    gaps: Vec<u64>,
}

impl Taken {
    pub fn new(mut numbers: Vec<u64>) -> Taken {
        numbers.sort_unstable();
        Taken { gaps: numbers.iter().zip(0..).map(|(number, earlier)| number - earlier).collect(), sorted: numbers }
    }

    pub fn free_below(&self, number: u64) -> u64 {
        number - self.sorted.partition_point(|&taken| taken < number) as u64
    }

    /// The free number that has `count` free ones below it.
    fn free_after(&self, count: u64) -> u64 {
        count + self.gaps.partition_point(|&gaps| gaps <= count) as u64
    }
}

/// The literals of the assertions have the numbers that the model gives them. The other numbers are the
/// other literals, both in order.
pub struct Numbering {
    digits: HashMap<u64, Rc<str>>,
    numbers: HashMap<Rc<str>, u64>,
    taken_numbers: Taken,
    taken_literals: Taken,
}

fn near(digits: &str) -> Option<u64> {
    digits.parse().ok().filter(|&literal| literal < FAR)
}

impl Numbering {
    pub fn new(sort: Sort, mut literals: Vec<(Rc<str>, u64)>) -> Numbering {
        // In a declared sort, 0 stays nil.
        literals.extend((sort != Sort::Int).then(|| ("0".into(), 0)));
        Numbering {
            digits: literals.iter().map(|(digits, number)| (*number, digits.clone())).collect(),
            taken_numbers: Taken::new(literals.iter().map(|&(_, number)| number).collect()),
            taken_literals: Taken::new(literals.iter().filter_map(|(digits, _)| near(digits)).collect()),
            numbers: literals.into_iter().collect(),
        }
    }

    pub fn digits(&self, number: u64) -> String {
        match self.digits.get(&number) {
            Some(digits) => digits.to_string(),
            None => self.taken_literals.free_after(self.taken_numbers.free_below(number)).to_string(),
        }
    }

    pub fn number(&mut self, digits: &Rc<str>) -> u64 {
        match (self.numbers.get(digits), near(digits)) {
            (Some(&number), _) => number,
            (None, Some(literal)) => self.taken_numbers.free_after(self.taken_literals.free_below(literal)),
            (None, None) => {
                let number = 2 * FAR + self.numbers.len() as u64;
                self.digits.insert(number, digits.clone());
                self.numbers.insert(digits.clone(), number);
                number
            }
        }
    }
}
