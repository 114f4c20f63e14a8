//! `formula!`: a symbolic heap as calls that build a `Formula`.

use crate::report::report;
use crate::tokens::Input;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use sid_core::internal::syntax::{Atom, Dialect, Resolver, body};
use sid_core::{Diagnostic, Name, SymbolicHeap};

/// The formula, and for each call the path of its predicate.
fn parse(input: &Input) -> Result<(SymbolicHeap, Vec<TokenStream>), Vec<Diagnostic>> {
    let mut cursor = input.cursor();
    let free = match cursor.eat("|") {
        true => cursor.list(",", "|", |cursor| cursor.name("a free variable")).map_err(|error| vec![error])?,
        false if cursor.eat("||") => Vec::new(),
        false => return Err(vec![cursor.unexpected("the free variables between bars, as in `|x, y|`")]),
    };
    let body = body(&mut cursor, Dialect::Macro).and_then(|body| cursor.finish("`*` or `:`").map(|()| body));
    let (mut body, mut resolver, mut paths) = (body.map_err(|error| vec![error])?, Resolver::default(), Vec::new());
    for (atom, span) in &mut body.atoms {
        match atom {
            // The compiler resolves the path and checks the arity, so each call is its own predicate here.
            Atom::Call(name, arguments) => {
                paths.push(input.original(name.span));
                name.text = paths.len().to_string();
                resolver.declare(name, arguments.len());
            }
            Atom::Cell(_, _, Some(_)) => {
                return Err(vec![Diagnostic::error(*span, "`formula!` takes fields by position: `x -> (a, b)`")]);
            }
            _ => {}
        }
    }
    let draft = sid_core::internal::syntax::Draft {
        name: "formula".into(),
        parameters: free,
        rules: vec![(None, body)],
        is_broken: false,
        is_from_file: false,
    };
    let heap = resolver.definition(&draft).rules.pop();
    resolver.finish(heap.zip(Some(paths)))?.ok_or_else(Vec::new)
}

pub fn expand(input: &Input) -> TokenStream {
    let krate = &input.krate;
    let (heap, paths) = match parse(input) {
        Ok(parsed) => parsed,
        Err(errors) => {
            let errors = report(input, &[], &errors);
            return quote!({ #errors (#krate::Formula::new(), ::core::array::from_fn(|_| #krate::Variable::NULL)) });
        }
    };
    let formula = Ident::new("__formula", Span::mixed_site());
    let variable = |variable: usize| match variable {
        0 => quote!(#krate::Variable::NULL),
        _ => quote::ToTokens::into_token_stream(Ident::new(&format!("__variable{variable}"), Span::mixed_site())),
    };
    let declarations = heap.variables.iter().enumerate().skip(1).map(|(number, Name { text, .. })| {
        let (name, kind) = (variable(number), if number <= heap.arity { quote!(free) } else { quote!(bound) });
        quote!(let #name = #formula.#kind(); #formula.name(#name, #text);)
    });
    let cells = heap.cells.iter().map(|cell| {
        let (source, fields) = (
            variable(cell.source),
            cell.fields.iter().map(|field| field.map_or(quote!(#krate::Variable::PAYLOAD), variable)),
        );
        quote!(#formula.points_to(#source, [#(#fields),*]);)
    });
    let calls = heap.calls.iter().zip(paths).map(|(call, path)| {
        let (arguments, [span, _]) = (call.arguments.iter().copied().map(variable), input.ends(call.span));
        quote_spanned!(span=> #formula.call(#path::PREDICATE, [#(#arguments),*]);)
    });
    let pure = heap.pure.iter().map(|atom| {
        let (left, right, relation) =
            (variable(atom.left), variable(atom.right), if atom.equal { quote!(equal) } else { quote!(unequal) });
        quote!(#formula.#relation(#left, #right);)
    });
    let (free, arity) = ((1..=heap.arity).map(variable), heap.arity);
    quote!({
        #[allow(unused_mut)]
        let mut #formula = #krate::Formula::new();
        #(#declarations)* #(#cells)* #(#calls)* #(#pure)*
        (#formula, ::core::convert::identity::<[#krate::Variable; #arity]>([#(#free),*]))
    })
}
