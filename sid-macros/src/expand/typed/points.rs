//! The points at which a machine picks up a rule again, and the loop that goes from one to the next.
//!
//! Its enums are generic in all that they hold, so the macro need not know the types of bound names.
//! The compiler infers them in the order of the source, so a point comes after the code that saves it.

use super::Context;
use super::signature::tuple;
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

fn inferred(name: &Ident, count: usize) -> Variant {
    Variant { name: name.clone(), fields: vec![quote!(_); count] }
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
pub fn dispatch(
    context: &Context<'_>,
    classes: &[(Class, Vec<TokenStream>)],
    points: &[Point],
    has_queue: bool,
) -> Dispatch {
    let sid = context.sid;
    // With one class and no loop, the frames are in the right order by themselves.
    let is_direct = classes.len() == 1 && points.iter().all(|point| point.class.is_some());
    let (mut declarations, mut variants, mut arms) = (TokenStream::new(), Vec::new(), Vec::new());
    for (position, (class, types)) in classes.iter().enumerate() {
        let (stack, frame, returned) = (class.stack(), class.frame(), class.returned());
        let results: Vec<Ident> = (0..types.len()).map(|result| format_ident!("result_{result}")).collect();
        let outputs = tuple(&results);
        let at_bottom = match position {
            0 if has_queue => quote!({
                if __Pass::IS_HASTY && #sid::LOOKS_AHEAD {
                    if let #sid::Some(due) = queue.drain() {
                        call = due;
                        continue 'call;
                    }
                }
                return #sid::Ok(());
            }),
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
            quote!(#sid::Some(#frame::#name(#(#saved),*)) => #resume)
        });
        let resume = if waiting.is_empty() {
            at_bottom
        } else {
            quote!(match #stack.pop() { #(#frames,)* #sid::None => #at_bottom })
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
