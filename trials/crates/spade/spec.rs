use super::{FixedDirectedEdgeHandle as Handle, HalfEdgeEntry as Half};
use crate::{HasPosition, HintGenerator, Triangulation, delaunay_core::math::contained_in_circumference as in_circle};

sid::sid! {
    impl<V: HasPosition, DE: Default, UE: Default, F: Default, L: HintGenerator<V::Scalar>>
        crate::DelaunayTriangulation<V, DE, UE, F, L> {
        // Each half-edge is on the ring of its face, and on that of its origin. Its twin is in the same entry.
        location Side(e: Handle) -> Half {
            at: self.dcel.edges.get(e.index() / 2).map(|edge| &edge.entries[e.index() % 2]),
            all: self.fixed_directed_edges(),
        }
        location Spoke(e: Handle) -> Half {
            at: self.dcel.edges.get(e.index() / 2).map(|edge| &edge.entries[e.index() % 2]),
            all: self.fixed_directed_edges(),
        }

        /// A connected plane graph whose faces are triangles, but for the first, which is the outer one.
        pub(crate) fn valid() <= for (f, entry) in self.dcel.faces.iter().enumerate() {
                face(entry.adjacent_edge, f; len) : { f == 0 || len == 3 } }
            * for (v, entry) in self.dcel.vertices.iter().enumerate() { vertex(entry.out_edge, v) } * delaunay()
            : { self.num_vertices().max(1) + self.num_all_faces() == self.num_undirected_edges() + 2 };

        face(x: Side, f: usize; len: usize) <= emp : { x = null, self.num_vertices() < 2, len = 0 }
            | exists n p. x -> Half { next: n, prev: p, face, .. } * sides(n, x, x, p, f; rest)
                : { face.index() == f, len = rest + 1 };
        sides(x: Side, before: Side, first: Side, last: Side, f: usize; len: usize)
            <= emp : { x = first, before = last, len = 0 }
             | exists n. x -> Half { next: n, prev: before, face, .. } * sides(n, x, first, last, f; rest)
                 : { face.index() == f, len = rest + 1 };

        vertex(x: Spoke, v: usize) <= emp : { x = null, self.num_vertices() == 1 }
            | x -> Half { prev, origin, .. } * spokes(prev.rev(), x, v) : { origin.index() == v };
        spokes(x: Spoke, first: Spoke, v: usize) <= emp : { x = first }
            | x -> Half { prev, origin, .. } * spokes(prev.rev(), first, v) : { origin.index() == v };

        /// Triangles turn left and the hull does not. No triangle's circle has a neighbour's corner inside.
        delaunay() <= for e in self.directed_edges() { emp : { let [a, b] = e.positions(), c = e.next().to().position(),
            a != b, e.side_query(c).is_on_left_side() != e.is_outer_edge(),
            e.is_outer_edge() || e.rev().opposite_position().is_none_or(|d| !in_circle(a, b, c, d)) } };
    }
}
