//! Tables with a fast hash.
//!
//! `rustc-hash` has these names behind its feature `std`. With that on for the macro and off for the
//! runtime, every user would build `sid-runtime` twice.

use rustc_hash::FxBuildHasher;
use std::collections::{HashMap, HashSet};

pub type FxHashMap<K, V> = HashMap<K, V, FxBuildHasher>;
pub type FxHashSet<T> = HashSet<T, FxBuildHasher>;
