//! Blocks with many links, roots and predicates, for which the macro writes other code.

use sid::{Cause, sid};

type Link = Option<Box<Node>>;

struct Node {
    weight: u64,
    kids: [Link; 14],
}

fn node(weight: u64, kids: impl IntoIterator<Item = (usize, Link)>) -> Link {
    let mut node = Node { weight, kids: Default::default() };
    kids.into_iter().for_each(|(position, kid)| node.kids[position] = kid);
    Some(Box::new(node))
}

/// It depends on the order of its parts.
fn mix(parts: &[u64]) -> u64 {
    parts.iter().fold(7, |mix, part| mix.wrapping_mul(1_000_003).wrapping_add(*part))
}

fn mixed(link: &Link) -> u64 {
    link.as_ref().map_or(0, |node| mix(&[&[node.weight], &node.kids.each_ref().map(mixed)[..]].concat()))
}

struct Wide(Link);

macro_rules! wide {
    ($($link:ident $result:ident)*) => {sid! {
        impl Wide {
            location Ptr -> Node;

            fn digest(; value: u64) <= tree(self.0; value);
            tree(x: Ptr; value: u64) <= emp : { x = null, value = 0 }
                | exists $($link)*. x -> Node { weight, kids: [$($link),*] } $(* tree($link; $result))*
                    : { *weight < 1000, value = mix(&[*weight, $($result),*]) };
        }
    }};
}

wide!(a ra b rb c rc d rd e re f rf g rg h rh i ri j rj k rk l rl m rm n rn);

#[test]
fn each_link_and_result_waits_for_its_turn() {
    // The lower part is too deep for recursion.
    let spine = |last| {
        let step = |below, depth: usize| node(depth as u64, [((depth + 5) % 14, node(1, [])), (depth % 14, below)]);
        Wide((0..400).fold(node(last, []), step))
    };
    let healthy = spine(3);
    assert_eq!(healthy.digest().unwrap(), mixed(&healthy.0));
    let path = spine(1000).digest().unwrap_err().path().unwrap().to_string();
    assert_eq!(path, "self.0.kids[7].kids[6].kids[5].kids[4](… 391 more …).kids[4].kids[3].kids[2].kids[1].kids[0]");
}

struct Ring {
    roots: [Link; 3],
}

macro_rules! ring {
    ($($name:ident $number:literal $next:ident;)*) => {sid! {
        impl Ring {
            location Ptr -> Node;

            /// The group is entered at three of its predicates.
            fn lengths(; all: [u64; 3]) <= p0(self.roots[0]; a) * p5(self.roots[1]; b) * p13(self.roots[2]; c)
                : { all = [a, b, c] };
            $($name(x: Ptr; len: u64) <= emp : { x = null, len = 0 }
                | exists n. x -> Node { weight: $number, kids: [n, ..] } * $next(n; rest) : { len = rest + 1 };)*
        }
    }};
}

ring! {
    p0 0 p1; p1 1 p2; p2 2 p3; p3 3 p4; p4 4 p5; p5 5 p6; p6 6 p7;
    p7 7 p8; p8 8 p9; p9 9 p10; p10 10 p11; p11 11 p12; p12 12 p13; p13 13 p0;
}

#[test]
fn a_large_group_begins_with_the_predicate_that_is_called() {
    let list = |first: u64, len: u64| (first..first + len).rfold(None, |next, at| node(at % 14, [(0, next)]));
    assert_eq!(Ring { roots: [list(0, 100), list(5, 0), list(13, 31)] }.lengths().unwrap(), [100, 0, 31]);
    let violation = Ring { roots: [list(0, 100), list(6, 1), None] }.lengths().unwrap_err();
    assert_eq!((violation.cause(), violation.path().unwrap().to_string()), (Cause::WrongShape, "self.roots[1]".into()));
}

macro_rules! roots {
    ($($root:ident)*) => {
        #[derive(Default)]
        struct Roots<'a> {
            $($root: Option<&'a Node>),*
        }

        sid! {
            impl Roots<'_> {
                location Ptr -> Node;

                /// Its states are one for each choice of the lists that are empty.
                #[require(acyclic, garbage_free)]
                fn valid() <= emp $(* list(self.$root))*;
                list(x: Ptr) <= emp : { x = null } | exists n. x -> Node { kids: [n, ..], .. } * list(n);
            }
        }
    };
}

roots!(a b c d e f g h i j k l m n o p q r s t u v w y z aa ab ac ad ae);

#[test]
fn the_build_decides_many_roots() {
    let (one, other) = (node(0, []), node(0, []));
    sid::assert_heap!(Roots { b: one.as_deref(), ae: other.as_deref(), ..Roots::default() }.valid());
    let violation = Roots { b: one.as_deref(), ae: one.as_deref(), ..Roots::default() }.valid().unwrap_err();
    assert_eq!(violation.path().unwrap().to_string(), "self.ae");
}
