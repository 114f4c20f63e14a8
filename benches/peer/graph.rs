//! The peer's harness for the graph.

use crate::CASE;
use proptest::prelude::*;
use proptest_state_machine::{ReferenceStateMachine, StateMachineTest};
use sid_tests::explore::{Case, Graph, GraphModel};

#[derive(Clone, Debug)]
pub enum Call {
    AddVertex,
    RemoveVertex(usize),
    AddEdge((usize, usize)),
    RemoveEdge((usize, usize)),
}

/// The model, and whether its latest removal of an edge found one.
type State = (GraphModel, bool);

pub struct Test;

impl ReferenceStateMachine for Test {
    type State = State;
    type Transition = Call;

    fn init_state() -> BoxedStrategy<State> {
        Just(State::default()).boxed()
    }

    fn transitions((model, _): &State) -> BoxedStrategy<Call> {
        let vertex = || 0..model.vertices.max(1);
        prop_oneof![
            Just(Call::AddVertex),
            vertex().prop_map(Call::RemoveVertex),
            (vertex(), vertex()).prop_map(Call::AddEdge),
            (vertex(), vertex()).prop_map(Call::RemoveEdge),
        ]
        .boxed()
    }

    fn preconditions((model, _): &State, call: &Call) -> bool {
        let Case::Graph { vertices, .. } = CASE.get() else { unreachable!() };
        match *call {
            Call::AddVertex => model.vertices < vertices,
            Call::RemoveVertex(vertex) => vertex < model.vertices,
            Call::AddEdge((a, b)) | Call::RemoveEdge((a, b)) => a.max(b) < model.vertices,
        }
    }

    fn apply((mut model, mut was_there): State, call: &Call) -> State {
        match *call {
            Call::AddVertex => _ = model.add_vertex(),
            Call::RemoveVertex(vertex) => model.remove_vertex(vertex),
            Call::AddEdge((a, b)) => model.add_edge(a, b),
            Call::RemoveEdge((a, b)) => was_there = model.remove_edge(a, b),
        }
        (model, was_there)
    }
}

impl StateMachineTest for Test {
    type SystemUnderTest = Graph;
    type Reference = Self;

    fn init_test(_: &State) -> Graph {
        let Case::Graph { fault, .. } = CASE.get() else { unreachable!() };
        Graph::new(fault)
    }

    fn apply(mut graph: Graph, (model, was_there): &State, call: Call) -> Graph {
        match call {
            Call::AddVertex => assert_eq!(graph.add_vertex(), model.vertices - 1),
            Call::RemoveVertex(vertex) => graph.remove_vertex(vertex),
            Call::AddEdge((a, b)) => graph.add_edge(a, b),
            Call::RemoveEdge((a, b)) => assert_eq!(graph.remove_edge(a, b), *was_there),
        }
        sid::assert_heap!(graph.valid());
        graph
    }
}
