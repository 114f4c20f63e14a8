//! Specifications of linked data structures in separation logic, verified at build time and
//! checked on real heaps.
//!
//! Use it to state the whole invariant of a list, tree or arena in a few lines beside its type, and
//! check it in tests: links, order, balance, counts and cached sums. The type does not change.
//!
//! ```
//! use sid::{assert_heap, sid};
//!
//! struct List { head: Option<Box<Item>>, len: usize }
//! struct Item { key: u32, next: Option<Box<Item>> }
//!
//! sid! {
//!     impl List {
//!         location Ptr -> Item;
//!
//!         /// A sorted list of `len` items.
//!         fn valid() <= sorted(self.head, 0; self.len);
//!
//!         sorted(x: Ptr, least: u32; len: usize) <= emp : { x = null, len = 0 }
//!             | exists n. x -> Item { key, next: n } * sorted(n, *key; rest)
//!                 : { least <= *key, len = rest + 1 };
//!     }
//! }
//!
//! let item = |key, next| Some(Box::new(Item { key, next }));
//! assert_heap!(List { head: item(1, item(2, None)), len: 2 }.valid());
//!
//! let violation = List { head: item(2, item(1, None)), len: 2 }.valid().unwrap_err();
//! assert_eq!(
//!     violation.to_string(),
//!     "`valid` does not hold: at `self.head.next`, `least <= *key` is false, with least = 2 and key = 1",
//! );
//! ```
//!
//! These are *typed* predicates. Those outside an `impl` block are *untyped*: they speak of shape
//! alone, hold of any [`Heap`], and can be reasoned about, at build time or in a verifier.
//!
//! | To | See |
//! |---|---|
//! | write a specification | [`sid!`] |
//! | check it in a test, or around every method | [`assert_heap!`], [`macro@invariant`] |
//! | find the calls that break it | [`explore!`], with the feature `explore` |
//! | check an untyped predicate on pointers | [`derive(Node)`](macro@Node), [`Link`] |
//! | on indices or keys | [`Arena`], [`Keyed`] |
//! | on any other heap | [`Heap`], [`Snapshot`] |
//! | read a failure, or print a structure | [`Violation`], [`outline!`] |
//! | follow a pointer type of your own | [`DerefLink`] |
//! | ask about formulas, in a verifier | [`Formula`], [`formula!`], [`Property`] |
//! | ask for entailments and frames | `Prover`, with the feature `prover` |
//! | make random heaps | `Generator`, with the feature `generate` or `proptest` |
//!
//! The crate is `no_std`, and needs `alloc`. The feature `std` makes locks count as links.
#![no_std]

#[cfg(feature = "prover")]
extern crate std;

#[cfg(feature = "prover")]
mod prover;

#[cfg(feature = "prover")]
pub use prover::{Frame, FrameError, Prover};
#[cfg(feature = "prover")]
pub use sid_core::{Entailment, Limit, Unknown};
#[cfg(feature = "explore")]
pub use sid_runtime::Exploration;
pub use sid_runtime::{
    Address, Arena, AtomId, AtomKind, Cause, DerefLink, Field, Fields, Footprint, Formula, Heap, Keyed, KeyedNode,
    Link, Model, Node, Null, Outline, Path, Predicate, Property, Snapshot, Table, Transition, Unfolding, Variable,
    Violation, Witness, Words,
};
#[cfg(feature = "generate")]
pub use sid_runtime::{Generator, Sample};

/// The `bitflags` crate, whose `Flags` trait every generated `State` implements.
pub use sid_runtime::bitflags;

/// Says which fields of a struct are links, so that untyped rules can name them and checkers read them.
///
/// [Typed predicates](sid!#typed-predicates) need no derive.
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

/// Checks an invariant around the methods of an `impl` block or a trait, so that every test tests it.
///
/// Its first argument names a method such as one that [`sid!`] defines: it takes `&self` and returns a `Result`. A
/// value of the type is checked wherever a public method hands it back or may have changed it. If the result still
/// borrows the value, that is at its next call. A method that another one calls is not checked. A failed check panics,
/// and names the method that is to blame.
///
/// | Then | Effect |
/// |---|---|
/// | `sampled` | Values of 256 nodes or more are checked less often, so that the cost stays linear. |
/// | `also(a, b)` | Checks methods that take `&self` or are not public. So does the attribute on one method. |
/// | `except(a, b)` | Leaves methods out. |
/// | `owner = self.field` | For a cursor or a guard: checks that value when the guard is done, and not before. |
///
/// `SID_CHECK=all`, `sampled` or `off` overrides `sampled` everywhere. The manual's page `attribute.md` lists what
/// is not checked.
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

/// Defines predicates, checks them at build time, and generates their checkers.
///
/// # Typed predicates
/// An `impl` block states an invariant on your own types, data included. Inputs come before a `;` and
/// outputs after it. A predicate marked `fn` is a method, which returns its outputs or a [`Violation`].
///
/// ```
/// struct Forest { nodes: Vec<Node> }
/// struct Node { parent: Option<usize>, children: Vec<usize>, size: usize }
///
/// sid::sid! {
///     impl Forest {
///         location Id(i: usize) -> Node { at: self.nodes.get(i), all: 0..self.nodes.len() }
///
///         /// All nodes form one tree, and each knows its parent and its size.
///         pub fn is_tree(root: Id; size: usize) <= tree(root, null; size);
///
///         tree(x: Id, up: Id; size: usize)
///             <= x -> Node { parent: up, children, size } * for child in children { tree(child, x; sizes) }
///                 : { size = 1 + sizes.iter().sum::<usize>() };
///     }
/// }
///
/// let root = Node { parent: None, children: vec![1], size: 2 };
/// let forest = Forest { nodes: vec![root, Node { parent: Some(0), children: vec![], size: 1 }] };
/// assert_eq!(forest.is_tree(0).unwrap(), 2);
/// assert!(forest.is_tree(1).is_err());
/// ```
///
/// | Form | Meaning |
/// |---|---|
/// | `location P -> N;` | links are an `N` inside `&`, `Box`, `Rc`, `Arc`, `Weak`, `Pin`, `Option`, cells or locks |
/// | `unsafe location P -> N;` | also raw pointers, which you promise are null, valid, or missing from `all` |
/// | `location P(key: K) -> N { at: … }` | links are keys, and `at` gives an `Option` of the node |
/// | `{ null: link, all: links }` | one more link that means null; exactly the nodes that a check must use |
/// | `shared location …` | any of those, whose nodes may be used more than once |
/// | `exists l r. A * B : { conditions }` | a rule; `exists` binds locations, and any other new name is data |
/// | `emp`, `x -> pattern` | no node; the node at `x`, which matches a Rust pattern whose names bind references |
/// | `p(a, b; c, _)` | a call, whose arguments are Rust expressions |
/// | `value.p(a; c)` | a call of a method of any `sid!` block, which has its own nodes |
/// | `for pattern in items { rule }` | `*` over the items; after it, a name bound inside is the slice of its values |
/// | `name = expression` | gives the name its value, or compares if it has one |
/// | `x != y`, `let pattern = expression`, any `bool` | the other conditions |
///
/// Rules are tried in order. One is chosen, for good, when its cells match and those conditions hold
/// that need no call's result. The default checks and `#[require]` apply to the rules without their data.
///
/// # Untyped predicates
/// Outside an `impl` block, predicates speak of shape alone, and each gets a module.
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
/// ## Syntax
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
/// ## What each predicate gets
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
/// | Form | Checks |
/// |---|---|
/// | `assert_heap!(value.valid())` | a typed predicate; a format string and its arguments may follow |
/// | `assert_heap!(p(links…))` | an untyped predicate, on live nodes |
/// | `assert_heap!(heap, p(values…))` | an untyped predicate, on a [`Heap`] |
///
/// It also panics if the check runs out of budget, and then says "undecided".
///
/// ```should_panic
/// struct Stack { items: Vec<u8>, top: usize }
///
/// sid::sid! {
///     impl Stack {
///         fn valid() <= emp : { self.top <= self.items.len() };
///     }
/// }
///
/// sid::assert_heap!(Stack { items: vec![], top: 0 }.valid());
/// sid::assert_heap!(Stack { items: vec![], top: 1 }.valid(), "after {} pops", 2); // after 2 pops: `valid` does not hold: …
/// ```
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

/// The [`Outline`] of a structure: its nodes as a typed predicate reads them, with the data that the rules bind.
///
/// It shows the 40 nodes that are nearest to the roots, or so many as `nodes = N` after the call says. The predicate
/// runs twice, and so do the expressions for its inputs.
///
/// ```
/// struct List { head: Option<Box<Item>> }
/// struct Item { key: u32, next: Option<Box<Item>> }
///
/// sid::sid! {
///     impl List {
///         location Ptr -> Item;
///
///         fn valid() <= items(self.head);
///         items(x: Ptr) <= emp : { x = null } | exists n. x -> Item { key, next: n } * items(n) : { *key > 0 };
///     }
/// }
///
/// let item = |key, next| Some(Box::new(Item { key, next }));
/// let list = List { head: item(1, item(2, item(3, None))) };
/// assert_eq!(sid::outline!(list.valid(), nodes = 2).to_string(), "self.head  { key: 1 }\n└─ next  { key: 2 }  …");
/// assert!(sid::outline!(list.valid()).to_mermaid().contains("key = 3"));
/// ```
#[macro_export]
macro_rules! outline {
    ($($call:tt)*) => {
        $crate::__private::outline! { [$crate] $($call)* }
    };
}

/// Searches for the shortest calls that break an invariant. It needs the feature `explore`.
///
/// It tries every step in every state that the steps can reach, breadth first, and then makes long random runs.
/// A failure is a panic with a program to paste. Otherwise it prints and returns an [`Exploration`].
///
/// | Item | Meaning |
/// |---|---|
/// | `let …;` | A part of the first state. |
/// | `invariant x.valid();` | A method of [`sid!`], checked on the first state and after each step. |
/// | `step …` | An expression with its `;`, or a block, `if` or `match`. |
/// | `pick!(items)` | Any one item of an `IntoIterator`, in a step or a `let`. With none, the step is not possible. |
/// | `observe value;` | Any `Hash` value that tells states apart, besides what the invariants read. |
/// | `#![limit(steps = N)]` | The steps that it may try; 200,000 by default. |
///
/// `SID_STEPS` and `SID_SEED` override the limit and the seed. `SID_TRACE=1` prints each program before it runs.
/// A program that does not move for `SID_TIMEOUT` seconds, by default 10, is printed and ends the process.
///
/// ```should_panic
/// struct Sorted(Vec<u8>);
///
/// sid::sid! {
///     impl Sorted {
///         fn valid() <= emp : { self.0.is_sorted() };
///     }
/// }
///
/// sid::explore! {
///     let mut list = Sorted(Vec::new());
///     invariant list.valid();
///     step list.0.push(pick!(0..4)); // Fails after `push(1)` and `push(0)`.
///     step list.0.pop();
/// };
/// ```
#[cfg(feature = "explore")]
#[macro_export]
macro_rules! explore {
    ($($block:tt)*) => {
        $crate::__private::exploration! { [$crate] $($block)* }
    };
}

/// Searches for the shortest calls that break an invariant. It needs the feature `explore`, which is off.
#[cfg(not(feature = "explore"))]
#[macro_export]
macro_rules! explore {
    ($($block:tt)*) => {
        ::core::compile_error!(
            "`explore!` needs the feature `explore`\nhelp: add `features = [\"explore\"]` to `sid-logic` in Cargo.toml"
        )
    };
}

/// What only generated code calls. It may change in any release.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "explore")]
    pub use sid_macros::exploration;
    pub use sid_macros::{formula, outline, specification};
    pub use sid_runtime::internal::*;

    #[track_caller]
    pub fn require<T, V>(verdict: Result<T, Violation<V>>) {
        if let Err(violation) = verdict {
            panic!("{violation:#}");
        }
    }
}
