//! A random typed specification as plain data, which the build script prints and the test interprets.

mod aims;
mod plan;
mod rules;
mod spellings;
mod store;

pub use plan::{Ending, Plan, Site, Start, Token};
pub use spellings::Spelling;
pub use store::{All, Family, GONE, Kids, Location, Naming, Store, Template};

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

impl Term {
    pub fn mentions(&self, names: &[Name]) -> bool {
        match self {
            Term::Name(name) | Term::Read(name) => names.contains(name),
            Term::Sum(terms) | Term::Mix(terms) | Term::Note(_, terms) => terms.iter().any(|term| term.mentions(names)),
            _ => false,
        }
    }
}

#[derive(Clone)]
pub enum Step {
    /// The location type, the link, and what stands in some fields of the pattern.
    Cell(usize, Term, Vec<(Name, Term)>),
    /// The predicate, its inputs, and its outputs, where `None` is `_`.
    Call(usize, Vec<Term>, Vec<Option<Term>>),
    /// The second block's method: the text before the dot, its inputs, and the name for its output.
    Method(&'static str, Vec<Term>, Option<Name>),
    /// A loop over `kids`.
    For(&'static Spelling, Vec<Rule>),
    Give(Name, Term),
    /// Two links of a location type, and whether they must be equal.
    Compare(usize, Term, Term, bool),
    Less(Term, Term),
    /// A `Compare` and a `Less`, with `||` between them.
    Either(Box<[Step; 2]>),
    /// A `let` that binds the difference, unless that is negative.
    Subtract(Name, Term, Term),
    /// A `matches!` for the data 1, whose pattern has a field with the name of the output `size`.
    Matches,
}

impl Step {
    pub fn is_call(&self) -> bool {
        matches!(self, Step::Call(..) | Step::Method(..) | Step::For(..))
    }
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
    pub token: Option<Token>,
    pub rules: Vec<Rule>,
}

impl Predicate {
    /// Puts rules that are never chosen before and among the others: so many that the macro splits the walk.
    fn pad(&mut self, rng: &mut fastrand::Rng) {
        let give = |&(name, location): &Parameter| Step::Give(name, location.map_or(Term::Number(0), |_| Term::Null));
        let steps = [Step::Less(Term::Number(1 << 60), Term::Limit)].into_iter().chain(self.outputs.iter().map(give));
        let (idle, mut rules) = (Rule { exists: Vec::new(), steps: steps.collect() }, Vec::new());
        let share = 50 / self.rules.len();
        for rule in self.rules.drain(..) {
            rules.extend(std::iter::repeat_n(idle.clone(), share + rng.usize(..4)).chain([rule]));
        }
        self.rules = rules;
    }
}

pub struct Specification {
    pub store: Store,
    pub plan: Plan,
    pub predicates: Vec<Predicate>,
    /// The predicate that is the method, and what it is called with.
    pub method: (usize, Vec<Term>),
    /// A second block over the same nodes, whose method this one calls.
    pub inner: Option<Box<Specification>>,
}

impl Specification {
    pub fn new(seed: u64) -> Specification {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (store, plan, twists) = aims::choose(seed, rng);
        let inner = plan.site.map(|_| {
            let (store, plan) = (store.inner(rng), Plan { site: None, ..plan.clone() });
            Box::new(rules::write(rng, store, plan, None, None))
        });
        let mut specification = rules::write(rng, store, plan, twists, inner);
        if seed % 9 == 2 {
            specification.predicates[0].pad(rng);
        }
        specification
    }

    /// This block, and then the one that it calls.
    pub fn blocks(&self) -> impl Iterator<Item = &Specification> {
        [self].into_iter().chain(self.inner.as_deref())
    }

    /// The location types of both blocks.
    pub fn locations(&self) -> impl Iterator<Item = &Location> {
        self.blocks().flat_map(|block| &block.store.locations)
    }
}

pub fn pick<T: Clone>(rng: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

pub fn one_in(rng: &mut fastrand::Rng, odds: u8) -> bool {
    rng.u8(..odds) == 0
}
