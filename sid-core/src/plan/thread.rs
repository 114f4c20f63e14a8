//! Which checkers read their cells along one link, each from the one before, and so need no marks.
//!
//! Lists of all kinds do, skip lists and rings included. The analysis follows a *cursor*: the
//! registers that are known to hold that link of the latest cell. Every read must be at the cursor.

use super::{ById, End, Id, Mode, Procedure, ProcedureId, Read, Register, Rest, Step, Test};
use std::collections::BTreeSet;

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

/// One field of the cells of one shape.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    kind: Option<u64>,
    fields: usize,
    position: usize,
}

/// The fields of a read, each with the register that it goes to.
fn links(read: &Read) -> impl Iterator<Item = (Link, Register)> {
    let (kind, fields) = (read.record.as_ref().map(|record| record.kind), read.fields.len());
    read.fields.iter().enumerate().map(move |(position, &field)| (Link { kind, fields, position }, field))
}

/// What holds the cursor when a procedure returns, in ascending order. Its results are numbered as
/// if they were further inputs. `None` if it may read a cell off the thread.
type Exits = Option<Vec<Register>>;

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
    plan: &'a ById<ProcedureId, Procedure>,
    link: Link,
    procedures: &'a [ProcedureId],
    /// By position in `procedures`, and by the register that holds the cursor on entry.
    exits: Vec<ById<Register, Exits>>,
}

impl<'a> Analysis<'a> {
    /// The greatest fixed point, which is sound by induction on the length of a run.
    fn new(plan: &'a ById<ProcedureId, Procedure>, procedures: &'a [ProcedureId], link: Link) -> Self {
        let mut analysis = Analysis { plan, link, procedures, exits: Vec::new() };
        for &procedure in procedures {
            let unconstrained = analysis.starts(procedure).map(|_| analysis.anywhere(procedure)).collect();
            analysis.exits.push(unconstrained);
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (at, &procedure) in procedures.iter().enumerate() {
                for start in analysis.starts(procedure) {
                    let exits = analysis.run(procedure, plan[procedure].body.rest(), Cursor::at(start));
                    changed |= analysis.exits[at][start] != exits;
                    analysis.exits[at][start] = exits;
                }
            }
        }
        analysis
    }

    /// Null and the inputs.
    fn starts(&self, procedure: ProcedureId) -> impl Iterator<Item = Register> + use<> {
        (0..=self.plan[procedure].count(Mode::Known)).map(Register::at)
    }

    fn anywhere(&self, procedure: ProcedureId) -> Exits {
        let procedure = &self.plan[procedure];
        Some((0..=procedure.count(Mode::Known) + procedure.count(Mode::Unknown)).map(Register::at).collect())
    }

    fn read(&self, read: &Read, cursor: Cursor) -> Option<Cursor> {
        let (_, field) = links(read).find(|&(link, _)| link == self.link)?;
        cursor.holders.contains(&read.at).then(|| cursor.moved([field].into()))
    }

    fn call(&self, call: &super::Call, cursor: Cursor) -> Option<Cursor> {
        let known = &self.exits[self.procedures.iter().position(|&other| other == call.callee)?];
        let starts = self.starts(call.callee).filter(|start| cursor.holders.contains(&start.in_caller(&call.inputs)));
        let exits = starts.filter_map(|start| known[start].clone()).reduce(|all, more| [all, more].concat())?;
        let arguments = [call.inputs.as_slice(), &call.outputs].concat();
        Some(cursor.moved(exits.into_iter().map(|exit| exit.in_caller(&arguments)).collect()))
    }

    fn run(&self, procedure: ProcedureId, rest: Rest<'_>, mut cursor: Cursor) -> Exits {
        for step in rest.steps {
            cursor = match step {
                &Step::Require(Test { left, right, equal: true }) => cursor.assuming(left, right),
                Step::Require(_) | Step::Apart(..) => cursor,
                Step::Read(read) => self.read(read, cursor)?,
                Step::Call(call) => self.call(call, cursor)?,
                Step::Defer { .. } => return None,
            };
        }
        match rest.end {
            End::Return(results) => {
                let visible: ById<Register, Register> = self.starts(procedure).chain(results.iter().copied()).collect();
                let holding = visible.iter().filter(|(_, register)| cursor.holders.contains(register));
                Some(holding.map(|(exit, _)| exit).collect())
            }
            End::Fail => self.anywhere(procedure),
            End::Branch(branch) => {
                let if_equal = cursor.clone().assuming(branch.left, branch.right);
                let mut common = self.run(procedure, branch.if_equal.rest(), if_equal)?;
                let otherwise = self.run(procedure, branch.otherwise.rest(), cursor)?;
                common.retain(|exit| otherwise.contains(exit));
                Some(common)
            }
            End::Switch(_) => None,
        }
    }

    /// The thread of the first procedure, which starts at an input or at a field of a header.
    fn thread(&self) -> Option<Thread> {
        let entry = self.procedures[0];
        let end = |exits: Exits| exits?.into_iter().find(|&exit| self.starts(entry).any(|start| start == exit));
        if let Some(end) = self.starts(entry).find_map(|start| end(self.exits[0][start].clone())) {
            return Some(Thread { header: None, types_differ: false, end });
        }
        let (Step::Read(header), rest) = self.plan[entry].body.rest().split_first()? else { return None };
        let end = header.fields.iter().find_map(|&start| end(self.run(entry, rest, Cursor::at(start))))?;
        let types_differ = header.record.as_ref().zip(self.link.kind).is_some_and(|(own, other)| own.kind != other);
        Some(Thread { header: Some(header.at), types_differ, end })
    }
}

/// The thread of the checker that starts with `entry`, if it has one.
pub(super) fn find(plan: &ById<ProcedureId, Procedure>, entry: ProcedureId) -> Option<Thread> {
    let (mut procedures, mut candidates, mut visited) = (vec![entry], BTreeSet::new(), 0);
    while let Some(&procedure) = procedures.get(visited) {
        visited += 1;
        for step in plan[procedure].body.all_steps() {
            match step {
                Step::Call(call) if !procedures.contains(&call.callee) => procedures.push(call.callee),
                Step::Read(read) => candidates.extend(links(read).map(|(link, _)| link)),
                _ => {}
            }
        }
        if procedures.len() > MOST_PROCEDURES {
            return None;
        }
    }
    candidates.into_iter().take(MOST_LINKS).find_map(|link| Analysis::new(plan, &procedures, link).thread())
}
