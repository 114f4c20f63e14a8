//! Which locals the operations read and write.

use super::ops::{Call, Claim, Form, Link, Local, Op, Owner, Path, Read, Same, Test};
use crate::typed::validate::program::VariableId;
use std::collections::BTreeSet;

/// `ops`, each followed by those in its loop.
pub fn flatten<'o, 'a>(ops: impl IntoIterator<Item = &'o Op<'a>>) -> Vec<&'o Op<'a>> {
    let mut all = Vec::new();
    for op in ops {
        all.push(op);
        if let Op::For(repetition) = op {
            all.extend(repetition.rules.iter().flat_map(|rule| flatten(rule.ops().collect::<Vec<_>>())));
        }
    }
    all
}

/// The locals that `ops` read and do not write. Each is written once, before it is read.
pub fn needs<'o, 'a: 'o>(ops: impl IntoIterator<Item = &'o Op<'a>>) -> BTreeSet<Local> {
    let all = flatten(ops);
    &BTreeSet::from_iter(all.iter().flat_map(|op| op.reads())) - &all.iter().flat_map(|op| op.writes()).collect()
}

fn values<'v>(variables: impl IntoIterator<Item = &'v VariableId>) -> Vec<Local> {
    variables.into_iter().copied().map(Local::Value).collect()
}

fn location(variable: VariableId) -> Vec<Local> {
    vec![Local::Value(variable), Local::Path(variable)]
}

impl Path {
    fn reads(&self) -> Vec<Local> {
        self.from.map(Local::Path).into_iter().chain(self.index.iter().map(|&(index, _)| Local::Value(index))).collect()
    }
}

impl Op<'_> {
    /// The locals that it reads, those of a loop's rules aside.
    pub fn reads(&self) -> Vec<Local> {
        match self {
            Op::Path(_, path) => path.reads(),
            Op::Link(Link { source, path, owner, .. }) => {
                let items = if let Some(Owner::Items(item)) = *owner { vec![Local::Items(item)] } else { Vec::new() };
                [values(source.mentions()), path.reads(), items].concat()
            }
            Op::Copy(_, source) => source.map(location).unwrap_or_default(),
            Op::Read(Read { cell, recalls, .. }) => {
                [location(cell.source), values(recalls.iter().flat_map(|(_, inputs)| inputs))].concat()
            }
            &Op::Claim(Claim { source, is_shared, .. }) => {
                location(source).into_iter().chain(is_shared.then_some(Local::Slot(source))).collect()
            }
            Op::Reveal(cell) => vec![Local::Path(cell.source)],
            &Op::Open(source) | &Op::Close(source) => vec![Local::Slot(source)],
            Op::Invoke(call, place) => {
                let inputs = call.inputs.iter().flat_map(|input| input.mentions());
                [values(inputs.chain(&call.receiver.mentions)), vec![Local::Path(*place)]].concat()
            }
            Op::Give { value, .. } => values(value.mentions()),
            Op::Compare { left, right, .. } => right.iter().chain([left]).copied().flat_map(location).collect(),
            Op::Same(Same { sides, here, .. }) => {
                [values(sides.iter().flat_map(|side| side.value.mentions())), vec![Local::Path(*here)]].concat()
            }
            Op::Test(Test { code, here, .. }) => [values(&code.mentions), vec![Local::Path(*here)]].concat(),
            Op::Slice(slice) | Op::Release(slice) | Op::Collect { value: slice, is_slice: true, .. } => {
                vec![Local::Start(*slice)]
            }
            Op::Apart(child, earlier) => values(earlier.iter().chain([child])),
            Op::Prefetch(value, _) | Op::Collect { value, .. } => values([value]),
            Op::Call(Call { inputs, here, .. }) => {
                inputs.iter().copied().flat_map(location).chain([Local::Path(*here)]).collect()
            }
            Op::For(repetition) => {
                let values = values(repetition.iterable.mentions.iter().chain(repetition.collection.iter().flatten()));
                [values, vec![Local::Path(repetition.item)]].concat()
            }
            Op::Return(_, outputs, source) => outputs.iter().copied().chain(source.map(Local::Entry)).collect(),
            Op::Probe(..) | Op::Feed(_) | Op::Scout(_) | Op::Next(_) => Vec::new(),
        }
    }

    pub fn writes(&self) -> Vec<Local> {
        match self {
            Op::Path(target, _) => vec![Local::Path(*target)],
            // Data has no path, but a call reads one for each of its inputs.
            Op::Link(Link { target, .. }) | Op::Copy(target, _) | Op::Give { target, .. } => location(*target),
            Op::Slice(slice) => values([slice]),
            Op::Read(Read { cell, .. }) => {
                [values(&cell.fields), vec![Local::Slot(cell.source), Local::Entry(cell.source)]].concat()
            }
            Op::Invoke(call, _) => values(&call.outputs),
            Op::Test(Test { form: Form::Let(_, bound, _), .. }) => values(*bound),
            Op::Call(call) => call.results.clone(),
            Op::For(repetition) => {
                let starts = repetition.slices.iter().copied().map(Local::Start);
                values(repetition.bound).into_iter().chain(starts).chain([Local::Items(repetition.item)]).collect()
            }
            _ => Vec::new(),
        }
    }
}
