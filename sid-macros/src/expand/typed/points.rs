//! The points at which a machine picks up a rule again, and the loop that goes from one to the next.
//!
//! Its enums are generic in all that they hold, so the macro need not know the types of bound names.
//! The compiler infers them in the order of the source, so a point comes after the code that saves it.

use super::Context;
use super::rules::Writer;
use super::signature::tuple;
use crate::validate::typed::program::VariableId;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use sid_core::internal::plan::{Id, PredicateId};

/// Predicates that return to the same stack: one that has outputs, or all that have none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Class(pub Option<PredicateId>);

impl Class {
    fn name(self, prefix: &str) -> Ident {
        self.0.map_or_else(|| format_ident!("{prefix}"), |predicate| format_ident!("{prefix}{}", predicate.index()))
    }

    pub fn stack(self) -> Ident {
        self.name("frames")
    }

    pub fn frame(self) -> Ident {
        self.name("__Frame")
    }

    /// The variant of `__Next` for a return.
    pub fn returned(self) -> Ident {
        self.name("Returned")
    }
}

pub struct Point {
    pub name: Ident,
    /// The class whose return it waits for. A point of a loop waits for none.
    pub class: Option<Class>,
    /// The locals that it needs.
    pub saved: Vec<Ident>,
    /// Those that take the results of the call.
    pub results: Vec<Ident>,
    pub body: TokenStream,
    /// In a walk by levels, the item of the loop that it is a turn of.
    pub turn_of: Option<VariableId>,
}

/// A variant of a generated enum, with the type of each field, or `_`.
pub struct Variant {
    pub name: Ident,
    pub fields: Vec<TokenStream>,
}

/// The declaration of an enum, and its type with the arguments filled in.
pub fn declare(name: &Ident, variants: &[Variant]) -> (TokenStream, TokenStream) {
    let (mut parameters, mut declared) = (Vec::new(), Vec::new());
    for Variant { name, fields } in variants {
        let own: Vec<Ident> = (0..fields.len()).map(|field| format_ident!("T{}", parameters.len() + field)).collect();
        declared.push(quote!(#name(#(#own),*)));
        parameters.extend(own);
    }
    let arguments = variants.iter().flat_map(|variant| &variant.fields);
    (quote!(enum #name<#(#parameters),*> { #(#declared),* }), quote!(#name<#(#arguments),*>))
}

pub fn inferred(name: &Ident, count: usize) -> Variant {
    Variant { name: name.clone(), fields: vec![quote!(_); count] }
}

/// The variant of `__Call` for a predicate.
pub fn variant(predicate: PredicateId) -> Ident {
    format_ident!("Predicate{}", predicate.index())
}

impl Context<'_> {
    pub(super) fn class(&self, predicate: PredicateId) -> Class {
        Class((!self.program.predicates[predicate].outputs.is_empty()).then_some(predicate))
    }

    /// The classes in a group, each with the types of its results, from that of `entered` on.
    pub(super) fn classes(&self, entered: PredicateId) -> Vec<(Class, Vec<TokenStream>)> {
        let mut classes: Vec<(Class, Vec<TokenStream>)> = Vec::new();
        for &member in std::iter::once(&entered).chain(&self.groups[entered]) {
            if classes.iter().all(|(class, _)| *class != self.class(member)) {
                classes.push((self.class(member), self.slot_types(&self.program.predicates[member].outputs, false)));
            }
        }
        classes
    }

    /// The enum `__Call` for the group of `member`, and its type.
    pub(super) fn declare_calls(&self, member: PredicateId) -> (TokenStream, TokenStream) {
        let call = |&member: &PredicateId| {
            let mut fields = self.slot_types(&self.program.predicates[member].inputs, false);
            fields.push(quote!(__Pass::Origin));
            Variant { name: variant(member), fields }
        };
        declare(&format_ident!("__Call"), &Vec::from_iter(self.groups[member].iter().map(call)))
    }

    /// The `__Call` that a function's own parameters make.
    pub(super) fn first_call(&self, entered: PredicateId) -> TokenStream {
        let (variant, inputs) = (variant(entered), self.parameters(entered));
        quote!(__Call::#variant(#(#inputs),*))
    }
}

impl Writer<'_> {
    /// The arms of a match on `__Call`. `leave` writes the return of the outputs in some locals.
    pub fn arms(&mut self, leave: impl Fn(Class, &[Ident]) -> TokenStream) -> TokenStream {
        let (context, group) = (self.context, self.group);
        let arm = |&id: &PredicateId| {
            let predicate = &context.program.predicates[id];
            let leave = leave(context.class(id), &context.slots(&predicate.outputs));
            let (name, inputs) = (variant(id), context.input_patterns(id, &predicate.rules));
            let burn = context.is_idle[id].then(|| context.burn());
            let rules = self.rules(id, 0..predicate.rules.len(), leave);
            quote!(__Call::#name(#(#inputs),*) => { #burn #rules })
        };
        group.iter().map(arm).collect()
    }
}

/// The inner loop of a machine.
pub struct Dispatch {
    pub declarations: TokenStream,
    /// The type of `next`.
    pub ty: TokenStream,
    /// The expression that runs the point for `next`.
    pub run: TokenStream,
}

/// `classes` has the types of each class's results, and starts with that of the predicate entered.
pub fn dispatch(context: &Context<'_>, classes: &[(Class, Vec<TokenStream>)], points: &[Point]) -> Dispatch {
    let sid = context.sid;
    // With one class and no loop, the frames are in the right order by themselves.
    let is_direct = classes.len() == 1 && points.iter().all(|point| point.class.is_some());
    let (mut declarations, mut variants, mut arms) = (TokenStream::new(), Vec::new(), Vec::new());
    for (position, (class, types)) in classes.iter().enumerate() {
        let (stack, frame, returned) = (class.stack(), class.frame(), class.returned());
        let results: Vec<Ident> = (0..types.len()).map(|result| format_ident!("result_{result}")).collect();
        let outputs = tuple(&results);
        let at_bottom = match position {
            0 => quote!(return #sid::Ok(#outputs)),
            _ => quote!(#sid::never()),
        };
        let waiting: Vec<&Point> = points.iter().filter(|point| point.class == Some(*class)).collect();
        let frames = waiting.iter().map(|Point { name, saved, results: own, body, .. }| {
            let resume = if is_direct {
                quote!({ #(let #own = #results;)* #body })
            } else {
                quote!(__Point::#name(#(#saved,)* #(#results),*))
            };
            quote!(#frame::#name(#(#saved),*) => #resume)
        });
        let resume = if waiting.is_empty() {
            at_bottom
        } else {
            quote!(if #stack.height() == 0 { #at_bottom } else { match #stack.pop() { #(#frames),* } })
        };
        arms.push(quote!(__Next::#returned(#(#results),*) => #resume));
        variants.push(Variant { name: returned, fields: types.clone() });
        if !waiting.is_empty() {
            let (declaration, _) =
                declare(&frame, &Vec::from_iter(waiting.iter().map(|point| inferred(&point.name, point.saved.len()))));
            declarations.extend(quote! {
                #declaration
                let mut buffer = #sid::Buffer::uninit();
                let mut #stack = #sid::Stack::new(&mut buffer);
            });
        }
    }
    for Point { name, saved, .. } in points.iter().filter(|point| point.class.is_none()) {
        arms.push(quote!(__Next::#name(#(#saved),*) => __Point::#name(#(#saved),*)));
        variants.push(inferred(name, saved.len()));
    }
    let (next, ty) = declare(&format_ident!("__Next"), &variants);
    let mut run = quote!(match next { #(#arms),* });
    if !is_direct && !points.is_empty() {
        let variants = points.iter().map(|point| inferred(&point.name, point.saved.len() + point.results.len()));
        declarations.extend(declare(&format_ident!("__Point"), &Vec::from_iter(variants)).0);
        let arms = points.iter().map(
            |Point { name, saved, results, body, .. }| quote!(__Point::#name(#(#saved,)* #(#results),*) => { #body }),
        );
        run = quote!(match (#run) { #(#arms)* });
    }
    Dispatch { declarations: quote!(#declarations #next), ty, run }
}
