//! Unfoldings: symbolic heaps with no calls left, and their most general models.

use crate::automata::frame::Frame;
use crate::heap::snapshot::Snapshot;
use crate::logic::names::disambiguate;
use crate::logic::system::{Call, SymbolicHeap, System};
use crate::support::intern::Numbering;
use alloc::{format, string::String, vec, vec::Vec};
use core::fmt;

/// The most rule applications that a witness is written out with.
pub const MAX_WITNESS_SIZE: u64 = 1_000_000;

/// Replaces `call` in `heap` by the unfolding whose rules `choices` gives in preorder.
pub fn expand(heap: &mut SymbolicHeap, system: &System, call: Call, choices: &mut impl Iterator<Item = usize>) {
    let mut pending = vec![call];
    while let Some((call, rule)) = pending.pop().and_then(|call| Some((call, choices.next()?))) {
        let rule = &system.definitions[call.predicate].rules[rule];
        pending.extend(heap.absorb(rule, &call.arguments).into_iter().rev());
    }
}

/// A symbolic heap in which every call has been replaced by rules. It prints in the macro's syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unfolding {
    heap: SymbolicHeap,
}

impl Unfolding {
    /// Wraps a symbolic heap that has no calls.
    #[doc(hidden)]
    pub fn new(mut heap: SymbolicHeap) -> Self {
        disambiguate(&mut heap.variables);
        Unfolding { heap }
    }

    /// The unfolding of `formula` whose rules `choices` gives in preorder.
    #[doc(hidden)]
    pub fn of(system: &System, formula: &SymbolicHeap, mut choices: impl Iterator<Item = usize>) -> Self {
        let mut heap = formula.clone();
        for call in core::mem::take(&mut heap.calls) {
            expand(&mut heap, system, call, &mut choices);
        }
        Unfolding::new(heap)
    }

    #[doc(hidden)]
    pub fn heap(&self) -> &SymbolicHeap {
        &self.heap
    }

    /// The number of points-to atoms.
    pub fn cells(&self) -> usize {
        self.heap.cells.len()
    }

    /// The model in which only definitely equal variables are equal, if there is a model at all.
    pub fn model(&self) -> Option<Model> {
        Some(Model::of(&self.heap, &Frame::of(&self.heap)?))
    }
}

impl fmt::Display for Unfolding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&System::default().show(&self.heap))
    }
}

/// A heap and values for the free variables. It prints as a Harrsh heap file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    /// The free variables and their values, in order. 0 is null.
    pub stack: Vec<(String, u64)>,
    /// The heap.
    pub heap: Snapshot,
}

impl Model {
    /// The model of a call-free `heap` with one value for each class of `frame`.
    #[doc(hidden)]
    pub fn of(heap: &SymbolicHeap, frame: &Frame) -> Model {
        Model::with_values(heap, frame).0
    }

    /// The same, and the value of every variable. Cells are numbered from 1, in the order of their
    /// atoms; values that are not allocated follow.
    pub(crate) fn with_values(heap: &SymbolicHeap, frame: &Frame) -> (Model, Vec<u64>) {
        let mut classes = Numbering::default();
        for variable in core::iter::once(0).chain(heap.cells.iter().map(|cell| cell.source)) {
            classes.insert(frame.find(variable));
        }
        let values: Vec<u64> = (0..heap.variables.len()).map(|v| classes.insert(frame.find(v)).0 as u64).collect();
        let mut payloads = classes.keys().len() as u64..;
        let mut model = Model::default();
        for cell in &heap.cells {
            let fields = cell.fields.iter().filter_map(|field| field.map(|v| values[v]).or_else(|| payloads.next()));
            model.heap.insert_record(values[cell.source], fields, cell.record.as_ref());
        }
        model.stack = heap.free().iter().zip(&values[1..]).map(|(name, &value)| (name.text.clone(), value)).collect();
        (model, values)
    }

    /// The values on the stack, in order.
    pub fn values(&self) -> Vec<u64> {
        self.stack.iter().map(|&(_, value)| value).collect()
    }
}

impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let block = |lines: Vec<String>| if lines.is_empty() { String::new() } else { lines.join(" ;\n") + "\n" };
        let stack = self.stack.iter().map(|(name, value)| format!("  {name} -> {value}")).collect();
        let cell = |(location, fields): (u64, &[u64])| {
            let listed = crate::logic::print::joined(fields.iter().map(|field| format!("{field}")), ", ");
            match self.heap.record(location) {
                Some(record) => format!("  {location} -> {}({listed})", record.name),
                None if fields.is_empty() => format!("  {location} -> ()"),
                None => format!("  {location} -> {listed}"),
            }
        };
        write!(out, "STACK {{\n{}}}\nHEAP {{\n{}}}", block(stack), block(self.heap.iter().map(cell).collect()))
    }
}
