//! Which checkers read their cells along one link, each from the one before, and so need no marks.
//!
//! Lists of all kinds do, skip lists and rings included. The analysis follows a *cursor*: the
//! registers that are known to hold that link of the latest cell. Every read must be at the cursor.

use super::{Block, End, Mode, Procedure, Read, Register, Step};
use sid_runtime::internal::support::make_set;

/// A checker with more procedures keeps its marks, which bounds the cost of the analysis.
const MOST_PROCEDURES: usize = 16;
/// The same for the number of fields that are tried as the link.
const MOST_LINKS: usize = 16;

/// What a checker's run along a thread must be told. Both are registers of its first procedure.
#[derive(Clone, Copy, Debug)]
pub struct Thread {
    /// A cell that is read first, and is not on the thread.
    pub header: Option<Register>,
    /// Whether that cell and those on the thread have different record types.
    pub types_differ: bool,
    /// Where the link of the last cell leads.
    pub end: Register,
}

/// A record kind, a number of fields, and the position of one.
type Link = (Option<u64>, usize, usize);

fn links(read: &Read) -> impl Iterator<Item = (Link, Register)> {
    let kind = read.record.as_ref().map(|record| record.kind);
    read.fields.clone().enumerate().map(move |(at, field)| ((kind, read.fields.len(), at), field))
}

/// What holds the cursor when a procedure returns. Null and its inputs count as their registers do,
/// and its results follow, in ascending order. `None` if it may read a cell off the thread.
type Exits = Option<Vec<usize>>;

#[derive(Clone)]
struct Cursor {
    holders: Vec<Register>,
    equalities: Vec<[Register; 2]>,
}

impl Cursor {
    fn at(start: Register) -> Cursor {
        Cursor { holders: [start].into(), equalities: Vec::new() }
    }

    fn moved(self, mut holders: Vec<Register>) -> Cursor {
        while let Some(pair) = self.equalities.iter().find(|[a, b]| holders.contains(a) != holders.contains(b)) {
            holders.extend(pair);
        }
        Cursor { holders, ..self }
    }

    fn assuming(mut self, left: Register, right: Register) -> Cursor {
        self.equalities.push([left, right]);
        let holders = std::mem::take(&mut self.holders);
        self.moved(holders)
    }
}

struct Analysis<'a> {
    plan: &'a [Procedure],
    link: Link,
    procedures: &'a [usize],
    /// By position in `procedures`, and by the register that holds the cursor on entry.
    exits: Vec<Vec<Exits>>,
}

impl<'a> Analysis<'a> {
    /// The greatest fixed point, which is sound by induction on the length of a run.
    fn new(plan: &'a [Procedure], procedures: &'a [usize], link: Link) -> Self {
        let mut analysis = Analysis { plan, link, procedures, exits: Vec::new() };
        for &procedure in procedures {
            analysis.exits.push(vec![analysis.anywhere(procedure); analysis.inputs(procedure) + 1]);
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (at, &procedure) in procedures.iter().enumerate() {
                let Block { steps, end } = &plan[procedure].body;
                for start in 0..=analysis.inputs(procedure) {
                    let exits = analysis.run(procedure, steps, end, Cursor::at(start));
                    changed |= analysis.exits[at][start] != exits;
                    analysis.exits[at][start] = exits;
                }
            }
        }
        analysis
    }

    fn inputs(&self, procedure: usize) -> usize {
        self.plan[procedure].count(Mode::Known)
    }

    fn anywhere(&self, procedure: usize) -> Exits {
        Some((0..=self.inputs(procedure) + self.plan[procedure].count(Mode::Unknown)).collect())
    }

    fn read(&self, read: &Read, cursor: Cursor) -> Option<Cursor> {
        let (_, field) = links(read).find(|&(link, _)| link == self.link)?;
        cursor.holders.contains(&read.at).then(|| cursor.moved([field].into()))
    }

    fn run(&self, procedure: usize, steps: &[Step], end: &End, mut cursor: Cursor) -> Exits {
        for step in steps {
            cursor = match step {
                Step::Require(left, right, true) => cursor.assuming(*left, *right),
                Step::Require(..) => cursor,
                Step::Read(read) => self.read(read, cursor)?,
                Step::Call(callee, inputs, outputs) => {
                    let registers = [&[0], &inputs[..], outputs].concat();
                    let starts = (0..=inputs.len()).filter(|&start| cursor.holders.contains(&registers[start]));
                    let known = &self.exits[self.procedures.iter().position(|other| other == callee)?];
                    let exits =
                        starts.filter_map(|start| known[start].clone()).reduce(|all, more| [all, more].concat())?;
                    cursor.moved(exits.into_iter().map(|exit| registers[exit]).collect())
                }
                Step::Defer(..) => return None,
            };
        }
        let arms: Vec<(&Block, Cursor)> = match end {
            End::Return(results) => {
                let registers = (0..=self.inputs(procedure)).chain(results.iter().copied()).enumerate();
                return Some(registers.filter(|(_, held)| cursor.holders.contains(held)).map(|(at, _)| at).collect());
            }
            End::Fail => Vec::new(),
            End::Branch(left, right, blocks) => {
                vec![(&blocks[0], cursor.clone().assuming(*left, *right)), (&blocks[1], cursor)]
            }
            End::Switch(_) => return None,
        };
        arms.into_iter().try_fold(self.anywhere(procedure)?, |mut common, (block, cursor)| {
            let exits = self.run(procedure, &block.steps, &block.end, cursor)?;
            common.retain(|exit| exits.contains(exit));
            Some(common)
        })
    }
}

/// The thread of the checker that starts with `entry`, if it has one.
pub(super) fn find(plan: &[Procedure], entry: usize) -> Option<Thread> {
    let (mut procedures, mut candidates, mut visited) = (vec![entry], Vec::new(), 0);
    while let Some(&procedure) = procedures.get(visited) {
        visited += 1;
        for step in plan[procedure].body.all_steps() {
            match step {
                Step::Call(callee, ..) if !procedures.contains(callee) => procedures.push(*callee),
                Step::Read(read) => candidates.extend(links(read).map(|(link, _)| link)),
                _ => {}
            }
        }
        if procedures.len() > MOST_PROCEDURES {
            return None;
        }
    }
    make_set(&mut candidates);
    let Block { steps, end } = &plan[entry].body;
    candidates.into_iter().take(MOST_LINKS).find_map(|link| {
        let analysis = Analysis::new(plan, &procedures, link);
        let inputs = 0..=analysis.inputs(entry);
        let thread = |header: Option<&Read>, exits: Exits| {
            Some(Thread {
                header: header.map(|read| read.at),
                types_differ: header
                    .and_then(|read| read.record.as_ref())
                    .zip(link.0)
                    .is_some_and(|(own, other)| own.kind != other),
                end: exits?.into_iter().find(|exit| inputs.contains(exit))?,
            })
        };
        inputs.clone().find_map(|start| thread(None, analysis.exits[0][start].clone())).or_else(|| {
            let [Step::Read(header), rest @ ..] = &steps[..] else { return None };
            let after = |start| thread(Some(header), analysis.run(entry, rest, end, Cursor::at(start)));
            header.fields.clone().find_map(after)
        })
    })
}
