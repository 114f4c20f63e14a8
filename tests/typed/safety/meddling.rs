//! Conditions that cut, drop, lock and panic, at each point of a check and through each link that can change.
#![forbid(unsafe_code)]

use crate::{TEXT, survive};
use sid::sid;
use std::cell::{Cell, RefCell};
use std::rc::{self, Rc};
use std::sync::{self, Arc, Mutex, RwLock};

const LENGTH: usize = 4;

#[derive(Clone, Copy, Debug)]
enum Mischief {
    Cut,
    Panic,
    CutAndPanic,
}

/// A test for each kind of link. `link` makes one to a node, and `cut` makes one null if it can, and says so.
macro_rules! meddled_with {
    ($($name:ident: $link:ty, link: $make:expr, cut: $cut:expr;)*) => {$(
        #[test]
        fn $name() {
            struct Node {
                text: String,
                next: $link,
            }
            struct List {
                head: $link,
                owners: Owners,
                mischief: Mischief,
                /// How many more conditions run before the one that does it.
                delay: Cell<usize>,
            }
            impl List {
                fn cut(&self, link: &$link) -> bool {
                    let cut: fn(&$link) -> bool = $cut;
                    self.owners.take();
                    cut(link) & cut(&self.head)
                }

                fn meddle(&self, link: &$link) -> bool {
                    if self.delay.replace(self.delay.get().wrapping_sub(1)) == 0 {
                        if let Mischief::Cut | Mischief::CutAndPanic = self.mischief {
                            self.cut(link);
                        }
                        assert!(matches!(self.mischief, Mischief::Cut), "on purpose");
                    }
                    true
                }
            }
            sid! {
                impl List {
                    location Ptr -> Node;
                    fn valid(wanted: usize) <= list(self.head, TEXT; wanted);
                    list(x: Ptr, before: &str; len: usize) <= emp : { x = null, len = 0 }
                        | exists n. x -> node @ Node { text, next: n } * list(n, text; rest)
                            : { self.meddle(&node.next), text == before,
                                self.meddle(&node.next) && rest < LENGTH, text == before && rest < LENGTH, len = rest + 1 };
                }
            }
            let make: fn(Option<Node>, &Owners) -> $link = $make;
            // A wrong length makes the passes that explain run too.
            for (wanted, delay) in [LENGTH, 0].into_iter().flat_map(|wanted| (0..6 * LENGTH).map(move |delay| (wanted, delay))) {
                for mischief in [Mischief::Cut, Mischief::Panic, Mischief::CutAndPanic] {
                    let owners = Owners::default();
                    let node = |next| Some(Node { text: TEXT.into(), next });
                    let head = (0..LENGTH).fold(make(None, &owners), |next, _| make(node(next), &owners));
                    let list = List { head, owners, mischief, delay: Cell::new(delay) };
                    let verdict = survive(|| list.valid(wanted).is_ok());
                    let has_meddled = list.delay.replace(usize::MAX) > delay;
                    assert!(has_meddled || verdict == Some(wanted == LENGTH), "{mischief:?} at {delay}");
                    if let Mischief::Panic = mischief {
                        assert_eq!(verdict.is_none(), has_meddled);
                        sid::assert_heap!(list.valid(LENGTH), "after a panic at {delay}");
                    }
                    assert!(list.cut(&list.head), "{mischief:?} at {delay} has left something borrowed or locked");
                }
            }
        }
    )*};
}

type Owners = RefCell<Vec<Box<dyn std::any::Any>>>;

/// Makes a weak pointer, and hands the strong one to the owners.
fn owned<Strong: 'static, Weak: Default>(strong: Option<Strong>, weaken: fn(&Strong) -> Weak, owners: &Owners) -> Weak {
    let weak = strong.as_ref().map(weaken).unwrap_or_default();
    owners.borrow_mut().push(Box::new(strong));
    weak
}

fn empty<T: Default>(cell: &Cell<T>) -> bool {
    cell.take();
    true
}

fn empty_unless_borrowed<T: Default>(cell: &RefCell<T>) -> bool {
    cell.try_borrow_mut().map(|mut link| std::mem::take(&mut *link)).is_ok()
}

fn is_free<Guard>(attempt: sync::TryLockResult<Guard>, change: impl FnOnce(Guard)) -> bool {
    match attempt {
        Ok(guard) => change(guard),
        Err(sync::TryLockError::Poisoned(poisoned)) => change(poisoned.into_inner()),
        Err(sync::TryLockError::WouldBlock) => return false,
    }
    true
}

meddled_with! {
    boxes_in_cells: Cell<Option<Box<Node>>>, link: |node, _| Cell::new(node.map(Box::new)), cut: empty;
    counted_in_cells: Cell<Option<Rc<Node>>>, link: |node, _| Cell::new(node.map(Rc::new)), cut: empty;
    boxes_in_ref_cells: RefCell<Option<Box<Node>>>, link: |node, _| RefCell::new(node.map(Box::new)), cut: empty_unless_borrowed;
    nodes_in_ref_cells: Rc<RefCell<Option<Node>>>, link: |node, _| Rc::new(RefCell::new(node)), cut: |link| empty_unless_borrowed(link);
    ref_cells_in_cells: Cell<Option<Rc<RefCell<Node>>>>, link: |node, _| Cell::new(node.map(|node| Rc::new(RefCell::new(node)))),
        cut: |link| link.take().is_none_or(|node| node.try_borrow_mut().map(|mut node| node.text = String::new()).is_ok());
    weak: Cell<rc::Weak<Node>>, link: |node, owners| Cell::new(owned(node.map(Rc::new), Rc::downgrade, owners)), cut: empty;
    atomically_weak: sync::Weak<Node>, link: |node, owners| owned(node.map(Arc::new), Arc::downgrade, owners), cut: |_| true;
    boxes_in_mutexes: Mutex<Option<Box<Node>>>, link: |node, _| Mutex::new(node.map(Box::new)),
        cut: |link| is_free(link.try_lock(), |mut link| *link = None);
    nodes_in_rw_locks: Arc<RwLock<Option<Node>>>, link: |node, _| Arc::new(RwLock::new(node)),
        cut: |link| is_free(link.try_write(), |mut link| *link = None);
}

#[test]
fn a_condition_that_borrows_mutably_panics_and_leaves_all_free() {
    struct Node(u8, Option<Rc<RefCell<Node>>>);
    struct List([Rc<RefCell<Node>>; 2]);
    sid! {
        impl List {
            location Ptr -> Node;
            fn valid() <= list(self.0[0]);
            list(x: Ptr) <= emp : { x = null }
                | exists n. x -> Node(key, n) * list(n) : { *key == 0 || self.0[0].borrow_mut().1.take().is_some() };
        }
    }
    let last = Rc::new(RefCell::new(Node(1, None)));
    let list = List([Rc::new(RefCell::new(Node(0, Some(last.clone())))), last]);
    assert!(survive(|| list.valid()).is_none());
    assert!(list.0.iter().all(|node| node.try_borrow_mut().is_ok()));
}

#[test]
fn a_panic_in_a_condition_poisons_no_lock() {
    struct Locked(Mutex<u8>, RwLock<u8>);
    sid! {
        impl Locked {
            location Ptr -> u8;
            fn valid() <= self.0 -> a * self.1 -> b : { a / b > 0 };
        }
    }
    let locked = Locked(Mutex::new(1), RwLock::new(0));
    assert!(survive(|| locked.valid()).is_none());
    assert!(locked.0.try_lock().is_ok() && locked.1.try_write().is_ok());
}

#[test]
fn a_check_inside_a_condition() {
    struct Node(String, Cell<Option<Box<Node>>>);
    sid! {
        impl Node {
            location Ptr -> Node;
            fn valid(depth: u8) <= list(self, depth);
            list(x: Ptr, depth: u8) <= emp : { x = null }
                | exists n. x -> Node(text, n) * list(n, depth) : { depth == 0 || self.valid(depth - 1).is_ok(), text == TEXT };
        }
    }
    let node = |next: Option<Node>| Node(TEXT.into(), Cell::new(next.map(Box::new)));
    let list = node(Some(node(Some(node(None)))));
    sid::assert_heap!(list.valid(2));
    assert!(list.1.take().and_then(|second| second.1.take()).is_some());
}
