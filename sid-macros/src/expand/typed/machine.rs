//! The function for a group of predicates that call each other: a loop, with explicit stacks.
//!
//! A rule runs straight on until it calls into the group. It then saves what it still needs, and its
//! rest becomes a [`Point`]. A `for` whose body calls into the group has points too.

use super::link::Evaluated;
use super::method::can_idle;
use super::points::{Class, Dispatch, Point, Variant, declare, dispatch};
use super::signature::{tuple, with_lifetime};
use super::test::{Site, Test};
use super::way::Way;
use super::{Context, located};
use crate::validate::typed::program::{Action, Call, Kind, Loop, Operand, Rule, Step, VariableId, actions, callees};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use sid_core::internal::plan::{Id, PredicateId};
use std::collections::BTreeSet;
use syn::{Lifetime, spanned::Spanned};

impl Context<'_> {
    /// The locals that carry these variables: a value each, and for a location its way too.
    pub(super) fn slots(&self, variables: &[VariableId]) -> Vec<Ident> {
        let way = |variable: VariableId| self.program.variables[variable].is_location().then(|| self.way(variable));
        variables.iter().flat_map(|&variable| std::iter::once(self.value(variable)).chain(way(variable))).collect()
    }

    /// The types of the slots of these parameters. In a signature, they need every lifetime named.
    fn slot_types(&self, parameters: &[VariableId], in_signature: bool) -> Vec<TokenStream> {
        let mut types = Vec::new();
        for &id in parameters {
            let parameter = &self.program.variables[id];
            match &parameter.kind {
                Kind::Data(Some(ty)) if in_signature => {
                    let lifetime = if parameter.is_followed { &self.signatures.check } else { &self.signatures.data };
                    types.push(quote::ToTokens::into_token_stream(with_lifetime(ty, lifetime)));
                }
                Kind::Data(ty) => types.push(quote!(#ty)),
                _ => types.extend([self.value_type(self.program.location_of(id)), quote!(__Pass::Origin)]),
            }
        }
        types
    }

    fn class(&self, predicate: PredicateId) -> Class {
        Class((!self.program.predicates[predicate].outputs.is_empty()).then_some(predicate))
    }
}

/// What follows the last step of a rule.
#[derive(Clone)]
struct Ending {
    /// The statements that take what the rule has found.
    deliver: TokenStream,
    /// The jump after them.
    leave: TokenStream,
    /// The variables that the two read.
    needs: Vec<VariableId>,
    /// Whether it is the predicate's return.
    returns: bool,
}

/// Where the code that is being written stands.
#[derive(Clone)]
struct Position {
    predicate: PredicateId,
    rule: usize,
    /// The node that the rule is about.
    here: VariableId,
    /// The variables that have a value, and the places that have a way.
    known: Vec<VariableId>,
    /// The state of the loops that have begun, which every point saves.
    carried: Vec<Ident>,
    /// The slices that have been collected, and how many of them belong to rules around this one.
    slices: Vec<VariableId>,
    outer_slices: usize,
    ending: Ending,
}

struct Machine<'a> {
    context: &'a Context<'a>,
    group: &'a [PredicateId],
    points: Vec<Point>,
    labels: usize,
    /// Whether its calls may wait in a queue.
    has_queue: bool,
}

fn variant(predicate: PredicateId) -> Ident {
    format_ident!("Predicate{}", predicate.index())
}

/// The stack that holds the values of a slice, and the local for where they start.
fn collection(slice: VariableId) -> [Ident; 2] {
    ["values", "start"].map(|part| format_ident!("{part}_{}", slice.index()))
}

/// The statements that hand over to the inner loop.
fn go_to(variant: &Ident, fields: &[Ident]) -> TokenStream {
    quote! {
        next = __Next::#variant(#(#fields),*);
        break 'rules;
    }
}

fn reads(steps: &[Step]) -> impl Iterator<Item = VariableId> {
    steps.iter().flat_map(|step| step.action.reads())
}

impl Machine<'_> {
    fn label(&mut self, name: &str) -> Lifetime {
        self.labels += 1;
        Lifetime::new(&format!("'{name}_{}", self.labels), Span::call_site())
    }

    /// Tries `rules` in order. `ending` gives what follows the one with a given number.
    fn choice(&mut self, rules: &[Rule], at: &Position, ending: &dyn Fn(usize) -> Ending) -> TokenStream {
        let mut statements = TokenStream::new();
        for (number, rule) in rules.iter().enumerate() {
            let mut at = Position { ending: ending(number), outer_slices: at.slices.len(), ..at.clone() };
            at.rule = if at.ending.returns { number } else { at.rule };
            let label = (number + 1 < rules.len()).then(|| self.label("rule"));
            let exit = label.as_ref().map_or_else(|| self.context.refute(), |label| quote!(break #label;));
            let (guard, rest) = (self.guard(&rule.steps[..rule.guard], &mut at, &exit), &rule.steps[rule.guard..]);
            let (label, rest) = (label.iter(), self.chosen(rest, at));
            statements.extend(quote!(#(#label:)* { #guard #rest }));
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
                    claims.push(test.claim(cell));
                    2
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

    /// What follows the guard. Before any call, the first pass looks at the children.
    fn chosen(&mut self, steps: &[Step], mut at: Position) -> TokenStream {
        let (gifts, rest) = steps.split_at(steps.iter().take_while(|step| !step.action.descends()).count());
        let mut statements = TokenStream::new();
        for step in gifts {
            statements.extend(self.test(step, &at, 0, self.context.refute()).statements(&step.action));
            at.known.extend(step.action.gives());
        }
        statements.extend(self.context.keep_children_apart(rest, at.here));
        if !self.has_queue {
            statements.extend(self.context.ask_for_children(rest, self.group, &at.known, at.here));
        }
        statements.extend(self.steps(rest, at));
        statements
    }

    /// Some last steps of a rule that has been chosen, and its ending.
    fn steps(&mut self, mut steps: &[Step], mut at: Position) -> TokenStream {
        let mut statements = TokenStream::new();
        while let Some((step, rest)) = steps.split_first() {
            match &step.action {
                Action::Call(call) if self.group.contains(&call.callee) => {
                    statements.extend(self.call_within(step, call, rest, at));
                    return statements;
                }
                Action::For(repetition)
                    if callees(&repetition.rules).iter().any(|callee| self.group.contains(callee)) =>
                {
                    statements.extend(self.loop_with_points(repetition, rest, at));
                    return statements;
                }
                Action::Call(call) => statements.extend(self.call_outside(step, call, &at)),
                Action::For(repetition) => statements.extend(self.plain_loop(repetition, rest, &mut at)),
                action => {
                    let mut test = self.test(step, &at, 0, self.context.refute());
                    statements.extend(test.statements(action));
                    if let Action::Cell(cell) = action {
                        statements.extend(test.claim(cell));
                        at.here = cell.source;
                    }
                }
            }
            at.known.extend(step.action.gives());
            steps = rest;
        }
        let (release, Ending { deliver, leave, .. }) = (self.release(&at), &at.ending);
        quote!(#statements #deliver #release #leave)
    }

    /// The statements that drop the values of a rule's own slices.
    fn release(&self, at: &Position) -> TokenStream {
        let own = at.slices[at.outer_slices..].iter().copied().map(collection);
        own.map(|[values, start]| quote!(#values.truncate(#start);)).collect()
    }

    /// The statements that work out the arguments of a call, and the locals that then hold its slots.
    fn arguments(&self, step: &Step, call: &Call, at: &Position) -> (TokenStream, Vec<Ident>) {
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

    fn call_outside(&self, step: &Step, call: &Call, at: &Position) -> TokenStream {
        let context = self.context;
        let (sid, receiver, function, shared) =
            (context.sid, context.receiver(), context.function(call.callee), context.state_argument());
        let ((statements, arguments), results) = (self.arguments(step, call, at), tuple(&context.slots(&call.outputs)));
        quote! {
            #statements
            let #results = match #receiver.#function(#shared, (#(#arguments,)*)) {
                #sid::Ok(results) => results,
                #sid::Err(stop) => return #sid::Err(stop),
            };
        }
    }

    /// Whether all that is left after a call is to return its results as they are.
    fn is_tail_call(&self, call: &Call, rest: &[Step], at: &Position) -> bool {
        let outputs = &self.context.program.predicates[at.predicate].outputs;
        let is_passed_on = |(output, result): (&VariableId, &VariableId)| {
            rest.iter().any(|step| matches!(&step.action, Action::Give(target, Operand::Variable(source, _)) if target == output && source == result))
        };
        let has_same_class = self.context.class(call.callee) == self.context.class(at.predicate);
        at.ending.returns
            && has_same_class
            && rest.len() == outputs.len()
            && outputs.iter().zip(&call.outputs).all(is_passed_on)
    }

    /// The locals that a point must save for the variables that it `needs`. A slice is made anew.
    fn saved(&self, at: &Position, needs: &BTreeSet<VariableId>) -> Vec<Ident> {
        let (context, mut saved) = (self.context, at.carried.clone());
        for &id in &at.known {
            let variable = &context.program.variables[id];
            saved.extend((needs.contains(&id) && !at.slices.contains(&id)).then(|| context.value(id)));
            saved.extend(matches!(variable.kind, Kind::Location(_) | Kind::Place).then(|| context.way(id)));
        }
        saved
    }

    /// The statements that give the slices among `needs` their values.
    fn lend_slices(&self, slices: &[VariableId], needs: &BTreeSet<VariableId>) -> TokenStream {
        let lend = |&slice: &VariableId| {
            let (name, [values, start]) = (self.context.value(slice), collection(slice));
            let name = quote_spanned!(name.span()=> #name);
            quote!(let #name = #values.above(#start); let _ = #name;)
        };
        slices.iter().filter(|slice| needs.contains(slice)).map(lend).collect()
    }

    /// Adds a point, whose body is still to come.
    fn reserve(&mut self, class: Option<Class>, saved: &[Ident], results: Vec<Ident>) -> (usize, Ident) {
        let name = format_ident!("Point{}", self.points.len());
        self.points.push(Point { name: name.clone(), class, saved: saved.to_vec(), results, body: TokenStream::new() });
        (self.points.len() - 1, name)
    }

    fn call_within(&mut self, step: &Step, call: &Call, rest: &[Step], mut at: Position) -> TokenStream {
        let ((statements, arguments), callee) = (self.arguments(step, call, &at), variant(call.callee));
        let before_jump = if self.is_tail_call(call, rest, &at) {
            self.release(&at)
        } else {
            let needs: BTreeSet<VariableId> = reads(rest).chain(at.ending.needs.iter().copied()).collect();
            let (class, saved) = (self.context.class(call.callee), self.saved(&at, &needs));
            let (index, name) = self.reserve(Some(class), &saved, self.context.slots(&call.outputs));
            at.known.extend(&call.outputs);
            let (slices, rest) = (self.lend_slices(&at.slices, &needs), self.steps(rest, at));
            self.points[index].body = quote!(#slices #rest);
            let (stack, frame) = (class.stack(), class.frame());
            quote!(#stack.push(#frame::#name(#(#saved),*));)
        };
        quote! {
            #statements
            #before_jump
            call = __Call::#callee(#(#arguments),*);
            continue 'call;
        }
    }

    /// The statements before a loop.
    fn begin_loop(&self, repetition: &Loop, at: &mut Position) -> TokenStream {
        let (context, item) = (self.context, self.context.way(repetition.item));
        let (Way { from, label }, aliases) =
            (context.way_of_collection(&repetition.iterable, at.here), context.aliases(&repetition.iterable, None));
        let mut statements = quote! {
            #aliases
            let mut #item = if __Pass::EXPLAINS { let from = #from; pass.step(from, &#label) } else { __Pass::NOWHERE };
        };
        for [values, start] in repetition.collected.iter().map(|collected| collection(collected.slice)) {
            statements.extend(quote!(let #start = #values.height();));
            at.carried.push(start);
        }
        statements
    }

    /// One turn of a loop, for the value in `item`. `leave` goes on to the next, and `needs` these variables.
    fn turn(&mut self, repetition: &Loop, mut at: Position, leave: &TokenStream, needs: &[VariableId]) -> TokenStream {
        let (context, pattern, way) = (self.context, &repetition.pattern, self.context.way(repetition.item));
        let ending = |number: usize| {
            let (mut deliver, mut needs) = (TokenStream::new(), needs.to_vec());
            let inner_slices: Vec<VariableId> = all_slices(&repetition.rules);
            for collected in &repetition.collected {
                let (inner, [values, _]) = (collected.inner[number], collection(collected.slice));
                let (value, [inner_values, inner_start]) = (context.value(inner), collection(inner));
                let value = if inner_slices.contains(&inner) {
                    quote!(#inner_values.split_off(#inner_start))
                } else {
                    quote!(#value)
                };
                deliver.extend(quote!(#values.push(#value);));
                needs.push(inner);
            }
            Ending { deliver, leave: leave.clone(), needs, returns: false }
        };
        at.known.extend(&repetition.bound);
        let (burn, rules) =
            (can_idle(repetition).then(|| context.burn()), self.choice(&repetition.rules, &at, &ending));
        quote! {
            if __Pass::EXPLAINS {
                #way = pass.item(#way);
            }
            #burn
            let #pattern = item;
            #rules
        }
    }

    /// A loop whose body does not call into the group.
    fn plain_loop(&mut self, repetition: &Loop, rest: &[Step], at: &mut Position) -> TokenStream {
        let (begin, label, iterable) =
            (self.begin_loop(repetition, at), self.label("turn"), &repetition.iterable.expression);
        let turn = self.turn(repetition, at.clone(), &quote!(break #label;), &[]);
        let slices: Vec<VariableId> = repetition.collected.iter().map(|collected| collected.slice).collect();
        let lend = self.lend_slices(&slices, &reads(rest).collect());
        at.slices.extend(slices);
        quote! {
            #begin
            for item in (#iterable) {
                #label: { #turn }
            }
            #lend
        }
    }

    fn loop_with_points(&mut self, repetition: &Loop, rest: &[Step], mut at: Position) -> TokenStream {
        let (sid, begin, iterable) =
            (self.context.sid, self.begin_loop(repetition, &mut at), &repetition.iterable.expression);
        let (iterator, way) = (format_ident!("items_{}", repetition.item.index()), self.context.way(repetition.item));
        let after: BTreeSet<VariableId> = reads(rest).chain(at.ending.needs.iter().copied()).collect();
        let mut during: BTreeSet<VariableId> = after.iter().copied().chain(repetition.reads_in_body()).collect();
        during.retain(|variable| at.known.contains(variable));

        let mut inside = at.clone();
        inside.carried.push(iterator.clone());
        inside.known.push(repetition.item);
        let (saved, lend) = (self.saved(&inside, &during), self.lend_slices(&at.slices, &during));
        let (head_index, head) = self.reserve(None, &saved, Vec::new());
        let repeat = go_to(&head, &saved);
        let turn = self.turn(repetition, inside, &repeat, &Vec::from_iter(during));

        // What follows has a point of its own, after those that say what type the slices have.
        let saved = self.saved(&at, &after);
        let (end_index, end) = self.reserve(None, &saved, Vec::new());
        let finish = go_to(&end, &saved);
        self.points[head_index].body = quote! {
            let (mut #iterator, mut #way) = (#iterator, #way);
            let #sid::Some(item) = #sid::Iterator::next(&mut #iterator) else { #finish };
            #lend
            #turn
        };
        at.slices.extend(repetition.collected.iter().map(|collected| collected.slice));
        at.known.extend(repetition.collected.iter().map(|collected| collected.slice));
        let (lend, rest) = (self.lend_slices(&at.slices, &after), self.steps(rest, at));
        self.points[end_index].body = quote!(#lend #rest);
        let into_iterator = quote_spanned!(located(iterable.span())=> #sid::IntoIterator::into_iter(#iterable));
        quote! {
            #begin
            let #iterator = #into_iterator;
            #repeat
        }
    }

    /// The match arm that enters a predicate.
    fn enter(&mut self, id: PredicateId) -> TokenStream {
        let context = self.context;
        let (predicate, variables) = (&context.program.predicates[id], &context.program.variables);
        let (returned, outputs) = (context.class(id).returned(), context.slots(&predicate.outputs));
        let leave = go_to(&returned, &outputs);
        let ending = Ending { deliver: quote!(), leave, needs: predicate.outputs.clone(), returns: true };
        let at = Position {
            predicate: id,
            rule: 0,
            here: predicate
                .inputs
                .iter()
                .copied()
                .find(|&input| variables[input].is_location())
                .unwrap_or(predicate.caller),
            known: predicate.inputs.iter().copied().chain([predicate.caller]).collect(),
            carried: Vec::new(),
            slices: Vec::new(),
            outer_slices: 0,
            ending: ending.clone(),
        };
        let read: BTreeSet<VariableId> = predicate.rules.iter().flat_map(|rule| reads(&rule.steps)).collect();
        let slots = predicate.inputs.iter().map(|&input| {
            let slots = context.slots(&[input]);
            if read.contains(&input) || variables[input].is_location() { quote!(#(#slots),*) } else { quote!(_) }
        });
        let (name, caller, burn) =
            (variant(id), context.way(predicate.caller), context.is_idle[id].then(|| context.burn()));
        let rules = self.choice(&predicate.rules, &at, &|_| ending.clone());
        quote!(__Call::#name(#(#slots,)* #caller) => { #burn #rules })
    }
}

/// The slices that the loops of `rules` collect.
fn all_slices(rules: &[Rule]) -> Vec<VariableId> {
    actions(rules).into_iter().filter(|action| matches!(action, Action::For(_))).flat_map(Action::gives).collect()
}

/// Whether the calls within a group give no results, and some rule makes several.
fn can_queue(context: &Context<'_>, group: &[PredicateId]) -> bool {
    let predicates = || group.iter().map(|&member| &context.program.predicates[member]);
    let calls_within = |step: &Step| match &step.action {
        Action::Call(call) => usize::from(group.contains(&call.callee)),
        Action::For(repetition) if callees(&repetition.rules).iter().any(|callee| group.contains(callee)) => 2,
        _ => 0,
    };
    let branches = |rule: &Rule| rule.steps.iter().map(calls_within).sum::<usize>() > 1;
    predicates().all(|predicate| predicate.outputs.is_empty())
        && predicates().flat_map(|predicate| &predicate.rules).any(branches)
}

/// The statement that puts the next call in the queue once the walk is long, as if it had returned.
fn enqueue(context: &Context<'_>, group: &[PredicateId]) -> TokenStream {
    let (sid, returned) = (context.sid, go_to(&Class(None).returned(), &[]));
    let arms = group.iter().map(|&member| context.ask_for_root(member, &variant(member)));
    quote! {
        if __Pass::IS_HASTY && #sid::LOOKS_AHEAD && queue.is_open() {
            let has_node = match call { #(#arms),* };
            if has_node {
                let #sid::Some(due) = queue.exchange(call) else { #returned };
                call = due;
            }
        }
    }
}

/// The function that checks `entered`, and all that it calls within its group.
pub fn function(context: &Context<'_>, entered: PredicateId) -> TokenStream {
    let (sid, program, group) = (context.sid, context.program, &context.groups[entered]);
    let has_queue = can_queue(context, group);
    let mut machine = Machine { context, group, points: Vec::new(), labels: 0, has_queue };
    let arms: Vec<TokenStream> = group.iter().map(|&member| machine.enter(member)).collect();

    let (mut calls, mut classes, mut declarations) = (Vec::new(), Vec::new(), TokenStream::new());
    for &member in std::iter::once(&entered).chain(group.iter().filter(|&&member| member != entered)) {
        let predicate = &program.predicates[member];
        let fields = [context.slot_types(&predicate.inputs, false), vec![quote!(__Pass::Origin)]].concat();
        calls.push(Variant { name: variant(member), fields });
        if classes.iter().all(|(class, _)| *class != context.class(member)) {
            classes.push((context.class(member), context.slot_types(&predicate.outputs, false)));
        }
        for [values, _] in all_slices(&predicate.rules).into_iter().map(collection) {
            declarations.extend(quote! {
                let mut buffer = #sid::Buffer::uninit();
                let mut #values = #sid::Stack::new(&mut buffer);
            });
        }
    }
    let read = context.is_read.iter().filter_map(|(location, is_read)| is_read.then_some(location));
    declarations.extend(read.filter_map(|location| context.declare_at(location)));
    declarations.extend(has_queue.then(|| quote!(let mut queue = #sid::Queue::NEW;)));
    let enqueue = has_queue.then(|| enqueue(context, group));
    let (call_enum, call_type) = declare(&format_ident!("__Call"), &calls);
    let Dispatch { declarations: stacks, ty: next_type, run } = dispatch(context, &classes, &machine.points, has_queue);

    let (name, receiver, shared) = (context.function(entered), context.receiver(), context.state_parameter());
    let (check, data, first) = (&context.signatures.check, &context.signatures.data, variant(entered));
    let input_types = context.slot_types(&program.predicates[entered].inputs, true);
    let inputs: Vec<Ident> = (0..input_types.len()).map(|slot| format_ident!("input_{slot}")).collect();
    let output_type = tuple(&context.slot_types(&program.predicates[entered].outputs, true));
    quote! {
        #[doc(hidden)]
        #[inline]
        fn #name<#check: #data, #data, __Pass: #sid::Pass>(
            &#check #receiver,
            #shared,
            (#(#inputs,)* caller,): (#(#input_types,)* __Pass::Origin,),
        ) -> #sid::Result<#output_type, #sid::Stop> {
            use #sid::{ShowDebug as _, ShowNothing as _};
            #call_enum
            #declarations
            #stacks
            let mut call: #call_type = __Call::#first(#(#inputs,)* caller);
            'call: loop {
                let mut next: #next_type;
                'rules: {
                    #enqueue
                    match call {
                        #(#arms)*
                    }
                }
                loop {
                    'rules: {
                        #run
                    }
                }
            }
        }
    }
}
