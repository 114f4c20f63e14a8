//! The passes of a checker, and the events that one which observes is told of.

use super::guards::Obstacle;
use super::paths::{Identity, Label};
use super::show::Shown;
use super::sites::Method;
use crate::{Address, Violation};
use alloc::string::String;

/// Why a pass may end undecided.
#[derive(Clone, Copy, Default)]
pub enum Limit {
    /// It has used up its budget.
    #[default]
    Steps,
    /// The same, while the predicate with this name came to shared nodes again, for this reason.
    Repeats(&'static str, &'static str),
    /// Methods have called each other too deeply, last the one with this name.
    Depth(&'static str),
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

    /// Notes what to blame if the pass ends undecided.
    fn blame(&mut self, _limit: Limit) {}

    /// A method has used so many nodes. Every pass is told.
    fn measure(&mut self, _size: usize) {}

    /// Runs a method that a rule calls on the value at this path. Every pass is told.
    #[inline(always)]
    fn nest<T>(&mut self, _method: &'static Method, _receiver: Self::Path, run: impl FnOnce(&mut Self) -> T) -> T {
        run(self)
    }

    /// The path to the `self` of the running method.
    fn receiver(&mut self) -> Self::Path {
        Self::NOWHERE
    }

    /// A call of this predicate begins.
    fn enter(&mut self, _predicate: &'static str) {}

    /// That predicate takes no location, but perhaps a reference with this path. The answer is whether its inputs are wanted.
    fn enter_data(&mut self, _predicate: &'static str, _reference: Self::Path) -> bool {
        false
    }

    /// The loop with this head has come to an item. The answer is whether its variables are wanted.
    fn iterate(&mut self, _head: &'static str, _item: Self::Path) -> bool {
        false
    }

    /// The body of the loop holds of that item.
    fn next(&mut self) {}

    /// The call holds. One that only hands on the results of its last call is left before that is entered.
    fn leave(&mut self) {}

    /// This rule of the call, or of an iteration, is chosen.
    fn rule(&mut self, _number: usize) {}

    /// A link has a node. The answer is whether its contents are wanted.
    fn node(&mut self, _link: Self::Path, _node: Identity) -> bool {
        false
    }

    /// Whether more contents of the node that has been read at a link are wanted.
    fn reveals(&mut self, _link: Self::Path) -> bool {
        false
    }

    /// Whether the contents of a link's node are wanted although the rules will not reach it.
    fn previews(&mut self, _link: Self::Path) -> bool {
        false
    }

    /// The contents of a node begin, whose type has this name. The answer is whether its links count as values.
    fn contents(&mut self, _type: &'static str) -> bool {
        false
    }

    /// That node matches a pattern, of this variant if it has a name. `goes_on` says that it may have children.
    fn matches(&mut self, _variant: &'static str, _goes_on: bool) {}

    /// The node of a link is now in use.
    fn claim(&mut self, _link: Self::Path) {}

    /// The call for a shared node has been made before.
    fn recall(&mut self, _link: Self::Path, _node: Identity) {}

    /// A step to a link, which holds `value`. `leads_on` says that it is not null, and that rules may read its node.
    fn link(&mut self, _from: Self::Path, _label: Label, _leads_on: bool, _value: &dyn Fn() -> Shown) -> Self::Path {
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

    /// Whether the values that the running condition computes are wanted. If they are `spare`, only for lack of others.
    fn operands(&mut self, _are_spare: bool) -> bool {
        false
    }

    /// A value that is wanted, with its text if it has one.
    fn value(&mut self, _name: &'static str, _text: Option<String>) {}

    /// One such value is the verdict of a method on the value at this path.
    fn verdict(&mut self, _receiver: Self::Path, _violation: Option<&Violation<Address>>) {}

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

    /// A node that the location type with this name lists is left over. The answer is whether its contents are
    /// wanted: first its text, as a value with no name.
    fn leak(&mut self, _location: &'static str, _address: usize, _value: &dyn Fn() -> Shown) -> bool {
        false
    }
}

/// A pass that only decides. The first elides marks, and falls back on one that does not.
pub struct Deciding<const ELIDES_MARKS: bool> {
    pub(super) limit: Limit,
    /// The nodes that it has used.
    pub size: usize,
}

impl<const ELIDES_MARKS: bool> Deciding<ELIDES_MARKS> {
    /// One that has not begun.
    pub const NEW: Self = Deciding { limit: Limit::Steps, size: 0 };
}

impl<const ELIDES_MARKS: bool> Pass for Deciding<ELIDES_MARKS> {
    const ELIDES_MARKS: bool = ELIDES_MARKS;
    type Path = ();
    const NOWHERE: () = ();

    #[inline(always)]
    fn blame(&mut self, limit: Limit) {
        self.limit = limit;
    }

    #[inline(always)]
    fn measure(&mut self, size: usize) {
        self.size = self.size.wrapping_add(size);
    }
}

/// The first pass.
pub type Fast = Deciding<true>;
/// The pass with a mark for each node.
pub type Marking = Deciding<false>;
