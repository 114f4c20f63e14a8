//! The calls of each `explore!` block once more, for the cloning search.

use sid_tests::explore::cloning::{self, Outcome, State};
use sid_tests::explore::{BTree, Case, Graph, GraphModel, Lru, LruModel, RedBlack};
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What makes a call fail, besides a panic.
#[derive(Clone, Copy, PartialEq)]
pub enum Oracle {
    Invariant,
    /// The invariant, or an answer other than the model's.
    Model,
}

/// A structure and its model.
#[derive(Clone, PartialEq, Eq)]
struct Twin<S, M>(S, M);

impl<S: State, M: Clone + Eq + Hash> State for Twin<S, M> {
    fn feed(&self, hasher: &mut impl Hasher) {
        self.0.feed(hasher);
        self.1.hash(hasher);
    }
}

/// Searches a case, as far as `most` states.
pub fn search(case: Case, oracle: Oracle, most: usize) -> Outcome {
    // The last argument makes a call on both, and says whether their answers agree.
    macro_rules! run {
        ($first:expr, $calls:expr, |$real:ident, $model:ident, $call:pat_param| $agrees:expr) => {
            cloning::search($first, most, $calls, |Twin($real, $model), $call| {
                let succeeds = || ($agrees || oracle == Oracle::Invariant) && $real.valid().is_ok();
                catch_unwind(AssertUnwindSafe(succeeds)).unwrap_or(false)
            })
        };
    }
    let with_keys = |kinds: u8, keys: u16| (0..kinds).flat_map(move |kind| (0..keys).map(move |key| (kind, key)));
    macro_rules! set {
        ($tree:expr, $keys:expr) => {
            run!(Twin($tree, BTreeSet::new()), |_| with_keys(3, $keys), |tree, model, (kind, key)| match kind {
                0 => tree.insert(key) == model.insert(key),
                1 => tree.remove(&key) == model.remove(&key),
                _ => tree.contains(&key) == model.contains(&key),
            })
        };
    }
    match case {
        Case::RedBlack { fault, keys } => set!(RedBlack::<u16>::new(fault), keys),
        Case::BTree { fault, keys } => set!(BTree::<u16>::new(fault), keys),
        Case::Lru { fault, keys, capacity } => {
            let first = Twin(Lru::<u16, char>::new(capacity, fault), LruModel::new(capacity));
            run!(first, |_| with_keys(4, keys), |cache, model, (kind, key)| match kind {
                0 => cache.put(key, 'a') == model.put(key, 'a'),
                1 => cache.put(key, 'b') == model.put(key, 'b'),
                2 => cache.get(&key) == model.get(&key),
                _ => cache.remove(&key) == model.remove(&key),
            })
        }
        Case::Graph { fault, vertices } => {
            let first = Twin(Graph::new(fault), GraphModel::default());
            run!(first, |twin| graph_calls(twin.1.vertices, vertices), |graph, model, call| match call {
                GraphCall::AddVertex => graph.add_vertex() == model.add_vertex(),
                GraphCall::RemoveEdge(a, b) => graph.remove_edge(a, b) == model.remove_edge(a, b),
                GraphCall::RemoveVertex(vertex) => {
                    graph.remove_vertex(vertex);
                    model.remove_vertex(vertex);
                    true
                }
                GraphCall::AddEdge(a, b) => {
                    graph.add_edge(a, b);
                    model.add_edge(a, b);
                    true
                }
            })
        }
    }
}

enum GraphCall {
    AddVertex,
    RemoveVertex(usize),
    AddEdge(usize, usize),
    RemoveEdge(usize, usize),
}

fn graph_calls(vertices: usize, most: usize) -> Vec<GraphCall> {
    let mut calls = Vec::from_iter((vertices < most).then_some(GraphCall::AddVertex));
    for a in 0..vertices {
        calls.push(GraphCall::RemoveVertex(a));
        calls.extend((0..vertices).flat_map(|b| [GraphCall::AddEdge(a, b), GraphCall::RemoveEdge(a, b)]));
    }
    calls
}
