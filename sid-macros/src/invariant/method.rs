//! One method: what it checks before its body and after it.

use super::arguments::Arguments;
use super::body::{self, Form};
use super::lifetimes::{self, Borrow, reference};
use super::shape::{Identity, Shape, Shapes, is_among, is_self, referred, ungrouped};
use super::visit::{Visitor, hygienic};
use crate::parse::text::{text, type_name};
use crate::typed::validate::macros::words;
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use syn::{
    Attribute, Block, Expr, FnArg, Generics, Ident, Pat, ReceiverKind, ReturnType, Signature, Type, parse_quote,
};

/// What the methods of a block have in common.
pub struct Context<'a> {
    pub arguments: &'a Arguments,
    /// The path of the runtime's hidden module.
    pub sid: TokenStream,
    /// The name of the type or the trait, if that is known.
    pub name: Option<String>,
    pub self_type: Option<Type>,
    pub generics: Generics,
    pub associated: Vec<(Ident, Type)>,
    /// Whether the block needs the check whatever a method's own bounds are.
    pub is_strict: bool,
    /// Whether the block is known to be of a trait whose methods are `#[track_caller]`.
    pub tracks_caller: bool,
}

/// What is done for a method.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It only keeps the methods that it calls from being checked midway.
    Silent,
    /// It may break the value on purpose, so no earlier method is to blame after it.
    Excepted,
    Public,
    /// It may change what it has only a shared reference to.
    Named,
    Drop,
}

pub struct Method<'a> {
    pub attributes: &'a [Attribute],
    pub signature: &'a mut Signature,
    pub block: &'a mut Block,
}

/// The code around a body.
#[derive(Default)]
struct Checks {
    /// Statements that run first, and those that are needed only if the call checks.
    setup: TokenStream,
    before: TokenStream,
    after: TokenStream,
    /// The arguments whose bindings must be mutable.
    reborrowed: Vec<usize>,
}

fn type_of(input: &FnArg) -> Type {
    match input {
        FnArg::Typed(typed) => (*typed.ty).clone(),
        FnArg::Receiver(receiver) => match &receiver.kind {
            ReceiverKind::Reference(_, lifetime, mutability) => parse_quote!(&#lifetime #mutability Self),
            ReceiverKind::Typed(_, ty) => (**ty).clone(),
            _ => parse_quote!(Self),
        },
    }
}

/// The name of an argument, unless it has a pattern or a `cfg`.
fn name_of(input: &FnArg) -> Option<Ident> {
    match input {
        FnArg::Receiver(receiver) => Some(Ident::new("self", receiver.self_token.span)),
        FnArg::Typed(typed) if typed.attrs.iter().any(|it| it.path().is_ident("cfg")) => None,
        FnArg::Typed(typed) => match &*typed.pat {
            Pat::Ident(plain) if plain.by_ref.is_none() && plain.subpat.is_none() => Some(plain.ident.clone()),
            _ => None,
        },
    }
}

fn make_mutable(input: &mut FnArg) {
    let (ty, keyword) = (type_of(input), Some(syn::Token![mut](Span::mixed_site())));
    match input {
        FnArg::Typed(typed) => {
            if let Pat::Ident(plain) = &mut *typed.pat {
                plain.mutability = plain.mutability.or(keyword);
            }
        }
        FnArg::Receiver(receiver) => {
            receiver.mutability = receiver.mutability.or(keyword);
            if let ReceiverKind::Reference(..) = receiver.kind {
                receiver.kind = ReceiverKind::Typed(syn::Token![:](Span::mixed_site()), Box::new(ty));
            }
        }
    }
}

/// `tokens` with `name` for `self`.
fn with_receiver(tokens: TokenStream, name: &Ident) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(word) if word == "self" => {
            Ident::new(&name.to_string(), name.span().located_at(word.span())).into()
        }
        TokenTree::Group(group) => {
            let mut new = Group::new(group.delimiter(), with_receiver(group.stream(), name));
            new.set_span(group.span());
            new.into()
        }
        other => other,
    };
    tokens.into_iter().map(replace).collect::<Vec<TokenTree>>().into_iter().collect()
}

/// Whether a type is a counted pointer, which gives no more than a shared reference.
fn is_counted(ty: &Type) -> bool {
    type_name(ungrouped(ty)).is_some_and(|name| is_among("Rc Arc", name))
}

/// A method, as the checks around it are put together.
struct Wrapper<'a> {
    context: &'a Context<'a>,
    signature: &'a Signature,
    role: Role,
    inputs: Vec<Type>,
    output: Type,
    shapes: Shapes<'a>,
    visitor: Visitor<'a>,
    checks: Checks,
}

impl Wrapper<'_> {
    /// The condition under which nothing is left of a borrow, if there is one.
    fn has_ended(&self, position: usize) -> Option<TokenStream> {
        let (sid, output) = (&self.context.sid, &self.output);
        match lifetimes::of_argument(self.signature, &self.inputs, position, output) {
            Borrow::Ends => Some(quote!(true)),
            Borrow::MayBeHidden => Some(quote!(!#sid::borrows!(#output))),
            Borrow::MayLast => None,
        }
    }

    /// Adds the statements that run after the body if a `condition` holds, with `__sid_value` what the argument points to.
    fn afterwards(&mut self, position: usize, name: &Ident, condition: &TokenStream, statements: &TokenStream) {
        let (sid, kept) = (&self.context.sid, Ident::new(&format!("__sid_lent{position}"), Span::mixed_site()));
        let (value, read) = if reference(&self.inputs[position]).is_some_and(|it| it.mutability.is_some()) {
            self.checks.reborrowed.push(position);
            (quote!(#sid::Exclusive::lend(&mut #name)), hygienic!(unsafe { #kept.get() }))
        } else {
            (quote!(#sid::Clone::clone(&#name)), quote!(&*#kept))
        };
        self.checks.setup.extend(hygienic!(let #kept = #value;));
        self.checks
            .after
            .extend(hygienic!(if #condition && __sid_call.ends(#position) { let __sid_value = #read; #statements }));
    }

    fn argument(&mut self, position: usize, name: &Ident) -> Option<()> {
        let (sid, written) = (&self.context.sid, self.inputs[position].clone());
        let ty = self.shapes.resolved(&written).clone();
        let (shape, value) = match reference(&ty) {
            Some(reference) => (self.shapes.of(&reference.elem)?, quote!(&*#name)),
            None => (self.shapes.of(&ty)?, quote!(&#name)),
        };
        let is_shared = reference(&ty).map_or(is_counted(&ty), |it| it.mutability.is_none());
        let (text, words) = (text(&ty), words(ty.to_token_stream()));
        let lends = reference(&ty).is_some()
            || words.iter().any(|word| word == "mut" || word == "impl")
            || text.contains(['\'', '!']);
        let moment = match self.role {
            Role::Drop => quote!(#sid::Moment::Drop),
            Role::Public if is_shared => quote!(#sid::Moment::Read),
            _ if lends || is_shared => quote!(#sid::Moment::Before(#position)),
            _ if shape.identity == Some(Identity::Exact) => quote!(#sid::Moment::Take),
            // An alias may hide a reference.
            _ => quote!(if #sid::borrows!(#ty) { #sid::Moment::Before(#position) } else { #sid::Moment::Take }),
        };
        let visit = self.visitor.visit(&shape, &hygienic!(__sid_moment));
        self.checks.before.extend(hygienic!({ let (__sid_moment, __sid_value) = (#moment, #value); #visit }));
        // Where `Self` is a reference, its lifetime is not the method's own.
        reference(&written).filter(|_| self.role == Role::Named || self.role == Role::Public && !is_shared)?;
        let (condition, visit) = (self.has_ended(position)?, self.visitor.visit(&shape, &quote!(#sid::Moment::After)));
        self.afterwards(position, name, &condition, &visit);
        Some(())
    }

    /// The guard in the first argument. One with a `Drop` is done when that has run, and any other after each method.
    fn guard(&mut self, name: &Ident) -> Option<()> {
        let sid = &self.context.sid;
        let offer = self.visitor.exact(&quote!(#sid::Moment::After));
        let is_done = match self.role {
            Role::Drop => quote!(true),
            _ => quote!(!(&#sid::Subject::<Self>::OWN).__sid_has_drop()),
        };
        let changes = reference(&self.inputs[0])?.mutability.is_some() || self.role == Role::Named;
        let has_ended = self.has_ended(0).filter(|_| changes)?;
        let statements = hygienic!(let __sid_value = __sid_owner(__sid_value); #offer);
        self.afterwards(0, name, &quote!(#is_done && #has_ended), &statements);
        Some(())
    }

    fn arguments(&mut self) {
        let is_guard = |ty: &Type| {
            let shape = self.shapes.of(reference(ty).map_or(ty, |reference| &reference.elem));
            matches!(shape, Some(Shape { identity: Some(Identity::Exact), .. }))
        };
        let has_guard = self.context.arguments.owner.is_some() && self.inputs.first().is_some_and(is_guard);
        for (position, name) in self.signature.inputs.iter().enumerate().filter_map(|(at, it)| Some((at, name_of(it)?)))
        {
            _ = if has_guard && position == 0 { self.guard(&name) } else { self.argument(position, &name) };
        }
    }
}

impl Context<'_> {
    /// The statements that begin a call.
    fn begin(&self, name: &Ident, subject: Option<&Type>) -> TokenStream {
        let (Context { sid, .. }, Arguments { check, is_sampled, owner, .. }) = (self, self.arguments);
        let title = self.name.as_ref().map_or_else(|| name.to_string(), |ty| format!("{ty}::{name}"));
        let (hash, invariant) = (BuildHasherDefault::<DefaultHasher>::new().hash_one(&title), check.to_string());
        let subject = match (
            owner,
            subject.filter(|_| self.self_type.as_ref().is_some_and(|it| matches!(ungrouped(it), Type::Reference(_)))),
        ) {
            (Some(owner), _) => {
                let guard = Ident::new("__sid_guard", Span::mixed_site());
                let owner = with_receiver(owner.to_token_stream(), &guard);
                hygienic!(let (__sid_subject, __sid_owner) = #sid::Subject::owned_by(|#guard: &Self| &*#owner);)
            }
            (None, Some(target)) => hygienic!(let __sid_subject = #sid::Subject::<#target>::OWN;),
            (None, None) => hygienic!(let __sid_subject = #sid::Subject::<Self>::OWN;),
        };
        hygienic! {
            #subject
            let __sid_call = &mut #sid::Call::begin(
                #sid::host!(),
                __sid_subject.id(),
                &#sid::Method { title: #title, hash: #hash, invariant: #invariant, is_sampled: #is_sampled },
            );
        }
    }

    pub fn wrap(&self, Method { attributes, signature, block }: Method<'_>, role: Role) {
        let (sid, inputs) = (&self.sid, Vec::from_iter(signature.inputs.iter().map(type_of)));
        let output = if let ReturnType::Type(_, ty) = &signature.output { (**ty).clone() } else { parse_quote!(()) };
        let subject = self.self_type.as_ref().map(referred);
        let parameters =
            self.generics.type_params().chain(signature.generics.type_params()).map(|it| &it.ident).collect();
        let shapes = Shapes { written: self.self_type.as_ref(), subject, parameters, associated: &self.associated };
        let is_strict = self.is_strict || role != Role::Drop && is_by_reference(signature);
        let visitor =
            Visitor { sid, check: &self.arguments.check, is_strict, has_owner: self.arguments.owner.is_some() };
        let mut wrapper =
            Wrapper { context: self, signature, role, inputs, output, shapes, visitor, checks: Checks::default() };
        let mut returned = TokenStream::new();
        if role == Role::Excepted {
            let receiver = signature.inputs.first().filter(|_| is_by_reference(signature));
            let receiver = receiver.filter(|it| reference(&type_of(it)).is_some_and(|it| it.mutability.is_some()));
            wrapper.checks.before.extend(receiver.and_then(name_of).map(|name| hygienic!(__sid_call.forget(&*#name);)));
        } else if role != Role::Silent {
            wrapper.arguments();
            let shape = wrapper.shapes.of(&wrapper.output).filter(|_| !body::types_a_closure(&wrapper.output));
            let visit = shape.map(|shape| wrapper.visitor.visit(&shape, &quote!(#sid::Moment::Returned)));
            returned.extend(visit.map(|visit| hygienic!(let __sid_value = &__sid_result; #visit)));
        }
        let (Checks { setup, before, after, reborrowed }, begin) =
            (wrapper.checks, self.begin(&signature.ident, subject));
        let [before, after, returned] =
            [before, after, returned].map(|statements| wrapper.visitor.checked(&statements));
        let tracks_caller = self.tracks_caller
            || attributes.iter().any(|it| words(it.to_token_stream()).iter().any(|word| word == "track_caller"));
        let form = body::form(signature, block, returned.is_some(), tracks_caller);
        let arguments = if let Form::Closure | Form::Async = form { body::rebind(signature) } else { quote!() };
        reborrowed.into_iter().for_each(|position| make_mutable(&mut signature.inputs[position]));

        let (run, statements) = (body::run(sid, form, block.clone(), &arguments), &block.stmts);
        let statements = match (form, &after) {
            (Form::Plain, None) => quote!(#begin #before #(#statements)*),
            // A future that is dropped halfway has not ended.
            (Form::Async | Form::Closure, _) | (_, None) => {
                hygienic!(#begin #before #setup #run #after #returned __sid_result)
            }
            _ => {
                hygienic!(#begin #before #setup let __sid_exit = #sid::Exit(|| #after); #run #sid::drop(__sid_exit); #returned __sid_result)
            }
        };
        block.stmts = vec![syn::Stmt::Expr(Expr::Verbatim(statements), None)];
    }
}

/// Whether a method takes `&self` or `&mut self`.
pub fn is_by_reference(signature: &Signature) -> bool {
    let receiver = signature.inputs.first().filter(|input| matches!(input, FnArg::Receiver(_))).map(type_of);
    receiver.is_some_and(|ty| matches!(ungrouped(&ty), Type::Reference(to) if is_self(&to.elem)))
}
