//! Every way to take and to return a value.
#![allow(
    clippy::needless_arbitrary_self_type,
    clippy::needless_lifetimes,
    clippy::boxed_local,
    reason = "each spelling is tried"
)]

use crate::blamed;
use std::cell::Cell;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

#[derive(Debug, Default)]
pub struct Bag<T = u8>(Vec<T>, Cell<usize>);

type Halves = (u8, Option<Bag>);
type Borrowed<'a> = &'a mut Bag;
type Fallible<T> = Result<T, Bag>;

sid::sid! {
    impl<T> Bag<T> {
        fn valid() <= emp : { self.0.len() == self.size() };
    }
}

fn broken<T>() -> Bag<T> {
    Bag(Vec::new(), Cell::new(1))
}

macro_rules! give_up {
    ($bag:expr) => {
        return Err($bag)
    };
}

macro_rules! methods {
    () => {
        #[sid::invariant(valid)]
        pub fn made(&mut self, size: usize) {
            self.0.push(0);
            self.resize(size);
        }
    };
}

#[sid::invariant(valid, also(size))]
impl<T> Bag<T> {
    pub fn size(&self) -> usize {
        self.1.get()
    }
}

#[sid::invariant(valid, also(touch, hidden), except(methods))]
impl Bag {
    methods!();

    pub fn resize(&mut self, size: usize) {
        self.1.set(size);
    }

    pub fn by_name(self: &mut Bag) {
        self.0.push(0);
    }

    pub fn pinned(self: Pin<&mut Self>) {
        self.1.set(1);
    }

    pub fn named<'a>(&'a mut self, item: &'a u8) {
        self.0.push(*item);
    }

    pub fn lend<'a>(&'a mut self, to: &mut Vec<&'a mut Vec<u8>>) {
        to.push(&mut self.0);
    }

    pub fn outlived<'a, 'b: 'a, T>(&'a mut self, item: &'b u8, _: T)
    where
        T: 'a,
    {
        self.0.push(*item);
    }

    pub fn lend_for_less<'a: 'b, 'b>(&'a mut self, to: &mut Vec<&'b mut Vec<u8>>) {
        to.push(&mut self.0);
    }

    pub fn hides_a_reference(other: Borrowed) {
        other.1.set(1);
    }

    pub fn boxed(self: Box<Self>) {}

    pub fn pinned_box(self: &mut Pin<Box<Self>>) {
        self.1.set(1);
    }

    pub fn new_pinned() -> Pin<Box<Self>> {
        Box::pin(broken())
    }

    pub fn spoil(&self, _: u8, others: &mut [Bag]) -> &[u8] {
        others[1].1.set(1);
        &self.0
    }

    pub fn touch(&self) {
        self.1.set(1);
    }

    pub fn unnamed(&self) {
        self.1.set(1);
    }

    fn hidden(&mut self) {
        self.1.set(1);
    }

    pub fn chained(&mut self) -> &mut Self {
        self.1.set(1);
        self
    }

    pub fn refuse(self, way: u8) -> Result<(), Self> {
        match way {
            0 => Err(broken())?,
            _ => give_up!(broken()),
        }
    }

    pub fn early(is_early: bool) -> [Vec<Self>; 1] {
        if is_early {
            return [vec![Bag::default(), broken()]];
        }
        [Vec::new()]
    }

    pub fn aliased() -> Halves {
        (0, Some(broken()))
    }

    pub fn half_aliased() -> Fallible<u8> {
        Err(broken())
    }

    pub fn mapped(&self) -> Bag<char> {
        broken()
    }

    pub async fn later(&mut self, size: usize) -> Option<()> {
        self.0.push(0);
        let mut is_ready = false;
        std::future::poll_fn(|_| {
            if std::mem::replace(&mut is_ready, true) { Poll::Ready(Some(())) } else { Poll::Pending }
        })
        .await?;
        self.resize(size);
        None
    }
}

#[sid::invariant(valid)]
impl std::ops::Neg for &Bag {
    type Output = Bag;

    fn neg(self) -> Self::Output {
        broken()
    }
}

#[sid::invariant(valid)]
trait Pile {
    fn valid(&self) -> Result<(), String>;
    fn items(&mut self) -> &mut Vec<u8>;

    fn add(&mut self) {
        self.items().push(0);
    }
}

#[sid::invariant(valid)]
impl Pile for Bag {
    fn valid(&self) -> Result<(), String> {
        Bag::valid(self).map_err(|violation| violation.to_string())
    }

    fn items(&mut self) -> &mut Vec<u8> {
        &mut self.0
    }
}

fn with_bag<T>(run: impl FnOnce(Bag) -> T) -> String {
    blamed(|| run(Bag::default()))
}

#[test]
fn each_receiver_and_argument() {
    assert_eq!(with_bag(|mut bag| bag.by_name()), "after `Bag::by_name`");
    assert_eq!(with_bag(|mut bag| Pin::new(&mut bag).pinned()), "after `Bag::pinned`");
    assert_eq!(with_bag(|mut bag| bag.named(&1)), "after `Bag::named`");
    assert_eq!(with_bag(|bag| bag.spoil(0, &mut [Bag::default(), Bag::default()]).len()), "after `Bag::spoil`");
    assert_eq!(with_bag(|mut bag| (&mut bag as &mut dyn Pile).add()), "after `Pile::add`");
    assert!(blamed(|| Box::new(broken()).boxed()).starts_with("before `Bag::boxed`"));
    let lent = with_bag(|mut bag| {
        let mut all = Vec::new();
        bag.lend(&mut all);
        all[0].push(1);
        bag.size()
    });
    assert!(lent.starts_with("after `Bag::lend`, which returned a borrow"), "{lent}");
}

#[test]
fn a_borrow_ends_with_the_method_unless_it_can_outlive_another() {
    assert_eq!(with_bag(|mut bag| bag.outlived(&1, ())), "after `Bag::outlived`");
    let lent = with_bag(|mut bag| {
        let mut all = Vec::new();
        bag.lend_for_less(&mut all);
        all[0].push(1);
        bag.size()
    });
    assert!(lent.starts_with("after `Bag::lend_for_less`, which returned a borrow"), "{lent}");
}

#[test]
fn a_reference_behind_an_alias_is_checked_at_its_next_call() {
    let blame = with_bag(|mut bag| {
        Bag::hides_a_reference(&mut bag);
        bag.unnamed()
    });
    assert!(blame.starts_with("after `Bag::hides_a_reference`"), "{blame}");
}

#[test]
fn a_pinned_box_is_opened() {
    assert_eq!(with_bag(|bag| Box::pin(bag).pinned_box()), "after `Bag::pinned_box`");
    assert_eq!(blamed(Bag::new_pinned), "on what `Bag::new_pinned` returned");
}

#[test]
fn each_place_in_a_result() {
    let returned = |method: &str| format!("on what `{method}` returned");
    assert_eq!([0, 1].map(|way| with_bag(|bag| bag.refuse(way))), [0, 1].map(|_| returned("Bag::refuse")));
    assert_eq!([true, false].map(|is_early| blamed(|| Bag::early(is_early))), [returned("Bag::early"), String::new()]);
    assert_eq!(blamed(Bag::aliased), returned("Bag::aliased"));
    assert_eq!(blamed(Bag::half_aliased), returned("Bag::half_aliased"));
    assert_eq!(with_bag(|bag| bag.mapped()), returned("Bag::mapped"));
    assert_eq!(with_bag(|mut bag| _ = bag.chained()), returned("Bag::chained"));
    assert_eq!(with_bag(|bag| -&bag), returned("Bag::neg"));
}

#[test]
fn other_methods_are_checked_if_they_are_named() {
    assert_eq!(with_bag(|bag| bag.touch()), "after `Bag::touch`");
    assert_eq!(with_bag(|mut bag| bag.hidden()), "after `Bag::hidden`");
    assert_eq!(with_bag(|bag| bag.unnamed()), "");
    assert_eq!([1, 2].map(|size| with_bag(|mut bag| bag.made(size))), ["", "after `made`"]);
}

#[test]
fn an_async_method_is_checked_at_its_end_and_others_while_it_waits() {
    fn poll(future: Pin<&mut (impl Future + Send)>) -> bool {
        future.poll(&mut Context::from_waker(Waker::noop())).is_ready()
    }
    for (size, expected) in [(1, ""), (2, "after `Bag::later`")] {
        let blame = with_bag(|mut bag| {
            let mut future = pin!(bag.later(size));
            assert!(!poll(future.as_mut()));
            assert_eq!(with_bag(|mut other| other.resize(1)), "after `Bag::resize`");
            assert!(poll(future));
        });
        assert_eq!(blame, expected);
    }
    let mut bag = Bag::default();
    assert!(!poll(pin!(bag.later(1))));
    assert!(blamed(|| bag.resize(1)).starts_with("after `Bag::later`, which panicked or was cancelled"));
}

#[test]
fn no_check_runs_inside_a_check() {
    Bag::<u8>::default().size();
    assert_eq!(blamed(|| assert!(broken::<u8>().valid().is_err())), "");
}
