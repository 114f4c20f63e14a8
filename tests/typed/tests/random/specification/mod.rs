//! A random typed specification as plain data, which the build script prints and the test interprets.

mod aims;
mod plan;
mod rules;
mod spellings;
mod store;

pub use plan::{Ending, Plan, Start};
pub use spellings::Spelling;
pub use store::{All, Family, GONE, Kids, Naming, Store, Template};

pub type Name = &'static str;

#[derive(Clone)]
pub enum Term {
    Null,
    Number(u64),
    Name(Name),
    /// The number in a field that a pattern has named.
    Read(Name),
    /// A link in `self`.
    Own(Name),
    /// A number in `self`, at which some walks stop.
    Limit,
    /// The child in this turn of a `for`.
    Kid(&'static Spelling),
    Sum(Vec<Term>),
    /// A hash, which tells the order of its parts.
    Mix(Vec<Term>),
    /// The hash of the slice `parts`.
    Parts(&'static Spelling),
    /// The first of some values, which are logged under the expression's number.
    Note(u64, Vec<Term>),
}

#[derive(Clone)]
pub enum Step {
    /// The location type, the link, and what stands in some fields of the pattern.
    Cell(usize, Term, Vec<(Name, Term)>),
    /// The predicate, its inputs, and its outputs, where `None` is `_`.
    Call(usize, Vec<Term>, Vec<Option<Term>>),
    /// A loop over `kids`.
    For(&'static Spelling, Vec<Rule>),
    Give(Name, Term),
    /// Two links of a location type, and whether they must be equal.
    Compare(usize, Term, Term, bool),
    Less(Term, Term),
    /// A `let` that binds the difference, unless that is negative.
    Subtract(Name, Term, Term),
    /// A `matches!` for the data 1, whose pattern has a field with the name of the output `size`.
    Matches,
}

/// The steps are in the order in which they run.
#[derive(Clone)]
pub struct Rule {
    pub exists: Vec<(Name, usize)>,
    pub steps: Vec<Step>,
}

/// A name, with its location type unless it is a number.
pub type Parameter = (Name, Option<usize>);

pub struct Predicate {
    pub inputs: Vec<Parameter>,
    pub outputs: Vec<Parameter>,
    pub rules: Vec<Rule>,
}

pub struct Specification {
    pub store: Store,
    pub plan: Plan,
    pub predicates: Vec<Predicate>,
    /// The predicate that is the method, and what it is called with.
    pub method: (usize, Vec<Term>),
}

impl Specification {
    pub fn new(seed: u64) -> Specification {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (store, plan, twists) = aims::choose(seed, rng);
        let (predicates, method) = rules::write(rng, &store, &plan, twists);
        Specification { store, plan, predicates, method }
    }
}

pub fn pick<T: Clone>(rng: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

pub fn one_in(rng: &mut fastrand::Rng, odds: u8) -> bool {
    rng.u8(..odds) == 0
}
