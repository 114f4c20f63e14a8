use super::{Edge, EdgeIndex, EdgeType, Node, NodeIndex, StableGraph};

sid::sid! {
    impl<N, E, Ty: EdgeType, Ix: super::IndexType> StableGraph<N, E, Ty, Ix> {
        // The free list of nodes keeps their indices in the fields that are meant for edges.
        location Vertex(i: EdgeIndex<Ix>) -> Node<Option<N>, Ix> {
            at: self.g.nodes.get(i.index()),
            null: EdgeIndex::end(),
            all: (0..self.g.nodes.len()).map(EdgeIndex::new),
        }
        // Each edge is on the list of its source or on the free list, and if it is live, on that of its target.
        location Out(i: EdgeIndex<Ix>) -> Edge<Option<E>, Ix> {
            at: self.g.edges.get(i.index()),
            null: EdgeIndex::end(),
            all: (0..self.g.edges.len()).map(EdgeIndex::new),
        }
        location In(i: EdgeIndex<Ix>) -> Edge<Option<E>, Ix> {
            at: self.g.edges.get(i.index()),
            null: EdgeIndex::end(),
            all: self.edge_indices(),
        }

        pub(crate) fn valid() <= free_nodes(self.free_node._into_edge(), null) * free_edges(self.free_edge)
            * for v in self.node_indices() { vertex(v._into_edge(), v) }
            : { self.node_count == self.node_indices().count(), self.edge_count == self.edge_indices().count() };

        vertex(x: Vertex, v: NodeIndex<Ix>)
            <= exists o i. x -> Node { next: [o, i], .. } * outgoing(o, v) * incoming(i, v);
        outgoing(e: Out, v: NodeIndex<Ix>) <= emp : { e = null }
            | exists n. e -> Edge { weight: Some(_), next: [n, _], node } * outgoing(n, v) : { node[0] == v };
        incoming(e: In, v: NodeIndex<Ix>) <= emp : { e = null }
            | exists n. e -> Edge { weight: Some(_), next: [_, n], node } * incoming(n, v) : { node[1] == v };

        free_nodes(x: Vertex, before: Vertex) <= emp : { x = null }
            | exists n. x -> Node { weight: None, next: [n, before] } * free_nodes(n, x);
        free_edges(e: Out) <= emp : { e = null }
            | exists n. e -> Edge { weight: None, next: [n, _], .. } * free_edges(n);
    }
}
