//! Each kind of link, in a list: whole, and where the type allows it, with a cycle or a shared node.

use crate::{fault, message};
use sid::{Cause, sid};
use std::cell::{Cell, OnceCell, RefCell, UnsafeCell};
use std::mem::ManuallyDrop;
use std::pin::Pin;
use std::ptr::{self, NonNull};
use std::rc::{self, Rc};
use std::sync::atomic::AtomicPtr;
use std::sync::{self, Arc, Mutex, OnceLock, RwLock};

/// Defines `Node` with this link, and `Lists`, whose methods count one list and two.
macro_rules! lists {
    ($($unsafe:ident)? ; $link:ty) => {
        struct Node {
            next: $link,
        }

        struct Lists;

        sid! {
            impl Lists {
                $($unsafe)? location Ptr -> Node;

                fn one(x: Ptr; len: usize) <= emp : { x = null, len = 0 }
                    | exists n. x -> Node { next: n } * one(n; rest) : { len = rest + 1 };
                fn two(x: Ptr, y: Ptr; len: usize) <= one(x; a) * one(y; b) : { len = a + b };
            }
        }
    };
}

/// Links that are made once, from the node that follows.
macro_rules! immutable {
    ($($name:ident: $link:ty, $null:expr, $wrap:expr;)*) => {$(
        #[test]
        fn $name() {
            lists!(; $link);
            let (last, other) = (Node { next: $null }, Node { next: $null });
            let list = Node { next: $wrap(Node { next: $wrap(last) }) };
            assert_eq!(Lists.two(&list, &other).unwrap(), 4);
            assert_eq!(Lists.one(&list.next).unwrap(), 2);
            assert_eq!(Lists.one(sid::Null).unwrap(), 0);
            assert_eq!(fault(Lists.two(&list, &list.next)), (Cause::UsedTwice, "y".into()));
            assert_eq!(Lists.one(&list).unwrap(), 3);
        }
    )*};
}

fn leak<T>(value: T) -> &'static mut T {
    Box::leak(Box::new(value))
}

immutable! {
    boxes: Option<Box<Node>>, None, |node| Some(Box::new(node));
    references: Option<&'static Node>, None, |node| Some(&*leak(node));
    mutable_references: Option<&'static mut Node>, None, |node| Some(leak(node));
    counted: Option<Rc<Node>>, None, |node| Some(Rc::new(node));
    atomically_counted: Option<Arc<Node>>, None, |node| Some(Arc::new(node));
    pinned: Option<Pin<Box<Node>>>, None, |node| Some(Box::pin(node));
    never_dropped: ManuallyDrop<Option<Box<ManuallyDrop<Node>>>>, ManuallyDrop::new(None),
        |node| ManuallyDrop::new(Some(Box::new(ManuallyDrop::new(node))));
    a_box_in_a_cell: Cell<Option<Box<Node>>>, Cell::new(None), |node| Cell::new(Some(Box::new(node)));
    a_box_in_a_ref_cell: RefCell<Option<Box<Node>>>, RefCell::new(None), |node| RefCell::new(Some(Box::new(node)));
    a_box_in_a_mutex: Mutex<Option<Box<Node>>>, Mutex::new(None), |node| Mutex::new(Some(Box::new(node)));
    a_box_in_a_once_cell: OnceCell<Box<Node>>, OnceCell::new(), |node| OnceCell::from(Box::new(node));
    all_at_once: Box<RwLock<Option<Pin<Rc<RefCell<Mutex<Node>>>>>>>, Box::new(RwLock::new(None)),
        |node| Box::new(RwLock::new(Some(Rc::pin(RefCell::new(Mutex::new(node))))));
}

/// Links that can be set later. `new` makes a handle to a node, and `set` points one at another.
macro_rules! mutable {
    ($($name:ident: $($unsafe:ident)? ; $link:ty, $new:expr, |$from:ident, $to:ident| $set:expr;)*) => {$(
        #[test]
        fn $name() {
            lists!($($unsafe)?; $link);
            let nodes = [(); 4].map(|()| $new);
            let set = |from: usize, to: usize| {
                let ($from, $to) = (&nodes[from], &nodes[to]);
                $set;
            };
            set(0, 1);
            set(1, 2);
            assert_eq!(Lists.two(&nodes[0], &nodes[3]).unwrap(), 4);
            set(3, 2);
            assert_eq!(fault(Lists.two(&nodes[0], &nodes[3])), (Cause::UsedTwice, "y.next".into()));
            set(2, 1);
            let violation = Lists.one(&nodes[0]).unwrap_err();
            assert_eq!(violation.other_path().unwrap().to_string(), "x.next");
            assert_eq!(fault(Err::<(), _>(violation)), (Cause::UsedTwice, "x.next.next.next".into()));
        }
    )*};
}

fn raw<T: 'static>(node: T) -> *mut T {
    leak(node)
}

/// Sets a field of a node that [`raw`] has made.
macro_rules! write_next {
    ($node:expr, $value:expr) => {{
        let (node, value) = (*$node, $value);
        // SAFETY: the node is never freed, and no check is running.
        unsafe { (*node).next = value }
    }};
}

mutable! {
    cells_of_references: ; Cell<Option<&'static Node>>, &*leak(Node { next: Cell::new(None) }),
        |from, to| from.next.set(Some(to));
    cells_of_counted: ; Cell<Option<Rc<Node>>>, Rc::new(Node { next: Cell::new(None) }),
        |from, to| from.next.set(Some(to.clone()));
    cells_of_weak: ; Cell<rc::Weak<Node>>, Rc::new(Node { next: Cell::default() }),
        |from, to| from.next.set(Rc::downgrade(to));
    nodes_in_ref_cells: ; Option<Rc<RefCell<Node>>>, Rc::new(RefCell::new(Node { next: None })),
        |from, to| from.borrow_mut().next = Some(to.clone());
    weak_nodes_in_ref_cells: ; rc::Weak<RefCell<Node>>, Rc::new(RefCell::new(Node { next: rc::Weak::new() })),
        |from, to| from.borrow_mut().next = Rc::downgrade(to);
    links_in_ref_cells: ; RefCell<Option<Rc<Node>>>, Rc::new(Node { next: RefCell::new(None) }),
        |from, to| *from.next.borrow_mut() = Some(to.clone());
    once_cells: ; OnceCell<Rc<Node>>, Rc::new(Node { next: OnceCell::new() }),
        |from, to| assert!(from.next.set(to.clone()).is_ok());
    once_locks: ; OnceLock<Arc<Node>>, Arc::new(Node { next: OnceLock::new() }),
        |from, to| assert!(from.next.set(to.clone()).is_ok());
    nodes_in_mutexes: ; Option<Arc<Mutex<Node>>>, Arc::new(Mutex::new(Node { next: None })),
        |from, to| from.lock().unwrap().next = Some(to.clone());
    weak_nodes_in_rw_locks: ; sync::Weak<RwLock<Node>>, Arc::new(RwLock::new(Node { next: sync::Weak::new() })),
        |from, to| from.write().unwrap().next = Arc::downgrade(to);
    constant_pointers: unsafe; *const Node, raw(Node { next: ptr::null() }), |from, to| write_next!(from, *to);
    mutable_pointers: unsafe; *mut Node, raw(Node { next: ptr::null_mut() }), |from, to| write_next!(from, *to);
    non_null_pointers: unsafe; Option<NonNull<Node>>, raw(Node { next: None }), |from, to| write_next!(from, NonNull::new(*to));
    atomic_pointers: unsafe; AtomicPtr<Node>, raw(Node { next: AtomicPtr::default() }),
        |from, to| write_next!(from, AtomicPtr::new(*to));
    unsafe_cells: unsafe; UnsafeCell<*mut Node>, raw(Node { next: UnsafeCell::new(ptr::null_mut()) }),
        |from, to| write_next!(from, UnsafeCell::new(*to));
    pointers_to_ref_cells: unsafe; Option<NonNull<RefCell<Node>>>, &*leak(RefCell::new(Node { next: None })),
        |from, to| from.borrow_mut().next = Some(NonNull::from(*to));
}

/// Keys in a field of this type.
macro_rules! keyed {
    ($($name:ident: $link:ty, $wrap:expr;)*) => {$(
        #[test]
        fn $name() {
            struct Arena(Vec<($link,)>);
            sid! {
                impl Arena {
                    location Index(i: u8) -> ($link,) { at: self.0.get(usize::from(i)), null: u8::MAX }

                    fn list(x: Index; len: usize) <= emp : { x = null, len = 0 }
                        | exists n. x -> (n,) * list(n; rest) : { len = rest + 1 };
                }
            }
            let arena = |links: [u8; 3]| Arena(links.map(|link| ($wrap(link),)).into());
            let whole = arena([2, u8::MAX, 1]);
            assert_eq!([Some(0), Some(1), Some(u8::MAX), None].map(|root| whole.list(root).unwrap()), [3, 1, 0, 0]);
            assert_eq!(fault(arena([2, 2, 1]).list(0)), (Cause::UsedTwice, "x.0.0.0".into()));
            assert_eq!(fault(arena([2, 3, 1]).list(0)), (Cause::NoCell, "x.0.0.0".into()));
        }
    )*};
}

keyed! {
    bare_keys: u8, |key| key;
    optional_keys: Option<u8>, Some;
    borrowed_keys: &'static u8, |key| &*leak(key);
    keys_in_cells: Cell<u8>, Cell::new;
    optional_keys_in_cells: Cell<Option<u8>>, |key| Cell::new((key != u8::MAX).then_some(key));
}

#[test]
fn a_weak_link_to_a_dropped_node_is_not_null() {
    lists!(; rc::Weak<Node>);
    let dangling = Node { next: Rc::downgrade(&Rc::new(Node { next: rc::Weak::new() })) };
    assert_eq!(
        message(Lists.one(&dangling)),
        "`one` does not hold: `x.next` is a weak pointer to a node that has been dropped, \
        but should point to a node, by `x -> Node { next: n }`"
    );
}

#[test]
fn a_node_that_is_borrowed_mutably_or_locked_says_so() {
    lists!(; Option<Rc<RefCell<Mutex<Node>>>>);
    let last = Rc::new(RefCell::new(Mutex::new(Node { next: None })));
    let first = Node { next: Some(last.clone()) };
    let writer = last.borrow_mut();
    assert_eq!(message(Lists.one(&first)), "`one` does not hold: `x.next` cannot be read: it is borrowed mutably");
    drop(writer);
    let reader = last.borrow();
    let guard = reader.lock().unwrap();
    assert_eq!(message(Lists.one(&first)), "`one` does not hold: `x.next` cannot be read: it is locked");
    assert_eq!(fault(Lists.one(&first)).0, Cause::Unreadable);
    drop(guard);
    assert_eq!(Lists.one(&first).unwrap(), 2);
}

#[test]
fn back_links_into_locks_that_the_check_holds() {
    #[derive(Default)]
    struct Node {
        next: Option<Arc<Mutex<Node>>>,
        prev: sync::Weak<Mutex<Node>>,
    }
    struct List(Arc<Mutex<Node>>);
    sid! {
        impl List {
            location Ptr -> Node;
            fn valid() <= dll(self.0, null);
            dll(x: Ptr, before: Ptr) <= emp : { x = null } | exists n. x -> Node { next: n, prev: before } * dll(n, x);
        }
    }
    let (list, second) = (List(Arc::default()), Arc::<Mutex<Node>>::default());
    list.0.lock().unwrap().next = Some(second.clone());
    assert_eq!(
        message(list.valid()),
        "`valid` does not hold: `self.0.next.prev` is null, but should be ADDRESS (`self.0`), by `prev: before`"
    );
    second.lock().unwrap().prev = Arc::downgrade(&list.0);
    sid::assert_heap!(list.valid());
}

#[test]
fn links_that_are_temporaries() {
    struct Node {
        next: Option<Rc<RefCell<Node>>>,
    }
    impl Node {
        fn next(&self) -> Option<Rc<RefCell<Node>>> {
            self.next.clone()
        }
    }
    struct List(RefCell<Node>);
    sid! {
        impl List {
            location Ptr -> Node;
            fn len(; len: usize) <= list(self.0.borrow().next; len);
            list(x: Ptr; len: usize) <= emp : { x = null, len = 0 } | x -> node * list(node.next(); rest) : { len = rest + 1 };
        }
    }
    let last = Rc::new(RefCell::new(Node { next: None }));
    let list = List(RefCell::new(Node { next: Some(Rc::new(RefCell::new(Node { next: Some(last.clone()) }))) }));
    assert_eq!(list.len().unwrap(), 2);
    assert_eq!(Rc::strong_count(&last), 2);
    last.borrow_mut().next = Some(last.clone());
    assert_eq!(fault(list.len()), (Cause::UsedTwice, "self.0.next.next().next()".into()));
    last.borrow_mut().next = None;
}

#[test]
fn a_pointer_type_of_ones_own_is_followed_through_deref() {
    use std::{cell::RefCell, rc::Rc};

    #[derive(Clone)]
    struct Handle(Rc<RefCell<Item>>);
    impl std::ops::Deref for Handle {
        type Target = RefCell<Item>;

        fn deref(&self) -> &RefCell<Item> {
            &self.0
        }
    }
    impl sid::DerefLink for Handle {}

    struct Item([Option<Handle>; 2]);
    struct Tree(Handle);
    sid! {
        impl Tree {
            location Ptr -> Item;
            fn valid() <= tree(self.0);
            tree(x: Ptr) <= emp : { x = null } | exists l r. x -> Item([l, r]) * tree(l) * tree(r);
        }
    }
    let item = |children| Handle(Rc::new(RefCell::new(Item(children))));
    let leaf = item([None, None]);
    sid::assert_heap!(Tree(item([Some(leaf.clone()), None])).valid());
    assert!(message(Tree(item([Some(leaf.clone()), Some(leaf)])).valid()).contains("already used as `self.0.0[0]`"));
}
