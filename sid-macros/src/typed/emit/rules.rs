//! The code of rules. It is the same in every walk, but for what a [`Control`] writes.

use super::names::{Names, located};
use super::scope::Scope;
use super::types::tuple;
use super::{conditions, events, invoke, links, nodes, prefetch, shared, signature};
use crate::typed::plan::lender;
use crate::typed::plan::ops::{Call, Datum, FrameId, Local, Loop, Op, Rule};
use crate::typed::validate::program::VariableId;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use sid_core::internal::plan::PredicateId;
use syn::{Expr, spanned::Spanned};

/// How a walk calls into its own group, and comes back. `rest` is the code that follows in the rule.
pub trait Control<'a> {
    /// Whether it ends, by the bound on the stack, whatever the nodes are.
    const IS_BOUNDED: bool;
    /// Whether a rule is left for each call, so that the stacks of its slices are the function's.
    const SHARES_SLICES: bool;

    /// The straight `statements` that come before a frame.
    fn part(&self, scope: Scope<'_>, statements: TokenStream, frame: FrameId) -> TokenStream;

    fn call(&mut self, scope: Scope<'a>, call: &Call, rest: TokenStream) -> TokenStream;

    /// A `for` with these frames, whose iterator has been made. `iteration` needs the item.
    fn repeat(
        &mut self,
        scope: Scope<'a>,
        it: &Loop<'_>,
        frames: [FrameId; 2],
        iteration: TokenStream,
        rest: TokenStream,
    ) -> TokenStream;

    /// Ends an iteration of the loop with this head.
    fn next(&mut self, scope: Scope<'a>, head: FrameId) -> TokenStream;

    fn leave(&self, scope: Scope<'_>, predicate: PredicateId, outputs: TokenStream) -> TokenStream;
}

/// The statements that make a call in Rust, and take its results.
pub fn plain_call(scope: Scope<'_>, call: &Call) -> TokenStream {
    let (Names { sid, results, stop, .. }, outcome) = (scope.names, signature::enter(scope, call));
    let pattern = tuple(call.results.iter().map(|&result| scope.binding(result)));
    quote! {
        let #pattern = match #outcome {
            #sid::Holds(#results) => #results,
            #stop => return #stop.passed_on(),
        };
    }
}

/// A loop in Rust.
pub fn plain_loop(scope: Scope<'_>, items: &TokenStream, iteration: &TokenStream) -> TokenStream {
    let (item, [_, label]) = (&scope.names.item, scope.names.labels(scope.depth + 1));
    quote!(for #item in #items { #label: { #iteration } })
}

/// Ends an iteration of such a loop.
pub fn plain_next(scope: Scope<'_>) -> TokenStream {
    let [_, label] = scope.names.labels(scope.depth);
    quote!(break #label;)
}

/// The statements with which a call begins.
pub fn begin(scope: Scope<'_>, predicate: PredicateId) -> TokenStream {
    let (event, spend) =
        (events::enter(scope, predicate), scope.plan.predicate(predicate).spends.then(|| nodes::spend(scope)));
    quote!(#event #spend)
}

/// The statements that try `rules` in order.
pub fn choice<'a>(scope: Scope<'a>, rules: &[Rule<'_>], control: &mut impl Control<'a>) -> TokenStream {
    let (sid, [label, _]) = (&scope.names.sid, scope.names.labels(scope.depth));
    let (refute, next) = (quote!(return #sid::Refuted;), quote!(break #label;));
    let block = |rule: &Rule<'_>| {
        let (label, exit) = if rule.is_last { (None, &refute) } else { (Some(quote!(#label:)), &next) };
        let (guard, event) = (ops(scope, &rule.guard, exit, control), events::rule(scope, rule));
        let body = body(scope, quote!(#guard #event), &rule.body, &refute, control);
        quote!(#label { #body })
    };
    rules.iter().map(block).collect()
}

/// The code of the last operations of a rule, after the statements `before`.
fn body<'a, C: Control<'a>>(
    scope: Scope<'a>,
    before: TokenStream,
    rest: &[Op<'_>],
    exit: &TokenStream,
    control: &mut C,
) -> TokenStream {
    let end = rest.iter().position(|it| it.frame().is_some()).unwrap_or(rest.len());
    let slices = rest.iter().take(end + 1).flat_map(|it| if let Op::For(it) = it { it.slices.as_slice() } else { &[] });
    let stacks: TokenStream =
        slices.filter(|_| !C::SHARES_SLICES).map(|&slice| signature::declare_values(scope, slice)).collect();
    let straight = ops(scope, &rest[..end], exit, control);
    let Some((last, frame)) = rest.get(end).and_then(|last| Some((last, last.frame()?))) else {
        return quote!(#stacks #before #straight);
    };
    let (part, rest) =
        (control.part(scope, quote!(#before #straight), frame), body(scope, quote!(), &rest[end + 1..], exit, control));
    let rest = match last {
        Op::Call(call) => control.call(scope, call, rest),
        Op::For(it) => repetition(scope, it, rest, control),
        _ => unreachable!("nothing else has a frame"),
    };
    quote!(#stacks #part #rest)
}

/// The code of operations that have no frames, which `exit` if they fail.
pub fn ops<'a>(scope: Scope<'a>, ops: &[Op<'_>], exit: &TokenStream, control: &mut impl Control<'a>) -> TokenStream {
    ops.iter().map(|it| op(scope, it, exit, control)).collect()
}

fn op<'a, C: Control<'a>>(scope: Scope<'a>, op: &Op<'_>, exit: &TokenStream, control: &mut C) -> TokenStream {
    let stack = |slice: VariableId| (scope.names.values(slice), scope.local(Local::Start(slice)));
    match op {
        Op::Path(place, path) => events::step(scope, *place, path).into_token_stream(),
        Op::Link(link) => links::link(scope, link),
        &Op::Copy(target, source) => links::copy(scope, target, source),
        Op::Read(read) => {
            let found = scope.names.found.to_token_stream();
            nodes::read(
                scope,
                read,
                exit,
                read.recalls.as_ref().map(|&(predicate, _)| leave(scope, predicate, found, control)),
            )
        }
        Op::Reveal(cell) => events::reveal(scope, cell).into_token_stream(),
        Op::Claim(claim) => nodes::claim(scope, claim, C::IS_BOUNDED),
        &Op::Open(source) => shared::enclose(scope, source, true),
        &Op::Close(source) => shared::enclose(scope, source, false),
        &Op::Invoke(call, place) => invoke::invoke(scope, call, place),
        &Op::Give { target, value, clones } => conditions::give(scope, target, value, clones),
        &Op::Compare { left, right, equal, forgets, site } => {
            let (are_equal, not) = (links::are_equal(scope, left, right), equal.then(|| quote!(!)));
            let failure = events::fail(scope, &events::site(site), [Some(left), right], &[]);
            let forget = events::forget(scope, left).filter(|_| forgets);
            quote!(if #not(#are_equal) { #failure #exit } #forget)
        }
        Op::Same(same) => conditions::same(scope, same, exit),
        Op::Test(test) => conditions::test(scope, test, exit),
        Op::Feed(Datum::Variable(variable)) => events::data(scope, [scope.value(*variable)]).into_token_stream(),
        Op::Feed(Datum::Field(field)) => events::data(scope, [field]).into_token_stream(),
        Op::Feed(Datum::End) => events::end(scope).into_token_stream(),
        Op::Probe(variable, reading) => probe(scope, *variable, reading, control),
        &Op::Slice(slice) => {
            let (sid, name, (values, start)) = (&scope.names.sid, scope.value(slice), stack(slice));
            quote!(let #name = #sid::Stack::above(#values, #start);)
        }
        Op::Apart(child, earlier) => links::apart(scope, *child, earlier),
        &Op::Prefetch(child, location) if C::IS_BOUNDED => prefetch::node(scope, child, location),
        &Op::Scout(location) => prefetch::scout(scope, location),
        Op::Prefetch(..) => TokenStream::new(),
        Op::Call(call) => plain_call(scope, call),
        &Op::Collect { slice, value, is_slice } => {
            let (values, (inner, start)) = (scope.names.values(slice), stack(value));
            let value = if is_slice { quote!(#inner.split_off(#start)) } else { scope.plain(value) };
            quote!(#values.push(#value);)
        }
        &Op::Release(slice) => {
            let (values, start) = stack(slice);
            quote!(#values.truncate(#start);)
        }
        &Op::Next(head) => {
            let (event, next) =
                (events::next(scope), head.map_or_else(|| plain_next(scope), |head| control.next(scope, head)));
            quote!(#event #next)
        }
        &Op::Return(predicate, ref outputs, memo) => {
            let outputs = tuple(outputs.iter().map(|&output| scope.local(output)));
            let kept = memo.map(|source| shared::remember(scope, source, predicate, &outputs));
            leave(scope, predicate, kept.unwrap_or(outputs), control)
        }
        Op::For(it) => repetition(scope, it, quote!(), control),
    }
}

/// The statements that end a call.
fn leave<'a>(
    scope: Scope<'a>,
    predicate: PredicateId,
    outputs: TokenStream,
    control: &impl Control<'a>,
) -> TokenStream {
    let (event, leave) = (events::leave(scope), control.leave(scope, predicate, outputs));
    quote!(#event #leave)
}

/// Code that never runs, and that builds only if `reading` reads the variable.
fn probe<'a>(scope: Scope<'a>, id: VariableId, reading: &[Op<'_>], control: &mut impl Control<'a>) -> TokenStream {
    let (sid, name, scope) =
        (&scope.names.sid, &scope.plan.variables[id].name, Scope { observes: false, probed: Some(id), ..scope });
    let (value, statements) = (scope.plain(id), ops(scope, reading, &quote!(#sid::never()), control));
    let reason = format!(
        "the rule has a variable `{name}`, so a macro with that word waits for the call that gives it; \
        but this one does not read it, so rename the variable"
    );
    let written =
        reading.iter().flat_map(Op::writes).filter(|local| matches!(local, Local::Value(_))).map(|it| scope.local(it));
    quote! {
        if false {
            #[deny(unused_variables, reason = #reason)]
            let #name = #value;
            #statements
            #(let _ = &#written;)*
            #sid::never()
        }
    }
}

/// The expression for what a loop ranges over.
fn iterable(scope: Scope<'_>, repetition: &Loop<'_>) -> TokenStream {
    let (Names { sid, check, found, .. }, mut iterable) = (scope.names, repetition.iterable.expression.clone());
    let borrow = repetition.prolonged.and_then(|depth| (0..depth).try_fold(&mut iterable, |outer, _| lender(outer)));
    if let Some(borrow) = borrow {
        *borrow =
            Expr::Verbatim(quote!((match #borrow { #found => #sid::Guards::prolong(&mut #check.guards, #found) })));
    }
    links::expression(scope, repetition.iterable, &iterable)
}

fn repetition<'a>(scope: Scope<'a>, it: &Loop<'_>, rest: TokenStream, control: &mut impl Control<'a>) -> TokenStream {
    let (Names { sid, item, .. }, pattern) = (scope.names, it.pattern);
    let (event, spend) = (events::item(scope, it.item), it.spends.then(|| nodes::spend(scope)));
    let (rules, aliases, iterable) = (
        choice(Scope { depth: scope.depth + 1, ..scope }, &it.rules, control),
        scope.aliases(it.iterable, None),
        iterable(scope, it),
    );
    let data = events::data(scope, it.data.iter().map(|&variable| scope.value(variable)));
    let bound = events::iterate(scope, it);
    let iteration = quote!(#event #spend let #pattern = #item; #bound #data #rules);
    let starts = it.slices.iter().map(|&slice| scope.local(Local::Start(slice)));
    let stacks = it.slices.iter().map(|&slice| scope.names.values(slice));
    let items = it.collection.map(|[node, field]| {
        let (items, node, field) =
            (scope.binding(Local::Items(it.item)), nodes::address(scope, node), scope.value(field));
        quote!(let #items = #sid::Items::new(#node, (&#sid::Probe(#field)).__sid_items());)
    });
    let walk = match it.frames {
        // The temporaries of the expression go at once, as they must in a walk that leaves the loop for each call.
        Some(frames) => {
            let (iterator, walk) =
                (scope.local(Local::Iterator(it.item)), control.repeat(scope, it, frames, iteration, rest));
            let at = located(iterable.span());
            let made = quote_spanned!(at=> #sid::IntoIterator::into_iter(#iterable));
            quote!(let #iterator = #made; #walk)
        }
        None => {
            let walk = plain_loop(scope, &quote!((#iterable)), &iteration);
            quote!(#walk #rest)
        }
    };
    quote!(#aliases #(let #starts = #sid::Stack::height(#stacks);)* #items #walk)
}
