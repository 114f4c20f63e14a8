//! `check_live` against brute force, on nodes that share their targets and on nodes that own them.

use crate::checkers::instances;
use crate::compiled::{LiveVerdict, predicates};
use crate::scaled;
use sid_tests::brute_force::{Cells, footprints};
use sid_tests::{heaps::Instance, rules::Rules};
use std::cell::Cell;
use std::collections::BTreeMap;

#[derive(Default, sid::Node)]
pub struct Shared<'a> {
    #[sid(link)]
    left: Cell<Option<&'a Shared<'a>>>,
    #[sid(link)]
    right: Cell<Option<&'a Shared<'a>>>,
}

#[derive(sid::Node)]
pub struct Owned {
    #[sid(link)]
    left: Option<Box<Owned>>,
    #[sid(link)]
    right: Option<Box<Owned>>,
}

/// The part that the arguments reach, with two links in each cell and a cell behind each link.
fn reachable(Instance { cells, arguments }: Instance) -> Instance {
    let (mut reached, mut pending) = (Cells::new(), arguments.clone());
    while let Some(at) = pending.pop() {
        if at != 0 && !reached.contains_key(&at) {
            let mut fields = cells.get(&at).cloned().unwrap_or_default();
            fields.resize(2, 0);
            pending.extend(&fields);
            reached.insert(at, fields);
        }
    }
    Instance { cells: reached, arguments }
}

/// Takes the tree at `at` out of `cells`, and lists the way to each node. `None` if it is no tree.
fn tree(cells: &mut Cells, at: u64, way: &str, ways: &mut BTreeMap<u64, String>) -> Option<Option<Box<Owned>>> {
    if at == 0 {
        return Some(None);
    }
    let fields = cells.remove(&at)?;
    ways.insert(at, way.into());
    let left = tree(cells, fields[0], &format!("{way}l"), ways)?;
    Some(Some(Box::new(Owned { left, right: tree(cells, fields[1], &format!("{way}r"), ways)? })))
}

fn assert_right(rules: &Rules, predicate: usize, instance: &Instance, verdict: &LiveVerdict) {
    let expected = footprints(rules, predicate, &instance.arguments, &instance.cells);
    let is_right = match verdict {
        Ok(count) => expected.iter().any(|cells| cells.len() == *count),
        Err(violation) => expected.is_empty() && !violation.is_undecided(),
    };
    assert!(is_right, "p{predicate} on {instance:?} of\n{rules}\ngave {verdict:?}");
}

#[test]
fn live_checks_agree_with_brute_force() {
    let mut trees = 0;
    for (rules, predicate, checkers) in predicates() {
        let Some((check_shared, check_owned)) = checkers.live else { continue };
        for instance in instances(rules, predicate, 5).into_iter().map(reachable).filter(|live| live.cells.len() <= 6) {
            let nodes: BTreeMap<u64, Shared<'_>> = instance.cells.keys().map(|&at| (at, Shared::default())).collect();
            for (at, fields) in &instance.cells {
                nodes[at].left.set(nodes.get(&fields[0]));
                nodes[at].right.set(nodes.get(&fields[1]));
            }
            let roots: Vec<_> = instance.arguments.iter().map(|at| nodes.get(at)).collect();
            assert_right(rules, predicate, &instance, &check_shared(&roots));

            let (mut rest, mut ways) = (instance.cells.clone(), BTreeMap::new());
            if let Some(root) = tree(&mut rest, instance.arguments[0], "", &mut ways).filter(|_| rest.is_empty()) {
                let node = |at| {
                    ways.get(at)?.chars().try_fold(root.as_deref()?, |node, turn| {
                        if turn == 'l' { node.left.as_deref() } else { node.right.as_deref() }
                    })
                };
                let roots: Vec<_> = instance.arguments.iter().map(node).collect();
                assert_right(rules, predicate, &instance, &check_owned(&roots));
                trees += 1;
            }
        }
    }
    assert!(trees > scaled(100));
}
