//! How each crate's own tests run under `#[sid::invariant]`, and which of them it must fail.

use crate::watch::Blocks;

pub struct Suite {
    /// Files, and the blocks in each that get the attribute.
    pub watched: &'static [(&'static str, &'static [Blocks])],
    /// The files of `tests` that run, besides the unit tests, in each version that has them.
    pub test_files: &'static [&'static str],
    /// Those that the tests need in order to build. The rest are dropped.
    pub dev_dependencies: &'static [&'static str],
    /// A file, some text of it, and what takes that text's place.
    pub edits: &'static [(&'static str, &'static str, &'static str)],
    pub borrowed: Option<Borrowed>,
    /// A version, and a test of it that does not run. The name of a test in a file starts with `file.rs `.
    pub skipped: &'static [(&'static str, &'static str)],
    pub failures: &'static [Failure],
}

/// Tests of a later version, which run without their assertions.
pub struct Borrowed {
    pub into: &'static str,
    pub from: &'static str,
    pub file: &'static str,
    pub tests: &'static [&'static str],
}

/// Tests that pass, unless the attribute checks.
pub struct Failure {
    pub version: &'static str,
    /// How the message goes on after "the invariant check failed".
    pub message: &'static str,
    pub tests: &'static [&'static str],
}

const fn fails(version: &'static str, message: &'static str, tests: &'static [&'static str]) -> Failure {
    Failure { version, message, tests }
}

/// An edit that leaves out the unit tests of a file.
const fn no_tests(file: &'static str) -> (&'static str, &'static str, &'static str) {
    (file, "#[cfg(test)]", "#[cfg(any())]")
}

/// What a suite has unless it says otherwise.
pub const PLAIN: Suite = Suite {
    watched: &[],
    test_files: &[],
    dev_dependencies: &[],
    edits: &[],
    borrowed: None,
    skipped: &[],
    failures: &[],
};

pub const SLAB: Suite = Suite {
    watched: &[("src/lib.rs", &[("Slab", "valid"), ("VacantEntry", "valid, owner = self.slab")])],
    test_files: &["slab"],
    failures: &[fails("0.4.3", "on what `Slab::from_iter` returned", &["slab.rs from_iterator_new_in_order"])],
    ..PLAIN
};

pub const GENERATIONAL_ARENA: Suite = Suite {
    watched: &[("src/lib.rs", &[("Arena", "valid")])],
    test_files: &["tests", "quickchecks"],
    dev_dependencies: &["quickcheck"],
    failures: &[fails("0.2.8", "after `Arena::drain`", &["tests.rs drain"])],
    ..PLAIN
};

pub const PETGRAPH: Suite = Suite {
    watched: &[
        // That block lacks a bound of `valid`.
        ("src/graph_impl/stable_graph/mod.rs", &[("Clone for StableGraph<", ""), ("StableGraph", "valid")]),
        ("src/data.rs", &[("StableGraph", "valid")]),
    ],
    // The others have no `StableGraph`, or need a feature.
    test_files: &["stable_graph", "adjacency_matrix", "dinics", "ford_fulkerson", "graph6", "matching"],
    dev_dependencies: &["defmac", "itertools", "rand"],
    ..PLAIN
};

pub const LRU: Suite = Suite {
    watched: &[("src/lib.rs", &[("LruCache", "valid")])],
    dev_dependencies: &["scoped_threadpool", "stats_alloc"],
    failures: &[fails("0.1.12", "after `LruCache::pop`", &["tests::test_pop"])],
    ..PLAIN
};

pub const RBTREE: Suite = Suite {
    watched: &[("src/lib.rs", &[("RBTree", "valid")])],
    failures: &[
        fails("0.1.7", "on what `RBTree::clone` returned", &["tests::test_clone"]),
        fails("0.2.0", "on what `RBTree::clone` returned", &["tests::test_clone"]),
    ],
    ..PLAIN
};

pub const RB_TREE: Suite = Suite {
    watched: &[("src/rbtree.rs", &[("RBTree", "valid")])],
    dev_dependencies: &["fnv", "rand", "rand_chacha"],
    failures: &[
        // These recolour a node themselves, to reach some case of an insertion or a removal.
        fails(
            "0.5.0",
            "before `RBTree::insert`, so something else has changed the value",
            &[
                "rbtree_tests::test_insertion_case1_left",
                "rbtree_tests::test_insertion_case1_right",
                "rbtree_tests::test_insertion_case2_left",
                "rbtree_tests::test_insertion_case2_right",
                "rbtree_tests::test_insertion_case3_not_root",
                "rbtree_tests::test_insertion_transfer_children",
                "rbtree_tests::test_removal_no_double_black",
            ],
        ),
        fails("0.5.0", "after `RBTree::remove`", &["rbtree_tests::test_peek", "rbtree_tests::test_peek_back"]),
        fails("0.5.0", "after `RBTree::pop`", &["rbtree_tests::test_pop"]),
        fails("0.5.0", "after `RBTree::pop_back`", &["rbtree_tests::test_pop_back"]),
        fails(
            "0.5.0",
            "after `RBTree::take`",
            &["rbtree_tests::test_remove_only_value", "stress_test::test_complex_tree_use"],
        ),
    ],
    ..PLAIN
};

pub const SKIPLIST: Suite = Suite {
    watched: &[(
        "src/skipmap.rs",
        &[
            ("impl<K, V> SkipMap<K, V>\nwhere\n    K: cmp::Ord", "valid"),
            ("impl<K: Ord, V> default::Default", "valid"),
            ("impl<K, V> Extend", "valid"),
            ("impl<K, V> iter::FromIterator", "valid"),
            ("SkipMap", "shape"),
        ],
    )],
    ..PLAIN
};

pub const INTRUSIVE_COLLECTIONS: Suite = Suite {
    watched: &[(
        "src/rbtree.rs",
        &[("RBTree", "shape"), ("CursorMut", "shape, owner = self.tree"), ("InsertCursor", "shape, owner = self.tree")],
    )],
    dev_dependencies: &["rand", "rand_xorshift", "typed-arena"],
    ..PLAIN
};

pub const ROPEY: Suite = Suite {
    watched: &[("src/rope.rs", &[("Rope", "valid")])],
    // `crlf`, `shrink_to_fit` and `small_random_inserts` are too slow, as is the skipped test: each check reads all of
    // the text, and a rope has too few nodes to be sampled.
    test_files: &[
        "clone_rope",
        "clone_rope_to_thread",
        "fix_tree",
        "from_reader",
        "from_str",
        "hash",
        "non_ascii_comparison",
        "proptest_tests",
    ],
    dev_dependencies: &["fnv", "fxhash", "proptest", "rand"],
    skipped: &[("1.6.1", "proptest_tests.rs pt_shrink_to_fit_02")],
    ..PLAIN
};

pub const LINKED_LIST_ALLOCATOR: Suite = Suite { watched: &[("src/lib.rs", &[("Heap", "valid")])], ..PLAIN };

pub const LINKED_LIST: Suite = Suite {
    watched: &[("src/lib.rs", &[("LinkedList", "valid"), ("CursorMut", "valid, owner = self.list")])],
    // No test of 0.1.0 splits after the last node.
    borrowed: Some(Borrowed { into: "0.1.0", from: "0.2.0", file: "src/lib.rs", tests: &["test_split_after_last"] }),
    failures: &[fails("0.1.0", "on what `CursorMut::split_after` returned", &["borrowed::test_split_after_last"])],
    ..PLAIN
};

pub const RSTAR: Suite = Suite {
    watched: &[
        ("src/rtree.rs", &[("RTree", "valid")]),
        ("src/algorithm/removal.rs", &[("DrainIterator", "valid, owner = self.rtree")]),
    ],
    dev_dependencies: &["approx", "rand", "rand_hc"],
    failures: &[fails(
        "0.13.0",
        "on what `RTree::bulk_load` returned",
        &[
            "algorithm::bulk_load::bulk_load_sequential::test::test_bulk_load_with_different_sizes",
            "algorithm::intersection_iterator::test::test_intersection_between_trees",
            "algorithm::iterators::test::test_locate_all",
            "algorithm::iterators::test::test_locate_in_envelope",
            "algorithm::iterators::test::test_locate_with_selection_func",
            "algorithm::iterators::test::test_locate_within_distance",
            "algorithm::removal::test::test_into_iter",
        ],
    )],
    ..PLAIN
};

pub const IM_RC: Suite = Suite {
    watched: &[("src/vector/mod.rs", &[("Vector", "valid")])],
    dev_dependencies: &["metrohash", "pretty_assertions", "proptest", "proptest-derive", "rand"],
    // The tests of the maps, the sets and `serde` are slow to build.
    edits: &[
        no_tests("src/hash/map.rs"),
        no_tests("src/hash/set.rs"),
        no_tests("src/ord/map.rs"),
        no_tests("src/ord/set.rs"),
        ("src/tests/mod.rs", "mod hashset;", ""),
        ("src/tests/mod.rs", "mod ordset;", ""),
        ("src/lib.rs", r#"any(test, feature = "serde")"#, "any()"),
    ],
    // Its 270,000 items have thousands of leaves, but too few inner nodes to be sampled.
    skipped: &[("15.1.0", "vector::test::issue_105")],
    ..PLAIN
};

pub const QP_TRIE: Suite = Suite {
    // An entry has some fields of the trie and not the trie, so it can name no `owner`.
    watched: &[("src/trie.rs", &[("impl<K, V> ", "shape"), ("impl<K: fmt::Debug", "shape"), ("Trie", "valid")])],
    test_files: &["lib"],
    dev_dependencies: &["quickcheck", "rand"],
    failures: &[fails(
        "0.8.0",
        "after `Trie::entry`",
        &["lib.rs entry_insert_and_remove", "lib.rs entry_insert_and_remove_1", "lib.rs entry_insert_and_remove_2"],
    )],
    ..PLAIN
};

pub const SPADE: Suite = Suite {
    watched: &[
        ("src/triangulation.rs", &[("pub trait Triangulation", "checked")]),
        ("src/delaunay_triangulation.rs", &[("impl<V, DE, UE, F, L> DelaunayTriangulation", "valid")]),
    ],
    dev_dependencies: &["anyhow", "approx", "rand"],
    // The methods are provided ones of a trait, so that needs a method to check with. The other type that has the
    // trait has no specification, and its tests are left out.
    edits: &[
        (
            "src/triangulation.rs",
            "    type Vertex: HasPosition;",
            "    type Vertex: HasPosition; fn checked(&self) -> Result<(), alloc::string::String> { Ok(()) }",
        ),
        (
            "src/delaunay_triangulation.rs",
            "    type Vertex = V;",
            "    type Vertex = V; fn checked(&self) -> Result<(), alloc::string::String> \
            { self.valid().map_err(|violation| alloc::format!(\"{violation}\")) }",
        ),
        no_tests("src/cdt.rs"),
        no_tests("src/delaunay_core/refinement.rs"),
    ],
    ..PLAIN
};
