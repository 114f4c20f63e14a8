//! The code of `formula!`: a symbolic heap as calls that build a `Formula`.

use crate::parse::{formula::Formula, tokens::Input};
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use sid_core::Var;

/// A value of the right type, so that `errors` cause no others.
pub fn placeholder(input: &Input, errors: &TokenStream) -> TokenStream {
    let krate = &input.krate;
    quote!({
        #errors
        (#krate::Formula::new(), ::core::array::from_fn(|_| #krate::Variable::NULL))
    })
}

pub fn expand(input: &Input, Formula { heap, paths }: &Formula) -> TokenStream {
    let krate = &input.krate;
    let formula = format_ident!("__formula", span = Span::mixed_site());
    let variable = |variable: Var| match variable {
        0 => quote!(#krate::Variable::NULL),
        _ => {
            let local = format_ident!("__variable{variable}", span = Span::mixed_site());
            quote!(#local)
        }
    };
    let declarations = heap.variables.iter().enumerate().skip(1).map(|(number, name)| {
        let (local, name) = (variable(number), &name.text);
        let kind = if number <= heap.arity { quote!(free) } else { quote!(bound) };
        quote! {
            let #local = #formula.#kind();
            #formula.name(#local, #name);
        }
    });
    let cells = heap.cells.iter().map(|cell| {
        let source = variable(cell.source);
        let fields = cell.fields.iter().map(|field| field.map_or(quote!(#krate::Variable::PAYLOAD), variable));
        quote!(#formula.points_to(#source, [#(#fields),*]);)
    });
    let calls = heap.calls.iter().zip(paths).map(|(call, path)| {
        let arguments = call.arguments.iter().copied().map(variable);
        let [place, _] = input.ends(call.span);
        let call = quote_spanned!(place=> #formula.call(#path::PREDICATE, [#(#arguments),*]));
        quote!(let _ = #call;)
    });
    let comparisons = heap.pure.iter().map(|atom| {
        let (left, right) = (variable(atom.left), variable(atom.right));
        let relation = if atom.equal { quote!(equal) } else { quote!(unequal) };
        quote!(#formula.#relation(#left, #right);)
    });
    let (free, arity) = ((1..=heap.arity).map(variable), heap.arity);
    quote!({
        let mut #formula = #krate::Formula::new();
        #(#declarations)*
        #(#cells)*
        #(#calls)*
        #(#comparisons)*
        (#formula, ::core::convert::identity::<[#krate::Variable; #arity]>([#(#free),*]))
    })
}
