//! The method, which starts the walks.

use super::{HUGE, Writer};
use crate::specification::{Ending, Family, Predicate, Rule, Site, Start, Step, Term, one_in};

impl Writer<'_> {
    /// Adds the method, unless the first predicate can be it. `entries` has a predicate for each walk over the store.
    pub(super) fn method(&mut self, predicates: &mut Vec<Predicate>, entries: &[usize]) -> (usize, Vec<Term>) {
        let (plan, is_alone) = (self.plan, entries.len() == 1);
        // `self.before` is of the first walk's location type only.
        let mut up = if is_alone && self.rng.bool() { Term::Own("before") } else { Term::Null };
        let (is_inner, is_plain) = (self.store.first > 0, plan.token.is_none() && plan.site != Some(Site::Method));
        if plan.start == Start::Root && is_alone && is_plain && !plan.has_last && one_in(self.rng, 3) {
            return (0, self.inputs([Term::Own("root"), up, self.ending(), Term::Number(0)]));
        }
        let takes_root = is_alone && plan.ending != Ending::Ring && one_in(self.rng, 3) != is_inner;
        let mut root = if takes_root { Term::Name("x") } else { Term::Own("root") };
        let (mut exists, mut steps, mut walks) = (Vec::new(), Vec::new(), Vec::new());
        let mut last = if plan.has_up { Term::Own("tail") } else { Term::Name("last") };
        let depth = if is_inner { Term::Name("depth") } else { Term::Number(0) };
        steps.extend(is_inner.then(|| Step::Less(self.noted(depth.clone(), &[]), HUGE)));
        match plan.start {
            Start::Root => walks.extend(entries.iter().map(|&entry| (entry, root.clone()))),
            Start::TwoRoots => {
                // Owners can share in no other way.
                let second = if self.store.family == Family::Owned { "root" } else { "other" };
                walks.extend([(0, root), (0, Term::Own(second))]);
            }
            Start::Header => {
                if !takes_root && self.rng.bool() {
                    exists.push(("x", 0));
                    steps.push(Step::Give("x", std::mem::replace(&mut root, Term::Name("x"))));
                }
                let mut fields = vec![("left", Term::Name("left"))];
                if plan.has_last && plan.has_up && self.rng.bool() {
                    last = Term::Name("last");
                    fields.push(("back", last.clone()));
                }
                exists.push(("left", self.store.after(0)));
                steps.push(Step::Cell(0, root.clone(), fields));
                walks.push((self.store.after(0), Term::Name("left")));
                if plan.has_second_walk(self.store) {
                    walks.insert(self.rng.usize(..2), (0, Term::Own("other")));
                }
                up = root;
            }
        }
        exists.extend((plan.has_last && matches!(last, Term::Name(_))).then_some(("last", 0)));
        // What comes after a walk's end is a second walk, or the node there.
        let goes_on = plan.has_last && !plan.has_up;
        let ends_in_cell = goes_on && plan.ending == Ending::Stop && !one_in(self.rng, 3);
        walks.extend((goes_on && !ends_in_cell).then_some((0, Term::Name("last"))));
        let (mut last, mut results) = (Some(last), Vec::new());
        let first_call = steps.len();
        for ((callee, link), result) in walks.into_iter().zip(["a", "b"]) {
            let inputs = self.inputs([link, up.clone(), self.ending(), depth.clone()]);
            steps.push(Step::Call(callee, inputs, self.outputs(Some(Term::Name(result)), last.take())));
            results.push(Term::Name(result));
        }
        if plan.site == Some(Site::Method) {
            let position = if ends_in_cell || self.rng.bool() { first_call } else { steps.len() };
            steps.insert(position, self.call_inner(None, Term::Limit, "r"));
            results.push(Term::Name("r"));
        }
        steps.extend(ends_in_cell.then(|| Step::Cell(0, Term::Name("last"), Vec::new())));
        steps.extend(plan.size.map(|_| Step::Give("size", self.noted(Term::Mix(results), &[]))));
        let root = takes_root.then_some((("x", Some(0)), Term::Own("root")));
        let (inputs, arguments) =
            root.into_iter().chain(is_inner.then_some((("depth", None), Term::Number(0)))).unzip();
        predicates.push(Predicate {
            inputs,
            outputs: Vec::from_iter(plan.size.map(|_| ("size", None))),
            token: None,
            rules: vec![Rule { exists, steps }],
        });
        (predicates.len() - 1, arguments)
    }
}
