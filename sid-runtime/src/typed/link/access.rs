//! Which links a location type accepts.

use core::marker::PhantomData;

/// One set of links.
pub trait Access {
    /// Whether the guards may hold things.
    const KEEPS: bool;
    /// Whether the user has promised that nothing writes to the nodes.
    const IS_VOUCHED: bool;
    /// What must outlive the pass if a counted pointer is borrowed for `'s`.
    type Loan<'s>;
}

/// The access of a `location`.
pub struct Safe;
/// The access of an `unsafe location`.
pub struct Raw;
/// The access of a `location` to a value that is only compared. It may be a raw pointer to a node.
pub struct Compared;
/// The access of a method that returns a reference, which outlives the guards.
pub struct Unguarded<A>(PhantomData<A>);

/// An access whose links may be followed.
pub trait Reads: Access {}
/// An access that reads through raw pointers.
pub trait Derefs: Access {}
/// An access that reads through cells, locks and weak pointers.
pub trait Keeps: Access {}

macro_rules! keeping {
    ($($access:ty: $is_vouched:literal),*) => {$(
        impl Access for $access {
            const KEEPS: bool = true;
            const IS_VOUCHED: bool = $is_vouched;
            type Loan<'s> = ();
        }

        impl Keeps for $access {}
    )*};
}

keeping!(Safe: false, Raw: true, Compared: false);

impl<A: Access> Access for Unguarded<A> {
    const KEEPS: bool = false;
    const IS_VOUCHED: bool = A::IS_VOUCHED;
    type Loan<'s> = &'s ();
}

impl Reads for Safe {}
impl Reads for Raw {}
impl<A: Reads> Reads for Unguarded<A> {}
impl Derefs for Raw {}
impl Derefs for Unguarded<Raw> {}
