//! The arguments of `#[invariant(…)]`.

use syn::parse::{Parse, ParseStream};
use syn::{Error, Ident, Path, Result, Token, parenthesized};

syn::custom_keyword!(except);

pub struct Invariant {
    /// The method that checks it.
    pub check: Ident,
    /// From `except(…)`.
    pub exempt: Vec<Ident>,
    /// From `crate = …`.
    pub krate: Option<Path>,
}

impl Parse for Invariant {
    fn parse(input: ParseStream<'_>) -> Result<Invariant> {
        let message = "expected the name of the method that checks the invariant, as in `#[sid::invariant(valid)]`";
        let check = input.parse().map_err(|error| Error::new(error.span(), message))?;
        let mut invariant = Invariant { check, exempt: Vec::new(), krate: None };
        while !input.is_empty() {
            input.parse::<Token![,]>()?;
            if input.parse::<Option<except>>()?.is_some() {
                let names;
                parenthesized!(names in input);
                invariant.exempt.extend(names.parse_terminated(Ident::parse, Token![,])?);
            } else if input.parse::<Option<Token![crate]>>()?.is_some() {
                input.parse::<Token![=]>()?;
                invariant.krate = Some(input.parse()?);
            } else if !input.is_empty() {
                return Err(input.error("expected `except(method, …)` or `crate = path`"));
            }
        }
        Ok(invariant)
    }
}
