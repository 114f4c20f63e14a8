use super::{EdgeIndex, NodeIndex, StableGraph};
use crate::Directed;
use trial::{random_runs, record, rejected};

type Graph = StableGraph<(), (), Directed, u8>;

#[test]
fn healthy() {
    random_runs(
        |_| Graph::default(),
        |graph, rng| {
            let [a, b] = [(); 2].map(|()| NodeIndex::new(rng.usize(..8)));
            let has_both = graph.contains_node(a) && graph.contains_node(b);
            match rng.u8(..60) {
                0 => graph.clear_edges(),
                1 => graph.retain_nodes(|_, _| rng.bool()),
                2 => graph.retain_edges(|_, _| rng.bool()),
                3 => *graph = graph.filter_map(|v, _| (v != a).then_some(()), |_, _| rng.bool().then_some(())),
                4 => graph.extend_with_edges([(a, b)]),
                5..=7 if cfg!(feature = "fixed") => graph.reverse(),
                8..=13 => drop(graph.remove_node(a)),
                14..=22 => drop(graph.remove_edge(EdgeIndex::new(rng.usize(..12)))),
                23..=26 if has_both => drop(graph.update_edge(a, b, ())),
                _ if has_both => drop(graph.add_edge(a, b, ())),
                _ if graph.node_count() < 8 => drop(graph.add_node(())),
                _ => {}
            }
            sid::assert_heap!(graph.valid());
        },
    );
}

#[test]
fn reverse() {
    let mut graph = Graph::default();
    let [a, b, _] = [(); 3].map(|()| graph.add_node(()));
    graph.remove_node(a);
    graph.remove_node(b);
    graph.reverse();
    if cfg!(feature = "fixed") {
        sid::assert_heap!(graph.valid());
    } else {
        record("reverse", &rejected(graph.valid(), ""), "free_node");
    }
}

/// The later version has this fault too.
#[test]
fn an_edge_to_a_removed_node() {
    let mut graph = Graph::default();
    let [a, b] = [(); 2].map(|()| graph.add_node(()));
    let edge = graph.add_edge(a, b, ());
    graph.remove_edge(edge);
    graph.remove_node(b);
    graph.try_add_edge(a, b, ()).unwrap_err();
    record("edge", &rejected(graph.valid(), ""), "edge_count");

    // With the count mended, the slot is still on no list.
    graph.edge_count += 1;
    rejected(graph.valid(), "left over");
}

#[test]
fn a_node_too_many() {
    let mut graph = Graph::default();
    while graph.try_add_node(()).is_ok() {}
    record("node", &rejected(graph.valid(), ""), "node_count");
}

#[test]
fn an_edge_on_the_wrong_list() {
    let mut graph = Graph::from_edges([(0, 1), (1, 2)]);
    graph.g.edges[1].node[1] = NodeIndex::new(0);
    rejected(graph.valid(), "node[1] == v");
}
