//! Awkward names, and random systems written with them in each syntax.

use crate::rules::{Rule, Rules, listed};
use fastrand::Rng;

/// Words of the formats, of SMT-LIB and of the properties, and names that conversions make up.
const OF_FORMATS: &str = "emp exists true false nil null query sid info status STACK HEAP refine assert include linear \
    allow require and or not sep pto wand distinct ite blk store Loc Cell Bool Int cell field allocated equal acyclic \
    exactly x x0 x1 x2 x3 xs nil2 nullable empty ls ls_1 ls_2 data formula query_left query_right v vx _a größe";
const RUST_KEYWORDS: &str = "as async box const dyn else false fn for gen if impl in let loop match mod move mut pub ref \
    return static struct true try type unsafe use where while";
/// Keywords that not even `r#` makes an identifier of.
const PATH_KEYWORDS: &str = "self Self super crate";
/// What generated code defines or relies on.
const OF_GENERATED_CODE: &str = "check check_live footprint heap State STATES TABLE PREDICATE rule_0 Option Some None Ok \
    Err Result Vec Node Heap H W core std alloc u64 usize bool str walk step stack results run budget v1 r0 NULL \
    x_equal x_allocated SATISFIABLE __run __sid __walk __tables __Types";

/// A way to write a system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// Harrsh's, with heads that list the parameters.
    Harrsh,
    /// Cyclist's.
    Cyclist,
    /// The macro's, with cells by position.
    Tuples,
    /// The macro's, with a record type for each number of fields.
    Records,
}

impl Syntax {
    fn is_rust(self) -> bool {
        matches!(self, Syntax::Tuples | Syntax::Records)
    }

    /// A name as this syntax spells it.
    pub fn spell(self, name: &str) -> String {
        let is_raw = self.is_rust() && RUST_KEYWORDS.split_whitespace().any(|keyword| keyword == name);
        if is_raw { format!("r#{name}") } else { name.into() }
    }

    fn null(self) -> &'static str {
        if self.is_rust() { "null" } else { "nil" }
    }
}

/// The few names from which all of one problem's are drawn, so that they often meet.
pub struct Pool {
    names: Vec<String>,
    syntax: Syntax,
    random: Option<Rng>,
}

impl Pool {
    /// Names that are awkward, and differ from each other as little as renaming makes them.
    pub fn awkward(seed: u64, syntax: Syntax) -> Pool {
        let mut random = Rng::with_seed(seed);
        let path_keywords = if syntax.is_rust() { "" } else { PATH_KEYWORDS };
        let lists = [OF_FORMATS, RUST_KEYWORDS, path_keywords, OF_GENERATED_CODE];
        let mut words: Vec<&str> = lists.iter().flat_map(|list| list.split_whitespace()).collect();
        random.shuffle(&mut words);
        let mut names = Vec::new();
        for word in words {
            let primed = if syntax.is_rust() { word.to_uppercase() } else { format!("{word}'") };
            let variants = [format!("{word}_"), format!("{word}__"), format!("{word}1"), format!("{word}_1"), primed];
            let count = [0, 0, 1, 4][random.usize(..4)];
            for name in [word.into()].into_iter().chain(random.choose_multiple(variants, count)) {
                if !names.contains(&name) {
                    names.push(name);
                }
            }
        }
        Pool { names, syntax, random: Some(random) }
    }

    /// Names that mean nothing to anyone.
    pub fn plain(syntax: Syntax) -> Pool {
        Pool { names: (0..20).map(|number| format!("n{number}n")).collect(), syntax, random: None }
    }

    /// `count` distinct names that pass `fits`.
    pub fn draw(&mut self, count: usize, fits: impl Fn(&str) -> bool) -> Vec<String> {
        /// The names that a draw leaves over.
        const SPARE: usize = 3;
        let mut names: Vec<String> = self.names.iter().filter(|name| fits(name)).take(count + SPARE).cloned().collect();
        if let Some(random) = &mut self.random {
            random.shuffle(&mut names);
        }
        names.truncate(count);
        names
    }

    /// Names for the variables of `rule`: null, the `free` ones, and then new ones that pass `fits`.
    pub fn variables(&mut self, rule: &Rule, free: &[String], fits: impl Fn(&str) -> bool) -> Vec<String> {
        let null = self.syntax.null();
        let is_unused = |name: &str| name != "null" && name != null && !free.iter().any(|other| other == name);
        let others = self.draw(rule.variables - 1 - free.len(), |name| is_unused(name) && fits(name));
        [&[null.into()], free, &others].concat()
    }
}

/// A record type.
pub struct Record {
    /// Its name.
    pub name: String,
    /// The names of its fields.
    pub fields: Vec<String>,
}

/// The names of everything in a system.
pub struct Naming {
    /// The syntax that they are legal in.
    pub syntax: Syntax,
    /// By predicate.
    pub predicates: Vec<String>,
    /// By predicate, rule and variable. In files, each rule names the parameters anew.
    pub variables: Vec<Vec<Vec<String>>>,
    /// The types of one field and of two, if the syntax has records.
    pub records: Vec<Record>,
}

impl Naming {
    /// Names for `rules` from `pool`.
    pub fn of(rules: &Rules, pool: &mut Pool) -> Naming {
        let syntax = pool.syntax;
        // In Rust, a predicate is a module, and so cannot share its name with a type.
        let record_count = if syntax == Syntax::Records { 2 } else { 0 };
        let mut predicates = pool.draw(rules.0.len() + record_count, |_| true);
        let mut records = Vec::new();
        for (name, width) in predicates.split_off(rules.0.len()).into_iter().zip(1..) {
            records.push(Record { name, fields: pool.draw(width, |_| true) });
        }
        let mut variables = Vec::new();
        for bodies in &rules.0 {
            let parameters = pool.variables(&Rule::emp(bodies[0].arity), &[], |_| true);
            let shared = if syntax.is_rust() { &parameters[1..] } else { &[] };
            variables.push(bodies.iter().map(|rule| pool.variables(rule, shared, |_| true)).collect());
        }
        Naming { syntax, predicates, variables, records }
    }

    fn call(&self, predicate: usize, arguments: impl IntoIterator<Item = String>) -> String {
        format!("{}({})", self.syntax.spell(&self.predicates[predicate]), listed(arguments))
    }

    fn cell(&self, source: &str, values: Vec<String>) -> String {
        match self.syntax {
            Syntax::Harrsh | Syntax::Cyclist => format!("{source} -> {}", listed(values)),
            Syntax::Tuples => format!("{source} -> ({})", listed(values)),
            Syntax::Records => {
                let Record { name, fields } = &self.records[values.len() - 1];
                let field = |(field, value): (&String, String)| format!("{}: {value}", self.syntax.spell(field));
                format!(
                    "{source} -> {} {{ {} }}",
                    self.syntax.spell(name),
                    listed(fields.iter().zip(values).map(field))
                )
            }
        }
    }

    /// The atoms of `rule`, whose variables have `names`.
    fn matrix(&self, rule: &Rule, names: &[String]) -> String {
        let name = |variable: usize| self.syntax.spell(&names[variable]);
        let mut atoms = vec!["emp".to_owned()];
        for (source, fields) in &rule.cells {
            atoms.push(self.cell(&name(*source), fields.iter().map(|field| field.map_or("_".into(), name)).collect()));
        }
        for (callee, arguments) in &rule.calls {
            atoms.push(self.call(*callee, arguments.iter().copied().map(name)));
        }
        // A name is hardest to tell from a keyword where it comes first.
        atoms.rotate_left(1);
        let comparison = |&(left, right, equal): &(usize, usize, bool)| {
            format!("{} {} {}", name(left), if equal { "=" } else { "!=" }, name(right))
        };
        let pure: Vec<String> = rule.pure.iter().map(comparison).collect();
        match self.syntax {
            Syntax::Cyclist => [pure, atoms].concat().join(" * "),
            _ => format!("{} : {{ {} }}", atoms.join(" * "), listed(pure)),
        }
    }

    /// `rule` with its quantifier, where its variables have `names`.
    pub fn formula(&self, rule: &Rule, names: &[String]) -> String {
        let bound = names[rule.arity + 1..].iter().map(|name| format!("exists {}. ", self.syntax.spell(name)));
        bound.collect::<String>() + &self.matrix(rule, names)
    }

    /// The definitions, each after `visibility` if the syntax is the macro's.
    pub fn system(&self, rules: &Rules, visibility: &str) -> String {
        let mut text = String::new();
        for (predicate, bodies) in rules.0.iter().enumerate() {
            let head = |names: &[String]| {
                self.call(predicate, names[1..=bodies[0].arity].iter().map(|name| self.syntax.spell(name)))
            };
            let each = |write: &dyn Fn(&Rule, &[String]) -> String| -> Vec<String> {
                bodies.iter().zip(&self.variables[predicate]).map(|(rule, names)| write(rule, names)).collect()
            };
            text += &match self.syntax {
                Syntax::Harrsh => {
                    each(&|rule, names| format!("{} <= {} ;\n", head(names), self.matrix(rule, names))).concat()
                }
                Syntax::Cyclist => {
                    let rules = each(&|rule, names| format!("{} => {}", self.matrix(rule, names), head(names)));
                    format!("{} {{ {} }} ;\n", self.predicates[predicate], rules.join("\n  | "))
                }
                Syntax::Tuples | Syntax::Records => {
                    let rules = each(&|rule, names| self.formula(rule, names));
                    format!("{visibility}{} <= {};\n", head(&self.variables[predicate][0]), rules.join("\n  | "))
                }
            };
        }
        text
    }
}
