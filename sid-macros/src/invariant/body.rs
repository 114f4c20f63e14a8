//! A method's body as an expression for its result, which behaves as it did.

use super::visit::hygienic;
use crate::typed::validate::macros::words;
use proc_macro2::{Delimiter, Group, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, FnArg, Ident, Pat, Signature, Type, parse_quote};

/// Turns each `return` into a `break`.
#[derive(Default)]
struct Exits {
    /// Whether there is a `?`, or a macro that may return.
    has_hidden: bool,
}

impl VisitMut for Exits {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        if matches!(expression, Expr::Closure(_) | Expr::Async(_) | Expr::Const(_)) {
            return;
        }
        visit_mut::visit_expr_mut(self, expression);
        self.has_hidden |= matches!(expression, Expr::Try(_) | Expr::Verbatim(_));
        if let Expr::Return(syn::ExprReturn { attrs, expr, .. }) = expression {
            *expression = Expr::Verbatim(hygienic!(#(#attrs)* break '__sid_body #expr));
        }
    }

    fn visit_macro_mut(&mut self, _: &mut syn::Macro) {
        self.has_hidden = true;
    }

    fn visit_item_mut(&mut self, item: &mut syn::Item) {
        self.has_hidden |= matches!(item, syn::Item::Macro(_));
    }
}

/// Gives each argument a plain name, and the statements that bind its pattern anew. A closure or an `async` block
/// that begins with them drops the arguments in the order that the method would.
pub fn rebind(signature: &mut Signature) -> TokenStream {
    let mut statements = TokenStream::new();
    for (position, input) in signature.inputs.iter_mut().enumerate() {
        match input {
            FnArg::Receiver(syn::Receiver { self_token, .. }) => statements.extend(quote!(let _ = &#self_token;)),
            FnArg::Typed(syn::PatType { attrs, pat, ty, .. }) => {
                let conditions = Vec::from_iter(attrs.iter().filter(|it| it.path().is_ident("cfg")));
                let (name, own) = match &**pat {
                    Pat::Ident(plain) if plain.by_ref.is_none() && plain.subpat.is_none() => {
                        (plain.ident.clone(), None)
                    }
                    _ => {
                        let name = Ident::new(&format!("__sid_argument{position}"), Span::mixed_site());
                        (
                            name.clone(),
                            Some(hygienic!(#(#conditions)* let mut #name = #name; #(#conditions)* let _ = &mut #name;)),
                        )
                    }
                };
                // A reference that is moved keeps its whole lifetime.
                let moved = if words(ty.to_token_stream()).iter().any(|it| it == "mut") {
                    quote!({ #name })
                } else {
                    quote!(#name)
                };
                statements.extend(hygienic!(#own #(#attrs)* let #pat = #moved;));
                **pat = parse_quote!(#name);
            }
        }
    }
    statements
}

/// The statements that give `__sid_result` the value of some `statements`, which is of the type that the method returns.
fn evaluate(statements: &TokenStream, at: Span) -> TokenStream {
    // The edition of its braces says when a block drops the temporaries of its last expression.
    let mut block =
        Group::new(Delimiter::Brace, hygienic!(if false { break '__sid_body __sid_returns.value(); } #statements));
    block.set_span(at);
    hygienic! {
        let __sid_result;
        if false {
            __sid_result = __sid_returns.value();
            return __sid_result;
        }
        __sid_result = '__sid_body: #block;
    }
}

/// Whether a type has an `impl Fn` with arguments. A closure gets their types only where it is returned directly.
pub fn types_a_closure(output: &Type) -> bool {
    struct Finder(usize, bool);

    impl VisitMut for Finder {
        fn visit_type_impl_trait_mut(&mut self, ty: &mut syn::TypeImplTrait) {
            self.0 += 1;
            visit_mut::visit_type_impl_trait_mut(self, ty);
            self.0 -= 1;
        }

        fn visit_parenthesized_generic_arguments_mut(&mut self, arguments: &mut syn::ParenthesizedGenericArguments) {
            self.1 |= self.0 > 0 && !arguments.inputs.is_empty();
        }

        fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
    }

    let mut finder = Finder(0, false);
    finder.visit_type_mut(&mut output.clone());
    finder.1
}

/// How a body is run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// In its place. Nothing sees its result.
    Plain,
    /// In its place, with a `break` for each `return`. A `?` or a macro can leave it unseen.
    Labelled,
    /// In a closure, which would lose the location of a caller.
    Closure,
    Async,
}

/// The form for a method, which may have to see its result.
pub fn form(signature: &Signature, block: &Block, sees_result: bool, tracks_caller: bool) -> Form {
    let mut exits = Exits::default();
    exits.visit_block_mut(&mut block.clone());
    match sees_result {
        _ if signature.asyncness.is_some() => Form::Async,
        true if exits.has_hidden && !tracks_caller => Form::Closure,
        true => Form::Labelled,
        false => Form::Plain,
    }
}

/// The statements that run a body and bind `__sid_result`. `arguments` are those of [`rebind`], for the forms that need them.
pub fn run(sid: &TokenStream, form: Form, mut block: Block, arguments: &TokenStream) -> TokenStream {
    if form == Form::Labelled {
        Exits::default().visit_block_mut(&mut block);
    }
    let (statements, own) = (&block.stmts, Span::mixed_site());
    let inner = evaluate(&quote!(#(#statements)*), block.brace_token.span.join());
    let outer = match form {
        Form::Plain | Form::Labelled => inner,
        Form::Closure => evaluate(&hygienic!(__sid_returns.run(move || { #arguments #inner __sid_result })), own),
        Form::Async => {
            evaluate(&hygienic!(__sid_call.during(async move { #arguments #inner __sid_result }).await), own)
        }
    };
    hygienic!(let __sid_returns = &#sid::Returns::UNKNOWN; #outer)
}
