//! The order of a rule's steps. Each runs as soon as all that it mentions is known, and otherwise in
//! written order, except that a call waits for all that need no call.

use super::program::{Action, Comparison, Kind, Operand, Step, Variable, VariableId, reads};
use proc_macro2::TokenStream;
use sid_core::internal::plan::ById;
use std::collections::BTreeSet;
use syn::Ident;

type Variables = ById<VariableId, Variable>;

/// A step that has no position yet.
pub struct Item {
    pub work: Work,
    pub tokens: TokenStream,
}

pub enum Work {
    /// An action, and the variables that it waits for.
    Fixed(Action, Vec<VariableId>),
    /// Gives a value or compares two, as the order turns out.
    Equation(Equation),
}

pub struct Equation {
    pub left: Operand,
    pub right: Operand,
    /// For locations, a variable of their type.
    pub anchor: Option<VariableId>,
    /// Whether the right side is a field or a call's result, which has first claim on a name on the left.
    pub binds: bool,
    /// The name of that result.
    pub output: Option<Ident>,
}

impl Item {
    fn gives(&self) -> Vec<VariableId> {
        match &self.work {
            Work::Fixed(action, _) => action.gives(),
            Work::Equation(equation) => {
                [&equation.left, &equation.right].into_iter().filter_map(Operand::variable).collect()
            }
        }
    }

    fn needs(&self) -> Vec<VariableId> {
        match &self.work {
            Work::Fixed(_, needs) => needs.clone(),
            Work::Equation(equation) => [equation.right.mentions(), equation.left.mentions()].concat(),
        }
    }
}

/// What an item would do if it ran now.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Readiness {
    Waits,
    /// It compares locations that are known. That runs no code of the user's, so it can go first, and
    /// keep a cell from being read at the end of a segment.
    Screens,
    Runs,
    /// It would give a value that a pattern or a call, written earlier, is still to give.
    Preempts,
    Descends,
}

pub struct Scheduler<'a> {
    pub variables: &'a mut Variables,
    pub known: BTreeSet<VariableId>,
}

/// A variable that some step needs and cannot get.
pub struct Stuck {
    pub variable: VariableId,
    /// Whether a step would give it, if that step did not wait in turn.
    pub is_circular: bool,
}

impl Scheduler<'_> {
    fn is_known(&self, operand: &Operand) -> bool {
        operand.mentions().iter().all(|variable| self.known.contains(variable))
    }

    fn readiness(&self, item: &Item, earlier: &[Item]) -> Readiness {
        let is_plain = |side: &Operand| match side {
            Operand::Variable(variable, _) => self.variables[*variable].is_location(),
            other => matches!(other, Operand::Null),
        };
        let compares =
            |left, right| if is_plain(left) && is_plain(right) { Readiness::Screens } else { Readiness::Runs };
        let equation = match &item.work {
            Work::Fixed(_, needs) if !needs.iter().all(|variable| self.known.contains(variable)) => {
                return Readiness::Waits;
            }
            Work::Fixed(Action::Compare(comparison), _) => return compares(&comparison.subject, &comparison.other),
            Work::Fixed(action, _) => return if action.descends() { Readiness::Descends } else { Readiness::Runs },
            Work::Equation(equation) => equation,
        };
        let target = match (self.is_known(&equation.left), self.is_known(&equation.right)) {
            (true, true) => return compares(&equation.left, &equation.right),
            (false, true) => equation.left.variable(),
            (true, false) if !equation.binds => equation.right.variable(),
            _ => None,
        };
        // Only a cell, a call, a `let` or a `for` can give the variables that are its own.
        let is_owned = |variable| {
            earlier.iter().any(|other| matches!(other.work, Work::Fixed(..)) && other.gives().contains(&variable))
        };
        let Some(target) = target.filter(|&target| !is_owned(target)) else { return Readiness::Waits };
        let has_claim = |other: &Item| matches!(&other.work, Work::Equation(claim) if claim.binds && claim.left.variable() == Some(target));
        if earlier.iter().any(has_claim) { Readiness::Preempts } else { Readiness::Runs }
    }

    fn settle(&mut self, Equation { left, right, anchor, binds, output }: Equation) -> Action {
        let unknown = |side: &Operand| side.variable().filter(|_| !self.is_known(side));
        let (target, value) = match (unknown(&left), unknown(&right), anchor) {
            (Some(target), ..) => (target, right),
            (_, Some(target), _) => (target, left),
            (_, _, Some(anchor)) => {
                let is_read_here = |side: &Operand| match side {
                    Operand::Variable(variable, _) => !self.variables[*variable].is_location(),
                    other => matches!(other, Operand::Code(_)),
                };
                let blames_right = matches!(left, Operand::Null) || is_read_here(&right) && !is_read_here(&left);
                let [subject, other] = if blames_right { [right, left] } else { [left, right] };
                return Action::Compare(Comparison { anchor, subject, other, equal: true });
            }
            _ if binds => return Action::Same(right, left, output),
            _ => return Action::Same(left, right, None),
        };
        // A new name for a field is that field.
        if let (Kind::Data(None), Some(source)) = (&self.variables[target].kind, value.variable()) {
            self.variables[target].position = self.variables[source].position.clone();
            if let Kind::Field = self.variables[source].kind {
                self.variables[target].kind = Kind::Field;
            }
        }
        Action::Give(target, value)
    }

    pub fn run(&mut self, mut pending: Vec<Item>) -> Result<Vec<Step>, Stuck> {
        let mut steps = Vec::new();
        while !pending.is_empty() {
            let states: Vec<Readiness> =
                (0..pending.len()).map(|at| self.readiness(&pending[at], &pending[..at])).collect();
            let preference = [Readiness::Screens, Readiness::Runs, Readiness::Descends, Readiness::Preempts];
            let next = preference.into_iter().find_map(|wanted| states.iter().position(|&state| state == wanted));
            let Item { work, tokens } = pending.remove(next.ok_or_else(|| self.stuck(&pending))?);
            let action = match work {
                Work::Fixed(action, _) => action,
                Work::Equation(equation) => self.settle(equation),
            };
            self.known.extend(action.gives());
            steps.push(Step { action, tokens, unproved: Vec::new() });
        }
        Ok(with_probes(self.with_moves_last(steps)))
    }

    /// Nothing can tell when `output = value` runs, and at the end the other steps can still use the value.
    fn with_moves_last(&self, steps: Vec<Step>) -> Vec<Step> {
        let read: BTreeSet<VariableId> = reads(&steps).collect();
        let is_data = |variable: VariableId| matches!(self.variables[variable].kind, Kind::Data(_));
        let (moves, others): (Vec<Step>, Vec<Step>) = steps.into_iter().partition(|step| match step.action {
            Action::Give(target, Operand::Variable(source, _)) => {
                is_data(target) && is_data(source) && !read.contains(&target)
            }
            _ => false,
        });
        others.into_iter().chain(moves).collect()
    }

    fn stuck(&self, pending: &[Item]) -> Stuck {
        let mut needed: Vec<VariableId> = pending.iter().flat_map(Item::needs).collect();
        needed.retain(|variable| !self.known.contains(variable));
        needed.sort_by_key(|&variable| !self.variables[variable].is_named);
        // An equation between two unknowns gives neither.
        let can_give = |item: &Item, variable: VariableId| match &item.work {
            Work::Equation(Equation { left, right, binds: false, .. })
                if left.variable().and(right.variable()).is_some() =>
            {
                false
            }
            _ => item.gives().contains(&variable),
        };
        let has_no_giver = |&variable: &VariableId| !pending.iter().any(|item| can_give(item, variable));
        let orphan = needed.iter().copied().find(has_no_giver);
        Stuck { variable: orphan.unwrap_or(needed[0]), is_circular: orphan.is_none() }
    }
}

/// Notes where a step waits for a call only because of a word in a macro.
fn with_probes(mut steps: Vec<Step>) -> Vec<Step> {
    let before_calls = steps.iter().take_while(|step| !step.action.descends()).count();
    let late: BTreeSet<VariableId> = steps[before_calls..].iter().flat_map(|step| step.action.gives()).collect();
    let read: BTreeSet<VariableId> = reads(&steps).collect();
    for Step { action, unproved, .. } in &mut steps[before_calls..] {
        let awaited = &BTreeSet::from_iter(action.reads()) & &late;
        let is_tested = !action.descends() && !matches!(action, Action::Give(target, _) if !read.contains(target));
        let is_guessed = |variable| action.codes().iter().any(|code| code.guessed.contains(variable));
        if is_tested && awaited.iter().all(is_guessed) {
            unproved.extend(awaited);
        }
    }
    steps
}

/// The number of steps up to the last test that needs no call.
pub fn guard(steps: &[Step]) -> usize {
    let before_calls = steps.iter().take_while(|step| !step.action.descends()).count();
    steps[..before_calls].iter().rposition(|step| !matches!(step.action, Action::Give(..))).map_or(0, |last| last + 1)
}
