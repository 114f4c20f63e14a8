//! The passes of a checker, and the events that one which observes is told of.

use super::guards::Obstacle;
pub use super::paths::Identity;
use super::paths::Label;
use super::show::Shown;
use alloc::string::String;

/// A test in a rule.
pub struct Site {
    pub(super) predicate: &'static str,
    pub(super) rule: usize,
    /// How many tests of the rule come before it. Of the rules that are not chosen, the furthest is blamed.
    pub(super) progress: usize,
    /// The file and line of the test, and the test as it is written.
    pub(super) place: &'static str,
    pub(super) atom: &'static str,
    pub(super) fault: Fault,
    /// Whether it comes after all that the method does with nodes, so that a leak is the likely cause.
    pub(super) follows_walk: bool,
}

impl Site {
    /// The same, after the walk.
    pub const fn after_walk(self) -> Site {
        Site { follows_walk: true, ..self }
    }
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

impl Fault {
    /// A test that fails like this.
    pub const fn at(
        self,
        predicate: &'static str,
        rule: usize,
        progress: usize,
        place: &'static str,
        atom: &'static str,
    ) -> Site {
        Site { predicate, rule, progress, place, atom, fault: self, follows_walk: false }
    }
}

/// A run of a checker. Generated code calls the methods only if it `OBSERVES`, and then takes no shortcut:
/// the events come in the order of the rules, depth first. A site is a position in the method's table.
pub trait Pass {
    /// Whether it does without marks where the plan allows that.
    const ELIDES_MARKS: bool = false;
    /// Whether it is told of events.
    const OBSERVES: bool = false;
    /// Whether it adds what it reads to a fingerprint. That needs no paths, so it may take any walk.
    const HASHES: bool = false;
    /// What it remembers of the path to a value.
    type Path: Copy;
    /// The path to what was not reached from anywhere.
    const NOWHERE: Self::Path;

    /// That of a pass which hashes.
    #[cfg(feature = "explore")]
    fn fingerprint(&mut self) -> &mut super::fingerprint::Fingerprint {
        unreachable!("the pass does not hash")
    }

    /// A call of this predicate begins.
    fn enter(&mut self, _predicate: &'static str) {}

    /// The call holds. One that only hands on the results of its last call is left before that is entered.
    fn leave(&mut self) {}

    /// This rule of the call, or of an iteration, is chosen.
    fn rule(&mut self, _number: usize) {}

    /// A link has a node, whose type has this name.
    fn node(&mut self, _link: Self::Path, _node: Identity, _name: &'static str) {}

    /// The node of a link is now in use. The answer is whether the data that the rule binds in it is wanted.
    fn claim(&mut self, _link: Self::Path) -> bool {
        false
    }

    /// A step to a link, which holds `value`.
    fn link(&mut self, _from: Self::Path, _label: Label, _value: &dyn Fn() -> Shown) -> Self::Path {
        Self::NOWHERE
    }

    /// A link was only compared, and was right.
    fn forget(&mut self, _link: Self::Path) {}

    /// A step to a collection, or to an element of it if `index` is a number.
    fn step(&mut self, _from: Self::Path, _label: Label, _index: Option<(Label, Option<String>)>) -> Self::Path {
        Self::NOWHERE
    }

    /// A step to the next item of a `for`, from the one before or from the collection.
    fn item(&mut self, _latest: Self::Path) -> Self::Path {
        Self::NOWHERE
    }

    /// A condition is about to run. The answer is whether the values in it are wanted.
    fn test(&mut self) -> bool {
        false
    }

    /// A value that is wanted, with its text if it has one.
    fn value(&mut self, _name: &'static str, _text: Option<String>) {}

    /// A test has failed at `subject`, in a comparison of locations with `other`. The answer is whether the
    /// values that it has computed are wanted.
    fn fail(&mut self, _site: usize, _subject: Self::Path, _other: Self::Path) -> bool {
        false
    }

    /// A link that lies one step `from` a value cannot be read.
    fn fail_to_link(&mut self, site: usize, from: Self::Path, label: Label, obstacle: Option<Obstacle>) {
        let link = self.step(from, label, None);
        self.fail_to_read(site, link, obstacle);
    }

    /// A link has given no node, perhaps because of an obstacle.
    fn fail_to_read(&mut self, _site: usize, _link: Self::Path, _obstacle: Option<Obstacle>) {}

    /// Whether the listed nodes that are not used are wanted, now that the walk is over.
    fn seeks_leaks(&mut self) -> bool {
        false
    }

    /// A node that the location type with this name lists is left over.
    fn leak(&mut self, _location: &'static str, _address: usize, _value: &dyn Fn() -> Shown) {}
}

/// The first pass.
pub struct Fast;

impl Pass for Fast {
    const ELIDES_MARKS: bool = true;
    type Path = ();
    const NOWHERE: () = ();
}

/// The pass that the first falls back on, with a mark for each node.
pub struct Marking;

impl Pass for Marking {
    type Path = ();
    const NOWHERE: () = ();
}
