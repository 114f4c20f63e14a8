//! The `pick!`s of a block. They are found among the tokens, so that one may stand in another macro.

use crate::parse::text::text;
use crate::typed::emit::names::Names;
use crate::typed::validate::mentions::ungrouped;
use proc_macro2::{Delimiter, Group, Ident, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Error, Expr};

pub struct Pick {
    /// Its argument, with the picks in that as placeholders.
    pub items: Expr,
    /// Whether it stands alone between commas or parentheses, perhaps after a `&`.
    pub is_argument: bool,
    pub step: Option<usize>,
}

/// Some code of the user's.
pub struct Code {
    /// With a call for each pick.
    pub running: TokenStream,
    /// With a placeholder for each.
    written: TokenStream,
}

pub struct Picks<'a> {
    pub names: &'a Names,
    pub all: Vec<Pick>,
    pub errors: &'a mut Vec<Error>,
    /// The step that is being read.
    pub step: Option<usize>,
}

fn is_punct(token: Option<&TokenTree>, symbol: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == symbol)
}

/// The `pick` and the argument that `tokens` begin with, if they do.
fn invocation(tokens: &[TokenTree]) -> Option<(&Ident, &Group)> {
    let [TokenTree::Ident(name), bang, TokenTree::Group(argument), ..] = tokens else { return None };
    (name == "pick" && is_punct(Some(bang), '!')).then_some((name, argument))
}

/// The first `pick` among `tokens`.
pub fn find(tokens: TokenStream) -> Option<Ident> {
    let tokens = Vec::from_iter(tokens);
    (0..tokens.len()).find_map(|at| match &tokens[at] {
        TokenTree::Group(group) => find(group.stream()),
        _ => invocation(&tokens[at..]).map(|(name, _)| name.clone()),
    })
}

fn regrouped(group: &Group, delimiter: Delimiter, tokens: TokenStream) -> TokenTree {
    let mut new = Group::new(delimiter, tokens);
    new.set_span(group.span());
    new.into()
}

/// The brackets that a group needs in text. Those that `macro_rules!` puts round an expression are invisible.
fn visible(group: &Group) -> Delimiter {
    let is_loose =
        |it: Expr| matches!(it, Expr::Binary(_) | Expr::Cast(_) | Expr::Range(_) | Expr::Unary(_) | Expr::Closure(_));
    match group.delimiter() {
        Delimiter::None if syn::parse2(group.stream()).is_ok_and(is_loose) => Delimiter::Parenthesis,
        other => other,
    }
}

impl Picks<'_> {
    fn pick(&mut self, name: &Ident, argument: &Group, is_argument: bool) -> Code {
        let (mut sid, Code { running, written }) = (self.names.sid.clone(), self.read(argument.stream()));
        sid.set_span(name.span());
        let items = syn::parse2(written).unwrap_or_else(|_| {
            let message = "`pick!` takes one expression, which gives the items\nhelp: write a range or an array, as in `pick!(0..8)` or `pick!([1, 5])`";
            self.errors.push(Error::new(argument.span(), message));
            Expr::PLACEHOLDER
        });
        if let Expr::Range(syn::ExprRange { end: None, .. }) = ungrouped(&items) {
            self.errors
                .push(Error::new(argument.span(), "this range has no end\nhelp: give it one, as in `pick!(0..8)`"));
        }
        let (number, mut placeholder) = (Literal::usize_unsuffixed(self.all.len()), self.names.pick(self.all.len()));
        placeholder.set_span(name.span());
        self.all.push(Pick { items, is_argument, step: self.step });
        let arguments = regrouped(argument, Delimiter::Parenthesis, quote!(#number, #running));
        Code { running: quote_spanned!(name.span()=> #sid::pick #arguments), written: placeholder.into_token_stream() }
    }

    pub fn read(&mut self, tokens: impl ToTokens) -> Code {
        let (tokens, mut running, mut written) =
            (Vec::from_iter(tokens.into_token_stream()), TokenStream::new(), TokenStream::new());
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let is_path = at >= 2 && is_punct(tokens.get(at - 1), ':') && is_punct(tokens.get(at - 2), ':');
            let code = if let Some((name, argument)) = invocation(&tokens[at..]).filter(|_| !is_path) {
                let before = tokens[..at].iter().rfind(|&token| !is_punct(Some(token), '&'));
                at += 2;
                self.pick(
                    name,
                    argument,
                    [before, tokens.get(at + 1)].into_iter().all(|it| it.is_none() || is_punct(it, ',')),
                )
            } else if let TokenTree::Group(group) = token {
                let Code { running, written } = self.read(group.stream());
                Code {
                    running: regrouped(group, group.delimiter(), running).into(),
                    written: regrouped(group, visible(group), written).into(),
                }
            } else {
                Code { running: token.clone().into(), written: token.clone().into() }
            };
            running.extend(code.running);
            written.extend(code.written);
            at += 1;
        }
        Code { running, written }
    }

    /// Code that has placeholders as text, with `\0N\0` for the pick N.
    pub fn text(&self, tokens: impl ToTokens) -> String {
        (0..self.all.len()).rev().fold(text(tokens), |text, number| {
            text.replace(&self.names.pick(number).to_string(), &format!("\0{number}\0"))
        })
    }

    pub fn written(&self, code: &Code) -> String {
        self.text(&code.written)
    }
}
