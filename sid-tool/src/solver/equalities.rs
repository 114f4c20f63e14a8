//! What the comparisons of one case amount to: classes of equal values, or a contradiction.

use sid_core::internal::smtlib::{Fact, Literal, Term, Terms};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};

/// Many contradictions at once save rounds, but their chains can be long.
const MOST_CHAINS: usize = 64;

/// A value's place in the tree of equalities that spans its class.
#[derive(Clone, Copy)]
struct Place {
    root: Term,
    parent: Term,
    depth: usize,
}

/// A fact that follows from the comparisons.
#[derive(Clone, Copy)]
pub struct Derived {
    pub fact: Fact,
    /// For a disequality, the values of the same two classes that are said to differ.
    from: [Term; 2],
}

pub struct Equalities<'a> {
    terms: &'a Terms,
    comparisons: &'a [Literal],
    places: BTreeMap<Term, Place>,
}

impl<'a> Equalities<'a> {
    pub fn new(terms: &'a Terms, comparisons: &'a [Literal]) -> Self {
        let mut this = Equalities { terms, comparisons, places: BTreeMap::new() };
        let mut neighbours: BTreeMap<Term, Vec<Term>> = BTreeMap::new();
        for literal in comparisons.iter().filter(|literal| literal.holds) {
            let [left, right] = this.sides(literal);
            neighbours.entry(left).or_default().push(right);
            neighbours.entry(right).or_default().push(left);
        }
        for &root in neighbours.keys() {
            // Breadth first, for short chains.
            let mut queue = VecDeque::from([(root, this.place(root))]);
            while let Some((value, place)) = queue.pop_front() {
                if this.places.contains_key(&value) {
                    continue;
                }
                this.places.insert(value, place);
                let below = |&next| (next, Place { root, parent: value, depth: place.depth + 1 });
                queue.extend(neighbours[&value].iter().map(below));
            }
        }
        this
    }

    fn sides(&self, comparison: &Literal) -> [Term; 2] {
        let operands = &self.terms[comparison.formula].operands;
        [operands[0], operands[1]]
    }

    fn place(&self, value: Term) -> Place {
        self.places.get(&value).copied().unwrap_or(Place { root: value, parent: value, depth: 0 })
    }

    /// The value that stands for the class of `value`.
    pub fn class(&self, value: Term) -> Term {
        self.place(value).root
    }

    /// The literals that equal something.
    fn literals(&self) -> impl Iterator<Item = Term> {
        self.places.keys().copied().filter(|&value| self.terms.is_literal(value))
    }

    /// The values from one to another of its class, each said to equal the next.
    fn chain(&self, mut first: Term, mut last: Term) -> Vec<Term> {
        let (mut front, mut back) = (Vec::new(), Vec::new());
        while first != last {
            if self.place(first).depth >= self.place(last).depth {
                front.push(first);
                first = self.place(first).parent;
            } else {
                back.push(last);
                last = self.place(last).parent;
            }
        }
        front.push(first);
        front.extend(back.into_iter().rev());
        front
    }

    /// Chains of equal values whose ends have to differ.
    pub fn contradictions(&self) -> Vec<Vec<Term>> {
        let unequal = self.comparisons.iter().filter(|literal| !literal.holds).map(|literal| self.sides(literal));
        let mut pairs: Vec<[Term; 2]> =
            unequal.filter(|&[left, right]| self.class(left) == self.class(right)).collect();
        let mut literal_of = HashMap::new();
        for literal in self.literals() {
            pairs.extend(literal_of.insert(self.class(literal), literal).map(|other| [other, literal]));
            if self.class(literal) == self.class(Term::NIL) && self.terms.always_differ(literal, Term::NIL) {
                pairs.push([Term::NIL, literal]);
            }
        }
        pairs.into_iter().take(MOST_CHAINS).map(|[left, right]| self.chain(left.min(right), left.max(right))).collect()
    }

    /// All that is known of `values` and nil, as facts about those and literals alone. Whatever
    /// they take, the other classes can take new values.
    pub fn about(&self, mut values: BTreeSet<Term>) -> Vec<Derived> {
        values.insert(Term::NIL);
        // The first of its values speaks for a class.
        let anchors: HashMap<Term, Term> = values.iter().rev().map(|&value| (self.class(value), value)).collect();
        let anchor = |value: Term| anchors.get(&self.class(value)).copied();
        values.extend(self.literals().filter(|&literal| anchor(literal).is_some()));
        let mut derived = Vec::new();
        for value in values {
            if let Some(first) = anchor(value).filter(|&first| first != value) {
                derived.push(Derived { fact: Fact { sides: [first, value], equal: true }, from: [first, value] });
            }
        }
        let mut seen = HashSet::new();
        for from in self.comparisons.iter().filter(|literal| !literal.holds).map(|literal| self.sides(literal)) {
            if let [Some(left), Some(right)] = from.map(anchor)
                && seen.insert([left.min(right), left.max(right)])
            {
                derived.push(Derived { fact: Fact { sides: [left, right], equal: false }, from });
            }
        }
        derived
    }

    /// The chains whose transitivity leads from the comparisons to a fact.
    pub fn proof(&self, derived: Derived) -> Vec<Vec<Term>> {
        let ([left, right], [near, far]) = (derived.fact.sides, derived.from);
        if derived.fact.equal {
            return vec![self.chain(left, right)];
        }
        vec![self.chain(left, near), self.chain(right, far), vec![left, right, far], vec![near, left, far]]
    }
}
