//! The nodes around a fault: which of them an outline has, and what a pass sees of those.

use super::paths::{Facts, PathId, Paths};
use super::show::Shown;
use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::{string::String, vec, vec::Vec};

/// How many nodes above a fault are shown.
const ABOVE: usize = 5;
/// The most links of one node that are noted besides those to chosen nodes.
const MOST_LINKS: usize = 12;

/// A named value, with its text if it has one.
pub(super) type Value = (&'static str, Option<String>);

/// What the patterns of the rules find in a node.
#[derive(Default)]
pub(super) struct Contents {
    pub(super) type_name: &'static str,
    pub(super) variant: &'static str,
    pub(super) values: Vec<Value>,
    /// Whether it may have children.
    pub(super) goes_on: bool,
}

/// A link near the fault.
pub(super) struct Sighting {
    /// It is nowhere if the link was only compared.
    pub(super) path: PathId,
    /// The node that holds it, unless it is a root.
    pub(super) owner: Option<PathId>,
    pub(super) field: String,
    pub(super) value: Shown,
    pub(super) contents: Option<Contents>,
}

/// A link that gets a line of the outline.
#[derive(Default)]
pub(super) struct Chosen {
    /// Whether the rules have read its node.
    pub(super) is_read: bool,
    /// Whether its node has links that lead on and are not chosen.
    pub(super) has_more: bool,
    sighting: Option<usize>,
    links: usize,
}

#[derive(Default)]
pub(super) struct Surroundings {
    pub(super) chosen: BTreeMap<PathId, Chosen>,
    pub(super) sightings: Vec<Sighting>,
    /// The roots that have been noted besides the chosen ones.
    roots: usize,
}

/// The `most` links that lie nearest to the first of the `ends`, or else to the roots, and the last few steps to each end.
fn nearest(paths: &Paths, ends: &[PathId], most: usize) -> Vec<PathId> {
    const FAR: u32 = u32::MAX;
    let (mut distances, mut links) = (vec![FAR; paths.all().len()], Vec::new());
    let (centre, mut to_roots) = (ends.first().map_or(0, |end| end.0), if ends.is_empty() { 0 } else { FAR });
    for (position, &end) in ends.iter().enumerate() {
        for (distance, link) in (0..=ABOVE as u32).zip(core::iter::successors(Some(end), |&link| paths.owner(link))) {
            links.extend((!links.contains(&link)).then_some(link));
            if position == 0 {
                distances[link.0 as usize] = distance;
                to_roots = if paths.owner(link).is_none() { distance + 2 } else { FAR };
            }
        }
    }
    let mut best = BinaryHeap::new();
    // A link comes after the node that holds it.
    for link in paths.all().filter(|&link| paths.is(link, Facts::LEADS_ON) && !links.contains(&link)) {
        let distance = paths.owner(link).map_or(to_roots, |owner| distances[owner.0 as usize].saturating_add(1));
        distances[link.0 as usize] = distance;
        best.extend((distance != FAR).then_some((distance, link.0.abs_diff(centre), link)));
        if best.len() + links.len() > most {
            best.pop();
        }
    }
    links.into_iter().chain(best.into_iter().map(|(.., link)| link)).collect()
}

impl Surroundings {
    /// Those for a pass that takes the same `paths` again.
    pub(super) fn around(paths: &Paths, ends: &[PathId], most: usize) -> Surroundings {
        let choose = |link| (link, Chosen { is_read: paths.is(link, Facts::READ), ..Chosen::default() });
        let mut chosen = BTreeMap::from_iter(nearest(paths, ends, most).into_iter().map(choose));
        for link in paths.all().filter(|&link| paths.is(link, Facts::LEADS_ON)) {
            if !chosen.contains_key(&link)
                && let Some(owner) = paths.owner(link).and_then(|owner| chosen.get_mut(&owner))
            {
                owner.has_more = true;
            }
        }
        Surroundings { chosen, ..Surroundings::default() }
    }

    /// Notes a link, if it is chosen or one of the first in a chosen node.
    pub(super) fn sight(&mut self, paths: &Paths, path: PathId, value: &dyn Fn() -> Shown) {
        if self.chosen.is_empty() {
            return;
        }
        let owner = paths.owner(path);
        if let Some(chosen) = self.chosen.get_mut(&path) {
            chosen.sighting = Some(self.sightings.len());
        } else if !self.has_room(owner) {
            return;
        }
        self.sightings.push(Sighting { path, owner, field: paths.field(path), value: value(), contents: None });
    }

    fn has_room(&mut self, owner: Option<PathId>) -> bool {
        let count = match owner {
            Some(owner) => self.chosen.get_mut(&owner).map(|chosen| &mut chosen.links),
            None => Some(&mut self.roots),
        };
        count.filter(|count| **count < MOST_LINKS).map(|count| *count += 1).is_some()
    }

    /// A link was only compared, and the next takes its number.
    pub(super) fn forget(&mut self, link: PathId) {
        let Some(mut sighting) = self.sightings.pop_if(|sighting| sighting.path == link) else { return };
        let was_counted = self.chosen.get_mut(&link).map(|chosen| chosen.sighting = None).is_none();
        if was_counted || self.has_room(sighting.owner) {
            sighting.path = PathId::NOWHERE;
            self.sightings.push(sighting);
        }
    }

    /// The position among the sightings of a chosen link.
    pub(super) fn position(&self, path: PathId) -> Option<usize> {
        self.chosen.get(&path)?.sighting
    }

    pub(super) fn sighting(&self, path: PathId) -> Option<&Sighting> {
        self.sightings.get(self.position(path)?)
    }
}
