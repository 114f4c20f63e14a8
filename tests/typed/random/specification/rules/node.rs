//! The rule that uses a node and follows its links.

use super::{HUGE, Twist, Writer};
use crate::specification::plan::Size;
use crate::specification::spellings::{ONCE, REPEATING};
use crate::specification::{Family, Kids, Name, Rule, Site, Step, Term, one_in};

impl Writer<'_> {
    /// `callees` are for the first link and for the others.
    pub(super) fn node(&mut self, location: usize, callees: [usize; 2], twist: Option<Twist>) -> Rule {
        let (plan, next, x) = (self.plan, self.store.after(location), Term::Name("x"));
        let (mut fields, mut exists, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        self.read.clear();

        let mut links: Vec<Name> = plan.fields.to_vec();
        links.extend((twist == Some(Twist::FollowBack)).then_some("back"));
        // A `null` in another rule's pattern takes its location type from these.
        let are_locations = self.store.locations.len() > 1 || !one_in(self.rng, 4);
        for &link in &links {
            fields.push((link, Term::Name(link)));
            exists.extend((are_locations && link != "kids").then_some((link, next)));
        }
        match twist {
            Some(Twist::NoBackTest | Twist::SometimesNoBackTest | Twist::FollowBack) => {}
            _ if !plan.has_up => {}
            Some(Twist::BackTestOrData) => {
                fields.push(("back", Term::Name("back")));
                exists.push(("back", next));
                let (test, data) =
                    (Step::Compare(next, Term::Name("back"), Term::Name("up"), true), self.field("data"));
                steps.push(Step::Either(Box::new([test, Step::Less(Term::Number(0), self.noted_here(data))])));
            }
            _ if twist == Some(Twist::WeakBackTest) || one_in(self.rng, 4) => {
                let is_whole = twist != Some(Twist::WeakBackTest);
                let other = if is_whole { Term::Name("up") } else { x.clone() };
                fields.push(("back", Term::Name("back")));
                exists.push(("back", next));
                steps.push(Step::Compare(next, Term::Name("back"), other, is_whole));
            }
            _ => fields.push(("back", Term::Name("up"))),
        }
        let mut parent = x.clone();
        match twist {
            Some(Twist::Unrolled) => {
                let back = plan.has_up.then_some(("back", x.clone()));
                let second = [("left", Term::Name("left"))].into_iter().chain(back).collect();
                (fields[0].1, parent) = (Term::Name("y"), Term::Name("y"));
                exists.push(("y", next));
                steps.push(Step::Cell(next, Term::Name("y"), second));
            }
            None | Some(Twist::NoBackTest | Twist::WeakBackTest | Twist::BackTestOrData) => {}
            _ if self.rng.bool() => fields.push(("flag", Term::Number(1))),
            _ => {
                self.read.push("item");
                steps.push(Step::Matches);
            }
        }
        self.conditions(&mut steps);
        let repeats = twist == Some(Twist::FollowTwice);
        if repeats && !links.contains(&"kids") {
            links.insert(self.rng.usize(..=links.len()), links[0]);
        }
        let first_call = steps.len();
        self.calls(&mut steps, &links, next, callees, &parent, repeats);
        if twist == Some(Twist::CallInner) {
            let position = if self.rng.bool() { first_call } else { steps.len() };
            steps.splice(position..position, self.detour(location));
        }

        self.read.sort_unstable();
        self.read.dedup();
        fields.extend(self.read.iter().map(|&name| (name, Term::Name(name))));
        steps.insert(0, Step::Cell(location, x.clone(), fields));
        if one_in(self.rng, 6) {
            steps.insert(0, Step::Compare(location, x, Term::Null, false));
        }
        Rule { exists, steps }
    }

    /// A call of the second block, and a test of its output.
    fn detour(&mut self, location: usize) -> Vec<Step> {
        // The address in a location is no link for a safe block.
        let link = matches!(self.store.family, Family::Keys | Family::Raw).then_some((location, Term::Name("x")));
        let id = self.field("id");
        let mut steps = vec![self.call_inner(link, id, "r")];
        steps.extend(self.plan.size.map(|_| Step::Less(self.noted_here(Term::Name("r")), HUGE)));
        steps
    }

    /// Logs a value with the node and the depth at which it is met.
    fn noted_here(&mut self, value: Term) -> Term {
        self.noted(value, &[vec![Term::Read("id")], self.depth()].concat())
    }

    fn field(&mut self, name: Name) -> Term {
        self.read.push(name);
        Term::Read(name)
    }

    /// Tests that fail on the data 3. Where nothing can be shared, little else does.
    fn conditions(&mut self, steps: &mut Vec<Step>) {
        if self.store.can_point_back() && one_in(self.rng, 3) {
            return;
        }
        let data = self.field("data");
        let data = self.noted_here(data);
        if one_in(self.rng, 3) {
            steps.push(Step::Subtract("spare", Term::Number(2), data));
            steps.push(Step::Less(self.noted_here(Term::Name("spare")), HUGE));
        } else {
            steps.push(Step::Less(data, Term::Number(3)));
        }
    }

    fn calls(
        &mut self,
        steps: &mut Vec<Step>,
        links: &[Name],
        next: usize,
        callees: [usize; 2],
        x: &Term,
        repeats: bool,
    ) {
        let plan = self.plan;
        let (mut results, mut gives_size) = (Vec::<Term>::new(), plan.size.is_some());
        for (position, &link) in links.iter().enumerate() {
            let (callee, is_last) = (callees[position.min(1)], position + 1 == links.len());
            let up = if plan.has_siblings && link == "right" { Term::Name("up") } else { x.clone() };
            let mut depth = match results.last() {
                Some(result) if plan.size == Some(Size::Threaded) => result.clone(),
                _ => Term::Sum(vec![Term::Name("depth"), Term::Number(1)]),
            };
            if plan.has_depth {
                depth = self.noted_here(depth);
            }
            let inputs = |writer: &Self, link| writer.inputs([link, up, Term::Name("end"), depth]);
            if link == "kids" {
                let once = &ONCE[usize::from(self.store.kids == Kids::Shared)..];
                let spellings = if repeats { &REPEATING[..] } else { once };
                let spelling = &spellings[self.rng.usize(..spellings.len())];
                let outputs = self.outputs(Some(Term::Name("parts")), None);
                let call = Step::Call(callee, inputs(self, Term::Kid(spelling)), outputs);
                let has_childless = plan.site == Some(Site::Loop) || one_in(self.rng, 4);
                let mut rules = Vec::from_iter(has_childless.then(|| self.childless(next, Term::Kid(spelling))));
                rules.push(Rule { exists: Vec::new(), steps: vec![call] });
                steps.push(Step::For(spelling, rules));
                results.push(Term::Parts(spelling));
                continue;
            }
            let result = match plan.size {
                Some(Size::Threaded) if is_last => "size",
                Some(Size::Level) => "a",
                _ => ["a", "b", "c", "d"][position],
            };
            let outputs = self.outputs(Some(Term::Name(result)), is_last.then_some(Term::Name("last")));
            steps.push(Step::Call(callee, inputs(self, Term::Name(link)), outputs));
            if plan.size.is_some() && (position == 0 || result != "a") && one_in(self.rng, 4) {
                steps.push(Step::Less(self.noted_here(Term::Name(result)), HUGE));
            }
            gives_size &= result != "size";
            results.push(Term::Name(result));
        }
        if gives_size {
            let size = match plan.size {
                Some(Size::Count) => Term::Sum([results, vec![Term::Number(1)]].concat()),
                Some(Size::Level) => Term::Sum(vec![Term::Name("a"), self.field("data")]),
                _ => Term::Mix([results, vec![self.field("id")]].concat()),
            };
            // Under one name, the size is known before the second call.
            let second = (0..steps.len()).filter(|&at| matches!(steps[at], Step::Call(..))).nth(1);
            let position = second.filter(|_| plan.size == Some(Size::Level)).unwrap_or(steps.len());
            steps.insert(position, Step::Give("size", self.noted_here(size)));
        }
    }

    /// An alternative in a `for`, which uses a child whose data is 1 and goes no further in this block.
    fn childless(&mut self, location: usize, kid: Term) -> Rule {
        let cell = Step::Cell(location, Term::Name("z"), vec![("flag", Term::Number(1))]);
        let mut steps = vec![Step::Give("z", kid.clone()), cell];
        if self.plan.site == Some(Site::Loop) {
            steps.push(self.call_inner(Some((location, kid)), Term::Limit, "parts"));
        } else {
            steps.extend(self.plan.size.map(|_| Step::Give("parts", self.noted_here(Term::Number(1)))));
        }
        Rule { exists: vec![("z", location)], steps }
    }
}
