//! The plan of a method, put together.

use super::builder::{Builder, Cursor};
use super::groups::Groups;
use super::locals::flatten;
use super::model::{Marks, Nodes, Part, Plan, Predicate};
use super::ops::{Access, Call, CallKind, Link, Local, Nested, Op, Purpose, Rule, Source};
use super::{contents, data, frames, functions, lifetimes, links, marks, ownership, paths, rules, scout, shortcuts};
use crate::parse::text::text;
use crate::typed::parse::syntax::Location;
use crate::typed::validate::mentions::{Mentions, ungrouped};
use crate::typed::validate::program::{ComparisonId, Kind, LocationId, Operand, Program, VariableId, actions};
use quote::ToTokens;
use sid_core::internal::plan::{ById, PredicateId};
use std::collections::BTreeSet;
use syn::{Expr, ExprRange, RangeLimits, spanned::Spanned};

type Predicates<'a> = ById<PredicateId, Option<Predicate<'a>>>;

fn all_ops<'p, 'a>(predicates: &'p Predicates<'a>) -> Vec<&'p Op<'a>> {
    flatten(predicates.iter().flat_map(|(_, predicate)| predicate).flat_map(|it| &it.rules).flat_map(Rule::ops))
}

/// Whether `all` is `a..b`, which is a `Range` whatever names are in scope.
fn has_range(location: &Location) -> bool {
    let is_range = |all| {
        matches!(all, &Expr::Range(ExprRange { start: Some(_), end: Some(_), limits: RangeLimits::HalfOpen(_), .. }))
    };
    location.key.is_some() && location.all.as_ref().map(ungrouped).is_some_and(is_range)
}

fn outside_rules(program: &Program<'_>, method: PredicateId, tokens: impl ToTokens) -> Cursor {
    let (here, tokens) = (program.predicates[method].caller, tokens.into_token_stream());
    Cursor { predicate: method, rule: 0, progress: 0, fits: false, follows_walk: false, here, tokens }
}

/// The link in a clause of a location type.
fn clause<'a>(
    builder: &mut Builder<'a>,
    method: PredicateId,
    location: LocationId,
    written: &Expr,
    source: Source<'a>,
) -> Link<'a> {
    let (target, at) =
        (builder.location(written.span(), location, false), outside_rules(builder.program, method, written));
    Link { purpose: Purpose::Clause, ..links::link(builder, target, source, paths::start(None, text(written)), &at) }
}

/// The variables that take the inputs of the method, and the operations from there to its results.
fn start<'a>(builder: &mut Builder<'a>, method: PredicateId) -> (Vec<VariableId>, Vec<Op<'a>>) {
    let (program, predicate) = (builder.program, &builder.program.predicates[method]);
    let clauses = program.block.locations.iter().flat_map(|location| location.null.iter().chain(&location.all));
    let in_clauses: Vec<Mentions> = clauses.map(Mentions::of).collect();
    let (mut parameters, mut inputs, mut ops) = (Vec::new(), Vec::new(), Vec::new());
    for &input in &predicate.inputs {
        let variable = &program.variables[input];
        let (name, span) = (&variable.name, variable.name.span());
        if !variable.is_location() {
            // `null:` and `all` can read the data that the method is given, but it hides no function from them.
            let is_seen = in_clauses.iter().any(|it| it.names.contains(name) && !it.called.contains(name));
            parameters.push(if is_seen { input } else { builder.variable("input", span, variable.kind.clone()) });
            inputs.extend(parameters.last());
            let path = |&parameter: &VariableId| Op::Path(parameter, paths::start(None, name.to_string()));
            ops.extend(parameters.last().filter(|_| builder.has_path(input)).map(path));
            continue;
        }
        let (field, path) = (builder.variable("input", span, Kind::Field), paths::start(None, name.to_string()));
        let link = links::link(builder, input, Source::Field(field), path, &outside_rules(program, method, name));
        // The method's bound is that of a link to follow.
        ops.push(Op::Link(Link {
            access: if builder.is_guarded { Access::Guarded } else { Access::Unguarded },
            ..link
        }));
        parameters.push(field);
        inputs.push(input);
    }
    let results = builder.locals(&predicate.outputs);
    ops.push(Op::Call(Call { callee: method, inputs, here: predicate.caller, results, kind: CallKind::Outside }));
    (parameters, ops)
}

/// The comparisons of locations in the expressions of the predicates that are reached, and in their sides.
fn comparisons<'a>(builder: &mut Builder<'a>, groups: &Groups) -> ById<ComparisonId, Option<Nested<'a>>> {
    let (program, mut planned) = (builder.program, builder.program.comparisons.map(|_| None));
    for predicate in groups.reached() {
        let mut codes =
            Vec::from_iter(actions(&program.predicates[predicate].rules).into_iter().flat_map(|it| it.codes()));
        while let Some(code) = codes.pop() {
            for (&id, it) in code.comparisons.iter().map(|id| (id, &program.comparisons[*id])) {
                codes.extend([&it.comparison.subject, &it.comparison.other].into_iter().filter_map(Operand::code));
                planned[id] = links::nested(builder, it, &outside_rules(program, predicate, &it.tokens));
            }
        }
    }
    planned
}

/// Decides the marks of each location type that is read, and adds to the rules what their proofs need.
fn decide_marks<'a>(
    builder: &Builder<'a>,
    predicates: &mut Predicates<'a>,
    (method, groups): (PredicateId, &Groups),
    is_read: &ById<LocationId, bool>,
    spends: bool,
) -> ById<LocationId, Marks> {
    let (program, read) =
        (builder.program, Vec::from_iter(is_read.iter().filter_map(|(id, is_read)| is_read.then_some(id))));
    let mut proofs = program.locations.map(|_| (Marks::Each, None));
    for &id in &read {
        let has_set = program.locations[id].all.is_some() && !has_range(program.locations[id]);
        proofs[id] = marks::elide(program, (method, groups), id, (spends, has_set));
    }
    // Where there is unsafe code, two boxes may well hold one node.
    let are_safe = read.iter().all(|&id| program.locations[id].is_safe_pointer() && !program.locations[id].is_shared);
    if are_safe
        && read.iter().any(|&id| proofs[id].0 == Marks::Each)
        && let Some(owned) = ownership::prove(builder, predicates, (method, groups.members[method].is_empty()), is_read)
    {
        (*predicates, proofs) = (owned, proofs.map(|_| (Marks::Owned, None)));
    }
    for (id, &location) in groups.reached().flat_map(|id| read.iter().map(move |location| (id, location))) {
        let (marks, proof) = &proofs[location];
        let is_child = |&input: &VariableId| {
            program.variables[input].location() == Some(location) && program.variables[input].is_followed
        };
        let is_key = program.locations[location].key.is_some();
        for rule in predicates[id].iter_mut().flat_map(|predicate| &mut predicate.rules) {
            shortcuts::keep_apart(rule, |call| Some(proof.as_ref()?.roots[call.callee]? - 1));
            let child = |call: &Call| program.predicates[call.callee].inputs.iter().position(is_child);
            // Only `at` knows where the node of a key lies, unless keys are indices.
            if !is_key || *marks == Marks::BackIndices {
                shortcuts::prefetch(rule, child, location, is_key);
            }
        }
    }
    proofs.map(|&(marks, _)| marks)
}

pub fn plan<'a>(program: &'a Program<'a>, method: PredicateId, is_explorable: bool) -> Plan<'a> {
    let is_guarded = !lifetimes::returns_reference(program.block, program.predicates[method].syntax);
    let (variables, links, rules) = (program.variables.clone(), data::links(program), ById::default());
    let mut builder = Builder {
        program,
        is_guarded,
        is_explorable,
        links,
        rules,
        variables,
        frames: ById::default(),
        sites: ById::default(),
        origins: Vec::new(),
    };
    let (groups, mut predicates) = (Groups::of(program, method), program.predicates.map(|_| None));
    for id in groups.reached() {
        let (predicate, group) = (&program.predicates[id], &groups.members[id]);
        let (is_root, has_node) =
            (id == method && group.is_empty(), predicate.inputs.iter().any(|&it| program.variables[it].is_location()));
        predicates[id] = Some(Predicate {
            shown: (!is_root && !has_node).then(|| builder.locals(&predicate.inputs)),
            entry: groups.entry(program, id),
            spends: groups.is_idle[id],
            inputs: [builder.locals(&predicate.inputs), vec![Local::Path(predicate.caller)]].concat(),
            outputs: builder.locals(&predicate.outputs),
            rules: rules::of(&mut builder, id, group, is_root),
        });
    }
    let ((inputs, start), comparisons) = (start(&mut builder, method), comparisons(&mut builder, &groups));
    let nested = comparisons
        .iter()
        .flat_map(|(_, it)| if let Some(Nested::Linked(ops, ..)) = it { ops.as_slice() } else { &[] });

    let [mut is_read, mut is_linked, mut is_opened] = [(); 3].map(|()| program.locations.map(|_| false));
    let (mut spends, mut invokes) = (groups.reached().any(|id| groups.is_idle[id]), false);
    for op in all_ops(&predicates).into_iter().chain(&start).chain(nested) {
        match op {
            Op::Invoke(..) => (spends, invokes) = (true, true),
            Op::Claim(claim) => spends |= claim.is_shared,
            Op::Read(read) => is_read[program.location_of(read.cell.source)] = true,
            Op::Link(link) => {
                let target = &builder.variables[link.target];
                let id = target.location().expect("a link gives a location");
                (is_linked[id], is_opened[id]) =
                    (true, is_opened[id] || target.is_followed && program.locations[id].key.is_none());
            }
            Op::For(repetition) => spends |= repetition.spends,
            _ => {}
        }
    }
    let marks = decide_marks(&builder, &mut predicates, (method, &groups), &is_read, spends);
    let mut patterns = program.locations.map(|_| Vec::new());
    for predicate in predicates.iter().flat_map(|(_, predicate)| predicate) {
        contents::add(&builder, &predicate.rules, &mut patterns);
        frames::fill(&predicate.rules, &BTreeSet::new(), &mut builder.frames);
    }

    let mut parts = Vec::from_iter(spends.then_some(Part::Steps(program.predicates[method].budget)));
    parts.extend(invokes.then_some(Part::Outer));
    parts.extend(groups.reached().filter(|&id| program.is_remembered(id)).map(Part::Memo));
    let (mut sentinels, mut locations) = (Vec::new(), program.locations.map(|_| None));
    for (id, &location) in program.locations.iter() {
        if let Some(null) = location.null.as_ref().filter(|_| is_linked[id] || is_read[id]) {
            parts.push(Part::Null(id));
            sentinels.push(clause(&mut builder, method, id, null, Source::Sentinel(null)));
        }
        if is_read[id] {
            let all = location.all.as_ref().map(|all| {
                let item = builder.variable("item", all.span(), Kind::Data(None));
                (all, clause(&mut builder, method, id, all, Source::Variable(item)))
            });
            let wanted = [true, all.is_some(), has_range(location), location.key.is_some()];
            let used = if location.is_shared { Part::Shared(id) } else { Part::Used(id) };
            let own = [used, Part::Listed(id), Part::Range(id), Part::Views(id)];
            parts.extend(own.into_iter().zip(wanted).filter_map(|(part, is_wanted)| is_wanted.then_some(part)));
            // Only a safe pointer can be followed before the rules get to it, and `all` promises that not even that is.
            let is_scouted = location.is_safe_pointer() && !location.is_shared && all.is_none();
            let rules = predicates.values_mut().flatten().flat_map(|it| &mut it.rules).filter(|_| is_scouted);
            let branches = scout::add(&builder, rules, id);
            parts.extend((!branches.is_empty()).then_some(Part::Scout(id)));
            locations[id] =
                Some(Nodes { marks: marks[id], all, branches, patterns: std::mem::take(&mut patterns[id]) });
        }
    }
    let disposal = |(id, &location)| (is_read[id] || is_opened[id]).then(|| lifetimes::disposal(location));
    let disposals = program.locations.iter().map(disposal).collect();
    let has_marking_pass = parts.iter().any(|part| match *part {
        Part::Used(id) => matches!(marks[id], Marks::Owned | Marks::BackIndices),
        other => matches!(other, Part::Range(_) | Part::Outer),
    });

    let (Builder { variables, frames, sites, rules, .. }, functions) = (builder, Vec::new());
    let mut plan = Plan {
        program,
        method,
        variables,
        is_guarded,
        has_marking_pass,
        fingerprint: is_explorable.then(|| data::of_self(program, groups.reached())),
        rules,
        parts,
        locations,
        disposals,
        inputs,
        sentinels,
        start,
        predicates,
        comparisons,
        functions,
        frames,
        sites,
    };
    plan.functions = functions::all(&plan, &groups);
    plan
}
