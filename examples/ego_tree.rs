//! Finds a real defect of `ego-tree` 0.10.0: when `reparent_from_id_append` moves three or more
//! children, those in the middle keep their old parent.

use ego_tree::{NodeId, NodeRef, Tree, tree};

/// What the specification sees of a node, read through the crate's own methods.
#[derive(sid::Node)]
#[sid(key = NodeId)]
struct Links {
    #[sid(link)]
    parent: Option<NodeId>,
    #[sid(link)]
    prev_sibling: Option<NodeId>,
    #[sid(link)]
    next_sibling: Option<NodeId>,
    #[sid(link)]
    first_child: Option<NodeId>,
    #[sid(link)]
    last_child: Option<NodeId>,
}

sid::sid! {
    well_formed(root) <= children(null, root, null, root);

    children(owner, x, before, last)
        <= emp : { x = null, before = last }
         | exists n f l. x -> Links { parent: owner, prev_sibling: before, next_sibling: n, first_child: f, last_child: l }
             * children(x, f, null, l) * children(owner, n, x, last);
}

fn check<T>(tree: &Tree<T>) -> Result<(), sid::Violation<Option<NodeId>>> {
    let id = |node: Option<NodeRef<'_, T>>| node.map(|node| node.id());
    let links = |node: NodeRef<'_, T>| Links {
        parent: id(node.parent()),
        prev_sibling: id(node.prev_sibling()),
        next_sibling: id(node.next_sibling()),
        first_child: id(node.first_child()),
        last_child: id(node.last_child()),
    };
    let heap = sid::Keyed::new(|| tree.nodes().map(|node| node.id()), |key| tree.get(key).map(links));
    well_formed::check(&heap, Some(tree.root().id()))
}

fn main() {
    let mut tree = tree!("root" => { "old" => { "a", "b", "c" }, "new" });
    let [old, new] = [tree.root().first_child(), tree.root().last_child()].map(|node| node.unwrap().id());
    check(&tree).unwrap();
    println!("The tree is well formed. Now `reparent_from_id_append` moves three children:\n");

    tree.get_mut(new).unwrap().reparent_from_id_append(old);
    let violation = check(&tree).unwrap_err();
    println!("{violation}");
    assert_eq!(violation.path().unwrap().fields().last(), Some("parent"));
    assert_eq!((violation.found(), violation.expected()), (Some(Some(old)), Some(Some(new))));
}

#[test]
fn runs() {
    main();
}
