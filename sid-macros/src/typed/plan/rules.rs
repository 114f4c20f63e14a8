//! From the steps of a rule to its operations.

use super::builder::{Builder, Cursor};
use super::groups::can_idle;
use super::model::Fault;
use super::ops::{self, CallKind, Claim, Frame, FrameId, Op, Read};
use super::{conditions, data, links, paths, sharing};
use crate::parse::text::text;
use crate::typed::validate::mentions::is_variable;
use crate::typed::validate::program::{Action, Call, Cell, Comparison, Loop, Operand, Rule, Step, VariableId, actions};
use sid_core::internal::plan::PredicateId;
use syn::{Pat, spanned::Spanned};

struct Rules<'b, 'a> {
    builder: &'b mut Builder<'a>,
    group: &'b [PredicateId],
    /// The slices of the predicate's loops.
    slices: Vec<VariableId>,
}

/// The rules of a predicate in this `group`. `is_root` says that it is the method, and is called only once.
pub fn of<'a>(builder: &mut Builder<'a>, id: PredicateId, group: &[PredicateId], is_root: bool) -> Vec<ops::Rule<'a>> {
    let (predicate, variables) = (&builder.program.predicates[id], &builder.program.variables);
    let here =
        predicate.inputs.iter().copied().find(|&input| variables[input].is_location()).unwrap_or(predicate.caller);
    let loops = actions(&predicate.rules).into_iter().filter(|action| matches!(action, Action::For(_)));
    let mut this = Rules { builder, group, slices: loops.flat_map(Action::gives).collect() };
    let rule = |(rule, steps)| {
        let at = Cursor {
            predicate: id,
            rule,
            progress: 0,
            fits: false,
            follows_walk: is_root,
            here,
            tokens: Default::default(),
        };
        this.rule(steps, (rule, &predicate.rules), at, None)
    };
    let mut rules = Vec::from_iter(predicate.rules.iter().enumerate().map(rule));
    sharing::add(builder, id, &mut rules, true);
    rules
}

/// Whether a step is a `let` on a value that another of the `rules` takes apart too, and so chooses among them.
fn is_rivalled(step: &Step, rules: &[Rule]) -> bool {
    let value =
        |step: &Step| if let Action::Let(_, _, code) = &step.action { Some(text(&code.expression)) } else { None };
    let has_it = |rule: &&Rule| rule.steps.iter().any(|other| value(other) == value(step));
    value(step).is_some() && rules.iter().filter(has_it).count() > 1
}

/// The variant that `pattern` names, if it may refuse some nodes of that variant.
fn refined_variant(pattern: &Pat) -> Option<&syn::Path> {
    let takes_all = |part: &Pat| match part {
        Pat::Ident(binding) => binding.subpat.is_none() && is_variable(&binding.ident),
        other => matches!(other, Pat::Wild(_) | Pat::Rest(_)),
    };
    match pattern {
        Pat::Struct(record) if !record.fields.iter().all(|field| takes_all(&field.pat)) => Some(&record.path),
        Pat::TupleStruct(record) if !record.elems.iter().all(takes_all) => Some(&record.path),
        _ => None,
    }
}

impl<'a> Rules<'_, 'a> {
    /// One of some `rules`, of a predicate or `within` a loop whose head may have a frame.
    fn rule(
        &mut self,
        rule: &'a Rule,
        (number, rules): (usize, &[Rule]),
        mut at: Cursor,
        within: Option<(&'a Loop, Option<FrameId>)>,
    ) -> ops::Rule<'a> {
        let (predicate, count) = (&self.builder.program.predicates[at.predicate].syntax.name, rules.len());
        let id = self.builder.rules.push(match within {
            None => format!("rule {number} of `{predicate}`"),
            Some((it, _)) if count > 1 => format!("rule {number} of `for {}` in `{predicate}`", text(&it.pattern)),
            Some(_) => String::new(),
        });
        let finish = |builder: &Builder<'a>, guard, body| {
            let [guard, body] = [guard, body].map(|ops| super::contents::with_reveals(builder, ops));
            ops::Rule { number, id, guard, body, is_last: number + 1 == count }
        };
        let walks = |step: &Step| step.action.descends() || matches!(step.action, Action::Cell(_));
        let walk_end = rule.steps.iter().rposition(walks).filter(|_| at.follows_walk && within.is_none());
        let (mut guard, mut body, mut slices) = (Vec::new(), Vec::new(), Vec::new());
        let is_shared =
            |step: &Step| matches!(&step.action, Action::Cell(cell) if self.builder.program.is_shared(cell.source));
        // A shared node is closed after its calls.
        let (may_end_in_call, mut fits) = (within.is_none() && !rule.steps.iter().any(is_shared), false);
        for (position, step) in rule.steps.iter().enumerate() {
            let is_guard = position < rule.guard;
            at.fits = fits && !is_rivalled(step, rules);
            fits |= matches!(step.action, Action::Test(_) | Action::Let(..) | Action::Same(..));
            (at.tokens, at.follows_walk) =
                (step.tokens.clone(), !is_guard && walk_end.is_some_and(|end| position > end));
            let ops = if is_guard { &mut guard } else { &mut body };
            self.step(step, &at, ops);
            match &step.action {
                // A node is taken into use once its rule is chosen.
                Action::Cell(cell) => {
                    at.here = if is_guard && !body.is_empty() { at.here } else { cell.source };
                    let (source, is_shared) = (cell.source, self.builder.program.is_shared(cell.source));
                    let site = self.builder.site(&at, if is_shared { Fault::Cycle } else { Fault::UsedTwice });
                    body.push(Op::Claim(Claim {
                        source,
                        data: self.data(&cell.fields),
                        site,
                        is_shared,
                        repeats: None,
                    }));
                    at.progress += 3;
                }
                Action::For(_) => slices.extend(step.action.gives()),
                Action::Call(call) if may_end_in_call && self.is_tail_call(call, &rule.steps[position + 1..], &at) => {
                    let Some(Op::Call(call @ ops::Call { kind: CallKind::Within(frame), .. })) = body.pop() else {
                        unreachable!("a call is its last operation")
                    };
                    body.extend(slices.into_iter().map(Op::Release));
                    body.push(Op::Call(ops::Call { kind: CallKind::Tail(frame), ..call }));
                    return finish(self.builder, guard, body);
                }
                Action::Give(..) => {}
                _ => at.progress += 1,
            }
        }
        for collected in within.iter().flat_map(|(repetition, _)| &repetition.collected) {
            let value = collected.inner[number];
            body.push(Op::Collect { slice: collected.slice, value, is_slice: self.slices.contains(&value) });
        }
        body.extend(slices.into_iter().map(Op::Release));
        let outputs = self.builder.locals(&self.builder.program.predicates[at.predicate].outputs);
        body.push(within.map_or(Op::Return(at.predicate, outputs, None), |(_, head)| Op::Next(head)));
        finish(self.builder, guard, body)
    }

    /// Whether all that is left after a call into the group is to return its results as they are.
    fn is_tail_call(&self, call: &Call, rest: &[Step], at: &Cursor) -> bool {
        let outputs = &self.builder.program.predicates[at.predicate].outputs;
        let is_passed_on = |(output, result): (&VariableId, &VariableId)| {
            rest.iter().any(|step| matches!(&step.action, Action::Give(to, Operand::Variable(from, _)) if (to, from) == (output, result)))
        };
        let has_same_outputs = call.callee == at.predicate || outputs.is_empty() && call.outputs.is_empty();
        self.group.contains(&call.callee)
            && has_same_outputs
            && rest.len() == outputs.len()
            && outputs.iter().zip(&call.outputs).all(is_passed_on)
    }

    fn step(&mut self, step: &'a Step, at: &Cursor, ops: &mut Vec<Op<'a>>) {
        let mut read =
            if let Action::For(it) = &step.action { it.iterable.mentions.clone() } else { step.action.reads() };
        read.sort();
        read.dedup();
        ops.extend(read.into_iter().filter(|variable| self.slices.contains(variable)).map(Op::Slice));
        let (builder, mut own) = (&mut *self.builder, Vec::new());
        match &step.action {
            Action::Cell(cell) => own.push(self.read(cell, at)),
            Action::Give(target, value) if builder.variables[*target].is_location() => {
                links::give(builder, *target, value, at, &mut own);
            }
            Action::Give(target, value) => {
                let origin = value.code().and_then(|code| paths::of_datum(builder, code, at.here));
                builder.origins.extend(origin.map(|path| (*target, path)));
                own.push(conditions::give(builder.program, *target, value));
            }
            Action::Compare(comparison) => self.compare(comparison, at, &mut own),
            Action::Same(left, right, output) => {
                own.push(conditions::same(builder, [left, right], output.as_ref(), at))
            }
            Action::Test(code) => conditions::test(builder, code, None, at, &mut own),
            Action::Let(pattern, bound, code) => conditions::test(builder, code, Some((pattern, bound)), at, &mut own),
            Action::Invoke(call) => {
                let place = links::place(builder, &call.receiver, &call.receiver.expression, at, &mut own);
                own.push(Op::Invoke(call, place));
            }
            Action::Call(call) => self.call(call, at, &mut own),
            Action::For(repetition) => self.repetition(repetition, step.action.calls_into(self.group), at, &mut own),
        }
        ops.extend(step.unproved.iter().map(|&variable| Op::Probe(variable, own.clone())));
        let Builder { is_explorable, links, .. } = &*self.builder;
        ops.extend(own.into_iter().flat_map(|op| if *is_explorable { data::fed(op, links) } else { vec![op] }));
    }

    fn read(&mut self, cell: &'a Cell, at: &Cursor) -> Op<'a> {
        let location = self.builder.program.locations[self.builder.program.location_of(cell.source)];
        let mut site =
            |further: usize, fault| self.builder.site(&Cursor { progress: at.progress + further, ..at.clone() }, fault);
        Op::Read(Read {
            cell,
            no_node: site(0, Fault::NoNode),
            unlisted: location.all.as_ref().map(|_| site(0, Fault::Unlisted(location.name.to_string()))),
            mismatch: site(1, Fault::Mismatch),
            // A rule for the node's own variant gets further than one for another.
            variant: refined_variant(&cell.pattern).map(|path| (path, site(2, Fault::Mismatch))),
            parts: Vec::new(),
            recalls: None,
        })
    }

    fn data(&self, variables: &[VariableId]) -> Vec<VariableId> {
        variables.iter().copied().filter(|variable| !self.builder.links.contains(variable)).collect()
    }

    fn compare(
        &mut self,
        Comparison { anchor, subject, other, equal }: &'a Comparison,
        at: &Cursor,
        ops: &mut Vec<Op<'a>>,
    ) {
        let like = (self.builder.program.location_of(*anchor), false);
        let left = links::location(self.builder, subject, like, at, ops);
        let right = (!matches!(other, Operand::Null)).then(|| links::location(self.builder, other, like, at, ops));
        let site = self.builder.site(at, if *equal { Fault::Unequal } else { Fault::Equal });
        ops.push(Op::Compare { left, right, equal: *equal, forgets: subject.variable() != Some(left), site });
    }

    fn call(&mut self, call: &'a Call, at: &Cursor, ops: &mut Vec<Op<'a>>) {
        let (builder, mut inputs) = (&mut *self.builder, Vec::new());
        let (callee, variables) = (&builder.program.predicates[call.callee], &builder.program.variables);
        for (value, &input) in call.inputs.iter().zip(&callee.inputs) {
            let parameter = &variables[input];
            inputs.push(match parameter.location() {
                Some(location) => links::location(builder, value, (location, parameter.is_followed), at, ops),
                None => {
                    let target = builder.variable("argument", at.tokens.span(), parameter.kind.clone());
                    let path = match value {
                        Operand::Code(code) => Some(paths::of_link(builder, code, at.here)),
                        other => other.variable().map(|variable| paths::of_variable(builder, variable, at.here)),
                    };
                    ops.extend(path.filter(|_| builder.has_path(input)).map(|path| Op::Path(target, path)));
                    ops.push(Op::Give { target, value, clones: false });
                    target
                }
            });
        }
        // A result is what the callee makes it, whatever this caller needs.
        for (&result, &output) in call.outputs.iter().zip(&callee.outputs) {
            builder.variables[result].is_followed = variables[output].is_followed;
        }
        let is_within = self.group.contains(&call.callee);
        let kind = if is_within { CallKind::Within(builder.frames.push(Frame::default())) } else { CallKind::Outside };
        ops.push(Op::Call(ops::Call {
            callee: call.callee,
            inputs,
            here: at.here,
            results: builder.locals(&call.outputs),
            kind,
        }));
    }

    /// Frames are numbered in the order of the source, in which the compiler infers the types that they save.
    fn repetition(&mut self, repetition: &'a Loop, is_within: bool, at: &Cursor, ops: &mut Vec<Op<'a>>) {
        let Loop { pattern, bound, iterable, item, rules, collected } = repetition;
        ops.push(Op::Path(*item, paths::of_collection(self.builder, iterable, pattern, at.here)));
        let (head, inside) =
            (is_within.then(|| self.builder.frames.push(Frame::default())), Cursor { progress: 0, ..at.clone() });
        let rule = |(number, rule)| self.rule(rule, (number, rules), inside.clone(), Some((repetition, head)));
        ops.push(Op::For(Box::new(ops::Loop {
            item: *item,
            pattern,
            bound,
            iterable,
            rules: rules.iter().enumerate().map(rule).collect(),
            data: self.data(bound),
            // A reference that a method returns would outlive the guards.
            prolonged: links::borrow_in(&iterable.expression).filter(|_| is_within && self.builder.is_guarded),
            collection: None,
            slices: collected.iter().map(|collected| collected.slice).collect(),
            spends: can_idle(repetition),
            frames: head.map(|head| [head, self.builder.frames.push(Frame::default())]),
        })));
    }
}
