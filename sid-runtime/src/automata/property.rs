//! Properties of unfoldings and their boolean combinations.

use crate::automata::frame::Frame;
use crate::automata::summary::{CYCLIC, DANGLING, GARBAGE, POINTS_TO, REACHABILITY, Summary, Tracking, UNSATISFIABLE};
use crate::logic::system::Var;
use alloc::{format, string::String, vec::Vec};
use core::ops::{BitAnd, BitOr, Not};

/// A variable of a formula, or a parameter of a predicate.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub(crate) Var, pub(crate) Stamp);

/// Tells a formula's variable or atom from others that have had its position. It is 0 for one that is only a position.
pub(crate) type Stamp = u64;

impl Variable {
    /// `null`, which is free in every formula.
    pub const NULL: Variable = Variable::parameter(0);

    /// The parameter at `position`, counted from 1, for properties of a predicate. Position 0 is `null`.
    pub const fn parameter(position: usize) -> Variable {
        Variable(position, 0)
    }
}

impl core::fmt::Debug for Variable {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        out.debug_tuple("Variable").field(&self.0).finish()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Test {
    Satisfiable,
    Established,
    GarbageFree,
    Acyclic,
    HasPointsTo,
    Allocated(Variable),
    Equal(Variable, Variable),
    Unequal(Variable, Variable),
    Reaches(Variable, Variable),
}

/// A step of a property's code, which works on one truth value and so needs no stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Test(Test),
    Not,
    /// Skips this many steps, the right operand, if the value so far is `decisive`.
    Skip {
        decisive: bool,
        steps: usize,
    },
    /// Ends a right operand.
    End,
}

/// A property of an unfolding. Combine properties with `!`, `&` and `|`.
///
/// A fact is *definite* when it holds in all models of the unfolding.
///
/// ```
/// # use sid_runtime::{Property, Variable};
/// let x = Variable::parameter(1);
/// let tidy = Property::GARBAGE_FREE & (Property::allocated(x) | !Property::HAS_POINTS_TO);
/// assert_eq!(tidy.to_string(), "garbage_free && (allocated(x1) || !has_points_to)");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Property {
    first: Test,
    rest: Vec<Step>,
}

impl Property {
    /// The unfolding has a model.
    pub const SATISFIABLE: Property = Property::of(Test::Satisfiable);
    /// Every variable is definitely allocated or definitely equal to a free one.
    pub const ESTABLISHED: Property = Property::of(Test::Established);
    /// Every variable is definitely equal to, or reachable from, a free one.
    pub const GARBAGE_FREE: Property = Property::of(Test::GarbageFree);
    /// No variable definitely reaches itself. Models may still have cycles: `x -> y` is acyclic,
    /// and has a loop where `x = y`.
    pub const ACYCLIC: Property = Property::of(Test::Acyclic);
    /// The unfolding has a points-to atom.
    pub const HAS_POINTS_TO: Property = Property::of(Test::HasPointsTo);

    const fn of(first: Test) -> Property {
        Property { first, rest: Vec::new() }
    }

    /// `variable` is definitely allocated.
    pub const fn allocated(variable: Variable) -> Property {
        Property::of(Test::Allocated(variable))
    }

    /// The variables are definitely equal.
    pub const fn equal(left: Variable, right: Variable) -> Property {
        Property::of(Test::Equal(left, right))
    }

    /// The variables are definitely unequal, which is more than `!equal`.
    pub const fn unequal(left: Variable, right: Variable) -> Property {
        Property::of(Test::Unequal(left, right))
    }

    /// `from` definitely reaches `to`, in one step or more.
    pub const fn reaches(from: Variable, to: Variable) -> Property {
        Property::of(Test::Reaches(from, to))
    }

    /// The paper's tracking property: among `variables` and `null`, the definite allocations,
    /// equalities and disequalities are `facts`, what follows from them, and no others. Allocated
    /// variables that `facts` does not make equal are taken to be separate cells.
    ///
    /// Returns `None` if a fact is not a single `allocated`, `equal` or `unequal` of those variables.
    pub fn exactly(variables: &[Variable], facts: &[Property]) -> Option<Property> {
        let all = [&[Variable::NULL], variables].concat();
        let position = |variable: Variable| all.iter().position(|other| other.0 == variable.0);
        let (mut frame, mut allocated, mut consistent) = (Frame::new(all.len()), Vec::new(), true);
        for fact in facts {
            match (fact.first, fact.rest.is_empty()) {
                (Test::Allocated(variable), true) => allocated.push(position(variable)?),
                (Test::Equal(left, right), true) => consistent &= frame.equate(position(left)?, position(right)?),
                (Test::Unequal(left, right), true) => consistent &= frame.separate(position(left)?, position(right)?),
                _ => return None,
            }
        }
        for variable in allocated {
            consistent &= frame.allocate(variable) || !frame.are_equal(variable, 0);
        }
        if !consistent {
            return Some(!Property::SATISFIABLE);
        }
        let literal = |test: Test, holds: bool| if holds { Property::of(test) } else { !Property::of(test) };
        let mut property = Property::SATISFIABLE;
        for (i, &variable) in all.iter().enumerate().skip(1) {
            property = property & literal(Test::Allocated(variable), frame.is_taken(i) && !frame.are_equal(i, 0));
            for (j, &other) in all[..i].iter().enumerate() {
                property = property & literal(Test::Equal(variable, other), frame.are_equal(i, j));
                property = property & literal(Test::Unequal(variable, other), frame.are_unequal(i, j));
            }
        }
        Some(property)
    }

    fn join(mut self, decisive: bool, other: Property) -> Property {
        self.rest.push(Step::Skip { decisive, steps: other.rest.len() + 1 });
        self.rest.push(Step::Test(other.first));
        self.rest.extend(other.rest);
        self.rest.push(Step::End);
        self
    }

    fn tests(&self) -> impl Iterator<Item = Test> {
        let rest = self.rest.iter().filter_map(|step| if let Step::Test(test) = step { Some(*test) } else { None });
        core::iter::once(self.first).chain(rest)
    }

    /// The variables that it mentions, with repeats.
    #[doc(hidden)]
    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.mentioned().map(|variable| variable.0)
    }

    pub(crate) fn mentioned(&self) -> impl Iterator<Item = Variable> {
        self.tests().flat_map(|test| {
            let pair = match test {
                Test::Allocated(variable) => [Some(variable), None],
                Test::Equal(a, b) | Test::Unequal(a, b) | Test::Reaches(a, b) => [Some(a), Some(b)],
                _ => [None, None],
            };
            pair.into_iter().flatten()
        })
    }

    /// What summaries must track to decide it. Unsatisfiable unfoldings are left out if none has it.
    #[doc(hidden)]
    pub fn tracking(&self) -> Tracking {
        let unsatisfiable = self.holds(Summary(&[UNSATISFIABLE])) || self.holds(Summary(&[UNSATISFIABLE | POINTS_TO]));
        self.tests().fold(if unsatisfiable { UNSATISFIABLE } else { 0 }, |tracking, test| {
            tracking
                | match test {
                    Test::Established => DANGLING,
                    Test::GarbageFree => GARBAGE,
                    Test::Acyclic => CYCLIC,
                    Test::HasPointsTo => POINTS_TO,
                    Test::Reaches(..) => REACHABILITY,
                    _ => 0,
                }
        })
    }

    /// Whether it holds in a summary whose positions are its variables.
    #[doc(hidden)]
    pub fn holds(&self, summary: Summary<'_>) -> bool {
        self.holds_at(summary, &|variable| variable)
    }

    pub(crate) fn holds_at(&self, summary: Summary<'_>, at: &dyn Fn(Var) -> usize) -> bool {
        let at = |variable: Variable| at(variable.0);
        let passes = |test| match test {
            Test::Satisfiable => !summary.has(UNSATISFIABLE),
            Test::Established => !summary.has(DANGLING),
            Test::GarbageFree => !summary.has(GARBAGE),
            Test::Acyclic => !summary.has(CYCLIC),
            Test::HasPointsTo => summary.has(POINTS_TO),
            Test::Allocated(variable) => summary.allocated(at(variable)),
            Test::Equal(left, right) => summary.equal(at(left), at(right)),
            Test::Unequal(left, right) => summary.unequal(at(left), at(right)),
            Test::Reaches(from, to) => summary.reaches(at(from), at(to)),
        };
        let (mut value, mut next) = (passes(self.first), 0);
        while let Some(&step) = self.rest.get(next) {
            match step {
                Step::Test(test) => value = passes(test),
                Step::Not => value = !value,
                Step::Skip { decisive, steps } if value == decisive => next += steps,
                Step::Skip { .. } | Step::End => {}
            }
            next += 1;
        }
        value
    }

    /// The property in the macro's syntax, with `name` giving each variable's name.
    #[doc(hidden)]
    pub fn describe(&self, name: &dyn Fn(Var) -> String) -> String {
        const ATOM: u8 = 2;
        let name = |Variable(variable, _)| if variable == 0 { "null".into() } else { name(variable) };
        let text = |test| match test {
            Test::Satisfiable => "satisfiable".into(),
            Test::Established => "established".into(),
            Test::GarbageFree => "garbage_free".into(),
            Test::Acyclic => "acyclic".into(),
            Test::HasPointsTo => "has_points_to".into(),
            Test::Allocated(a) => format!("allocated({})", name(a)),
            Test::Equal(a, b) => format!("equal({}, {})", name(a), name(b)),
            Test::Unequal(a, b) => format!("unequal({}, {})", name(a), name(b)),
            Test::Reaches(a, b) => format!("reaches({}, {})", name(a), name(b)),
        };
        let bracket = |(text, binds): (String, u8), needed: u8| if binds < needed { format!("({text})") } else { text };
        let (mut current, mut waiting) = ((text(self.first), ATOM), Vec::new());
        for &step in &self.rest {
            match step {
                Step::Test(test) => current = (text(test), ATOM),
                Step::Not => current = (format!("!{}", bracket(current, ATOM)), ATOM),
                Step::Skip { decisive, .. } => waiting.push((core::mem::take(&mut current), u8::from(!decisive))),
                Step::End => {
                    if let Some((left, binds)) = waiting.pop() {
                        let operator = [" || ", " && "][usize::from(binds)];
                        current = (bracket(left, binds) + operator + &bracket(current, binds), binds);
                    }
                }
            }
        }
        current.0
    }
}

impl core::fmt::Display for Property {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        out.write_str(&self.describe(&|variable| format!("x{variable}")))
    }
}

impl Not for Property {
    type Output = Property;

    fn not(mut self) -> Property {
        self.rest.push(Step::Not);
        self
    }
}

impl BitAnd for Property {
    type Output = Property;

    fn bitand(self, other: Property) -> Property {
        self.join(false, other)
    }
}

impl BitOr for Property {
    type Output = Property;

    fn bitor(self, other: Property) -> Property {
        self.join(true, other)
    }
}
