//! The seeded faults, each with the size at which it is looked for.

use crate::explore::{blocks, btree, graph, lru, red_black};
use sid::Exploration;

/// A structure, its fault if it has one, and the range of its calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Case {
    RedBlack { fault: Option<red_black::Fault>, keys: u16 },
    BTree { fault: Option<btree::Fault>, keys: u16 },
    Lru { fault: Option<lru::Fault>, keys: u16, capacity: usize },
    Graph { fault: Option<graph::Fault>, vertices: usize },
}

impl Case {
    /// Every fault.
    pub fn faulty() -> Vec<Case> {
        use {btree::Fault::*, graph::Fault::*, lru::Fault::*, red_black::Fault::*};
        let red_black = |fault, keys| Case::RedBlack { fault: Some(fault), keys };
        let btree = |fault, keys| Case::BTree { fault: Some(fault), keys };
        let lru = |fault, keys, capacity| Case::Lru { fault: Some(fault), keys, capacity };
        let graph = |fault| Case::Graph { fault: Some(fault), vertices: 3 };
        vec![
            red_black(RootStaysRed, 8),
            red_black(OneRotationForInnerChild, 8),
            red_black(SiblingLosesColour, 8),
            red_black(NephewsIgnoredAfterRotation, 8),
            red_black(SuccessorKeyNotMoved, 8),
            red_black(SuccessorMendsOnce, 16),
            red_black(ShortPath, 1000),
            btree(MedianInsertedAgain, 8),
            btree(EmptyRootKept, 8),
            btree(RootRemovalDenied, 8),
            btree(MergeSwapsChildren, 9),
            btree(BorrowedChildPutLast, 16),
            btree(NarrowLength, 1000),
            btree(ShallowLookUp, 1000),
            lru(GetDoesNotPromote, 4, 3),
            lru(PutKeepsOldValue, 4, 3),
            lru(StaleBackLink, 4, 3),
            lru(EvictedKeyStays, 4, 3),
            lru(FreeSlotsLost, 4, 3),
            lru(EvictsNewest, 1000, 100),
            graph(LoopLinkedOnce),
            graph(MovedEdgeKeepsNumber),
            graph(OneTargetRenumbered),
            graph(ShortSearch),
        ]
    }

    /// The same with no fault.
    pub fn mended(self) -> Case {
        match self {
            Case::RedBlack { keys, .. } => Case::RedBlack { fault: None, keys },
            Case::BTree { keys, .. } => Case::BTree { fault: None, keys },
            Case::Lru { keys, capacity, .. } => Case::Lru { fault: None, keys, capacity },
            Case::Graph { vertices, .. } => Case::Graph { fault: None, vertices },
        }
    }

    /// Whether it has hundreds of keys.
    pub fn is_large(self) -> bool {
        matches!(
            self,
            Case::RedBlack { keys: 100.., .. } | Case::BTree { keys: 100.., .. } | Case::Lru { keys: 100.., .. }
        )
    }

    /// The path of its fault in this crate, or `sound`.
    pub fn name(self) -> String {
        let name = match self {
            Case::RedBlack { fault, .. } => fault.map(|fault| format!("red_black::Fault::{fault:?}")),
            Case::BTree { fault, .. } => fault.map(|fault| format!("btree::Fault::{fault:?}")),
            Case::Lru { fault, .. } => fault.map(|fault| format!("lru::Fault::{fault:?}")),
            Case::Graph { fault, .. } => fault.map(|fault| format!("graph::Fault::{fault:?}")),
        };
        name.unwrap_or_else(|| "sound".into())
    }

    /// Runs its `explore!`, and gives the message if that fails.
    pub fn explore(self) -> Result<Exploration, String> {
        let explore = || match self {
            Case::RedBlack { fault, keys } => blocks::red_black(fault, keys),
            Case::BTree { fault, keys } => blocks::btree(fault, keys),
            Case::Lru { fault, keys, capacity } => blocks::lru(fault, keys, capacity),
            Case::Graph { fault, vertices } => blocks::graph(fault, vertices),
        };
        std::panic::catch_unwind(explore).map_err(|payload| *payload.downcast().expect("the payload is no `String`"))
    }
}
