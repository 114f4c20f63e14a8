//! Projection: the summary of a frame as seen from some of its variables. All others are judged
//! here, once and for all, for establishment and garbage.

use super::frame::{Frame, Status};
use super::summary::{
    ALLOCATED, ANCHORED, Block, CYCLIC, DANGLING, EQUAL, GARBAGE, NEEDS_EDGES, REACHABILITY, REACHES, Tracking,
    UNEQUAL, fact, header,
};
use crate::logic::system::{NULL, Var};
use alloc::vec::Vec;

const NONE: u32 = u32::MAX;

/// The variables that count as free when the others are judged.
#[derive(Clone, Copy, Debug)]
pub struct Roots<'a> {
    /// These do.
    pub free: &'a [Var],
    /// Whether those of the interface do.
    pub interface: bool,
}

impl Roots<'_> {
    /// The interface alone, as for a rule.
    pub const INTERFACE: Self = Roots { free: &[], interface: true };
}

/// Reusable working memory for projections.
#[derive(Clone, Debug, Default)]
pub struct Projector {
    /// For a class, its first position in the interface.
    position: Vec<u32>,
    /// The interface's classes, `null` aside, by ascending position.
    visible: Vec<Var>,
    /// Edges between classes as linked lists: the first of each class, then (target, next).
    first_edge: Vec<u32>,
    edges: Vec<(u32, u32)>,
    seen: Vec<bool>,
    queue: Vec<Var>,
    incoming: Vec<u32>,
}

fn refill<T: Copy>(buffer: &mut Vec<T>, len: usize, value: T) {
    buffer.clear();
    buffer.resize(len, value);
}

impl Projector {
    /// Appends to `out` the summary of `frame` whose parameters are `interface`.
    pub fn project(
        &mut self,
        frame: &Frame,
        interface: &[Var],
        roots: Roots<'_>,
        tracking: Tracking,
        out: &mut Vec<u32>,
    ) {
        let Roots { free, interface: spared } = roots;
        let start = out.len();
        out.push(0);
        self.relate(frame, interface, out);
        let mut flags = frame.flags;
        if tracking & NEEDS_EDGES != 0 {
            self.link(frame);
            self.list_reachable(out);
        }
        if tracking & CYCLIC != 0 && flags & CYCLIC == 0 && self.has_cycle() {
            flags |= CYCLIC;
        }
        if tracking & DANGLING != 0 && flags & DANGLING == 0 {
            self.start_from(frame, free);
            self.list_anchored(0, out);
            if self.any_hidden(frame, spared, |class| frame.classes[class].status != Status::Taken) {
                flags |= DANGLING;
            }
        }
        if tracking & GARBAGE != 0 && flags & GARBAGE == 0 {
            self.start_from(frame, free);
            self.spread();
            self.list_anchored(1, out);
            if spared {
                self.queue.clone_from(&self.visible);
                self.spread();
            }
            if self.any_hidden(frame, spared, |_| true) {
                flags |= GARBAGE;
            }
        }
        out[start] = header(flags & tracking & !REACHABILITY, interface.len());
    }

    /// Lists the equalities, allocations and disequalities, parameter by parameter.
    fn relate(&mut self, frame: &Frame, interface: &[Var], out: &mut Vec<u32>) {
        refill(&mut self.position, frame.variables(), NONE);
        self.visible.clear();
        let position = self.position.as_mut_slice();
        position[NULL] = 0;
        let (first_block, blocks) = (out.len(), Block::count(interface.len()));
        if blocks > 0 {
            out.resize(first_block + blocks, 0);
        }
        let note_status = |out: &mut Vec<u32>, kind: u32, at: usize| match blocks {
            0 => out.push(fact(kind, at, 0)),
            _ => out[first_block + (at - 1) / Block::WIDTH] |= Block::only(kind, (at - 1) % Block::WIDTH).0,
        };
        let mut at = 0;
        while at < interface.len() {
            let class = frame.find(interface[at]);
            at += 1;
            if class == NULL {
                note_status(out, EQUAL, at);
                continue;
            }
            if position[class] != NONE {
                out.push(fact(EQUAL, at, position[class] as usize));
                continue;
            }
            position[class] = at as u32;
            self.visible.push(class);
            let status = frame.classes[class].status;
            match status {
                Status::Taken => note_status(out, ALLOCATED, at),
                Status::NonNull => note_status(out, UNEQUAL, at),
                Status::Unknown => {}
            }
            let first = out.len();
            for &other in &frame.apart[class] {
                let other = frame.find(other as usize);
                let implied = other == NULL || status == Status::Taken && frame.is_taken(other);
                if position[other] != NONE && !implied {
                    let unequal = fact(UNEQUAL, at, position[other] as usize);
                    if let Err(place) = out[first..].binary_search(&unequal) {
                        out.insert(first + place, unequal);
                    }
                }
            }
        }
    }

    fn link(&mut self, frame: &Frame) {
        refill(&mut self.first_edge, frame.variables(), NONE);
        self.edges.clear();
        for &(from, to) in &frame.edges {
            let first = &mut self.first_edge[frame.find(from as usize)];
            self.edges.push((frame.find(to as usize) as u32, *first));
            *first = self.edges.len() as u32 - 1;
        }
    }

    fn start_from(&mut self, frame: &Frame, variables: &[Var]) {
        refill(&mut self.seen, frame.variables(), false);
        self.queue.clear();
        for &variable in variables {
            let class = frame.find(variable);
            self.seen[class] = true;
            self.queue.push(class);
        }
    }

    /// Marks as seen all that the queue reaches in one step or more.
    fn spread(&mut self) {
        while let Some(class) = self.queue.pop() {
            let mut edge = self.first_edge[class];
            while edge != NONE {
                let (to, next) = self.edges[edge as usize];
                if !core::mem::replace(&mut self.seen[to as usize], true) {
                    self.queue.push(to as usize);
                }
                edge = next;
            }
        }
    }

    fn list_reachable(&mut self, out: &mut Vec<u32>) {
        for at in 0..self.visible.len() {
            let from = self.visible[at];
            if self.first_edge[from] == NONE {
                continue;
            }
            refill(&mut self.seen, self.position.len(), false);
            self.queue.clear();
            self.queue.push(from);
            self.spread();
            for &to in [NULL].iter().chain(&self.visible) {
                if self.seen[to] {
                    out.push(fact(REACHES, self.position[from] as usize, self.position[to] as usize));
                }
            }
        }
    }

    fn list_anchored(&self, how: usize, out: &mut Vec<u32>) {
        for &class in &self.visible {
            if self.seen[class] {
                out.push(fact(ANCHORED, self.position[class] as usize, how));
            }
        }
    }

    /// Whether some class that is neither seen nor in a `spared` interface passes `test`.
    fn any_hidden(&self, frame: &Frame, spared: bool, test: impl Fn(Var) -> bool) -> bool {
        (1..frame.variables()).any(|class| {
            (!spared || self.position[class] == NONE) && !self.seen[class] && frame.find(class) == class && test(class)
        })
    }

    /// Peels off classes that nothing points to; an edge that survives lies on or after a cycle.
    fn has_cycle(&mut self) -> bool {
        refill(&mut self.incoming, self.position.len(), 0);
        for &(to, _) in &self.edges {
            self.incoming[to as usize] += 1;
        }
        self.queue.clear();
        self.queue.extend((0..self.incoming.len()).filter(|&class| self.incoming[class] == 0));
        let mut left = self.edges.len();
        while let Some(class) = self.queue.pop() {
            let mut edge = self.first_edge[class];
            while edge != NONE {
                let (to, next) = self.edges[edge as usize];
                self.incoming[to as usize] -= 1;
                if self.incoming[to as usize] == 0 {
                    self.queue.push(to as usize);
                }
                left -= 1;
                edge = next;
            }
        }
        left > 0
    }
}
