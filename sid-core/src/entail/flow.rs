//! Where the value of each variable is to be found, in any unfolding of a formula. Variables that a
//! call or an equality joins are not told apart. This only picks the case splits that are worth
//! making, so no verdict rests on it.

use super::sources::{Scope, Source, Sources};
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::internal::support::{make_set, reachable};
use sid_runtime::{SymbolicHeap, System, Var};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    Null,
    /// A free variable of the formula.
    Free(Var),
    /// A part of the cells of one kind and number of fields: 0 is the location, and the fields follow.
    Cell {
        kind: u64,
        fields: usize,
        part: usize,
    },
}

impl Place {
    pub(super) fn is_in_cell(&self) -> bool {
        matches!(self, Place::Cell { .. })
    }

    fn is_location(&self) -> bool {
        matches!(self, Place::Cell { part: 0, .. })
    }
}

/// Whether one of `places` is among `sorted`.
pub(super) fn meet(places: &[Place], sorted: &[Place]) -> bool {
    places.iter().any(|place| sorted.binary_search(place).is_ok())
}

/// The places that a value can be at while it is not null.
pub(super) fn without_null(sorted: &[Place]) -> &[Place] {
    sorted.strip_prefix(&[Place::Null]).unwrap_or(sorted)
}

/// The number of the formula among the scopes.
pub(super) const FORMULA: usize = 0;

/// A graph with a node for each parameter of a predicate, and for each variable of a scope.
pub(super) struct Flow<'a> {
    /// The formula, and then the rules that it needs.
    pub(super) scopes: Vec<Scope<'a>>,
    /// By scope, the node from which its variables are numbered.
    firsts: Vec<usize>,
    joined: Frame,
    /// By class of nodes.
    places: Vec<Vec<Place>>,
}

impl<'a> Flow<'a> {
    pub(super) fn of(system: &'a System, formula: &'a SymbolicHeap) -> Self {
        // Node 0 is the frame's null, and stays apart.
        let (mut scopes, mut firsts) = (vec![Scope { heap: formula, predicate: None }], vec![1]);
        let (mut nodes, mut parameters) = (1 + formula.variables.len(), vec![0; system.definitions.len()]);
        for predicate in reachable(&system.call_graph(), formula.calls.iter().map(|call| call.predicate)) {
            let definition = &system.definitions[predicate];
            parameters[predicate] = nodes;
            nodes += definition.arity();
            for heap in &definition.rules {
                scopes.push(Scope { heap, predicate: Some(predicate) });
                firsts.push(nodes);
                nodes += heap.variables.len();
            }
        }
        let mut flow = Flow { scopes, firsts, joined: Frame::new(nodes), places: vec![Vec::new(); nodes] };
        let nulls = flow.join(&parameters);
        flow.locate(&nulls);
        flow
    }

    /// Joins the nodes that share a value, and gives those that are given null. `parameters` has
    /// the node of each predicate's first parameter.
    fn join(&mut self, parameters: &[usize]) -> Vec<usize> {
        let mut nulls = self.firsts.clone();
        for (&Scope { heap, predicate }, &first) in self.scopes.iter().zip(&self.firsts) {
            let mut pass = |variable: Var, node: usize| match variable {
                0 => nulls.push(node),
                _ => _ = self.joined.equate(first + variable, node),
            };
            if let Some(predicate) = predicate {
                (1..=heap.arity).zip(parameters[predicate]..).for_each(|(own, node)| pass(own, node));
            }
            for call in &heap.calls {
                call.arguments.iter().zip(parameters[call.predicate]..).for_each(|(&given, node)| pass(given, node));
            }
            for atom in heap.pure.iter().filter(|atom| atom.equal) {
                pass(atom.left.min(atom.right), first + atom.left.max(atom.right));
            }
        }
        nulls
    }

    fn locate(&mut self, nulls: &[usize]) {
        let mut add = |node: usize, place| self.places[self.joined.find(node)].push(place);
        nulls.iter().for_each(|&node| add(node, Place::Null));
        (1..=self.scopes[FORMULA].heap.arity).for_each(|free| add(self.firsts[FORMULA] + free, Place::Free(free)));
        for (scope, &first) in self.scopes.iter().zip(&self.firsts) {
            for cell in &scope.heap.cells {
                let (kind, fields) = (cell.kind(), cell.fields.len());
                for (part, variable) in cell.variables().enumerate() {
                    add(first + variable, Place::Cell { kind, fields, part });
                }
            }
        }
        self.places.iter_mut().for_each(make_set);
    }

    /// Those of a variable of the scope with this number, in order.
    pub(super) fn places(&self, scope: usize, variable: Var) -> &[Place] {
        &self.places[self.joined.find(self.firsts[scope] + variable)]
    }

    /// Whether null can be at one of `sorted`.
    pub(super) fn has_null_at(&self, sorted: &[Place]) -> bool {
        self.places.iter().any(|places| places.contains(&Place::Null) && meet(places, sorted))
    }

    /// Whether the location of a cell can be at one of `sorted`.
    pub(super) fn has_location_at(&self, sorted: &[Place]) -> bool {
        let sorted = without_null(sorted);
        self.places.iter().any(|places| places.iter().any(Place::is_location) && meet(places, sorted))
    }
}

/// Where the two sides of each disequality that a formula needs can come from, both ways round.
pub(super) struct Disequalities(Vec<[Vec<Place>; 2]>);

impl Disequalities {
    pub(super) fn of(system: &System, formula: &SymbolicHeap) -> Disequalities {
        let (flow, mut pairs) = (Flow::of(system, formula), Vec::new());
        let sources = Sources::of(system.definitions.len(), &flow.scopes);
        for (number, &scope) in flow.scopes.iter().enumerate() {
            let origins = |variable: Var| match (sources.of_variable(scope, variable), flow.places(number, variable)) {
                (Source::One(0), _) => vec![Place::Null],
                (Source::One(free), _) => vec![Place::Free(free)],
                (Source::Local, places) => places.to_vec(),
                (_, places) => places.iter().copied().filter(|place| !place.is_in_cell()).collect(),
            };
            for atom in scope.heap.pure.iter().filter(|atom| !atom.equal) {
                pairs.extend([[atom.left, atom.right].map(origins), [atom.right, atom.left].map(origins)]);
            }
        }
        make_set(&mut pairs);
        Disequalities(pairs)
    }

    /// The work of [`opposite`](Self::opposite).
    pub(super) fn weight(&self) -> u64 {
        self.0.iter().map(|[near, _]| 1 + near.len() as u64).sum()
    }

    /// The places of all that a value at `places` may have to differ from, in order.
    pub(super) fn opposite(&self, places: &[Place]) -> Vec<Place> {
        let mut found = Vec::new();
        for [near, far] in &self.0 {
            if meet(places, near) {
                found.extend_from_slice(far);
            }
        }
        make_set(&mut found);
        found
    }
}
