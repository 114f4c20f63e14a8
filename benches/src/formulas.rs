//! Random formulas over a few common predicates.

use fastrand::Rng;
use sid::{Formula, Property, Variable};

sid::sid! {
    pub lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };

    pub path(x, y) <= emp : { x = y } | exists u. x -> u * path(u, y);

    pub tree(x) <= emp : { x = null } | exists l r. x -> (l, r) * tree(l) * tree(r);

    pub dll(x, before, last, after) <= emp : { x = after, before = last }
                                     | exists n. x -> (n, before) * dll(n, x, last, after);
}

/// The number of parameters of `lseg`, `path`, `tree` and `dll`, in the order that calls count them.
const ARITIES: [usize; 4] = [2, 2, 1, 4];

/// The rules of those predicates, in that order.
pub fn definitions() -> String {
    format!("{}\n{}\n{}\n{}", lseg::PREDICATE, path::PREDICATE, tree::PREDICATE, dll::PREDICATE)
}

/// A formula as plain numbers. Variable 0 is null.
#[derive(Debug)]
pub struct Sketch {
    /// The number of other variables.
    pub variables: usize,
    /// Predicates and their arguments.
    pub calls: Vec<(usize, Vec<usize>)>,
    /// Pairs of different variables that are to be unequal.
    pub unequal: Vec<[usize; 2]>,
}

impl Sketch {
    /// Calls on uniformly random arguments, and up to as many disequalities as variables.
    pub fn random(rng: &mut Rng, variables: usize, calls: usize) -> Sketch {
        let call = |_| {
            let predicate = rng.usize(..ARITIES.len());
            (predicate, (0..ARITIES[predicate]).map(|_| rng.usize(..=variables)).collect())
        };
        let calls = (0..calls).map(call).collect();
        let pairs = (0..rng.usize(..=variables)).map(|_| [(); 2].map(|()| rng.usize(..=variables)));
        Sketch { variables, calls, unequal: pairs.filter(|[left, right]| left != right).collect() }
    }

    /// The formula, and its variables by number. Every second one is existential.
    pub fn formula(&self) -> (Formula, Vec<Variable>) {
        let (mut formula, mut variables) = (Formula::new(), vec![Variable::NULL]);
        variables.extend((0..self.variables).map(|at| if at % 2 == 0 { formula.free() } else { formula.bound() }));
        for (predicate, arguments) in &self.calls {
            let argument = |at: usize| variables[arguments[at]];
            match predicate {
                0 => formula.call(lseg::PREDICATE, std::array::from_fn(argument)),
                1 => formula.call(path::PREDICATE, std::array::from_fn(argument)),
                2 => formula.call(tree::PREDICATE, std::array::from_fn(argument)),
                _ => formula.call(dll::PREDICATE, std::array::from_fn(argument)),
            };
        }
        for &[left, right] in &self.unequal {
            formula.unequal(variables[left], variables[right]);
        }
        (formula, variables)
    }
}

/// How many questions were asked again of random formulas of up to 32 variables, and
/// how many allocations that took in all. It needs the counting allocator.
pub fn allocations_when_asked_again() -> (usize, usize) {
    let (mut rng, mut questions, mut allocations) = (Rng::with_seed(3), 0, 0);
    for size in (2..=32).flat_map(|size| [size; 8]) {
        let (mut formula, variables) = Sketch::random(&mut rng, size, size.min(24) / 2).formula();
        let (x, y) = (variables[1], variables[2]);
        let combined = Property::allocated(x) & !Property::ACYCLIC | Property::unequal(x, y);
        let properties = [Property::ESTABLISHED, Property::GARBAGE_FREE, Property::reaches(x, y), combined];
        let mut ask = || {
            let mut asked = ask_all(&formula, &properties);
            formula.push();
            formula.unequal(x, y);
            asked += ask_all(&formula, &properties);
            formula.pop();
            asked
        };
        ask();
        allocations += crate::allocator::usage(|| questions += ask()).allocations;
    }
    (questions, allocations)
}

/// Asks every kind of question, and returns how many that were.
fn ask_all(formula: &Formula, properties: &[Property]) -> usize {
    std::hint::black_box(formula.is_satisfiable());
    for property in properties {
        std::hint::black_box([formula.always(property), formula.sometimes(property)]);
    }
    1 + 2 * properties.len()
}
