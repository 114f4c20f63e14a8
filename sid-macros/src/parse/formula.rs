//! The input of `formula!`.

use super::tokens::Input;
use proc_macro2::TokenStream;
use sid_core::internal::syntax::{Atom, Cursor, Dialect, Draft, Parsed, Resolver, body};
use sid_core::{Body, Diagnostic, Name, SymbolicHeap};

pub struct Formula {
    pub heap: SymbolicHeap,
    /// For each call, the path of its predicate's module.
    pub paths: Vec<TokenStream>,
}

/// Takes `|x, y| body`.
fn syntax(cursor: &mut Cursor<'_>) -> Parsed<(Vec<Name>, Body)> {
    let free = if cursor.eat("|") {
        cursor.list(",", "|", |cursor| cursor.name("a free variable"))?
    } else if cursor.eat("||") {
        Vec::new()
    } else {
        return Err(cursor.unexpected("the free variables between bars, as in `|x, y|`"));
    };
    let body = body(cursor, Dialect::Macro)?;
    cursor.finish("`*` or `:`")?;
    Ok((free, body))
}

/// Tells whoever has written a call such as `list.valid()` why that cannot work.
fn explain_method(input: &Input, error: Diagnostic) -> Diagnostic {
    match input.original(error.span).to_string().as_str() {
        "." => error
            .help("methods are typed predicates; `assert`, `refine`, `Formula` and the tables are for untyped ones"),
        _ => error,
    }
}

pub fn parse(input: &Input) -> Result<Formula, Vec<Diagnostic>> {
    let (free, mut body) = syntax(&mut input.cursor()).map_err(|error| vec![explain_method(input, error)])?;
    let (mut resolver, mut paths) = (Resolver::default(), Vec::new());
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
    let rules = vec![(None, body)];
    let draft = Draft { name: "formula".into(), parameters: free, rules, is_broken: false, is_from_file: false };
    let heap = resolver.definition(&draft).rules.pop();
    let heap = resolver.finish(heap)?.ok_or_else(Vec::new)?;
    Ok(Formula { heap, paths })
}
