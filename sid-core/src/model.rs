//! Model checking for systems that are known only at run time.

use sid_runtime::internal::Scope;
use sid_runtime::internal::search::{Analysis, Query, Verdict, search};
use sid_runtime::{Budget, Heap, Limit, SymbolicHeap, System, Violation};

/// How much of a heap a formula must account for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// Every cell.
    Whole,
    /// Any set of cells.
    Part,
}

/// The cells that a formula holds of, or why it holds of none.
pub type Checked<V> = Result<Vec<V>, Violation<V>>;

/// Checks heaps against one formula, with the search that generated code falls back on.
///
/// ```
/// use sid_core::{Budget, Coverage, Document, Format, ModelChecker, Snapshot};
///
/// let lists = Document::read("ls(x, y) <= emp : {x = y} | x -> u * ls(u, y)", Format::Harrsh).unwrap();
/// let checker = ModelChecker::new(&lists.system, &lists.system.call(0));
/// let heap: Snapshot = [(1, [2]), (2, [0])].into_iter().collect();
/// let verdict = checker.check(&heap, &[2, 0], Coverage::Whole, &mut Budget::unlimited()).unwrap();
/// assert_eq!(verdict.unwrap_err().leftover(), [1]);
/// ```
#[derive(Clone, Debug)]
pub struct ModelChecker {
    /// The formula is its last predicate.
    system: System,
    analysis: Analysis,
}

impl ModelChecker {
    /// A checker for `formula`, whose calls are to predicates of `system`.
    pub fn new(system: &System, formula: &SymbolicHeap) -> Self {
        let mut formula = [formula.clone()];
        let mut system = crate::rewrite::restrict(system, &mut formula);
        let [formula] = formula;
        let is_own_call = |call: &&sid_runtime::Call| {
            formula.weight() == formula.arity as u64 + 2 && call.arguments.iter().copied().eq(1..=formula.arity)
        };
        let name = formula
            .calls
            .first()
            .filter(is_own_call)
            .map_or("formula".into(), |call| system.definitions[call.predicate].name.text.clone());
        system.define(&name, formula);
        ModelChecker { analysis: Analysis::of(&system), system }
    }

    /// Whether the formula holds of `heap` when its free variables have the values `arguments`.
    ///
    /// # Errors
    /// If the budget runs out first.
    ///
    /// # Panics
    /// If there is not one argument for each free variable.
    pub fn check<H: Heap>(
        &self,
        heap: &H,
        arguments: &[H::Value],
        coverage: Coverage,
        budget: &mut Budget,
    ) -> Result<Checked<H::Value>, Limit> {
        let root = self.system.definitions.len() - 1;
        assert_eq!(arguments.len(), self.system.definitions[root].arity(), "one argument for each free variable");
        let query = Query {
            system: &self.system,
            analysis: &self.analysis,
            whole: coverage == Coverage::Whole,
            grows: false,
            refuted: false,
        };
        let arguments: Vec<H::Value> = arguments.iter().map(|&value| heap.normalised(value)).collect();
        let scope = Scope::new(heap, query.whole);
        if let Err(violation) = scope.refusal(|| self.system.definitions[root].head()) {
            return Ok(Err(violation));
        }
        let call = vec![(root, arguments.iter().copied().map(Some).collect())];
        match search(&query, &scope.memory(&arguments), &call, budget) {
            Verdict::Holds(cells) => Ok(Ok(cells)),
            Verdict::Fails(violation) => Ok(Err(scope.explained(violation))),
            Verdict::Undecided(limit, _) => Err(limit),
        }
    }
}
