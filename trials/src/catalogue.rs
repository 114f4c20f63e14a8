//! The crates on trial, and what each must be found to get wrong.

use crate::suites::{self, Suite};
use crate::workspace::repository;
use std::path::PathBuf;

/// One specification, and the versions of a crate that it fits.
pub struct Trial {
    /// Under `trials/crates`.
    pub folder: &'static str,
    /// Of the crate.
    pub name: &'static str,
    /// Each module of the folder, and the crate's file that it is appended to, to see private fields.
    /// Those whose names start with `spec` are the specification. `shape` is the part of it that needs no bounds.
    pub modules: &'static [(&'static str, &'static str)],
    /// How the crate's own tests run under the attribute.
    pub suite: &'static Suite,
    /// Folders beside `src` that the library includes files from.
    pub assets: &'static [&'static str],
    pub versions: &'static [Version],
}

pub struct Version {
    pub number: &'static str,
    /// Whether the tests see the feature `fixed`.
    pub is_fixed: bool,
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
    Version { number, is_fixed: false, cases }
}

impl Version {
    const fn fixed(self) -> Version {
        Version { is_fixed: true, ..self }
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
const PLAIN: Trial = Trial { folder: "", name: "", modules: &[], suite: &suites::PLAIN, assets: &[], versions: &[] };
const HEALTHY: Case = healthy("all", "all");
const IN_LIB: &[(&str, &str)] = &[("spec", "src/lib.rs"), ("tests", "src/lib.rs")];
const STABLE_GRAPH: &str = "src/graph_impl/stable_graph/mod.rs";
const IN_SKIP_MAP: &[(&str, &str)] = &[
    ("spec", "src/skipmap.rs"),
    ("shape", "src/skipmap.rs"),
    ("tests", "src/skipmap.rs"),
    ("level", "src/level_generator.rs"),
];

pub const TRIALS: &[Trial] = &[
    Trial {
        folder: "slab",
        name: "slab",
        suite: &suites::SLAB,
        modules: IN_LIB,
        versions: &[version("0.4.3", &[reported("all", "tokio-rs/slab#100", "")]), version("0.4.12", &[HEALTHY])],
        ..PLAIN
    },
    Trial {
        folder: "generational-arena",
        name: "generational-arena",
        suite: &suites::GENERATIONAL_ARENA,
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
        suite: &suites::PETGRAPH,
        modules: &[("spec", STABLE_GRAPH), ("tests", STABLE_GRAPH)],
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
        suite: &suites::LRU,
        modules: IN_LIB,
        versions: &[version("0.1.12", &[reported("all", "jeromefroe/lru-rs#29", "")]), version("0.1.13", &[HEALTHY])],
        ..PLAIN
    },
    Trial {
        folder: "lru-current",
        name: "lru",
        suite: &suites::LRU,
        modules: IN_LIB,
        versions: &[version("0.19.2", &[HEALTHY])],
        ..PLAIN
    },
    Trial {
        folder: "rbtree",
        name: "rbtree",
        suite: &suites::RBTREE,
        modules: IN_LIB,
        versions: &[
            version("0.1.7", &[reported("all", "tickbh/rbtree-rs#5", "")]),
            version("0.2.0", &[fault("all", ""), healthy("without-clone", "all but `clone`")]).fixed(),
        ],
        ..PLAIN
    },
    Trial {
        folder: "rb_tree",
        name: "rb_tree",
        suite: &suites::RB_TREE,
        modules: &[("spec", "src/node.rs"), ("tests", "src/node.rs")],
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
        suite: &suites::SKIPLIST,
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
        suite: &suites::SKIPLIST,
        modules: IN_SKIP_MAP,
        versions: &[version("0.4.0", &[HEALTHY])],
        ..PLAIN
    },
    Trial {
        folder: "intrusive-collections",
        name: "intrusive-collections",
        suite: &suites::INTRUSIVE_COLLECTIONS,
        modules: &[("spec", "src/rbtree.rs"), ("shape", "src/rbtree.rs"), ("tests", "src/rbtree.rs")],
        versions: &[version("0.10.3", &[HEALTHY, damage("parent", "a wrong parent beside the colour bit")])],
        ..PLAIN
    },
    Trial {
        folder: "ropey",
        name: "ropey",
        suite: &suites::ROPEY,
        modules: &[("spec", "src/rope.rs"), ("tests", "src/rope.rs")],
        versions: &[version(
            "1.6.1",
            &[
                fault("all", ""),
                damage("sum", "a cached count of line breaks"),
                healthy("judged", "all; after `remove`, the verdict is that of the crate's own checker"),
            ],
        )],
        ..PLAIN
    },
    Trial {
        folder: "linked_list_allocator",
        name: "linked_list_allocator",
        suite: &suites::LINKED_LIST_ALLOCATOR,
        modules: IN_LIB,
        versions: &[version("0.10.6", &[HEALTHY, damage("overlap", "a hole grows into the next")])],
        ..PLAIN
    },
    Trial {
        folder: "linked-list",
        name: "linked-list",
        suite: &suites::LINKED_LIST,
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
        suite: &suites::RSTAR,
        modules: &[("spec", "src/rtree.rs"), ("tests", "src/rtree.rs")],
        versions: &[version("0.13.0", &[reported("all", "georust/rstar#239", "")]), version("0.14.0", &[HEALTHY])],
        ..PLAIN
    },
    Trial {
        folder: "im-rc",
        name: "im-rc",
        suite: &suites::IM_RC,
        modules: &[("spec", "src/vector/mod.rs"), ("spec_node", "src/nodes/rrb.rs"), ("tests", "src/vector/mod.rs")],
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
        suite: &suites::QP_TRIE,
        modules: &[
            ("spec", "src/trie.rs"),
            ("spec_node", "src/node.rs"),
            ("shape", "src/trie.rs"),
            ("tests", "src/trie.rs"),
        ],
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
        suite: &suites::SPADE,
        modules: &[("spec", "src/delaunay_core/dcel.rs"), ("tests", "src/delaunay_core/dcel.rs")],
        assets: &["images"],
        versions: &[version("2.15.1", &[fault("all", ""), healthy("without-clear", "all but `clear`")])],
    },
];
