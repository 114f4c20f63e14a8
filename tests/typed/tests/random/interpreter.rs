//! What the manual says that a specification means: depth first, in order, with a set of the nodes in use.

use crate::heap::{Heap, Link};
use crate::log::{Log, mix};
use crate::specification::{Family, Name, Rule, Specification, Step, Term};
use std::collections::BTreeSet;

#[derive(Clone)]
enum Value<'a> {
    Number(u64),
    Link(Link),
    Kids(&'a [Link]),
    Parts(Vec<u64>),
}

type Scope<'a> = Vec<(Name, Value<'a>)>;

fn find<'s, 'a>(scope: &'s Scope<'a>, name: Name) -> Option<&'s Value<'a>> {
    scope.iter().rfind(|(known, _)| *known == name).map(|(_, value)| value)
}

/// In its methods, `None` is the failure of the whole check.
pub struct Interpreter<'a> {
    specification: &'a Specification,
    heap: &'a Heap,
    /// For each location type with an `all`, the identities that it lists.
    listed: Vec<Option<BTreeSet<usize>>>,
    pub used: Vec<BTreeSet<usize>>,
    pub log: Log,
}

impl<'a> Interpreter<'a> {
    /// It ignores `all` in a heap that has no lists yet.
    pub fn new(specification: &'a Specification, heap: &'a Heap) -> Self {
        let store = &specification.store;
        let used = vec![BTreeSet::new(); store.locations.len()];
        let mut this = Interpreter { specification, heap, listed: Vec::new(), used, log: Log::default() };
        for (index, location) in store.locations.iter().enumerate() {
            let codes = location.all.and(heap.listed.get(index));
            let identity = |&code| Some(store.identity(this.unless_null(index, Some(code))?));
            this.listed.push(codes.map(|codes| codes.iter().filter_map(identity).collect()));
        }
        this
    }

    /// The method's output, which is 0 if it has none.
    pub fn check(&mut self) -> Option<u64> {
        let (method, arguments) = &self.specification.method;
        let outputs = self.call(*method, arguments, &Vec::new())?;
        let has_no_leak =
            self.listed.iter().zip(&self.used).all(|(all, used)| all.as_ref().is_none_or(|all| all == used));
        has_no_leak.then_some(if let [Value::Number(size)] = outputs[..] { size } else { 0 })
    }

    fn call(&mut self, callee: usize, arguments: &[Term], scope: &Scope<'a>) -> Option<Vec<Value<'a>>> {
        let predicate = &self.specification.predicates[callee];
        let inputs = predicate.inputs.iter().zip(arguments).map(|((name, _), term)| (*name, self.value(term, scope)));
        let scope = self.choose(&predicate.rules, &inputs.collect())?;
        Some(predicate.outputs.iter().map(|(name, _)| self.value(&Term::Name(name), &scope)).collect())
    }

    fn choose(&mut self, rules: &'a [Rule], outer: &Scope<'a>) -> Option<Scope<'a>> {
        'rules: for Rule { steps, .. } in rules {
            let early = steps.iter().take_while(|step| !matches!(step, Step::Call(..) | Step::For(..))).count();
            let guard = steps[..early].iter().rposition(|step| !matches!(step, Step::Give(..))).map_or(0, |at| at + 1);
            let (mut scope, mut cells) = (outer.clone(), Vec::new());
            for step in &steps[..guard] {
                if !self.holds(step, &mut scope, &mut cells)? {
                    continue 'rules;
                }
            }
            self.take(&mut cells)?;
            for step in &steps[guard..] {
                self.holds(step, &mut scope, &mut cells)?.then_some(())?;
                self.take(&mut cells)?;
            }
            return Some(scope);
        }
        None
    }

    fn take(&mut self, cells: &mut Vec<(usize, usize)>) -> Option<()> {
        cells.drain(..).all(|(location, identity)| self.used[location].insert(identity)).then_some(())
    }

    fn holds(&mut self, step: &'a Step, scope: &mut Scope<'a>, cells: &mut Vec<(usize, usize)>) -> Option<bool> {
        let Specification { store, plan, predicates, .. } = self.specification;
        Some(match step {
            Step::Cell(location, link, fields) => {
                let Some(code) = self.unless_null(*location, self.link(link, scope)) else { return Some(false) };
                if store.family == Family::Keys && plan.is_logged {
                    self.log.at(*location, code);
                }
                let (id, identity) = (store.node(code), store.identity(code));
                let node = self.heap.nodes.get(id);
                // Only `all` can tell that a raw pointer has no node.
                if node.is_some() || store.family == Family::Raw {
                    self.listed[*location].as_ref().is_none_or(|all| all.contains(&identity)).then_some(())?;
                }
                let Some(node) = node else { return Some(false) };
                cells.push((*location, identity));
                fields.iter().all(|(field, term)| {
                    let value = match *field {
                        "id" => Value::Number(id as u64),
                        "data" | "flag" | "item" => Value::Number(node.data),
                        "left" => Value::Link(node.left),
                        "right" => Value::Link(node.right),
                        "back" => Value::Link(node.back),
                        _ => Value::Kids(&node.kids),
                    };
                    self.bind(term, value, store.after(*location), scope)
                })
            }
            Step::Call(callee, inputs, outputs) => {
                let results = self.call(*callee, inputs, scope)?.into_iter().zip(&predicates[*callee].outputs);
                outputs.iter().zip(results).all(|(term, (value, (_, location)))| {
                    term.as_ref().is_none_or(|term| self.bind(term, value, location.unwrap_or(0), scope))
                })
            }
            Step::For(spelling, rules) => {
                let Some(&Value::Kids(kids)) = find(scope, "kids") else { panic!("the pattern names the children") };
                let mut parts = Vec::new();
                for position in (spelling.order)(kids.len()) {
                    let inner = self.choose(rules, &[&scope[..], &[("kid", Value::Link(kids[position]))]].concat())?;
                    parts.extend(plan.size.map(|_| self.number(&Term::Name("parts"), &inner)));
                }
                scope.push(("slice", Value::Parts(parts)));
                true
            }
            Step::Give(name, term) => {
                scope.push((name, self.value(term, scope)));
                true
            }
            Step::Compare(location, left, right, equal) => {
                self.are_equal(*location, self.link(left, scope), self.link(right, scope)) == *equal
            }
            Step::Less(left, right) => self.number(left, scope) < self.number(right, scope),
            Step::Subtract(name, left, right) => {
                let difference = self.number(left, scope).checked_sub(self.number(right, scope));
                scope.extend(difference.map(|difference| (*name, Value::Number(difference))));
                difference.is_some()
            }
            Step::Matches => self.number(&Term::Name("item"), scope) == 1,
        })
    }

    /// The first mention of a name gives it its value, and anything else compares.
    fn bind(&self, term: &Term, value: Value<'a>, location: usize, scope: &mut Scope<'a>) -> bool {
        match (term, value) {
            (Term::Name(name), value) if find(scope, name).is_none() => {
                scope.push((name, value));
                true
            }
            (_, Value::Number(number)) => self.number(term, scope) == number,
            (_, Value::Link(link)) => self.are_equal(location, self.link(term, scope), link),
            _ => panic!("collections are not compared"),
        }
    }

    fn unless_null(&self, location: usize, link: Link) -> Link {
        let store = &self.specification.store;
        link.filter(|&code| store.locations[location].sentinel.is_none_or(|null| !store.are_equal(code, null)))
    }

    fn are_equal(&self, location: usize, left: Link, right: Link) -> bool {
        match [left, right].map(|link| self.unless_null(location, link)) {
            [Some(left), Some(right)] => self.specification.store.are_equal(left, right),
            [left, right] => left == right,
        }
    }

    fn value(&self, term: &Term, scope: &Scope<'a>) -> Value<'a> {
        let numbers = |terms: &[Term]| Vec::from_iter(terms.iter().map(|term| self.number(term, scope)));
        let known = |name| find(scope, name).unwrap_or_else(|| panic!("nothing has given `{name}`")).clone();
        match term {
            Term::Null => Value::Link(None),
            Term::Number(number) => Value::Number(*number),
            Term::Name(name) | Term::Read(name) => known(name),
            Term::Own(name) => Value::Link(self.heap.own[name]),
            Term::Limit => Value::Number(self.heap.limit),
            Term::Kid(_) => known("kid"),
            Term::Sum(terms) => Value::Number(numbers(terms).iter().sum()),
            Term::Mix(terms) => Value::Number(mix(&numbers(terms))),
            Term::Parts(_) => {
                let Value::Parts(parts) = known("slice") else { panic!("a `for` has given the slice") };
                Value::Number(mix(&parts))
            }
            Term::Note(expression, terms) => Value::Number(self.log.note(*expression, &numbers(terms))),
        }
    }

    fn number(&self, term: &Term, scope: &Scope<'a>) -> u64 {
        let Value::Number(number) = self.value(term, scope) else { panic!("a number is needed") };
        number
    }

    fn link(&self, term: &Term, scope: &Scope<'a>) -> Link {
        let Value::Link(link) = self.value(term, scope) else { panic!("a link is needed") };
        link
    }
}
