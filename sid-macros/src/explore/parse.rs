//! The grammar of an `explore!` block. After an error, parsing goes on at the next item.

use crate::typed::validate::mentions::{Mentions, ungrouped};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use sid_core::Diagnostic;
use syn::parse::{ParseStream, discouraged::Speculative};
use syn::{Attribute, Error, Expr, Ident, LitInt, Local, Result, Stmt, Token, token};

const KEYWORDS: [&str; 3] = ["invariant", "step", "observe"];

#[derive(Default)]
pub struct Block {
    pub limit: Option<u64>,
    pub lets: Vec<Local>,
    pub invariants: Vec<Expr>,
    pub steps: Vec<Expr>,
    pub observed: Vec<Expr>,
}

fn error(at: impl ToTokens, message: &str, help: &str) -> Error {
    Error::new_spanned(at, format!("{message}\nhelp: {help}"))
}

fn limit(attribute: &Attribute) -> Result<u64> {
    let wrong = || {
        error(
            attribute,
            "expected `#![limit(steps = N)]`",
            "it is the only attribute of `explore!`, and N is a number from 1 on",
        )
    };
    let read = |input: ParseStream<'_>| {
        let (name, _, steps): (Ident, Token![=], LitInt) = (input.parse()?, input.parse()?, input.parse()?);
        input.parse::<Option<Token![,]>>()?;
        Ok(steps.base10_parse().ok().filter(|&steps| steps > 0 && name == "steps"))
    };
    attribute.parse_args_with(read).ok().flatten().filter(|_| attribute.path().is_ident("limit")).ok_or_else(wrong)
}

fn is_keyword(input: ParseStream<'_>) -> bool {
    input.cursor().ident().is_some_and(|(word, _)| KEYWORDS.iter().any(|keyword| word == keyword))
}

/// Takes an expression and its `;`, which a block, an `if` or the like may lack.
fn expression(input: ParseStream<'_>, keyword: &Ident) -> Result<Expr> {
    if input.is_empty() || input.peek(Token![;]) {
        return Err(error(keyword, &format!("`{keyword}` needs an expression"), "write one before the `;`"));
    }
    if input.peek(Token![let]) {
        return Err(error(
            keyword,
            &format!("`{keyword}` takes an expression, and `let` is a statement"),
            &format!("put it in braces: `{keyword} {{ let …; … }}`"),
        ));
    }
    let expression = Expr::parse_with_earlier_boundary_rule(input)?;
    let is_block = matches!(
        expression,
        Expr::Block(_)
            | Expr::If(_)
            | Expr::Match(_)
            | Expr::ForLoop(_)
            | Expr::While(_)
            | Expr::Loop(_)
            | Expr::Unsafe(_)
    );
    if input.parse::<Option<Token![;]>>()?.is_none() && !is_block && !input.is_empty() {
        return Err(error(
            &expression,
            "expected `;` after this",
            &format!("each `{keyword}` is one expression; put several in braces"),
        ));
    }
    refuse_exits(&expression).map(|()| expression)
}

fn refuse_exits(expression: &Expr) -> Result<()> {
    let help = "use `unwrap` for what must succeed, and `if` for what may be left out";
    Mentions::of(expression)
        .exits
        .first()
        .map_or(Ok(()), |exit| Err(error(exit, &format!("`{exit}` cannot leave `explore!`"), help)))
}

fn item(input: ParseStream<'_>, block: &mut Block) -> Result<()> {
    if input.peek(Token![#]) && input.peek2(Token![!]) {
        for attribute in input.call(Attribute::parse_inner)? {
            if block.limit.replace(limit(&attribute)?).is_some() {
                return Err(error(attribute, "the limit is given twice", "remove one"));
            }
        }
        return Ok(());
    }
    if input.peek(Token![#]) {
        let attributes = input.call(Attribute::parse_outer)?;
        let help = "a limit is written `#![limit(steps = N)]`, and a step can be left out with `if cfg!(…)`";
        return attributes
            .iter()
            .find(|it| !it.path().is_ident("doc"))
            .map_or(Ok(()), |it| Err(error(it, "an item of `explore!` takes no attribute", help)));
    }
    if input.peek(Token![let]) {
        let Stmt::Local(local) = input.parse()? else { unreachable!("it starts with `let`") };
        let init = local
            .init
            .as_ref()
            .ok_or_else(|| error(&local.pat, "a variable of the first state needs a value", "add `= …`"))?;
        refuse_exits(&init.expr)?;
        block.lets.push(local);
        return Ok(());
    }
    if !is_keyword(input) {
        let token: TokenTree = input.parse()?;
        let help = "write `step` before a call to try it, or `let _ =` to make it part of the first state";
        let message =
            Diagnostic::error(sid_core::Span::default(), "expected `let`, `invariant`, `step` or `observe`").help(help);
        return Err(Error::new(token.span(), message.suggest(&token.to_string(), KEYWORDS)));
    }
    let keyword: Ident = input.parse()?;
    let expression = expression(input, &keyword)?;
    match keyword.to_string().as_str() {
        "step" => block.steps.push(expression),
        "observe" => block.observed.push(expression),
        _ if matches!(ungrouped(&expression), Expr::MethodCall(_) | Expr::Call(_)) => block.invariants.push(expression),
        _ => {
            let help = "call a method of `sid!`, as in `invariant tree.valid();`, and put any `assert!` in a step";
            return Err(error(expression, "an invariant is a call", help));
        }
    }
    Ok(())
}

/// Skips to the end of an item that cannot be read.
fn skip(input: ParseStream<'_>) -> Result<()> {
    loop {
        let (is_last, is_block) = (input.peek(Token![;]), input.peek(token::Brace) || input.peek(token::Bracket));
        input.parse::<TokenTree>()?;
        if is_last || input.is_empty() || is_block && (is_keyword(input) || input.peek(Token![let])) {
            return Ok(());
        }
    }
}

pub fn parse(tokens: TokenStream, errors: &mut Vec<Error>) -> Block {
    let mut block = Block::default();
    let items = |input: ParseStream<'_>| {
        while !input.is_empty() {
            let ahead = input.fork();
            match item(&ahead, &mut block) {
                Ok(()) => input.advance_to(&ahead),
                Err(error) => skip(input).map(|()| errors.push(error))?,
            }
        }
        Ok(())
    };
    let outcome = syn::parse::Parser::parse2(items, tokens);
    errors.extend(outcome.err());
    let missing = [
        (
            block.invariants.is_empty(),
            "there is no invariant\nhelp: name a method of `sid!`, as in `invariant tree.valid();`",
        ),
        (
            block.steps.is_empty(),
            "there is no step\nhelp: list the calls to try, as in `step tree.insert(pick!(0..8));`",
        ),
    ];
    if errors.is_empty() {
        errors.extend(
            missing
                .into_iter()
                .filter(|(is_missing, _)| *is_missing)
                .map(|(_, text)| Error::new(Span::call_site(), text)),
        );
    }
    block
}
