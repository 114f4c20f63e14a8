//! The two namespaces of a script, sorts and functions, with what it takes to leave a scope.

use super::sexpr::Sexpr;
use super::signature::Sort;
use super::terms::Term;
use super::unsupported;
use crate::hashing::FxHashMap;
use crate::syntax::cursor::Parsed;
use smallvec::SmallVec;
use std::rc::Rc;

/// A term and its sort.
#[derive(Clone, Copy, Debug)]
pub struct Typed {
    pub term: Term,
    pub sort: Sort,
}

pub(crate) enum Meaning {
    /// It stands for `body`, with the arguments in place of `parameters`. A constant is its own body.
    Abbreviation {
        parameters: Vec<Term>,
        body: Term,
    },
    /// A predicate about the heap, by its position among the definitions.
    Predicate(usize),
    /// A constructor, by its position in the signature.
    Constructor(usize),
    Selector,
}

pub(crate) struct Function {
    pub(super) parameters: Vec<Sort>,
    pub(super) result: Sort,
    pub(super) meaning: Meaning,
}

impl Function {
    /// A name without parameters for `value`.
    pub(super) fn naming(value: Typed) -> Function {
        let meaning = Meaning::Abbreviation { parameters: Vec::new(), body: value.term };
        Function { parameters: Vec::new(), result: value.sort, meaning }
    }

    /// Whether the two cannot share a name. SMT-LIB lets none, but files do name a constant after a
    /// field or a predicate, and two datatypes' parts alike, and then sorts tell which is meant.
    fn clashes_with(&self, other: &Function) -> bool {
        let is_selector = |function: &Function| matches!(function.meaning, Meaning::Selector);
        let are_values = self.result.is_value() && other.result.is_value();
        !is_selector(self) && !is_selector(other) && (are_values || self.result == other.result)
    }
}

enum Declared {
    Sort(String),
    Function(Rc<str>),
}

#[derive(Default)]
pub(crate) struct Names {
    sorts: FxHashMap<String, Sort>,
    functions: FxHashMap<Rc<str>, SmallVec<[Rc<Function>; 1]>>,
    /// All declarations in order.
    trail: Vec<Declared>,
}

impl Names {
    pub(super) fn len(&self) -> usize {
        self.trail.len()
    }

    /// Forgets all but the first `count` declarations.
    pub(super) fn truncate(&mut self, count: usize) {
        for declared in self.trail.drain(count..).rev() {
            match declared {
                Declared::Sort(name) => _ = self.sorts.remove(&name),
                Declared::Function(name) if self.functions[&name].len() == 1 => _ = self.functions.remove(&name),
                Declared::Function(name) => _ = self.functions.get_mut(&name).and_then(SmallVec::pop),
            }
        }
    }

    pub(super) fn declare_sort(&mut self, name: &Sexpr<'_>, sort: Sort) -> Parsed<()> {
        let symbol = name.symbol("the name of a sort")?;
        if self.sorts.contains_key(symbol) {
            return Err(name.error(format!("the sort `{symbol}` is declared twice")));
        }
        self.sorts.insert(symbol.into(), sort);
        self.trail.push(Declared::Sort(symbol.into()));
        Ok(())
    }

    /// Declares a function, which messages call a `noun`.
    pub(super) fn declare(&mut self, name: &Sexpr<'_>, noun: &str, function: Function) -> Parsed<()> {
        let symbol: Rc<str> = name.symbol("a name")?.into();
        let namesakes = self.functions.entry(symbol.clone()).or_default();
        // Selectors are only ever refused, so one of a name is as good as all.
        if matches!(function.meaning, Meaning::Selector) && !namesakes.is_empty() {
            return Ok(());
        }
        if namesakes.iter().any(|other| function.clashes_with(other)) {
            let verb = if matches!(noun, "constant" | "constructor") { "declared" } else { "defined" };
            return Err(name.error(format!("the {noun} `{symbol}` is {verb} twice")));
        }
        namesakes.push(Rc::new(function));
        self.trail.push(Declared::Function(symbol));
        Ok(())
    }

    pub(super) fn functions(&self, name: &str) -> &[Rc<Function>] {
        self.functions.get(name).map_or(&[], SmallVec::as_slice)
    }

    pub(super) fn function_names(&self) -> impl Iterator<Item = &str> {
        self.functions.keys().map(Rc::as_ref)
    }

    pub(super) fn declared_sort(&self, name: &str) -> Option<Sort> {
        self.sorts.get(name).copied()
    }

    pub(super) fn sort(&self, sort: &Sexpr<'_>) -> Parsed<Sort> {
        let Some(name) = sort.as_symbol() else {
            let feature = match sort.application() {
                Some(("_", [indexed, ..])) => format!("the sort `{}`", indexed.symbol("a sort")?),
                Some((name, _)) => format!("a sort with parameters (`{name}`)"),
                None => return Err(sort.error("expected a sort")),
            };
            return Err(unsupported(sort.span, &feature));
        };
        match (self.declared_sort(name), name) {
            (Some(declared), _) => Ok(declared),
            (None, "Bool") => Ok(Sort::Bool),
            (None, "Int") => Ok(Sort::Int),
            (None, "Real" | "String" | "RegLan" | "RoundingMode" | "Float16" | "Float32" | "Float64" | "Float128") => {
                Err(unsupported(sort.span, &format!("a value of sort `{name}`")))
            }
            _ => Err(sort.error(format!("unknown sort `{name}`")).suggest(name, self.sorts.keys().map(String::as_str))),
        }
    }

    /// The sort of a parameter or a quantified variable.
    pub(super) fn variable_sort(&self, sort: &Sexpr<'_>) -> Parsed<Sort> {
        match self.sort(sort)? {
            Sort::Datatype(_) => {
                let feature = format!("a variable or field of the datatype `{}`", sort.symbol("a sort")?);
                Err(unsupported(sort.span, &feature))
            }
            other => Ok(other),
        }
    }

    /// The sort of a location or a field.
    pub(super) fn value_sort(&self, sort: &Sexpr<'_>) -> Parsed<Sort> {
        match self.variable_sort(sort)? {
            Sort::Bool => Err(unsupported(sort.span, "a value of sort `Bool` in the heap")),
            other => Ok(other),
        }
    }
}
