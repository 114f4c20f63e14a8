//! What the manual says that a specification means: depth first, in order, with a set of the nodes in use.
//! A shared node may be in that set already, unless its own call is running.

use crate::heap::{Heap, Link};
use crate::log::{Log, mix};
use crate::specification::{Family, Name, Parameter, Rule, Specification, Step, Term};
use std::collections::{BTreeMap, BTreeSet};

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

/// A location type, and the identity of one of its nodes.
type Node = (usize, usize);

/// A predicate, the shared node at its input, and all of its inputs as `==` sees them.
type Call = (usize, Node, Vec<Option<u64>>);

/// A node at a `->` of the rule in hand.
struct Cell {
    node: Node,
    is_input: bool,
    /// The names of its fields, and of what has come of those.
    names: Vec<Name>,
    /// Whether it was reached from inside its own call.
    is_cycle: bool,
}

impl Cell {
    /// A node at an input owns all calls of its rule, and any node what uses its fields.
    fn owns(&self, step: &Step) -> bool {
        match step {
            _ if self.is_input && step.is_call() => true,
            Step::Cell(_, link, _) => link.mentions(&self.names),
            Step::Call(_, inputs, _) => inputs.iter().any(|input| input.mentions(&self.names)),
            Step::For(..) => self.names.contains(&"kids"),
            _ => false,
        }
    }
}

/// A rule that is being run.
struct Frame<'a> {
    inputs: &'a [Parameter],
    scope: Scope<'a>,
    cells: Vec<Cell>,
}

/// One call of a block's method. In its methods, `None` is the failure of the whole check.
pub struct Interpreter<'a> {
    specification: &'a Specification,
    heap: &'a Heap,
    /// For each location type with an `all`, the identities that it lists.
    listed: Vec<Option<BTreeSet<usize>>>,
    pub used: Vec<BTreeSet<usize>>,
    /// What the first call of the second block has used.
    pub used_by_inner: Vec<BTreeSet<usize>>,
    /// The shared nodes whose own calls are running.
    open: BTreeSet<Node>,
    remembered: BTreeMap<Call, Vec<Value<'a>>>,
    pub log: Log,
}

impl<'a> Interpreter<'a> {
    /// It ignores `all` in a heap that has no lists yet.
    pub fn new(specification: &'a Specification, heap: &'a Heap) -> Self {
        let store = &specification.store;
        let mut this = Interpreter {
            specification,
            heap,
            listed: Vec::new(),
            used: vec![BTreeSet::new(); store.locations.len()],
            used_by_inner: Vec::new(),
            open: BTreeSet::new(),
            remembered: BTreeMap::new(),
            log: Log::default(),
        };
        for (index, location) in store.locations.iter().enumerate() {
            let codes = location.all.and(heap.listed.get(store.first + index));
            let identity = |&code| Some(store.identity(this.unless_null(index, Some(code))?));
            this.listed.push(codes.map(|codes| codes.iter().filter_map(identity).collect()));
        }
        this
    }

    /// The method's output, which is 0 if it has none.
    pub fn check(&mut self) -> Option<u64> {
        self.method(self.values(&self.specification.method.1, &Vec::new()))
    }

    fn method(&mut self, inputs: Vec<Value<'a>>) -> Option<u64> {
        let outputs = self.call(self.specification.method.0, inputs)?;
        let has_no_leak =
            self.listed.iter().zip(&self.used).all(|(all, used)| all.as_ref().is_none_or(|all| all == used));
        has_no_leak.then_some(if let [Value::Number(size)] = outputs[..] { size } else { 0 })
    }

    /// The second block shares nothing with this one but the log.
    fn inner_method(&mut self, inputs: Vec<Value<'a>>) -> Option<u64> {
        let mut inner = Interpreter::new(self.specification.inner.as_ref().expect("the plan has a site"), self.heap);
        inner.log = std::mem::take(&mut self.log);
        let output = inner.method(inputs);
        self.log = inner.log;
        if self.used_by_inner.is_empty() {
            self.used_by_inner = inner.used;
        }
        output
    }

    fn call(&mut self, callee: usize, inputs: Vec<Value<'a>>) -> Option<Vec<Value<'a>>> {
        let (predicate, call) = (&self.specification.predicates[callee], self.memorable(callee, &inputs));
        if let Some(outputs) = call.as_ref().and_then(|call| self.remembered.get(call)) {
            return Some(outputs.clone());
        }
        let scope = predicate.inputs.iter().map(|(name, _)| *name).zip(inputs).collect();
        let scope = self.choose(&predicate.rules, &predicate.inputs, &scope)?;
        let outputs = Vec::from_iter(predicate.outputs.iter().map(|(name, _)| self.value(&Term::Name(name), &scope)));
        self.remembered.extend(call.map(|call| (call, outputs.clone())));
        Some(outputs)
    }

    /// The call, if it runs only once. No memo hides that a node is reached from inside its own call.
    fn memorable(&self, callee: usize, inputs: &[Value<'a>]) -> Option<Call> {
        let Specification { store, plan, predicates, .. } = self.specification;
        let parameters = &predicates[callee].inputs;
        // Only the first input has a `->`.
        let (&(_, Some(location)), &Value::Link(link)) = parameters.first().zip(inputs.first())? else { return None };
        let node = (location, store.identity(self.unless_null(location, link)?));
        let compared = |(value, (_, location)): (&Value<'a>, &Parameter)| match *value {
            Value::Number(number) => Some(number),
            Value::Link(link) => self.unless_null((*location)?, link).map(|code| store.class(code) as u64),
            _ => panic!("collections are no inputs"),
        };
        (store.locations[location].is_shared && plan.is_remembered() && !self.open.contains(&node))
            .then(|| (callee, node, inputs.iter().zip(parameters).map(compared).collect()))
    }

    fn choose(&mut self, rules: &'a [Rule], inputs: &'a [Parameter], outer: &Scope<'a>) -> Option<Scope<'a>> {
        'rules: for Rule { steps, .. } in rules {
            let early = steps.iter().take_while(|step| !step.is_call()).count();
            let guard = steps[..early].iter().rposition(|step| !matches!(step, Step::Give(..))).map_or(0, |at| at + 1);
            let mut frame = Frame { inputs, scope: outer.clone(), cells: Vec::new() };
            for step in &steps[..guard] {
                if !self.run(step, &mut frame)? {
                    continue 'rules;
                }
            }
            self.take(&frame.cells)?;
            for step in &steps[guard..] {
                let taken = frame.cells.len();
                self.run(step, &mut frame)?.then_some(())?;
                self.take(&frame.cells[taken..])?;
            }
            return Some(frame.scope);
        }
        None
    }

    fn is_shared(&self, cell: &Cell) -> bool {
        self.specification.store.locations[cell.node.0].is_shared
    }

    fn take(&mut self, cells: &[Cell]) -> Option<()> {
        let take = |cell: &Cell| self.used[cell.node.0].insert(cell.node.1) || self.is_shared(cell) && !cell.is_cycle;
        cells.iter().all(take).then_some(())
    }

    /// Runs a step inside the calls of the shared nodes that own it.
    fn run(&mut self, step: &'a Step, frame: &mut Frame<'a>) -> Option<bool> {
        if !self.specification.store.has_shared() {
            return self.holds(step, frame);
        }
        let (cells, known) = (&frame.cells, frame.scope.len());
        let owners = Vec::from_iter((0..cells.len()).filter(|&at| self.is_shared(&cells[at]) && cells[at].owns(step)));
        let opened = Vec::from_iter(owners.iter().map(|&at| cells[at].node).filter(|&node| self.open.insert(node)));
        let holds = self.holds(step, frame);
        for node in &opened {
            self.open.remove(node);
        }
        for at in owners {
            frame.cells[at].names.extend(frame.scope[known..].iter().map(|(name, _)| name));
        }
        holds
    }

    fn holds(&mut self, step: &'a Step, frame: &mut Frame<'a>) -> Option<bool> {
        let scope = &mut frame.scope;
        let Specification { store, plan, predicates, .. } = self.specification;
        Some(match step {
            Step::Cell(location, link, fields) => {
                let Some(code) = self.unless_null(*location, self.link(link, scope)) else { return Some(false) };
                if store.family == Family::Keys && plan.is_logged {
                    self.log.at(store.first + location, code);
                }
                let (id, identity) = (store.node(code), store.identity(code));
                let node = self.heap.nodes.get(id);
                // Only `all` can tell that a raw pointer has no node.
                if node.is_some() || store.family == Family::Raw {
                    self.listed[*location].as_ref().is_none_or(|all| all.contains(&identity)).then_some(())?;
                }
                let Some(node) = node else { return Some(false) };
                let known = scope.len();
                let matches = fields.iter().all(|(field, term)| {
                    let value = match *field {
                        "id" => Value::Number(id as u64),
                        "data" | "flag" | "item" => Value::Number(node.data),
                        "left" => Value::Link(node.left),
                        "right" => Value::Link(node.right),
                        "back" => Value::Link(node.back),
                        _ => Value::Kids(&node.kids),
                    };
                    self.bind(term, value, store.after(*location), scope)
                });
                frame.cells.push(Cell {
                    node: (*location, identity),
                    is_input: frame.inputs.iter().any(|(name, _)| link.mentions(&[name])),
                    names: scope[known..].iter().map(|(name, _)| *name).collect(),
                    is_cycle: self.open.contains(&(*location, identity)),
                });
                matches
            }
            Step::Call(callee, inputs, outputs) => {
                let results = self.call(*callee, self.values(inputs, scope))?;
                let results = results.into_iter().zip(&predicates[*callee].outputs);
                outputs.iter().zip(results).all(|(term, (value, (_, location)))| {
                    term.as_ref().is_none_or(|term| self.bind(term, value, location.unwrap_or(0), scope))
                })
            }
            Step::Method(_, inputs, output) => {
                let result = self.inner_method(self.values(inputs, scope))?;
                scope.extend(output.map(|name| (name, Value::Number(result))));
                true
            }
            Step::For(spelling, rules) => {
                let Some(&Value::Kids(kids)) = find(scope, "kids") else { panic!("the pattern names the children") };
                let mut parts = Vec::new();
                for position in (spelling.order)(kids.len()) {
                    let inner =
                        self.choose(rules, &[], &[&scope[..], &[("kid", Value::Link(kids[position]))]].concat())?;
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
            Step::Either(sides) => self.holds(&sides[0], frame)? || self.holds(&sides[1], frame)?,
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

    fn values(&self, terms: &[Term], scope: &Scope<'a>) -> Vec<Value<'a>> {
        terms.iter().map(|term| self.value(term, scope)).collect()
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
