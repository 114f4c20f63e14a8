//! The derive on all the ways in which a type can be declared.

use sid::Arena;
use std::collections::HashMap;

#[derive(sid::Node)]
pub(crate) struct Generic<'a, 'b: 'a, F: Fn(u8) -> u8, I: Iterator<Item = u8> = std::ops::Range<u8>, const N: usize = 2>
where
    F: Copy + FnOnce(u8) -> u8,
{
    /// Not a link.
    #[allow(dead_code, clippy::type_complexity)]
    pub(in crate::declarations) data: (HashMap<u8, fn(u8) -> Vec<u8>>, Option<(&'b u8, F, I)>, [u8; N]),
    #[sid(link)]
    pub r#type: ::core::option::Option<&'a Generic<'a, 'b, F, I, N>>,
}

macro_rules! declare {
    ($(#[$meta:meta])* $visibility:vis $name:ident { #[$mark:meta] $field_visibility:vis $field:ident: $type:ty }) => {
        #[derive(sid::Node)]
        $(#[$meta])*
        $visibility struct $name { #[$mark] $field_visibility $field: $type }
    };
}

declare!(#[sid(null = 1 << 7, key = u8,)] pub Public { #[sid(link)] pub next: u8 });
declare!(#[sid(key = u8)] Private { #[sid(link)] next: Option<u8> });

#[derive(sid::Node)]
#[sid(key = u8)]
#[repr(u8)]
enum Slot {
    Free = 1 << 1,
    /// A header.
    Public(Public) = 4,
    Private(Private),
}

sid::sid! {
    chain(x) <= emp : { x = null } | exists n. x -> Generic { r#type: n } * chain(n);
    pair(x) <= exists y. x -> Private { next: y } * y -> Public { next: null };
}

#[test]
fn generics_with_bounds_defaults_and_a_where_clause() {
    let node = |next| Generic::<fn(u8) -> u8> { data: (HashMap::new(), None, [0; 2]), r#type: next };
    let last = node(None);
    assert_eq!(chain::check_live(node(Some(&last))).unwrap(), 2);
}

#[test]
fn types_from_macros_and_variants_with_discriminants() {
    let slots = |end| [Slot::Free, Slot::Private(Private { next: Some(2) }), Slot::Public(Public { next: end })];
    assert!(pair::check(&Arena::new(&slots(128)), Some(1)).is_ok());
    assert_eq!(pair::check(&Arena::new(&slots(0)), Some(1)).unwrap_err().found(), Some(Some(0)));
}
