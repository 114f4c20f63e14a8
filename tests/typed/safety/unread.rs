//! Raw pointers that dangle, and that no rule reads a node at.

use sid::{assert_heap, sid};
use std::cell::{Cell, RefCell, UnsafeCell};
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::sync::{Mutex, RwLock};

/// A test for each way to wrap a node. `$in_place` says whether its address is known without a read.
macro_rules! unread {
    ($($name:ident: $wrapped:ty, $wrap:expr, in_place: $in_place:literal;)*) => {$(
        #[test]
        fn $name() {
            struct Node(Cell<NonNull<$wrapped>>);
            struct List(NonNull<$wrapped>, NonNull<$wrapped>);
            sid! {
                impl List {
                    unsafe location Ptr -> Node { null: self.1 }
                    fn to_null(; len: u8) <= list(self.0; len);
                    list(x: Ptr; len: u8) <= emp : { x = null, len = 0 } | exists n. x -> Node(n) * list(n; rest) : { len = rest + 1 };
                }
                impl List {
                    unsafe location Ptr -> Node;
                    fn to_the_end() <= segment(self.0);
                    segment(x: Ptr) <= emp : { x = self.1 } | exists n. x -> Node(n) * segment(n);
                }
            }
            let new = |next| Box::new($wrap(Node(Cell::new(next))));
            let freed = NonNull::from(&*new(NonNull::dangling()));
            let on_the_stack = $wrap(Node(Cell::new(freed)));
            let list = List(NonNull::from(&on_the_stack), freed);
            assert_eq!(list.to_null().unwrap(), 1);
            if $in_place {
                assert_heap!(list.to_the_end());
            }
        }
    )*};
}

unread! {
    ref_cells: RefCell<Node>, RefCell::new, in_place: true;
    mutexes: Mutex<Node>, Mutex::new, in_place: true;
    rw_locks: RwLock<Node>, RwLock::new, in_place: true;
    nested: UnsafeCell<ManuallyDrop<RefCell<Node>>>, |node| UnsafeCell::new(ManuallyDrop::new(RefCell::new(node))), in_place: true;
    options: Option<Node>, Some, in_place: false;
    boxes: RefCell<Box<Node>>, |node| RefCell::new(Box::new(node)), in_place: false;
}

#[test]
fn a_node_in_a_cell_stays_where_raw_pointers_find_it() {
    struct Pool(Cell<Option<(String, u8)>>);
    sid! {
        impl Pool {
            unsafe location First -> (String, u8);
            unsafe location Second -> (String, u8);
            fn valid(raw: Second) <= first(self.0) * second(raw);
            first(x: First) <= x -> _;
            second(x: Second) <= x -> (text, _) : { text == crate::TEXT };
        }
    }
    let pool = Pool(Cell::new(Some((crate::TEXT.into(), 0))));
    // SAFETY: nothing writes to the cell.
    let raw = unsafe { &*pool.0.as_ptr() }.as_ref().map(NonNull::from);
    assert_heap!(pool.valid(raw));
}
