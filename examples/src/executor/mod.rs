//! A modular verifier for a toy pointer language, built on [`Prover`].
//!
//! Each function is run once from its precondition, on a formula that has a free variable for each local. A call
//! swaps the callee's precondition for its postcondition. At the head of a loop the state is folded, and goes round
//! again only if it is new. The states that gather there are the loop's invariant.
//!
//! A function that passes is memory safe and meets its contract, if it ends. Folding and contracts forget things, so
//! the heap of a fault may be one that no run reaches.

mod fault;
mod program;
pub mod samples;

pub use fault::{Fault, FaultKind};
pub use program::Function;

use program::Statement;
use sid::{Entailment, Formula, FrameError, Model, Prover, Variable};

sid::sid! {
    pub lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };
    pub tree(x) <= emp : { x = null } | exists l r. x -> (l, r) * tree(l) * tree(r);
    pub dll(head, before, tail, after) <= emp : { head = after, tail = before }
        | exists n. head -> (n, before) * dll(n, head, tail, after);
}

/// The most cases of an invariant.
const MOST_CASES: usize = 100;

/// Is shown each entailment: its state, its goals and its arguments.
pub type Observer<'a> = dyn FnMut(&Formula, &[Formula], &[Variable]) + 'a;

struct Verifier<'a> {
    prover: &'a mut Prover,
    observe: &'a mut Observer<'a>,
    function: &'a Function,
    callees: &'a [Function],
    /// The states that are still to be run, each with its line.
    pending: Vec<(usize, Formula)>,
    invariants: Vec<Vec<Formula>>,
}

/// Verifies `function` against the contracts of its `callees`, and gives the cases of its loops' invariants.
pub fn verify<'a>(
    prover: &'a mut Prover,
    function: &'a Function,
    callees: &'a [Function],
    observe: &'a mut Observer<'a>,
) -> Result<Vec<Formula>, Box<Fault>> {
    // The locals begin with null and the parameters, and then the first values of those.
    let mut values = [vec![Variable::NULL], Vec::from_iter(function.requires.free_variables()).repeat(2)].concat();
    values.resize(function.locals.len(), Variable::NULL);
    let invariants = vec![Vec::new(); function.statements.len()];
    let mut verifier = Verifier { prover, observe, function, callees, pending: Vec::new(), invariants };
    verifier.go(0, &function.requires, &values);
    while let Some((line, state)) = verifier.pending.pop() {
        verifier.step(line, state).map_err(|(kind, model)| Fault::new(kind, function, line, *model))?;
    }
    Ok(verifier.invariants.concat())
}

/// What has gone wrong, and in which model of the state.
type Failure = (FaultKind, Box<Model>);

fn failure(kind: FaultKind, error: FrameError) -> Failure {
    if let FrameError::Refuted(model) = error { (kind, model) } else { (FaultKind::Unknown, Box::default()) }
}

impl Verifier<'_> {
    /// Goes on at a line, where the locals have these values.
    fn go(&mut self, line: usize, state: &Formula, values: &[Variable]) {
        let mut state = state.project(&values[1..]);
        for (local, name) in Vec::from_iter(state.free_variables()).into_iter().zip(&self.function.locals[1..]) {
            state.name(local, name.clone());
        }
        self.pending.extend(state.is_satisfiable().then_some((line, state)));
    }

    fn entails(&mut self, state: &Formula, goals: &[Formula], arguments: &[Variable]) -> Entailment {
        (self.observe)(state, goals, arguments);
        self.prover.entails_any(state, goals, arguments)
    }

    fn step(&mut self, line: usize, mut state: Formula) -> Result<(), Failure> {
        let values = Vec::from_iter([Variable::NULL].into_iter().chain(state.free_variables()));
        let assigned = |to: usize, value: Variable| [&values[..to], &[value], &values[to + 1..]].concat();
        let of = |locals: &[usize]| Vec::from_iter(locals.iter().map(|&local| values[local]));
        match &self.function.statements[line] {
            &Statement::Jump(to) => self.go(to, &state, &values),
            &Statement::Copy { to, from } => self.go(line + 1, &state, &assigned(to, values[from])),
            Statement::New { to, fields } => {
                let address = state.bound();
                state.points_to(address, of(fields));
                self.go(line + 1, &state, &assigned(*to, address));
            }
            statement @ &(Statement::Load { at, .. } | Statement::Store { at, .. } | Statement::Free(at)) => {
                let kind = if let Statement::Free(_) = statement { FaultKind::BadFree } else { FaultKind::BadAccess };
                for (mut case, cell) in self.prover.expose(&state, values[at]).map_err(|it| failure(kind, it))? {
                    let mut values = values.clone();
                    match *statement {
                        Statement::Load { to, field, .. } => values[to] = case.field(cell, field),
                        Statement::Store { from, field, .. } => case.set_field(cell, field, values[from]),
                        _ => case.deallocate(cell),
                    }
                    self.go(line + 1, &case, &values);
                }
            }
            Statement::Call { to, name, arguments } => {
                let callee = self.callees.iter().find(|it| it.name == *name).expect("the callee has a contract");
                let frames = self.prover.frame(&state, &callee.requires, &of(arguments));
                for frame in frames.map_err(|it| failure(FaultKind::Precondition, it))? {
                    let mut rest = frame.into_rest();
                    let result = rest.bound();
                    rest.conjoin(&callee.ensures, &[of(arguments), vec![result]].concat());
                    self.go(line + 1, &rest, &assigned(*to, result));
                }
            }
            &Statement::Return(result) => {
                let (ensures, count) = (&self.function.ensures, self.function.requires.free_variables().count());
                let arguments = [&values[1 + count..1 + 2 * count], &[values[result]]].concat();
                match self.entails(&state, std::slice::from_ref(ensures), &arguments) {
                    Entailment::Valid => {}
                    Entailment::Invalid(model) => {
                        let has_more = self.prover.frame(&state, ensures, &arguments).is_ok();
                        return Err((if has_more { FaultKind::Leak } else { FaultKind::Postcondition }, model.into()));
                    }
                    Entailment::Unknown(_) => return Err((FaultKind::Unknown, Box::default())),
                }
            }
            &Statement::Test { sides: [left, right], equal, otherwise, is_loop } => {
                if is_loop {
                    state = self.prover.fold(&state, lseg::PREDICATE, &values);
                    let known = self.invariants[line].clone();
                    match self.entails(&state, &known, &values[1..]) {
                        Entailment::Valid => return Ok(()),
                        _ if known.len() == MOST_CASES => return Err((FaultKind::Unknown, Box::default())),
                        _ => self.invariants[line].push(state.clone()),
                    }
                }
                for (line, equal) in [(otherwise, !equal), (line + 1, equal)] {
                    let mut branch = state.clone();
                    (if equal { Formula::equal } else { Formula::unequal })(&mut branch, values[left], values[right]);
                    self.go(line, &branch, &values);
                }
            }
        }
        Ok(())
    }
}
