//! A script as Rust that can be pasted into the test.

use super::block::{Block, Items, Pick};
use super::script::{Choice, Seen, bounds};
use alloc::{collections::BTreeMap, format, string::String, string::ToString, vec::Vec};

/// A piece of code with each of its picks as `write` has it.
fn fill(code: &str, mut write: impl FnMut(usize) -> String) -> String {
    let mut piece = |(position, text): (usize, &str)| match text.parse() {
        Ok(site) if position % 2 == 1 => write(site),
        _ => text.into(),
    };
    code.split('\0').enumerate().map(&mut piece).collect()
}

/// A piece of code as the user has written it.
pub fn as_written(block: &Block, code: &str) -> String {
    fill(code, |site| format!("pick!({})", as_written(block, block.picks[site].code)))
}

/// How many types stand between the outermost angle brackets of a type's name.
fn arguments(name: &str) -> usize {
    let (mut depth, mut count) = (0, 0);
    for (at, character) in name.char_indices() {
        depth +=
            i32::from("<([".contains(character)) - i32::from(">)]".contains(character) && !name[..at].ends_with('-'));
        let begins_one = depth == 1 && (character == '<' || character == ',' && name.contains('<'));
        count += usize::from(begins_one && !name[at + 1..].trim_start().starts_with('\''));
    }
    count
}

pub struct Listing<'a> {
    pub block: &'a Block,
    pub script: &'a [Choice],
    /// What has been seen of each choice, as far as anything has.
    pub seen: &'a [Option<Seen>],
    /// The types of the inferred variables, as far as they are known.
    pub types: &'a [&'static str],
}

/// The positions in the script of each pick of one statement.
type Picks = BTreeMap<usize, Vec<usize>>;

impl Listing<'_> {
    fn seen(&self, position: usize) -> Option<&Seen> {
        self.seen.get(position)?.as_ref()
    }

    /// An expression for the item that was picked at this position, if a constant will do.
    fn constant(&self, pick: &Pick, position: usize) -> Option<String> {
        let index = self.script[position].index;
        match pick.items {
            Items::Integers(first) => return Some((first + index as i128).to_string()),
            Items::Constants(constants) => return constants.get(index).map(ToString::to_string),
            Items::Pure => {}
            Items::Unknown => return None,
        }
        let Seen { text, item_type, .. } = self.seen(position)?;
        let ((text, references), ty) = (text.as_ref()?, item_type.trim_start_matches('&'));
        let value = match ty {
            "bool" | "char" | "str" => text.clone(),
            "usize" | "i32" if pick.is_argument => text.clone(),
            _ if ty.ends_with("String") => (*references == 0).then(|| format!("String::from({text})"))?,
            _ if ty.contains('<') => return None,
            _ => format!("{text}_{ty}"),
        };
        Some("&".repeat(*references) + &value)
    }

    /// The expression for a pick. One that has had several values takes them from a closure, which is added to `before`.
    fn pick(&self, site: usize, picks: &Picks, before: &mut Vec<String>) -> String {
        let (pick, positions) = (&self.block.picks[site], picks.get(&site).map_or(&[][..], Vec::as_slice));
        let constants: Option<Vec<String>> = positions.iter().map(|&position| self.constant(pick, position)).collect();
        let mut one_after_another = |values: Vec<String>| {
            if values.iter().all(|value| *value == values[0]) {
                return values[0].clone();
            }
            let (n, values) = (self.block.unused_name, values.join(", "));
            let name = format!("{n}{site}");
            let closure =
                format!("move || IntoIterator::into_iter([{values}]).nth({n}.replace({n}.get() + 1)).unwrap()");
            before.push(format!("let {name} = {{ let {n} = core::cell::Cell::new(0); {closure} }};"));
            name + "()"
        };
        let constant = match (&pick.items, constants) {
            (Items::Integers(first), _) if positions.is_empty() => Some(first.to_string()),
            (Items::Constants([first, ..]), _) if positions.is_empty() => Some((*first).into()),
            (_, constants) => constants.filter(|all| !all.is_empty()).map(&mut one_after_another),
        };
        if let Some(constant) = constant {
            return if constant.starts_with(['-', '&']) && !pick.is_argument {
                format!("({constant})")
            } else {
                constant
            };
        }
        let indices = Vec::from_iter(positions.iter().map(|&position| self.script[position].index.to_string()));
        let index = if indices.is_empty() { "0".into() } else { one_after_another(indices) };
        let items = fill(pick.code, |inner| self.pick(inner, picks, before));
        // Before the edition of 2021, the method gives references into an array.
        let iterator = match positions.first().and_then(|&position| self.seen(position)) {
            Some(seen) if !seen.is_array && pick.is_postfix => format!("{items}.into_iter()"),
            _ => format!("IntoIterator::into_iter({items})"),
        };
        if index == "0" { format!("{iterator}.next().unwrap()") } else { format!("{iterator}.nth({index}).unwrap()") }
    }

    fn step(&self, step: usize, picks: &Picks) -> String {
        let mut before = Vec::new();
        let code = fill(self.block.steps[step].code, |site| self.pick(site, picks, &mut before));
        if before.is_empty() { format!("{code};") } else { format!("{{ {} {code}; }}", before.join(" ")) }
    }

    /// How many of the block's first steps the compiler needs to see to infer the types of the variables, if the
    /// script lacks one of them. Only the compiler knows which: they are taken to be those that pass as many
    /// values as a variable's type has arguments.
    fn needed_for_types(&self) -> usize {
        let is_used = |step: usize| self.script.iter().any(|choice| choice.is_step() && choice.index == step);
        let needed = |(variable, ty): (usize, &&str)| {
            let passes =
                |step: usize| Some((step, self.block.steps[step].passes.iter().find(|it| it.0 == variable)?.1));
            let mut mentioning = Vec::from_iter((0..self.block.steps.len()).filter_map(passes));
            let (mut wanted, has_values) = (arguments(ty), mentioning.iter().any(|&(_, values)| values > 0));
            mentioning.retain(|&(_, values)| {
                let is_needed = wanted > 0 && (values > 0 || !has_values);
                wanted = wanted.saturating_sub(values);
                is_needed
            });
            mentioning.iter().rfind(|&&(step, _)| !is_used(step)).map_or(0, |&(step, _)| step + 1)
        };
        self.types.iter().enumerate().map(needed).max().unwrap_or(0)
    }

    pub fn assertion(&self, invariant: usize) -> String {
        format!("sid::assert_heap!({});", self.block.invariants[invariant])
    }

    /// The program, with these last lines.
    pub fn fenced(&self, last: &[String]) -> String {
        // A closure with a pick in it may be called by later steps.
        let (bounds, mut picks) = (bounds(self.script), alloc::vec![Picks::new()]);
        let mut latest = BTreeMap::new();
        for (position, choice) in self.script.iter().enumerate() {
            if choice.is_step() {
                latest.insert(choice.index, picks.len());
                picks.push(Picks::new());
            } else {
                let statement = self.block.picks[choice.site as usize].step.and_then(|step| latest.get(&step));
                picks[statement.copied().unwrap_or(0)].entry(choice.site as usize).or_default().push(position);
            }
        }
        let mut lines = Vec::new();
        for statement in self.block.lets {
            let code = fill(statement, |site| self.pick(site, &picks[0], &mut lines));
            lines.push(code);
        }
        let unused = Vec::from_iter((0..self.needed_for_types()).map(|step| self.step(step, &Picks::new())));
        lines.extend(
            (!unused.is_empty()).then(|| format!("if false {{ {} }} // Only for the types.", unused.join(" "))),
        );
        lines.extend(bounds.iter().zip(&picks[1..]).map(|(&start, picks)| self.step(self.script[start].index, picks)));
        format!("```rust\n{}\n```\n", [&lines, last].concat().join("\n"))
    }
}
