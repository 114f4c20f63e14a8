//! The rules that a fixed point runs on. A predicate with one rule and one caller is spliced into
//! that caller, so its calls are joined knowing the caller's facts and its own states, which may be
//! exponentially many, are never listed.

use crate::logic::system::{SymbolicHeap, System};
use crate::support::graph;
use alloc::{borrow::Cow, vec, vec::Vec};

/// A rule, possibly with callees spliced in.
pub(super) struct Production<'a> {
    pub(super) predicate: usize,
    pub(super) rule: usize,
    pub(super) body: Cow<'a, SymbolicHeap>,
    /// The number of rules that it stands for.
    pub(super) size: u64,
}

/// The productions of all predicates that `roots` reach, and which predicates were spliced away.
pub(super) fn productions<'a>(system: &'a System, roots: &[usize], splice: bool) -> (Vec<Production<'a>>, Vec<bool>) {
    let edges = system.call_graph();
    let needed = graph::reachable(&edges, roots.iter().copied());
    // A root counts as called twice. A reachable cycle always has a member with two callers or a
    // root on it, so splicing ends.
    let mut callers = vec![0_usize; edges.len()];
    for &predicate in needed.iter().flat_map(|&caller| &edges[caller]).chain(roots).chain(roots) {
        callers[predicate] += 1;
    }
    let spliced: Vec<bool> =
        (0..edges.len()).map(|p| splice && callers[p] == 1 && system.definitions[p].rules.len() == 1).collect();
    let mut productions = Vec::new();
    for predicate in needed.into_iter().filter(|&predicate| !spliced[predicate]) {
        for (rule, body) in system.definitions[predicate].rules.iter().enumerate() {
            let mut production = Production { predicate, rule, body: Cow::Borrowed(body), size: 1 };
            if body.calls.iter().any(|call| spliced[call.predicate]) {
                let body = production.body.to_mut();
                let mut pending = core::mem::take(&mut body.calls);
                pending.reverse();
                while let Some(call) = pending.pop() {
                    if spliced[call.predicate] {
                        let callee = &system.definitions[call.predicate].rules[0];
                        pending.extend(body.absorb(callee, &call.arguments).into_iter().rev());
                        production.size += 1;
                    } else {
                        body.calls.push(call);
                    }
                }
            }
            productions.push(production);
        }
    }
    (productions, spliced)
}
