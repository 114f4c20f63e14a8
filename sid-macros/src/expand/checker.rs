//! The generated checkers: one loop for each group of procedures that call each other.
//!
//! A group's `Step` enum has a variant for each of its procedures, and one for each point at which
//! a procedure resumes after a call within the group. The explicit stack holds a `Frame` enum of
//! just those steps that are ever put off, which is smaller and often needs no tag.

use super::records::Records;
use super::{Context, list};
use sid_core::internal::plan::{Block, End, Mode, Read, Register, Step, Thread};
use sid_core::internal::runtime::support::make_set;

/// The expression that runs a whole check, from a module that reaches the checkers by `path`.
pub fn call(context: &Context<'_>, procedure: usize, path: &str, walk: &str, inputs: &[String]) -> String {
    let plan = &context.validated.plan;
    let thread = plan.entries[plan.procedures[procedure].predicate].thread.filter(|_| !inputs.is_empty());
    let Some(Thread { header, types_differ, end }) = thread else {
        return run(context, procedure, path, walk, inputs);
    };
    // A value that is not watched may be anything.
    let [header_value, end_value] = [header.unwrap_or(0), end].map(|register| &inputs[register.saturating_sub(1)]);
    format!(
        "sid::along_thread::<{}, {}, _, _>({walk}, [{header_value}, {end_value}], |__thread| {})",
        header.map_or(0, |_| 2 - u8::from(types_differ)),
        end != 0,
        run(context, procedure, path, "__thread", inputs)
    )
}

/// The expression that runs one procedure.
fn run(context: &Context<'_>, procedure: usize, path: &str, walk: &str, inputs: &[String]) -> String {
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
fn used(steps: &[Step], end: &End) -> Vec<Register> {
    let mut registers = Vec::new();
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
    make_set(&mut registers);
    registers
}

/// A name and an arity.
type Variant = (String, usize);

struct Group<'a> {
    context: &'a Context<'a>,
    number: usize,
    /// Each variant, and its match arm.
    variants: Vec<(Variant, String)>,
    /// The variants that go on the stack.
    frames: Vec<Variant>,
}

impl Group<'_> {
    /// The pattern and the expression of a read whose fields `used` are needed.
    fn read(&self, read: &Read, used: &[Register]) -> (String, String) {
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

    /// The callee and its inputs, if all of `steps` and `end` are one call within the group.
    fn tail_call<'s>(&self, steps: &'s [Step], end: &End) -> Option<(usize, &'s [Register])> {
        match (steps, end) {
            ([Step::Call(callee, inputs, outputs)], End::Return(results))
                if self.contains(*callee) && outputs.starts_with(results) =>
            {
                Some((*callee, inputs))
            }
            _ => None,
        }
    }

    fn push(&mut self, name: String, saved: &[Register]) -> String {
        let statement = format!("stack.push(Frame{}::{name}({}));\n", self.number, list(values(saved)));
        self.frames.push((name, saved.len()));
        statement
    }

    /// Puts a call on the stack, unless its first test shows that it has nothing to do.
    fn push_call(&mut self, callee: usize, inputs: &[Register]) -> String {
        let push = self.push(format!("Check{callee}"), inputs);
        let is_idle =
            |block: &Block| block.steps.is_empty() && matches!(&block.end, End::Return(all) if all.is_empty());
        match &self.context.validated.plan.procedures[callee].body {
            Block { steps, end: End::Branch(left, right, blocks) } if steps.is_empty() && is_idle(&blocks[0]) => {
                let [left, right] = [left, right].map(|side| value(side.checked_sub(1).map_or(&0, |at| &inputs[at])));
                format!("if {left} != {right} {{ {push} }}\n")
            }
            _ => push,
        }
    }

    /// Puts off `steps` until a call has returned `outputs`.
    fn put_off(&mut self, outputs: &[Register], steps: &[Step], end: &End, defined: Register) -> String {
        if let Some((callee, inputs)) =
            self.tail_call(steps, end).filter(|(_, inputs)| inputs.iter().all(|input| !outputs.contains(input)))
        {
            return self.push_call(callee, inputs);
        }
        let saved: Vec<Register> =
            used(steps, end).into_iter().filter(|register| (1..defined).contains(register)).collect();
        let body = self.block(steps, end, defined + outputs.len());
        let name = format!("Resume{}", self.variants.len());
        let step = format!("Step{}::{name}({})", self.number, list(values(&saved)));
        let arm = format!("{step} => {{ let [{} ..] = results;\n{body} }}", pattern(outputs));
        self.variants.push(((name.clone(), saved.len()), arm));
        self.push(name, &saved)
    }

    /// Statements that end in the next step. The registers below `defined` have values.
    fn block(&mut self, steps: &[Step], end: &End, mut defined: Register) -> String {
        let mut text = String::new();
        for (at, step) in steps.iter().enumerate() {
            let rest = &steps[at + 1..];
            if let Some((callee, inputs)) = self.tail_call(&steps[at..], end) {
                return text + &self.start(callee, inputs);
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
                    return text + &self.put_off(outputs, rest, end, defined) + &self.start(*callee, inputs);
                }
                Step::Call(callee, inputs, outputs) => {
                    defined += outputs.len();
                    format!(
                        "let [{} ..] = {}?;\n",
                        pattern(outputs),
                        run(self.context, *callee, "", "walk", &values(inputs))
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
                    + "break 'call;"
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

/// The declaration of an enum whose variants hold values of type `V`.
fn declare(name: &str, variants: &[Variant]) -> String {
    let declared = list(variants.iter().map(|(name, arity)| format!("{name}({})", list(vec!["V"; *arity]))));
    // An enum must use its parameter, but need not be able to hold this variant.
    let unused =
        if variants.iter().all(|&(_, arity)| arity == 0) { "Never(::core::convert::Infallible, V)" } else { "" };
    format!("pub enum {name}<V> {{ {declared}, {unused} }}\n")
}

pub fn group(context: &Context<'_>, number: usize) -> String {
    let plan = &context.validated.plan;
    let procedures = || plan.groups[number].iter().map(|&member| (member, &plan.procedures[member]));
    let results = procedures().map(|(_, procedure)| procedure.count(Mode::Unknown)).max().unwrap_or(0);
    let mut group = Group { context, number, variants: Vec::new(), frames: Vec::new() };
    let mut checked = Vec::new();
    for (member, procedure) in procedures() {
        let inputs: Vec<Register> = (1..=procedure.count(Mode::Known)).collect();
        let body = group.block(&procedure.body.steps, &procedure.body.end, inputs.len() + 1);
        let arm = format!("{} => {{ {body} }}", group.start(member, &inputs));
        group.variants.push(((format!("Check{member}"), inputs.len()), arm));
        let modes = procedure.modes.iter().map(|mode| format!("{mode:?}").to_lowercase());
        checked.push(format!("`Check{member}` is `{}({})`", context.names.modules[procedure.predicate], list(modes)));
    }
    let (variants, arms): (Vec<_>, Vec<_>) = group.variants.into_iter().unzip();
    let mut frames = group.frames;
    make_set(&mut frames);
    let (mut enums, mut stack) = (declare(&format!("Step{number}"), &variants), String::new());
    let mut resume = "return Some(results);".into();
    if !frames.is_empty() {
        enums += &declare(&format!("Frame{number}"), &frames);
        stack = format!("let mut stack = sid::Stack::<Frame{number}<W::Value>>::default();");
        let popped = list(frames.iter().map(|(name, arity)| {
            let saved = list((1..=*arity).map(|register| value(&register)));
            format!("Some(Frame{number}::{name}({saved})) => Step{number}::{name}({saved})")
        }));
        resume = format!("step = match stack.pop() {{ {popped}, None => return Some(results) }};");
    }
    format!(
        "#[doc = {:?}]\n{enums}#[inline]
        pub fn walk_{number}<W: sid::Walk>(walk: &mut W, mut step: Step{number}<W::Value>) -> Option<[W::Value; {results}]> {{
            let mut results = [W::NULL; {results}];\n{stack}
            loop {{ 'call: loop {{ step = match step {{\n{}\n}}; }}\n{resume} }}
        }}\n",
        checked.join("; "),
        arms.join("\n")
    )
}
