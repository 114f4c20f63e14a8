//! The structure that a specification describes, on which its rules and its healthy heaps agree.

use super::{Name, Store, one_in, pick};
use fastrand::Rng;

/// What the last links hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Null,
    /// The header.
    Ring,
    /// `self.stop`.
    Stop,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    Root,
    TwoRoots,
    /// The root is a node that the method itself uses, and the rest hangs from its `left`.
    Header,
}

/// How the output `size` comes from those of the calls.
#[derive(Clone, Copy, PartialEq)]
pub enum Size {
    Count,
    Hash,
    /// The calls give one name, so they must agree.
    Level,
    /// Each call's output is the next one's input.
    Threaded,
}

/// A parameter of each walk that says nothing, but whose type matters to a memo.
#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    /// An input that is not `Hash`.
    Unhashed,
    /// An input that is not `PartialEq`.
    Incomparable,
    /// An output that is not `Clone`.
    Unique,
}

/// Where the method of a second block is called.
#[derive(Clone, Copy, PartialEq)]
pub enum Site {
    Method,
    /// A recursive rule for nodes whose data is 1.
    Rule,
    /// The body of a `for`, for children whose data is 1.
    Loop,
}

#[derive(Clone)]
pub struct Plan {
    /// The fields that are followed.
    pub fields: &'static [Name],
    pub start: Start,
    pub ending: Ending,
    /// Whether `back` is compared with the input `up`.
    pub has_up: bool,
    /// Whether `right` leads to a sibling, which points back to the same parent.
    pub has_siblings: bool,
    /// Whether the ending is an input.
    pub has_end: bool,
    pub has_depth: bool,
    /// Whether an output is the last node, or without `up`, the link at which the walk stopped.
    pub has_last: bool,
    pub size: Option<Size>,
    /// Without a log, the macro sees expressions as simple as a user's.
    pub is_logged: bool,
    pub token: Option<Token>,
    pub site: Option<Site>,
}

impl Plan {
    pub fn new(rng: &mut Rng, store: &Store) -> Plan {
        let [list, tree, kids]: [&[Name]; 3] = [&["left"], &["left", "right"], &["kids"]];
        // Only ownership spares the marks of a `for`.
        let varies = if store.can_dangle() || store.is_unsafe { list } else { kids };
        let fields = pick(rng, &[list, list, tree, tree, tree, kids, varies, varies, &["left", "kids"]]);
        let (has_kids, is_uniform) = (fields.contains(&"kids"), store.can_point_back() && store.locations.len() == 1);
        let mut ending = Ending::Null;
        if is_uniform {
            ending = pick(rng, &[Ending::Null, Ending::Null, Ending::Null, Ending::Ring, Ending::Stop]);
        }
        let start = match ending {
            Ending::Ring => Start::Header,
            _ if store.locations.len() > store.sorts => Start::Root,
            _ => pick(rng, &[Start::Root, Start::Root, Start::Root, Start::Root, Start::TwoRoots, Start::Header]),
        };
        let has_up = store.can_point_back() && rng.bool();
        let has_siblings = has_up && is_uniform && fields == tree && one_in(rng, 4);
        let level = if has_kids { Size::Hash } else { Size::Level };
        let size = (!one_in(rng, 4)).then(|| pick(rng, &[Size::Count, Size::Hash, level, Size::Threaded]));
        let tokens = [Token::Unhashed, Token::Incomparable, Token::Unique];
        let sites = [Site::Method, Site::Rule, if has_kids { Site::Loop } else { Site::Rule }];
        Plan {
            fields,
            start,
            ending,
            has_up,
            has_siblings,
            has_end: ending != Ending::Null && rng.bool(),
            has_depth: size == Some(Size::Threaded) || rng.bool(),
            has_last: is_uniform && !has_kids && !has_siblings && start != Start::TwoRoots && one_in(rng, 3),
            size,
            is_logged: !one_in(rng, 6),
            token: (store.has_shared() && one_in(rng, 3)).then(|| pick(rng, &tokens)),
            site: (store.can_reenter() && one_in(rng, 6)).then(|| pick(rng, &sites)),
        }
    }

    /// Whether a shared header's rule also walks from `self.other`, which may lead to the header.
    pub fn has_second_walk(&self, store: &Store) -> bool {
        let is_plain = self.ending == Ending::Null && !self.has_up && !self.has_last;
        self.start == Start::Header && is_plain && store.locations[0].is_shared && store.can_point_back()
    }

    /// Whether the types of a walk's parameters let its calls be remembered.
    pub fn is_remembered(&self) -> bool {
        matches!(self.token, None | Some(Token::Unhashed))
    }

    /// Whether a check can finish on a high ladder: no number grows with the ways to a node, nor do the calls.
    pub fn can_climb(&self) -> bool {
        self.is_remembered() && !matches!(self.size, Some(Size::Count | Size::Threaded))
    }
}
