//! What follows from the lifetimes that the user's types leave out. A type may hide more, so the compiler is
//! made to confirm each answer that safety rests on.

use super::model::Disposal;
use crate::typed::parse::syntax::{Block, Location, Predicate};
use proc_macro2::Span;
use syn::visit_mut::{self, VisitMut};
use syn::{Lifetime, Type};

struct Naming<'a> {
    lifetime: &'a Lifetime,
    has_named: bool,
    /// Whether there is a macro or a trait object, whose lifetime may be that of a reference around it.
    is_opaque: bool,
}

impl VisitMut for Naming<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match ty {
            // These have elided lifetimes of their own.
            Type::FnPtr(_) => return,
            Type::Reference(reference) => _ = reference.lifetime.get_or_insert(Lifetime::new("'_", Span::call_site())),
            Type::Macro(_) | Type::TraitObject(_) => self.is_opaque = true,
            _ => {}
        }
        visit_mut::visit_type_mut(self, ty);
    }

    fn visit_parenthesized_generic_arguments_mut(&mut self, _: &mut syn::ParenthesizedGenericArguments) {}

    /// A constant cannot have a lifetime of the function in it.
    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident == "_" {
            (*lifetime, self.has_named) = (self.lifetime.clone(), true);
        }
    }
}

fn name<'a>(ty: &mut Type, lifetime: &'a Lifetime) -> Naming<'a> {
    let mut naming = Naming { lifetime, has_named: false, is_opaque: false };
    naming.visit_type_mut(ty);
    naming
}

/// `ty` with `lifetime` wherever one is left out.
pub fn with_lifetime(ty: &Type, lifetime: &Lifetime) -> Type {
    let mut ty = ty.clone();
    name(&mut ty, lifetime);
    ty
}

/// Whether `ty` has a reference without a lifetime, or a `'_`.
pub fn elides_lifetime(ty: &Type) -> bool {
    name(&mut ty.clone(), &Lifetime::new("'_", Span::call_site())).has_named
}

/// The types of the data and the keys that a method returns.
pub fn returned<'a>(block: &'a Block, method: &'a Predicate) -> impl Iterator<Item = &'a Type> {
    method.outputs.iter().filter_map(|output| match block.location_named_by(&output.ty) {
        Some(location) => block.locations[location].key.as_ref().map(|key| &key.ty),
        None => Some(&output.ty),
    })
}

/// Whether an output of a method borrows from `self`.
pub fn returns_reference(block: &Block, method: &Predicate) -> bool {
    returned(block, method).any(elides_lifetime)
}

/// The types that a key is built from by references, tuples and arrays, unless one of them may borrow.
fn leaves(ty: &Type) -> Option<Vec<&Type>> {
    match ty {
        Type::Reference(syn::TypeReference { elem, .. })
        | Type::Slice(syn::TypeSlice { elem, .. })
        | Type::Array(syn::TypeArray { elem, .. })
        | Type::Paren(syn::TypeParen { elem, .. })
        | Type::Group(syn::TypeGroup { elem, .. }) => leaves(elem),
        Type::Tuple(tuple) => Some(tuple.elems.iter().map(leaves).collect::<Option<Vec<_>>>()?.concat()),
        _ => {
            let Naming { has_named, is_opaque, .. } = name(&mut ty.clone(), &Lifetime::new("'_", Span::call_site()));
            (!has_named && !is_opaque).then(|| vec![ty])
        }
    }
}

/// The runtime's argument for safety says why these are the cases.
pub fn disposal(location: &Location) -> Disposal<'_> {
    if !elides_lifetime(&location.node) {
        return Disposal::Lasting;
    }
    location
        .key
        .as_ref()
        .map_or(Disposal::Leaked, |key| leaves(&key.ty).map_or(Disposal::Detached, Disposal::Covariant))
}

/// Whether a type is written as a reference. A wrong answer is a type error, or only costs a path.
pub fn is_reference(ty: &Type) -> bool {
    match ty {
        Type::Group(group) => is_reference(&group.elem),
        other => matches!(other, Type::Reference(_)),
    }
}
