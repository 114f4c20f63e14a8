//! `outline!`, which runs a method's pass by the hidden way in that other blocks use.

use crate::typed::emit::names::{Names, entry_of};
use crate::typed::validate::mentions::ungrouped;
use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::ParseStream;
use syn::{Error, Expr, ExprMethodCall, Ident, Result, Token, bracketed, ext::IdentExt};

/// About a screen.
const NODES: usize = 40;

fn expand(names: &Names, input: ParseStream<'_>) -> Result<TokenStream> {
    let path;
    bracketed!(path in input);
    let (krate, call): (TokenStream, Expr) = (path.parse()?, input.parse()?);
    let Expr::MethodCall(ExprMethodCall { receiver, method, args, .. }) = ungrouped(&call) else {
        return Err(Error::new_spanned(
            call,
            "expected a call of a method of `sid!`\nhelp: write it as in `outline!(tree.valid())`",
        ));
    };
    let mut nodes = quote!(#NODES);
    if input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
        let name: Ident = input.parse()?;
        if name != "nodes" || input.parse::<Option<Token![=]>>()?.is_none() {
            return Err(Error::new(name.span(), "expected `nodes = N`, the most nodes to show"));
        }
        let most: Expr = input.parse()?;
        nodes = quote!(#most);
        input.parse::<Option<Token![,]>>()?;
    }
    let (Names { sid, node, pass, .. }, entry, title, args) =
        (names, entry_of(method), method.unraw().to_string(), args.iter());
    let (public, args) = (quote!(#node.#method), Vec::from_iter(args));
    Ok(quote!({
        use #krate::__private::typed as #sid;
        match &(#receiver) {
            #node => #sid::sketch(&#sid::Method { name: #title, sites: &[], rules: &[] }, #nodes, |#pass| {
                if false {
                    let _ = #public(#(#args),*);
                    #sid::never()
                }
                #node.#entry(#(#args,)* #pass)
            }),
        }
    }))
}

/// `input` has the path of the `sid` crate in brackets, and then the call.
pub fn compile(input: TokenStream) -> Result<TokenStream> {
    let names = Names::avoiding(input.clone());
    syn::parse::Parser::parse2(|input: ParseStream<'_>| expand(&names, input), input)
}
