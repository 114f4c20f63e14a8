//! Systems as plain numbers, and their text in the syntax of `sid!`.

use std::fmt;

/// A symbolic heap. Variable 0 is null, the parameters follow, and then the existentials.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rule {
    /// The number of parameters.
    pub arity: usize,
    /// The number of variables, null included.
    pub variables: usize,
    /// Sources and their fields, with `None` for `_`.
    pub cells: Vec<(usize, Vec<Option<usize>>)>,
    /// Predicates and their arguments.
    pub calls: Vec<(usize, Vec<usize>)>,
    /// Two variables, and whether they are equal.
    pub pure: Vec<(usize, usize, bool)>,
}

/// For each predicate its rules, of which there is at least one. They print as `p0`, `p1`, ….
#[derive(Clone, Debug, Default)]
pub struct Rules(pub Vec<Vec<Rule>>);

impl Rule {
    /// `emp`, with no existentials.
    pub fn emp(arity: usize) -> Rule {
        Rule { arity, variables: arity + 1, ..Rule::default() }
    }

    /// Adds an existential.
    pub fn bind(&mut self) -> usize {
        self.variables += 1;
        self.variables - 1
    }

    /// Adds the atoms of `other`, with each variable replaced by its entry in `to`.
    pub fn conjoin(&mut self, other: &Rule, to: &[usize]) {
        for (source, fields) in &other.cells {
            self.cells.push((to[*source], fields.iter().map(|field| field.map(|v| to[v])).collect()));
        }
        for (predicate, arguments) in &other.calls {
            self.calls.push((*predicate, arguments.iter().map(|&v| to[v]).collect()));
        }
        self.pure.extend(other.pure.iter().map(|&(left, right, equal)| (to[left], to[right], equal)));
    }

    /// The rule with each call replaced by the body at its position.
    pub fn with_bodies(&self, bodies: &[&Rule]) -> Rule {
        let mut result = Rule { calls: Vec::new(), ..self.clone() };
        for ((_, arguments), body) in self.calls.iter().zip(bodies) {
            let mut to = [&[0], arguments.as_slice()].concat();
            to.resize_with(body.variables, || result.bind());
            result.conjoin(body, &to);
        }
        result
    }
}

impl Rules {
    /// The number of parameters of a predicate.
    pub fn arity(&self, predicate: usize) -> usize {
        self.0[predicate][0].arity
    }
}

/// `null`, `x1`, `x2`, ….
pub fn name(variable: usize) -> String {
    if variable == 0 { "null".into() } else { format!("x{variable}") }
}

/// The items with commas between them.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.variables > self.arity + 1 {
            write!(out, "exists {} . ", listed((self.arity + 1..self.variables).map(name)))?;
        }
        let cells = self.cells.iter().map(|(source, fields)| {
            format!("{} -> ({})", name(*source), listed(fields.iter().map(|field| field.map_or("_".into(), name))))
        });
        let calls = self
            .calls
            .iter()
            .map(|(callee, arguments)| format!("p{callee}({})", listed(arguments.iter().map(|&v| name(v)))));
        let spatial: Vec<String> = cells.chain(calls).collect();
        out.write_str(&if spatial.is_empty() { "emp".into() } else { spatial.join(" * ") })?;
        let comparison = |&(left, right, equal): &(usize, usize, bool)| {
            format!("{} {} {}", name(left), if equal { "=" } else { "!=" }, name(right))
        };
        if self.pure.is_empty() { Ok(()) } else { write!(out, " : {{ {} }}", listed(self.pure.iter().map(comparison))) }
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(number, rules)| {
            let bodies: Vec<String> = rules.iter().map(Rule::to_string).collect();
            writeln!(out, "pub p{number}({}) <= {};", listed((1..=self.arity(number)).map(name)), bodies.join("\n  | "))
        })
    }
}
