//! Reachability and strongly connected components, without recursion.

use alloc::{vec, vec::Vec};

/// The nodes that `roots` reach, themselves included, in breadth-first order.
pub fn reachable(edges: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut seen = vec![false; edges.len()];
    let mut is_new = |node: &usize| !core::mem::replace(&mut seen[*node], true);
    let mut order: Vec<usize> = roots.into_iter().filter(&mut is_new).collect();
    let mut next = 0;
    while let Some(&node) = order.get(next) {
        order.extend(edges[node].iter().copied().filter(&mut is_new));
        next += 1;
    }
    order
}

/// The same graph with every edge turned round.
pub fn reversed(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reverse = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        for &to in targets {
            reverse[to].push(from);
        }
    }
    reverse
}

/// The strongly connected components, each after all that it has edges to (Kosaraju).
pub fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let reverse = reversed(edges);
    let mut seen = vec![false; edges.len()];
    let mut finished = Vec::new();
    let mut stack = Vec::new();
    for root in 0..edges.len() {
        if !core::mem::replace(&mut seen[root], true) {
            stack.push((root, 0));
        }
        while let Some((node, edge)) = stack.pop() {
            let Some(&next) = reverse[node].get(edge) else {
                finished.push(node);
                continue;
            };
            stack.push((node, edge + 1));
            if !core::mem::replace(&mut seen[next], true) {
                stack.push((next, 0));
            }
        }
    }
    let mut found = Vec::new();
    for &root in finished.iter().rev() {
        if !core::mem::take(&mut seen[root]) {
            continue;
        }
        let mut component = vec![root];
        let mut next = 0;
        while let Some(&node) = component.get(next) {
            component.extend(edges[node].iter().filter(|&&to| core::mem::take(&mut seen[to])));
            next += 1;
        }
        crate::support::make_set(&mut component);
        found.push(component);
    }
    found
}

/// For each node, whether it lies on a cycle.
pub fn on_cycle(edges: &[Vec<usize>]) -> Vec<bool> {
    let mut cyclic = vec![false; edges.len()];
    for component in components(edges) {
        for &node in &component {
            cyclic[node] = component.len() > 1 || edges[node].contains(&node);
        }
    }
    cyclic
}
