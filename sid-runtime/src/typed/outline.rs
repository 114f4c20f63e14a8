//! The nodes that a pass has seen, as an indented tree.

use super::explain::Explainer;
use super::paths::{Facts, PathId};
use super::show::Shown;
use super::sites::Fault;
use super::surroundings::{Contents, Sighting};
use alloc::{collections::BTreeMap, format, string::String, vec::Vec};

/// The most characters of one value, and of all those of a node.
const VALUE: usize = 40;
const VALUES: usize = 80;
/// From this depth on, an only child is not indented.
const DEEP: usize = 8;

fn shortened(text: &str, most: usize) -> String {
    let text = text.replace('\n', " ");
    text.char_indices().nth(most).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

impl Contents {
    /// The values that have a text, but for those that hold one of these `links`.
    pub(super) fn data<'a>(&'a self, links: &'a [&Sighting]) -> impl Iterator<Item = (&'a str, String)> {
        let holds = |name: &str, link: &Sighting| {
            link.field.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
        };
        let data = self.values.iter().filter(move |(name, _)| !links.iter().any(|link| holds(name, link)));
        data.filter_map(|(name, text)| Some((*name, shortened(text.as_ref()?, VALUE))))
    }

    /// The text with the name of the node's type, if there is any.
    pub(super) fn named(&self) -> Option<String> {
        let text = Some(self.text(&[])).filter(|text| !text.is_empty())?;
        Some(if text.starts_with('{') { format!("{} {text}", self.type_name).trim_start().into() } else { text })
    }

    /// `Leaf { key: 5 }`, or the text of the whole node if that is known.
    pub(super) fn text(&self, links: &[&Sighting]) -> String {
        if let Some((_, Some(whole))) = self.values.iter().find(|(name, _)| name.is_empty()) {
            return shortened(whole, VALUES);
        }
        let fields = Vec::from_iter(self.data(links).map(|(name, text)| format!("{name}: {text}")));
        match shortened(&fields.join(", "), VALUES) {
            fields if fields.is_empty() => self.variant.into(),
            fields => format!("{} {{ {fields} }}", self.variant).trim_start().into(),
        }
    }
}

/// The links of each node that has been seen, and under `None` the roots. Each rule that is tried reads a link
/// again, so of those with one name only the most telling stay.
pub(super) fn links(pass: &Explainer) -> BTreeMap<Option<PathId>, Vec<&Sighting>> {
    let ends = pass.failure.as_ref().map(|failure| [failure.subject, failure.other]);
    let is_chosen = |link: &Sighting| pass.surroundings.chosen.contains_key(&link.path);
    let stays = |link: &Sighting| {
        is_chosen(link) && (pass.paths.is(link.path, Facts::READ) || ends.is_some_and(|ends| ends.contains(&link.path)))
    };
    let mut all: BTreeMap<_, Vec<&Sighting>> = BTreeMap::new();
    for link in &pass.surroundings.sightings {
        let known = all.entry(link.owner).or_default();
        match known.iter_mut().find(|other| other.field == link.field) {
            Some(other) if !stays(other) => *other = if is_chosen(other) && !is_chosen(link) { *other } else { link },
            Some(_) if !stays(link) => {}
            _ => known.push(link),
        }
    }
    all
}

struct Lines<'a> {
    pass: &'a Explainer,
    links: BTreeMap<Option<PathId>, Vec<&'a Sighting>>,
}

impl<'a> Lines<'a> {
    fn of(&self, node: &Sighting) -> &[&'a Sighting] {
        self.links.get(&Some(node.path)).map_or(&[], Vec::as_slice)
    }

    fn is_chosen(&self, link: &Sighting) -> bool {
        self.pass.surroundings.chosen.contains_key(&link.path)
    }

    fn path(&self, link: &Sighting) -> String {
        self.pass.paths.public(link.path).map(|path| format!("{path}")).unwrap_or_default()
    }

    /// An earlier link to the same node, whose children are under that.
    fn twin(&self, link: &Sighting) -> Option<&'a Sighting> {
        let (paths, mut all) = (&self.pass.paths, self.pass.surroundings.sightings.iter());
        let is_same = |other: &Sighting| match paths.node(link.path) {
            Some(node) => paths.node(other.path) == Some(node),
            None => other.value == link.value && matches!(link.value, Shown::Address(_)),
        };
        let is_used = |other: &Sighting| other.contents.is_some() && paths.is(other.path, Facts::USED);
        all.find(|other| other.path != link.path && is_used(other) && is_same(other))
            .filter(|_| !paths.is(link.path, Facts::USED))
    }

    /// All of a line but the link's name.
    fn rest(&self, link: &Sighting) -> String {
        let (links, twin) = (self.of(link), self.twin(link));
        let mut text = match &link.value {
            Shown::Null | Shown::Key(Some(_)) => format!(" = {}", shortened(&format!("{}", link.value), VALUE)),
            Shown::Gone(_) => " = a dropped node".into(),
            Shown::Address(_) | Shown::Key(None) => String::new(),
        };
        let is_read = self.pass.paths.is(link.path, Facts::READ);
        let failure = self.pass.failure.as_ref();
        let mark =
            match failure.map(|failure| (failure.subject == link.path, failure.other == link.path, failure.fault)) {
                Some((true, ..)) => "  ◀ here",
                Some((_, true, Fault::UsedTwice | Fault::Cycle)) => "  ◀ the same node",
                Some((_, true, _)) => "  ◀ compared with this",
                _ => "",
            };
        text += &match (twin, &link.contents) {
            (Some(twin), _) => format!("  → {}", self.path(twin)),
            (_, Some(contents)) => format!("  {}", contents.text(links)).trim_end().into(),
            _ if self.pass.paths.is(link.path, Facts::RECALLED) => "  (shared)".into(),
            _ if !is_read && mark.is_empty() => "  (not reached)".into(),
            _ => String::new(),
        };
        let has_more = self.pass.surroundings.chosen.get(&link.path).is_some_and(|chosen| chosen.has_more);
        let goes_on =
            link.contents.as_ref().is_some_and(|it| it.goes_on) && !self.pass.paths.is(link.path, Facts::USED);
        let is_cut = has_more || twin.is_none() && goes_on && !links.iter().any(|link| self.is_chosen(link));
        text + if is_cut { "  …" } else { "" } + mark
    }
}

/// The lines, with a break before each.
pub(super) fn of(pass: &Explainer) -> String {
    let (lines, mut text) = (Lines { pass, links: links(pass) }, String::new());
    let is_top = |link: &&&Sighting| link.owner.is_none_or(|owner| pass.surroundings.sighting(owner).is_none());
    let mut tops = Vec::from_iter(lines.links.values().flatten().filter(is_top).filter(|link| lines.is_chosen(link)));
    tops.sort_by_key(|link| link.path);
    // Each link, with what stands before its name and before those of its children.
    let mut pending = Vec::from_iter(tops.into_iter().rev().map(|&link| (link, lines.path(link), String::new(), 0)));
    while let Some((link, head, indent, depth)) = pending.pop() {
        text += &format!("\n{head}{}", lines.rest(link));
        let children = Vec::from_iter(lines.of(link).iter().filter(|child| lines.is_chosen(child)));
        for (position, &&child) in children.iter().rev().enumerate() {
            let (branch, below) = match position {
                0 if children.len() == 1 && depth >= DEEP && !indent.ends_with("│  ") => ("↓ ", ""),
                0 => ("└─ ", "   "),
                _ => ("├─ ", "│  "),
            };
            pending.push((child, format!("{indent}{branch}{}", child.field), indent.clone() + below, depth + 1));
        }
    }
    for (value, contents) in pass.leak.iter().flat_map(|leak| &leak.shown) {
        let key = if let Shown::Key(Some(key)) = value { format!(" = {key}") } else { String::new() };
        text += format!("\nleft over{key}  {}", contents.text(&[])).trim_end();
    }
    text
}
