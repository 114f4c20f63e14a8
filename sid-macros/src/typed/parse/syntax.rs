//! An `impl` block of typed predicates, as it is written.

use proc_macro2::{Span, TokenStream};
use syn::{Attribute, Expr, Generics, Ident, Pat, Type, Visibility};

pub struct Block {
    pub attributes: Vec<Attribute>,
    pub generics: Generics,
    pub self_type: Type,
    /// The span that `self` needs for the user's expressions to see it.
    pub receiver: Span,
    pub locations: Vec<Location>,
    pub predicates: Vec<Predicate>,
    /// Whether some of it could not be read.
    pub is_broken: bool,
}

impl Block {
    /// The position of the location type that `ty` is the name of.
    pub fn location_named_by(&self, ty: &Type) -> Option<usize> {
        match ty {
            Type::Group(group) => self.location_named_by(&group.elem),
            Type::Path(path) => self.locations.iter().position(|location| path.path.is_ident(&location.name)),
            _ => None,
        }
    }
}

/// `location Name -> Node { … }`.
pub struct Location {
    /// The place of its `unsafe`.
    pub vouched: Option<Span>,
    pub is_shared: bool,
    pub name: Ident,
    pub key: Option<Key>,
    pub node: Type,
    pub null: Option<Expr>,
    pub all: Option<Expr>,
}

impl Location {
    /// Whether its links are pointers that the compiler knows to be valid.
    pub fn is_safe_pointer(&self) -> bool {
        self.key.is_none() && self.vouched.is_none()
    }

    pub fn is_raw_pointer(&self) -> bool {
        self.key.is_none() && self.vouched.is_some()
    }
}

/// The `(key: Type)` of a location, and its `at`.
pub struct Key {
    pub pattern: Pat,
    pub ty: Type,
    pub at: Expr,
}

pub struct Predicate {
    pub attributes: Vec<Attribute>,
    /// The visibility of its method, if it has one.
    pub method: Option<Visibility>,
    pub name: Ident,
    pub inputs: Vec<Parameter>,
    pub outputs: Vec<Parameter>,
    pub rules: Vec<Rule>,
}

pub struct Parameter {
    pub name: Ident,
    pub ty: Type,
}

pub struct Rule {
    pub exists: Vec<Existential>,
    pub atoms: Vec<Atom>,
    pub conditions: Vec<Expr>,
    /// All of it, for messages.
    pub tokens: TokenStream,
}

/// `n`, or `n: Location`.
pub struct Existential {
    pub name: Ident,
    pub location: Option<Ident>,
}

pub struct Atom {
    pub kind: AtomKind,
    pub tokens: TokenStream,
}

pub enum AtomKind {
    Cell {
        source: Expr,
        pattern: Pat,
    },
    Call {
        name: Ident,
        inputs: Vec<Expr>,
        outputs: Vec<Expr>,
    },
    /// `receiver.name(inputs; outputs)`.
    Method {
        receiver: Expr,
        name: Ident,
        inputs: Vec<Expr>,
        outputs: Vec<Expr>,
    },
    For {
        pattern: Pat,
        iterable: Expr,
        rules: Vec<Rule>,
    },
}
