//! The composition kernel: what is definite about the variables of one symbolic heap, built up
//! atom by atom and state by state, with undo.

use super::summary::{
    ALLOCATED, EQUAL, Fact, NEEDS_EDGES, POINTS_TO, REACHES, Summary, Tracking, UNEQUAL, UNSATISFIABLE, unpack,
};
use crate::logic::system::{Comparison, NULL, SymbolicHeap, Var};
use alloc::vec::Vec;

/// What is known of a class's relation to `null` and to the heap. Later variants imply more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Status {
    Unknown,
    NonNull,
    /// Allocated, or the class of `null`: either way it differs from every other taken class.
    Taken,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Class {
    parent: u32,
    size: u32,
    pub(super) status: Status,
}

#[derive(Clone, Copy, Debug)]
enum Undo {
    Merged(u32),
    Status(u32, Status),
    Apart(u32, u32),
}

/// A point to which a frame can be rolled back.
#[derive(Clone, Copy, Debug, Default)]
pub struct Checkpoint {
    trail: usize,
    edges: usize,
    flags: u32,
}

/// Equalities as a union-find, with each class's allocation and disequalities.
///
/// The methods that add a fact return false on a contradiction. The frame is then meaningless
/// until it is rolled back or reset.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub(super) classes: Vec<Class>,
    /// For a class, variables that differ from it. Differing from `null` is in the status instead.
    pub(super) apart: Vec<Vec<u32>>,
    pub(super) edges: Vec<(u32, u32)>,
    pub(super) flags: u32,
    trail: Vec<Undo>,
}

impl Frame {
    /// A frame that knows nothing about `variables` variables, `null` among them.
    pub fn new(variables: usize) -> Self {
        let mut frame = Frame::default();
        frame.reset(variables);
        frame
    }

    /// The frame of the cells and comparisons of `heap`, unless they contradict each other.
    pub fn of(heap: &SymbolicHeap) -> Option<Self> {
        let mut frame = Frame::default();
        frame.load(heap).then_some(frame)
    }

    /// Forgets everything but keeps the memory.
    pub fn reset(&mut self, variables: usize) {
        while let Some(undo) = self.trail.pop() {
            if let Undo::Apart(class, _) = undo {
                self.apart[class as usize].clear();
            }
        }
        self.classes.clear();
        self.classes.extend((0..variables as u32).map(|parent| Class { parent, size: 1, status: Status::Unknown }));
        self.classes[NULL].status = Status::Taken;
        if self.apart.len() < variables {
            self.apart.resize_with(variables, Vec::new);
        }
        self.edges.clear();
        self.flags = 0;
    }

    /// Starts again from the cells and comparisons of `heap`.
    pub fn load(&mut self, heap: &SymbolicHeap) -> bool {
        self.reset(heap.variables.len());
        heap.cells.iter().all(|cell| self.points_to(cell.source, cell.fields.iter().flatten().copied()))
            && heap.pure.iter().all(|comparison| self.compare(comparison))
    }

    /// The number of variables, `null` among them.
    pub fn variables(&self) -> usize {
        self.classes.len()
    }

    /// The representative of the variable's class. That of `null` is always `null`.
    #[inline(always)]
    pub fn find(&self, mut variable: Var) -> Var {
        let classes = self.classes.as_slice();
        loop {
            let parent = classes[variable].parent as usize;
            if parent == variable {
                return variable;
            }
            variable = parent;
        }
    }

    #[inline(always)]
    fn status(&self, class: Var) -> u8 {
        self.classes.as_slice()[class].status as u8
    }

    /// Whether the variable is definitely allocated or `null`.
    #[inline(always)]
    pub fn is_taken(&self, variable: Var) -> bool {
        self.status(self.find(variable)) == Status::Taken as u8
    }

    /// Whether anything is known that a fact about the variable could contradict.
    #[inline]
    pub(super) fn constrains(&self, variable: Var) -> bool {
        let class = self.find(variable);
        self.classes[class].status != Status::Unknown || self.classes[class].size > 1 || !self.apart[class].is_empty()
    }

    /// Whether the variables are definitely equal.
    #[inline(always)]
    pub fn are_equal(&self, left: Var, right: Var) -> bool {
        self.find(left) == self.find(right)
    }

    /// Whether the variables are definitely unequal.
    #[inline]
    pub fn are_unequal(&self, left: Var, right: Var) -> bool {
        let (left, right) = (self.find(left), self.find(right));
        left != right && self.classes_differ(left, right)
    }

    #[inline(always)]
    fn classes_differ(&self, left: Var, right: Var) -> bool {
        if left == NULL || right == NULL {
            return self.status(left + right) != Status::Unknown as u8;
        }
        if self.status(left) == Status::Taken as u8 && self.status(right) == Status::Taken as u8 {
            return true;
        }
        let (of_left, of_right) = (&self.apart[left], &self.apart[right]);
        let (list, other) = if of_left.len() < of_right.len() { (of_left, right) } else { (of_right, left) };
        list.iter().any(|&variable| self.find(variable as usize) == other)
    }

    #[inline(always)]
    fn raise(&mut self, class: Var, status: Status) {
        let known = &mut self.classes[class].status;
        if (*known as u8) < status as u8 {
            self.trail.push(Undo::Status(class as u32, *known));
            *known = status;
        }
    }

    /// Adds `left = right`.
    #[inline]
    pub fn equate(&mut self, left: Var, right: Var) -> bool {
        let (left, right) = (self.find(left), self.find(right));
        if left == right {
            return true;
        }
        if self.classes_differ(left, right) {
            return false;
        }
        let left_wins = left == NULL || right != NULL && self.classes[left].size >= self.classes[right].size;
        let (root, child) = if left_wins { (left, right) } else { (right, left) };
        self.classes[child].parent = root as u32;
        self.classes[root].size += self.classes[child].size;
        self.trail.push(Undo::Merged(child as u32));
        self.raise(root, self.classes[child].status);
        if !self.apart[child].is_empty() {
            self.inherit_disequalities(root, child);
        }
        true
    }

    fn inherit_disequalities(&mut self, root: Var, child: Var) {
        let inherited = core::mem::take(&mut self.apart[child]);
        if root == NULL {
            for &variable in &inherited {
                self.raise(self.find(variable as usize), Status::NonNull);
            }
        } else {
            self.trail.push(Undo::Apart(root as u32, self.apart[root].len() as u32));
            self.apart[root].extend_from_slice(&inherited);
        }
        self.apart[child] = inherited;
    }

    /// Adds `left != right`.
    #[inline]
    pub fn separate(&mut self, left: Var, right: Var) -> bool {
        let (left, right) = (self.find(left), self.find(right));
        if left == right {
            return false;
        }
        if left == NULL || right == NULL {
            self.raise(left + right, Status::NonNull);
        } else if !self.classes_differ(left, right) {
            for (class, other) in [(left, right), (right, left)] {
                self.trail.push(Undo::Apart(class as u32, self.apart[class].len() as u32));
                self.apart[class].push(other as u32);
            }
        }
        true
    }

    /// Adds an equality or a disequality.
    pub fn compare(&mut self, comparison: &Comparison) -> bool {
        let Comparison { left, right, equal, .. } = *comparison;
        if equal { self.equate(left, right) } else { self.separate(left, right) }
    }

    /// Adds a cell at `variable`, apart from all cells so far.
    #[inline]
    pub fn allocate(&mut self, variable: Var) -> bool {
        let class = self.find(variable);
        let vacant = self.status(class) != Status::Taken as u8;
        self.raise(class, Status::Taken);
        vacant
    }

    /// Adds `source -> (fields)`.
    pub fn points_to(&mut self, source: Var, fields: impl Iterator<Item = Var>) -> bool {
        self.flags |= POINTS_TO;
        self.edges.extend(fields.map(|field| (source as u32, field as u32)));
        self.allocate(source)
    }

    /// Adds a call whose unfolding has this summary.
    #[inline]
    pub fn apply(&mut self, summary: &[u32], arguments: &[Var]) -> bool {
        self.flags |= Summary(summary).flags();
        let (mut consistent, mut at) = (summary[0] & UNSATISFIABLE == 0, 1);
        if Summary(summary).has_blocks() {
            consistent = self.apply_blocks(Summary(summary), arguments);
            at = Summary(summary).list_start();
        }
        while consistent && at < summary.len() {
            consistent = self.add(instantiate(unpack(summary[at]), arguments));
            at += 1;
        }
        consistent
    }

    #[cold]
    fn apply_blocks(&mut self, summary: Summary<'_>, arguments: &[Var]) -> bool {
        summary.all_in_blocks(|fact| self.add(instantiate(fact, arguments)))
    }

    #[inline(always)]
    fn add(&mut self, (kind, left, right): Fact) -> bool {
        match kind {
            EQUAL => self.equate(left, right),
            UNEQUAL => self.separate(left, right),
            ALLOCATED => self.allocate(left),
            _ => {
                self.edges.push((left as u32, right as u32));
                true
            }
        }
    }

    /// False if one fact of the summary, taken alone, contradicts the frame. It changes nothing,
    /// and [`apply`](Self::apply) may still fail on the facts together.
    #[inline(always)]
    pub fn admits(&self, summary: &[u32], arguments: &[Var]) -> bool {
        let mut at = 1;
        if Summary(summary).has_blocks() {
            if !self.admits_blocks(Summary(summary), arguments) {
                return false;
            }
            at = Summary(summary).list_start();
        }
        while at < summary.len() && unpack(summary[at]).0 < REACHES {
            if self.contradicts(unpack(summary[at]), arguments) {
                return false;
            }
            at += 1;
        }
        summary[0] & UNSATISFIABLE == 0
    }

    #[cold]
    fn admits_blocks(&self, summary: Summary<'_>, arguments: &[Var]) -> bool {
        summary.all_in_blocks(|fact| !self.contradicts(fact, arguments))
    }

    /// Whether an equality, disequality or allocation at these positions contradicts the frame.
    #[inline(always)]
    pub(super) fn contradicts(&self, fact: Fact, arguments: &[Var]) -> bool {
        match instantiate(fact, arguments) {
            (EQUAL, left, right) => self.are_unequal(left, right),
            (UNEQUAL, left, right) => self.are_equal(left, right),
            (_, source, _) => self.is_taken(source),
        }
    }

    /// What applying the summary would change, if that is one fact at most: the tracked flags, and
    /// the fact on classes.
    #[inline(always)]
    pub fn sole_effect(&self, summary: &[u32], arguments: &[Var], tracking: Tracking) -> Option<(u32, Option<Fact>)> {
        let (mut effect, mut listed) = (None, &summary[1..]);
        if Summary(summary).has_blocks() {
            effect = self.sole_effect_of_blocks(Summary(summary), arguments)?;
            listed = Summary(summary).parts().1;
        }
        for &fact in listed {
            if !self.keep_if_news(instantiate(unpack(fact), arguments), tracking, &mut effect) {
                return None;
            }
        }
        Some(((self.flags | summary[0]) & tracking, effect))
    }

    #[cold]
    fn sole_effect_of_blocks(&self, summary: Summary<'_>, arguments: &[Var]) -> Option<Option<Fact>> {
        let mut effect = None;
        summary.all_in_blocks(|fact| self.keep_if_news(instantiate(fact, arguments), 0, &mut effect)).then_some(effect)
    }

    /// Puts a fact that is not yet known into `news`, and returns false if that held another.
    #[inline(always)]
    fn keep_if_news(&self, (kind, left, right): Fact, tracking: Tracking, news: &mut Option<Fact>) -> bool {
        let is_known = match kind {
            EQUAL => self.are_equal(left, right),
            UNEQUAL => self.are_unequal(left, right),
            _ => kind == REACHES && tracking & NEEDS_EDGES == 0,
        };
        is_known || news.replace((kind, self.find(left), self.find(right))).is_none()
    }

    /// The present point, for [`roll_back`](Self::roll_back).
    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { trail: self.trail.len(), edges: self.edges.len(), flags: self.flags }
    }

    /// Takes back all that was added since `checkpoint`.
    #[inline]
    pub fn roll_back(&mut self, checkpoint: Checkpoint) {
        while self.trail.len() > checkpoint.trail {
            match self.trail.pop() {
                Some(Undo::Merged(child)) => {
                    let Class { parent, size, .. } = self.classes[child as usize];
                    self.classes[parent as usize].size -= size;
                    self.classes[child as usize].parent = child;
                }
                Some(Undo::Status(class, status)) => self.classes[class as usize].status = status,
                Some(Undo::Apart(class, len)) => self.apart[class as usize].truncate(len as usize),
                None => {}
            }
        }
        self.edges.truncate(checkpoint.edges);
        self.flags = checkpoint.flags;
    }
}

/// A fact with its positions replaced by the arguments there.
#[inline(always)]
pub(super) fn instantiate((kind, first, second): Fact, arguments: &[Var]) -> Fact {
    (kind, arguments[first - 1], if second == 0 { NULL } else { arguments[second - 1] })
}
