//! The backtracking loop: goals, their alternatives, and the points of choice among them.

use super::Deferred;
use super::agenda::{Agenda, Goal, Tops};
use super::analysis::NEVER;
use super::bindings::{self, Bindings, NONE, Term};
use super::cells::Cells;
use super::memo::{Digest, Memo};
use super::rules::Derived;
use super::{Query, STEPS_PER_CELL};
use crate::support::budget::{Budget, Limit};
use alloc::vec::Vec;

/// With more open goals than this, a state costs more to remember than it is likely to save.
const MEMO_OPEN_GOALS: u32 = 32;
/// The most memory that goals and points of choice may take, beyond a share for each cell.
const BASE_BYTES: usize = 1 << 29;
const BYTES_PER_CELL: usize = 2048;

/// A goal with alternatives left, and the state in which to try them.
struct Choice {
    goal: Goal,
    alternatives: (u32, u32),
    /// Where its arguments start in `Machine::saved`.
    arguments: u32,
    agenda: Tops,
    bindings: bindings::Checkpoint,
    marks: u32,
    digest: Digest,
}

/// The failure at which the most cells were in use.
#[derive(Default)]
pub(super) struct Furthest {
    /// The goal that failed, or `None` if all goals held and cells were left over.
    pub(super) goal: Option<Goal>,
    pub(super) arguments: Vec<Term>,
    pub(super) marks: Vec<Term>,
    /// How many of `marks` the search still has in use.
    shared: usize,
}

pub(super) struct Machine<'a> {
    pub(super) query: &'a Query<'a>,
    pub(super) cells: Cells<'a>,
    pub(super) budget: &'a mut Budget,
    pub(super) bindings: Bindings,
    pub(super) agenda: Agenda,
    pub(super) derived: Derived,
    pub(super) furthest: Furthest,
    /// The arguments of the goal in hand.
    pub(super) arguments: Vec<Term>,
    /// The variables of the rule in hand.
    pub(super) variables: Vec<Term>,
    pub(super) scratch: Vec<Term>,
    /// The predicates of the calls that the search began with.
    pub(super) entries: Vec<usize>,
    pub(super) spent_before: u64,
    choices: Vec<Choice>,
    saved: Vec<Term>,
    memo: Memo,
    paid_for: u64,
}

impl<'a> Machine<'a> {
    pub(super) fn new(query: &'a Query<'a>, cells: Cells<'a>, calls: &Deferred<u32>, budget: &'a mut Budget) -> Self {
        let mut machine = Machine {
            query,
            cells,
            entries: calls.iter().map(|&(predicate, _)| predicate).collect(),
            spent_before: budget.spent(),
            budget,
            bindings: Bindings::default(),
            agenda: Agenda::new(),
            derived: Derived::default(),
            furthest: Furthest::default(),
            arguments: Vec::new(),
            variables: Vec::new(),
            scratch: Vec::new(),
            choices: Vec::new(),
            saved: Vec::new(),
            memo: Memo::default(),
            paid_for: 0,
        };
        for (predicate, arguments) in calls {
            machine.scratch.clear();
            for argument in arguments {
                let origin = machine.cells.links.len() as u32;
                machine.cells.add_argument(argument.unwrap_or(0));
                machine.scratch.push(argument.map_or_else(|| machine.bindings.fresh(), |id| Term { id, origin }));
            }
            let goal = Goal::Call { predicate: *predicate as u32, nonempty: false };
            machine.furthest = Furthest { goal: Some(goal), arguments: machine.scratch.clone(), ..Furthest::default() };
            machine.schedule(goal);
        }
        machine
    }

    fn promise(&self, goal: Goal) -> u64 {
        match goal {
            Goal::Cell { .. } => 1,
            Goal::Call { predicate, nonempty } => match self.query.analysis.0[predicate as usize].least_cells {
                NEVER => 0,
                least => least.max(nonempty.into()),
            },
        }
    }

    /// Adds a goal whose arguments are in `scratch`.
    #[inline]
    pub(super) fn schedule(&mut self, goal: Goal) {
        let can_run = match goal {
            Goal::Cell { .. } => false,
            Goal::Call { predicate, nonempty } => {
                let facts = &self.query.analysis.0[predicate as usize];
                (nonempty || !facts.splits) && (!facts.has_cells || !facts.roots.is_empty())
            }
        };
        self.agenda.tops.promised += self.promise(goal);
        self.agenda.push(goal, &self.scratch, can_run);
    }

    /// Whether enough cells are left for all goals.
    pub(super) fn can_keep_promises(&mut self) -> bool {
        self.agenda.tops.promised == 0 || self.agenda.tops.promised <= self.cells.unmarked() as u64
    }

    /// Whether the goals hold.
    pub(super) fn run(&mut self) -> Result<bool, Limit> {
        loop {
            let mut advanced = false;
            if !self.agenda.is_empty() {
                advanced = self.advance()?;
            } else if self.query.whole && self.cells.unmarked() > 0 {
                self.note_failure(None, self.cells.marks.len());
            } else {
                return Ok(true);
            }
            while !advanced {
                let Some(choice) = self.choices.pop() else { return Ok(false) };
                self.restore(&choice);
                advanced = self.choose(choice.goal, choice.alternatives, false)?;
            }
        }
    }

    fn advance(&mut self) -> Result<bool, Limit> {
        if self.query.grows && self.paid_for < self.cells.read {
            self.budget.extend((self.cells.read - self.paid_for) * STEPS_PER_CELL);
            self.paid_for = self.cells.read;
        }
        let bytes = self.agenda.bytes() + self.choices.len() * size_of::<Choice>();
        if bytes > BASE_BYTES.saturating_add(BYTES_PER_CELL.saturating_mul(self.cells.read as usize)) {
            return Err(Limit::Memory);
        }
        let depth = self.select()?;
        let goal = self.agenda.take(depth, &mut self.arguments);
        self.agenda.tops.promised -= self.promise(goal);
        for argument in &mut self.arguments {
            *argument = self.bindings.resolve(*argument);
        }
        let alternatives = match goal {
            Goal::Cell { .. } if self.arguments[0].is_value() => (0, 1),
            Goal::Cell { predicate, .. } => self.candidates(predicate),
            Goal::Call { predicate, .. } if self.lacks_referrer(predicate as usize)? => return Ok(false),
            Goal::Call { predicate, .. } if self.is_split(goal) => (0, self.empty_cases(predicate as usize)? + 1),
            Goal::Call { predicate, .. } => (0, self.query.system.definitions[predicate as usize].rules.len() as u32),
        };
        let first = self.next_viable(goal, alternatives)?;
        if first == alternatives.1 {
            self.note_failure(Some(goal), self.cells.marks.len());
            return Ok(false);
        }
        self.choose(goal, (first, alternatives.1), true)
    }

    fn is_split(&self, goal: Goal) -> bool {
        matches!(goal, Goal::Call { predicate, nonempty: false } if self.query.analysis.0[predicate as usize].splits)
    }

    /// The first alternative in the range that is not plainly hopeless, or the range's end.
    #[inline]
    fn next_viable(&mut self, goal: Goal, (start, end): (u32, u32)) -> Result<u32, Limit> {
        let next = match goal {
            Goal::Cell { .. } if !self.arguments[0].is_value() => self.cells.next_free((start, end)),
            Goal::Call { predicate, .. } if !self.is_split(goal) => {
                (start..end).find(|&rule| self.may_apply(predicate as usize, rule as usize)).unwrap_or(end)
            }
            _ => start,
        };
        self.budget.spend(1 + u64::from(next - start) / 8)?;
        Ok(next)
    }

    /// Tries the first of the alternatives, and leaves a point of choice for the others.
    fn choose(&mut self, goal: Goal, (first, end): (u32, u32), is_first_visit: bool) -> Result<bool, Limit> {
        let next = self.next_viable(goal, (first + 1, end))?;
        let spins = matches!(goal, Goal::Call { predicate, .. } if self.query.analysis.0[predicate as usize].spins);
        // Short of a spin, only an earlier choice can lead here again.
        let may_recur = next < end && !self.choices.is_empty() && self.agenda.tops.open_count <= MEMO_OPEN_GOALS;
        if is_first_visit && (spins || may_recur) {
            let (new, work) =
                self.memo.is_new((goal, &self.arguments), &self.agenda, &self.bindings, self.cells.digest);
            self.budget.spend(work)?;
            if !new {
                return Ok(false);
            }
        }
        let marks = self.cells.marks.len();
        if next < end {
            let (agenda, bindings) = (self.agenda.checkpoint(), self.bindings.checkpoint());
            let (arguments, digest) = (self.saved.len() as u32, self.cells.digest);
            self.choices.push(Choice {
                goal,
                alternatives: (next, end),
                arguments,
                agenda,
                bindings,
                marks: marks as u32,
                digest,
            });
            self.saved.extend_from_slice(&self.arguments);
        }
        let matched = match goal {
            Goal::Call { predicate, .. } if self.is_split(goal) => {
                return Ok(self.settle_emptiness(predicate, first as usize));
            }
            Goal::Call { predicate, .. } => self.apply_rule(predicate, first)?,
            Goal::Cell { predicate, rule, cell } => {
                let atom = &self.query.system.definitions[predicate as usize].rules[rule as usize].cells[cell as usize];
                let mut source = self.arguments[0];
                if !source.is_value() {
                    source = Term { id: self.cells.listing().entries[first as usize], origin: NONE };
                }
                self.match_scheduled_cell(atom, source)
            }
        };
        if !matched {
            self.note_failure(Some(goal), marks);
        }
        Ok(matched)
    }

    fn restore(&mut self, choice: &Choice) {
        self.agenda.roll_back(choice.agenda);
        self.bindings.roll_back(choice.bindings);
        self.cells.unmark(choice.marks as usize);
        self.cells.digest = choice.digest;
        self.furthest.shared = self.furthest.shared.min(choice.marks as usize);
        self.arguments.clear();
        self.arguments.extend(self.saved.drain(choice.arguments as usize..));
    }

    /// Keeps the failure if it is the furthest yet. At a tie the later one wins, except over a leak.
    /// Only the marks made since the last such failure are copied.
    fn note_failure(&mut self, goal: Option<Goal>, marks: usize) {
        let furthest = &mut self.furthest;
        if marks < furthest.marks.len() + usize::from(furthest.goal.is_none()) {
            return;
        }
        furthest.marks.truncate(furthest.shared);
        furthest.marks.extend_from_slice(&self.cells.marks[furthest.shared..marks]);
        furthest.shared = marks;
        furthest.goal = goal;
        furthest.arguments.clone_from(&self.arguments);
    }
}
