//! Which location type each variable has.

use super::program::{Action, Kind, LocationId, Operand, Position, Program, VariableId, actions};
use super::{errors::Errors, pattern};
use crate::parse::text::{text, type_name};
use crate::typed::parse::syntax::Location;
use sid_core::internal::plan::ById;

/// Pairs of variables of which the second takes or is compared with the value of the first.
fn flows(program: &Program<'_>, action: &Action) -> Vec<(VariableId, VariableId)> {
    let pair = |from: &Operand, to: VariableId| Some((from.variable()?, to));
    match action {
        Action::Give(target, value) => Vec::from_iter(pair(value, *target)),
        Action::Compare(comparison) => [&comparison.subject, &comparison.other]
            .into_iter()
            .filter_map(|side| pair(side, comparison.anchor))
            .collect(),
        Action::Call(call) => {
            let parameters = &program.predicates[call.callee].inputs;
            call.inputs.iter().zip(parameters).filter_map(|(argument, &parameter)| pair(argument, parameter)).collect()
        }
        _ => Vec::new(),
    }
}

struct Inference<'p, 'a> {
    program: &'p Program<'a>,
    types: ById<VariableId, Option<LocationId>>,
    /// Each variable that is read as a location, with that location.
    flows: Vec<(VariableId, VariableId)>,
    /// Variables that hold the same links, fields included.
    pairs: Vec<(VariableId, VariableId)>,
}

impl Inference<'_, '_> {
    /// Gives a variable a type unless it has one, and then all that are tied to it.
    fn assume(&mut self, variable: VariableId, location: Option<LocationId>) {
        if self.types[variable].is_none() && location.is_some() {
            self.types[variable] = location;
            self.spread();
        }
    }

    fn spread(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(left, right) in &self.pairs {
                if self.types[left].is_some() != self.types[right].is_some() {
                    let known = self.types[left].or(self.types[right]);
                    (self.types[left], self.types[right], changed) = (known, known, true);
                }
            }
        }
    }

    /// The one location type whose node a pattern names.
    fn named_by(&self, pattern: &syn::Pat) -> Option<LocationId> {
        let path = pattern::top(pattern)?;
        let is_named = |name: &syn::Ident| path.segments.iter().any(|segment| segment.ident == *name);
        let mut named =
            self.program.locations.iter().filter(|(_, location)| type_name(&location.node).is_some_and(is_named));
        named.next().filter(|_| named.next().is_none()).map(|(id, _)| id)
    }

    /// Whether null is the same link in two location types.
    fn have_one_null(&self, locations: [LocationId; 2]) -> bool {
        let [first, second] = locations.map(|location| self.program.locations[location].null.as_ref().map(text));
        first == second
    }

    /// The location types that a field may have, by the best evidence there is: the same field in other
    /// patterns for its node's location type, or in those for any other, or else the node's own type. It also says
    /// whether there is such a pattern.
    fn candidates(&self, field: VariableId) -> (Vec<LocationId>, bool) {
        let (locations, variables) = (&self.program.locations, &self.program.variables);
        let Some(Position { base, member, .. }) = &variables[field].position else { return (Vec::new(), false) };
        let (own, mut tiers) = (self.types[*base], [const { Vec::new() }; 4]);
        for &(from, to) in &self.flows {
            let Some((other, location)) = variables[from].position.as_ref().zip(self.types[to]) else { continue };
            let Some((this, that)) = member.as_ref().zip(other.member.as_ref()) else { continue };
            if this.path == that.path && self.types[other.base] == own {
                tiers[usize::from(this.top != that.top)].push(location);
            } else if this == that {
                // A link from one node to the next of its kind may well be that here too.
                tiers[2].extend([location].into_iter().chain(own.filter(|_| self.types[other.base] == Some(location))));
            }
        }
        // The compiler tells pointers to different nodes apart, but not keys.
        let is_alike = |own: LocationId, other: &Location| match (&locations[own].key, &other.key) {
            (None, None) => type_name(&locations[own].node) == type_name(&other.node),
            (first, second) => first.is_some() && second.is_some(),
        };
        let alike = locations.iter().filter(|(_, other)| own.is_some_and(|own| is_alike(own, other)));
        tiers[3].extend(own.into_iter().chain(alike.map(|(id, _)| id)));
        let is_evident = tiers[..3].iter().any(|tier| !tier.is_empty());
        (tiers.into_iter().find(|tier| !tier.is_empty()).unwrap_or_default(), is_evident)
    }

    /// Asks for the type of a link if the `candidates` differ in what null is, or at all if it `is_read`.
    fn refuse_ambiguity(&self, link: VariableId, candidates: &[LocationId], is_read: bool, errors: &mut Errors) {
        let Some(&other) = candidates
            .iter()
            .find(|&&other| is_read && other != candidates[0] || !self.have_one_null([candidates[0], other]))
        else {
            return;
        };
        let [first, second] = [candidates[0], other].map(|location| &self.program.locations[location].name);
        let message = format!("this link may be of type `{first}` or `{second}`, and the verdict could differ");
        let help = format!("bind it with its type, as in `exists n: {first}.`; for null, add `n = null`");
        errors.add(&self.program.variables[link].name, message, &help);
    }

    /// A link that is read as one type and passed on as another would take the first one's `null:` along.
    fn refuse_mixed_uses(&self, link: VariableId, errors: &mut Errors) {
        let variables = &self.program.variables;
        let is_given = self.pairs.iter().any(|&(from, to)| to == link && from != link && variables[from].is_location());
        let own = self.types[link].filter(|&own| !is_given && self.program.locations[own].null.is_some());
        let uses = self.pairs.iter().filter(|&&(from, _)| own.is_some() && from == link);
        self.refuse_ambiguity(
            link,
            &Vec::from_iter(own.into_iter().chain(uses.filter_map(|&(_, to)| self.types[to]))),
            false,
            errors,
        );
    }
}

pub fn location_types(program: &mut Program<'_>, errors: &mut Errors) {
    let all: Vec<&Action> = program.predicates.iter().flat_map(|(_, predicate)| actions(&predicate.rules)).collect();
    let is_link = |variable: VariableId| {
        let variable = &program.variables[variable];
        variable.is_location() || matches!(variable.kind, Kind::Field) && !variable.is_named
    };
    let flows = all.iter().flat_map(|action| flows(program, action));
    let flows: Vec<_> = flows.filter(|&(_, to)| program.variables[to].is_location()).collect();
    let pairs = flows.iter().copied().filter(|&(from, _)| is_link(from)).collect();
    let types = program.variables.map(|variable| variable.location());
    let mut inference = Inference { program, types, flows, pairs };
    inference.spread();
    let mut sources = Vec::new();
    for action in &all {
        if let Action::Cell(cell) = action {
            sources.push(cell.source);
            inference.assume(cell.source, inference.named_by(&cell.pattern));
        }
    }
    let mut locations = program.locations.iter().map(|(id, _)| id);
    let only = locations.next().filter(|_| locations.next().is_none());
    for (link, variable) in program.variables.iter().filter(|&(link, it)| is_link(link) && it.location().is_none()) {
        if inference.types[link].is_some() && variable.is_location() {
            inference.refuse_mixed_uses(link, errors);
        } else if inference.types[link].is_none()
            && (variable.is_location() || inference.pairs.iter().any(|&(from, _)| from == link))
        {
            let (candidates, is_evident) = only.map_or_else(|| inference.candidates(link), |only| (vec![only], true));
            let unknown = Vec::from_iter(sources.iter().copied().filter(|&source| inference.types[source].is_none()));
            inference.assume(link, candidates.first().copied());
            // The type of a location that is read also says whose node is used.
            let is_read = is_evident && unknown.iter().any(|&source| inference.types[source].is_some());
            inference.refuse_ambiguity(link, &candidates, is_read, errors);
        }
    }

    let types = inference.types;
    for (id, &location) in types.iter() {
        let variable = &mut program.variables[id];
        if !variable.is_location() {
            continue;
        }
        variable.kind = Kind::Location(location);
        if location.is_none() {
            let Some((_, first)) = program.locations.iter().next() else {
                let help = "declare one, as in `location Ptr -> Node;`, and give it to parameters, as in `x: Ptr`";
                return errors.add(&variable.name, "this is a location, but the block has no location type", help);
            };
            let help = format!("bind it with its type, as in `exists x: {}. x -> … : {{ x = link }}`", first.name);
            errors.add(&variable.name, "nothing says which location type this has", &help);
        }
    }
}
