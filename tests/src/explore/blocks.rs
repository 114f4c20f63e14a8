//! The `explore!` blocks that compare each structure with its model, under the default limit.

use crate::explore::{BTree, Graph, GraphModel, Lru, LruModel, RedBlack, btree, graph, lru, red_black};
use sid::Exploration;
use std::collections::BTreeSet;

pub fn red_black(fault: Option<red_black::Fault>, keys: u16) -> Exploration {
    sid::explore! {
        let mut tree = RedBlack::new(fault);
        let mut model = BTreeSet::new();
        invariant tree.valid();
        step { let key = pick!(0..keys); assert_eq!(tree.insert(key), model.insert(key)) }
        step { let key = pick!(0..keys); assert_eq!(tree.remove(&key), model.remove(&key)) }
        step { let key = pick!(0..keys); assert_eq!(tree.contains(&key), model.contains(&key)) }
    }
}

pub fn btree(fault: Option<btree::Fault>, keys: u16) -> Exploration {
    sid::explore! {
        let mut tree = BTree::new(fault);
        let mut model = BTreeSet::new();
        invariant tree.valid();
        step { let key = pick!(0..keys); assert_eq!(tree.insert(key), model.insert(key)) }
        step { let key = pick!(0..keys); assert_eq!(tree.remove(&key), model.remove(&key)) }
        step { let key = pick!(0..keys); assert_eq!(tree.contains(&key), model.contains(&key)) }
    }
}

pub fn lru(fault: Option<lru::Fault>, keys: u16, capacity: usize) -> Exploration {
    sid::explore! {
        let mut cache = Lru::new(capacity, fault);
        let mut model = LruModel::new(capacity);
        invariant cache.valid();
        // The invariant reads no values, so a cache with a wrong one would pass for a state that is known.
        observe cache.values();
        step { let (k, v) = (pick!(0..keys), pick!(['a', 'b'])); assert_eq!(cache.put(k, v), model.put(k, v)) }
        step { let key = pick!(0..keys); assert_eq!(cache.get(&key), model.get(&key)) }
        step { let key = pick!(0..keys); assert_eq!(cache.remove(&key), model.remove(&key)) }
    }
}

pub fn graph(fault: Option<graph::Fault>, vertices: usize) -> Exploration {
    sid::explore! {
        let mut graph = Graph::new(fault);
        let mut model = GraphModel::default();
        invariant graph.valid();
        step if model.vertices < vertices { assert_eq!(graph.add_vertex(), model.add_vertex()) }
        step { let v = pick!(0..model.vertices); graph.remove_vertex(v); model.remove_vertex(v) }
        step {
            let (a, b) = (pick!(0..model.vertices), pick!(0..model.vertices));
            graph.add_edge(a, b);
            model.add_edge(a, b)
        }
        step {
            let (a, b) = (pick!(0..model.vertices), pick!(0..model.vertices));
            assert_eq!(graph.remove_edge(a, b), model.remove_edge(a, b))
        }
    }
}
