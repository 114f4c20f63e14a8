//! Where the nodes are: the type of a link, and the location types with their clauses.
//!
//! In a model, a link is a number, its *code*. Here are the Rust types and values that codes become.

use super::{one_in, pick};
use fastrand::Rng;

/// The first code that has no node: a key out of range, a dead `Weak` or a dangling pointer.
pub const GONE: usize = 1 << 20;

/// A type and an expression of it, with `§` for what each wraps.
pub type Template = [&'static str; 2];

const BARE: Template = ["§", "§"];
const CELL: Template = ["Cell<§>", "Cell::new(§)"];
const REF_CELL: Template = ["RefCell<§>", "RefCell::new(§)"];
const MUTEX: Template = ["Mutex<§>", "Mutex::new(§)"];
const RW_LOCK: Template = ["RwLock<§>", "RwLock::new(§)"];
const UNSAFE_CELL: Template = ["UnsafeCell<§>", "UnsafeCell::new(§)"];
const MANUALLY_DROP: Template = ["ManuallyDrop<§>", "ManuallyDrop::new(§)"];

// These make a link of `link: Option<usize>`, from a pointer or key that is made of `code`.
const OPTION: Template = ["Option<§>", "link.map(|code| §)"];
const ONCE_CELL: Template = ["OnceCell<§>", "link.map_or_else(OnceCell::new, |code| OnceCell::from(§))"];
const ONCE_LOCK: Template = ["OnceLock<§>", "link.map_or_else(OnceLock::new, |code| OnceLock::from(§))"];
const OWN_NULL: Template = ["§", "link.map_or_else(Default::default, |code| §)"];
const NO_NULL: Template = ["§", "link.map(|code| §).unwrap()"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Owned,
    Counted,
    Weak,
    Borrowed,
    Raw,
    Keys,
}

/// How codes name nodes.
#[derive(Clone, Copy, PartialEq)]
pub enum Naming {
    Plain,
    /// Two keys name each node, and differ in the lowest bit.
    LowTag,
    /// The same, in the highest.
    HighTag,
    /// An odd key is equal to the next, which names another node.
    Coarse,
    /// The node type is a reference, so each field is a node. Its number is in the code's upper half.
    Fields,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kids {
    Vector,
    Array,
    /// A vector of nodes, with no link around them.
    Inline,
    /// An `Rc` of a slice, which nodes with the same children share.
    Shared,
}

#[derive(Clone, Copy, PartialEq)]
pub enum All {
    Range,
    Iterator,
}

#[derive(Clone, Copy)]
pub struct Location {
    pub sentinel: Option<usize>,
    pub all: Option<All>,
    pub is_shared: bool,
}

#[derive(Clone)]
pub struct Store {
    pub family: Family,
    pub naming: Naming,
    /// The layers of a link, from the outside in. For keys, the last is the key's type.
    pub layers: [Template; 4],
    pub kids: Kids,
    pub is_unsafe: bool,
    pub has_views: bool,
    /// The number of node types. With two, each node of a model is made as both, and links lead to the other.
    pub sorts: usize,
    pub locations: Vec<Location>,
    /// The number of the first of these, among the location types of both blocks.
    pub first: usize,
}

fn pointers(family: Family) -> &'static [Template] {
    match family {
        Family::Owned => &[
            ["Box<§>", "Box::new(§)"],
            ["Box<§>", "Box::new(§)"],
            ["Pin<Box<§>>", "Box::pin(§)"],
            ["&'?a mut §", "Box::leak(Box::new(§))"],
            ["crate::Handle<Box<§>>", "crate::Handle(Box::new(§))"],
        ],
        Family::Counted => &[
            ["Rc<§>", "slots.strong(code)"],
            ["Arc<§>", "slots.strong(code)"],
            ["Pin<Rc<§>>", "Pin::new(slots.strong(code))"],
            ["crate::Handle<Rc<§>>", "crate::Handle(slots.strong(code))"],
        ],
        Family::Weak => &[["rc::Weak<§>", "slots.weak(code)"], ["sync::Weak<§>", "slots.weak(code)"]],
        Family::Borrowed => &[["&'?a §", "unsafe { &*slots.raw(code as u32 as usize) }"]],
        Family::Raw => &[
            ["*const §", "slots.raw(code).cast_const()"],
            ["*mut §", "slots.raw(code)"],
            ["NonNull<§>", "NonNull::new(slots.raw(code)).unwrap()"],
            ["AtomicPtr<§>", "AtomicPtr::new(slots.raw(code))"],
        ],
        Family::Keys => &[BARE, BARE, BARE, ["&'?a §", "&*Box::leak(Box::new(§))"]],
    }
}

fn is_handle(pointer: Template) -> bool {
    pointer[0].starts_with("crate::Handle")
}

fn layers(rng: &mut Rng, family: Family, naming: Naming, is_unsafe: bool) -> [Template; 4] {
    let pointer = pick(rng, pointers(family));
    if naming == Naming::Fields {
        return [BARE, OPTION, pointer, BARE];
    }
    if family == Family::Keys {
        let (number, newtype) = (["usize", "code"], ["crate::Key", "crate::Key(code)"]);
        let key = match naming {
            Naming::Coarse => ["crate::Coarse", "crate::Coarse(code)"],
            _ => pick(rng, &[number, number, number, newtype]),
        };
        return [pick(rng, &[BARE, BARE, CELL]), pick(rng, &[OPTION, OPTION, NO_NULL]), pointer, key];
    }
    let nullable = match family {
        Family::Owned => OPTION,
        Family::Weak => OWN_NULL,
        Family::Raw if !pointer[0].starts_with("NonNull") => OWN_NULL,
        _ => NO_NULL,
    };
    let nullable = pick(rng, &[OPTION, OPTION, OPTION, nullable, nullable, nullable, ONCE_CELL, ONCE_LOCK]);
    let cell = if is_unsafe { UNSAFE_CELL } else { BARE };
    let outer = pick(rng, &[BARE, BARE, BARE, BARE, CELL, CELL, REF_CELL, MUTEX, RW_LOCK, MANUALLY_DROP, cell]);
    let outer = if outer == CELL && is_handle(pointer) { BARE } else { outer };
    [outer, nullable, pointer, pick(rng, &[BARE, BARE, BARE, BARE, REF_CELL, REF_CELL, MUTEX, RW_LOCK, cell])]
}

impl Store {
    pub fn new(rng: &mut Rng) -> Store {
        use {Family::*, Naming::*};
        let family =
            pick(rng, &[Owned, Owned, Counted, Counted, Counted, Weak, Borrowed, Raw, Raw, Keys, Keys, Keys, Keys]);
        let naming = match family {
            Keys => pick(rng, &[Plain, Plain, LowTag, HighTag, Coarse]),
            Borrowed => pick(rng, &[Plain, Fields]),
            _ => Plain,
        };
        let is_unsafe = family == Raw || family != Keys && one_in(rng, 8);
        let kids = if family == Owned || naming == Fields { Kids::Inline } else { Kids::Shared };
        let mut store = Store {
            family,
            naming,
            layers: layers(rng, family, naming, is_unsafe),
            kids: pick(rng, &[Kids::Vector, Kids::Vector, Kids::Array, kids, kids]),
            is_unsafe,
            has_views: family == Keys && naming != Coarse && one_in(rng, 5),
            sorts: 1 + usize::from(one_in(rng, 7)),
            locations: Vec::new(),
            first: 0,
        };
        let may_share = one_in(rng, 4);
        let spare = if matches!(family, Weak | Raw | Keys) && rng.bool() { GONE } else { 0 };
        let common = (!store.has_null() || store.can_point_back() && one_in(rng, 4)).then_some(spare);
        for index in 0..store.sorts.max(1 + usize::from(one_in(rng, 6))) {
            // Over one store, the second type's sentinel may be a node that the first uses.
            let differs = index == store.sorts && store.can_point_back() && store.has_null() && common != Some(GONE);
            let sentinel = if differs { pick(rng, &[None, Some(if family == Keys { 2 } else { 0 })]) } else { common };
            let all = store.all(rng, if family == Keys { 2 } else { 4 });
            store.locations.push(Location { sentinel, all, is_shared: may_share && !one_in(rng, 3) });
        }
        store
    }

    /// The same nodes, as a second block sees them.
    pub fn inner(&self, rng: &mut Rng) -> Store {
        let location = |outer: &Location| Location {
            sentinel: outer.sentinel,
            // Raw pointers may dangle if the first block lists them.
            all: outer.all.filter(|_| self.family == Family::Raw).or(self.all(rng, 2)),
            is_shared: outer.is_shared != one_in(rng, 5),
        };
        Store { locations: self.locations.iter().map(location).collect(), first: self.locations.len(), ..self.clone() }
    }

    fn all(&self, rng: &mut Rng, odds: u8) -> Option<All> {
        let is_range = self.layers[3][0] == "usize" && self.sorts == 1 && !one_in(rng, 3);
        (self.can_point_back() && one_in(rng, odds)).then_some(if is_range { All::Range } else { All::Iterator })
    }

    /// Whether a second block can read what the first has. It would find a mutex locked, and a box taken from its cell.
    pub fn can_reenter(&self) -> bool {
        !self.layers.contains(&MUTEX) && (self.family != Family::Owned || self.layers[0] != CELL)
    }

    pub fn has_shared(&self) -> bool {
        self.locations.iter().any(|location| location.is_shared)
    }

    /// Whether the pointer is a `DerefLink`.
    pub fn has_handles(&self) -> bool {
        is_handle(self.layers[2])
    }

    /// Whether null can be written without a sentinel.
    pub fn has_null(&self) -> bool {
        self.layers[1] != NO_NULL
    }

    /// Whether two links can lead to one node.
    pub fn can_point_back(&self) -> bool {
        self.family != Family::Owned && self.naming != Naming::Fields
    }

    /// Whether a link that is followed may have no node.
    pub fn can_dangle(&self) -> bool {
        let is_listed = self.locations.iter().all(|location| location.all.is_some());
        matches!(self.family, Family::Weak | Family::Keys) || self.family == Family::Raw && is_listed
    }

    /// The location type of the links in a node of this one.
    pub fn after(&self, location: usize) -> usize {
        if self.sorts == 2 { 1 - location } else { location }
    }

    pub fn code(&self, node: usize, is_tagged: bool) -> usize {
        match self.naming {
            Naming::LowTag => 2 * node + usize::from(is_tagged),
            Naming::HighTag => node | usize::from(is_tagged) << (usize::BITS - 1),
            _ => node,
        }
    }

    pub fn node(&self, code: usize) -> usize {
        if self.naming == Naming::LowTag { code / 2 } else { code as u32 as usize }
    }

    /// What a check may use only once.
    pub fn identity(&self, code: usize) -> usize {
        if self.has_views || self.naming == Naming::Fields { code } else { self.node(code) }
    }

    pub fn are_equal(&self, left: usize, right: usize) -> bool {
        self.class(left) == self.class(right)
    }

    /// What equal links have in common.
    pub fn class(&self, code: usize) -> usize {
        if self.naming == Naming::Coarse { code.div_ceil(2) } else { code }
    }
}
