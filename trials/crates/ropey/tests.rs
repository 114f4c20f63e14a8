use super::Rope;
use crate::tree::{Node, NodeChildren, NodeText};
use std::{panic::catch_unwind, sync::Arc};
use trial::{explored, record, rejected};

/// Compares the verdict with that of the crate's own checker, and starts again if the rope is broken.
fn judge(rope: &mut Rope) {
    let is_healthy = catch_unwind(|| (rope.assert_integrity(), rope.assert_invariants())).is_ok();
    assert_eq!(rope.valid().is_ok(), is_healthy);
    if !is_healthy {
        *rope = Rope::new();
    }
}

/// Explores every call but `remove`, and some more.
macro_rules! explore {
    ($rope:ident; $($more:tt)*) => {
        || sid::explore! {
            #![limit(steps = 20_000)]
            let mut $rope = Rope::new();
            invariant $rope.valid();
            step if $rope.len_chars() < 200 {
                $rope.insert(pick!(0..=$rope.len_chars()), &pick!(["a", "\r", "\n", "é語🦀"]).repeat(pick!([1, 5, 20])))
            }
            step if $rope.len_chars() < 200 { $rope.append(Rope::from(pick!(["a", "\n\r"]).repeat(pick!([1, 5, 20])))) }
            step if $rope.len_chars() < 200 { $rope.append($rope.clone()) }
            step $rope.split_off(pick!(0..=$rope.len_chars()));
            step $rope = $rope.split_off(pick!(0..=$rope.len_chars()));
            step { let end = pick!(0..=$rope.len_chars()); $rope = Rope::from($rope.slice(pick!(0..=end)..end)) }
            step $rope.shrink_to_fit();
            $($more)*
        }
    };
}

#[test]
fn all() {
    explored("all", explore!(rope; step { let end = pick!(0..=rope.len_chars()); rope.remove(pick!(0..=end)..end) }));
}

/// No version mends `remove`, so the crate's own checker says which ropes are healthy after it.
#[test]
fn judged() {
    let explore = explore! { rope;
        step { let end = pick!(0..=rope.len_chars()); rope.remove(pick!(0..=end)..end); judge(&mut rope) }
    };
    explored("judged", explore);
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
