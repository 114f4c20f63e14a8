//! The decision tree of one procedure. Building it is also the proof that the rules exclude each other.

use super::candidate::{Candidate, Guarantees, Knowledge};
use super::{Block, End, Mode, Register, Step};
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::{Definition, PointsTo};

/// The deepest nesting of tests.
const DEPTH: usize = 48;
/// The work allowed for a tree, for each rule.
const WORK_PER_RULE: usize = 50_000;

/// Gives the procedure for a predicate in a mode, unless it is known that there is none.
pub(super) type Lookup<'a> = dyn FnMut(usize, Vec<Mode>) -> Option<usize> + 'a;

struct Builder<'a, 'l> {
    modes: &'a [Mode],
    guarantees: &'a [Guarantees],
    lookup: &'a mut Lookup<'l>,
    work: usize,
}

/// The body of the procedure, if tests on known values pick the rule and find all results.
pub(super) fn build(
    definition: &Definition,
    modes: &[Mode],
    guarantees: &[Guarantees],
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
            0 => return Some(Block { steps: Vec::new(), end: End::Fail }),
            1 => return self.leaf(candidates.pop()?, knowledge),
            count => self.work = self.work.checked_sub(count * knowledge.registers.pow(2)).filter(|_| depth < DEPTH)?,
        }
        if let Some((left, right)) = best_test(&frames, knowledge.registers) {
            let mut arm = |equal| {
                let mut knowledge = knowledge.clone();
                knowledge.tests.push((left, right, equal));
                self.node(candidates.clone(), knowledge, depth + 1)
            };
            return Some(Block {
                steps: Vec::new(),
                end: End::Branch(left, right, Box::new([arm(true)?, arm(false)?])),
            });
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
            candidate
                .cells
                .iter()
                .position(|cell| candidate.value(cell.source).is_some_and(|source| known.are_equal(source, at)))
        };
        let (at, indices) = (1..knowledge.registers).find_map(|at| {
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
            let alike = rest.extract_if(.., |(candidate, index)| shape(candidate.cells[*index]) == shape(first)).map(
                |(mut candidate, index)| {
                    candidate.take_cell(index, &read);
                    candidate
                },
            );
            let block = self.node(alike.collect(), knowledge, depth + 1)?;
            cases.push((read, block));
        }
        if cases.len() > 1 {
            return Some(Block { steps: Vec::new(), end: End::Switch(cases) });
        }
        let (read, mut block) = cases.pop()?;
        block.steps.insert(0, Step::Read(read));
        Some(block)
    }

    /// The rest of the one rule that is left: tests first, then cells, then calls.
    fn leaf(&mut self, mut rule: Candidate<'_>, mut knowledge: Knowledge) -> Option<Block> {
        let (mut steps, mut calls): (_, Vec<_>) = (Vec::new(), rule.rule.calls.iter().collect());
        loop {
            for (left, right, equal) in std::mem::take(&mut rule.tests) {
                let Some(known) = knowledge.frame(0) else { return Some(Block { steps, end: End::Fail }) };
                if !if equal { known.are_equal(left, right) } else { known.are_unequal(left, right) } {
                    steps.push(Step::Require(left, right, equal));
                    knowledge.tests.push((left, right, equal));
                }
            }
            if let Some((index, at)) =
                rule.cells.iter().enumerate().find_map(|(index, cell)| Some((index, rule.value(cell.source)?)))
            {
                let read = knowledge.read(at, rule.cells[index]);
                rule.take_cell(index, &read);
                steps.push(Step::Read(read));
                continue;
            }
            let mode = |&argument: &usize| {
                rule.value(argument).map_or(Mode::Unknown, |value| if value == 0 { Mode::Null } else { Mode::Known })
            };
            let mut options = calls.iter().enumerate();
            let Some((index, procedure)) = options.find_map(|(index, call)| {
                Some((index, (self.lookup)(call.predicate, call.arguments.iter().map(mode).collect())?))
            }) else {
                break;
            };
            let arguments = &calls.remove(index).arguments;
            let inputs =
                arguments.iter().filter_map(|&argument| rule.value(argument)).filter(|&value| value != 0).collect();
            let unknown: Vec<usize> =
                arguments.iter().copied().filter(|&argument| rule.value(argument).is_none()).collect();
            let outputs = knowledge.fresh(unknown.len());
            unknown.into_iter().zip(outputs.clone()).for_each(|(argument, output)| rule.bind(argument, output));
            steps.push(Step::Call(procedure, inputs, outputs.collect()));
        }
        // An unknown that is left must occur once. One that only differs from things can be anything.
        let passed = || calls.iter().flat_map(|call| call.arguments.iter().copied());
        let is_shared = |unknown: usize| {
            let compared = rule.waiting.iter().flat_map(|atom| [atom.left, atom.right]);
            passed().chain(compared).filter(|&other| rule.are_same(unknown, other)).count() > 1
        };
        if !rule.cells.is_empty() || passed().any(|argument| rule.value(argument).is_none() && is_shared(argument)) {
            return None;
        }
        steps.extend(calls.iter().map(|call| {
            Step::Defer(call.predicate, call.arguments.iter().map(|&argument| rule.value(argument)).collect())
        }));
        let results = self
            .modes
            .iter()
            .zip(1..)
            .filter(|(mode, _)| **mode == Mode::Unknown)
            .map(|(_, parameter)| rule.value(parameter));
        Some(Block { steps, end: End::Return(results.collect::<Option<_>>()?) })
    }
}

/// The comparison that rules out a candidate either way, and leaves the fewest in both arms.
fn best_test(frames: &[Frame], registers: usize) -> Option<(Register, Register)> {
    let pairs = (1..registers).flat_map(|left| (0..left).map(move |right| (left, right)));
    let scored = pairs.filter_map(|(left, right)| {
        let equal = frames.iter().filter(|frame| frame.are_equal(left, right)).count();
        let unequal = frames.iter().filter(|frame| frame.are_unequal(left, right)).count();
        (equal > 0 && unequal > 0).then_some((frames.len() - equal - unequal, (left, right)))
    });
    scored.min().map(|(_, pair)| pair)
}
