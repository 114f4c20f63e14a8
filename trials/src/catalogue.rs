//! The crates on trial, and what each must be found to get wrong.

use crate::workspace::repository;
use std::path::PathBuf;

/// One specification, and the versions of a crate that it fits.
pub struct Trial {
    /// Under `trials/crates`.
    pub folder: &'static str,
    /// Of the crate.
    pub name: &'static str,
    /// The type whose invariant is stated.
    pub subject: &'static str,
    /// Each module of the folder, and the crate's file that it is appended to, to see private fields.
    /// Those whose names start with `spec` are the specification.
    pub modules: &'static [(&'static str, &'static str)],
    /// The file in which the subject's `impl` blocks get `#[sid::invariant]`, for the crate's own tests.
    pub watched: Option<&'static str>,
    /// Those that the crate's unit tests need in order to build. The rest are dropped.
    pub dev_dependencies: &'static [&'static str],
    /// Conditions of `cfg` that are made false, to leave out unit tests whose dependencies are slow to build.
    pub disabled: &'static [&'static str],
    /// Folders beside `src` that the library includes files from.
    pub assets: &'static [&'static str],
    pub versions: &'static [Version],
}

pub struct Version {
    pub number: &'static str,
    /// Whether the tests see the feature `fixed`.
    pub is_fixed: bool,
    /// Whether the crate's own unit tests run too, under the attribute.
    pub runs_own_tests: bool,
    /// Those of them that do not.
    pub skipped: &'static [&'static str],
    pub cases: &'static [Case],
}

/// A row of a table. A test records its result under this name.
pub struct Case {
    pub name: &'static str,
    pub kind: Kind,
    pub report: Option<&'static str>,
    /// Which calls are explored, or what the damage is.
    pub note: &'static str,
}

#[derive(PartialEq)]
pub enum Kind {
    /// `explore!` finds nothing.
    Healthy,
    /// `explore!` finds a program that fails.
    Fault,
    /// The test breaks the structure through its private fields.
    Damage,
}

impl Trial {
    /// The name of a version's copy.
    pub fn package(&self, version: &Version) -> String {
        format!("{}-{}", self.name, version.number.replace('.', "-"))
    }

    pub fn module(&self, name: &str) -> PathBuf {
        repository().join(format!("trials/crates/{}/{name}.rs", self.folder))
    }
}

const fn version(number: &'static str, cases: &'static [Case]) -> Version {
    Version { number, is_fixed: false, runs_own_tests: false, skipped: &[], cases }
}

impl Version {
    const fn fixed(self) -> Version {
        Version { is_fixed: true, ..self }
    }

    const fn with_own_tests_except(self, skipped: &'static [&'static str]) -> Version {
        Version { runs_own_tests: true, skipped, ..self }
    }
}

const fn healthy(name: &'static str, note: &'static str) -> Case {
    Case { name, kind: Kind::Healthy, report: None, note }
}

const fn fault(name: &'static str, note: &'static str) -> Case {
    Case { name, kind: Kind::Fault, report: None, note }
}

const fn reported(name: &'static str, report: &'static str, note: &'static str) -> Case {
    Case { report: Some(report), ..fault(name, note) }
}

const fn damage(name: &'static str, note: &'static str) -> Case {
    Case { name, kind: Kind::Damage, report: None, note }
}

/// What a trial has unless it says otherwise.
const PLAIN: Trial = Trial {
    folder: "",
    name: "",
    subject: "",
    modules: &[],
    watched: None,
    dev_dependencies: &[],
    disabled: &[],
    assets: &[],
    versions: &[],
};
const HEALTHY: Case = healthy("all", "all");
const IN_LIB: &[(&str, &str)] = &[("spec", "src/lib.rs"), ("tests", "src/lib.rs")];
const STABLE_GRAPH: &str = "src/graph_impl/stable_graph/mod.rs";
const IN_SKIP_MAP: &[(&str, &str)] =
    &[("spec", "src/skipmap.rs"), ("tests", "src/skipmap.rs"), ("level", "src/level_generator.rs")];

pub const TRIALS: &[Trial] = &[
    Trial {
        folder: "slab",
        name: "slab",
        subject: "Slab",
        modules: IN_LIB,
        versions: &[version("0.4.3", &[reported("all", "tokio-rs/slab#100", "")]), version("0.4.12", &[HEALTHY])],
        ..PLAIN
    },
    Trial {
        folder: "generational-arena",
        name: "generational-arena",
        subject: "Arena",
        modules: IN_LIB,
        versions: &[
            version("0.2.8", &[reported("all", "fitzgen/generational-arena#30", "")]),
            version(
                "0.2.9",
                &[fault("all", ""), fault("drain", "without `insert_with`"), healthy("insert-with", "all but `drain`")],
            )
            .fixed(),
        ],
        ..PLAIN
    },
    Trial {
        folder: "petgraph",
        name: "petgraph",
        subject: "StableGraph",
        modules: &[("spec", STABLE_GRAPH), ("tests", STABLE_GRAPH)],
        dev_dependencies: &["itertools", "rand"],
        versions: &[
            version(
                "0.8.2",
                &[
                    reported("reverse", "petgraph/petgraph#890", "without `try_add_*`"),
                    reported("edge", "petgraph/petgraph#1046", "without `reverse` and `try_add_node`"),
                ],
            ),
            version(
                "0.8.3",
                &[
                    healthy("reverse", "all but `try_add_*`"),
                    reported("edge", "petgraph/petgraph#1046", "without `reverse` and `try_add_node`"),
                    fault("node", "without `reverse` and `try_add_edge`"),
                ],
            )
            .fixed(),
        ],
        ..PLAIN
    },
    Trial {
        folder: "lru",
        name: "lru",
        subject: "LruCache",
        modules: IN_LIB,
        dev_dependencies: &["scoped_threadpool"],
        versions: &[version("0.1.12", &[reported("all", "jeromefroe/lru-rs#29", "")]), version("0.1.13", &[HEALTHY])],
        ..PLAIN
    },
    Trial {
        folder: "lru-current",
        name: "lru",
        subject: "LruCache",
        modules: IN_LIB,
        watched: Some("src/lib.rs"),
        dev_dependencies: &["scoped_threadpool", "stats_alloc"],
        // That test has 13,370 entries, and a check around each `put` makes it quadratic.
        versions: &[version("0.19.2", &[HEALTHY]).with_own_tests_except(&["tests::test_unbounded"])],
        ..PLAIN
    },
    Trial {
        folder: "rbtree",
        name: "rbtree",
        subject: "RBTree",
        modules: IN_LIB,
        watched: Some("src/lib.rs"),
        versions: &[
            version("0.1.7", &[reported("all", "tickbh/rbtree-rs#5", "")]),
            version("0.2.0", &[fault("all", ""), healthy("without-clone", "all but `clone`")])
                .fixed()
                .with_own_tests_except(&["tests::test_clone"]),
        ],
        ..PLAIN
    },
    Trial {
        folder: "rb_tree",
        name: "rb_tree",
        subject: "RBTree",
        modules: &[("spec", "src/node.rs"), ("tests", "src/node.rs")],
        dev_dependencies: &["fnv", "rand", "rand_chacha"],
        versions: &[version(
            "0.5.0",
            &[
                fault("all", ""),
                fault("pop", "without `remove`, and never emptied by `pop`"),
                reported(
                    "remove",
                    "dbyr/rb_tree#3",
                    "without `pop`, and never emptied by `remove` (akin to the report)",
                ),
                healthy("judged", "all but `pop`; after `remove`, the verdict is that of a plain walk"),
            ],
        )],
        ..PLAIN
    },
    Trial {
        folder: "skiplist",
        name: "skiplist",
        subject: "SkipMap",
        modules: IN_SKIP_MAP,
        versions: &[version(
            "0.3.0",
            &[reported("all", "JP-Ellis/rust-skiplist#9", ""), healthy("without-remove", "all but `remove`")],
        )],
        ..PLAIN
    },
    Trial {
        folder: "skiplist-next",
        name: "skiplist",
        subject: "SkipMap",
        modules: IN_SKIP_MAP,
        versions: &[version("0.4.0", &[HEALTHY])],
        ..PLAIN
    },
    Trial {
        folder: "intrusive-collections",
        name: "intrusive-collections",
        subject: "RBTree",
        modules: &[("spec", "src/rbtree.rs"), ("tests", "src/rbtree.rs")],
        dev_dependencies: &["rand", "rand_xorshift", "typed-arena"],
        versions: &[version("0.10.3", &[HEALTHY, damage("parent", "a wrong parent beside the colour bit")])],
        ..PLAIN
    },
    Trial {
        folder: "ropey",
        name: "ropey",
        subject: "Rope",
        modules: &[("spec", "src/rope.rs"), ("tests", "src/rope.rs")],
        watched: Some("src/rope.rs"),
        dev_dependencies: &["fnv", "fxhash"],
        versions: &[version(
            "1.6.1",
            &[
                fault("all", ""),
                damage("sum", "a cached count of line breaks"),
                healthy("judged", "all; after `remove`, the verdict is that of the crate's own checker"),
            ],
        )
        .with_own_tests_except(&[])],
        ..PLAIN
    },
    Trial {
        folder: "linked_list_allocator",
        name: "linked_list_allocator",
        subject: "Heap",
        modules: IN_LIB,
        watched: Some("src/lib.rs"),
        versions: &[
            version("0.10.6", &[HEALTHY, damage("overlap", "a hole grows into the next")]).with_own_tests_except(&[])
        ],
        ..PLAIN
    },
    Trial {
        folder: "linked-list",
        name: "linked-list",
        subject: "LinkedList",
        modules: IN_LIB,
        versions: &[
            version(
                "0.1.0",
                &[
                    reported("after", "contain-rs/linked-list#18", "without `split_before`"),
                    fault("before", "without `split_after`"),
                ],
            ),
            version("0.2.0", &[HEALTHY]).fixed(),
        ],
        ..PLAIN
    },
    Trial {
        folder: "rstar",
        name: "rstar",
        subject: "RTree",
        modules: &[("spec", "src/rtree.rs"), ("tests", "src/rtree.rs")],
        dev_dependencies: &["approx", "rand", "rand_hc"],
        versions: &[version("0.13.0", &[reported("all", "georust/rstar#239", "")]), version("0.14.0", &[HEALTHY])],
        ..PLAIN
    },
    Trial {
        folder: "im-rc",
        name: "im-rc",
        subject: "Vector",
        modules: &[("spec", "src/vector/mod.rs"), ("spec_node", "src/nodes/rrb.rs"), ("tests", "src/vector/mod.rs")],
        disabled: &["test", r#"any(test, feature = "proptest")"#, r#"any(test, feature = "serde")"#],
        versions: &[version(
            "15.1.0",
            &[
                fault("all", ""),
                fault("push", "with only `push_back` and `remove`"),
                healthy("append", "only `append`, also of its own clone"),
                healthy("judged", "all; after each, the verdict is that of the crate's own checker"),
            ],
        )],
        ..PLAIN
    },
    Trial {
        folder: "qp-trie",
        name: "qp-trie",
        subject: "Trie",
        modules: &[("spec", "src/trie.rs"), ("spec_node", "src/node.rs"), ("tests", "src/trie.rs")],
        disabled: &["test"],
        versions: &[
            version(
                "0.8.0",
                &[
                    reported("entry", "sdleffler/qp-trie-rs#31", "without `clear`"),
                    reported("clear", "sdleffler/qp-trie-rs#36", "without `entry`"),
                ],
            ),
            version("0.8.2", &[healthy("all", "all, but no entry removes the only key")]).fixed(),
        ],
        ..PLAIN
    },
    Trial {
        folder: "spade",
        name: "spade",
        subject: "DelaunayTriangulation",
        modules: &[("spec", "src/delaunay_core/dcel.rs"), ("tests", "src/delaunay_core/dcel.rs")],
        disabled: &["test"],
        assets: &["images"],
        versions: &[version("2.15.1", &[fault("all", ""), healthy("without-clear", "all but `clear`")])],
        ..PLAIN
    },
];
