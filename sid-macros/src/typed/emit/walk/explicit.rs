//! The walk that suits any group of predicates: a loop, with explicit stacks.
//!
//! A rule runs straight on until it calls into the group. It then pushes a frame, from which its rest is run when
//! the call has its results. A `for` that calls into the group pushes one for each iteration, and one for its end.
//!
//! The macro does not know the types of bound names, so each kind of frame has a stack of its own, whose type the
//! compiler infers in the order of the source. One more stack has the numbers of the frames. A single stack would need
//! an enum that is generic in every frame, and the time to compile that is cubic in their number.

use crate::expand::number;
use crate::typed::emit::rules::{self, Control};
use crate::typed::emit::{events, names::Names, scope::Scope, signature, types::tuple};
use crate::typed::plan::model::{Function, Piece, Walk};
use crate::typed::plan::ops::{Call, CallKind, FrameId, Local, Loop};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use sid_core::internal::plan::{ById, Id, PredicateId};
use syn::Ident;

/// The bytes that frames take before they are moved to the heap: enough for a short list.
const FRAME_BYTES: usize = 1024;

struct Explicit<'a> {
    function: &'a Function,
    /// The code that runs from each frame.
    arms: ById<FrameId, TokenStream>,
    /// The stacks that are used, each with the frame that pops it and the locals on it.
    stacks: Vec<(Ident, FrameId, &'a [Local])>,
}

/// A variable that holds the inputs or the outputs of a predicate on their way.
struct Slot {
    name: Ident,
    /// Whether the loop may come round without having filled it, so that it is an `Option`.
    is_optional: bool,
}

impl Slot {
    fn declare(&self, scope: Scope<'_>, locals: &[Local]) -> TokenStream {
        let (sid, name, ty) = (&scope.names.sid, &self.name, tuple(locals.iter().map(|&it| scope.type_of(it, false))));
        if self.is_optional {
            quote!(let mut #name: #sid::Option<#ty> = #sid::None;)
        } else {
            quote!(let mut #name: #ty;)
        }
    }

    fn put(&self, scope: Scope<'_>, value: &TokenStream) -> TokenStream {
        let (sid, name) = (&scope.names.sid, &self.name);
        if self.is_optional { quote!(#name = #sid::Some(#value);) } else { quote!(#name = #value;) }
    }

    fn take(&self, scope: Scope<'_>) -> TokenStream {
        let (sid, name) = (&scope.names.sid, &self.name);
        if self.is_optional { quote!(#sid::taken(&mut #name)) } else { quote!(#name) }
    }
}

impl<'a> Explicit<'a> {
    fn inputs(&self, scope: Scope<'_>, piece: usize) -> Slot {
        Slot {
            name: scope.names.inputs_of(piece),
            is_optional: self.function.pieces.len() > 1 || self.function.is_split,
        }
    }

    fn outputs(&self, scope: Scope<'_>, id: PredicateId) -> Option<Slot> {
        let is_optional = self.inputs(scope, 0).is_optional || self.function.has_loop_frames;
        (!scope.plan.predicate(id).outputs.is_empty()).then(|| Slot { name: scope.names.outputs_of(id), is_optional })
    }

    /// The expression for the results of the call of this predicate that has just ended.
    fn results(&self, scope: Scope<'_>, id: PredicateId) -> TokenStream {
        self.outputs(scope, id).map_or(quote!(()), |slot| slot.take(scope))
    }

    /// The statements that make the piece at this position the next.
    fn prepare(&self, scope: Scope<'_>, piece: usize, arguments: &TokenStream) -> TokenStream {
        let (put, callee, piece) =
            (self.inputs(scope, piece).put(scope, arguments), &scope.names.callee, number(piece));
        let choose = (self.function.pieces.len() > 1).then(|| quote!(#callee = #piece;));
        quote!(#put #choose)
    }

    /// The statement that goes on with that piece if it `calls`, and else with the top frame.
    fn jump(&self, scope: Scope<'_>, calls: bool) -> TokenStream {
        let Names { sid, call_label, rules_label, .. } = scope.names;
        match (self.function.is_split, calls) {
            (true, _) => quote!(return #sid::Holds(#calls);),
            (false, true) => quote!(continue #call_label;),
            (false, false) => quote!(break #rules_label;),
        }
    }

    /// The statement that runs the arm whose number `subject` is, up to its jump. A closure has a `batch` of them.
    fn dispatch(
        &self,
        scope: Scope<'_>,
        subject: &TokenStream,
        arms: &[(usize, TokenStream)],
        batch: usize,
    ) -> TokenStream {
        let Names { sid, key, stop, call_label, rules_label, .. } = scope.names;
        let choose = |subject: &TokenStream, arms: &[(usize, TokenStream)]| {
            let (numbers, bodies) = (arms.iter().map(|(at, _)| number(*at)), arms.iter().map(|(_, arm)| arm));
            match arms {
                [(_, only)] => quote!({ #only }),
                _ => quote!(match #subject { #(#numbers => { #bodies })* _ => #sid::never() }),
            }
        };
        if !self.function.is_split {
            let choice = choose(subject, arms);
            return quote!(#rules_label: { #choice });
        }
        let closures = arms.chunks(batch).map(|arms| {
            let (numbers, choice) = (arms.iter().map(|(at, _)| number(*at)), choose(&quote!(#key), arms));
            quote!(#key @ (#(#numbers)|*) => #sid::apart(|| #choice),)
        });
        let choice = match arms {
            [(_, only)] => quote!(#sid::apart(|| { #only })),
            _ => quote!(match #subject { #(#closures)* _ => #sid::never() }),
        };
        quote! {
            match #choice {
                #sid::Holds(true) => continue #call_label,
                #sid::Holds(false) => {}
                #stop => return #stop.passed_on(),
            }
        }
    }

    /// Whether the first call that ends is the last, and can give its outputs as the function's.
    fn returns_at_once(&self) -> bool {
        self.function.frames.is_empty() && self.function.walk == Walk::Loop && !self.function.is_split
    }

    fn has_numbers(&self) -> bool {
        self.function.frames.len() > 1
    }

    fn save(&mut self, scope: Scope<'_>, stack: Ident, until: FrameId, locals: &'a [Local]) -> TokenStream {
        let values = tuple(locals.iter().map(|&local| scope.local(local)));
        let push = quote!(#stack.push(#values););
        if self.stacks.iter().all(|(known, ..)| *known != stack) {
            self.stacks.push((stack, until, locals));
        }
        push
    }

    /// The statements that put aside what only later frames need.
    fn put_aside(&mut self, scope: Scope<'a>, frame: FrameId) -> TokenStream {
        let later = scope.plan.frames[frame].later.iter();
        later.map(|(until, locals)| self.save(scope, scope.names.aside(frame, *until), *until, locals)).collect()
    }

    fn push(&mut self, scope: Scope<'a>, frame: FrameId) -> TokenStream {
        let (stack, saved, id) = (&scope.names.stack, &scope.plan.frames[frame].saved, number(frame.index()));
        if !self.has_numbers() {
            return self.save(scope, stack.clone(), frame, saved);
        }
        let save = (!saved.is_empty()).then(|| self.save(scope, scope.names.frames(frame), frame, saved));
        quote!(#save #stack.push(#id);)
    }
}

impl<'a> Control<'a> for Explicit<'a> {
    const IS_BOUNDED: bool = false;
    const SHARES_SLICES: bool = true;

    fn part(&self, _: Scope<'_>, statements: TokenStream, _: FrameId) -> TokenStream {
        statements
    }

    fn call(&mut self, scope: Scope<'a>, call: &Call, rest: TokenStream) -> TokenStream {
        let arguments =
            scope.plan.predicate(call.callee).inputs.iter().map(|&input| signature::argument(scope, call, input));
        let (prepare, jump) =
            (self.prepare(scope, self.function.first_piece(call.callee), &tuple(arguments)), self.jump(scope, true));
        let suspend = if let CallKind::Within(frame) = call.kind {
            let (pattern, results) =
                (tuple(call.results.iter().map(|&result| scope.binding(result))), self.results(scope, call.callee));
            self.arms[frame] = quote!(let #pattern = #results; #rest);
            Some([self.put_aside(scope, frame), self.push(scope, frame)].into_iter().collect())
        } else {
            events::leave(scope)
        };
        quote!(#prepare #suspend #jump)
    }

    fn repeat(
        &mut self,
        scope: Scope<'a>,
        it: &Loop<'_>,
        [head, end]: [FrameId; 2],
        iteration: TokenStream,
        rest: TokenStream,
    ) -> TokenStream {
        let (Names { sid, item, .. }, iterator, finish) =
            (scope.names, scope.local(Local::Iterator(it.item)), self.next(scope, end));
        self.arms[head] =
            quote!(let #sid::Some(#item) = #sid::Iterator::next(&mut #iterator) else { #finish }; #iteration);
        self.arms[end] = rest;
        [self.put_aside(scope, head), self.next(scope, head)].into_iter().collect()
    }

    fn next(&mut self, scope: Scope<'a>, head: FrameId) -> TokenStream {
        [self.push(scope, head), self.jump(scope, false)].into_iter().collect()
    }

    fn leave(&self, scope: Scope<'_>, predicate: PredicateId, outputs: TokenStream) -> TokenStream {
        if self.returns_at_once() {
            let sid = &scope.names.sid;
            return quote!(return #sid::Holds(#outputs););
        }
        let put = self.outputs(scope, predicate).map_or(quote!(let () = #outputs;), |slot| slot.put(scope, &outputs));
        [put, self.jump(scope, false)].into_iter().collect()
    }
}

/// The code of the piece at this position.
fn piece<'a>(scope: Scope<'a>, walk: &mut Explicit<'a>, position: usize) -> TokenStream {
    let (function, inputs) = (walk.function, walk.inputs(scope, position).take(scope));
    let Piece { predicate, rules: tried, inputs: locals } = &function.pieces[position];
    let binding = |&input: &Local| if function.needs.contains(&input) { scope.binding(input) } else { quote!(_) };
    let pattern = tuple(locals.iter().map(binding));
    let (begin, shown) =
        (tried.start == 0).then(|| (rules::begin(scope, *predicate), events::inputs(scope, *predicate))).unzip();
    let rules = rules::choice(scope, &scope.plan.predicate(*predicate).rules[tried.clone()], walk);
    let others = function.pieces.get(position + 1).filter(|next| next.predicate == *predicate).map(|next| {
        let prepare = walk.prepare(scope, position + 1, &tuple(next.inputs.iter().map(|&input| scope.local(input))));
        TokenStream::from_iter([prepare, walk.jump(scope, true)])
    });
    quote!(let #pattern = #inputs; #begin #shown #rules #others)
}

/// The statements that run frames until one makes a call. When none is left, the function gives these `outputs`.
fn resume(scope: Scope<'_>, mut walk: Explicit<'_>, outputs: &TokenStream) -> TokenStream {
    let Names { sid, stack, .. } = scope.names;
    if walk.function.frames.is_empty() {
        return if walk.returns_at_once() { quote!() } else { quote!(return #sid::Holds(#outputs);) };
    }
    for &(ref name, frame, locals) in &walk.stacks {
        let (pattern, arm) = (tuple(locals.iter().map(|&local| scope.binding(local))), &mut walk.arms[frame]);
        *arm = quote!(let #pattern = #name.pop(); #arm);
    }
    let arms = Vec::from_iter(
        walk.arms.iter().filter(|(_, arm)| !arm.is_empty()).map(|(frame, arm)| (frame.index(), arm.clone())),
    );
    let frames = walk.dispatch(scope, &quote!(#stack.pop()), &arms, walk.function.batches[1]);
    quote! {
        loop {
            if #sid::Stack::height(#stack) == 0 {
                return #sid::Holds(#outputs);
            }
            #frames
        }
    }
}

/// The statements that make the variables of a loop.
fn declarations(scope: Scope<'_>, walk: &Explicit<'_>) -> TokenStream {
    let (function, mut locals) = (walk.function, signature::finders(scope, walk.function));
    for (position, &Piece { predicate, ref rules, ref inputs }) in function.pieces.iter().enumerate() {
        let is_first = rules.start == 0;
        let is_parameter = is_first && function.walk == Walk::Group && function.entries.contains(&predicate);
        locals.extend((!is_parameter).then(|| walk.inputs(scope, position).declare(scope, inputs)));
        let outputs = walk.outputs(scope, predicate).filter(|_| is_first && !walk.returns_at_once());
        locals.extend(outputs.map(|slot| slot.declare(scope, &scope.plan.predicate(predicate).outputs)));
    }
    locals.extend(function.slices.iter().map(|&slice| signature::declare_values(scope, slice)));
    let stacks = Vec::from_iter(
        walk.stacks.iter().map(|(name, ..)| name).chain(walk.has_numbers().then_some(&scope.names.stack)),
    );
    locals.extend(stacks.iter().map(|name| signature::declare_stack(scope.names, name, FRAME_BYTES / stacks.len())));
    locals
}

pub fn function<'a>(scope: Scope<'a>, function: &'a Function) -> TokenStream {
    let Names { sid, callee, call_label, .. } = scope.names;
    let mut walk = Explicit { function, arms: scope.plan.frames.map(|_| TokenStream::new()), stacks: Vec::new() };
    let pieces =
        Vec::from_iter((0..function.pieces.len()).map(|position| (position, piece(scope, &mut walk, position))));
    let (locals, rules) =
        (declarations(scope, &walk), walk.dispatch(scope, &quote!(#callee), &pieces, function.batches[0]));
    if function.walk == Walk::Loop {
        let inputs = tuple(function.inputs.iter().map(|&input| signature::hidden(scope, input)));
        let callee = (function.pieces.len() > 1).then(|| quote!(let mut #callee;));
        let (first, outputs) = (
            walk.prepare(scope, function.first_piece(function.predicate), &inputs),
            walk.results(scope, function.predicate),
        );
        let frames = resume(scope, walk, &outputs);
        return signature::function(
            scope,
            function,
            &quote!(#locals #callee #first #call_label: loop { #rules #frames }),
        );
    }
    let entries = || function.entries.iter().map(|&id| scope.plan.predicate(id));
    let inputs = Vec::from_iter(function.entries.iter().map(|&id| scope.names.inputs_of(function.first_piece(id))));
    let input_types = entries().map(|entry| signature::types_of(scope, &entry.inputs));
    let output_types = entries().map(|entry| signature::types_of(scope, &entry.outputs));
    let output = |&id: &PredicateId| {
        walk.outputs(scope, id).map_or(quote!(#sid::Some(())), |slot| slot.name.into_token_stream())
    };
    let outputs = tuple(function.entries.iter().map(output));
    let parameters = quote!(mut #callee: #sid::usize, (#(mut #inputs),*): (#(#sid::Option<#input_types>),*));
    let (types, frames) = (quote!((#(#sid::Option<#output_types>),*)), resume(scope, walk, &outputs));
    signature::with_types(
        scope,
        function,
        (&parameters, Some(types)),
        &quote!(#locals #call_label: loop { #rules #frames }),
    )
}
