//! The decision tree of one procedure. Building it is also the proof that the rules exclude each other.

use super::candidate::{Candidate, Guarantees, Knowledge};
use super::{Block, Branch, ById, Call, Case, End, Id, Mode, PredicateId, ProcedureId, Register, Step, Test};
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::{Definition, PointsTo, Var};

/// The deepest nesting of tests.
const DEPTH: usize = 48;
/// The work allowed for a tree, for each rule.
const WORK_PER_RULE: usize = 50_000;

/// Gives the procedure for a predicate in a mode, unless it is known that there is none.
pub(super) type Lookup<'a> = dyn FnMut(PredicateId, Vec<Mode>) -> Option<ProcedureId> + 'a;

struct Builder<'a, 'l> {
    modes: &'a [Mode],
    guarantees: &'a ById<PredicateId, Guarantees>,
    lookup: &'a mut Lookup<'l>,
    work: usize,
}

/// The body of the procedure, if tests on known values pick the rule and find all results.
pub(super) fn build(
    definition: &Definition,
    modes: &[Mode],
    guarantees: &ById<PredicateId, Guarantees>,
    lookup: &mut Lookup<'_>,
) -> Option<Block> {
    let candidates = definition.rules.iter().filter_map(|rule| Candidate::new(rule, modes, guarantees)).collect();
    let registers = 1 + modes.iter().filter(|&&mode| mode == Mode::Known).count();
    let work = WORK_PER_RULE * (definition.rules.len() + 1);
    Builder { modes, guarantees, lookup, work }.node(
        candidates,
        Knowledge { registers, tests: Vec::new(), cells: Vec::new() },
        0,
    )
}

fn shape(cell: &PointsTo) -> (u64, usize) {
    (cell.kind(), cell.fields.len())
}

impl<'a> Builder<'a, '_> {
    fn node<'r>(&mut self, candidates: Vec<Candidate<'r>>, knowledge: Knowledge, depth: usize) -> Option<Block> {
        let possible =
            |candidate: Candidate<'r>| Some((candidate.consequences(&knowledge, self.guarantees)?, candidate));
        let (frames, mut candidates): (Vec<Frame>, Vec<_>) = candidates.into_iter().filter_map(possible).unzip();
        match candidates.len() {
            0 => return Some(End::Fail.into()),
            1 => return self.leaf(candidates.pop()?, knowledge),
            count => self.work = self.work.checked_sub(count * knowledge.registers.pow(2)).filter(|_| depth < DEPTH)?,
        }
        if let Some((left, right)) = best_test(&frames, knowledge.registers) {
            let mut arm = |equal| {
                let mut knowledge = knowledge.clone();
                knowledge.tests.push(Test { left, right, equal });
                self.node(candidates.clone(), knowledge, depth + 1)
            };
            let branch = Branch { left, right, if_equal: arm(true)?, otherwise: arm(false)? };
            return Some(End::Branch(Box::new(branch)).into());
        }
        self.read_common_cell(candidates, &knowledge, depth)
    }

    /// Reads a cell that every candidate has, and parts them by its shape.
    fn read_common_cell(
        &mut self,
        candidates: Vec<Candidate<'_>>,
        knowledge: &Knowledge,
        depth: usize,
    ) -> Option<Block> {
        let known = knowledge.frame(0)?;
        let cell_at = |candidate: &Candidate<'_>, at: Register| {
            candidate.cells.iter().position(|cell| {
                candidate.value(cell.source).is_some_and(|source| known.are_equal(source.index(), at.index()))
            })
        };
        let (at, indices) = (1..knowledge.registers).map(Register::at).find_map(|at| {
            Some((at, candidates.iter().map(|candidate| cell_at(candidate, at)).collect::<Option<Vec<_>>>()?))
        })?;
        let mut rest: Vec<_> = candidates.into_iter().zip(indices).collect();
        // A cell without a type matches those with one, so a mixture of the two excludes nothing.
        let typed = rest.iter().filter(|(candidate, index)| candidate.cells[*index].record.is_some()).count();
        if typed != 0 && typed != rest.len() {
            return None;
        }
        let mut cases = Vec::new();
        while let Some(first) = rest.first().map(|(candidate, index)| candidate.cells[*index]) {
            let mut knowledge = knowledge.clone();
            let read = knowledge.read(at, first);
            let mut alike = Vec::new();
            let has_its_shape =
                |(candidate, index): &mut (Candidate<'_>, usize)| shape(candidate.cells[*index]) == shape(first);
            for (mut candidate, index) in rest.extract_if(.., has_its_shape) {
                candidate.take_cell(index, &read);
                alike.push(candidate);
            }
            cases.push(Case { read, block: self.node(alike, knowledge, depth + 1)? });
        }
        if cases.len() > 1 {
            return Some(End::Switch(cases).into());
        }
        let Case { read, mut block } = cases.pop()?;
        block.steps.insert(0, Step::Read(read));
        Some(block)
    }

    /// The rest of the one rule that is left: tests first, then cells, then calls.
    fn leaf(&mut self, mut rule: Candidate<'_>, mut knowledge: Knowledge) -> Option<Block> {
        let (mut steps, mut calls): (_, Vec<_>) = (Vec::new(), rule.rule.calls.iter().collect());
        loop {
            for test in std::mem::take(&mut rule.tests) {
                let Some(known) = knowledge.frame(0) else { return Some(Block { steps, end: End::Fail }) };
                let (left, right) = (test.left.index(), test.right.index());
                let is_implied = if test.equal { known.are_equal(left, right) } else { known.are_unequal(left, right) };
                if !is_implied {
                    steps.push(Step::Require(test));
                    knowledge.tests.push(test);
                }
            }
            let located = |(index, cell): (usize, &&PointsTo)| Some((index, rule.value(cell.source)?));
            if let Some((index, at)) = rule.cells.iter().enumerate().find_map(located) {
                let read = knowledge.read(at, rule.cells[index]);
                rule.take_cell(index, &read);
                steps.push(Step::Read(read));
                continue;
            }
            let runnable = |(index, call)| Some((index, self.procedure_for(&rule, call)?));
            let Some((index, callee)) = calls.iter().copied().enumerate().find_map(runnable) else { break };
            steps.push(Step::Call(call(callee, &calls.remove(index).arguments, &mut rule, &mut knowledge)));
        }
        if !can_defer(&rule, &calls) {
            return None;
        }
        steps.extend(calls.iter().map(|call| Step::Defer {
            predicate: PredicateId::at(call.predicate),
            arguments: call.arguments.iter().map(|&argument| rule.value(argument)).collect(),
        }));
        let unknown = (1..).zip(self.modes).filter(|&(_, &mode)| mode == Mode::Unknown);
        let results = unknown.map(|(parameter, _)| rule.value(parameter)).collect::<Option<_>>()?;
        Some(Block { steps, end: End::Return(results) })
    }

    /// The procedure that checks `call` with what `rule` knows by now.
    fn procedure_for(&mut self, rule: &Candidate<'_>, call: &sid_runtime::Call) -> Option<ProcedureId> {
        let mode = |&argument: &Var| match rule.value(argument) {
            None => Mode::Unknown,
            Some(Register::NULL) => Mode::Null,
            Some(_) => Mode::Known,
        };
        (self.lookup)(PredicateId::at(call.predicate), call.arguments.iter().map(mode).collect())
    }
}

/// Calls a procedure, and gives the unknown `arguments` its results.
fn call(callee: ProcedureId, arguments: &[Var], rule: &mut Candidate<'_>, knowledge: &mut Knowledge) -> Call {
    let known = arguments.iter().filter_map(|&argument| rule.value(argument));
    let inputs = known.filter(|&value| value != Register::NULL).collect();
    let unknown: Vec<Var> = arguments.iter().copied().filter(|&argument| rule.value(argument).is_none()).collect();
    let outputs = knowledge.fresh(unknown.len());
    for (argument, &output) in unknown.into_iter().zip(&outputs) {
        rule.bind(argument, output);
    }
    Call { callee, inputs, outputs }
}

/// Whether the search can take each of `calls` on its own: no cell is left, and each unknown occurs
/// once. An unknown that only differs from things can be anything.
fn can_defer(rule: &Candidate<'_>, calls: &[&sid_runtime::Call]) -> bool {
    let passed = || calls.iter().flat_map(|call| call.arguments.iter().copied());
    let compared = || rule.waiting.iter().flat_map(|atom| [atom.left, atom.right]);
    let is_shared =
        |unknown: Var| passed().chain(compared()).filter(|&other| rule.are_same(unknown, other)).count() > 1;
    rule.cells.is_empty() && !passed().any(|argument| rule.value(argument).is_none() && is_shared(argument))
}

/// The comparison that rules out a candidate either way, and leaves the fewest in both arms.
fn best_test(frames: &[Frame], registers: usize) -> Option<(Register, Register)> {
    let pairs = (1..registers).flat_map(|left| (0..left).map(move |right| (left, right)));
    let scored = pairs.filter_map(|(left, right)| {
        let equal = frames.iter().filter(|frame| frame.are_equal(left, right)).count();
        let unequal = frames.iter().filter(|frame| frame.are_unequal(left, right)).count();
        let in_both_arms = frames.len() - equal - unequal;
        (equal > 0 && unequal > 0).then_some((in_both_arms, (Register::at(left), Register::at(right))))
    });
    scored.min().map(|(_, pair)| pair)
}
