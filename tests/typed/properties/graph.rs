//! A graph whose edges are on the lists of both their ends.

use crate::{Arrow, Finding, Part, Structure, agree, any_link, arrows};
use fastrand::Rng;
use sid::{Address, Violation, sid};

#[derive(Clone, Copy, Debug, PartialEq)]
struct EdgeId(u32);

const END: EdgeId = EdgeId(u32::MAX);

struct Edge {
    ends: [usize; 2],
    next: [EdgeId; 2],
}

struct Graph {
    /// For each direction, the first edge of each vertex.
    outgoing: Vec<EdgeId>,
    incoming: Vec<EdgeId>,
    edges: Vec<Edge>,
}

sid! {
    impl Graph {
        location Out(e: EdgeId) -> Edge { at: self.edges.get(e.0 as usize), null: END, all: (0..self.edges.len()).map(id) }
        location In(e: EdgeId) -> Edge { at: self.edges.get(e.0 as usize), null: END, all: (0..self.edges.len()).map(id) }

        fn valid() <= for v in 0..self.outgoing.len() { from(self.outgoing[v], v) * to(self.incoming[v], v) };
        from(e: Out, v: usize) <= emp : { e = null } | exists n. e -> Edge { ends: [v, _], next: [n, _] } * from(n, v);
        to(e: In, v: usize) <= emp : { e = null } | exists n. e -> Edge { ends: [_, v], next: [_, n] } * to(n, v);
    }
}

fn id(number: usize) -> EdgeId {
    EdgeId(number as u32)
}

fn number(id: EdgeId) -> Option<usize> {
    (id != END).then_some(id.0 as usize)
}

impl Graph {
    fn first(&mut self, side: usize, vertex: usize) -> &mut EdgeId {
        &mut [&mut self.outgoing, &mut self.incoming].into_iter().nth(side).unwrap()[vertex]
    }

    /// Each vertex with each edge on its list, unless a list leaves the graph or has no end.
    fn on_lists(&self, side: usize) -> Option<Vec<(usize, usize)>> {
        let mut pairs = Vec::new();
        for (vertex, &first) in [&self.outgoing, &self.incoming][side].iter().enumerate() {
            let mut at = first;
            while let Some(edge) = number(at) {
                at = self.edges.get(edge).filter(|_| pairs.len() < self.edges.len())?.next[side];
                pairs.push((edge, vertex));
            }
        }
        pairs.sort_unstable();
        Some(pairs)
    }
}

impl Structure for Graph {
    fn random(rng: &mut Rng, size: usize) -> Graph {
        let vertices = 1 + rng.usize(..=size / 3);
        let mut graph = Graph { outgoing: vec![END; vertices], incoming: vec![END; vertices], edges: Vec::new() };
        for edge in 0..size {
            let ends = [(); 2].map(|()| rng.usize(..vertices));
            let next = [0, 1].map(|side| std::mem::replace(graph.first(side, ends[side]), id(edge)));
            graph.edges.push(Edge { ends, next });
        }
        graph
    }

    fn damage(&mut self, rng: &mut Rng) -> Vec<Part> {
        let (side, vertex) = (rng.usize(..2), rng.usize(..self.outgoing.len()));
        let link = any_link(rng, self.edges.len() + 1).map_or(END, id);
        let Some(at) = any_link(rng, self.edges.len()) else {
            *self.first(side, vertex) = link;
            return vec![Part::Header];
        };
        match rng.bool() {
            true => self.edges[at].next[side] = link,
            false => self.edges[at].ends[side] = vertex,
        }
        vec![Part::Node(at)]
    }

    fn by_hand(&self) -> Finding {
        let expected = |side: usize| self.edges.iter().map(|edge| edge.ends[side]).enumerate().collect();
        if (0..2).all(|side| self.on_lists(side) == Some(expected(side))) { Finding::Valid } else { Finding::Broken }
    }

    fn by_predicate(&self) -> Result<(), Violation<Address>> {
        self.valid()
    }

    fn arrows(&self) -> Vec<Arrow> {
        let mut all = Vec::new();
        for (name, firsts) in [("outgoing", &self.outgoing), ("incoming", &self.incoming)] {
            let links = firsts.iter().enumerate().map(|(vertex, &first)| (format!("{name}[{vertex}]"), number(first)));
            all.extend(arrows(Part::Header, links));
        }
        for (own, Edge { next, .. }) in self.edges.iter().enumerate() {
            all.extend(arrows(Part::Node(own), [("next[0]", number(next[0])), ("next[1]", number(next[1]))]));
        }
        all
    }

    fn listed(&self) -> Vec<Address> {
        self.edges.iter().map(|edge| Address::of(edge)).collect()
    }
}

#[test]
fn verdicts_agree() {
    agree::<Graph>(4);
}
