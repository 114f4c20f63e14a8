//! A counted doubly linked list, with counted and weak pointers.

use crate::{Arrow, Finding, Part, Structure, agree, any_link, arrows};
use fastrand::Rng;
use sid::{Address, Violation, sid};
use std::cell::RefCell;
use std::rc::{Rc, Weak};

type Handle = Rc<RefCell<Node>>;

#[derive(Default)]
struct Node {
    number: usize,
    next: Option<Handle>,
    prev: Weak<RefCell<Node>>,
}

struct List {
    head: Option<Handle>,
    tail: Option<Handle>,
    len: usize,
    nodes: Vec<Handle>,
}

sid! {
    impl List {
        location Ptr -> Node;

        fn valid() <= dll(self.head, null; self.tail, self.len);
        dll(x: Ptr, before: Ptr; last: Ptr, len: usize) <= emp : { x = null, last = before, len = 0 }
            | exists n. x -> Node { next: n, prev: before, .. } * dll(n, x; last, rest) : { len = rest + 1 };
    }
}

fn number(link: Option<&Handle>) -> Option<usize> {
    link.map(|node| node.borrow().number)
}

impl Drop for List {
    fn drop(&mut self) {
        self.nodes.iter().for_each(|node| node.borrow_mut().next = None);
    }
}

impl Structure for List {
    fn random(_: &mut Rng, len: usize) -> List {
        let nodes = Vec::from_iter((0..len).map(|number| Rc::new(RefCell::new(Node { number, ..Node::default() }))));
        for pair in nodes.windows(2) {
            pair[0].borrow_mut().next = Some(pair[1].clone());
            pair[1].borrow_mut().prev = Rc::downgrade(&pair[0]);
        }
        List { head: nodes.first().cloned(), tail: nodes.last().cloned(), len, nodes }
    }

    fn damage(&mut self, rng: &mut Rng) -> Vec<Part> {
        let link = any_link(rng, self.len).map(|target| self.nodes[target].clone());
        let Some(at) = any_link(rng, self.len) else {
            match rng.u8(..3) {
                0 => self.head = link,
                1 => self.tail = link,
                _ => self.len += 1,
            }
            return vec![Part::Header];
        };
        let mut node = self.nodes[at].borrow_mut();
        match rng.bool() {
            true => node.next = link,
            false => node.prev = link.as_ref().map(Rc::downgrade).unwrap_or_default(),
        }
        vec![Part::Node(at)]
    }

    fn by_hand(&self) -> Finding {
        let (mut at, mut before, mut count) = (self.head.clone(), None, 0);
        while let Some(node) = at {
            let node = node.borrow();
            if count == self.nodes.len() || number(node.prev.upgrade().as_ref()) != before {
                return Finding::Broken;
            }
            (at, before, count) = (node.next.clone(), Some(node.number), count + 1);
        }
        Finding::of((number(self.tail.as_ref()) == before).then_some(count), self.len)
    }

    fn by_predicate(&self) -> Result<(), Violation<Address>> {
        self.valid()
    }

    fn arrows(&self) -> Vec<Arrow> {
        let mut all =
            arrows(Part::Header, [("head", number(self.head.as_ref())), ("tail", number(self.tail.as_ref()))]);
        for node in self.nodes.iter().map(|node| node.borrow()) {
            let links = [("next", number(node.next.as_ref())), ("prev", number(node.prev.upgrade().as_ref()))];
            all.extend(arrows(Part::Node(node.number), links));
        }
        all
    }
}

#[test]
fn verdicts_agree() {
    agree::<List>(1);
}
