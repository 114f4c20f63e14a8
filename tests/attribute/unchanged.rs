//! What the attribute leaves as it is.

use std::cell::RefCell;
use std::panic::Location;

struct Noted<'a>(char, &'a RefCell<String>);

impl Drop for Noted<'_> {
    fn drop(&mut self) {
        self.1.borrow_mut().push(self.0);
    }
}

mod other {
    pub struct Stack;
}

trait Lend {
    type Item<'a>
    where
        Self: 'a;

    fn next(&mut self) -> Option<Self::Item<'_>>;
}

/// The same type twice, with the attribute and without.
macro_rules! twins {
    ($($module:ident $(#[$attribute:meta])?,)*) => {$(
        mod $module {
            use super::*;

            pub struct Stack<'n, T>(pub Vec<T>, pub Option<Noted<'n>>);

            sid::sid! {
                impl<T> Stack<'_, T> {
                    pub fn valid() <= emp : { self.0.len() < 10 || self.1.is_some() };
                }
            }

            $(#[$attribute])?
            impl<'n, T> Stack<'n, T> {
                #[track_caller]
                pub fn line(&mut self) -> Option<(u32, Self)> {
                    self.0.first()?;
                    Some((Location::caller().line(), Stack(Vec::new(), None)))
                }

                pub fn hold(&mut self, a: Noted<'_>, _: Noted<'_>, _c: Noted<'_>) -> char {
                    let _local = Noted('l', a.1);
                    Noted('t', a.1).0
                }

                pub fn take(self, _: Noted<'_>, (b, _): (Noted<'_>, Noted<'_>), mut d: Noted<'_>) -> Option<Self> {
                    let _local = Noted('l', b.1);
                    d.0 = 'D';
                    assert!(self.0.len() < 9);
                    Noted('t', b.1).0.to_digit(10).map(|_| Stack(Vec::new(), None))
                }

                pub fn first_or(&mut self, other: T) -> Result<&mut T, std::fmt::Error> {
                    self.0.first().ok_or(std::fmt::Error)?;
                    self.0.push(other);
                    Ok(&mut self.0[0])
                }

                pub fn other() -> other::Stack {
                    other::Stack
                }

                pub fn with_getter(self) -> (Self, impl Fn(&u8) -> &u8) {
                    (self, |byte| byte)
                }

                pub fn erased(self) -> (Self, Box<dyn Fn(&str) -> usize>) {
                    (self, Box::new(|text| text.len()))
                }

                pub fn fail(&mut self) -> ! {
                    panic!("as asked")
                }

                pub fn unfinished(&mut self) -> Self {
                    unimplemented!()
                }
            }

            $(#[$attribute])?
            impl<T> Lend for Stack<'_, T> {
                type Item<'a> = &'a mut T where Self: 'a;

                fn next(&mut self) -> Option<Self::Item<'_>> {
                    self.0.first_mut()
                }
            }

            pub fn observe() -> (u32, String) {
                let log = RefCell::default();
                let noted = |name| Noted(name, &log);
                let (stack, getter) = Stack(vec![1], Some(noted('s'))).with_getter();
                let (mut stack, length) = stack.erased();
                let (line, _) = stack.line().unwrap();
                assert_eq!(line, line!());
                stack.hold(noted('a'), noted('b'), noted('c'));
                *stack.first_or(*getter(&2)).unwrap() += *stack.next().unwrap() + length("") as u8;
                let _ = (Stack::<u8>::other(), Stack::<u8>::fail, Stack::<u8>::unfinished);
                assert!(stack.valid().is_ok() && stack.take(noted('a'), (noted('b'), noted('c')), noted('d')).is_none());
                (line, log.take())
            }
        }
    )*};
}

twins!(plain, checked #[sid::invariant(valid)],);

#[test]
fn the_caller_the_order_of_drops_and_what_compiles() {
    assert_eq!(checked::observe(), plain::observe());
    assert_eq!(plain::observe().1.len(), 12);
}

#[test]
fn a_block_that_lacks_bounds_may_still_take_and_make_values() {
    struct Set<T>(Vec<T>);
    sid::sid! {
        impl<T: Ord> Set<T> {
            fn valid() <= emp : { self.0.is_sorted() };
        }
    }
    #[allow(deprecated)]
    #[sid::invariant(valid)]
    impl<T> From<Set<T>> for Set<Option<T>> {
        fn from(set: Set<T>) -> Self {
            Set(set.0.into_iter().map(Some).collect())
        }
    }
    assert!(Set::<Option<u8>>::from(Set(vec![2_u8, 1])).valid().is_err());
}

#[test]
fn a_fragment_of_a_macro_keeps_its_precedence() {
    macro_rules! bounded {
        ($most:expr, $least:expr, $shown:ty) => {
            struct Bounded(i32);
            sid::sid! {
                impl Bounded {
                    fn valid() <= emp : { self.0 <= $most * 2, $least.pow(2) > 0 };
                }
            }
            #[sid::invariant(valid)]
            impl Bounded {
                pub fn fill(&mut self, _: &$shown) -> Vec<i32> {
                    self.0 = 2 * $most;
                    vec![self.0, $most * 3, $least.pow(2), $most]
                }
            }
        };
    }
    bounded!(1 + 1, -3_i32, dyn std::fmt::Debug + Send);
    assert_eq!(Bounded(0).fill(&()), [4, 6, 9, 2]);
    assert!(Bounded(5).valid().is_err());
}

#[test]
fn a_foreign_type_of_the_same_name_is_left_alone() {
    mod other {
        pub struct Even;
        impl Even {
            pub fn valid(&self, answer: bool) -> bool {
                answer
            }
        }
    }
    struct Even(u8);
    type Same = Even;
    mod same {
        pub type Even<T> = T;
    }
    #[sid::invariant(valid)]
    impl Even {
        fn valid(&self) -> Result<(), &str> {
            if self.0.is_multiple_of(2) { Ok(()) } else { Err("odd") }
        }

        pub fn foreign(&mut self) -> other::Even {
            other::Even
        }

        pub fn odd() -> same::Even<Same> {
            Even(1)
        }
    }
    assert!(Even(0).foreign().valid(true));
    assert_eq!(crate::blamed(Even::odd), "on what `Even::odd` returned: odd");
}
