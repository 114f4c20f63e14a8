//! What the checkers of typed predicates run on.
//!
//! A method's checker is generic in its [`Pass`](pass::Pass). The fast pass only decides. If it fails, the
//! checker runs again to find the fault and the path to it, and once more to gather the values there. So
//! a check that holds pays nothing for messages.
//!
//! # Safety
//! A pass gives the user's expressions references to nodes, for a lifetime `'check`, while those expressions
//! may change any cell and drop any owner that they can get at. Generated code has one `unsafe` block, which
//! makes the pass's [`Guards`](guards::Guards). This is why that is sound.
//!
//! 1. **A node lasts as long as the guards.** Nodes are read only through a [`Pointer`](pointer::Pointer) or
//!    [`Found`](key::Found), whose bounds ask that the link is borrowed for `'check` or can be kept without that.
//!    A location that is only compared is a bare address, which nothing here reads. What could change behind
//!    such a borrow is borrowed, locked, cloned or moved into the guards, and they let go of nothing before
//!    they are dropped. Marks, and the proofs that elide them, play no part in this.
//! 2. **No reference outlives the guards.** They are a local of a function that is generic in `'check`, and
//!    all of its locals and callees that could hold a reference end before them. Its signature has `'check` only
//!    as the lifetime of references to `self` and to links, so it implies no bound by which `'check` outlives
//!    anything. Its other types are also those of the public method, which does not declare `'check`, and whose
//!    `where` clause refuses an output that hides a lifetime. So it does not matter whether the user can name
//!    `'check`. A method that does return a reference has the access [`Unguarded`](link::Unguarded), under
//!    which the guards hold nothing.
//! 3. **What the guards drop refers to nothing that they have let go.** They let go from the last to the first,
//!    so a value may refer to all that was there when it was made. Only the destructor of a node is the user's.
//!    It could meet a later reference only if the node's type has `'check` in it. Behind a pointer, such a node
//!    is leaked if it needs dropping. A view may have such a type only if it can take in no reference after `at`
//!    has made it: its type is covariant, and its key has `'check` only on plain references, tuples and slices.
//!    The macro chooses the case from the types as they are written, and has the compiler prove its premise:
//!    see [`Outlives`](key::Outlives), and `proofs.rs` in the macro.
//! 4. **Raw pointers** are read only under the access [`Raw`](link::Raw), which the macro writes only for an
//!    `unsafe location`. Its promise covers them. It does not cover nodes that the rules have not reached, so a
//!    message looks at those only under the other accesses, with guards of its own that last for that look.
//!    The [scout](scout) reads such nodes too, but in safe code and from a reference that the pass has.
//! 5. **A method that a rule calls** has its own guards and its own `'check`, and returns what its public form does.

mod address_set;
pub mod caller;
pub mod check;
#[cfg(feature = "explore")]
pub mod data;
mod explain;
#[cfg(feature = "explore")]
pub mod fingerprint;
pub mod guards;
#[cfg(feature = "explore")]
pub mod hashing;
pub mod key;
pub mod link;
pub mod marks;
pub mod memo;
mod message;
mod outline;
pub mod ownership;
pub mod pass;
pub mod paths;
mod picture;
pub mod plain;
pub mod pointer;
pub mod prefetch;
pub mod probe;
pub mod scout;
pub mod shared;
pub mod show;
pub mod sites;
pub mod sketch;
mod surroundings;
mod verdict;
