//! A violation from the furthest failure of a search: its sentence, its paths and its picture.

use super::Query;
use super::bindings::{NONE, Term};
use super::cells::{Cells, State};
use super::diagnose::{Atom, Fault, diagnose};
use super::machine::Furthest;
use crate::logic::print::joined;
use crate::logic::system::{Definition, PointsTo};
use crate::support::intern::Numbering;
use crate::violation::picture::{Arrow, CellBox, Picture};
use crate::violation::{Cause, Facts, Path, Rule, Violation};
use alloc::{boxed::Box, format, string::String, vec, vec::Vec};

/// How many cells a message lists, and how many of a path a picture shows.
const SHOWN: usize = 5;
/// The most cells in a picture.
const PICTURED: usize = 16;

fn bare(checked: &Definition, cause: Cause, detail: String) -> Facts<u32> {
    *Violation::new(checked.head(), cause, detail).0
}

pub(super) fn undecided(checked: &Definition, steps: u64) -> Violation<u32> {
    let detail =
        format!("the search gave up after {steps} steps; `Heap::with_budget` or `#[budget(steps)]` allows more");
    Violation(Box::new(bare(checked, Cause::Undecided, detail)))
}

struct Explainer<'a, 'c> {
    query: &'a Query<'a>,
    checked: &'a Definition,
    cells: &'a mut Cells<'c>,
    /// For each cell in use, the link that led to it.
    reached_by: Vec<Option<u32>>,
}

pub(super) fn explain(
    query: &Query<'_>,
    checked: &Definition,
    cells: &mut Cells<'_>,
    furthest: &Furthest,
) -> Violation<u32> {
    // Rules that the arguments rule out have not read their cells, and may still be the ones meant.
    if cells.source.is_listed() {
        furthest.arguments.iter().filter(|term| term.is_value()).for_each(|term| _ = cells.get(term.id));
    }
    let mut reached_by =
        vec![
            None;
            cells.links.iter().chain(furthest.marks.iter().map(|mark| &mark.id)).max().map_or(0, |&id| id as usize + 1)
        ];
    furthest.marks.iter().for_each(|mark| reached_by[mark.id as usize] = Some(mark.origin));
    let Some(goal) = furthest.goal else { return Explainer { query, checked, cells, reached_by }.leak() };
    let (predicate, fault, claimed) = diagnose(query, cells, goal, furthest);
    reached_by.resize(claimed.iter().map(|mark| mark.id as usize + 1).fold(reached_by.len(), usize::max), None);
    claimed.iter().for_each(|mark| reached_by[mark.id as usize] = Some(mark.origin));
    let mut explainer = Explainer { query, checked, cells, reached_by };
    let definition = &query.system.definitions[predicate];
    let mut facts = match fault {
        Some((rule, fault)) => explainer.fault(definition, rule, fault),
        None => {
            let shown = furthest
                .arguments
                .iter()
                .map(|term| if term.is_value() { explainer.value(term.id) } else { "_".into() });
            let call = format!("{}({})", definition.name.text, joined(shown, ", "));
            let mut facts = bare(checked, Cause::NoMatch, format!("no rule for `{call}` fits the cells that are left"));
            facts.report.picture =
                explainer.picture(furthest.arguments.iter().copied().filter(|term| term.is_value()), None, &[]);
            facts
        }
    };
    facts.report.predicate = Some(definition.name.text.clone());
    facts.report.picture.caption.clone_from(&facts.report.detail);
    Violation(Box::new(facts))
}

impl Explainer<'_, '_> {
    fn value(&self, value: u32) -> String {
        if value == 0 { "null".into() } else { self.cells.source.show(value) }
    }

    fn reached_by(&self, cell: u32) -> Option<u32> {
        self.reached_by.get(cell as usize).copied().flatten()
    }

    /// The links from `origin` back to an argument or to a cell that was guessed.
    fn trail(&self, origin: u32) -> impl Iterator<Item = u32> {
        let link = |origin: u32| (origin != NONE).then_some(origin);
        core::iter::successors(link(origin), move |&origin| {
            self.reached_by(self.cells.owners[origin as usize]).and_then(link)
        })
    }

    /// The names of a cell's type and fields: its own, or else those of a rule's record that fits.
    fn names(&self, cell: u32) -> (Option<String>, Vec<String>) {
        let count = self.cells.peek(cell).count as usize;
        let from_rules = || {
            let atoms = self
                .query
                .system
                .definitions
                .iter()
                .flat_map(|definition| &definition.rules)
                .flat_map(|rule| &rule.cells);
            let mut records = atoms.filter(|atom| atom.fields.len() == count).map(|atom| atom.record.as_ref());
            let first = records.next()??;
            records
                .all(|other| other.is_some_and(|other| other.kind == first.kind))
                .then(|| (first.name.clone(), first.fields.clone()))
        };
        let (name, mut fields) = self.cells.source.names(cell).or_else(from_rules).unzip();
        let fields = fields.take_if(|fields| fields.len() == count);
        (name, fields.unwrap_or_else(|| (0..count).map(|index| format!("{index}")).collect()))
    }

    fn argument_name(&self, origin: u32) -> String {
        self.checked.parameters.get(origin as usize).map_or_else(|| "argument".into(), |name| name.text.clone())
    }

    fn path(&self, term: Term) -> Option<Path> {
        let mut path = Path::new(String::new());
        let mut fields = Numbering::default();
        let mut last = None;
        for origin in self.trail(term.origin) {
            last = Some(origin);
            let owner = self.cells.owners[origin as usize];
            if owner == NONE {
                break;
            }
            let cell = self.cells.peek(owner);
            let (name, new) = fields.insert((cell.kind, cell.count, origin - cell.start));
            if new {
                path.names.push(self.names(owner).1.swap_remove((origin - cell.start) as usize));
            }
            match path.runs.last_mut() {
                Some((same, times)) if *same == name => *times += 1,
                _ => path.runs.push((name, 1)),
            }
        }
        path.runs.reverse();
        path.root = match self.cells.owners[last? as usize] {
            NONE => self.argument_name(last?),
            guessed => format!("[{}]", self.value(guessed)),
        };
        Some(path)
    }

    fn fault(
        &mut self,
        definition: &Definition,
        number: usize,
        Fault { cause, atom, found, other }: Fault,
    ) -> Facts<u32> {
        let (system, rule) = (self.query.system, &definition.rules[number]);
        let (path, other_path) = (found.and_then(|term| self.path(term)), other.and_then(|term| self.path(term)));
        let subject = path.as_ref().map_or_else(|| "the value".into(), |path| format!("`{path}`"));
        let is = format!("{subject} is {}", found.map(|term| self.value(term.id)).unwrap_or_default());
        let other_value = other.map(|term| self.value(term.id)).unwrap_or_default();
        let detail = match (cause, &other_path, atom) {
            (Cause::WrongValue, Some(other), _) => format!("{is}, but should be {other_value} (`{other}`)"),
            (Cause::WrongValue, None, _) => format!("{is}, but should be {other_value}"),
            (Cause::ForbiddenValue, Some(other), _) => format!("{is}, but should differ from `{other}`"),
            (Cause::ForbiddenValue, None, _) => format!("{is}, which it should not be"),
            (Cause::NoCell, ..) if found.is_some_and(Term::is_null) => format!("{is}, but should point to a cell"),
            (Cause::NoCell, ..) => format!("{is}, and there is no cell there"),
            (Cause::UsedTwice, Some(other), _) => format!("{is}, a cell that is already used as `{other}`"),
            (Cause::UsedTwice, None, _) => format!("{is}, a cell that is already in use"),
            (Cause::WrongShape, _, Atom::Cell(cell)) => {
                format!("{is}, {}", self.shapes(found.map_or(0, |term| term.id), &rule.cells[cell]))
            }
            _ => "none of the cells that are left fits".into(),
        };
        let mut facts = bare(self.checked, cause, detail);
        facts.report.atom = Some(system.print(rule, |printer| match atom {
            Atom::Cell(index) => printer.cell(&rule.cells[index]),
            Atom::Call(index) => printer.call(&rule.calls[index]),
            Atom::Comparison(index) => printer.comparison(&rule.pure[index]),
        }));
        facts.report.rule = Some((number, Rule::Text(format!("{} <= {}", definition.head(), system.show(rule)))));
        facts.report.picture = self.picture(found.into_iter().chain(other), found.map(|term| term.origin), &[]);
        (facts.report.path, facts.report.other_path) = (path, other_path);
        facts.found = found.map(|term| term.id);
        facts.expected = other.filter(|_| cause == Cause::WrongValue).map(|term| term.id);
        facts
    }

    fn shapes(&self, cell: u32, atom: &PointsTo) -> String {
        let count = self.cells.peek(cell).count;
        match (self.cells.source.names(cell), &atom.record) {
            (Some((name, _)), Some(record)) if name != record.name => {
                format!("a `{name}` where a `{}` should be", record.name)
            }
            (Some((name, _)), Some(_)) if count as usize == atom.fields.len() => {
                format!("a `{name}` of another module")
            }
            _ => format!(
                "a cell with {count} field{} where the rule has {}",
                if count == 1 { "" } else { "s" },
                atom.fields.len()
            ),
        }
    }

    fn leak(mut self) -> Violation<u32> {
        let all = self.cells.all().1 as usize;
        let mut leftover = self.cells.listing().entries[..all].to_vec();
        leftover.retain(|&cell| self.reached_by(cell).is_none());
        let listed = joined(leftover.iter().take(SHOWN).map(|&cell| self.value(cell)), ", ");
        let detail = match leftover.len() {
            0 => "the heap counts more cells than it lists".into(),
            1 => format!("cell {listed} is left over"),
            count if count <= SHOWN => format!("{count} cells are left over: {listed}"),
            count => format!("{count} cells are left over: {listed}, …"),
        };
        let mut facts = bare(self.checked, Cause::Leak, detail);
        let arguments: Vec<Term> = (0..self.checked.arity() as u32).map(|origin| self.cells.link(origin)).collect();
        facts.report.picture = self.picture(arguments.into_iter(), None, &leftover[..leftover.len().min(SHOWN)]);
        facts.report.picture.caption.clone_from(&facts.report.detail);
        facts.leftover = leftover;
        Violation(Box::new(facts))
    }

    /// The cells on the last steps to each of `around`, the `bad` cells, and their neighbours.
    fn picture(&mut self, around: impl Iterator<Item = Term>, bad_link: Option<u32>, bad: &[u32]) -> Picture {
        let mut wanted = Vec::new();
        for term in around {
            let start = wanted.len();
            wanted.extend(self.trail(term.origin).take(SHOWN).map(|origin| self.cells.owners[origin as usize]));
            wanted[start..].reverse();
            wanted.push(term.id);
        }
        wanted.extend(bad);
        let (mut shown, mut next) = (Numbering::default(), 0);
        while let Some(&at) = wanted.get(next).filter(|_| shown.keys().len() < PICTURED) {
            next += 1;
            if at == NONE {
                continue;
            }
            // A link of a live structure that the check has not followed may dangle.
            let cell = if self.cells.source.is_listed() { self.cells.get(at) } else { self.cells.peek(at) };
            if matches!(cell.state, State::Free | State::Marked) && shown.insert(at).1 {
                wanted.extend(&self.cells.links[cell.start as usize..][..cell.count as usize]);
            }
        }
        let arrow = |name: String, origin: u32| {
            let value = self.cells.links[origin as usize];
            Arrow { name, value: self.value(value), target: shown.find(&value), is_bad: bad_link == Some(origin) }
        };
        let cell = |&at: &u32| {
            let (name, fields) = self.names(at);
            let title = name.map_or_else(|| self.value(at), |name| format!("{name} {}", self.value(at)));
            let fields =
                fields.into_iter().zip(self.cells.peek(at).start..).map(|(name, origin)| arrow(name, origin)).collect();
            CellBox { title, fields, is_bad: bad.contains(&at) }
        };
        let roots = (0..self.checked.arity() as u32).map(|origin| arrow(self.argument_name(origin), origin)).collect();
        Picture { caption: String::new(), roots, cells: shown.keys().iter().map(cell).collect() }
    }
}
