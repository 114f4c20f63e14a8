//! A directed multigraph, with each edge on a list of its source and on one of its target. The last vertex or edge
//! takes the place of a removed one.

use crate::explore::cloning::State;
use std::hash::{Hash, Hasher};

/// A mistake that the graph can be told to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// An edge from a vertex to itself is put on the outgoing list only.
    LoopLinkedOnce,
    /// The incoming list still has the old number of an edge that has moved.
    MovedEdgeKeepsNumber,
    /// Of the edges into a vertex that has moved, only the first is told.
    OneTargetRenumbered,
    /// The search for an edge to remove gives up after two.
    ShortSearch,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Vertex {
    first_out: Option<usize>,
    first_in: Option<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Edge {
    source: usize,
    target: usize,
    next_out: Option<usize>,
    next_in: Option<usize>,
}

/// Vertices, numbered from zero, and edges between them.
#[derive(Clone, PartialEq, Eq)]
pub struct Graph {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    fault: Option<Fault>,
}

sid::sid! {
    impl Graph {
        location Out(i: usize) -> Edge { at: self.edges.get(i), all: 0..self.edges.len() }
        location In(i: usize) -> Edge { at: self.edges.get(i), all: 0..self.edges.len() }

        /// Each edge is once on the list of its source, and once on that of its target.
        pub fn valid() <= for (v, vertex) in self.vertices.iter().enumerate() {
            outgoing(vertex.first_out, v) * incoming(vertex.first_in, v)
        };

        outgoing(e: Out, v: usize) <= emp : { e = null }
            | exists n. e -> Edge { source: v, next_out: n, .. } * outgoing(n, v);
        incoming(e: In, v: usize) <= emp : { e = null }
            | exists n. e -> Edge { target: v, next_in: n, .. } * incoming(n, v);
    }
}

impl Graph {
    /// An empty graph, which makes this mistake.
    pub fn new(fault: Option<Fault>) -> Self {
        Graph { vertices: Vec::new(), edges: Vec::new(), fault }
    }

    /// Adds a vertex, and gives its number.
    pub fn add_vertex(&mut self) -> usize {
        self.vertices.push(Vertex::default());
        self.vertices.len() - 1
    }

    /// Adds an edge, also if there is one like it.
    pub fn add_edge(&mut self, source: usize, target: usize) {
        let (number, is_skipped) = (self.edges.len(), source == target && self.fault == Some(Fault::LoopLinkedOnce));
        let next_out = self.vertices[source].first_out.replace(number);
        let next_in = if is_skipped { None } else { self.vertices[target].first_in.replace(number) };
        self.edges.push(Edge { source, target, next_out, next_in });
    }

    fn outgoing(&self, vertex: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.vertices[vertex].first_out, |&edge| self.edges[edge].next_out)
    }

    fn incoming(&self, vertex: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.vertices[vertex].first_in, |&edge| self.edges[edge].next_in)
    }

    /// Replaces the two links that lead to an edge.
    fn redirect(&mut self, edge: usize, outgoing: Option<usize>, incoming: Option<usize>) {
        let Edge { source, target, .. } = self.edges[edge];
        let before = self.outgoing(source).take_while(|&other| other != edge).last();
        *before.map_or(&mut self.vertices[source].first_out, |before| &mut self.edges[before].next_out) = outgoing;
        let before = self.incoming(target).take_while(|&other| other != edge).last();
        *before.map_or(&mut self.vertices[target].first_in, |before| &mut self.edges[before].next_in) = incoming;
    }

    fn delete(&mut self, edge: usize) {
        self.redirect(edge, self.edges[edge].next_out, self.edges[edge].next_in);
        let last = self.edges.len() - 1;
        if edge != last {
            self.redirect(
                last,
                Some(edge),
                Some(if self.fault == Some(Fault::MovedEdgeKeepsNumber) { last } else { edge }),
            );
        }
        self.edges.swap_remove(edge);
    }

    /// Removes one edge between these vertices, and says whether there was any.
    pub fn remove_edge(&mut self, source: usize, target: usize) -> bool {
        let most = if self.fault == Some(Fault::ShortSearch) { 2 } else { usize::MAX };
        let found = self.outgoing(source).take(most).find(|&edge| self.edges[edge].target == target);
        found.map(|edge| self.delete(edge)).is_some()
    }

    /// Removes a vertex with its edges.
    pub fn remove_vertex(&mut self, vertex: usize) {
        while let Some(edge) = self.vertices[vertex].first_out.or(self.vertices[vertex].first_in) {
            self.delete(edge);
        }
        self.vertices.swap_remove(vertex);
        if vertex < self.vertices.len() {
            for edge in Vec::from_iter(self.outgoing(vertex)) {
                self.edges[edge].source = vertex;
            }
            let most = if self.fault == Some(Fault::OneTargetRenumbered) { 1 } else { usize::MAX };
            for edge in Vec::from_iter(self.incoming(vertex).take(most)) {
                self.edges[edge].target = vertex;
            }
        }
    }
}

impl State for Graph {
    fn feed(&self, hasher: &mut impl Hasher) {
        (&self.vertices, &self.edges).hash(hasher);
    }
}
