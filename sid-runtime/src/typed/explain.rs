//! The pass that explains a failure, and what it remembers.

use super::guards::Obstacle;
use super::pass::{Limit, Pass};
use super::paths::{Facts, Identity, Label, PathId, Paths};
use super::show::Shown;
use super::sites::{Fault, Method, Site};
use super::surroundings::{Contents, Surroundings, Value};
use crate::{Address, Violation};
use alloc::{string::String, vec::Vec};

/// How many leaked nodes a message lists.
const LEAKS: usize = 5;
/// The lines of a violation's outline.
const LINES: usize = 20;
/// How many loops and calls around a failed test a message names.
const SCOPES: usize = 3;

/// An iteration of a loop, or a call of a predicate that takes no location. No path says where those are.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// How many began up to this one.
    ordinal: u64,
    /// The calls that are open in it.
    calls: usize,
    /// The head of the loop, or the name of the predicate.
    pub(super) name: &'static str,
    pub(super) is_loop: bool,
    /// That to the item, or to the first reference that the predicate takes.
    pub(super) path: PathId,
}

/// A failed test.
#[derive(Clone, Copy)]
pub(super) struct Failure {
    /// How many tests began up to this one.
    ordinal: u64,
    pub(super) site: &'static Site,
    pub(super) fault: Fault,
    pub(super) subject: PathId,
    pub(super) other: PathId,
    /// The `self` of its method, if a rule has called that.
    pub(super) receiver: PathId,
    /// From the innermost.
    pub(super) scopes: [Option<Scope>; SCOPES],
}

impl Failure {
    /// One that ends the check is blamed, however far other rules got.
    fn rank(&self) -> (bool, bool, usize) {
        (matches!(self.fault, Fault::Unlisted(_) | Fault::Obstructed(_)), self.site.fits, self.site.progress)
    }
}

/// Nodes that are left over.
pub(super) struct Leak {
    pub(super) location: &'static str,
    pub(super) receiver: PathId,
    pub(super) addresses: Vec<usize>,
    /// The first few.
    pub(super) shown: Vec<(Shown, Contents)>,
}

/// Whose values are being given.
#[derive(Clone, Copy)]
enum Sink {
    Test,
    Scope(usize),
    Sighting(usize),
    Leak,
}

/// A pass that finds the fault, or takes the same steps again and gathers the values around it.
pub struct Explainer {
    pub(super) paths: Paths,
    method: &'static Method,
    /// The calls that are open, and those of them that were when the running method began.
    calls: usize,
    outer_calls: usize,
    scopes: Vec<Scope>,
    begun_scopes: u64,
    tests: u64,
    pub(super) failure: Option<Failure>,
    pub(super) leak: Option<Leak>,
    pub(super) limit: Limit,
    /// The failure of the pass before.
    target: Option<Failure>,
    sink: Sink,
    pub(super) surroundings: Surroundings,
    pub(super) values: Vec<Value>,
    pub(super) scope_values: [Vec<Value>; SCOPES],
    /// The violation of a method that the failed test has called, and the path to its `self`.
    pub(super) inner: Option<(PathId, Violation<Address>)>,
}

impl Explainer {
    pub(super) fn new(method: &'static Method) -> Explainer {
        Explainer {
            paths: Paths::new(),
            method,
            calls: 0,
            outer_calls: 0,
            scopes: Vec::new(),
            begun_scopes: 0,
            tests: 0,
            failure: None,
            leak: None,
            limit: Limit::Steps,
            target: None,
            sink: Sink::Test,
            surroundings: Surroundings::default(),
            values: Vec::new(),
            scope_values: Default::default(),
            inner: None,
        }
    }

    /// The innermost scopes, back to the latest call that has a node. Of a recursion, only the last counts.
    fn innermost_scopes(&self) -> [Option<Scope>; SCOPES] {
        let (mut found, mut count, mut calls) = ([None; SCOPES], 0, self.calls);
        for &scope in self.scopes.iter().rev().take(4 * SCOPES) {
            if scope.calls != calls || count == SCOPES {
                break;
            }
            calls -= usize::from(!scope.is_loop);
            if !found.iter().flatten().any(|inner: &Scope| inner.name == scope.name) {
                (found[count], count) = (Some(scope), count + 1);
            }
        }
        found
    }

    fn begin_scope(&mut self, name: &'static str, is_loop: bool, path: PathId) -> bool {
        self.begun_scopes += 1;
        self.scopes.push(Scope { ordinal: self.begun_scopes, calls: self.calls, name, is_loop, path });
        let is_it = |scope: &Option<Scope>| scope.is_some_and(|scope| scope.ordinal == self.begun_scopes);
        let position = self.target.as_ref().and_then(|target| target.scopes.iter().position(is_it));
        self.wants(position.map(Sink::Scope))
    }

    fn wants(&mut self, sink: Option<Sink>) -> bool {
        self.sink = sink.unwrap_or(self.sink);
        sink.is_some()
    }

    fn wants_test(&mut self) -> bool {
        self.wants(self.target.as_ref().is_some_and(|target| target.ordinal == self.tests).then_some(Sink::Test))
    }

    fn wanted_contents(&mut self) -> Option<&mut Contents> {
        match self.sink {
            Sink::Sighting(position) => Some(self.surroundings.sightings[position].contents.get_or_insert_default()),
            Sink::Leak => Some(&mut self.leak.as_mut()?.shown.last_mut()?.1),
            Sink::Test | Sink::Scope(_) => None,
        }
    }

    /// Notes a failure, and says whether it is the one whose values are wanted.
    fn record(&mut self, site: usize, fault: Fault, subject: PathId, other: PathId) -> bool {
        // A condition has been counted when it began.
        self.tests += u64::from(!matches!(fault, Fault::False | Fault::Differs));
        let is_of_data = matches!(fault, Fault::False | Fault::Differs | Fault::WrongOutput(..));
        let scopes = if is_of_data { self.innermost_scopes() } else { [None; SCOPES] };
        let (site, receiver) = (&self.method.sites[site], self.paths.receiver);
        let failure = Failure { ordinal: self.tests, site, fault, subject, other, receiver, scopes };
        if self.failure.as_ref().is_none_or(|furthest| failure.rank() >= furthest.rank()) {
            self.failure = Some(failure);
        }
        self.wants_test()
    }

    /// Whether the method on the value at this path has failed after all that it does with nodes.
    pub(super) fn has_failed_after_walk(&self, receiver: PathId) -> bool {
        self.failure.as_ref().is_some_and(|failure| failure.site.follows_walk && failure.receiver == receiver)
    }

    /// The pass that gathers the values around the fault that this one has found, for an outline of so many lines.
    pub(super) fn retracing(&self, lines: Option<usize>) -> Explainer {
        let mut ends = Vec::from_iter(self.failure.iter().flat_map(|failure| [failure.subject, failure.other]));
        ends.retain(|&end| end != PathId::NOWHERE);
        let surroundings = Surroundings::around(&self.paths, &ends, lines.unwrap_or(LINES));
        Explainer { target: self.failure, surroundings, ..Explainer::new(self.method) }
    }

    /// Whether it has failed where the pass before did.
    pub(super) fn has_retraced(&self) -> bool {
        let [own, earlier] = [self.failure, self.target].map(|failure| Some(failure?.ordinal));
        own == earlier && (own.is_some() || self.leak.is_some())
    }
}

impl Pass for Explainer {
    const OBSERVES: bool = true;
    type Path = PathId;
    const NOWHERE: PathId = PathId::NOWHERE;

    fn blame(&mut self, limit: Limit) {
        self.limit = limit;
    }

    fn nest<T>(&mut self, method: &'static Method, receiver: PathId, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.method, self.paths.receiver, self.outer_calls);
        self.paths.note(receiver, Facts::RECEIVER);
        (self.method, self.paths.receiver, self.outer_calls) = (method, receiver, self.calls);
        let outcome = run(self);
        (self.method, self.paths.receiver, self.outer_calls) = outer;
        outcome
    }

    fn receiver(&mut self) -> PathId {
        self.paths.receiver
    }

    fn enter(&mut self, _: &'static str) {
        self.calls += 1;
    }

    fn enter_data(&mut self, predicate: &'static str, reference: PathId) -> bool {
        self.begin_scope(predicate, false, reference)
    }

    fn iterate(&mut self, head: &'static str, item: PathId) -> bool {
        self.begin_scope(head, true, item)
    }

    fn next(&mut self) {
        self.scopes.pop();
    }

    fn leave(&mut self) {
        self.scopes.pop_if(|scope| scope.calls == self.calls);
        self.calls -= 1;
    }

    /// The failures of the rules before it no longer count.
    fn rule(&mut self, _: usize) {
        self.failure = None;
    }

    fn step(&mut self, from: PathId, label: Label, index: Option<(Label, Option<String>)>) -> PathId {
        let number = index.and_then(|(collection, text)| Some((collection, text?.parse().ok()?)));
        let Some((collection, number)) = number else { return self.paths.step(from, label) };
        let collection = self.paths.step(from, collection);
        self.paths.index(collection, number)
    }

    fn link(&mut self, from: PathId, label: Label, leads_on: bool, value: &dyn Fn() -> Shown) -> PathId {
        let path = self.paths.step(from, label);
        self.paths.note(path, if leads_on { Facts::LEADS_ON } else { Facts::empty() });
        self.surroundings.sight(&self.paths, path, value);
        path
    }

    fn item(&mut self, latest: PathId) -> PathId {
        self.paths.item(latest)
    }

    fn forget(&mut self, link: PathId) {
        self.paths.forget(link);
        self.surroundings.forget(link);
    }

    fn node(&mut self, link: PathId, node: Identity) -> bool {
        let is_new = !self.paths.is(link, Facts::READ);
        self.paths.note_read(link, node);
        is_new && self.reveals(link)
    }

    fn reveals(&mut self, link: PathId) -> bool {
        self.wants(self.surroundings.position(link).map(Sink::Sighting))
    }

    fn previews(&mut self, link: PathId) -> bool {
        self.surroundings.chosen.get(&link).is_some_and(|chosen| !chosen.is_read)
            && self.wants(self.surroundings.position(link).map(Sink::Sighting))
    }

    fn contents(&mut self, type_name: &'static str) -> bool {
        self.wanted_contents().into_iter().for_each(|contents| contents.type_name = type_name);
        matches!(self.sink, Sink::Leak)
    }

    fn matches(&mut self, variant: &'static str, goes_on: bool) {
        if let Some(contents) = self.wanted_contents() {
            (contents.variant, contents.goes_on) = (contents.variant.max(variant), contents.goes_on || goes_on);
        }
    }

    fn claim(&mut self, link: PathId) {
        self.paths.note(link, Facts::USED);
    }

    /// The rules that were tried on the way no longer count.
    fn recall(&mut self, link: PathId, node: Identity) {
        self.paths.note_read(link, node);
        self.paths.note(link, Facts::RECALLED);
        self.failure = None;
    }

    fn test(&mut self) -> bool {
        self.tests += 1;
        self.wants_test()
    }

    fn operands(&mut self, are_spare: bool) -> bool {
        self.wants_test() && !(are_spare && self.values.iter().any(|(_, text)| text.is_some()))
    }

    fn value(&mut self, name: &'static str, text: Option<String>) {
        let values = match self.sink {
            Sink::Test => return self.values.push((name, text)),
            Sink::Scope(position) => Some(&mut self.scope_values[position]),
            Sink::Sighting(_) | Sink::Leak => self.wanted_contents().map(|contents| &mut contents.values),
        };
        if let Some(values) = values.filter(|values| text.is_some() && values.iter().all(|known| known.0 != name)) {
            values.push((name, text));
        }
    }

    fn verdict(&mut self, receiver: PathId, violation: Option<&Violation<Address>>) {
        if let Some(violation) = violation.filter(|_| self.inner.is_none()) {
            self.inner = Some((receiver, violation.clone()));
        }
    }

    fn fail(&mut self, site: usize, subject: PathId, other: PathId) -> bool {
        let fault = self.method.sites[site].fault;
        let other = match fault {
            Fault::UsedTwice => self.paths.uses(subject).next(),
            Fault::Cycle => self.paths.uses(subject).next_back(),
            _ => Some(other),
        };
        self.record(site, fault, subject, other.unwrap_or(PathId::NOWHERE))
    }

    fn fail_to_read(&mut self, site: usize, link: PathId, obstacle: Option<Obstacle>) {
        self.record(site, obstacle.map_or(Fault::NoNode, Fault::Obstructed), link, PathId::NOWHERE);
    }

    fn seeks_leaks(&mut self) -> bool {
        self.leak.is_none() && (self.calls == self.outer_calls || self.has_failed_after_walk(self.paths.receiver))
    }

    fn leak(&mut self, location: &'static str, address: usize, value: &dyn Fn() -> Shown) -> bool {
        let receiver = self.paths.receiver;
        let leak = self.leak.get_or_insert(Leak { location, receiver, addresses: Vec::new(), shown: Vec::new() });
        leak.addresses.push(address);
        let is_shown = leak.shown.len() < LEAKS;
        leak.shown.extend(is_shown.then(|| (value(), Contents::default())));
        self.wants(is_shown.then_some(Sink::Leak))
    }
}
