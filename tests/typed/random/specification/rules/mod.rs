//! The predicates of a plan: well-formed ones, to which a proof applies, and near misses of those.

mod inner;
mod method;
mod node;

use super::plan::Size;
use super::{Ending, Name, Plan, Predicate, Rule, Site, Specification, Step, Store, Term, one_in, pick};
use fastrand::Rng;

/// A departure from the well-formed predicate. Most add a rule, for nodes whose data is 1.
#[derive(Clone, Copy, PartialEq)]
pub enum Twist {
    NoBackTest,
    /// The back link need only differ from the node.
    WeakBackTest,
    SometimesNoBackTest,
    FollowTwice,
    FollowBack,
    StopAtDepth,
    StopOnData,
    /// A rule for a node whose `left` is null, which follows nothing.
    Leaf,
    /// A last rule that always holds.
    Fallback,
    /// A rule that uses two nodes of a list.
    Unrolled,
    /// The test for the end is one side of an `||`.
    EndOrLimit,
    /// The back test is one side of an `||`.
    BackTestOrData,
    /// A rule that also calls the second block.
    CallInner,
}

/// More than any size.
const HUGE: Term = Term::Number(1 << 60);

struct Writer<'a> {
    rng: &'a mut Rng,
    store: &'a Store,
    plan: &'a Plan,
    inner: Option<&'a Specification>,
    notes: u64,
    /// The fields that the rule in hand reads. Its pattern must name these, and may name no others.
    read: Vec<Name>,
}

/// A block, which calls `inner`. The twists are random unless they are given.
pub fn write(
    rng: &mut Rng,
    store: Store,
    plan: Plan,
    twists: Option<Vec<Twist>>,
    inner: Option<Box<Specification>>,
) -> Specification {
    // The blocks have one log.
    let notes = 1000 * store.first as u64;
    let mut writer = Writer { rng, store: &store, plan: &plan, inner: inner.as_deref(), notes, read: Vec::new() };
    let (mut predicates, mut entries) = (Vec::new(), Vec::new());
    for location in 0..=store.locations.len() - store.sorts {
        // A second predicate would be a second reason not to take a list for a thread.
        let counts = if twists.is_some() && plan.fields == ["left"] && !plan.has_up {
            &[1][..]
        } else {
            &[1, 1, 1, 1, 1, 2, 2, 4]
        };
        let twists = twists.clone().unwrap_or_else(|| writer.twists());
        // A walk can stop on data at a node that it has passed before only if another predicate passed it.
        let takes_turns = store.sorts == 2 || twists == [Twist::StopOnData];
        let count = pick(writer.rng, counts).max(1 + usize::from(takes_turns));
        let (first, twisted) = (predicates.len(), writer.rng.usize(..count));
        let is_nested = !takes_turns && one_in(writer.rng, 3);
        for index in 0..count {
            // Nested predicates recurse each on its own, and the others in one group.
            let callees = if is_nested { [index, (index + 1).min(count - 1)] } else { [(index + 1) % count; 2] };
            let twists = if index == twisted { &twists[..] } else { &[] };
            predicates.push(writer.predicate(location + index % store.sorts, callees.map(|at| first + at), twists));
        }
        entries.push(first);
    }
    let method = writer.method(&mut predicates, &entries);
    Specification { store, plan, predicates, method, inner }
}

impl Writer<'_> {
    fn twists(&mut self) -> Vec<Twist> {
        use Twist::*;
        let (plan, mut apt) = (self.plan, vec![FollowTwice, FollowTwice, StopOnData, Fallback, EndOrLimit]);
        let is_plain_list = plan.fields == ["left"] && plan.ending == Ending::Null && self.store.sorts == 1;
        apt.extend(if plan.has_up { &[NoBackTest, SometimesNoBackTest, BackTestOrData][..] } else { &[] });
        apt.extend((plan.has_up && self.store.sorts == 1).then_some(WeakBackTest));
        apt.extend(if plan.has_depth { &[StopAtDepth; 2][..] } else { &[] });
        apt.extend(self.store.can_point_back().then_some(FollowBack));
        apt.extend(plan.fields.contains(&"left").then_some(Leaf));
        apt.extend(is_plain_list.then_some(Unrolled));
        let twists = (0..pick(self.rng, &[0, 1, 1, 1, 2, 2])).map(|_| pick(self.rng, &apt));
        (plan.site == Some(Site::Rule)).then_some(CallInner).into_iter().chain(twists).collect()
    }

    fn predicate(&mut self, location: usize, callees: [usize; 2], twists: &[Twist]) -> Predicate {
        let plan = self.plan;
        let end = if plan.has_end { Term::Name("end") } else { self.ending() };
        let mut at_end = Step::Compare(location, Term::Name("x"), end, true);
        if twists.contains(&Twist::EndOrLimit) {
            let depth = self.depth().pop().unwrap_or(Term::Number(1));
            at_end = Step::Either(Box::new([at_end, Step::Less(Term::Limit, self.noted(depth, &[]))]));
        }
        let mut rules = vec![self.base(vec![at_end])];
        let mut usual = None;
        for &twist in twists {
            match twist {
                Twist::NoBackTest | Twist::WeakBackTest | Twist::BackTestOrData => usual = Some(twist),
                Twist::Fallback | Twist::SometimesNoBackTest | Twist::EndOrLimit => {}
                Twist::StopAtDepth => {
                    let test = Step::Less(Term::Limit, self.noted(Term::Name("depth"), &[]));
                    rules.push(self.base(vec![test]));
                }
                Twist::StopOnData | Twist::Leaf => {
                    let field = if twist == Twist::Leaf { ("left", Term::Null) } else { ("flag", Term::Number(1)) };
                    let back = plan.has_up.then_some(("back", Term::Name("up")));
                    let fields = [field].into_iter().chain(back).collect();
                    rules.push(self.base(vec![Step::Cell(location, Term::Name("x"), fields)]));
                }
                _ => rules.push(self.node(location, callees, Some(twist))),
            }
        }
        rules.push(self.node(location, callees, usual));
        let relaxed = twists.iter().copied().find(|&twist| twist == Twist::SometimesNoBackTest);
        rules.extend(relaxed.map(|_| self.node(location, callees, relaxed)));
        // Only null is sure to have no node, so only its rule can wait.
        if plan.ending == Ending::Null && one_in(self.rng, 5) {
            rules.rotate_left(1);
        }
        rules.extend(twists.contains(&Twist::Fallback).then(|| self.base(Vec::new())));
        let before = Some(self.store.after(location));
        let inputs = self.inputs([("x", Some(location)), ("up", before), ("end", Some(location)), ("depth", None)]);
        Predicate { inputs, outputs: self.outputs(("size", None), ("last", Some(location))), token: plan.token, rules }
    }

    /// A rule that makes these tests and no call.
    fn base(&mut self, mut steps: Vec<Step>) -> Rule {
        let size = if self.plan.size == Some(Size::Threaded) { Term::Name("depth") } else { Term::Number(0) };
        let size = Step::Give("size", self.noted(size, &self.depth()));
        steps.extend(self.outputs(size, Step::Give("last", Term::Name(if self.plan.has_up { "up" } else { "x" }))));
        Rule { exists: Vec::new(), steps }
    }

    fn ending(&self) -> Term {
        match self.plan.ending {
            Ending::Null => Term::Null,
            Ending::Ring => Term::Own("root"),
            Ending::Stop => Term::Own("stop"),
        }
    }

    /// Those of `x`, `up`, `end` and `depth` that the predicates take.
    fn inputs<T>(&self, all: [T; 4]) -> Vec<T> {
        let is_taken = [true, self.plan.has_up, self.plan.has_end, self.plan.has_depth];
        all.into_iter().zip(is_taken).filter_map(|(input, is_taken)| is_taken.then_some(input)).collect()
    }

    fn outputs<T>(&self, size: T, last: T) -> Vec<T> {
        self.plan.size.map(|_| size).into_iter().chain(self.plan.has_last.then_some(last)).collect()
    }

    fn depth(&self) -> Vec<Term> {
        Vec::from_iter(self.plan.has_depth.then_some(Term::Name("depth")))
    }

    /// Mostly logs a value, along with some others.
    fn noted(&mut self, value: Term, others: &[Term]) -> Term {
        if !self.plan.is_logged || one_in(self.rng, 4) {
            return value;
        }
        self.notes += 1;
        self.read.extend(others.iter().filter_map(|term| if let Term::Read(name) = term { Some(name) } else { None }));
        Term::Note(self.notes, [&[value], others].concat())
    }
}
