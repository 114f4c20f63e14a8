//! No node is used twice, whatever a check does in place of marking them. Each specification is compared
//! with a walk that keeps a set, on heaps that are nearly trees: tiny ones, and ones too deep to recurse into.

use fastrand::Rng;
use sid::sid;
use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::rc::{Rc, Weak};

/// A node of a model, by the numbers of the nodes that it links to.
#[derive(Clone, Copy, Debug, Default)]
struct Links {
    children: [Option<usize>; 2],
    parent: Option<usize>,
}

/// A tree whose root is the first node, with up to two links moved. Back links mostly follow them.
fn nearly_a_tree(rng: &mut Rng, size: usize, sides: usize) -> Vec<Links> {
    let (mut nodes, mut free) = (vec![Links::default(); size], Vec::from_iter((0..sides).map(|side| (0, side))));
    for node in 1..size {
        let (parent, side) = free.swap_remove(rng.usize(free.len().saturating_sub(3)..free.len()));
        (nodes[parent].children[side], nodes[node].parent) = (Some(node), Some(parent));
        free.extend((0..sides).map(|side| (node, side)));
    }
    for _ in 0..rng.u8(..3) {
        let from = rng.usize(..size);
        let to = nodes[from].children[0].filter(|_| rng.bool()).unwrap_or(rng.usize(..size));
        nodes[from].children[rng.usize(..sides)] = Some(to);
        nodes[to].parent = if rng.u8(..4) > 0 { Some(from) } else { nodes[to].parent };
    }
    nodes
}

/// The number of nodes within `depth` of the root, unless one comes twice or lacks a back link that it needs.
fn count(nodes: &[Links], needs_parents: bool, depth: usize) -> Option<usize> {
    let (mut seen, mut pending) = (HashSet::new(), vec![(0, nodes[0].parent, depth)]);
    while let Some((node, from, depth)) = pending.pop() {
        let Some(below) = depth.checked_sub(1) else { continue };
        (seen.insert(node) && (!needs_parents || nodes[node].parent == from)).then_some(())?;
        pending.extend(nodes[node].children.into_iter().flatten().map(|child| (child, Some(node), below)));
    }
    Some(seen.len())
}

/// The methods, for nodes with the fields `left`, `right` and `parent`. `up` is the root's parent.
macro_rules! specifications {
    ($($location:tt)*) => {
        sid! {
            impl Store {
                $($location)*

                fn tree(x: At; n: usize) <= emp : { x = null, n = 0 }
                    | exists l r. x -> Node { left: l, right: r, .. } * tree(l; a) * tree(r; b) : { n = a + b + 1 };
                fn linked(x: At, up: At; n: usize) <= emp : { x = null, n = 0 }
                    | exists l r. x -> Node { left: l, right: r, parent: up } * linked(l, x; a) * linked(r, x; b) : { n = a + b + 1 };
                fn threaded(x: At, up: At, before: usize; n: usize) <= emp : { x = null, n = before }
                    | exists l r. x -> Node { left: l, right: r, parent: up } * threaded(l, x, before + 1; a) * threaded(r, x, a; n);
                #[allow(unestablished)]
                fn top(x: At, up: At, depth: usize; n: usize) <= emp : { x = null, n = 0 } | emp : { depth == 0, n = 0 }
                    | exists l r. x -> Node { left: l, right: r, parent: up } * top(l, x, depth - 1; a) * top(r, x, depth - 1; b)
                        : { n = a + b + 1 };
                fn looped(x: At; n: usize) <= emp : { x = null, n = 0 }
                    | x -> Node { left, right, .. } * for side in [left, right] { looped(side; ns) } : { n = ns[0] + ns[1] + 1 };
                fn list(x: At; n: usize) <= emp : { x = null, n = 0 }
                    | exists l. x -> Node { left: l, .. } * list(l; a) : { n = a + 1 };
                fn dll(x: At, up: At; n: usize) <= emp : { x = null, n = 0 }
                    | exists l. x -> Node { left: l, parent: up, .. } * dll(l, x; a) : { n = a + 1 };
            }
        }
    };
}

/// Compares each method with [`count`]. `link` gives the store's link to a node.
macro_rules! compare {
    (|$model:ident| $store:expr, |$this:ident, $number:ident| $link:expr) => {
        let mut verdicts = [0; 2];
        for seed in 0..3000 {
            let rng = &mut Rng::with_seed(seed);
            let (size, sides) = (if seed % 100 == 0 { 5000 } else { rng.usize(1..6) }, rng.usize(1..=2));
            let $model = nearly_a_tree(rng, size, sides);
            let ($this, [plain, linked]) = ($store, [false, true].map(|parents| count(&$model, parents, usize::MAX)));
            let link = |$number: Option<usize>| $link;
            let (root, up) = (|| link(Some(0)), || link($model[0].parent));
            assert_eq!([$this.tree(root()), $this.looped(root())].map(Result::ok), [plain; 2], "seed {seed}");
            assert_eq!(
                [$this.linked(root(), up()), $this.threaded(root(), up(), 0)].map(Result::ok),
                [linked; 2],
                "seed {seed}"
            );
            assert_eq!($this.top(root(), up(), 2).ok(), count(&$model, true, 2), "seed {seed}");
            if sides == 1 {
                assert_eq!(
                    [$this.list(root()), $this.dll(root(), up())].map(Result::ok),
                    [plain, linked],
                    "seed {seed}"
                );
            }
            verdicts[usize::from(linked.is_some())] += 1;
        }
        assert!(verdicts.iter().all(|&cases| cases > 500), "{verdicts:?}");
    };
}

#[test]
fn raw_pointers() {
    struct Node {
        left: Cell<*const Node>,
        right: Cell<*const Node>,
        parent: Cell<*const Node>,
    }
    struct Store(Vec<Node>);
    impl Store {
        fn link(&self, number: Option<usize>) -> *const Node {
            number.map_or(std::ptr::null(), |number| &self.0[number])
        }

        fn new(model: &[Links]) -> Store {
            let blank = |_| Node { left: Cell::default(), right: Cell::default(), parent: Cell::default() };
            let store = Store(model.iter().map(blank).collect());
            for (node, links) in store.0.iter().zip(model) {
                node.left.set(store.link(links.children[0]));
                node.right.set(store.link(links.children[1]));
                node.parent.set(store.link(links.parent));
            }
            store
        }
    }
    specifications!(unsafe location At -> Node;);
    compare!(|model| Store::new(&model), |store, number| store.link(number));
}

#[test]
fn counted_pointers() {
    #[derive(Default)]
    struct Node {
        left: Option<Rc<RefCell<Node>>>,
        right: Option<Rc<RefCell<Node>>>,
        parent: Option<Weak<RefCell<Node>>>,
    }
    struct Store(Vec<Rc<RefCell<Node>>>);
    impl Store {
        fn link(&self, number: Option<usize>) -> Option<Rc<RefCell<Node>>> {
            number.map(|number| self.0[number].clone())
        }

        fn new(model: &[Links]) -> Store {
            let store = Store(model.iter().map(|_| Rc::default()).collect());
            for (node, links) in store.0.iter().zip(model) {
                let [left, right] = links.children.map(|child| store.link(child));
                node.replace(Node { left, right, parent: store.link(links.parent).as_ref().map(Rc::downgrade) });
            }
            store
        }
    }
    impl Drop for Store {
        fn drop(&mut self) {
            self.0.iter().for_each(|node| drop(node.take()));
        }
    }
    specifications!(location At -> Node;);
    compare!(|model| Store::new(&model), |store, number| store.link(number));
}

#[test]
fn keys_of_which_two_name_each_node() {
    struct Node {
        left: Option<usize>,
        right: Option<usize>,
        parent: Option<usize>,
    }
    struct Store(Vec<Node>);
    impl Store {
        /// A node that is both children of its parent has an odd key on the right.
        fn new(model: &[Links]) -> Store {
            let node = |&Links { children: [left, right], parent }: &Links| Node {
                left: left.map(|number| 2 * number),
                right: right.map(|number| 2 * number + usize::from(left == right)),
                parent: parent.map(|number| 2 * number),
            };
            Store(model.iter().map(node).collect())
        }
    }
    specifications!(location At(key: usize) -> Node { at: self.0.get(key / 2) });
    compare!(|model| Store::new(&model), |store, number| number.map(|number| 2 * number));
}

#[test]
fn owners_that_a_specification_follows_twice() {
    struct Node(Vec<Node>, Option<Box<Node>>);
    sid! {
        impl Node {
            location At -> Node;
            fn field_twice() <= self -> Node(_, next) * any(next) * any(next);
            fn by_two_names() <= self -> Node(_, next) * any(next) * any(same) : { same = next };
            fn whole_and_part() <= self -> whole @ Node(_, next) * any(next) * any(whole.1);
            fn two_roots() <= self -> Node(_, next) * any(next) * any(self.1);
            fn in_each_turn() <= self -> Node(_, next) * for _ in 0..2 { any(next) };
            fn two_loops() <= self -> Node(all, _) * for a in all { any(a) } * for b in all.iter() { any(b) };
            fn one_index() <= self -> Node(all, _) * for i in 0..2 { any(all[i / 2]) };
            fn nested() <= self -> Node(all, _) * for i in 0..1 { for _ in 0..2 { any(all[i]) } };
            fn cycled() <= self -> Node(all, _) * for a in all.iter().cycle().take(2) { any(a) };
            fn zipped() <= self -> Node(all, _) * for (a, b) in all.iter().zip(all) { any(a) * any(b) };
            any(x: At) <= x -> _;
        }
    }
    let leaf = || Node(Vec::new(), None);
    let node = Node(vec![leaf()], Some(Box::new(leaf())));
    let fields = [Node::field_twice, Node::by_two_names, Node::whole_and_part, Node::two_roots, Node::in_each_turn];
    let items = [Node::two_loops, Node::one_index, Node::nested, Node::cycled, Node::zipped];
    for (number, method) in fields.into_iter().chain(items).enumerate() {
        assert_eq!(method(&node).map_err(|violation| violation.cause()), Err(sid::Cause::UsedTwice), "method {number}");
    }
}
