use super::Rope;
use crate::tree::{Node, NodeChildren, NodeText};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{cell::RefCell, sync::Arc};
use trial::{Rng, random_runs, record, rejected};

fn text(rng: &mut Rng) -> String {
    let longest = if rng.u8(..8) == 0 { 80 } else { 6 };
    (0..rng.usize(..longest)).map(|_| ['a', 'b', '\r', '\n', 'é', '語', '🦀'][rng.usize(..7)]).collect()
}

fn edit(rope: &mut Rope, rng: &mut Rng) {
    let start = rng.usize(..=rope.len_chars());
    let end = rng.usize(start..=rope.len_chars());
    match rng.u8(..20) {
        0 => rope.shrink_to_fit(),
        1 => drop(rope.split_off(start)),
        2 => *rope = rope.split_off(start),
        3 => *rope = Rope::from(rope.slice(start..end)),
        4 => rope.append(Rope::from_str(&text(rng))),
        5 if rope.len_chars() < 200 => rope.append(rope.clone()),
        6..=9 => rope.remove(start..end),
        _ => rope.insert(start, &text(rng)),
    }
}

/// No version mends `remove`, so the crate's own checker says which ropes are healthy.
#[test]
fn the_verdicts_are_those_of_its_own_checker() {
    let faults = RefCell::new(Vec::new());
    let step = |rope: &mut Rope, rng: &mut Rng| {
        let ours = catch_unwind(AssertUnwindSafe(|| edit(rope, rng)));
        let theirs = catch_unwind(|| (rope.assert_integrity(), rope.assert_invariants()));
        assert_eq!(ours.is_ok(), theirs.is_ok());
        if let Err(panic) = ours {
            faults.borrow_mut().push(*panic.downcast::<String>().unwrap());
            *rope = Rope::new();
        }
    };
    random_runs(|rng| Rope::from_str(&text(rng)), step);
    record("random", &faults.borrow()[0], "after `Rope::remove`");
}

/// A rope of three levels, after `change` to the children of its last branch.
fn damaged(change: impl FnOnce(&mut NodeChildren)) -> Rope {
    let mut branches = NodeChildren::new();
    for _ in 0..2 {
        let mut leaves = NodeChildren::new();
        (0..3).for_each(|_| push(&mut leaves, leaf("a line\r\n")));
        push(&mut branches, Node::Internal(leaves));
    }
    change(Arc::make_mut(&mut branches.nodes_mut()[1]).children_mut());
    branches.update_child_info(1);
    Rope { root: Arc::new(Node::Internal(branches)) }
}

fn push(children: &mut NodeChildren, node: Node) {
    children.push((node.text_info(), Arc::new(node)));
}

fn leaf(text: &str) -> Node {
    Node::Leaf(NodeText::from_str(text))
}

#[test]
fn damage() {
    sid::assert_heap!(damaged(|_| ()).valid());
    let miscounted = damaged(|children| children.info_mut()[1].line_breaks += 1);
    record("sum", &rejected(miscounted.valid(), "cached"), "line_breaks");

    rejected(damaged(|children| drop(children.split_off(1))).valid(), "count >= fewest");
    let ending_in = |last: [Node; 2]| {
        damaged(|children| {
            children.split_off(1);
            Vec::from(last).into_iter().for_each(|node| push(children, node));
        })
    };
    rejected(ending_in([leaf("a"), leaf("")]).valid(), "leaf.len() > 0");
    rejected(ending_in([leaf("a\r"), leaf("\n")]).valid(), "seam_is_break");
    let mut deeper = NodeChildren::new();
    ["a", "b"].iter().for_each(|text| push(&mut deeper, leaf(text)));
    rejected(ending_in([leaf("a"), Node::Internal(deeper)]).valid(), "depths");
}
