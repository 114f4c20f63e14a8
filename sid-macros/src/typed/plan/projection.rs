//! Typed rules as untyped ones, for the proofs that `sid-core` has about those.

use crate::typed::validate::program::{
    Action, Comparison, LocationId, Operand, Program, Rule, VariableId, actions, callees,
};
use sid_core::internal::plan::{CallGraph, Id, PredicateId};
use sid_core::{Call, Definition, Name, PointsTo, Span, SymbolicHeap, System, Var};

/// The rules as a walk over the nodes of one location type: its cells, its calls, and the equalities
/// that hold before any call. `None` if a loop or a call comes before such a cell.
pub fn project(program: &Program<'_>, method: PredicateId, location: LocationId) -> Option<System> {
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
        let path = variable.member().map(|member| member.path.as_slice());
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
    variables: Vec<(VariableId, Var)>,
    heap: SymbolicHeap,
}

impl Projection<'_, '_> {
    fn variable(&mut self, id: VariableId) -> Var {
        self.variables.iter().find_map(|&(known, variable)| (known == id).then_some(variable)).unwrap_or_else(|| {
            let variable = self.heap.bind(Name::default());
            self.variables.push((id, variable));
            variable
        })
    }

    /// Whether a variable is a link of the location type, or a field, which stands for the link in it.
    fn is_tracked(&self, id: VariableId) -> bool {
        let variable = &self.program.variables[id];
        variable.location() == Some(self.location) || variable.is_field()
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
                    let member = program.variables[field].member();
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
