use super::{NodeIndex, StableGraph, edge_index, node_index};
use crate::Directed;
use trial::{explored, rejected};

type Graph = StableGraph<(), (), Directed, u8>;

/// Explores the calls that both versions get right, and some more. `add_node` and `add_edge` panic in a full graph.
macro_rules! explore {
    ($graph:ident $(, steps = $steps:tt)?; $($more:tt)*) => {
        || sid::explore! {
            $(#![limit(steps = $steps)])?
            let mut $graph = Graph::default();
            invariant $graph.valid();
            $($more)*
            step if $graph.node_count() < 8 { $graph.add_node(()); }
            step if $graph.edge_count() < 12 {
                $graph.add_edge(pick!($graph.node_indices()), pick!($graph.node_indices()), ());
            }
            step $graph.update_edge(pick!($graph.node_indices().take(8)), pick!($graph.node_indices().take(8)), ());
            step if $graph.edge_count() < 12 { $graph.extend_with_edges([(pick!(0..3), pick!(0..3))]) }
            step $graph.remove_node(node_index(pick!(0..$graph.g.node_count())));
            step $graph.remove_edge(edge_index(pick!(0..$graph.g.edge_count())));
            step $graph.retain_nodes(|_, _| pick!([true, false]));
            step $graph.retain_edges(|_, _| pick!([true, false]));
            step $graph = $graph.filter_map(|_, _| pick!([Some(()), None]), |_, _| pick!([Some(()), None]));
            step $graph = $graph.clone();
            step $graph.clear_edges();
            step $graph.clear();
        }
    };
}

#[test]
fn reverse() {
    explored("reverse", explore!(graph; step graph.reverse();));
}

#[test]
fn try_add_edge() {
    explored("edge", explore!(graph; step graph.try_add_edge(node_index(pick!(0..4)), node_index(pick!(0..4)), ());));
}

#[test]
#[cfg(feature = "fixed")]
fn try_add_node() {
    explored("node", explore!(graph, steps = 400_000; step graph.try_add_node(());));
}

#[test]
fn an_edge_on_no_list() {
    let mut graph = Graph::from_edges([(0, 1)]);
    graph.remove_edge(edge_index(0));
    graph.free_edge = super::EdgeIndex::end();
    rejected(graph.valid(), "left over");
}

#[test]
fn an_edge_on_the_wrong_list() {
    let mut graph = Graph::from_edges([(0, 1), (1, 2)]);
    graph.g.edges[1].node[1] = NodeIndex::new(0);
    rejected(graph.valid(), "node[1] == v");
}
