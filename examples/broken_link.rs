//! Checks a doubly linked list in place, breaks one link, and prints the violation.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

#[derive(Default, sid::Node)]
struct Node {
    #[sid(link)]
    next: Option<Rc<RefCell<Node>>>,
    #[sid(link)]
    prev: Weak<RefCell<Node>>,
}

sid::sid! {
    /// A doubly linked list whose first node points back to `before`.
    dll(head, before) <= emp : { head = null }
                       | exists n. head -> Node { next: n, prev: before } * dll(n, head);
}

fn main() {
    let nodes: [Rc<RefCell<Node>>; 4] = Default::default();
    for pair in nodes.windows(2) {
        pair[0].borrow_mut().next = Some(pair[1].clone());
        pair[1].borrow_mut().prev = Rc::downgrade(&pair[0]);
    }
    sid::assert_heap!(dll(&nodes[0], sid::Null));
    println!("The list is well formed. Now its third node points back to the first:\n");

    nodes[2].borrow_mut().prev = Rc::downgrade(&nodes[0]);
    let violation = dll::check_live(&nodes[0], sid::Null).unwrap_err();
    println!("{violation}");
    assert_eq!(violation.path().unwrap().to_string(), "head.next.next.prev");
}

#[test]
fn runs() {
    main();
}
