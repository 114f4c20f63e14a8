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
    pub modules: &'static [(&'static str, &'static str)],
    /// The file in which the subject's `impl` blocks get `#[sid::invariant]`.
    pub watched: Option<&'static str>,
    /// Those that the crate's unit tests need in order to build. The rest are dropped.
    pub dev_dependencies: &'static [&'static str],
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
    pub findings: &'static [Finding],
}

/// A row of the table. A test records its message.
pub struct Finding {
    pub name: &'static str,
    pub report: Option<&'static str>,
    pub recipe: &'static str,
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

const fn version(number: &'static str, findings: &'static [Finding]) -> Version {
    Version { number, is_fixed: false, runs_own_tests: false, skipped: &[], findings }
}

impl Version {
    const fn fixed(self) -> Version {
        Version { is_fixed: true, ..self }
    }

    const fn with_own_tests_except(self, skipped: &'static [&'static str]) -> Version {
        Version { runs_own_tests: true, skipped, ..self }
    }
}

const fn reported(name: &'static str, report: &'static str, recipe: &'static str) -> Finding {
    Finding { name, report: Some(report), recipe }
}

const fn unreported(name: &'static str, recipe: &'static str) -> Finding {
    Finding { name, report: None, recipe }
}

const AT_RANDOM: Finding = unreported("random", "random operations alone");
const IN_LIB: &[(&str, &str)] = &[("spec", "src/lib.rs"), ("tests", "src/lib.rs")];
const STABLE_GRAPH: &str = "src/graph_impl/stable_graph/mod.rs";
const IN_SKIP_MAP: &[(&str, &str)] =
    &[("spec", "src/skipmap.rs"), ("tests", "src/skipmap.rs"), ("seed", "src/level_generator.rs")];

pub const TRIALS: &[Trial] = &[
    Trial {
        folder: "slab",
        name: "slab",
        subject: "Slab",
        modules: IN_LIB,
        watched: Some("src/lib.rs"),
        dev_dependencies: &[],
        versions: &[
            version("0.4.3", &[reported("collect", "tokio-rs/slab#100", "collect from the pair `(1, ())`")]),
            version("0.4.12", &[]).fixed(),
        ],
    },
    Trial {
        folder: "generational-arena",
        name: "generational-arena",
        subject: "Arena",
        modules: IN_LIB,
        watched: Some("src/lib.rs"),
        dev_dependencies: &[],
        versions: &[
            version("0.2.8", &[reported("drain", "fitzgen/generational-arena#30", "capacity 1, insert, drain")]),
            version("0.2.9", &[]).fixed(),
        ],
    },
    Trial {
        folder: "petgraph",
        name: "petgraph",
        subject: "StableGraph",
        modules: &[("spec", STABLE_GRAPH), ("tests", STABLE_GRAPH)],
        watched: None,
        dev_dependencies: &["itertools", "rand"],
        versions: &[
            version(
                "0.8.2",
                &[
                    reported("reverse", "petgraph/petgraph#890", "add 3 nodes, remove 2, `reverse`"),
                    reported("edge", "petgraph/petgraph#1046", "`try_add_edge` to a removed node, with a vacant edge"),
                ],
            ),
            version("0.8.3", &[unreported("node", "`try_add_node` when all 255 `u8` indices are taken")]).fixed(),
        ],
    },
    Trial {
        folder: "lru",
        name: "lru",
        subject: "LruCache",
        modules: IN_LIB,
        watched: Some("src/lib.rs"),
        dev_dependencies: &["scoped_threadpool"],
        versions: &[
            version("0.1.12", &[reported("pop", "jeromefroe/lru-rs#29", "put 5, `pop` the middle one"), AT_RANDOM]),
            version("0.1.13", &[]).fixed(),
        ],
    },
    Trial {
        folder: "lru-current",
        name: "lru",
        subject: "LruCache",
        modules: IN_LIB,
        watched: Some("src/lib.rs"),
        dev_dependencies: &["scoped_threadpool", "stats_alloc"],
        // That test has 13,370 entries, and a check around each `put` makes it quadratic.
        versions: &[version("0.19.2", &[]).with_own_tests_except(&["tests::test_unbounded"])],
    },
    Trial {
        folder: "rbtree",
        name: "rbtree",
        subject: "RBTree",
        modules: IN_LIB,
        watched: Some("src/lib.rs"),
        dev_dependencies: &[],
        versions: &[
            version("0.1.7", &[reported("clear", "tickbh/rbtree-rs#5", "insert, `clear`"), AT_RANDOM]),
            version("0.2.0", &[unreported("clone", "insert 2, `clone`")])
                .fixed()
                .with_own_tests_except(&["tests::test_clone"]),
        ],
    },
    Trial {
        folder: "rb_tree",
        name: "rb_tree",
        subject: "RBTree",
        modules: &[("spec", "src/node.rs"), ("tests", "src/node.rs")],
        watched: Some("src/rbtree.rs"),
        dev_dependencies: &["fnv", "rand", "rand_chacha"],
        versions: &[version(
            "0.5.0",
            &[
                reported("remove", "dbyr/rb_tree#3", "insert `0..6`, remove 1 (akin to the report)"),
                AT_RANDOM,
                unreported("pop", "insert `0..4`, `pop`"),
            ],
        )],
    },
    Trial {
        folder: "skiplist",
        name: "skiplist",
        subject: "SkipMap",
        modules: IN_SKIP_MAP,
        watched: None,
        dev_dependencies: &[],
        versions: &[version(
            "0.3.0",
            &[reported("remove", "JP-Ellis/rust-skiplist#9", "insert 1, 2 and 3, remove them from the top")],
        )],
    },
    Trial {
        folder: "skiplist-next",
        name: "skiplist",
        subject: "SkipMap",
        modules: IN_SKIP_MAP,
        watched: None,
        dev_dependencies: &[],
        versions: &[version("0.4.0", &[])],
    },
    Trial {
        folder: "intrusive-collections",
        name: "intrusive-collections",
        subject: "RBTree",
        modules: &[("spec", "src/rbtree.rs"), ("tests", "src/rbtree.rs")],
        watched: None,
        dev_dependencies: &["rand", "rand_xorshift", "typed-arena"],
        versions: &[version("0.10.3", &[unreported("parent", "damage: a wrong parent beside the colour bit")])],
    },
    Trial {
        folder: "ropey",
        name: "ropey",
        subject: "Rope",
        modules: &[("spec", "src/rope.rs"), ("tests", "src/rope.rs")],
        watched: Some("src/rope.rs"),
        dev_dependencies: &["fnv", "fxhash"],
        versions: &[version("1.6.1", &[unreported("sum", "damage: a cached count of line breaks"), AT_RANDOM])
            .with_own_tests_except(&[])],
    },
    Trial {
        folder: "linked_list_allocator",
        name: "linked_list_allocator",
        subject: "Heap",
        modules: IN_LIB,
        watched: Some("src/lib.rs"),
        dev_dependencies: &[],
        versions: &[version("0.10.6", &[unreported("overlap", "damage: a hole grows into the next")])
            .with_own_tests_except(&[])],
    },
];
