//! The generated checkers: one loop for each group of procedures that call each other.
//!
//! A group's `Step` enum has a variant for each of its procedures, and one for each point at which
//! a procedure resumes after a call within the group. The explicit stack holds such steps.

use super::records::Records;
use super::{Context, list};
use sid_core::internal::plan::{Block, End, Mode, Read, Register, Step};
use std::collections::BTreeSet;

/// The expression that runs a procedure, from a module that reaches the checkers by `path`.
pub fn call(context: &Context<'_>, procedure: usize, path: &str, walk: &str, inputs: &[String]) -> String {
    let group = context.validated.plan.procedures[procedure].group;
    format!("{path}walk_{group}({walk}, {path}Step{group}::Check{procedure}({}))", list(inputs))
}

fn value(register: &Register) -> String {
    if *register == 0 { "W::NULL".into() } else { format!("v{register}") }
}

fn values(registers: &[Register]) -> Vec<String> {
    registers.iter().map(value).collect()
}

/// The registers that `steps` and `end` read.
fn used(steps: &[Step], end: &End) -> BTreeSet<Register> {
    let mut registers = BTreeSet::new();
    for step in steps {
        match step {
            Step::Require(left, right, _) => registers.extend([left, right]),
            Step::Read(read) => registers.extend([read.at]),
            Step::Call(_, inputs, _) => registers.extend(inputs),
            Step::Defer(_, arguments) => registers.extend(arguments.iter().flatten()),
        }
    }
    match end {
        End::Return(results) => registers.extend(results),
        End::Fail => {}
        End::Branch(left, right, blocks) => {
            registers.extend(blocks.iter().flat_map(|block| used(&block.steps, &block.end)).chain([*left, *right]))
        }
        End::Switch(cases) => registers
            .extend(cases.iter().flat_map(|(read, block)| used(&block.steps, &block.end).into_iter().chain([read.at]))),
    }
    registers
}

struct Group<'a> {
    context: &'a Context<'a>,
    number: usize,
    /// The name, arity and match arm of each variant.
    variants: Vec<(String, usize, String)>,
    has_stack: bool,
}

/// Stands for the code that goes on with the top of the stack, until it is known if there is one.
const RETURN: &str = "\0";

impl Group<'_> {
    /// The pattern and the expression of a read whose fields `used` are needed.
    fn read(&self, read: &Read, used: &BTreeSet<Register>) -> (String, String) {
        let wanted: Vec<Register> = read.fields.clone().filter(|field| used.contains(field)).collect();
        let positions = wanted.iter().map(|field| field - read.fields.start);
        let pattern = match &read.record {
            None => format!(
                "sid::Pattern {{ kind: sid::UNTYPED, count: {}, wanted: [{}] }}",
                read.fields.len(),
                list(positions)
            ),
            Some(record) => {
                let row = Records::row(self.context.records.number(record));
                let positions = list(positions.map(|at| format!("{row}.positions[{at}]")));
                format!(
                    "const {{ sid::Pattern {{ kind: {row}.shape.kind, count: {row}.shape.links.len(), wanted: [{positions}] }} }}"
                )
            }
        };
        (format!("(cell, [{}])", list(values(&wanted))), format!("walk.read({}, {pattern})", value(&read.at)))
    }

    fn contains(&self, procedure: usize) -> bool {
        self.context.validated.plan.procedures[procedure].group == self.number
    }

    fn start(&self, procedure: usize, inputs: &[Register]) -> String {
        format!("Step{}::Check{procedure}({})", self.number, list(values(inputs)))
    }

    /// The step that does all of `steps` and `end`, if they are one call within the group.
    fn tail_call<'s>(&self, steps: &'s [Step], end: &End) -> Option<(String, &'s [Register])> {
        match (steps, end) {
            ([Step::Call(callee, inputs, outputs)], End::Return(results))
                if self.contains(*callee) && outputs.starts_with(results) =>
            {
                Some((self.start(*callee, inputs), inputs))
            }
            _ => None,
        }
    }

    /// The step that goes on with `steps` once a call has returned `outputs`.
    fn continuation(&mut self, outputs: &[Register], steps: &[Step], end: &End, defined: Register) -> String {
        if let Some((step, _)) =
            self.tail_call(steps, end).filter(|(_, inputs)| inputs.iter().all(|input| !outputs.contains(input)))
        {
            return step;
        }
        let saved: Vec<Register> =
            used(steps, end).into_iter().filter(|register| (1..defined).contains(register)).collect();
        let body = self.block(steps, end, defined + outputs.len());
        let name = format!("Resume{}", self.variants.len());
        let step = format!("Step{}::{name}({})", self.number, list(values(&saved)));
        self.variants.push((
            name,
            saved.len(),
            format!("{step} => {{ let [{} ..] = results;\n{body} }}", pattern(outputs)),
        ));
        step
    }

    /// Statements that end in the next step. The registers below `defined` have values.
    fn block(&mut self, steps: &[Step], end: &End, mut defined: Register) -> String {
        let mut text = String::new();
        for (at, step) in steps.iter().enumerate() {
            let rest = &steps[at + 1..];
            if let Some((step, _)) = self.tail_call(&steps[at..], end) {
                return text + &step;
            }
            text += &match step {
                Step::Require(left, right, equal) => format!(
                    "if {} {} {} {{ return None; }}\n",
                    value(left),
                    if *equal { "!=" } else { "==" },
                    value(right)
                ),
                Step::Read(read) => {
                    defined = read.fields.end;
                    let (pattern, expression) = self.read(read, &used(rest, end));
                    format!("let {pattern} = {expression}?;\nwalk.claim(cell)?;\n")
                }
                Step::Defer(predicate, arguments) => {
                    let arguments = arguments.iter().map(|argument| {
                        argument.as_ref().map_or("None".into(), |known| format!("Some({})", value(known)))
                    });
                    format!("walk.defer({predicate}, &[{}]);\n", list(arguments))
                }
                Step::Call(callee, inputs, outputs) if self.contains(*callee) => {
                    self.has_stack = true;
                    return text
                        + &format!(
                            "stack.push({});\n{}",
                            self.continuation(outputs, rest, end, defined),
                            self.start(*callee, inputs)
                        );
                }
                Step::Call(callee, inputs, outputs) => {
                    defined += outputs.len();
                    format!(
                        "let [{} ..] = {}?;\n",
                        pattern(outputs),
                        call(self.context, *callee, "", "walk", &values(inputs))
                    )
                }
            };
        }
        let nested = |this: &mut Self, block: &Block, defined| this.block(&block.steps, &block.end, defined);
        text + &match end {
            End::Fail => "return None;".into(),
            End::Return(results) => {
                results
                    .iter()
                    .enumerate()
                    .map(|(at, result)| format!("results[{at}] = {};\n", value(result)))
                    .collect::<String>()
                    + RETURN
            }
            End::Branch(left, right, blocks) => {
                format!(
                    "if {} == {} {{ {} }} else {{ {} }}",
                    value(left),
                    value(right),
                    nested(self, &blocks[0], defined),
                    nested(self, &blocks[1], defined)
                )
            }
            End::Switch(cases) => {
                let case = |(read, block): &(Read, Block)| {
                    let (pattern, expression) = self.read(read, &used(&block.steps, &block.end));
                    format!(
                        "if let Some({pattern}) = {expression} {{ walk.claim(cell)?;\n{} }} else ",
                        nested(self, block, read.fields.end)
                    )
                };
                cases.iter().map(case).collect::<String>() + "{ return None; }"
            }
        }
    }
}

fn pattern(outputs: &[Register]) -> String {
    outputs.iter().map(|output| format!("{}, ", value(output))).collect()
}

pub fn group(context: &Context<'_>, number: usize) -> String {
    let plan = &context.validated.plan;
    let procedures = || plan.groups[number].iter().map(|&member| (member, &plan.procedures[member]));
    let results = procedures().map(|(_, procedure)| procedure.count(Mode::Unknown)).max().unwrap_or(0);
    let mut group = Group { context, number, variants: Vec::new(), has_stack: false };
    let mut checked = Vec::new();
    for (member, procedure) in procedures() {
        let inputs: Vec<Register> = (1..=procedure.count(Mode::Known)).collect();
        let body = group.block(&procedure.body.steps, &procedure.body.end, inputs.len() + 1);
        group.variants.push((
            format!("Check{member}"),
            inputs.len(),
            format!("{} => {{ {body} }}", group.start(member, &inputs)),
        ));
        let modes = procedure.modes.iter().map(|mode| format!("{mode:?}").to_lowercase());
        checked.push(format!("`Check{member}` is `{}({})`", context.names.modules[procedure.predicate], list(modes)));
    }
    let Group { variants, has_stack, .. } = group;
    let declared = list(variants.iter().map(|(name, arity, _)| format!("{name}({})", list(vec!["V"; *arity]))));
    // An enum must use its parameter, but need not be able to hold this variant.
    let unused =
        if variants.iter().all(|&(_, arity, _)| arity == 0) { "Never(::core::convert::Infallible, V)" } else { "" };
    let (stack, resume) = match has_stack {
        true => (
            "let mut stack = sid::Vec::new();",
            "match stack.pop() { Some(step) => step, None => return Some(results) }",
        ),
        false => ("", "return Some(results);"),
    };
    let arms = variants.into_iter().map(|(.., arm)| arm.replace(RETURN, resume)).collect::<Vec<_>>().join("\n");
    format!(
        "#[doc = {:?}]\npub enum Step{number}<V> {{ {declared}, {unused} }}
        #[inline]
        pub fn walk_{number}<W: sid::Walk>(walk: &mut W, mut step: Step{number}<W::Value>) -> Option<[W::Value; {results}]> {{
            let mut results = [W::NULL; {results}];\n{stack}
            loop {{ step = match step {{\n{arms}\n}}; }}
        }}\n",
        checked.join("; ")
    )
}
