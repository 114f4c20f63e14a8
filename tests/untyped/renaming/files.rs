//! In files, in the questions about them, and through conversions.

use crate::instances;
use fastrand::Rng;
use sid_core::internal::write_heap;
use sid_core::{Budget, Coverage, Document, Entailment, Format, HeapFile, ModelChecker, Query};
use sid_core::{entail, find, parse_property};
use sid_tests::heaps::Instance;
use sid_tests::names::{Naming, Pool, Syntax};
use sid_tests::rules::{Rule, Rules, listed};
use sid_tests::{brute_force, random};

const FORMATS: [Format; 4] = [Format::Harrsh, Format::Cyclist, Format::SmtLib, Format::Rust];
const FREE_VARIABLES: usize = 2;

/// A random system and an entailment over it.
struct Problem {
    rules: Rules,
    sides: [Rule; 2],
}

impl Problem {
    fn random(seed: u64) -> Problem {
        let (rules, random) = (random::system(seed), &mut Rng::with_seed(seed));
        let arities: Vec<usize> = (0..rules.0.len()).map(|predicate| rules.arity(predicate)).collect();
        let left = random::arbitrary(random, FREE_VARIABLES, &arities);
        let weaker = Rule { pure: Vec::new(), ..left.clone() };
        let right = if random.bool() { weaker } else { random::arbitrary(random, FREE_VARIABLES, &arities) };
        Problem { rules, sides: [left, right] }
    }
}

fn read(text: &str) -> Document {
    Document::read(text, Format::detect(text)).unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"))
}

fn is_positional(name: &str) -> bool {
    name.strip_prefix('x').is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

/// A problem under some names, as the library has read it.
struct Named {
    naming: Naming,
    pool: Pool,
    text: String,
    document: Document,
}

impl Named {
    fn new(problem: &Problem, mut pool: Pool) -> Named {
        let naming = Naming::of(&problem.rules, &mut pool);
        let mut text = naming.system(&problem.rules, "");
        if matches!(naming.syntax, Syntax::Tuples | Syntax::Records) {
            // A query can have only the types of cell that some rule has.
            let cells = [vec![Some(0)], vec![Some(0); 2]].map(|fields| (0, fields));
            let both = naming.formula(&Rule { cells: cells.into(), ..Rule::emp(0) }, &["null".into()]);
            text = format!("sid! {{\n{text}both_types() <= {both};\n}}\n");
        }
        let mut document = read(&text);
        // In a query, a prime makes a variable existential, and Harrsh's `xN` makes all others so.
        let fits = |name: &str| !(name.ends_with('\'') || naming.syntax == Syntax::Harrsh && is_positional(name));
        let free = pool.variables(&Rule::emp(FREE_VARIABLES), &[], fits);
        let sides = problem.sides.each_ref().map(|side| naming.formula(side, &pool.variables(side, &free[1..], fits)));
        let query = sides.join(" |= ");
        text += &query;
        let sides = document.entailment(&query).unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"));
        document.query = Some(Query::from(sides));
        Named { naming, pool, text, document }
    }

    /// Whether a call holds of a heap file, whose stack has names of its own.
    fn holds(&mut self, predicate: usize, Instance { cells, arguments }: &Instance) -> bool {
        let call = Rule { calls: vec![(predicate, (1..=arguments.len()).collect())], ..Rule::emp(arguments.len()) };
        let names = self.pool.variables(&call, &[], |name| name != "nil");
        let mut text = "STACK { ".to_owned();
        text.extend(names[1..].iter().zip(arguments).map(|(name, value)| format!("{name} -> {value} ; ")));
        text += "} HEAP { ";
        for (location, fields) in cells {
            let record = self.naming.records.get(fields.len() - 1).map_or("", |record| &record.name);
            text += &format!("{location} -> {record}({}) ; ", listed(fields.iter().map(u64::to_string)));
        }
        let model = HeapFile::read(&(text + "}")).unwrap().model;
        let free: Vec<&str> = model.stack.iter().map(|(name, _)| name.as_str()).collect();
        let formula = self.document.formula(&self.naming.formula(&call, &names), &free).unwrap();
        let checker = ModelChecker::new(&self.document.system, &formula);
        checker.check(&model.heap, &model.values(), Coverage::Whole, &mut Budget::unlimited()).unwrap().is_ok()
    }

    /// How the text calls the parameters of a predicate.
    fn parameters(&self, predicate: usize) -> Vec<String> {
        let arity = self.document.system.definitions()[predicate].arity();
        self.naming.variables[predicate][0][1..=arity].to_vec()
    }
}

/// Whether some unfolding of a predicate has each of a list of properties of these `parameters`.
fn properties(document: &Document, predicate: usize, parameters: &[String]) -> Vec<bool> {
    let mut asked: Vec<String> = ["satisfiable", "!established", "!acyclic", "!garbage_free"].map(Into::into).into();
    for (at, name) in parameters.iter().enumerate() {
        asked.push(format!("satisfiable && allocated({name})"));
        asked.extend(parameters[..at].iter().map(|other| format!("!equal({other}, {name})")));
    }
    let is_had = |text: &String| {
        let property = parse_property(text, &document.system.definitions()[predicate]).unwrap();
        find(&document.system, predicate, &property, &mut Budget::unlimited()).unwrap().is_some()
    };
    asked.iter().map(is_had).collect()
}

/// Whether the document's query is valid, be it kept as one or as the last two predicates. A
/// counter-model must survive being written and read.
fn is_valid(Document { system, query, .. }: &Document) -> Option<bool> {
    let [left, right] = match query {
        Some(query) => [query.left.clone(), query.right.clone().unwrap()],
        None => [2, 1].map(|back| system.call(system.definitions().len() - back)),
    };
    match entail(system, &left, &right, &mut Budget::steps(100_000)) {
        Entailment::Valid => Some(true),
        Entailment::Unknown(_) => None,
        Entailment::Invalid(model) => {
            let model = HeapFile::read(&write_heap(&model)).unwrap().model;
            let holds = [&left, &right].map(|side| {
                let checker = ModelChecker::new(system, side);
                checker.check(&model.heap, &model.values(), Coverage::Whole, &mut Budget::unlimited()).unwrap().is_ok()
            });
            assert_eq!(holds, [true, false]);
            Some(false)
        }
    }
}

/// Compares the conversions of two namings of one problem.
fn compare_conversions(plain: &Named, awkward: &Named, format: Format, expected: Option<bool>) {
    let written = awkward.document.write(format);
    let context = format!("{}\nas {format:?}:\n{written}", awkward.text);
    let [before, after] = [read(&plain.document.write(format)), read(&written)];
    for predicate in 0..awkward.naming.predicates.len() {
        let (given, definition) = (awkward.parameters(predicate), &after.system.definitions()[predicate]);
        let by_position: Vec<String> = (1..=given.len()).map(|position| format!("x{position}")).collect();
        // A position is a sure name for a parameter only if the user has given none such a name.
        let names = match given.iter().any(|name| is_positional(name)) {
            true => definition.parameters.iter().map(|name| name.text.clone()).collect(),
            false => by_position.clone(),
        };
        assert_eq!(properties(&after, predicate, &names), properties(&before, predicate, &by_position), "{context}");
    }
    if let (Some(found), Some(expected)) = (is_valid(&after), expected) {
        assert_eq!(found, expected, "{context}");
    }
}

fn no_verdict_changes(syntax: Syntax) {
    let mut entailments = [0; 2];
    for seed in sid_tests::random::seeds(100).map(|seed| 4 * seed + syntax as u64) {
        let problem = Problem::random(seed);
        let plain = Named::new(&problem, Pool::plain(syntax));
        let mut awkward = Named::new(&problem, Pool::awkward(seed, syntax));
        for predicate in 0..problem.rules.0.len() {
            let [expected, found] =
                [&plain, &awkward].map(|named| properties(&named.document, predicate, &named.parameters(predicate)));
            assert_eq!(found, expected, "{}", awkward.text);
            for instance in instances(&problem.rules, predicate, &mut Rng::with_seed(seed)) {
                let expected = brute_force::holds(&problem.rules, predicate, &instance.arguments, &instance.cells);
                assert_eq!(awkward.holds(predicate, &instance), expected, "{instance:?} in\n{}", awkward.text);
            }
        }
        let expected = is_valid(&plain.document);
        if let (Some(found), Some(expected)) = (is_valid(&awkward.document), expected) {
            assert_eq!(found, expected, "{}", awkward.text);
            entailments[usize::from(found)] += 1;
        }
        for format in FORMATS {
            compare_conversions(&plain, &awkward, format, expected);
        }
    }
    assert!(entailments.iter().all(|&count| count >= sid_tests::random::scaled(20)), "{entailments:?}");
}

#[test]
fn in_harrsh() {
    no_verdict_changes(Syntax::Harrsh);
}

#[test]
fn in_cyclist() {
    no_verdict_changes(Syntax::Cyclist);
}

#[test]
fn in_rust_with_tuples() {
    no_verdict_changes(Syntax::Tuples);
}

#[test]
fn in_rust_with_records() {
    no_verdict_changes(Syntax::Records);
}
