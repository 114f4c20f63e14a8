//! Random scripts. Each name is declared once, and is `S` for a sort, `g` for a function or `v` for
//! a bound variable, and then a number.

use fastrand::Rng;

/// How much of the logic a script may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// What cvc5 has too: one sort of location, and no recursion.
    Shared,
    Whole,
}

#[derive(Clone)]
struct Function {
    name: String,
    parameters: Vec<String>,
    /// A sort, or [`HEAP`].
    result: String,
}

/// The sort of a formula that describes the heap, which scripts write as `Bool`.
const HEAP: &str = "Heap";

#[derive(Clone)]
struct Cell {
    location: String,
    constructor: Option<String>,
    fields: Vec<String>,
}

struct Generator {
    rng: Rng,
    names: usize,
    /// The sorts of locations and fields.
    sorts: Vec<String>,
    cells: Vec<Cell>,
    empty: String,
    scope: Vec<Function>,
    commands: Vec<String>,
}

/// Declarations and assertions on one line, without a `check-sat`.
pub fn script(seed: u64, reach: Reach) -> String {
    let (sorts, cells, empty, scope, commands) = Default::default();
    let mut generator = Generator { rng: Rng::with_seed(seed), names: 0, sorts, cells, empty, scope, commands };
    generator.commands.push("(set-logic ALL)".into());
    generator.declare_heap(reach);
    for sort in [generator.sorts.clone(), vec![generator.sorts[0].clone(), "Bool".into()]].concat() {
        (0..generator.rng.usize(1..3)).for_each(|_| generator.declare_constant(&sort));
    }
    if reach == Reach::Whole && generator.rng.bool() {
        generator.define_segment();
    }
    (0..generator.rng.usize(0..4)).for_each(|_| generator.define());
    generator.assertions();
    generator.commands.join(" ")
}

fn applied(function: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { function.into() } else { format!("({function} {})", arguments.join(" ")) }
}

impl Generator {
    fn name(&mut self, kind: char) -> String {
        self.names += 1;
        format!("{kind}{}", self.names)
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    fn sort(&mut self) -> String {
        self.pick(&self.sorts.clone())
    }

    fn declare_heap(&mut self, reach: Reach) {
        for _ in 0..if reach == Reach::Whole { self.rng.usize(1..3) } else { 1 } {
            let location =
                if self.sorts.is_empty() && self.rng.usize(..5) == 0 { "Int".into() } else { self.name('S') };
            self.commands.extend((location != "Int").then(|| format!("(declare-sort {location} 0)")));
            self.sorts.push(location);
        }
        let (locations, mut pairs) = (self.sorts.clone(), Vec::new());
        self.sorts.extend((locations[0] != "Int" && self.rng.bool()).then(|| "Int".into()));
        for location in &locations {
            let data = if self.rng.bool() {
                self.declare_datatype(location)
            } else {
                let data = self.sort();
                self.cells.push(Cell { location: location.clone(), constructor: None, fields: vec![data.clone()] });
                data
            };
            self.empty = if reach == Reach::Shared { "sep.emp".into() } else { format!("(_ emp {location} {data})") };
            pairs.push(format!("({location} {data})"));
        }
        self.commands.push(applied("declare-heap", &pairs));
    }

    fn declare_datatype(&mut self, location: &str) -> String {
        let (datatype, mut constructors) = (self.name('S'), Vec::new());
        for _ in 0..self.rng.usize(1..3) {
            let (name, fields): (_, Vec<String>) =
                (self.name('g'), (0..self.rng.usize(1..3)).map(|_| self.sort()).collect());
            let selectors: Vec<String> = fields.iter().map(|sort| format!("({} {sort})", self.name('g'))).collect();
            constructors.push(applied(&name, &selectors));
            self.cells.push(Cell { location: location.into(), constructor: Some(name), fields });
        }
        self.commands.push(format!("(declare-datatypes (({datatype} 0)) (({})))", constructors.join(" ")));
        datatype
    }

    /// Puts a new name without parameters in scope.
    fn introduce(&mut self, kind: char, sort: &str) -> String {
        let name = self.name(kind);
        self.scope.push(Function { name: name.clone(), parameters: Vec::new(), result: sort.into() });
        name
    }

    fn declare_constant(&mut self, sort: &str) {
        let name = self.introduce('g', sort);
        self.commands.push(format!("(declare-const {name} {sort})"));
    }

    fn define_segment(&mut self) {
        let Some(cell) = self.cells.iter().find(|cell| cell.fields == [cell.location.clone()]).cloned() else { return };
        let ([name, from, to, next], sort) = (['g', 'v', 'v', 'v'].map(|kind| self.name(kind)), cell.location);
        let data = cell.constructor.map_or(next.clone(), |constructor| format!("({constructor} {next})"));
        self.commands.push(format!(
            "(define-fun-rec {name} (({from} {sort}) ({to} {sort})) Bool (or (and (= {from} {to}) {}) \
             (exists (({next} {sort})) (and (distinct {from} {to}) (sep (pto {from} {data}) ({name} {next} {to}))))))",
            self.empty
        ));
        self.scope.push(Function { name, parameters: vec![sort.clone(), sort], result: HEAP.into() });
    }

    fn any_sort(&mut self) -> String {
        let choices = [self.sort(), "Bool".into(), HEAP.into()];
        self.pick(&choices)
    }

    fn define(&mut self) {
        let (outer, result) = (self.scope.len(), self.any_sort());
        let parameters: Vec<String> = (0..self.rng.usize(0..3))
            .map(|_| if self.rng.usize(..4) == 0 { self.any_sort() } else { self.sort() })
            .collect();
        let pairs: Vec<String> =
            parameters.iter().map(|sort| format!("({} {sort})", self.introduce('v', sort))).collect();
        let (body, name) = (self.term(&result, 2), self.name('g'));
        self.commands.push(format!("(define-fun {name} ({}) {result} {body})", pairs.join(" ")).replace(HEAP, "Bool"));
        self.scope.truncate(outer);
        self.scope.push(Function { name, parameters, result });
    }

    fn assertions(&mut self) {
        for _ in 0..self.rng.usize(0..3) {
            let formula = self.term("Bool", 3);
            let named = self.rng.bool().then(|| format!("(! {formula} :named {})", self.introduce('g', "Bool")));
            self.commands.push(format!("(assert {})", named.unwrap_or(formula)));
        }
        // A right side that is drawn like the left one, but for a few choices, is often entailed.
        let mut rng = self.rng.clone();
        let left = self.term(HEAP, 2);
        std::mem::swap(&mut self.rng, &mut rng);
        let similar = self.term(HEAP, 2);
        let (other, guard) = (self.term(HEAP, 2), self.term("Bool", 1));
        let rights =
            [format!("(or {other} {similar})"), format!("(and {guard} {similar})"), similar, other.clone(), other];
        let right = self.pick(&rights);
        self.commands.push(match self.rng.usize(..10) {
            0 => "(assert true)".into(),
            1 | 2 => format!("(assert {left})"),
            3 => format!("(assert (not {right}))"),
            4 => format!("(assert (not (=> {left} {right})))"),
            5 => format!("(assert (and {left} (=> {guard} (not {right}))))"),
            _ => format!("(assert {left}) (assert (not {right}))"),
        });
    }

    fn terms(&mut self, sorts: &[String], depth: usize) -> Vec<String> {
        sorts.iter().map(|sort| self.term(sort, depth)).collect()
    }

    fn operator(&mut self, operator: &str, sort: &str, depth: usize) -> String {
        let sorts = vec![sort.to_owned(); self.rng.usize(2..4)];
        applied(operator, &self.terms(&sorts, depth))
    }

    fn term(&mut self, sort: &str, depth: usize) -> String {
        let is_formula = sort == "Bool" || sort == HEAP;
        let below = depth.saturating_sub(1);
        let is_usable = |function: &&Function| function.result == sort && (depth > 0 || function.parameters.is_empty());
        let functions: Vec<Function> = self.scope.iter().filter(is_usable).cloned().collect();
        match self.rng.usize(..12) {
            0 if depth > 0 => {
                format!("(ite {} {} {})", self.term("Bool", below), self.term(sort, below), self.term(sort, below))
            }
            1 if depth > 0 => self.local(sort, below),
            choice if !functions.is_empty() && choice < if is_formula { 4 } else { 10 } => {
                let Function { name, parameters, .. } = self.pick(&functions);
                let is_qualified = parameters.is_empty() && name.starts_with('g') && sort != HEAP && choice == 3;
                if is_qualified {
                    format!("(as {name} {sort})")
                } else {
                    applied(&name, &self.terms(&parameters, below))
                }
            }
            _ if sort == HEAP => self.heap(depth),
            _ if sort == "Bool" => self.pure(depth),
            _ if sort == "Int" && (self.sorts[0] != "Int" || self.rng.bool()) => {
                self.pick(&["0", "1", "2", "(- 1)"]).into()
            }
            _ => format!("(as sep.nil {sort})"),
        }
    }

    fn local(&mut self, sort: &str, depth: usize) -> String {
        let (outer, sorts) = (self.scope.len(), (0..self.rng.usize(1..3)).map(|_| self.any_sort()).collect::<Vec<_>>());
        let values = self.terms(&sorts, depth);
        let pairs: Vec<String> =
            sorts.iter().zip(values).map(|(sort, value)| format!("({} {value})", self.introduce('v', sort))).collect();
        let body = self.term(sort, depth);
        self.scope.truncate(outer);
        format!("(let ({}) {body})", pairs.join(" "))
    }

    fn pure(&mut self, depth: usize) -> String {
        let below = depth.saturating_sub(1);
        match if depth == 0 { 0 } else { self.rng.usize(..10) } {
            0..=2 => {
                let (operator, sort) = (self.pick(&["=", "distinct"]), self.sort());
                let count = if self.rng.usize(..5) == 0 { 3 } else { 2 };
                applied(operator, &self.terms(&vec![sort; count], below))
            }
            3 => format!("(not {})", self.term("Bool", below)),
            // For cvc5 a declared sort may be finite, so only integers are quantified over.
            4 if self.sorts.iter().any(|sort| sort == "Int") => {
                let variable = self.introduce('v', "Int");
                let body = self.term("Bool", below);
                self.scope.pop();
                format!("(exists (({variable} Int)) {body})")
            }
            _ => {
                let operator = self.pick(&["and", "or", "or", "=>", "=>", "xor", "="]);
                self.operator(operator, "Bool", below)
            }
        }
    }

    fn points_to(&mut self, cell: &Cell, fields: &[String], depth: usize) -> String {
        let data = cell.constructor.as_ref().map_or(fields[0].clone(), |constructor| applied(constructor, fields));
        format!("(pto {} {data})", self.term(&cell.location, depth))
    }

    fn heap(&mut self, depth: usize) -> String {
        let (below, cell) = (depth.saturating_sub(1), self.pick(&self.cells.clone()));
        let mut fields = self.terms(&cell.fields, below);
        match self.rng.usize(if depth == 0 { 0..5 } else { 0..16 }) {
            0 => self.empty.clone(),
            1..=4 => self.points_to(&cell, &fields, below),
            5..=8 => format!("(sep {} {})", self.term(HEAP, below), self.term(HEAP, below)),
            9 | 10 => self.operator("or", HEAP, below),
            11 | 12 => format!("(and {} {})", self.term("Bool", below), self.term(HEAP, below)),
            13 => format!("(sep {} {})", self.term(HEAP, below), self.term("Bool", 0)),
            _ => {
                fields[0] = self.introduce('v', &cell.fields[0]);
                let rest = self.term(HEAP, below);
                self.scope.pop();
                let first = self.points_to(&cell, &fields, 0);
                format!("(exists (({} {})) (sep {first} {rest}))", fields[0], cell.fields[0])
            }
        }
    }
}
