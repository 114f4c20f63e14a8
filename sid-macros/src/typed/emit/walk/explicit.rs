//! The walk that suits any group of predicates: a loop, with an explicit stack.
//!
//! A rule runs straight on until it calls into the group. It then pushes a frame, from which its rest is run when
//! the call has its results. A `for` that calls into the group pushes one for each iteration, and one for its end.

use crate::typed::emit::rules::{self, Control};
use crate::typed::emit::{events, names::Names, scope::Scope, signature, types::tuple};
use crate::typed::plan::model::Function;
use crate::typed::plan::ops::{Call, CallKind, FrameId, Local, Loop};
use proc_macro2::TokenStream;
use quote::quote;
use sid_core::internal::plan::PredicateId;
use std::collections::BTreeMap;
use syn::Ident;

/// The bytes that frames take before they are moved to the heap: enough for a short list.
const FRAME_BYTES: usize = 1024;

/// An enum with a variant for each key, or with one key no enum at all. It is generic in what it holds, so the
/// macro need not know the types of bound names. The compiler infers them in the order of the source.
struct Cases<'a, Key> {
    names: &'a Names,
    name: &'a Ident,
    keys: Vec<Key>,
}

impl<Key: Copy + PartialEq> Cases<'_, Key> {
    fn declaration(&self) -> Option<TokenStream> {
        let (variants, types): (Vec<_>, Vec<_>) = (0..self.keys.len()).map(|at| self.names.variant(at).into()).unzip();
        let name = self.name;
        (self.keys.len() > 1).then(|| quote!(enum #name<#(#types),*> { #(#variants(#types)),* }))
    }

    fn ty(&self, held: impl Fn(Key) -> TokenStream) -> TokenStream {
        let (name, types) = (self.name, self.keys.iter().copied().map(held));
        if self.keys.len() > 1 { quote!(#name<#(#types),*>) } else { quote!(#(#types)*) }
    }

    /// An expression or a pattern for one case.
    fn case(&self, key: Key, held: TokenStream) -> TokenStream {
        let Some(position) = self.keys.iter().position(|&other| other == key).filter(|_| self.keys.len() > 1) else {
            return held;
        };
        let (name, [variant, _]) = (self.name, self.names.variant(position));
        quote!(#name::#variant(#held))
    }
}

struct Explicit<'a> {
    calls: Cases<'a, PredicateId>,
    frames: Cases<'a, FrameId>,
    /// The outputs of a predicate, or nothing.
    returns: Cases<'a, Option<PredicateId>>,
    /// The code that runs from each frame.
    arms: BTreeMap<FrameId, TokenStream>,
}

/// The case for what a predicate returns.
fn returned(scope: Scope<'_>, predicate: PredicateId) -> Option<PredicateId> {
    (!scope.plan.predicate(predicate).outputs.is_empty()).then_some(predicate)
}

impl Explicit<'_> {
    fn push(&self, scope: Scope<'_>, frame: FrameId) -> TokenStream {
        let saved =
            self.frames.case(frame, tuple(scope.plan.frames[frame].saved.iter().map(|&local| scope.local(local))));
        let stack = &scope.names.stack;
        quote!(#stack.push(#saved);)
    }

    /// The statements that go on from the top frame, with these results.
    fn pop(&self, scope: Scope<'_>, case: Option<PredicateId>, outputs: TokenStream) -> TokenStream {
        let (Names { results, rules_label, .. }, value) = (scope.names, self.returns.case(case, outputs));
        quote!(#results = #value; break #rules_label;)
    }

    /// The statement that binds the results of a call of `predicate` with a pattern.
    fn take(&self, scope: Scope<'_>, predicate: PredicateId, pattern: TokenStream) -> TokenStream {
        let (Names { sid, results, .. }, pattern) =
            (scope.names, self.returns.case(returned(scope, predicate), pattern));
        let otherwise = (self.returns.keys.len() > 1).then(|| quote!(else { #sid::never() }));
        quote!(let #pattern = #results #otherwise;)
    }
}

impl Control for Explicit<'_> {
    const IS_BOUNDED: bool = false;
    const SHARES_SLICES: bool = true;

    fn part(&self, _: Scope<'_>, statements: TokenStream, _: FrameId) -> TokenStream {
        statements
    }

    fn call(&mut self, scope: Scope<'_>, call: &Call, rest: TokenStream) -> TokenStream {
        let Names { inputs, call_label, .. } = scope.names;
        let arguments =
            scope.plan.predicate(call.callee).inputs.iter().map(|&input| signature::argument(scope, call, input));
        let arguments = self.calls.case(call.callee, tuple(arguments));
        let suspend = if let CallKind::Within(frame) = call.kind {
            let results =
                self.take(scope, call.callee, tuple(call.results.iter().map(|&result| scope.binding(result))));
            self.arms.insert(frame, quote!(#results #rest));
            Some(self.push(scope, frame))
        } else {
            events::leave(scope)
        };
        quote!(#inputs = #arguments; #suspend continue #call_label;)
    }

    fn repeat(
        &mut self,
        scope: Scope<'_>,
        it: &Loop<'_>,
        [head, end]: [FrameId; 2],
        iteration: TokenStream,
        rest: TokenStream,
    ) -> TokenStream {
        let (Names { sid, item, .. }, iterator, finish) =
            (scope.names, scope.local(Local::Iterator(it.item)), self.next(scope, end));
        self.arms.insert(
            head,
            quote!(let #sid::Some(#item) = #sid::Iterator::next(&mut #iterator) else { #finish }; #iteration),
        );
        self.arms.insert(end, rest);
        self.next(scope, head)
    }

    fn next(&self, scope: Scope<'_>, head: FrameId) -> TokenStream {
        let (push, pop) = (self.push(scope, head), self.pop(scope, None, quote!(())));
        quote!(#push #pop)
    }

    fn leave(&self, scope: Scope<'_>, predicate: PredicateId, outputs: TokenStream) -> TokenStream {
        let sid = &scope.names.sid;
        if self.frames.keys.is_empty() {
            quote!(return #sid::Holds(#outputs);)
        } else {
            self.pop(scope, returned(scope, predicate), outputs)
        }
    }
}

/// The statements that run the rules of calls, and then frames until one makes a call or none is left.
fn resume(scope: Scope<'_>, walk: &Explicit<'_>, entered: PredicateId, rules: &TokenStream) -> TokenStream {
    let Names { sid, stack, results, rules_label, .. } = scope.names;
    let outputs = |id: PredicateId| scope.plan.predicate(id).outputs.iter().map(|&output| scope.type_of(output, false));
    let (ty, last) = (
        walk.returns.ty(|case| tuple(case.into_iter().flat_map(outputs))),
        walk.take(scope, entered, quote!(#results)),
    );
    let saved = |frame: FrameId| {
        walk.frames.case(frame, tuple(scope.plan.frames[frame].saved.iter().map(|&local| scope.binding(local))))
    };
    let (frames, arms) = (walk.arms.keys().copied().map(saved), walk.arms.values());
    quote! {
        let mut #results: #ty;
        #rules_label: { #rules }
        loop {
            if #sid::Stack::height(#stack) == 0 {
                #last
                return #sid::Holds(#results);
            }
            #rules_label: {
                match #stack.pop() { #(#frames => { #arms })* }
            }
        }
    }
}

pub fn function(scope: Scope<'_>, function: &Function) -> TokenStream {
    let (names @ Names { inputs, stack, call_label, .. }, entered) = (scope.names, function.predicate);
    let members: Vec<PredicateId> = function.rules.iter().map(|&(id, _)| id).collect();
    let mut returns =
        Vec::from_iter(members.iter().map(|&id| returned(scope, id)).chain(function.has_loop_frames.then_some(None)));
    returns.sort();
    returns.dedup();
    let mut walk = Explicit {
        calls: Cases { names, name: &names.call_type, keys: members.clone() },
        frames: Cases { names, name: &names.frame_type, keys: function.frames.clone() },
        returns: Cases { names, name: &names.return_type, keys: returns },
        arms: BTreeMap::new(),
    };
    let each_input = |id: PredicateId, write: &dyn Fn(Local) -> TokenStream| {
        tuple(scope.plan.predicate(id).inputs.iter().copied().map(write))
    };
    let mut arms = TokenStream::new();
    for id in members {
        let binding = |input: Local| if function.needs.contains(&input) { scope.binding(input) } else { quote!(_) };
        let (pattern, begin) = (walk.calls.case(id, each_input(id, &binding)), rules::begin(scope, id));
        let rules = rules::choice(scope, &scope.plan.predicate(id).rules, &mut walk);
        let shown = events::inputs(scope, id);
        arms.extend(quote!(#pattern => { #begin #shown #rules }));
    }
    let (mut body, mut locals) = (quote!(match #inputs { #arms }), signature::finders(scope, function));
    locals.extend(function.slices.iter().map(|&slice| signature::declare_values(scope, slice)));
    if !function.frames.is_empty() {
        body = resume(scope, &walk, entered, &body);
        locals.extend([walk.frames.declaration(), walk.returns.declaration()].into_iter().flatten());
        locals.extend(signature::declare_stack(names, stack, FRAME_BYTES));
    }
    let (calls, ty) =
        (walk.calls.declaration(), walk.calls.ty(|id| each_input(id, &|input| scope.type_of(input, false))));
    let first = walk.calls.case(entered, each_input(entered, &|input| signature::hidden(scope, input)));
    signature::function(
        scope,
        function,
        &quote!(#calls #locals let mut #inputs: #ty = #first; #call_label: loop { #body }),
    )
}
