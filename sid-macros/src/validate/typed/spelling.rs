//! What the spelling of a type says about it.

use super::program::{Kind, Variable};
use syn::{GenericArgument, PathArguments, Type};

const PRIMITIVES: [&str; 16] = [
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128",
    "usize",
];

/// The type without the invisible brackets that a macro puts around it.
fn ungrouped(ty: &Type) -> &Type {
    if let Type::Group(group) = ty { ungrouped(&group.elem) } else { ty }
}

pub fn is_primitive(ty: &Type) -> bool {
    matches!(ungrouped(ty), Type::Path(name) if PRIMITIVES.iter().any(|primitive| name.path.is_ident(primitive)))
}

/// The `T` of `Option<T>`.
pub fn option_payload(ty: &Type) -> Option<&Type> {
    let Type::Path(name) = ungrouped(ty) else { return None };
    let only = name.path.segments.first().filter(|first| name.path.segments.len() == 1 && first.ident == "Option")?;
    let PathArguments::AngleBracketed(brackets) = &only.arguments else { return None };
    if let GenericArgument::Type(payload) = brackets.args.first()? { Some(payload) } else { None }
}

/// Whether it is surely `Copy`.
fn is_copy(ty: &Type) -> bool {
    match ungrouped(ty) {
        Type::Reference(reference) => reference.mutability.is_none(),
        Type::Tuple(tuple) => tuple.elems.iter().all(is_copy),
        other => is_primitive(other) || option_payload(other).is_some_and(is_copy),
    }
}

/// Whether an expression might move the variable's value.
pub fn can_move(variable: &Variable) -> bool {
    matches!(&variable.kind, Kind::Data(ty) if !ty.as_deref().is_some_and(is_copy))
}
