//! Where a type may hold the type of the block. This only says what to ask the compiler.

use crate::parse::text::{text, type_name};
use syn::{GenericArgument, Ident, PathArguments, Type, TypePath};

/// Types that hold no other.
const PLAIN: &str = "bool char str String u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64";
/// Containers that hold just their argument.
const SIMPLE: &str = "Option Vec VecDeque Box Rc Arc";
/// How many containers deep an alias is searched.
const DEPTH: usize = 2;

/// What a value is asked.
#[derive(Clone, Default)]
pub struct Shape {
    pub identity: Option<Identity>,
    /// For a container, what its two kinds of part are asked.
    pub parts: Vec<Option<Shape>>,
    /// For a tuple that is written out, the same for each.
    pub fields: Vec<Option<Shape>>,
}

/// How a value is found to be of the type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Identity {
    /// It is spelt as the block spells it.
    Exact,
    /// It has that path, with other arguments.
    Named,
    /// It has that name at the end of another path.
    Elsewhere,
    /// Its name says nothing.
    Unknown,
}

pub struct Shapes<'a> {
    /// The type of the block as it is written, and the same without its references.
    pub written: Option<&'a Type>,
    pub subject: Option<&'a Type>,
    /// The type parameters in scope.
    pub parameters: Vec<&'a Ident>,
    /// The associated types of the block.
    pub associated: &'a [(Ident, Type)],
}

pub fn ungrouped(ty: &Type) -> &Type {
    match ty {
        Type::Group(syn::TypeGroup { elem, .. }) | Type::Paren(syn::TypeParen { elem, .. }) => ungrouped(elem),
        other => other,
    }
}

/// A type without the references around it.
pub fn referred(ty: &Type) -> &Type {
    match ungrouped(ty) {
        Type::Reference(reference) => referred(&reference.elem),
        other => other,
    }
}

pub fn is_self(ty: &Type) -> bool {
    matches!(ungrouped(ty), Type::Path(path) if path.qself.is_none() && path.path.is_ident("Self"))
}

pub fn is_among(names: &str, name: &Ident) -> bool {
    names.split(' ').any(|known| name == known)
}

/// The types between the angle brackets at the end of a path.
pub fn arguments(path: &TypePath) -> Vec<&Type> {
    let Some(PathArguments::AngleBracketed(list)) = path.path.segments.last().map(|last| &last.arguments) else {
        return Vec::new();
    };
    list.args.iter().filter_map(|it| if let GenericArgument::Type(ty) = it { Some(ty) } else { None }).collect()
}

/// The names in the path of a type.
fn segments(ty: &Type) -> impl Iterator<Item = &Ident> {
    let path = if let Type::Path(path) = ty { Some(&path.path) } else { None };
    path.into_iter().flat_map(|path| &path.segments).map(|segment| &segment.ident)
}

fn container(parts: impl IntoIterator<Item = Option<Shape>>) -> Option<Shape> {
    let parts = Vec::from_iter(parts);
    parts.iter().any(Option::is_some).then(|| Shape { parts, ..Shape::default() })
}

/// That of a type of which nothing is known.
pub fn unknown(depth: usize) -> Option<Shape> {
    let parts = depth.checked_sub(1).map_or(Vec::new(), |rest| vec![unknown(rest); 2]);
    Some(Shape { identity: Some(Identity::Unknown), parts, ..Shape::default() })
}

impl<'a> Shapes<'a> {
    /// What `Self` and the block's associated types stand for.
    pub fn resolved<'t>(&self, ty: &'t Type) -> &'t Type
    where
        'a: 't,
    {
        let Type::Path(TypePath { path, qself, .. }) = ungrouped(ty) else { return ungrouped(ty) };
        let is_associated =
            qself.as_ref().map_or(path.segments.len() == 2 && path.segments[0].ident == "Self", |it| is_self(&it.ty));
        match self.associated.iter().find(|(name, _)| is_associated && type_name(ty) == Some(name)) {
            Some((_, ty)) => ungrouped(ty),
            None => self
                .written
                .map(ungrouped)
                .filter(|written| is_self(ty) && matches!(written, Type::Reference(_)))
                .unwrap_or(ungrouped(ty)),
        }
    }

    /// `None` if it cannot hold the type. A shared reference holds nothing that may have changed.
    pub fn of(&self, ty: &Type) -> Option<Shape> {
        // The definition of an associated type may name it again.
        let inner = Shapes {
            associated: if std::ptr::eq(self.resolved(ty), ungrouped(ty)) { self.associated } else { &[] },
            parameters: self.parameters.clone(),
            ..*self
        };
        let identity = |identity| Some(Shape { identity: Some(identity), ..Shape::default() });
        match self.resolved(ty) {
            ty if is_self(ty) || self.subject.is_some_and(|subject| text(subject) == text(ty)) => {
                identity(Identity::Exact)
            }
            Type::Reference(reference) => {
                container([inner.of(&reference.elem).filter(|_| reference.mutability.is_some())])
            }
            Type::Array(syn::TypeArray { elem, .. }) | Type::Slice(syn::TypeSlice { elem, .. }) => {
                container([inner.of(elem)])
            }
            Type::Tuple(tuple) => {
                let fields = Vec::from_iter(tuple.elems.iter().map(|field| inner.of(field)));
                fields.iter().any(Option::is_some).then(|| Shape { fields, ..Shape::default() })
            }
            ty @ Type::Path(path) => {
                let (name, arguments) = (type_name(ty)?, arguments(path));
                match arguments[..] {
                    _ if self.subject.is_some_and(|subject| segments(subject).eq(segments(ty))) => {
                        identity(Identity::Named)
                    }
                    _ if self.subject.and_then(type_name) == Some(name) => identity(Identity::Elsewhere),
                    [] if path.qself.is_none()
                        && path.path.segments.len() == 1
                        && (is_among(PLAIN, name) || self.parameters.contains(&name)) =>
                    {
                        None
                    }
                    // It has the parts of its pointer.
                    [pointer] if name == "Pin" => inner.of(pointer),
                    [only] if is_among(SIMPLE, name) => container([inner.of(only)]),
                    [value, error] if name == "Result" => container([inner.of(value), inner.of(error)]),
                    _ => {
                        let part = |at: usize| arguments.get(at).and_then(|ty| inner.of(ty)).or(unknown(DEPTH - 1));
                        Some(Shape { parts: vec![part(0), part(1)], ..unknown(0)? })
                    }
                }
            }
            Type::Macro(_) => unknown(DEPTH),
            _ => None,
        }
    }
}
