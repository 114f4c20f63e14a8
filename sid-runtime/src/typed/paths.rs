//! How a pass came to each link that it read, as a tree of steps from `self`.

use crate::violation::Path;
use alloc::{format, string::String, vec::Vec};

/// A step of [`Paths`], and so the path to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PathId(pub(super) u32);

impl PathId {
    /// The path to what was not reached from anywhere.
    pub const NOWHERE: PathId = PathId(u32::MAX);
}

/// A node that a pass has read: the position of its location type, and its address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity(pub u16, pub usize);

/// What a step does to a path.
pub enum Text {
    /// It begins one, with an expression such as `self.root`.
    Start(&'static str),
    /// It adds a field such as `.next`, or the `*` for a node that is its own link. If that ends in a `(`, the
    /// position of an item is an argument and not an index.
    Step(&'static str),
}

/// The reference is thin, since there is a step for each node.
pub type Label = &'static Text;

/// The most steps from a node to a link that it holds. Links that are computed from each other may go on and on.
const FARTHEST: usize = 16;

bitflags::bitflags! {
    #[derive(Clone, Copy)]
    pub(super) struct Facts: u16 {
        /// It is a link that is not null, and whose node the rules may read.
        const LEADS_ON = 1;
        const READ = 2;
        const USED = 4;
        /// Its node is shared, and the call for it was made before.
        const RECALLED = 8;
        /// It is the `self` of a method that a rule has called.
        const RECEIVER = 16;
    }
}

struct Step {
    from: PathId,
    /// An item of a `for` has none.
    label: Option<Label>,
    /// The position of an item, or the address of the node that was read here.
    number: usize,
    location: u16,
    facts: Facts,
}

pub(super) struct Paths {
    steps: Vec<Step>,
    /// Where the paths of the running method start.
    pub(super) receiver: PathId,
}

/// Whether a field can follow an expression without parentheses.
fn is_postfix(expression: &str) -> bool {
    let mut depth = 0;
    expression.replace("..", " ").chars().all(|character| {
        depth += i32::from("([{".contains(character));
        let is_inside = depth > 0;
        depth -= i32::from(")]}".contains(character));
        is_inside || character.is_alphanumeric() || "_.:#".contains(character)
    })
}

impl Paths {
    pub(super) fn new() -> Paths {
        Paths { steps: Vec::new(), receiver: PathId::NOWHERE }
    }

    pub(super) fn all(&self) -> impl DoubleEndedIterator<Item = PathId> + ExactSizeIterator + use<> {
        (0..self.steps.len() as u32).map(PathId)
    }

    fn get(&self, path: PathId) -> Option<&Step> {
        self.steps.get(path.0 as usize)
    }

    fn push(&mut self, from: PathId, label: Option<Label>, number: usize) -> PathId {
        // Past this many steps, a violation has no path.
        let Some(next) = u32::try_from(self.steps.len()).ok().filter(|&next| next != u32::MAX) else {
            return PathId::NOWHERE;
        };
        let from = if from == PathId::NOWHERE { self.receiver } else { from };
        self.steps.push(Step { from, label, number, location: 0, facts: Facts::empty() });
        PathId(next)
    }

    pub(super) fn step(&mut self, from: PathId, label: Label) -> PathId {
        self.push(from, Some(label), 0)
    }

    pub(super) fn index(&mut self, collection: PathId, index: usize) -> PathId {
        self.push(collection, None, index)
    }

    /// The item after `latest`, which is the previous item or else the collection.
    pub(super) fn item(&mut self, latest: PathId) -> PathId {
        match self.get(latest) {
            Some(&Step { from, label: None, number, .. }) => self.push(from, None, number + 1),
            _ => self.push(latest, None, 0),
        }
    }

    /// The position of an item.
    pub(super) fn position(&self, item: PathId) -> usize {
        self.get(item).map_or(0, |step| step.number)
    }

    /// Drops a step that nothing will ask about, if it is the last.
    pub(super) fn forget(&mut self, path: PathId) {
        if path.0 as usize + 1 == self.steps.len() {
            self.steps.pop();
        }
    }

    pub(super) fn note(&mut self, path: PathId, facts: Facts) {
        if let Some(step) = self.steps.get_mut(path.0 as usize) {
            step.facts |= facts;
        }
    }

    pub(super) fn note_read(&mut self, path: PathId, node: Identity) {
        if let Some(step) = self.steps.get_mut(path.0 as usize) {
            (step.facts, step.location, step.number) = (step.facts | Facts::READ, node.0, node.1);
        }
    }

    pub(super) fn is(&self, path: PathId, facts: Facts) -> bool {
        self.get(path).is_some_and(|step| step.facts.contains(facts))
    }

    /// The node that was read at `path`.
    pub(super) fn node(&self, path: PathId) -> Option<Identity> {
        self.get(path).filter(|step| step.facts.contains(Facts::READ)).map(|step| Identity(step.location, step.number))
    }

    /// Where the running method has used the node at `path`, in order.
    pub(super) fn uses(&self, path: PathId) -> impl DoubleEndedIterator<Item = PathId> {
        let receiver = |other| self.back_from(other).find(|&step| self.is(step, Facts::RECEIVER));
        self.all().filter(move |&other| {
            self.is(other, Facts::USED)
                && self.node(other) == self.node(path)
                && receiver(other).unwrap_or(PathId::NOWHERE) == self.receiver
        })
    }

    /// `path` and the steps that led to it, back to the root.
    fn back_from(&self, path: PathId) -> impl Iterator<Item = PathId> {
        let known = |path: PathId| self.get(path).map(|_| path);
        core::iter::successors(known(path), move |&path| known(self.get(path)?.from))
    }

    /// The node that holds the link at `path`.
    pub(super) fn owner(&self, path: PathId) -> Option<PathId> {
        self.back_from(path).skip(1).take(FARTHEST).find(|&earlier| self.is(earlier, Facts::READ))
    }

    /// What a step adds, and whether it begins a path.
    fn text(&self, path: PathId) -> (String, bool) {
        let step = &self.steps[path.0 as usize];
        match step.label {
            Some(&Text::Step(text)) => (text.into(), false),
            Some(&Text::Start(text)) => match text.strip_prefix("self").filter(|_| self.is(step.from, Facts::RECEIVER))
            {
                Some(rest) if is_postfix(text) && (rest.is_empty() || rest.starts_with(['.', '['])) => {
                    (rest.into(), false)
                }
                _ => (text.into(), true),
            },
            None => match self.get(step.from).and_then(|collection| collection.label) {
                Some(Text::Start(text) | Text::Step(text)) if text.ends_with('(') => {
                    (format!("{})", step.number), false)
                }
                _ => (format!("[{}]", step.number), false),
            },
        }
    }

    /// The texts of the steps to `path`, from its start or else from after `end`.
    fn texts(&self, path: PathId, end: Option<PathId>) -> Vec<String> {
        let mut texts = Vec::new();
        for (text, is_start) in self.back_from(path).take_while(|&step| Some(step) != end).map(|step| self.text(step)) {
            if is_start && !texts.is_empty() && !is_postfix(&text) {
                texts.push(format!("({text})"));
            } else if !text.is_empty() {
                texts.push(text);
            }
            if is_start {
                break;
            }
        }
        texts.reverse();
        texts
    }

    /// Whether the text of `path` goes on from that of an `earlier` step.
    pub(super) fn leads_through(&self, path: PathId, earlier: PathId) -> bool {
        self.back_from(path).find(|&step| step == earlier || self.text(step).1) == Some(earlier)
    }

    /// The path to `path` from the node that holds it, or else from the root.
    pub(super) fn field(&self, path: PathId) -> String {
        match self.owner(path) {
            None => self.public(path).map(|path| format!("{path}")).unwrap_or_default(),
            owner => self.texts(path, owner).concat().trim_start_matches('.').into(),
        }
    }

    pub(super) fn public(&self, id: PathId) -> Option<Path> {
        let mut texts = self.texts(id, None).into_iter();
        let root = texts.next()?;
        let (mut path, mut field) = match root.strip_prefix("self.").filter(|_| is_postfix(&root)) {
            Some(field) => (Path::new("self".into()), format!(".{field}")),
            None => (Path::new(root), String::new()),
        };
        for text in texts {
            if text.starts_with(['.', '*']) {
                path.extend(&core::mem::take(&mut field));
            }
            field += if text == "*" { ".*" } else { &text };
        }
        path.extend(&field);
        Some(path)
    }
}
