//! A tree, a map beside a model, and a graph with handles.

use crate::graph::Graph;
use crate::map::{Map, Tree};
use crate::support::{message_of, parts};
use std::collections::BTreeMap;

fn every_small_tree() {
    sid::explore! {
        let mut tree = Tree::new();
        invariant tree.valid();
        step tree.insert(pick!(0..8));
        step tree.remove(&pick!(0..8));
        step tree.pop();
    };
}

#[test]
fn a_broken_tree_gives_its_shortest_program() {
    let message = message_of(every_small_tree);
    let [first, ..] = parts(&message);
    assert!(first.starts_with("`tree.valid()` fails after 5 steps, and no shorter way was found among "), "{first}");
    assert_program!(message, {
        let mut tree = Tree::new();
        tree.insert(0);
        tree.insert(1);
        tree.insert(2);
        tree.insert(3);
        tree.pop();
        sid::assert_heap!(tree.valid());
    });
    assert_eq!(message, message_of(every_small_tree));
}

fn choose(n: usize, k: usize) -> usize {
    (0..k).fold(1, |product, i| product * (n - i) / (i + 1))
}

#[test]
fn a_map_agrees_with_its_model() {
    let found = sid::explore! {
        #![limit(steps = 2_000_000)]
        let mut map = Map::new();
        let mut model = BTreeMap::new();
        invariant map.valid();
        step { let (k, v) = (pick!(0..6), pick!(['a', 'b'])); assert_eq!(map.insert(k, v), model.insert(k, v)) }
        step { let k = pick!(0..6); assert_eq!(map.remove(&k), model.remove(&k)) }
        step map = map.clone();
    };
    assert!(found.is_complete());
    // The keys, the shape of their tree, and their values.
    assert_eq!(found.states(), (0..=6).map(|n| (choose(6, n) * choose(2 * n, n) / (n + 1)) << n).sum());
}

#[test]
fn a_graph_is_explored_through_its_handles() {
    let found = sid::explore! {
        let mut graph = Graph::new();
        let mut ids = Vec::new();
        invariant graph.valid();
        step if ids.len() < 3 { ids.push(graph.add_node(())) }
        step graph.try_add_edge(pick!(ids.clone()), pick!(ids.clone()), ());
        step graph.remove_node(pick!(ids.clone()));
        step graph.retain_edges(|_, _| pick!([true, false]));
    };
    let graphs = |nodes| (0..=nodes).map(move |live| choose(nodes, live) * (1 + live.pow(2) + live.pow(4)));
    assert_eq!((found.states(), found.is_complete()), ((0..=3).flat_map(graphs).sum(), true));
}
