//! A specification as the text of a `sid!` invocation, with signs for [`super::names`].

use super::joined;
use crate::specification::{All, Family, Naming, Parameter, Rule, Specification, Step, Store, Term, Token};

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

/// An input of a method. That takes no `null`, moves what it is given, and wants a key as `K` or `Option<K>`.
pub fn argument(store: &Store, input: &Term) -> String {
    match (input, store.family) {
        (Term::Null, Family::Keys) => format!("None::<{}>", store.layers[3][0]),
        (Term::Null, _) => "sid::Null".into(),
        (Term::Own(_) | Term::Kid(_), Family::Keys) => format!("crate::KeyLink::key(&{})", term(input)),
        (Term::Own(_) | Term::Kid(_), _) => format!("&{}", term(input)),
        _ => term(input),
    }
}

fn signature(inputs: String, outputs: String) -> String {
    if outputs.is_empty() { format!("({inputs})") } else { format!("({inputs}; {outputs})") }
}

/// What a token adds to the inputs or to the outputs of a predicate, or of a call of it.
fn with_token([inputs, outputs]: [Vec<String>; 2], token: Option<Token>, is_call: bool) -> String {
    let [input, output] = match token {
        Some(Token::Unhashed) => [Some(["$token: crate::Unhashed", "crate::Unhashed"]), None],
        Some(Token::Incomparable) => [Some(["$token: crate::Incomparable", "crate::Incomparable"]), None],
        Some(Token::Unique) => [None, Some(["$token: crate::Unique", "_"])],
        None => [None, None],
    };
    let side = |parts: Vec<String>, token: Option<[&str; 2]>| {
        joined(parts.into_iter().chain(token.map(|token| token[usize::from(is_call)].into())), ", ")
    };
    signature(side(inputs, input), side(outputs, output))
}

/// The name of a predicate, which no other block has.
pub fn name(block: &Specification, index: usize) -> String {
    format!("%{}{index}", if block.store.first == 0 { "walk" } else { "inner" })
}

/// A test that can be a part of an expression.
fn test(step: &Step) -> String {
    match step {
        Step::Compare(_, left, right, equal) => {
            format!("{} {} {}", term(left), if *equal { "==" } else { "!=" }, term(right))
        }
        Step::Less(left, right) => format!("{} < {}", term(left), term(right)),
        Step::Either(sides) => joined(sides.iter().map(test), " || "),
        _ => panic!("the step is no test"),
    }
}

fn rule(block: &Specification, Rule { exists, steps }: &Rule, token: Option<Token>) -> String {
    let (store, mut atoms) = (&block.store, Vec::new());
    let mut conditions = Vec::from_iter((token == Some(Token::Unique)).then(|| "$token = crate::Unique".into()));
    for step in steps {
        match step {
            Step::Cell(location, link, fields) => {
                let fields = joined(fields.iter().map(|(field, part)| format!("#{field}: {}, ", term(part))), "");
                atoms.push(format!("{} -> @Node{} {{ {fields}.. }}", term(link), location % store.sorts));
            }
            Step::Call(callee, inputs, outputs) => {
                let outputs = outputs.iter().map(|output| output.as_ref().map_or("_".into(), term)).collect();
                let sides = [inputs.iter().map(term).collect(), outputs];
                atoms.push(name(block, *callee) + &with_token(sides, block.predicates[*callee].token, true));
            }
            Step::Method(receiver, inputs, output) => {
                let inner = block.inner.as_ref().expect("the plan has a site");
                let output = output.map_or(String::new(), |name| format!("${name}"));
                let arguments = signature(joined(inputs.iter().map(|input| argument(store, input)), ", "), output);
                atoms.push(format!("{receiver}.{}{arguments}", name(inner, inner.method.0)));
            }
            Step::For(spelling, rules) => {
                let body = joined(rules.iter().map(|inner| rule(block, inner, None)), " | ");
                atoms.push(spelling.heads.iter().rfold(body, |body, head| format!("for {head} {{ {body} }}")));
            }
            Step::Give(name, value) => conditions.push(format!("${name} = {}", term(value))),
            Step::Compare(_, left, right, true) => conditions.push(format!("{} = {}", term(left), term(right))),
            Step::Compare(..) | Step::Less(..) | Step::Either(_) => conditions.push(test(step)),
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
    let (number, sort, key) = (store.first + index, index % store.sorts, store.layers[3][0]);
    let mut clauses = Vec::new();
    if store.family == Family::Keys {
        let code = if key == "usize" { "$key" } else { "$key.0" };
        let code = if plan.is_logged { format!("self.#log.at({number}, {code})") } else { code.into() };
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
        All::Range => format!("all: self.#span{number}.0..self.#span{number}.1"),
        All::Iterator => format!("all: self.#listed{number}.iter()"),
    }));
    format!(
        "    {}{}location @Place{index}{} -> {}@Node{sort}^{}\n",
        if store.is_unsafe { "unsafe " } else { "" },
        if store.locations[index].is_shared { "shared " } else { "" },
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
        let sides = [&predicate.inputs, &predicate.outputs].map(|side| side.iter().map(parameter).collect());
        let head = name(specification, index) + &with_token(sides, predicate.token, false);
        let rules =
            joined(predicate.rules.iter().map(|written| rule(specification, written, predicate.token)), "\n        | ");
        let keyword = if index == method.0 { "fn " } else { "" };
        text += &format!("    {keyword}{head}\n        <= {rules};\n");
    }
    let owner = if specification.inner.is_some() { "@Whole" } else { "@Store" };
    format!("sid::sid! {{ #![allow(unestablished, unsatisfiable, dead_rule)] impl~ {owner}^ {{\n{text}}} }}\n")
}
