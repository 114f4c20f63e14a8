//! A queue of raw pointers that checks its own invariant after each change, in debug builds.
#![allow(unsafe_code, reason = "the list is made of raw pointers")]

use std::ptr::null_mut;

// `unsafe(link)` promises that the field is null or points to a valid node whenever it is checked.
#[derive(sid::Node)]
struct Queue<T> {
    #[sid(unsafe(link))]
    front: *mut Node<T>,
    #[sid(unsafe(link))]
    back: *mut Node<T>,
}

#[derive(sid::Node)]
struct Node<T> {
    value: T,
    #[sid(unsafe(link))]
    next: *mut Node<T>,
    #[sid(unsafe(link))]
    prev: *mut Node<T>,
}

sid::sid! {
    #[require(linear)]
    well_formed(queue) <= exists f b. queue -> Queue { front: f, back: b } * nodes(f, null, b);

    nodes(x, before, last) <= emp : { x = null, before = last }
                            | exists n. x -> Node { next: n, prev: before } * nodes(n, x, last);
}

impl<T> Queue<T> {
    fn push(&mut self, value: T) {
        let node = Box::into_raw(Box::new(Node { value, next: null_mut(), prev: self.back }));
        // SAFETY: `back` is null or a node that the queue owns.
        match unsafe { self.back.as_mut() } {
            Some(back) => back.next = node,
            None => self.front = node,
        }
        self.back = node;
        sid::debug_assert_heap!(well_formed(&*self));
    }

    fn pop(&mut self) -> Option<T> {
        if self.front.is_null() {
            return None;
        }
        // SAFETY: the node came from `Box::into_raw`, and the lines below remove every link to it.
        let node = unsafe { Box::from_raw(self.front) };
        self.front = node.next;
        // SAFETY: `front` is null or a node that the queue owns.
        match unsafe { self.front.as_mut() } {
            Some(front) => front.prev = null_mut(),
            None => self.back = null_mut(),
        }
        sid::debug_assert_heap!(well_formed(&*self));
        Some(node.value)
    }
}

impl<T> Drop for Queue<T> {
    fn drop(&mut self) {
        while self.pop().is_some() {}
    }
}

fn main() {
    let mut queue = Queue { front: null_mut(), back: null_mut() };
    (0..100).for_each(|value| queue.push(value));
    assert_eq!(queue.pop(), Some(0));
    let cells = well_formed::check_live(&queue).unwrap();
    println!("The header and {} nodes are well formed. Now `back` lags behind:\n", cells - 1);
    assert_eq!(cells, 100);

    let back = queue.back;
    // SAFETY: the queue is not empty.
    queue.back = unsafe { (*back).prev };
    let violation = well_formed::check_live(&queue).unwrap_err();
    queue.back = back;
    println!("{violation}");
    assert_eq!(violation.cause(), sid::Cause::WrongValue);
}

#[test]
fn runs() {
    main();
}
