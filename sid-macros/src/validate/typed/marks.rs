//! Where the first pass of a method can do without marks.

use super::ownership::{self, Ownership};
use super::program::{Action, Comparison, Kind, LocationId, Operand, Program, Rule, VariableId, actions, callees};
use crate::parse::typed::syntax::Location;
use sid_core::internal::plan::{BackLinks, ById, CallGraph, Id, PredicateId, back_links, runs_to_null};
use sid_core::{Call, Definition, Name, PointsTo, Span, SymbolicHeap, System, Var};
use std::collections::BTreeMap;

/// How the first pass knows that it uses each node of a location type once.
pub enum Distinctness {
    Marks,
    BackLinks(BackLinks),
    /// The nodes are on one thread that ends in null.
    Thread,
    /// No link is followed twice. The pass gives up at one that does not own its node.
    Owned,
}

pub struct Marking {
    pub by_location: ById<LocationId, Distinctness>,
    /// Present if any location type is [`Distinctness::Owned`].
    pub ownership: Option<Ownership>,
}

/// `is_read` says which location types the method has cells of.
pub fn plan(program: &Program<'_>, method: PredicateId, is_read: &ById<LocationId, bool>) -> Marking {
    let prove = |(location, &is_read): (LocationId, &bool)| {
        let Some(system) = is_read.then(|| project(program, method, location)).flatten() else {
            return Distinctness::Marks;
        };
        match back_links(&system, method) {
            Some(proof) => Distinctness::BackLinks(proof),
            None if runs_to_null(&system, method) => Distinctness::Thread,
            None => Distinctness::Marks,
        }
    };
    let mut by_location: ById<LocationId, Distinctness> = is_read.iter().map(prove).collect();
    let read: Vec<LocationId> = is_read.iter().filter_map(|(location, is_read)| is_read.then_some(location)).collect();
    // Where there is unsafe code, two boxes may well hold one node.
    let is_safe_pointer = |location: &&Location| location.key.is_none() && location.vouched.is_none();
    let are_pointers = read.iter().all(|&location| is_safe_pointer(&program.locations[location]));
    let has_marks = read.iter().any(|&location| matches!(by_location[location], Distinctness::Marks));
    let ownership = (are_pointers && has_marks).then(|| ownership::prove(program, method)).flatten();
    if ownership.is_some() {
        read.into_iter().for_each(|location| by_location[location] = Distinctness::Owned);
    }
    Marking { by_location, ownership }
}

/// The rules as a walk over the nodes of one location type: its cells, its calls, and the equalities
/// that hold before any call. `None` if a loop or a call comes before such a cell.
fn project(program: &Program<'_>, method: PredicateId, location: LocationId) -> Option<System> {
    let has_cell = |rules: &[Rule]| {
        actions(rules)
            .into_iter()
            .any(|action| matches!(action, Action::Cell(cell) if program.location_of(cell.source) == location))
    };
    let calls: CallGraph<PredicateId> = program.call_graph();
    let leads_to_cells =
        calls.calling(program.predicates.iter().filter(|(_, predicate)| has_cell(&predicate.rules)).map(|(id, _)| id));
    let is_reached = calls.called_from([method]);

    // A field has one position whatever the variant, since a node is of one variant only.
    let mut members: Vec<&[String]> = Vec::new();
    for (_, variable) in program.variables.iter() {
        let path = variable
            .provenance
            .as_ref()
            .and_then(|provenance| provenance.member.as_ref())
            .map(|member| member.path.as_slice());
        let is_link = |path: &&[String]| !members.contains(path) && !variable.is_named;
        members.extend(path.filter(is_link));
    }

    let mut system = System::default();
    for (id, predicate) in program.predicates.iter() {
        let (parameters, mut rules) = (vec![Name::default(); predicate.inputs.len()], Vec::new());
        for rule in predicate.rules.iter().filter(|_| is_reached[id]) {
            let variables = predicate.inputs.iter().copied().zip(1..).collect();
            let mut walk =
                Projection { program, location, variables, heap: SymbolicHeap::emp(&parameters, Span::default()) };
            for (position, step) in rule.steps.iter().enumerate() {
                match &step.action {
                    Action::For(repetition) if has_cell(&repetition.rules) => return None,
                    Action::For(repetition)
                        if callees(&repetition.rules).iter().any(|&callee| leads_to_cells[callee]) =>
                    {
                        return None;
                    }
                    Action::Cell(cell) if position >= rule.guard && program.location_of(cell.source) == location => {
                        return None;
                    }
                    Action::Compare(_) if position >= rule.guard => {}
                    action => walk.add(action, &members),
                }
            }
            rules.push(walk.heap);
        }
        system.definitions.push(Definition::new(Name::default(), parameters, rules));
    }
    Some(system)
}

struct Projection<'p, 'a> {
    program: &'p Program<'a>,
    location: LocationId,
    variables: BTreeMap<VariableId, Var>,
    heap: SymbolicHeap,
}

impl Projection<'_, '_> {
    fn variable(&mut self, id: VariableId) -> Var {
        *self.variables.entry(id).or_insert_with(|| self.heap.bind(Name::default()))
    }

    /// Whether a variable is a link of the location type, or a field, which stands for the link in it.
    fn is_tracked(&self, id: VariableId) -> bool {
        let variable = &self.program.variables[id];
        variable.location() == Some(self.location) || matches!(variable.kind, Kind::Field)
    }

    fn operand(&mut self, operand: &Operand) -> Var {
        match *operand {
            Operand::Null => 0,
            Operand::Variable(id, _) if self.is_tracked(id) => self.variable(id),
            _ => self.heap.bind(Name::default()),
        }
    }

    fn equate(&mut self, left: Var, right: Var) {
        self.heap.pure.push(sid_core::Comparison::new(left, right, true, Span::default()));
    }

    fn add(&mut self, action: &Action, members: &[&[String]]) {
        let program = self.program;
        match action {
            Action::Cell(cell) if program.location_of(cell.source) == self.location => {
                let mut fields = vec![None; members.len()];
                for &field in &cell.fields {
                    let member =
                        program.variables[field].provenance.as_ref().and_then(|provenance| provenance.member.as_ref());
                    if let Some(position) =
                        member.and_then(|member| members.iter().position(|path| *path == member.path))
                    {
                        fields[position] = Some(self.variable(field));
                    }
                }
                let source = self.variable(cell.source);
                self.heap.cells.push(PointsTo::new(source, fields, None, Span::default()));
            }
            Action::Give(target, value) if self.is_tracked(*target) => {
                let (left, right) = (self.variable(*target), self.operand(value));
                self.equate(left, right);
            }
            Action::Compare(Comparison { anchor, subject, other, equal: true }) if self.is_tracked(*anchor) => {
                let (left, right) = (self.operand(subject), self.operand(other));
                self.equate(left, right);
            }
            Action::Call(call) => {
                let parameters = &program.predicates[call.callee].inputs;
                let arguments =
                    call.inputs.iter().zip(parameters).map(|(argument, &parameter)| match self.is_tracked(parameter) {
                        true => self.operand(argument),
                        false => self.heap.bind(Name::default()),
                    });
                let call = Call::new(call.callee.index(), arguments.collect(), Span::default());
                self.heap.calls.push(call);
            }
            _ => {}
        }
    }
}
