//! The picture of the nodes that a pass has seen.

use super::explain::Explainer;
use super::outline;
use super::paths::PathId;
use super::show::Shown;
use super::sites::Fault;
use super::surroundings::{Contents, Sighting};
use crate::violation::picture::{Arrow, CellBox, Picture};
use alloc::{format, vec::Vec};

fn cell(value: &Shown, contents: &Contents, links: &[&Sighting], is_bad: bool) -> CellBox {
    let name = if contents.variant.is_empty() { contents.type_name } else { contents.variant };
    let datum = |(name, value): (&str, _)| Arrow {
        name: if name.is_empty() { "node" } else { name }.into(),
        value,
        ..Arrow::default()
    };
    let is_whole = |name: &str| name.is_empty() && contents.values.len() > 1;
    let fields = contents.data(links).filter(|(name, _)| !is_whole(name)).map(datum).collect();
    CellBox { title: format!("{name} {value}").trim_start().into(), fields, is_bad }
}

/// The nodes of the outline, with their data and the links that the pass has read in them.
pub(super) fn of(pass: &Explainer) -> Picture {
    let (links, paths) = (outline::links(pass), &pass.paths);
    let is_same = |link: &Sighting, node: &Sighting| match paths.node(link.path).zip(paths.node(node.path)) {
        Some((one, other)) => one == other,
        None => link.value == node.value && (link.value != Shown::Key(None) || link.path == node.path),
    };
    let mut seen = Vec::from_iter(links.values().flatten().filter_map(|&link| Some((link, link.contents.as_ref()?))));
    seen.sort_by_key(|(link, _)| (paths.node(link.path).is_none(), link.path));
    let mut nodes: Vec<(&Sighting, &Contents)> = Vec::new();
    for (link, contents) in seen {
        nodes.extend(nodes.iter().all(|(node, _)| !is_same(link, node)).then_some((link, contents)));
    }
    let box_of = |link: &Sighting| nodes.iter().position(|(node, _)| is_same(link, node));
    let (subject, fault) =
        pass.failure.map_or((PathId::NOWHERE, None), |failure| (failure.subject, Some(failure.fault)));
    let blames_node = matches!(fault, Some(Fault::Mismatch | Fault::False | Fault::Differs | Fault::WrongOutput(..)));
    let arrow = |link: &&Sighting| Arrow {
        name: link.field.clone(),
        value: format!("{}", link.value),
        target: box_of(link),
        is_bad: !blames_node && link.path != PathId::NOWHERE && link.path == subject,
    };
    let held = |owner: Option<PathId>| links.get(&owner).map_or(&[][..], Vec::as_slice);
    let bad = pass.surroundings.sighting(subject).and_then(box_of).filter(|_| blames_node);

    let mut picture = Picture { roots: held(None).iter().map(arrow).collect(), ..Picture::default() };
    for (position, (node, contents)) in nodes.iter().enumerate() {
        picture.cells.push(cell(&node.value, contents, held(Some(node.path)), bad == Some(position)));
    }
    for (owner, links) in &links {
        let Some(owner) = owner.and_then(|owner| box_of(pass.surroundings.sighting(owner)?)) else { continue };
        // A node that is read twice has its links twice.
        for arrow in links.iter().map(arrow) {
            let fields = &mut picture.cells[owner].fields;
            fields.retain(|known| known.name != arrow.name || !arrow.is_bad);
            fields.extend(fields.iter().all(|known| known.name != arrow.name).then_some(arrow));
        }
    }
    let leaked = pass.leak.iter().flat_map(|leak| &leak.shown);
    picture.cells.extend(leaked.map(|(value, contents)| cell(value, contents, &[], true)));
    picture
}
