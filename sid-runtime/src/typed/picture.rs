//! The picture of the nodes around a fault.

use super::explain::{Explainer, Failure, Leak, Sighting};
use super::pass::Fault;
use super::paths::PathId;
use super::show::Shown;
use crate::violation::picture::{Arrow, CellBox, Picture};
use alloc::{format, vec::Vec};

pub(super) fn of_leak(leak: &Leak) -> Picture {
    let node = |value: &Shown| CellBox { title: format!("{value}"), fields: Vec::new(), is_bad: true };
    Picture { cells: leak.shown.iter().map(node).collect(), ..Picture::default() }
}

/// The nodes on the last steps to the fault, with the links that the pass has read in them.
pub(super) fn of_failure(pass: &Explainer, failure: &Failure) -> Picture {
    let mut nodes: Vec<&Sighting> = Vec::new();
    for sighting in pass.wanted.iter().filter_map(|&path| pass.sighting(path)).filter(|link| link.node.is_some()) {
        if nodes.iter().all(|shown| pass.paths.node(shown.path) != pass.paths.node(sighting.path)) {
            nodes.push(sighting);
        }
    }
    let box_of = |path: PathId| {
        let node = pass.paths.node(path)?;
        nodes.iter().position(|shown| pass.paths.node(shown.path) == Some(node))
    };
    let blames_node = matches!(failure.fault, Fault::Mismatch | Fault::False | Fault::Differs | Fault::WrongOutput(..));
    let arrow = |link: &Sighting| {
        let by_value = || nodes.iter().position(|shown| shown.value == link.value && link.value != Shown::Key(None));
        let is_bad = !blames_node && link.path != PathId::NOWHERE && link.path == failure.subject;
        Arrow {
            name: link.field.clone(),
            value: format!("{}", link.value),
            target: box_of(link.path).or_else(by_value),
            is_bad,
        }
    };

    let cell = |(position, node): (usize, &&Sighting)| CellBox {
        title: format!("{} {}", node.node.unwrap_or_default(), node.value),
        fields: Vec::new(),
        is_bad: blames_node && box_of(failure.subject) == Some(position),
    };
    let mut picture = Picture { cells: nodes.iter().enumerate().map(cell).collect(), ..Picture::default() };
    for link in &pass.sightings {
        let arrows = match link.owner.map(box_of) {
            None => &mut picture.roots,
            Some(Some(owner)) => &mut picture.cells[owner].fields,
            Some(None) => continue,
        };
        // Each rule that was tried has read the link again.
        match arrows.iter_mut().find(|known| known.name == link.field) {
            Some(known) if !known.is_bad => *known = arrow(link),
            Some(_) => {}
            None => arrows.push(arrow(link)),
        }
    }
    picture
}
