//! All small models of a formula, from its text, by trying every value for every variable.

use sid::Formula;
use sid_core::{Budget, Coverage, Document, Format, Model, ModelChecker, SymbolicHeap};
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

/// The locations. One more value can only be that of an existential.
const LOCATIONS: u8 = 4;

/// A byte for each location: 0, or else a code for its fields.
type Heap = u32;

pub type Models = BTreeSet<(Vec<u8>, Heap)>;

fn beside(one: Heap, other: Heap) -> Option<Heap> {
    one.to_le_bytes().iter().zip(other.to_le_bytes()).all(|(&a, b)| a == 0 || b == 0).then_some(one | other)
}

fn size(heap: Heap) -> usize {
    heap.to_le_bytes().iter().filter(|&&cell| cell != 0).count()
}

pub struct Reference {
    pub document: Document,
    /// By predicate, arguments and most cells.
    calls: HashMap<(usize, Vec<u8>, usize), Rc<BTreeSet<Heap>>>,
}

/// Variables that have no value yet are `None`.
type Values = Vec<Option<u8>>;

impl Reference {
    pub fn new() -> Reference {
        Reference { document: Document::read(crate::RULES, Format::Rust).unwrap(), calls: HashMap::new() }
    }

    pub fn parse(&self, formula: &Formula) -> SymbolicHeap {
        let mut named = formula.clone();
        formula.variables().zip(0..).for_each(|(variable, at)| named.name(variable, format!("v{at}")));
        let free = formula.variables().zip(0..).filter(|&(variable, _)| formula.is_free(variable));
        let free = Vec::from_iter(free.map(|(_, at)| format!("v{at}")));
        self.document.formula(&named.to_string(), &Vec::from_iter(free.iter().map(String::as_str))).unwrap()
    }

    /// The heaps of the atoms from number `next` on, beside `heap`. Cells come first, then calls.
    fn search(
        &mut self,
        body: &SymbolicHeap,
        next: usize,
        values: &mut Values,
        heap: Heap,
        most: usize,
        all: &mut BTreeSet<Heap>,
    ) {
        let fails = |atom: &sid_core::Comparison| {
            values[atom.left].zip(values[atom.right]).is_some_and(|(a, b)| (a == b) != atom.equal)
        };
        if size(heap) > most || body.pure.iter().any(fails) {
            return;
        }
        let (cell, call) = (body.cells.get(next), next.checked_sub(body.cells.len()).and_then(|at| body.calls.get(at)));
        let needed = match (cell, call) {
            (Some(cell), _) => Vec::from_iter(cell.variables()),
            (_, Some(call)) => call.arguments.clone(),
            _ => body.pure.iter().flat_map(|atom| [atom.left, atom.right]).collect(),
        };
        if let Some(&open) = needed.iter().find(|&&variable| values[variable].is_none()) {
            for value in 0..=LOCATIONS + u8::from(cell.is_none()) {
                values[open] = Some(value);
                self.search(body, next, values, heap, most, all);
            }
            return values[open] = None;
        }
        let known = Vec::from_iter(needed.iter().map(|&variable| values[variable].unwrap()));
        let parts = match (cell, call) {
            (Some(_), _) if known[0] == 0 || known.iter().any(|&value| value > LOCATIONS) => return,
            (Some(cell), _) => {
                let codes = cell.fields.iter().fold(vec![1], |codes: Vec<u8>, field| {
                    let own =
                        field.map_or(0..=LOCATIONS, |variable| values[variable].unwrap()..=values[variable].unwrap());
                    codes.iter().flat_map(|code| own.clone().map(move |value| code * (LOCATIONS + 1) + value)).collect()
                });
                Rc::new(codes.into_iter().map(|code| Heap::from(code) << (8 * (known[0] - 1))).collect())
            }
            (_, Some(call)) => self.call(call.predicate, known, most - size(heap)),
            _ => {
                all.insert(heap);
                return;
            }
        };
        for whole in parts.iter().filter_map(|&part| beside(heap, part)) {
            self.search(body, next + 1, values, whole, most, all);
        }
    }

    fn heaps(&mut self, body: &SymbolicHeap, arguments: &[u8], most: usize) -> BTreeSet<Heap> {
        let (mut values, mut all) = (Vec::from_iter([0].iter().chain(arguments).copied().map(Some)), BTreeSet::new());
        values.resize(body.variables.len(), None);
        self.search(body, 0, &mut values, 0, most, &mut all);
        all
    }

    fn call(&mut self, predicate: usize, arguments: Vec<u8>, most: usize) -> Rc<BTreeSet<Heap>> {
        let key = (predicate, arguments, most);
        if !self.calls.contains_key(&key) {
            let rules = self.document.system.definitions()[predicate].rules.clone();
            let all = rules.iter().flat_map(|rule| self.heaps(rule, &key.1, most)).collect();
            self.calls.insert(key.clone(), Rc::new(all));
        }
        self.calls[&key].clone()
    }

    /// Up to a renaming of the locations, the stack's values come in ascending order.
    pub fn models(&mut self, formula: &Formula) -> Models {
        let body = self.parse(formula);
        let stacks = (0..body.arity).fold(vec![vec![]], |stacks: Vec<Vec<u8>>, _| {
            let longer = |stack: &Vec<u8>| {
                Vec::from_iter((0..=stack.iter().max().unwrap_or(&0) + 1).map(|it| [&stack[..], &[it]].concat()))
            };
            stacks.iter().flat_map(longer).collect()
        });
        let models = |stack: Vec<u8>| {
            Vec::from_iter(self.heaps(&body, &stack, LOCATIONS.into()).into_iter().map(|heap| (stack.clone(), heap)))
        };
        stacks.into_iter().flat_map(models).collect()
    }

    /// A model of any size is left to the model checker.
    pub fn holds(&self, formula: &Formula, model: &Model, coverage: Coverage) -> bool {
        let checker = ModelChecker::new(&self.document.system, &self.parse(formula));
        checker.check(&model.heap, &model.values(), coverage, &mut Budget::unlimited()).unwrap().is_ok()
    }
}
