//! A symbolic executor for a toy pointer language, built on [`Formula`].
//!
//! The state of a path is a formula whose free variables are the values that the program can still
//! name. A list stays folded until the program touches its first cell, so one path stands for inputs
//! of every length. A freed cell stays behind with no field, which keeps its address apart.
//!
//! Every fault that it reports is real. It infers no loop invariants: a path is cut off after
//! [`LOOP_BOUND`] turns of one loop, and a fault that needs more is missed.

mod fault;
mod program;
pub mod samples;

pub use fault::{Fault, FaultKind};
pub use program::Program;

use program::{Local, Statement};
use sid::{AtomId, Formula, Property, Variable};

sid::sid! {
    lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };
}

/// The most turns of each loop on one path.
pub const LOOP_BOUND: usize = 6;

/// What the executor asks of a formula.
#[derive(Clone, Debug)]
pub enum Question {
    /// Whether it has a model.
    Satisfiable,
    /// Whether all its unfoldings have a property.
    Always(Property),
}

impl Question {
    /// The answer for `formula`.
    pub fn ask(&self, formula: &Formula) -> bool {
        match self {
            Question::Satisfiable => formula.is_satisfiable(),
            Question::Always(property) => formula.always(property),
        }
    }
}

/// The outcome of a run.
#[derive(Debug, Default)]
pub struct Report {
    /// The first fault found, which ends the run.
    pub fault: Option<Fault>,
    /// The paths that returned.
    pub finished: usize,
    /// The paths that met the bound.
    pub cut_off: usize,
}

#[derive(Clone)]
struct Path {
    formula: Formula,
    /// By local. Each is null, or a free variable that no other local holds.
    values: Vec<Variable>,
    line: usize,
    /// By the line of a loop's end.
    turns: Vec<usize>,
}

impl Path {
    fn assign(&mut self, local: Local, value: Variable) {
        let copy = self.formula.free();
        self.formula.equal(copy, value);
        self.formula.bind(std::mem::replace(&mut self.values[local], copy));
    }

    /// The first field of a cell, or the first argument of a call.
    fn first_operand(&self, atom: AtomId) -> Option<Variable> {
        self.formula.operands(atom).next()
    }
}

struct Executor<'a> {
    program: &'a Program<'a>,
    observe: &'a mut dyn FnMut(&Formula, &Question),
    pending: Vec<Path>,
    report: Report,
}

/// Explores the paths of `program`, and shows `observe` each question that this takes.
pub fn execute(program: &Program<'_>, observe: &mut dyn FnMut(&Formula, &Question)) -> Report {
    let (mut formula, mut values) = (Formula::new(), vec![Variable::NULL; program.variables.len()]);
    for parameter in &mut values[1..=program.parameters] {
        *parameter = formula.free();
        formula.call(lseg::PREDICATE, [*parameter, Variable::NULL]);
    }
    let start = Path { formula, values, line: 0, turns: vec![0; program.statements.len()] };
    let mut executor = Executor { program, observe, pending: vec![start], report: Report::default() };
    while let Some(path) = executor.pending.pop() {
        if let Err(fault) = executor.step(path) {
            return Report { fault: Some(*fault), ..executor.report };
        }
    }
    executor.report
}

impl Executor<'_> {
    fn ask(&mut self, formula: &Formula, question: Question) -> bool {
        (self.observe)(formula, &question);
        question.ask(formula)
    }

    fn fault(&self, path: &Path, kind: FaultKind) -> Box<Fault> {
        let wanted = if kind == FaultKind::Leak { !Property::GARBAGE_FREE } else { Property::SATISFIABLE };
        let witness = path.formula.witness(wanted).expect("a question has just shown that there is one");
        let named = self.program.variables.iter().zip(&path.values).skip(1);
        let variables = named.map(|(&name, &value)| (name.into(), witness.value(value))).collect();
        Box::new(Fault { kind, line: path.line + 1, variables, heap: witness.heap().clone() })
    }

    /// Runs one statement, and queues the paths that follow it.
    fn step(&mut self, mut path: Path) -> Result<(), Box<Fault>> {
        let statement = self.program.statements[path.line];
        match statement {
            Statement::Skip => {}
            Statement::Copy { to, from } => path.assign(to, path.values[from]),
            Statement::New(to) => {
                let cell = path.formula.bound();
                path.formula.points_to(cell, [Variable::NULL]);
                path.assign(to, cell);
            }
            Statement::Load { cell, .. } | Statement::Store { cell, .. } | Statement::Free(cell) => {
                let Some(atom) = self.expose(&mut path, cell)? else { return Ok(()) };
                self.access(&mut path, statement, atom)?;
            }
            Statement::Return(result) => {
                (1..path.values.len()).filter(|&local| local != result).for_each(|at| path.assign(at, Variable::NULL));
                self.report.finished += 1;
                return self.require_no_leak(&path);
            }
            Statement::Test { sides, equal, otherwise } => {
                let [left, right] = sides.map(|side| path.values[side]);
                for (line, equal) in [(path.line + 1, equal), (otherwise, !equal)] {
                    let mut branch = Path { line, ..path.clone() };
                    (if equal { Formula::equal } else { Formula::unequal })(&mut branch.formula, left, right);
                    self.queue_if_feasible(branch);
                }
                return Ok(());
            }
            Statement::Repeat(start) => {
                path.turns[path.line] += 1;
                if path.turns[path.line] > LOOP_BOUND {
                    self.report.cut_off += 1;
                } else {
                    self.pending.push(Path { line: start, ..path });
                }
                return Ok(());
            }
        }
        self.require_no_leak(&path)?;
        self.pending.push(Path { line: path.line + 1, ..path });
        Ok(())
    }

    fn queue_if_feasible(&mut self, path: Path) {
        if self.ask(&path.formula, Question::Satisfiable) {
            self.pending.push(path);
        }
    }

    fn require_no_leak(&mut self, path: &Path) -> Result<(), Box<Fault>> {
        let is_tidy = self.ask(&path.formula, Question::Always(Property::GARBAGE_FREE));
        if is_tidy { Ok(()) } else { Err(self.fault(path, FaultKind::Leak)) }
    }

    /// The points-to atom at a local's value. If that cell is still folded into a list, this queues
    /// the cases of the list instead, which run the statement again.
    fn expose(&mut self, path: &mut Path, local: Local) -> Result<Option<AtomId>, Box<Fault>> {
        let address = path.values[local];
        path.formula.push();
        path.formula.equal(address, Variable::NULL);
        if self.ask(&path.formula, Question::Satisfiable) {
            return Err(self.fault(path, FaultKind::NullDereference));
        }
        path.formula.pop();

        let mut is_address = |other| self.ask(&path.formula, Question::Always(Property::equal(address, other)));
        if let Some((cell, _)) = path.formula.cells().find(|&(_, source)| is_address(source)) {
            return Ok(Some(cell));
        }
        let list = path.formula.calls().find(|&(call, _)| path.first_operand(call).is_some_and(&mut is_address));
        let (list, _) = list.expect("every value is null, a cell or the start of a list");
        for formula in path.formula.unfold(list) {
            self.queue_if_feasible(Path { formula, ..path.clone() });
        }
        Ok(None)
    }

    /// Runs a load, a store or a `free` on the cell that `atom` describes.
    fn access(&self, path: &mut Path, statement: Statement, atom: AtomId) -> Result<(), Box<Fault>> {
        match (statement, path.first_operand(atom)) {
            (Statement::Load { to, .. }, Some(next)) => path.assign(to, next),
            (Statement::Store { cell, from }, Some(_)) => {
                path.formula.remove(atom);
                path.formula.points_to(path.values[cell], [path.values[from]]);
            }
            (Statement::Free(cell), Some(_)) => {
                // A free variable of its own keeps the freed cell from counting as garbage.
                let grave = path.formula.free();
                path.formula.remove(atom);
                path.formula.equal(grave, path.values[cell]);
                path.formula.points_to(grave, []);
            }
            (Statement::Free(_), None) => return Err(self.fault(path, FaultKind::DoubleFree)),
            _ => return Err(self.fault(path, FaultKind::UseAfterFree)),
        }
        Ok(())
    }
}
