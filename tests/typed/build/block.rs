//! A specification as the text of a `sid!` invocation, with signs for [`crate::names`].

use crate::joined;
use crate::specification::{All, Family, Naming, Parameter, Rule, Specification, Step, Store, Term};

pub fn term(written: &Term) -> String {
    let list = |terms: &[Term], separator| joined(terms.iter().map(term), separator);
    match written {
        Term::Null => "null".into(),
        Term::Number(number) => format!("{number}_u64"),
        Term::Name(name) => format!("${name}"),
        Term::Read(name) => format!("*${name}"),
        Term::Own(name) => format!("self.#{name}"),
        Term::Limit => "self.#limit".into(),
        Term::Kid(spelling) => spelling.link.into(),
        Term::Sum(terms) => list(terms, " + "),
        Term::Mix(terms) => format!("crate::log::mix(&[{}])", list(terms, ", ")),
        Term::Parts(spelling) => {
            format!("crate::log::mix($parts.iter(){})", ".flatten()".repeat(spelling.heads.len() - 1))
        }
        Term::Note(number, terms) => format!("self.#log.note({number}, &[{}])", list(terms, ", ")),
    }
}

fn signature(inputs: String, outputs: String) -> String {
    if outputs.is_empty() { format!("({inputs})") } else { format!("({inputs}; {outputs})") }
}

fn rule(store: &Store, Rule { exists, steps }: &Rule) -> String {
    let (mut atoms, mut conditions) = (Vec::new(), Vec::new());
    for step in steps {
        match step {
            Step::Cell(location, link, fields) => {
                let fields = joined(fields.iter().map(|(field, part)| format!("#{field}: {}, ", term(part))), "");
                atoms.push(format!("{} -> @Node{} {{ {fields}.. }}", term(link), location % store.sorts));
            }
            Step::Call(callee, inputs, outputs) => {
                let outputs = joined(outputs.iter().map(|output| output.as_ref().map_or("_".into(), term)), ", ");
                atoms.push(format!("%walk{callee}{}", signature(joined(inputs.iter().map(term), ", "), outputs)));
            }
            Step::For(spelling, rules) => {
                let body = joined(rules.iter().map(|inner| rule(store, inner)), " | ");
                atoms.push(spelling.heads.iter().rfold(body, |body, head| format!("for {head} {{ {body} }}")));
            }
            Step::Give(name, value) => conditions.push(format!("${name} = {}", term(value))),
            Step::Compare(_, left, right, equal) => {
                conditions.push(format!("{} {} {}", term(left), if *equal { "=" } else { "!=" }, term(right)))
            }
            Step::Less(left, right) => conditions.push(format!("{} < {}", term(left), term(right))),
            Step::Subtract(name, left, right) => {
                conditions.push(format!("let Some(${name}) = u64::checked_sub({}, {})", term(left), term(right)))
            }
            Step::Matches => conditions.push("matches!($item, @Item { $size: 1 })".into()),
        }
    }
    let mut text = if atoms.is_empty() { "emp".into() } else { atoms.join("\n            * ") };
    if !exists.is_empty() {
        // With one location type, it is left to inference.
        let typed = |location| if store.locations.len() > 1 { format!(": @Place{location}") } else { String::new() };
        let names = joined(exists.iter().map(|(name, location)| format!("${name}{}", typed(location))), " ");
        text = format!("exists {names}. {text}");
    }
    if conditions.is_empty() { text } else { format!("{text} : {{ {} }}", conditions.join(", ")) }
}

fn location(Specification { store, plan, .. }: &Specification, index: usize) -> String {
    let (sort, key) = (index % store.sorts, store.layers[3][0]);
    let mut clauses = Vec::new();
    if store.family == Family::Keys {
        let code = if key == "usize" { "$key" } else { "$key.0" };
        let code = if plan.is_logged { format!("self.#log.at({index}, {code})") } else { code.into() };
        let untag = match store.naming {
            Naming::LowTag => " / 2",
            Naming::HighTag => " & (usize::MAX >> 1)",
            _ => "",
        };
        clauses.push(format!(
            "at: self.#nodes{sort}.get({code}{untag}){}",
            if store.has_views { ".cloned()" } else { "" }
        ));
    }
    clauses.extend(store.locations[index].sentinel.map(|_| format!("null: self.#nil{index}")));
    clauses.extend(store.locations[index].all.map(|all| match all {
        All::Range => format!("all: self.#span{index}.0..self.#span{index}.1"),
        All::Iterator => format!("all: self.#listed{index}.iter()"),
    }));
    format!(
        "    {}location @Place{index}{} -> {}@Node{sort}^{}\n",
        if store.is_unsafe { "unsafe " } else { "" },
        if store.family == Family::Keys { format!("($key: {key})") } else { String::new() },
        if store.naming == Naming::Fields { "&'?a " } else { "" },
        if clauses.is_empty() { ";".into() } else { format!(" {{ {} }}", clauses.join(", ")) },
    )
}

pub fn invocation(specification: &Specification) -> String {
    let Specification { store, predicates, method, .. } = specification;
    let parameter =
        |(name, place): &Parameter| format!("${name}: {}", place.map_or("u64".into(), |at| format!("@Place{at}")));
    let mut text = joined((0..store.locations.len()).map(|index| location(specification, index)), "");
    for (index, predicate) in predicates.iter().enumerate() {
        let [inputs, outputs] =
            [&predicate.inputs, &predicate.outputs].map(|side| joined(side.iter().map(parameter), ", "));
        let rules = joined(predicate.rules.iter().map(|written| rule(store, written)), "\n        | ");
        let keyword = if index == method.0 { "fn " } else { "" };
        text += &format!("    {keyword}%walk{index}{}\n        <= {rules};\n", signature(inputs, outputs));
    }
    format!("sid::sid! {{ #![allow(unestablished, unsatisfiable, dead_rule)] impl~ @Store^ {{\n{text}}} }}\n")
}
