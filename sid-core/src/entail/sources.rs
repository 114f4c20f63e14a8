//! What the parameters of predicates are given, in any unfolding of a formula.

use sid_runtime::{SymbolicHeap, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// No call has been seen.
    Nothing,
    /// Always null, or always the same free variable of the formula.
    One(Var),
    /// Null and free variables.
    Several,
    /// Perhaps an existential.
    Local,
}

impl Source {
    fn or(self, other: Source) -> Source {
        match (self, other) {
            (Source::Nothing, source) | (source, Source::Nothing) => source,
            (Source::Local, _) | (_, Source::Local) => Source::Local,
            _ if self == other => self,
            _ => Source::Several,
        }
    }
}

/// A rule and its predicate, or the formula.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub(super) heap: &'a SymbolicHeap,
    pub(super) predicate: Option<usize>,
}

/// By predicate and position.
#[derive(Default)]
pub(super) struct Sources(Vec<Vec<Source>>);

impl Sources {
    pub(super) fn of(predicates: usize, scopes: &[Scope<'_>]) -> Sources {
        let (mut this, mut changed) = (Sources(vec![Vec::new(); predicates]), true);
        while std::mem::take(&mut changed) {
            for &scope in scopes {
                for call in &scope.heap.calls {
                    this.0[call.predicate].resize(call.arguments.len(), Source::Nothing);
                    for (at, &argument) in call.arguments.iter().enumerate() {
                        let source = this.with_argument(this.0[call.predicate][at], scope, argument);
                        changed |= std::mem::replace(&mut this.0[call.predicate][at], source) != source;
                    }
                }
            }
        }
        this
    }

    /// What a parameter is given, if that is `known` and also `argument`. A rule that says `k = null`
    /// passes null in place of `k`, which is the same.
    fn with_argument(&self, known: Source, scope: Scope<'_>, argument: Var) -> Source {
        let equalities = scope.heap.pure.iter().filter(|atom| atom.equal && atom.right == argument);
        let mut aliases = equalities.map(|atom| self.of_variable(scope, atom.left));
        match known {
            Source::One(_) if aliases.any(|alias| alias == known) => known,
            Source::Nothing if argument == 0 => {
                aliases.find(|alias| matches!(alias, Source::One(_))).unwrap_or(Source::One(0))
            }
            _ => known.or(self.of_variable(scope, argument)),
        }
    }

    /// By position. It is empty if the predicate is never called.
    pub(super) fn of_parameters(&self, predicate: usize) -> &[Source] {
        &self.0[predicate]
    }

    pub(super) fn of_variable(&self, scope: Scope<'_>, variable: Var) -> Source {
        match scope.predicate {
            _ if variable > scope.heap.arity => Source::Local,
            Some(predicate) if variable > 0 => self.0[predicate].get(variable - 1).copied().unwrap_or(Source::Nothing),
            _ => Source::One(variable),
        }
    }
}
