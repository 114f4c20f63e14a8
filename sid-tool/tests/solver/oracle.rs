//! What a generated script means in a printed model, straight from the semantics.

use crate::tree::Tree;
use std::collections::{BTreeSet, HashMap};

/// A cell's location and what it holds, as they are printed.
type Cell = (String, String);

/// What a bound name stands for. A formula is kept as text, as it may be asked of any heap.
#[derive(Clone)]
enum Bound<'a> {
    Value(String),
    Term(&'a Tree, Scope<'a>),
}

type Scope<'a> = HashMap<&'a str, Bound<'a>>;

pub struct Oracle<'a> {
    /// The parameters and the body of each function, and of each constant of the model.
    functions: HashMap<&'a str, (&'a [Tree], &'a Tree)>,
    assertions: Vec<&'a Tree>,
    heap: Vec<Cell>,
    /// The integer that is nil, if the model says that one is.
    integer_nil: Option<String>,
    /// Every word of the script and the model, from which the values of quantifiers are drawn.
    words: BTreeSet<&'a str>,
}

impl<'a> Oracle<'a> {
    pub fn new(script: &'a [Tree], constants: &'a Tree, heap: &'a Tree) -> Self {
        let words = script.iter().chain([constants, heap]).flat_map(Tree::words).collect();
        let (functions, assertions) = Default::default();
        let mut this = Oracle { functions, assertions, heap: Vec::new(), integer_nil: None, words };
        for command in script.iter().chain(constants.items()) {
            match (command.head(), command.items()) {
                ("define-fun" | "define-fun-rec", [_, name, parameters, _, body]) => {
                    this.functions.insert(name.head(), (parameters.items(), body));
                }
                ("assert", [_, formula]) => {
                    if let ("!", [_, named, _, name]) = (formula.head(), formula.items()) {
                        this.functions.insert(name.head(), (&[], named));
                    }
                    this.assertions.push(formula);
                }
                _ => {}
            }
        }
        this.integer_nil = heap.items().get(2).map(|equality| equality.items()[2].to_string());
        let described = &heap.items()[1];
        let cells = if described.head() == "sep" { &described.items()[1..] } else { std::slice::from_ref(described) };
        for cell in cells.iter().filter(|cell| cell.head() == "pto") {
            let [location, data] = [1, 2].map(|at| this.value(&cell.items()[at], &Scope::new(), &[]));
            this.heap.push((location, data));
        }
        this
    }

    /// Whether the heap is one, and all assertions hold of it.
    pub fn is_model(&self) -> bool {
        let locations: BTreeSet<&String> = self.heap.iter().map(|(location, _)| location).collect();
        let is_nil = |location: &&String| location.starts_with("nil") || Some(*location) == self.integer_nil.as_ref();
        locations.len() == self.heap.len()
            && !locations.iter().any(is_nil)
            && self.assertions.iter().all(|assertion| self.evaluate(assertion) == "true")
    }

    pub fn evaluate(&self, term: &'a Tree) -> String {
        self.value(term, &Scope::new(), &self.heap)
    }

    fn nil(&self, sort: &str) -> String {
        self.integer_nil.clone().filter(|_| sort == "Int").unwrap_or(format!("nil {sort}"))
    }

    /// All values of a sort that anything can tell apart.
    fn values(&self, sort: &str, scope: &Scope<'a>) -> Vec<String> {
        let mut values = vec![self.nil(sort), "(- 1)".into()];
        let is_of_sort = |word: &&&str| {
            if sort == "Int" { word.parse::<u64>().is_ok() } else { word.starts_with(&format!("@{sort}_")) }
        };
        values.extend(self.words.iter().filter(is_of_sort).map(|word| word.to_string()));
        values.extend((0..=quantifiers(scope)).map(|number| format!("new {sort} {number}")));
        values
    }

    fn value(&self, term: &'a Tree, scope: &Scope<'a>, heap: &[Cell]) -> String {
        let (head, arguments) = (term.head(), &term.items()[1..]);
        let value = |term| self.value(term, scope, heap);
        let all = || arguments.iter().map(value).collect::<Vec<String>>();
        let truths = || all().into_iter().filter(|value| value == "true").count();
        let holds = match (head, arguments) {
            ("as", [nil, sort]) if nil.head().ends_with("nil") => return self.nil(sort.head()),
            ("as" | "!", [inner, ..]) => return value(inner),
            ("ite", [condition, then, otherwise]) => {
                return value(if value(condition) == "true" { then } else { otherwise });
            }
            ("let", [pairs, body]) => {
                let pairs =
                    pairs.items().iter().map(|pair| (pair.head(), Bound::Term(&pair.items()[1], scope.clone())));
                return self.value(body, &scope.clone().into_iter().chain(pairs).collect(), heap);
            }
            ("exists", [pairs, body]) => {
                let [name, sort] = [0, 1].map(|at| pairs.items()[0].items()[at].head());
                self.values(sort, scope).into_iter().any(|witness| {
                    let inner = scope.clone().into_iter().chain([(name, Bound::Value(witness))]).collect();
                    self.value(body, &inner, heap) == "true"
                })
            }
            ("not", _) => truths() == 0,
            ("and", _) => arguments.iter().all(|argument| value(argument) == "true"),
            ("or", _) => arguments.iter().any(|argument| value(argument) == "true"),
            ("xor", _) => truths() % 2 == 1,
            ("=>", [premises @ .., conclusion]) => {
                value(conclusion) == "true" || premises.iter().any(|premise| value(premise) == "false")
            }
            ("=", _) => BTreeSet::from_iter(all()).len() == 1,
            ("distinct", _) => BTreeSet::from_iter(all()).len() == arguments.len(),
            ("_" | "sep.emp", _) => heap.is_empty(),
            ("pto", [location, data]) => heap == [(value(location), value(data))],
            ("sep", [left, right]) => (0..1_usize << heap.len()).any(|chosen| {
                let part = |bit| {
                    (0..heap.len()).filter(|at| chosen >> at & 1 == bit).map(|at| heap[at].clone()).collect::<Vec<_>>()
                };
                self.value(left, scope, &part(0)) == "true" && self.value(right, scope, &part(1)) == "true"
            }),
            _ => return self.name(term, scope, heap),
        };
        holds.to_string()
    }

    /// The value of a variable, a function, a constructor or a literal.
    fn name(&self, term: &'a Tree, scope: &Scope<'a>, heap: &[Cell]) -> String {
        let (head, arguments) = (term.head(), &term.items()[1..]);
        match (scope.get(head), self.functions.get(head)) {
            (Some(Bound::Value(value)), _) => value.clone(),
            (Some(Bound::Term(term, scope)), _) => self.value(term, scope, heap),
            (None, Some((parameters, body))) => {
                let given = arguments.iter().map(|argument| Bound::Term(argument, scope.clone()));
                self.value(body, &parameters.iter().map(Tree::head).zip(given).collect(), heap)
            }
            (None, None) if arguments.is_empty() => head.into(),
            (None, None) => {
                let fields: Vec<String> = arguments.iter().map(|field| self.value(field, scope, heap)).collect();
                format!("({head} {})", fields.join(" "))
            }
        }
    }
}

/// At least as many as the quantified variables whose values are in sight.
fn quantifiers(scope: &Scope<'_>) -> usize {
    let own = scope.values().filter(|bound| matches!(bound, Bound::Value(_))).count();
    let outer = scope.values().map(|bound| if let Bound::Term(_, scope) = bound { quantifiers(scope) } else { 0 });
    own + outer.max().unwrap_or(0)
}
