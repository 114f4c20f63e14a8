//! Specifications of linked data structures in separation logic, verified at build time and
//! checked on real heaps.
//!
//! Use it to state the invariant of a list, tree or free list in a few lines and check it in tests,
//! or to embed fixed predicates in a verifier. It speaks of shape alone: for properties of the data,
//! such as order or balance, write an ordinary function.
//!
//! ```
//! use sid::{assert_heap, sid};
//!
//! #[derive(sid::Node)]
//! struct Item {
//!     value: u32,
//!     #[sid(link)]
//!     next: Option<Box<Item>>,
//! }
//!
//! sid! {
//!     /// A list that ends in null.
//!     list(x) <= emp : { x = null }
//!              | exists n. x -> Item { next: n } * list(n);
//! }
//!
//! let items = Item { value: 1, next: Some(Box::new(Item { value: 2, next: None })) };
//! assert_heap!(list(&items));
//! ```
//!
//! | To | See |
//! |---|---|
//! | write a specification | [`sid!`] |
//! | check nodes linked by pointers | [`derive(Node)`](macro@Node), [`assert_heap!`], [`Link`] |
//! | check nodes linked by index or key | [`Arena`], [`Keyed`] |
//! | check any other heap | [`Heap`], [`Snapshot`] |
//! | read a failure | [`Violation`] |
//! | ask about formulas, in a verifier | [`Formula`], [`formula!`], [`Property`] |
//! | make random heaps | `Generator`, with the feature `generate` or `proptest` |
//!
//! The crate is `no_std`, and needs `alloc`.
#![no_std]

pub use sid_runtime::{
    Address, Arena, AtomId, Cause, Fields, Footprint, Formula, Heap, Keyed, KeyedNode, Link, Model, Node, Null, Path,
    Predicate, Property, Snapshot, Table, Transition, Unfolding, Variable, Violation, Witness, Words,
};
#[cfg(feature = "generate")]
pub use sid_runtime::{Generator, Sample};

/// The `bitflags` crate, whose `Flags` trait every generated `State` implements.
pub use sid_runtime::bitflags;

/// Says which fields of a struct are links, so that rules can name them and checkers read them.
///
/// | Attribute | On | Meaning |
/// |---|---|---|
/// | `#[sid(link)]` | a field | It is a link: a safe pointer (see [`Link`]), or a key. |
/// | `#[sid(unsafe(link))]` | a field | It is a link that may be a `*const`, `*mut`, `NonNull` or `AtomicPtr`. |
/// | `#[sid(key = K)]` | the type | Links are keys of type `K`, for [`Arena`] and [`Keyed`]. |
/// | `#[sid(null = VALUE)]` | the type | This key means null, as `None` does. |
/// | `#[sid(crate = path)]` | the type | The name of this crate, if it is not `sid`. |
///
/// With a key, it also applies to an enum whose variants each hold one such node, or nothing for
/// a vacant slot. The derive defines a hidden constant with the struct's name, through which
/// [`sid!`] finds the fields; so rules must name the struct itself, and not an alias. The error
/// "expected value, found struct" in a rule means that the struct lacks this derive.
///
/// # Safety
/// `unsafe(link)` promises that whenever a check can reach the node, the field is null or points to
/// a valid node, and that nothing writes to these nodes during the check.
///
/// ```
/// use std::ptr::NonNull;
///
/// #[derive(sid::Node)]
/// struct Ring {
///     #[sid(unsafe(link))]
///     next: Option<NonNull<Ring>>,
/// }
///
/// sid::sid! { last(x) <= x -> Ring { next: null }; }
///
/// assert_eq!(last::check_live(&Ring { next: None }).unwrap(), 1);
/// ```
pub use sid_macros::Node;

/// Checks an invariant around the methods of an `impl` block, so that every test tests it.
///
/// Its argument names a method such as one that [`sid!`] defines: it takes `&self` and returns a `Result`.
/// A failed check panics, and names the method that is to blame.
///
/// | A `pub` method, or one of a trait, that | Is checked |
/// |---|---|
/// | takes `&mut self` | before and after |
/// | takes `&mut self` and returns a borrow or an `impl Trait` | before, and at the next call of any method |
/// | returns the type, alone or in an `Option`, `Result`, tuple, `Box`, `Rc` or `Arc` | on what it returns |
/// | is called by another method of a block with this attribute, on this type | not at all |
/// | is named in `except(…)`, or is `const`, `async` or `drop` | not at all |
///
/// `crate = path` gives the name of this crate, if it is not `sid`. The methods need `std`, though the
/// crate may be `no_std`.
///
/// ```should_panic
/// pub struct Sorted(Vec<u32>);
///
/// sid::sid! {
///     impl Sorted {
///         fn valid() <= emp : { self.0.is_sorted() };
///     }
/// }
///
/// #[sid::invariant(valid, except(push_unsorted))] // or `#[cfg_attr(test, sid::invariant(valid))]`
/// impl Sorted {
///     pub fn push_unsorted(&mut self, value: u32) {
///         self.0.push(value);
///     }
///
///     pub fn insert(&mut self, value: u32) {
///         self.0.insert(0, value);
///     }
/// }
///
/// Sorted(vec![1]).insert(2); // the invariant check failed after `Sorted::insert`: …
/// ```
pub use sid_macros::invariant;

/// Defines predicates, checks them at build time, and generates a module for each.
///
/// ```
/// sid::sid! {
///     /// A list segment from `x` to `y`.
///     #[require(acyclic, garbage_free)]
///     pub lseg(x, y) <= emp : { x = y }
///                     | exists u. x -> u * lseg(u, y) : { x != y };
///
///     pub tree(x) <= emp : { x = null }
///                  | exists l r. x -> (l, r, _) * tree(l) * tree(r);
///
///     pub refine nonempty = lseg where has_points_to;
///
///     assert nonempty(x, null) |= lseg(x, null);
/// }
///
/// let heap: sid::Snapshot = [(1, [2]), (2, [0])].into_iter().collect();
/// assert!(lseg::check(&heap, 1, 0).is_ok());
/// assert_eq!(lseg::footprint(&heap, 2, 0).unwrap().len(), 1);
/// assert!(nonempty::STATES.iter().all(|state| state.contains(nonempty::State::X_REACHES_Y)));
/// ```
///
/// # Syntax
/// | Form | Meaning |
/// |---|---|
/// | `p(x, y) <= A \| B;` | `p` holds when one of the rules does |
/// | `exists u v. A : { x = y, u != null }` | a rule: existentials, spatial atoms, comparisons |
/// | `emp` | no cell |
/// | `x -> (a, _)`, `x -> Node { next: a, .. }` | one cell at `x`; `_` is any value |
/// | `A * B` | `A` and `B` hold of disjoint parts |
/// | `refine q = p where P;` | the satisfiable unfoldings of `p` that have the property `P` |
/// | `assert A \|= B;` | every model of `A` is one of `B` |
/// | `include "file";` | the predicates of a Harrsh, Cyclist or SMT-LIB file, relative to the manifest |
/// | `#[require(P, linear)]` | every satisfiable unfolding has `P`; checking needs no search |
/// | `#[allow(unsatisfiable, unestablished, dead_rule)]` | turns off a default check; `#![allow(…)]` for all |
/// | `#[budget(N)]` | the steps that a search may take |
/// | `#![limit(work = N, code = N)]` | the build's steps, and the bytes of generated code |
///
/// A property is `satisfiable`, `established`, `garbage_free`, `acyclic`, `has_points_to`,
/// `allocated(x)`, `equal(x, y)`, `unequal(x, y)`, `reaches(x, y)` or `exactly(facts…)`, or a
/// combination with `!`, `&&` and `||`. See [`Property`].
///
/// # What each predicate gets
/// | Item | What it is |
/// |---|---|
/// | `check(&heap, args…)` | whether it holds of all of a [`Heap`] |
/// | `footprint(&heap, args…)` | a part of the heap of which it holds |
/// | `check_live(links…)` | whether it holds of nodes that the [`Link`]s lead to, and of how many |
/// | `PREDICATE` | the handle that [`Formula`] takes |
/// | `State`, `rule_0`, `rule_1`, … | the states of the heap automaton, and its transitions |
/// | `STATES`, `TABLE` | the reachable states and the refinement table |
#[macro_export]
macro_rules! sid {
    ($($specification:tt)*) => {
        $crate::__private::specification! { [$crate] $($specification)* }
    };
}

/// A [`Formula`] in the syntax of a rule, parsed at build time, and its free variables.
///
/// The free variables come first, between bars. A call names the module of any predicate in scope.
///
/// ```
/// sid::sid! {
///     lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };
/// }
///
/// let (lasso, [x]) = sid::formula!(|x| exists z. lseg(x, z) * z -> x);
/// assert!(lasso.always(sid::Property::reaches(x, x)));
/// ```
#[macro_export]
macro_rules! formula {
    ($($formula:tt)*) => {
        $crate::__private::formula! { [$crate] $($formula)* }
    };
}

/// Panics with the [`Violation`] unless a predicate holds.
///
/// `assert_heap!(p(links…))` checks live nodes, and `assert_heap!(heap, p(values…))` a [`Heap`].
/// It also panics if the search runs out of budget, and then says "undecided".
///
/// ```should_panic
/// sid::sid! { pair(x) <= exists y. x -> y * y -> x; }
///
/// let heap: sid::Snapshot = [(1, [2]), (2, [2])].into_iter().collect();
/// sid::assert_heap!(heap, pair(1)); // `x.0.0` is 2, but should be 1 (`x`)
/// ```
#[macro_export]
macro_rules! assert_heap {
    ($($predicate:ident)::+ ($($link:expr),* $(,)?) $(,)?) => {
        $crate::__private::require($($predicate)::+::check_live($($link),*))
    };
    ($heap:expr, $($predicate:ident)::+ ($($value:expr),* $(,)?) $(,)?) => {
        $crate::__private::require($($predicate)::+::check(&$heap, $($value),*))
    };
    ($verdict:expr $(,)?) => {
        $crate::__private::require($verdict)
    };
    ($verdict:expr, $format:literal $($arguments:tt)*) => {
        if let ::core::result::Result::Err(violation) = $verdict {
            ::core::panic!("{}: {:#}", ::core::format_args!($format $($arguments)*), violation)
        }
    };
}

/// [`assert_heap!`] in builds with debug assertions, and nothing in others.
///
/// ```
/// sid::sid! { nothing() <= emp; }
///
/// sid::debug_assert_heap!(sid::Snapshot::new(), nothing());
/// ```
#[macro_export]
macro_rules! debug_assert_heap {
    ($($check:tt)*) => {
        if ::core::cfg!(debug_assertions) {
            $crate::assert_heap!($($check)*);
        }
    };
}

/// What only generated code calls. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use sid_macros::{formula, specification};
    pub use sid_runtime::internal::*;

    #[track_caller]
    pub fn require<T, V>(verdict: Result<T, Violation<V>>) {
        if let Err(violation) = verdict {
            panic!("{violation:#}");
        }
    }
}
