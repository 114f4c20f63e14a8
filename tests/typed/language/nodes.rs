//! Node types as crates really have them.

use crate::{fault, message};
use sid::{Cause, assert_heap, sid};
use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;
use std::mem::MaybeUninit;
use std::ptr::{self, NonNull};

#[test]
fn tuple_structs_and_enums_with_data() {
    struct Cons(i32, Tail);
    enum Tail {
        Nil,
        More(Box<Cons>),
        Scaled { by: i32, rest: Box<Cons> },
    }
    sid! {
        impl Cons {
            location Ptr -> Cons;
            fn total(; sum: i32) <= sum(self; sum);
            sum(x: Ptr; sum: i32) <= x -> Cons(sum, Tail::Nil)
                | exists n. x -> Cons(head, Tail::More(n)) * sum(n; rest) : { sum = head + rest }
                | exists n. x -> Cons(0, Tail::Scaled { by: by @ (1 | 2), rest: n }) * sum(n; rest) : { sum = by * rest };
        }
    }
    let list = |by| Cons(1, Tail::More(Box::new(Cons(0, Tail::Scaled { by, rest: Box::new(Cons(5, Tail::Nil)) }))));
    assert_eq!(list(2).total().unwrap(), 11);
    assert_eq!(fault(list(3).total()), (Cause::WrongShape, "self.1".into()));
}

#[test]
fn newtype_pointers_in_nested_link_structs_with_a_sentinel() {
    #[derive(Clone, Copy)]
    struct NodePtr(*mut Node);
    struct Links {
        sides: [NodePtr; 2],
    }
    struct Node {
        links: Links,
    }
    struct Tree {
        root: NodePtr,
        nil: NonNull<Node>,
    }
    sid! {
        impl Tree {
            unsafe location Ptr -> Node { null: self.nil }
            fn size(; n: u32) <= tree(self.root.0; n);
            tree(x: Ptr; n: u32) <= emp : { x = null, n = 0 }
                | exists l r. x -> Node { links: Links { sides: [NodePtr(l), NodePtr(r)] } } * tree(l; a) * tree(r; b) : { n = a + b + 1 };
        }
    }
    let node = |left, right| NodePtr(Box::leak(Box::new(Node { links: Links { sides: [left, right] } })));
    let nil = node(NodePtr(ptr::dangling_mut()), NodePtr(ptr::dangling_mut()));
    let (leaf, tree) = (node(nil, nil), |root| Tree { root, nil: NonNull::new(nil.0).unwrap() });
    assert_eq!([nil, leaf, node(leaf, node(nil, nil))].map(|root| tree(root).size().unwrap()), [0, 1, 3]);
    assert_eq!(fault(tree(node(leaf, leaf)).size()), (Cause::UsedTwice, "self.root.0.links.sides[1]".into()));
}

#[test]
fn a_ring_through_a_sentinel() {
    struct Node {
        next: *const Node,
        prev: *const Node,
    }
    struct Ring(*const Node);
    sid! {
        impl Ring {
            unsafe location Ptr -> Node;
            fn valid() <= exists first last. self.0 -> Node { next: first, prev: last } * arc(first, self.0, self.0; last);
            arc(x: Ptr, before: Ptr, end: Ptr; last: Ptr) <= emp : { x = end, last = before }
                | exists n. x -> Node { next: n, prev: before } * arc(n, x, end; last);
        }
    }
    let ring = |links: [[usize; 2]; 3]| {
        let nodes: *mut Node =
            Vec::leak(Vec::from([(); 3].map(|()| Node { next: ptr::null(), prev: ptr::null() }))).as_mut_ptr();
        for (at, [next, prev]) in links.into_iter().enumerate() {
            // SAFETY: there are three nodes, which are never freed.
            unsafe { *nodes.add(at) = Node { next: nodes.add(next), prev: nodes.add(prev) } };
        }
        Ring(nodes)
    };
    assert_heap!(ring([[1, 2], [2, 0], [0, 1]]).valid());
    assert_heap!(ring([[0, 0], [2, 0], [0, 1]]).valid());
    assert_eq!(fault(ring([[1, 1], [2, 0], [0, 1]]).valid()).0, Cause::WrongValue);
    assert_eq!(fault(ring([[1, 2], [2, 0], [1, 1]]).valid()), (Cause::WrongValue, "self.0.next.next.next.prev".into()));
}

#[test]
fn generic_newtype_indices_with_lifetimes_const_generics_and_where_clauses() {
    trait Index: Copy + PartialEq {
        const END: Self;
        fn get(self) -> usize;
    }
    impl Index for u16 {
        const END: u16 = u16::MAX;
        fn get(self) -> usize {
            self.into()
        }
    }
    #[derive(Clone, Copy, PartialEq)]
    struct Id<Ix>(Ix);
    struct Slot<'a, T: ?Sized, Ix, const K: usize> {
        name: &'a T,
        children: [Id<Ix>; K],
    }
    struct Trie<'a, T: ?Sized, Ix, const K: usize>(Vec<Slot<'a, T, Ix, K>>);
    sid! {
        impl<'a, T, Ix: Index, const K: usize> Trie<'a, T, Ix, K> where T: ?Sized + Ord + Debug {
            location At(Id(ix): Id<Ix>) -> Slot<'a, T, Ix, K> { at: self.0.get(ix.get()), null: Id(Ix::END) }

            fn heap(x: At, least: &'a T) <= emp : { x = null }
                | x -> Slot { name, children } * for child in children { heap(child, name) } : { least <= *name };
            fn top(x: At; name: &'a T) <= x -> Slot { name, .. };
        }
    }
    let slot = |name, children: [u16; 2]| Slot { name, children: children.map(Id) };
    let trie = Trie(vec![slot("b", [2, 1]), slot("c", [u16::END; 2]), slot("d", [u16::END; 2])]);
    assert_heap!(trie.heap(Id(0), "a"));
    assert_eq!(trie.top(Id(2)).unwrap(), "d");
    assert_eq!(
        message(trie.heap(Id(0), "c")),
        r#"`heap` does not hold: at `x`, `least <= *name` is false, with least = "c" and name = "b""#
    );
}

#[test]
fn keys_that_are_not_copy_and_maps_of_children() {
    #[derive(Debug)]
    struct Folder {
        parent: Option<String>,
        children: BTreeMap<char, String>,
    }
    struct Folders(HashMap<String, Folder>);
    sid! {
        impl Folders {
            location Name(name: String) -> Folder { at: self.0.get(&name), all: self.0.keys() }
            fn valid() <= folder("/".to_owned(), null);
            folder(x: Name, parent: Name) <= x -> Folder { parent, children }
                * for (letter, child) in children { folder(child, x) : { child.ends_with(*letter) } };
        }
    }
    let folder = |name: &str, parent: Option<&str>, children: &[&str]| {
        let children = children.iter().map(|&child| (child.chars().last().unwrap(), child.into())).collect();
        (name.to_owned(), Folder { parent: parent.map(Into::into), children })
    };
    let mut folders =
        Folders([folder("/", None, &["/a", "/b"]), folder("/a", Some("/"), &[]), folder("/b", Some("/"), &[])].into());
    assert_heap!(folders.valid());
    folders.0.extend([folder("/c", Some("/"), &[])]);
    assert_eq!(
        message(folders.valid()),
        r#"`valid` does not hold: a node that `Name` lists in `all` is left over: "/c", which is Folder { parent: Some("/"), children: {} }"#
    );
    folders.0.extend([folder("/b", Some("/a"), &[])]);
    assert!(message(folders.valid()).contains(r#".children.iter().nth(1).parent` is "/a", but should be "/""#));
}

#[test]
fn uninitialised_children_behind_an_accessor() {
    struct Node {
        len: usize,
        children: [MaybeUninit<&'static Node>; 4],
    }
    impl Node {
        fn child(&self, index: usize) -> &Node {
            assert!(index < self.len);
            // SAFETY: the first `len` are initialised.
            unsafe { self.children[index].assume_init() }
        }
    }
    sid! {
        impl Node {
            location Ptr -> Node;
            fn size(; n: usize) <= tree(self; n);
            tree(x: Ptr; n: usize) <= x -> node * for i in 0..node.len { tree(node.child(i); sizes) }
                : { n = 1 + sizes.iter().sum::<usize>() };
        }
    }
    let node = |all: &[&'static Node]| -> &'static Node {
        let children =
            std::array::from_fn(|at| all.get(at).map_or(MaybeUninit::uninit(), |&child| MaybeUninit::new(child)));
        Box::leak(Box::new(Node { len: all.len(), children }))
    };
    let leaf = node(&[]);
    assert_eq!(node(&[leaf, node(&[node(&[])])]).size().unwrap(), 4);
    assert_eq!(fault(node(&[leaf, node(&[leaf])]).size()), (Cause::UsedTwice, "self.child(1).child(0)".into()));
}

#[test]
fn tagged_pointers_that_are_followed() {
    struct Node {
        next_and_mark: usize,
    }
    struct List(*const Node);
    sid! {
        impl List {
            unsafe location Ptr -> Node;
            fn marked(; marks: usize) <= list(self.0; marks);
            list(x: Ptr; marks: usize) <= emp : { x = null, marks = 0 }
                | exists n. x -> Node { next_and_mark: word } * list(n; rest)
                    : { n = ptr::with_exposed_provenance::<Node>(word & !1), marks = rest + (word & 1) };
        }
    }
    let last = Node { next_and_mark: 1 };
    let first = Node { next_and_mark: ptr::from_ref(&last).expose_provenance() | 1 };
    assert_eq!(List(&first).marked().unwrap(), 2);
}

#[test]
fn views_that_are_made_on_the_spot() {
    struct Columns {
        next: Vec<Option<usize>>,
        weight: Vec<u32>,
    }
    struct Row {
        next: Option<usize>,
        weight: u32,
    }
    sid! {
        impl Columns {
            location Index(i: usize) -> Row {
                at: self.next.get(i).map(|&next| Row { next, weight: self.weight[i] }),
                all: 0..self.next.len(),
            }
            fn rising(x: Index, before: &u32) <= emp : { x = null }
                | exists n. x -> Row { next: n, weight } * rising(n, weight) : { before <= weight };
        }
    }
    let columns = |last| Columns { next: vec![Some(2), last, Some(1)], weight: vec![1, 5, 5] };
    assert_heap!(columns(None).rising(0, &0));
    assert_eq!(fault(columns(Some(2)).rising(0, &0)), (Cause::UsedTwice, "x.next.next.next".into()));
    assert_eq!(columns(None).rising(1, &0).unwrap_err().leftover().len(), 2);
}

#[test]
fn two_location_types_over_one_store() {
    struct Graph {
        first: Vec<[Option<usize>; 2]>,
        edges: Vec<Edge>,
    }
    struct Edge {
        ends: [usize; 2],
        next: [Option<usize>; 2],
    }
    sid! {
        impl Graph {
            location Out(e: usize) -> Edge { at: self.edges.get(e), all: 0..self.edges.len() }
            location In(e: usize) -> Edge { at: self.edges.get(e), all: 0..self.edges.len() }

            fn valid() <= for (node, [out, into]) in self.first.iter().enumerate() { outgoing(out, node) * incoming(into, node) };
            outgoing(e: Out, node: usize) <= emp : { e = null } | exists n. e -> Edge { ends: [node, _], next: [n, _] } * outgoing(n, node);
            incoming(e: In, node: usize) <= emp : { e = null } | exists n. e -> Edge { ends: [_, node], next: [_, n] } * incoming(n, node);
        }
    }
    let edges = vec![Edge { ends: [0, 1], next: [Some(1), None] }, Edge { ends: [0, 0], next: [None; 2] }];
    let mut graph = Graph { first: vec![[Some(0), Some(1)], [None, Some(0)]], edges };
    assert_heap!(graph.valid());
    graph.first[0][1] = None;
    assert_eq!(
        message(graph.valid()),
        "`valid` does not hold: a node that `In` lists in `all` is left over: 1, which is Edge { ends[1]: 0, next[1]: None }"
    );
    graph.edges[1].ends[0] = 1;
    assert_eq!(
        message(graph.valid()),
        "`valid` does not hold: at `self.first[0].next[0]` (key 1), `e.ends[0] = node` is false, with e.ends[0] = 1 and node = 0"
    );
}

#[test]
fn two_node_types_that_hold_each_other() {
    struct Element(Vec<Attribute>);
    struct Attribute {
        name: String,
        value: Option<Box<Element>>,
    }
    sid! {
        impl Element {
            location E -> Element;
            location A -> Attribute;
            fn element(x: E; names: String, count: usize) <= x -> Element(all) * for a in all { attribute(a; counts, parts) }
                : { names = parts.concat(), count = counts.iter().sum() };
            attribute(x: A; count: usize, name: String) <= x -> Attribute { name, value: null } : { count = 1 }
                | exists v. x -> Attribute { name, value: v } * element(v; _, below) : { count = below + 1 };
        }
    }
    let attribute = |name: &str, value: Option<Element>| Attribute { name: name.into(), value: value.map(Box::new) };
    let element = Element(vec![attribute("a", Some(Element(vec![attribute("b", None)]))), attribute("c", None)]);
    assert_eq!(element.element(&element).unwrap(), ("ac".into(), 3));
}

#[test]
fn trait_objects_and_a_list_with_both_links_in_one_word() {
    trait Widget {
        fn children(&self) -> &[Box<dyn Widget>];
    }
    impl Widget for Vec<Box<dyn Widget>> {
        fn children(&self) -> &[Box<dyn Widget>] {
            self
        }
    }
    struct Rules;
    sid! {
        impl Rules {
            location Boxed -> Box<dyn Widget>;
            location Index(i: usize) -> usize { at: [1, 2 ^ usize::MAX, 1].get(i), null: usize::MAX }

            fn widgets(x: Boxed; n: usize) <= x -> widget * for child in widget.children() { widgets(child; ns) }
                : { n = 1 + ns.iter().sum::<usize>() };
            fn walk(x: Index, before: usize; n: usize) <= emp : { x = null, n = 0 }
                | x -> both * walk(both ^ before, x.unwrap(); rest) : { n = rest + 1 };
        }
    }
    let panel = |children: Vec<Box<dyn Widget>>| -> Box<dyn Widget> { Box::new(children) };
    assert_eq!(Rules.widgets(panel(vec![panel(vec![]), panel(vec![])])).unwrap(), 3);
    assert_eq!(Rules.walk(2, 0).unwrap(), 2);
    assert_eq!(fault(Rules.walk(0, 0)).0, Cause::NoCell);
}

#[test]
fn children_in_a_ref_cell() {
    use std::cell::RefCell;
    use std::rc::{Rc, Weak};
    #[derive(Default)]
    struct Node {
        parent: RefCell<Weak<Node>>,
        children: RefCell<Vec<Rc<Node>>>,
    }
    sid! {
        impl Node {
            location Ptr -> Node;
            fn size(; n: usize) <= tree(self, null; n);
            tree(x: Ptr, up: Ptr; n: usize) <= x -> Node { parent: up, children }
                * for child in children.borrow().iter() { tree(child, x; sizes) } : { n = 1 + sizes.iter().sum::<usize>() };
        }
    }
    let nodes = Vec::from_iter((0..3000).map(|_| Rc::<Node>::default()));
    for (number, node) in nodes.iter().enumerate().skip(1) {
        let parent = &nodes[(number - 1) & !1];
        *node.parent.borrow_mut() = Rc::downgrade(parent);
        parent.children.borrow_mut().push(node.clone());
    }
    assert_eq!(nodes[0].size().unwrap(), 3000);
    nodes[2].children.borrow_mut().push(nodes[3].clone());
    assert_eq!(fault(nodes[0].size()), (Cause::UsedTwice, "self.children[1].children[2]".into()));
    nodes.iter().for_each(|node| node.children.borrow_mut().clear());
}

#[test]
fn keys_and_views_that_borrow() {
    struct Table<T>(HashMap<String, (T, Option<String>)>);
    struct Row<'a, T> {
        value: &'a T,
        next: Option<&'a str>,
    }
    sid! {
        impl<T: PartialOrd> Table<T> {
            location Name(name: &str) -> Row<'_, T> {
                at: self.0.get(name).map(|(value, next)| Row { value, next: next.as_deref() }),
            }
            fn rising(x: Name, least: &T) <= emp : { x = null }
                | exists n. x -> Row { value, next: n } * rising(n, value) : { least <= *value };
        }
    }
    let table = Table([("a".into(), (1, Some("b".into()))), ("b".into(), (2, None))].into());
    assert_heap!(table.rising(String::from("a").as_str(), &0));
    assert_eq!(fault(table.rising("b", &3)), (Cause::FalseCondition, "x".into()));
}

#[test]
fn leaves_that_are_chained_in_the_order_of_their_tree() {
    enum Page {
        Leaf { next: Option<usize> },
        Branch(Vec<usize>),
    }
    struct Tree(Vec<Page>);
    sid! {
        impl Tree {
            location At(i: usize) -> Page { at: self.0.get(i) }
            fn valid() <= page(0; _, null);
            page(x: At; first: At, after: At) <= x -> Page::Leaf { next: after } : { first = x }
                | x -> Page::Branch(children) * for child in children { page(child; firsts, afters) }
                    : { first = firsts[0], after = afters[afters.len() - 1], afters.starts_with(&firsts[1..]) };
        }
    }
    let tree = |next| Tree(vec![Page::Branch(vec![1, 2]), Page::Leaf { next }, Page::Leaf { next: None }]);
    assert_heap!(tree(Some(2)).valid());
    assert_eq!(fault(tree(None).valid()).0, Cause::FalseCondition);
}
