//! An `indextree` arena as a `Heap`, with fields by position. A subtree that is detached but never
//! removed shows up as a leak.

use indextree::{Arena, NodeId};
use sid::{Fields, Heap};

struct Nodes<'a, T>(&'a Arena<T>);

impl<T> Heap for Nodes<'_, T> {
    type Value = Option<NodeId>;
    const NULL: Option<NodeId> = None;

    fn cell(&self, at: Option<NodeId>) -> Option<impl Fields<Option<NodeId>>> {
        let node = self.0.get(at.filter(|id| !id.is_removed(self.0))?)?;
        Some([node.parent(), node.previous_sibling(), node.next_sibling(), node.first_child(), node.last_child()])
    }

    fn locations(&self) -> impl Iterator<Item = Option<NodeId>> {
        self.0.iter().filter(|node| !node.is_removed()).map(|node| self.0.get_node_id(node))
    }

    fn slot(&self, at: Option<NodeId>) -> Option<usize> {
        at.map(usize::from)
    }
}

sid::sid! {
    #[require(linear)]
    tree(root) <= siblings(root, null, null, root);

    /// The children of `parent` from `x` to `last`, and all below them.
    siblings(x, parent, before, last)
        <= emp : { x = null, before = last }
         | exists next eldest youngest. x -> (parent, before, next, eldest, youngest)
             * siblings(eldest, x, null, youngest) * siblings(next, parent, x, last);
}

fn main() {
    let mut arena = Arena::new();
    let root = arena.new_node("/");
    let [usr, tmp, home] = ["usr", "tmp", "home"].map(|name| root.append_value(name, &mut arena));
    let [bin, lib] = ["bin", "lib"].map(|name| usr.append_value(name, &mut arena));
    home.prepend(bin, &mut arena);
    tmp.remove(&mut arena);
    sid::assert_heap!(Nodes(&arena), tree(Some(root)));
    println!("The tree is well formed after a move and a removal. Now a subtree is detached:\n");

    usr.detach(&mut arena);
    let violation = tree::check(&Nodes(&arena), Some(root)).unwrap_err();
    println!("{violation}");
    assert_eq!(violation.leftover(), [Some(usr), Some(lib)]);
    assert_eq!(tree::footprint(&Nodes(&arena), Some(root)).unwrap().len(), 3);
}

#[test]
fn runs() {
    main();
}
