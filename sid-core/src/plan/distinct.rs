//! Proofs that a walk meets no cell twice, or can tell cheaply if it does, and so needs no marks.
//!
//! Both are about a *family* of predicates, each with a *root* parameter at which its rules have their
//! one cell. The entry may lead to the family through predicates that are not recursive.

use super::{ById, CallGraph, Id, Mode, PredicateId, Procedure};
use sid_runtime::internal::{NULL, automata::frame::Frame};
use sid_runtime::{Call, PointsTo, SymbolicHeap, System, Var};

/// The most fields that are tried as the link, which bounds the cost of the analysis.
const MOST_LINKS: usize = 16;

/// Each cell points back, by one field, to the cell from which the walk came.
///
/// Take the first cell that is met again. Both times it pointed back to the same cell, which had been
/// met only once. So it is two children of that cell, or else it is the first cell of all. A walk that
/// keeps the children of each cell apart, and watches for the first cell, therefore meets none twice.
#[derive(Clone, Debug)]
pub struct BackLinks {
    /// The root of each predicate of the family. Where a rule has several children, they have a cell
    /// unless they are null, so two that are equal and not null refute it.
    pub roots: ById<PredicateId, Option<Var>>,
    /// The parameter that each points back to.
    backs: ById<PredicateId, Option<Var>>,
    /// False if the first cell points back to null, so that it can be nobody's child.
    pub watches_first: bool,
}

impl BackLinks {
    /// Whether a procedure can compare its cell's back link before it makes any call.
    pub(super) fn is_told_enough(&self, procedure: &Procedure) -> bool {
        let parameters = [self.roots[procedure.predicate], self.backs[procedure.predicate]];
        parameters.into_iter().flatten().all(|parameter| procedure.modes[parameter - 1] != Mode::Unknown)
    }
}

/// One field of the cells of one kind.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Link {
    kind: u64,
    position: usize,
}

/// A rule with at most one cell.
struct Shape<'a> {
    frame: Frame,
    cell: Option<&'a PointsTo>,
    /// Its calls that may have cells.
    children: Vec<&'a Call>,
}

impl Shape<'_> {
    fn field(&self, link: Link) -> Option<Var> {
        *self.cell.filter(|cell| cell.kind() == link.kind)?.fields.get(link.position)?
    }
}

struct Analysis<'a> {
    system: &'a System,
    has_cells: ById<PredicateId, bool>,
    is_recursive: ById<PredicateId, bool>,
    is_reached: ById<PredicateId, bool>,
}

/// How the entry leads to the family.
#[derive(Default)]
struct Approach<'a> {
    /// The rules that read the first cell outside the family.
    headers: Vec<Shape<'a>>,
    /// The recursive predicates that it comes to before any cell, each with the rule that calls it.
    entries: Vec<(PredicateId, Option<Shape<'a>>)>,
}

impl<'a> Analysis<'a> {
    fn new(system: &'a System, entry: PredicateId) -> Self {
        let calls = CallGraph::of(system);
        let with_cells =
            PredicateId::all(system).filter(|&id| system[id].rules.iter().any(|rule| !rule.cells.is_empty()));
        let (has_cells, is_recursive) = (calls.calling(with_cells), calls.recursive());
        Analysis { system, has_cells, is_recursive, is_reached: calls.called_from([entry]) }
    }

    fn shape(&self, rule: &'a SymbolicHeap) -> Option<Shape<'a>> {
        let children = rule.calls.iter().filter(|call| self.has_cells[PredicateId::at(call.predicate)]).collect();
        Some(Shape { frame: Frame::of(rule).filter(|_| rule.cells.len() <= 1)?, cell: rule.cells.first(), children })
    }

    fn shapes(&self, predicate: PredicateId) -> Option<Vec<Shape<'a>>> {
        self.system[predicate].rules.iter().map(|rule| self.shape(rule)).collect()
    }

    /// The parameter that holds `part` of the predicate's first cell.
    fn parameter(&self, predicate: PredicateId, part: impl Fn(&Shape<'_>) -> Option<Var>) -> Option<Var> {
        let shape = self.shape(self.system[predicate].rules.iter().find(|rule| !rule.cells.is_empty())?)?;
        let value = part(&shape)?;
        (1..=self.system[predicate].arity()).find(|&parameter| shape.frame.are_equal(parameter, value))
    }

    fn root(&self, predicate: PredicateId) -> Option<Var> {
        self.parameter(predicate, |shape| Some(shape.cell?.source))
    }

    fn approach(&self, entry: PredicateId) -> Option<Approach<'a>> {
        let (mut approach, mut pending) = (Approach::default(), vec![(entry, None)]);
        let mut is_seen = self.has_cells.map(|_| false);
        while let Some((predicate, caller)) = pending.pop() {
            if self.is_recursive[predicate] {
                approach.entries.push((predicate, caller));
            } else if !std::mem::replace(&mut is_seen[predicate], true) {
                for shape in self.shapes(predicate)? {
                    match (shape.cell, shape.children.as_slice()) {
                        (Some(_), _) => approach.headers.push(shape),
                        (None, []) => {}
                        (None, [only]) => pending.push((PredicateId::at(only.predicate), Some(shape))),
                        (None, _) => return None,
                    }
                }
            }
        }
        Some(approach)
    }

    /// The roots of the family, if each of its rules has its cell there and `fits`, and each child of
    /// such a rule or of a header `is_child`.
    fn family(
        &self,
        approach: &Approach<'_>,
        fits: impl Fn(PredicateId, &Shape<'_>) -> Option<bool>,
        is_child: impl Fn(&Shape<'_>, &Call) -> Option<bool>,
    ) -> Option<ById<PredicateId, Option<Var>>> {
        let children = |shape: &Shape<'_>| -> Option<Vec<PredicateId>> {
            shape
                .children
                .iter()
                .map(|call| is_child(shape, call)?.then_some(PredicateId::at(call.predicate)))
                .collect()
        };
        let mut pending: Vec<PredicateId> = approach.entries.iter().map(|&(predicate, _)| predicate).collect();
        for header in &approach.headers {
            pending.extend(children(header)?);
        }
        let mut roots = self.has_cells.map(|_| None);
        while let Some(predicate) = pending.pop() {
            let root = self.root(predicate)?;
            if roots[predicate].replace(root).is_some() {
                continue;
            }
            for shape in self.shapes(predicate)? {
                let is_rooted =
                    shape.cell.map_or(shape.children.is_empty(), |cell| shape.frame.are_equal(cell.source, root));
                (is_rooted && fits(predicate, &shape)?).then_some(())?;
                pending.extend(children(&shape)?);
            }
        }
        Some(roots)
    }

    fn links(&self) -> Vec<Link> {
        let reached = PredicateId::all(self.system).filter(|&id| self.is_reached[id] && self.is_recursive[id]);
        let first = reached.flat_map(|id| &self.system[id].rules).find_map(|rule| rule.cells.first());
        let links = |cell: &'a PointsTo| (0..cell.fields.len()).map(|position| Link { kind: cell.kind(), position });
        first.into_iter().flat_map(links).take(MOST_LINKS).collect()
    }

    /// Whether the predicate has a cell unless its root is null.
    fn ends_at_null(&self, predicate: PredicateId) -> Option<bool> {
        let root = self.root(predicate)?;
        Some(self.shapes(predicate)?.iter().all(|shape| shape.cell.is_some() || shape.frame.are_equal(root, NULL)))
    }

    fn back_links(&self, approach: &Approach<'_>, link: Link) -> Option<BackLinks> {
        let back = |predicate: PredicateId| self.parameter(predicate, |shape| shape.field(link));
        let points_back = |predicate, shape: &Shape<'_>| {
            Some(shape.cell.is_none() || shape.frame.are_equal(shape.field(link)?, back(predicate)?))
        };
        let is_child = |shape: &Shape<'_>, call: &Call| {
            let (callee, cell) = (PredicateId::at(call.predicate), shape.cell?);
            let [root, back] = [self.root(callee)?, back(callee)?].map(|parameter| call.arguments[parameter - 1]);
            let is_field = cell.fields.iter().flatten().any(|&field| shape.frame.are_equal(field, root));
            let can_be_apart = shape.children.len() == 1 || self.ends_at_null(callee)?;
            Some(is_field && shape.frame.are_equal(back, cell.source) && can_be_apart)
        };
        let roots = self.family(approach, points_back, is_child)?;
        let starts_from_null = |(predicate, caller): &(PredicateId, Option<Shape<'_>>)| {
            let given = caller.as_ref().zip(back(*predicate));
            given.is_some_and(|(shape, back)| shape.frame.are_equal(shape.children[0].arguments[back - 1], NULL))
        };
        let watches_first = !approach.headers.is_empty() || !approach.entries.iter().all(starts_from_null);
        let backs = roots.iter().map(|(predicate, root)| root.and_then(|_| back(predicate))).collect();
        Some(BackLinks { roots, backs, watches_first })
    }

    fn runs_to_null(&self, approach: &Approach<'_>, link: Link) -> bool {
        let goes_on_or_ends = |predicate, shape: &Shape<'_>| match (shape.cell, shape.children.len()) {
            (None, _) => Some(shape.frame.are_equal(self.root(predicate)?, NULL)),
            (Some(_), 0) => Some(shape.frame.are_equal(shape.field(link)?, NULL)),
            (Some(_), children) => Some(children == 1),
        };
        let is_next = |shape: &Shape<'_>, call: &Call| {
            let root = self.root(PredicateId::at(call.predicate))?;
            Some(shape.frame.are_equal(call.arguments[root - 1], shape.field(link)?))
        };
        let is_on_thread = |header: &Shape<'_>| header.children.len() <= 1;
        approach.headers.iter().all(is_on_thread) && self.family(approach, goes_on_or_ends, is_next).is_some()
    }
}

/// The proof by back links for a walk from `entry`, if there is one. The walk must make each rule's
/// comparisons before its calls.
pub fn back_links(system: &System, entry: PredicateId) -> Option<BackLinks> {
    let analysis = Analysis::new(system, entry);
    let approach = analysis.approach(entry)?;
    analysis.links().into_iter().find_map(|link| analysis.back_links(&approach, link))
}

/// Whether a walk from `entry` reads each cell at one field of the cell before, and stops only where
/// that is null. If it met a cell twice it would never stop, which Brent's method detects.
pub fn runs_to_null(system: &System, entry: PredicateId) -> bool {
    let analysis = Analysis::new(system, entry);
    let Some(approach) = analysis.approach(entry) else { return false };
    analysis.links().into_iter().any(|link| analysis.runs_to_null(&approach, link))
}
