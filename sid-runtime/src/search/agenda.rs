//! The atoms that are still to be matched, as two persistent stacks that are cheap to roll back.
//!
//! A call that can run and has only values for arguments is *closed*: it never changes, so one
//! digest covers the whole stack of them. All other goals are *open*.

use super::bindings::{NONE, Term};
use super::memo::Digest;
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    /// A call. With `nonempty`, the case in which it has no cell is dealt with elsewhere.
    Call { predicate: u32, nonempty: bool },
    /// A points-to atom of a rule. Its arguments are the source and the fields that are no payload.
    Cell { predicate: u32, rule: u32, cell: u32 },
}

impl Goal {
    pub(super) fn digest(self, digest: Digest) -> Digest {
        match self {
            Goal::Call { predicate, nonempty } => digest.with(u64::from(predicate) << 2 | u64::from(nonempty)),
            Goal::Cell { predicate, rule, cell } => {
                digest.with(u64::from(predicate) << 2 | 2).with(u64::from(rule) << 32 | u64::from(cell))
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Node {
    goal: Goal,
    /// Its arguments, as a range of `Agenda::arguments`. Younger goals start later.
    start: u32,
    end: u32,
    next: u32,
    /// For a closed goal, the digest of it and all below.
    digest: Digest,
}

/// The tops of the stacks and what goes with them. Copying it takes a checkpoint.
#[derive(Clone, Copy)]
pub(super) struct Tops {
    closed: u32,
    open: u32,
    pub(super) open_count: u32,
    /// The least number of cells that the goals need.
    pub(super) promised: u64,
    nodes: u32,
    arguments: u32,
}

pub(super) struct Agenda {
    nodes: Vec<Node>,
    arguments: Vec<Term>,
    pub(super) tops: Tops,
    passed: Vec<Node>,
}

impl Agenda {
    pub(super) fn new() -> Self {
        let tops = Tops { closed: NONE, open: NONE, open_count: 0, promised: 0, nodes: 0, arguments: 0 };
        Agenda { nodes: Vec::new(), arguments: Vec::new(), tops, passed: Vec::new() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.tops.closed == NONE && self.tops.open == NONE
    }

    /// Whether all that is left is one open call of `predicate`.
    pub(super) fn is_single_call(&self, predicate: u32) -> bool {
        let top = self.open().next().map(|(_, goal, _)| goal);
        self.tops.closed == NONE && self.tops.open_count == 1 && top == Some(Goal::Call { predicate, nonempty: false })
    }

    pub(super) fn bytes(&self) -> usize {
        self.nodes.len() * size_of::<Node>() + self.arguments.len() * size_of::<Term>()
    }

    pub(super) fn closed_digest(&self) -> Digest {
        self.nodes.get(self.tops.closed as usize).map_or(Digest::default(), |node| node.digest)
    }

    /// The age of the top closed goal; larger is younger.
    pub(super) fn closed_age(&self) -> Option<u32> {
        self.nodes.get(self.tops.closed as usize).map(|node| node.start)
    }

    /// The open goals from the top down, each with its age and arguments.
    pub(super) fn open(&self) -> impl Iterator<Item = (u32, Goal, &[Term])> {
        let node = |at: u32| self.nodes.get(at as usize);
        core::iter::successors(node(self.tops.open), move |above| node(above.next))
            .map(|node| (node.start, node.goal, &self.arguments[node.start as usize..node.end as usize]))
    }

    /// Adds a goal. It is closed if it `can_run` and its arguments are values.
    #[inline]
    pub(super) fn push(&mut self, goal: Goal, arguments: &[Term], can_run: bool) {
        let start = self.arguments.len() as u32;
        self.arguments.extend_from_slice(arguments);
        let mut node =
            Node { goal, start, end: self.arguments.len() as u32, next: self.tops.open, digest: Digest::default() };
        if can_run && arguments.iter().all(|term| term.is_value()) {
            node.digest = arguments.iter().fold(goal.digest(node.digest), |digest, term| digest.with(term.id.into()));
            node.digest += self.closed_digest();
            node.next = core::mem::replace(&mut self.tops.closed, self.nodes.len() as u32);
        } else {
            self.tops.open = self.nodes.len() as u32;
            self.tops.open_count += 1;
        }
        self.nodes.push(node);
    }

    /// Takes the top closed goal, or the open goal with `depth` above it.
    #[inline]
    pub(super) fn take(&mut self, depth: Option<usize>, arguments: &mut Vec<Term>) -> Goal {
        let top = if depth.is_some() { &mut self.tops.open } else { &mut self.tops.closed };
        for _ in 0..depth.unwrap_or(0) {
            self.passed.push(self.nodes[*top as usize]);
            *top = self.nodes[*top as usize].next;
        }
        let (at, node) = (*top, self.nodes[*top as usize]);
        arguments.clear();
        arguments.extend_from_slice(&self.arguments[node.start as usize..node.end as usize]);
        *top = node.next;
        // With no checkpoint over it, the youngest goal's room is free again.
        if depth.is_none() && at as usize + 1 == self.nodes.len() && at >= self.tops.nodes {
            self.nodes.pop();
            self.arguments.truncate(node.start as usize);
        }
        while let Some(above) = self.passed.pop() {
            self.nodes.push(Node { next: *top, ..above });
            *top = self.nodes.len() as u32 - 1;
        }
        self.tops.open_count -= u32::from(depth.is_some());
        node.goal
    }

    pub(super) fn checkpoint(&mut self) -> Tops {
        (self.tops.nodes, self.tops.arguments) = (self.nodes.len() as u32, self.arguments.len() as u32);
        self.tops
    }

    pub(super) fn roll_back(&mut self, tops: Tops) {
        self.nodes.truncate(tops.nodes as usize);
        self.arguments.truncate(tops.arguments as usize);
        self.tops = tops;
    }
}
