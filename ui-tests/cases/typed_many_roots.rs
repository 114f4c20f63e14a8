type Link = Option<Box<Node>>;

struct Node {
    next: Link,
    other: Link,
}

macro_rules! roots {
    ($($root:ident)*) => {
        struct Roots {
            header: Link,
            $($root: Link),*
        }

        sid::sid! {
            impl Roots {
                location Ptr -> Node;

                fn valid() <= exists n lost. n -> Node { next: null, other: lost } $(* list(self.$root))* : { n = self.header };
                list(x: Ptr) <= emp : { x = null } | exists n. x -> Node { next: n, .. } * list(n);
            }
        }

        sid::sid! {
            #![limit(work = 100)]

            impl Roots {
                location Ptr -> Node;

                fn stopped() <= emp $(* list(self.$root))*;
                list(x: Ptr) <= emp : { x = null } | exists n. x -> Node { next: n, .. } * list(n);
            }
        }

        sid::sid! {
            #![limit(work = 100)]
            #![allow(unsatisfiable, unestablished, dead_rule)]

            impl Roots {
                location Ptr -> Node;

                fn as_advised() <= emp $(* list(self.$root))*;
                list(x: Ptr) <= emp : { x = null } | exists n. x -> Node { next: n, .. } * list(n);
            }
        }
    };
}

roots!(a b c d e f g h i j k l m n o p q r s t u v);

fn main() {}
