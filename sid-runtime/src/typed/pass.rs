//! The passes of a checker, and what the one that explains remembers.

use super::keeper::Obstacle;
use super::show::Shown;
use super::trail::Trail;
pub use super::trail::{Identity, Label, Origin};
use alloc::{string::String, vec::Vec};

/// How many nodes of a path a picture shows, and how many leaked ones a message lists.
pub(super) const SHOWN: usize = 5;

/// A test in a rule.
#[derive(Debug)]
pub struct Site {
    /// The predicate.
    pub predicate: &'static str,
    /// The rule's number.
    pub rule: usize,
    /// The file and line of the test.
    pub place: &'static str,
    /// The test as it is written.
    pub atom: &'static str,
    /// How many tests of the rule come before it. Of the rules that are not chosen, the furthest is blamed.
    pub progress: usize,
}

/// How a test failed.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// The location is null, or has no node.
    NoNode,
    /// The `all` of the location type with this name does not list it.
    Unlisted(&'static str),
    /// The link cannot be read.
    Obstructed(Obstacle),
    /// The node does not match the pattern.
    Mismatch,
    /// The node is in use.
    UsedTwice,
    /// Two locations differ.
    Unequal,
    /// Two locations are equal.
    Equal,
    /// A condition is false.
    False,
    /// The sides of an `=` differ.
    Differs,
    /// A call's output of this name differs from this expression.
    WrongOutput(&'static str, &'static str),
}

/// A named value in a test, with its text if it has one.
pub type Value = (&'static str, Option<String>);

/// A run of a checker. Generated code calls the methods only if it `EXPLAINS`.
pub trait Pass {
    /// Whether it may do without marks, and then be doubtful.
    const IS_HASTY: bool = false;
    /// Whether it remembers its way.
    const EXPLAINS: bool = false;
    /// What it remembers of the way to a value.
    type Origin: Copy;
    /// No way.
    const NOWHERE: Self::Origin;

    /// A step from one value to another.
    fn step(&mut self, _from: Self::Origin, _label: Label) -> Self::Origin {
        Self::NOWHERE
    }

    /// A step to a link, which holds `value`.
    fn link(&mut self, _from: Self::Origin, _label: Label, _value: &dyn Fn() -> Shown) -> Self::Origin {
        Self::NOWHERE
    }

    /// A step to the next item of a `for`, from the one before or from the collection.
    fn item(&mut self, _latest: Self::Origin) -> Self::Origin {
        Self::NOWHERE
    }

    /// A step to an element of a `collection` if `index` is a number, and else by the `whole` expression.
    fn index(
        &mut self,
        _from: Self::Origin,
        _collection: Label,
        _index: Option<String>,
        _whole: Label,
    ) -> Self::Origin {
        Self::NOWHERE
    }

    /// A link was only compared, and was right.
    fn forget(&mut self, _link: Self::Origin) {}

    /// A link has a node, whose type has this name.
    fn read(&mut self, _link: Self::Origin, _node: Identity, _name: &'static str) {}

    /// The node of a link is now in use.
    fn used(&mut self, _link: Self::Origin) {}

    /// A choice among rules begins, or is made: earlier failures no longer count.
    fn choose(&mut self) {}

    /// A test begins. The answer is whether its `values` are wanted.
    fn test(&mut self) -> bool {
        false
    }

    /// Whether the values of the test that has begun are wanted.
    fn is_watched(&self) -> bool {
        false
    }

    /// The values in the test that has begun.
    fn values(&mut self, _values: &[Value]) {}

    /// The test has failed, at `subject`. A comparison of locations was with `other`.
    fn fail(&mut self, _site: &'static Site, _fault: Fault, _subject: Self::Origin, _other: Self::Origin) {}

    /// The test that has failed came after the last node was used.
    fn end_walk(&mut self) {}

    /// Whether nodes that are not used are left over, and none has been found yet.
    fn seeks_leaks(&self) -> bool {
        false
    }

    /// A node that the location type with this name lists is left over.
    fn leak(&mut self, _location: &'static str, _address: usize, _value: &dyn Fn() -> Shown) {}
}

/// The first pass.
pub struct Hasty;

impl Pass for Hasty {
    const IS_HASTY: bool = true;
    type Origin = ();
    const NOWHERE: () = ();
}

/// The pass that settles a doubt, with a mark for each node.
pub struct Careful;

impl Pass for Careful {
    type Origin = ();
    const NOWHERE: () = ();
}

/// A failed test.
#[derive(Clone, Copy)]
pub(super) struct Failure {
    /// How many tests began up to this one.
    ordinal: u64,
    pub(super) site: &'static Site,
    pub(super) fault: Fault,
    pub(super) subject: Origin,
    pub(super) other: Origin,
}

impl Failure {
    /// One that ends the check is blamed, however far other rules got.
    fn rank(&self) -> (bool, usize) {
        (matches!(self.fault, Fault::Unlisted(_) | Fault::Obstructed(_)), self.site.progress)
    }
}

/// A link near the fault.
pub(super) struct Sighting {
    pub(super) origin: Origin,
    /// The node that holds it, unless it is a root.
    pub(super) owner: Option<Origin>,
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

/// A pass that finds the fault, or goes the same way again and gathers the values around it.
#[derive(Default)]
pub struct Explainer {
    pub(super) trail: Trail,
    tests: u64,
    pub(super) failure: Option<Failure>,
    pub(super) leak: Option<Leak>,
    pub(super) has_failed_after_walk: bool,
    /// The ordinal of the test that failed before.
    target: Option<u64>,
    /// The links on the last steps to it.
    pub(super) wanted: Vec<Origin>,
    pub(super) sightings: Vec<Sighting>,
    pub(super) values: Vec<Value>,
}

impl Explainer {
    /// The pass that gathers the values around the fault that this one has found.
    pub(super) fn retracing(&self) -> Explainer {
        let mut wanted = Vec::new();
        for end in self.failure.iter().flat_map(|failure| [failure.subject, failure.other]) {
            let owners = core::iter::successors(Some(end), |&link| self.trail.owner(link));
            let start = wanted.len();
            wanted.extend(owners.take(SHOWN + 1).filter(|&link| link != Origin::NOWHERE));
            wanted[start..].reverse();
        }
        Explainer { target: self.failure.map(|failure| failure.ordinal), wanted, ..Explainer::default() }
    }

    /// Whether it has failed where the pass before did.
    pub(super) fn has_retraced(&self) -> bool {
        self.target.is_some() && self.failure.map(|failure| failure.ordinal) == self.target
    }

    /// The value of a link near the fault. Its number may have served forgotten links before.
    pub(super) fn sighting(&self, origin: Origin) -> Option<&Sighting> {
        self.sightings.iter().rfind(|sighting| sighting.origin == origin)
    }
}

impl Pass for Explainer {
    const EXPLAINS: bool = true;
    type Origin = Origin;
    const NOWHERE: Origin = Origin::NOWHERE;

    fn step(&mut self, from: Origin, label: Label) -> Origin {
        self.trail.step(from, label)
    }

    fn link(&mut self, from: Origin, label: Label, value: &dyn Fn() -> Shown) -> Origin {
        /// A node may have very many children.
        const MOST_SIGHTINGS: usize = 100;
        let origin = self.trail.step(from, label);
        if !self.wanted.is_empty() {
            let owner = self.trail.owner(origin);
            let is_near =
                self.sightings.len() < MOST_SIGHTINGS && owner.is_some_and(|owner| self.wanted.contains(&owner));
            if is_near || self.wanted.contains(&origin) {
                self.sightings.push(Sighting {
                    origin,
                    owner,
                    field: self.trail.field(origin),
                    value: value(),
                    node: None,
                });
            }
        }
        origin
    }

    fn item(&mut self, latest: Origin) -> Origin {
        self.trail.item(latest)
    }

    fn index(&mut self, from: Origin, collection: Label, index: Option<String>, whole: Label) -> Origin {
        let Some(index) = index.and_then(|text| text.parse().ok()) else { return self.trail.step(from, whole) };
        let collection = self.trail.step(from, collection);
        self.trail.index(collection, index)
    }

    fn forget(&mut self, link: Origin) {
        self.trail.forget(link);
        if let Some(sighting) = self.sightings.last_mut().filter(|sighting| sighting.origin == link) {
            sighting.origin = Origin::NOWHERE;
        }
    }

    fn read(&mut self, link: Origin, node: Identity, name: &'static str) {
        self.trail.note_read(link, node);
        if self.wanted.contains(&link)
            && let Some(sighting) = self.sightings.iter_mut().rfind(|sighting| sighting.origin == link)
        {
            sighting.node = Some(name);
        }
    }

    fn used(&mut self, link: Origin) {
        self.trail.note_used(link);
    }

    fn choose(&mut self) {
        self.failure = None;
    }

    fn test(&mut self) -> bool {
        self.tests += 1;
        self.is_watched()
    }

    fn is_watched(&self) -> bool {
        self.target == Some(self.tests)
    }

    fn values(&mut self, values: &[Value]) {
        self.values.extend_from_slice(values);
    }

    fn fail(&mut self, site: &'static Site, fault: Fault, subject: Origin, other: Origin) {
        let other = if let Fault::UsedTwice = fault { self.trail.first_use(subject) } else { other };
        let failure = Failure { ordinal: self.tests, site, fault, subject, other };
        if self.failure.is_none_or(|furthest| failure.rank() >= furthest.rank()) {
            self.failure = Some(failure);
        }
    }

    fn end_walk(&mut self) {
        self.has_failed_after_walk = true;
    }

    fn seeks_leaks(&self) -> bool {
        self.has_failed_after_walk && self.leak.is_none()
    }

    fn leak(&mut self, location: &'static str, address: usize, value: &dyn Fn() -> Shown) {
        let leak = self.leak.get_or_insert(Leak { location, addresses: Vec::new(), shown: Vec::new() });
        leak.addresses.push(address);
        if leak.shown.len() < SHOWN {
            leak.shown.push(value());
        }
    }
}
