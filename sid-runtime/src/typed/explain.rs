//! The pass that explains a failure, and what it remembers.

use super::guards::Obstacle;
use super::pass::{Fault, Pass, Site};
use super::paths::{Identity, Label, PathId, Paths};
use super::show::Shown;
use alloc::{string::String, vec::Vec};

/// How many nodes of a path a picture shows, and how many leaked ones a message lists.
const SHOWN: usize = 5;

/// A named value in a test, with its text if it has one.
pub(super) type Value = (&'static str, Option<String>);

/// A failed test.
#[derive(Clone, Copy)]
pub(super) struct Failure {
    /// How many tests began up to this one.
    ordinal: u64,
    pub(super) site: &'static Site,
    pub(super) fault: Fault,
    pub(super) subject: PathId,
    pub(super) other: PathId,
}

impl Failure {
    /// One that ends the check is blamed, however far other rules got.
    fn rank(&self) -> (bool, usize) {
        (matches!(self.fault, Fault::Unlisted(_) | Fault::Obstructed(_)), self.site.progress)
    }
}

/// A link near the fault.
pub(super) struct Sighting {
    pub(super) path: PathId,
    /// The node that holds it, unless it is a root.
    pub(super) owner: Option<PathId>,
    pub(super) field: String,
    pub(super) value: Shown,
    /// The type of its node, if that was read.
    pub(super) node: Option<&'static str>,
}

/// Nodes that are left over.
pub(super) struct Leak {
    pub(super) location: &'static str,
    pub(super) addresses: Vec<usize>,
    /// The first few.
    pub(super) shown: Vec<Shown>,
}

/// A pass that finds the fault, or takes the same steps again and gathers the values around it.
#[derive(Default)]
pub struct Explainer {
    pub(super) paths: Paths,
    sites: &'static [Site],
    open_calls: usize,
    tests: u64,
    pub(super) failure: Option<Failure>,
    pub(super) leak: Option<Leak>,
    /// The ordinal of the test that failed before.
    target: Option<u64>,
    /// The links on the last steps to it.
    pub(super) wanted: Vec<PathId>,
    pub(super) sightings: Vec<Sighting>,
    pub(super) values: Vec<Value>,
}

impl Explainer {
    pub(super) fn new(sites: &'static [Site]) -> Explainer {
        Explainer { sites, ..Explainer::default() }
    }

    /// Notes a failure, and says whether it is the one whose values are wanted.
    fn record(&mut self, site: usize, fault: Fault, subject: PathId, other: PathId) -> bool {
        // A condition has been counted when it began.
        self.tests += u64::from(!matches!(fault, Fault::False | Fault::Differs));
        let failure = Failure { ordinal: self.tests, site: &self.sites[site], fault, subject, other };
        if self.failure.is_none_or(|furthest| failure.rank() >= furthest.rank()) {
            self.failure = Some(failure);
        }
        self.target == Some(self.tests)
    }

    pub(super) fn has_failed_after_walk(&self) -> bool {
        self.failure.is_some_and(|failure| failure.site.follows_walk)
    }

    /// The pass that gathers the values around the fault that this one has found.
    pub(super) fn retracing(&self) -> Explainer {
        let mut wanted = Vec::new();
        for end in self.failure.iter().flat_map(|failure| [failure.subject, failure.other]) {
            let owners = core::iter::successors(Some(end), |&link| self.paths.owner(link));
            let start = wanted.len();
            wanted.extend(owners.take(SHOWN + 1).filter(|&link| link != PathId::NOWHERE));
            wanted[start..].reverse();
        }
        Explainer { target: self.failure.map(|failure| failure.ordinal), wanted, ..Explainer::new(self.sites) }
    }

    /// Whether it has failed where the pass before did.
    pub(super) fn has_retraced(&self) -> bool {
        self.target.is_some() && self.failure.map(|failure| failure.ordinal) == self.target
    }

    /// The value of a link near the fault. Its number may have served forgotten links before.
    pub(super) fn sighting(&self, path: PathId) -> Option<&Sighting> {
        self.sightings.iter().rfind(|sighting| sighting.path == path)
    }
}

impl Pass for Explainer {
    const OBSERVES: bool = true;
    type Path = PathId;
    const NOWHERE: PathId = PathId::NOWHERE;

    fn enter(&mut self, _: &'static str) {
        self.open_calls += 1;
    }

    fn leave(&mut self) {
        self.open_calls -= 1;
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

    fn link(&mut self, from: PathId, label: Label, value: &dyn Fn() -> Shown) -> PathId {
        /// A node may have very many children.
        const MOST_SIGHTINGS: usize = 100;
        let path = self.paths.step(from, label);
        if !self.wanted.is_empty() {
            let owner = self.paths.owner(path);
            let is_near =
                self.sightings.len() < MOST_SIGHTINGS && owner.is_some_and(|owner| self.wanted.contains(&owner));
            if is_near || self.wanted.contains(&path) {
                self.sightings.push(Sighting {
                    path,
                    owner,
                    field: self.paths.field(path),
                    value: value(),
                    node: None,
                });
            }
        }
        path
    }

    fn item(&mut self, latest: PathId) -> PathId {
        self.paths.item(latest)
    }

    fn forget(&mut self, link: PathId) {
        self.paths.forget(link);
        if let Some(sighting) = self.sightings.last_mut().filter(|sighting| sighting.path == link) {
            sighting.path = PathId::NOWHERE;
        }
    }

    fn node(&mut self, link: PathId, node: Identity, name: &'static str) {
        self.paths.note_read(link, node);
        if self.wanted.contains(&link)
            && let Some(sighting) = self.sightings.iter_mut().rfind(|sighting| sighting.path == link)
        {
            sighting.node = Some(name);
        }
    }

    fn claim(&mut self, link: PathId) -> bool {
        self.paths.note_used(link);
        false
    }

    fn test(&mut self) -> bool {
        self.tests += 1;
        self.target == Some(self.tests)
    }

    fn value(&mut self, name: &'static str, text: Option<String>) {
        self.values.push((name, text));
    }

    fn fail(&mut self, site: usize, subject: PathId, other: PathId) -> bool {
        let fault = self.sites[site].fault;
        let other = if let Fault::UsedTwice = fault { self.paths.first_use(subject) } else { other };
        self.record(site, fault, subject, other)
    }

    fn fail_to_read(&mut self, site: usize, link: PathId, obstacle: Option<Obstacle>) {
        self.record(site, obstacle.map_or(Fault::NoNode, Fault::Obstructed), link, PathId::NOWHERE);
    }

    fn seeks_leaks(&mut self) -> bool {
        self.leak.is_none() && (self.open_calls == 0 || self.has_failed_after_walk())
    }

    fn leak(&mut self, location: &'static str, address: usize, value: &dyn Fn() -> Shown) {
        let leak = self.leak.get_or_insert(Leak { location, addresses: Vec::new(), shown: Vec::new() });
        leak.addresses.push(address);
        if leak.shown.len() < SHOWN {
            leak.shown.push(value());
        }
    }
}
