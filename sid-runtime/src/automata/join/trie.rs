//! The states of a table, filed under what they say of some of the parameters.
//!
//! Each edge is one fact, and a state hangs at the end of the path of its facts. A look-up leaves
//! out every subtree whose edge contradicts the frame.

use crate::automata::frame::{Frame, instantiate};
use crate::automata::project::{Projector, Roots};
use crate::automata::summary::{POINTS_TO, Summary, UNSATISFIABLE, fact, unpack};
use crate::logic::system::Var;
use alloc::{vec, vec::Vec};
use core::ops::ControlFlow;

/// The end of a linked list.
const NONE: u32 = u32::MAX;
const ROOT: usize = 0;

#[derive(Clone, Copy, Debug)]
struct Node {
    /// The packed fact on the edge from its parent.
    fact: u32,
    first_child: u32,
    next_sibling: u32,
    first_state: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Trie {
    /// The parameters that it speaks of. Facts about earlier ones lie nearer to the root.
    positions: Vec<Var>,
    nodes: Vec<Node>,
    /// For each state, the next one at the same node.
    next_state: Vec<u32>,
    /// The states without a points-to, and those with one.
    by_points_to: [Vec<u32>; 2],
}

/// Reusable working memory for tries.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    frame: Frame,
    projector: Projector,
    parameters: Vec<Var>,
    projection: Vec<u32>,
    pending: Vec<u32>,
}

impl Trie {
    pub(super) fn new(positions: Vec<Var>) -> Trie {
        let root = Node { fact: 0, first_child: NONE, next_sibling: NONE, first_state: NONE };
        Trie { positions, nodes: vec![root], next_state: Vec::new(), by_points_to: Default::default() }
    }

    pub(super) fn positions(&self) -> &[Var] {
        &self.positions
    }

    /// The number of states.
    pub(super) fn count(&self) -> usize {
        self.next_state.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.nodes.len() * size_of::<Node>() + self.count() * 2 * size_of::<u32>()
    }

    /// Files the table's next state.
    pub(super) fn push(&mut self, summary: Summary<'_>, arity: usize, scratch: &mut Scratch) {
        let state = self.count() as u32;
        self.by_points_to[usize::from(summary.has(POINTS_TO))].push(state);
        if summary.has(UNSATISFIABLE) {
            return self.next_state.push(NONE);
        }
        // Facts may stand at an equal parameter that is left out, so picking some of them would not do.
        let Scratch { frame, projector, parameters, projection, .. } = scratch;
        parameters.extend(parameters.len() + 1..=arity);
        frame.reset(arity + 1);
        frame.apply(summary.0, parameters);
        projection.clear();
        projector.project(frame, &self.positions, Roots::INTERFACE, 0, projection);
        let mut path = Summary(projection).facts();
        path.sort_by_key(|&(_, rank, _)| rank);

        let mut node = ROOT;
        for edge in path {
            let (kind, first, second) = instantiate(edge, &self.positions);
            node = self.child(node, fact(kind, first, second));
        }
        self.next_state.push(core::mem::replace(&mut self.nodes[node].first_state, state));
    }

    /// The child of `parent` along `fact`, which is made if it is missing.
    fn child(&mut self, parent: usize, fact: u32) -> usize {
        let first = self.nodes[parent].first_child;
        let mut child = first;
        while child != NONE && self.nodes[child as usize].fact != fact {
            child = self.nodes[child as usize].next_sibling;
        }
        if child == NONE {
            child = self.nodes.len() as u32;
            self.nodes[parent].first_child = child;
            self.nodes.push(Node { fact, first_child: NONE, next_sibling: first, first_state: NONE });
        }
        child as usize
    }

    /// Reports the states whose path `frame` does not contradict, until `visit` breaks. Returns the
    /// steps that this took.
    pub(super) fn walk(
        &self,
        frame: &Frame,
        arguments: &[Var],
        Scratch { pending, .. }: &mut Scratch,
        mut visit: impl FnMut(u32) -> ControlFlow<()>,
    ) -> u64 {
        const EDGES_PER_STEP: u64 = 4;
        let (mut edges, mut states) = (0, 0);
        pending.clear();
        pending.push(ROOT as u32);
        'walk: while let Some(node) = pending.pop() {
            let Node { first_state: mut state, first_child: mut child, .. } = self.nodes[node as usize];
            while state != NONE {
                states += 1;
                if visit(state).is_break() {
                    break 'walk;
                }
                state = self.next_state[state as usize];
            }
            while child != NONE {
                edges += 1;
                let Node { fact, next_sibling, .. } = self.nodes[child as usize];
                if !frame.contradicts(unpack(fact), arguments) {
                    pending.push(child);
                }
                child = next_sibling;
            }
        }
        1 + states + edges / EDGES_PER_STEP
    }

    /// The first state without a points-to, and the first with one, that are not among the sorted `matches`.
    pub(super) fn first_others(&self, matches: &[u32]) -> [Option<u32>; 2] {
        let first_other =
            |states: &Vec<u32>| states.iter().copied().find(|state| matches.binary_search(state).is_err());
        self.by_points_to.each_ref().map(first_other)
    }
}
