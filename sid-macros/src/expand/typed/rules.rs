//! The code of rules. It is the same in every form of a checker, up to the first call into the rule's own group.

use super::Context;
use super::link::Evaluated;
use super::points::Point;
use super::signature::tuple;
use super::test::{Site, Test};
use crate::validate::typed::program::{Action, Call, Kind, Rule, Step, VariableId};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use sid_core::internal::plan::PredicateId;
use std::{collections::BTreeSet, ops::Range};
use syn::Lifetime;

/// How calls into the group are made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// As in [`machine`](super::machine).
    Machine,
    /// As in [`recursion`](super::recursion).
    Recursion,
    /// As in [`levels`](super::levels), where they are put off,
    Beginning,
    /// and where their results are read.
    Resumption,
}

/// What follows the last step of a rule.
#[derive(Clone)]
pub struct Ending {
    /// The statements that take what the rule has found.
    pub deliver: TokenStream,
    /// The jump after them.
    pub leave: TokenStream,
    /// The variables that the two read.
    pub needs: Vec<VariableId>,
    /// Whether it is the predicate's return.
    pub returns: bool,
}

/// Where the code that is being written stands.
#[derive(Clone)]
pub struct Position {
    pub predicate: PredicateId,
    pub rule: usize,
    /// The node that the rule is about.
    pub here: VariableId,
    /// The variables that have a value, and the places that have a way.
    pub known: Vec<VariableId>,
    /// The state of the loops that have begun, which every point saves.
    pub carried: Vec<Ident>,
    /// The slices that have been collected, and how many of them belong to rules around this one.
    pub slices: Vec<VariableId>,
    pub outer_slices: usize,
    pub ending: Ending,
    /// The item of the innermost loop, and how many of `known` are from outside that loop.
    pub turn: Option<(VariableId, usize)>,
}

/// Writes the rules of one function.
pub struct Writer<'a> {
    pub context: &'a Context<'a>,
    pub group: &'a [PredicateId],
    pub form: Form,
    pub points: Vec<Point>,
    labels: usize,
}

impl<'a> Writer<'a> {
    /// A writer for the group of `member`.
    pub fn new(context: &'a Context<'a>, member: PredicateId, form: Form) -> Self {
        Writer { context, group: &context.groups[member], form, points: Vec::new(), labels: 0 }
    }

    /// The statements with which a function starts. Without recursion, all its rules share their stacks.
    pub fn locals(&self) -> TokenStream {
        let context = self.context;
        let read = context.is_read.iter().filter_map(|(location, is_read)| is_read.then_some(location));
        let finders = read.filter_map(|location| context.declare_at(location));
        let rules = self.group.iter().flat_map(|&member| &context.program.predicates[member].rules);
        let stacks = rules.filter(|_| self.form != Form::Recursion).map(|rule| self.declare_stacks(rule));
        finders.chain(stacks).collect()
    }

    /// The statements that try some of the rules of a predicate, whose inputs are in their slots. `leave`
    /// takes the outputs from theirs.
    pub fn rules(&mut self, id: PredicateId, tried: Range<usize>, leave: TokenStream) -> TokenStream {
        let (predicate, variables) = (&self.context.program.predicates[id], &self.context.program.variables);
        let first_location = predicate.inputs.iter().copied().find(|&input| variables[input].is_location());
        let ending = Ending { deliver: quote!(), leave, needs: predicate.outputs.clone(), returns: true };
        let at = Position {
            predicate: id,
            rule: 0,
            here: first_location.unwrap_or(predicate.caller),
            known: predicate.inputs.iter().copied().chain([predicate.caller]).collect(),
            carried: Vec::new(),
            slices: Vec::new(),
            outer_slices: 0,
            ending: ending.clone(),
            turn: None,
        };
        self.choice(&predicate.rules, tried, &at, &|_| ending.clone())
    }

    /// What `write` writes in another form.
    pub fn in_form(&mut self, form: Form, write: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        let former = std::mem::replace(&mut self.form, form);
        let statements = write(self);
        self.form = former;
        statements
    }

    fn label(&mut self) -> Lifetime {
        self.labels += 1;
        Lifetime::new(&format!("'rule_{}", self.labels), Span::call_site())
    }

    /// Tries some of `rules` in order. `ending` gives what follows the one with a given number.
    pub fn choice(
        &mut self,
        rules: &[Rule],
        tried: Range<usize>,
        at: &Position,
        ending: &dyn Fn(usize) -> Ending,
    ) -> TokenStream {
        let mut statements = TokenStream::new();
        for (number, rule) in tried.clone().zip(&rules[tried]) {
            let mut at = Position { ending: ending(number), outer_slices: at.slices.len(), ..at.clone() };
            at.rule = if at.ending.returns { number } else { at.rule };
            let label = (number + 1 < rules.len()).then(|| self.label());
            let exit = label.as_ref().map_or_else(|| self.context.refute(), |label| quote!(break #label;));
            let (guard, rest) = (self.guard(&rule.steps[..rule.guard], &mut at, &exit), &rule.steps[rule.guard..]);
            let stacks = (self.form == Form::Recursion && at.ending.returns).then(|| self.declare_stacks(rule));
            let (label, rest) = (label.iter(), self.chosen(rest, at));
            statements.extend(quote!(#(#label:)* { #guard #stacks #rest }));
        }
        statements
    }

    fn test<'s>(&'s self, step: &Step, at: &Position, progress: usize, exit: TokenStream) -> Test<'s> {
        Test {
            context: self.context,
            site: Site::new(at.predicate, at.rule, progress, &step.tokens),
            here: at.here,
            exit,
        }
    }

    /// The steps that choose a rule, and then the claims on its cells.
    fn guard(&self, steps: &[Step], at: &mut Position, exit: &TokenStream) -> TokenStream {
        let (mut tests, mut claims, mut progress) = (TokenStream::new(), Vec::new(), 0);
        for step in steps {
            let mut test = self.test(step, at, progress, exit.clone());
            tests.extend(test.statements(&step.action));
            progress += match &step.action {
                Action::Cell(cell) => {
                    at.here = if claims.is_empty() { cell.source } else { at.here };
                    claims.push(test.claim(cell, self.form == Form::Recursion));
                    3
                }
                Action::Give(..) => 0,
                _ => 1,
            };
            at.known.extend(step.action.gives());
        }
        quote! {
            #tests
            if __Pass::EXPLAINS {
                pass.choose();
            }
            #(#claims)*
        }
    }

    /// What follows the guard. Before any call, it looks at the children.
    fn chosen(&mut self, steps: &[Step], mut at: Position) -> TokenStream {
        let (gifts, rest) = steps.split_at(steps.iter().take_while(|step| !step.action.descends()).count());
        let mut statements = TokenStream::new();
        for step in gifts {
            statements.extend(self.test(step, &at, 0, self.context.refute()).statements(&step.action));
            at.known.extend(step.action.gives());
        }
        statements.extend(self.context.keep_children_apart(rest, at.here));
        if self.form == Form::Recursion && !self.context.has_levels(at.predicate) {
            statements.extend(self.context.ask_for_children(rest, self.group, &at.known, at.here));
        }
        statements.extend(self.steps(rest, at));
        statements
    }

    /// Some last steps of a rule that has been chosen, and its ending.
    pub fn steps(&mut self, mut steps: &[Step], mut at: Position) -> TokenStream {
        let mut statements = TokenStream::new();
        while let Some((step, rest)) = steps.split_first() {
            let form = step.action.calls_into(self.group).then_some(self.form);
            let remainder = match (form, &step.action) {
                (Some(Form::Machine), Action::Call(call)) => self.call_within(step, call, rest, at),
                (Some(Form::Machine), Action::For(repetition)) => self.loop_with_points(repetition, rest, at),
                (Some(Form::Beginning), _) => self.put_off(steps, at),
                _ => {
                    statements.extend(self.step(step, form, rest, &mut at));
                    at.known.extend(step.action.gives());
                    steps = rest;
                    continue;
                }
            };
            return quote!(#statements #remainder);
        }
        if self.form == Form::Beginning && at.turn.is_some() {
            let remainder = self.put_off(&[], at);
            return quote!(#statements #remainder);
        }
        let (release, Ending { deliver, leave, .. }) = (self.release(&at), &at.ending);
        quote!(#statements #deliver #release #leave)
    }

    /// A step after which the rule goes straight on. It has a `form` if it calls into the group.
    fn step(&mut self, step: &Step, form: Option<Form>, rest: &[Step], at: &mut Position) -> TokenStream {
        match (form, &step.action) {
            (Some(Form::Resumption), Action::Call(call)) => self.take_results(call),
            (Some(Form::Resumption), Action::For(repetition)) => self.take_turns(repetition, rest, at),
            (_, Action::Call(call)) => self.plain_call(step, call, at),
            (None, Action::For(repetition)) if self.form == Form::Beginning => {
                self.in_form(Form::Resumption, |writer| writer.plain_loop(repetition, rest, at))
            }
            (_, Action::For(repetition)) => self.plain_loop(repetition, rest, at),
            (_, action) => {
                let mut test = self.test(step, at, 0, self.context.refute());
                let mut statements = test.statements(action);
                if let Action::Cell(cell) = action {
                    statements.extend(test.claim(cell, self.form == Form::Recursion));
                    at.here = cell.source;
                }
                statements
            }
        }
    }

    /// The statements that work out the arguments of a call, and the locals that then hold its slots.
    pub fn arguments(&self, step: &Step, call: &Call, at: &Position) -> (TokenStream, Vec<Ident>) {
        let (context, site) = (self.context, Site::new(at.predicate, at.rule, 0, &step.tokens));
        let (mut statements, mut slots) = (TokenStream::new(), Vec::new());
        for (position, (argument, &parameter)) in
            call.inputs.iter().zip(&context.program.predicates[call.callee].inputs).enumerate()
        {
            let name = format_ident!("argument_{position}");
            if let Kind::Data(ty) = &context.program.variables[parameter].kind {
                let (aliases, value) = context.datum(argument);
                statements.extend(quote!(#aliases let #name: #ty = #value;));
                slots.push(name);
            } else {
                let Evaluated { statements: own, value, way } =
                    context.link(argument, context.target(parameter), name, at.here, &site);
                statements.extend(own);
                slots.extend([value, way]);
            }
        }
        slots.push(context.way(at.here));
        (statements, slots)
    }

    /// A call that is a call in Rust.
    fn plain_call(&self, step: &Step, call: &Call, at: &Position) -> TokenStream {
        let (context, sid) = (self.context, self.context.sid);
        let ((statements, arguments), results) = (self.arguments(step, call, at), tuple(&context.slots(&call.outputs)));
        let outcome = if self.group.contains(&call.callee) {
            context.recurse(call.callee, &quote!(reach), &arguments)
        } else {
            context.enter(call.callee, &arguments)
        };
        quote! {
            #statements
            let #results = match #outcome {
                #sid::Ok(results) => results,
                #sid::Err(stop) => return #sid::Err(stop),
            };
        }
    }

    /// The locals that a point must save for the variables that it `needs`. A slice is made anew.
    pub fn saved(&self, at: &Position, needs: &BTreeSet<VariableId>) -> Vec<Ident> {
        let (context, mut saved) = (self.context, at.carried.clone());
        for &id in &at.known {
            let variable = &context.program.variables[id];
            saved.extend((needs.contains(&id) && !at.slices.contains(&id)).then(|| context.value(id)));
            saved.extend(matches!(variable.kind, Kind::Location(_) | Kind::Place).then(|| context.way(id)));
        }
        saved
    }
}
