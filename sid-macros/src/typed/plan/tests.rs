//! Snapshots of plans, and which marks they elide.

use super::method::plan;
use super::model::{Marks, Plan};
use super::ops::{CallKind, Frame, Local, Op, Rule, Source};
use crate::parse::text::text;
use crate::typed::parse::split;
use crate::typed::validate::program::{Operand, VariableId};
use crate::typed::validate::{Defaults, validate};
use sid_core::internal::Lint;
use sid_core::internal::plan::{Id, PredicateId};

/// What `look` finds in the plan for the first predicate of a block with these items.
fn planned<T>(items: &str, look: impl FnOnce(&Plan<'_>) -> T) -> T {
    let blocks = split(format!("[sid] impl T {{ {items} }}").parse().unwrap(), &mut Vec::new()).blocks;
    let (defaults, mut messages) = (Defaults { allowed: Lint::ALL.to_vec(), work: 1 << 20 }, Default::default());
    let program = validate(&blocks[0], &defaults, &mut messages).unwrap_or_else(|| panic!("{messages}"));
    look(&plan(&program, PredicateId::at(0), false))
}

fn name(plan: &Plan<'_>, id: VariableId) -> String {
    let variable = &plan.variables[id];
    if variable.is_named { variable.name.to_string() } else { format!("{}#{}", variable.name, id.index()) }
}

fn list<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    Vec::from_iter(items.into_iter().map(show)).join(", ")
}

fn op(plan: &Plan<'_>, op: &Op<'_>, indent: &str) -> String {
    let name = |&id: &VariableId| name(plan, id);
    let operand = |it: &Operand| it.code().map_or_else(|| list(it.mentions(), name), |code| text(&code.expression));
    let local =
        |local: &Local| format!("{local:?}").split('(').next().unwrap().to_owned() + " " + &name(&local.variable());
    let saves = |frame| {
        let Frame { saved, later, .. } = &plan.frames[frame];
        let later = later.iter().map(|(until, locals)| format!(" [{}] until {until:?}", list(locals, local)));
        format!("[{}]{}", list(saved, local), String::from_iter(later))
    };
    match op {
        Op::Path(place, path) => format!("path {} = {}", name(place), path.label),
        Op::Link(link) => {
            let source = match link.source {
                Source::Place(code) => format!("place {}", text(&code.expression)),
                Source::Temporary(code) => format!("temporary {}", text(&code.expression)),
                other => list(other.mentions(), name),
            };
            let how = if plan.variables[link.target].is_followed { "follow" } else { "address" };
            format!("{} = {how} {source}, {:?}, owner {:?}", name(&link.target), link.access, link.owner)
        }
        Op::Copy(target, source) => format!("{} = {}", name(target), source.as_ref().map_or("null".into(), name)),
        Op::Read(read) => format!(
            "read {} -> {}, parts [{}]",
            name(&read.cell.source),
            list(&read.cell.fields, name),
            list(&read.parts, name)
        ),
        Op::Reveal(cell) => format!("reveal {}", name(&cell.source)),
        Op::Claim(claim) => format!("claim {}, data [{}]", name(&claim.source), list(&claim.data, name)),
        Op::Open(source) => format!("open {}", name(source)),
        Op::Close(source) => format!("close {}", name(source)),
        Op::Invoke(call, place) => format!("invoke {} at {}", call.method, name(place)),
        Op::Give { target, value, clones } => {
            format!("let {} = {}{}", name(target), operand(value), if *clones { ".clone()" } else { "" })
        }
        Op::Compare { left, right, equal, .. } => format!(
            "{} {} {}",
            name(left),
            if *equal { "==" } else { "!=" },
            right.as_ref().map_or("null".into(), name)
        ),
        Op::Same(same) => format!("same {}", list(&same.sides, |side| operand(side.value))),
        Op::Test(test) => format!("test {}", text(&test.code.expression)),
        Op::Probe(variable, _) => format!("probe {}", name(variable)),
        Op::Feed(_) => "feed".into(),
        Op::Slice(slice) => format!("slice {}", name(slice)),
        Op::Apart(child, earlier) => format!("apart {} from {}", name(child), list(earlier, name)),
        Op::Prefetch(child, _) => format!("prefetch {}", name(child)),
        Op::Scout(_) => "scout".into(),
        Op::Call(call) => {
            let kind = if let CallKind::Within(frame) = call.kind { saves(frame) } else { format!("{:?}", call.kind) };
            format!("call {}({}) {kind}", plan.program.predicates[call.callee].syntax.name, list(&call.inputs, name))
        }
        Op::For(it) => {
            let (frames, owned) =
                (list(it.frames.into_iter().flatten(), saves), list(it.collection.iter().flatten(), name));
            format!(
                "for in {}, owned [{owned}] {frames}{}",
                text(&it.iterable.expression),
                rules(plan, &it.rules, &format!("{indent}  "))
            )
        }
        Op::Collect { slice, value, .. } => format!("collect {} in {}", name(value), name(slice)),
        Op::Release(slice) => format!("release {}", name(slice)),
        Op::Next(_) => "next".into(),
        Op::Return(_, outputs, memo) => {
            format!(
                "return {}{}",
                list(outputs, local),
                list(memo, |source| format!(", remembered at {}", name(source)))
            )
        }
    }
}

fn rules(plan: &Plan<'_>, rules: &[Rule<'_>], indent: &str) -> String {
    let lines = |ops: &[Op<'_>]| {
        String::from_iter(
            ops.iter().map(|it| format!("\n{indent}  {}", op(plan, it, &format!("{indent}  ")).trim_end())),
        )
    };
    rules.iter().map(|rule| format!("\n{indent}if{}\n{indent}then{}", lines(&rule.guard), lines(&rule.body))).collect()
}

fn show(plan: &Plan<'_>) -> String {
    let title = |id: PredicateId| &plan.program.predicates[id].syntax.name;
    let functions =
        list(&plan.functions, |it| format!("{:?} {} {:?}", it.walk, title(it.predicate), it.pieces[0].rules));
    let mut shown = format!("marks {:?}\nparts {:?}\nfunctions {functions}", marks(plan), plan.parts);
    for (id, predicate) in plan.predicates.iter() {
        shown.extend(predicate.iter().map(|it| format!("\n\n{}{}", title(id), rules(plan, &it.rules, "  "))));
    }
    shown
}

fn marks(plan: &Plan<'_>) -> Vec<Marks> {
    plan.locations.iter().filter_map(|(_, nodes)| Some(nodes.as_ref()?.marks)).collect()
}

#[test]
fn a_counted_list() {
    let items = "location P -> N; fn list(x: P; len: usize) <= emp : { x = null, len = 0 }
        | exists n. x -> N { next: n } * list(n; rest) : { len = rest + 1, matches!(rest, 0..9) };";
    insta::assert_snapshot!(planned(items, show));
}

#[test]
fn a_tree_in_an_arena() {
    let items =
        "location K(i: usize) -> N { at: self.0.get(i), all: 0..self.0.len() } fn valid() <= tree(self.root, null);
        tree(x: K, up: K) <= emp : { x = null } | x -> N { left, right, up } * tree(left, x) * tree(right, x);";
    insta::assert_snapshot!(planned(items, show));
}

#[test]
fn a_tree_that_owns_its_children() {
    let items = "location P -> N; fn page(x: P, low: u32; depth: u32)
        <= x -> N { keys, down: Some(children) } * for (i, child) in children.iter().enumerate() { page(child, keys[i]; depths) }
        : { low < keys[0], depth = depths[0] + 1 } | x -> _ : { depth = 0 };";
    insta::assert_snapshot!(planned(items, show));
}

#[test]
fn a_diagram_of_shared_nodes() {
    let items = "shared location P -> N; fn node(x: P; size: u64) <= x -> N { next: None, part } * part.valid(; size)
        | exists l r a. x -> N { next: Some((l, r)) } * l -> N { next: Some((a, _)) } * node(r; size) * node(a; _);";
    insta::assert_snapshot!(planned(items, show));
}

#[test]
fn marks_are_elided_only_by_a_proof() {
    let (safe, raw, key) = ("location P -> N;", "unsafe location P -> N;", "location P(i: u8) -> N { at: f(i) }");
    let list = "fn p(x: P) <= emp : { x = null } | exists n. x -> N(n) * p(n);";
    let passing = "fn p(x: P, i: u8) <= emp : { x = null } | exists n. x -> N(n) * p(n, i + 1);";
    let mutual =
        "fn p(x: P) <= emp : { x = null } | exists n. x -> N(n) * q(n); q(x: P) <= exists n. x -> N(n) * p(n);";
    let linked = "fn p(x: P, b: P, i: u8) <= emp : { x = null } | exists n. x -> N(n, b) * p(n, x, i + 1);";
    let twice = "fn p(x: P) <= emp : { x = null } | x -> N(n) * p(n) * p(n);";
    for (rules, expected) in [
        (list, [Marks::Thread; 3]),
        (passing, [Marks::Owned, Marks::Each, Marks::Each]),
        (mutual, [Marks::Owned, Marks::Each, Marks::Each]),
        (linked, [Marks::BackLinksFromFirst, Marks::BackLinksFromFirst, Marks::BackIndices]),
        (twice, [Marks::Each; 3]),
    ] {
        assert_eq!(
            [safe, raw, key].map(|location| planned(&format!("{location} {rules}"), marks)[0]),
            expected,
            "{rules}"
        );
    }
}
