//! The arguments of the attribute.

use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, Ident, Path, Result, Token, ext::IdentExt, parenthesized};

pub struct Arguments {
    /// The method that checks the invariant.
    pub check: Ident,
    pub except: Vec<Ident>,
    pub also: Vec<Ident>,
    pub is_sampled: bool,
    /// For a cursor or a guard, the value that it works on.
    pub owner: Option<Expr>,
    pub krate: Option<Path>,
}

fn names(input: ParseStream<'_>) -> Result<Vec<Ident>> {
    let names;
    parenthesized!(names in input);
    Ok(names.parse_terminated(Ident::parse, Token![,])?.into_iter().collect())
}

fn value<T: Parse>(input: ParseStream<'_>) -> Result<Option<T>> {
    input.parse::<Token![=]>()?;
    input.parse().map(Some)
}

impl Parse for Arguments {
    fn parse(input: ParseStream<'_>) -> Result<Arguments> {
        let message = "expected the name of the method that checks the invariant, as in `#[sid::invariant(valid)]`";
        let check = input.parse().map_err(|error| Error::new(error.span(), message))?;
        let (except, also) = (Vec::new(), Vec::new());
        let mut all = Arguments { check, except, also, is_sampled: false, owner: None, krate: None };
        while !input.is_empty() {
            input.parse::<Token![,]>()?;
            if input.is_empty() {
                break;
            }
            let unknown = input.error(
                "expected `sampled`, `except(method, …)`, `also(method, …)`, `owner = self.field` or `crate = path`",
            );
            match input.call(Ident::parse_any).map(|word| word.to_string()).as_deref() {
                Ok("sampled") => all.is_sampled = true,
                Ok("except") => all.except.extend(names(input)?),
                Ok("also") => all.also.extend(names(input)?),
                Ok("owner") => all.owner = value(input)?,
                Ok("crate") => all.krate = value(input)?,
                _ => return Err(unknown),
            }
        }
        match all.also.iter().find(|name| all.except.contains(name)) {
            Some(name) => Err(Error::new(name.span(), format!("`{name}` is in both `also` and `except`"))),
            None => Ok(all),
        }
    }
}
