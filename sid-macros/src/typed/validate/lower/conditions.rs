//! Conditions: equations, comparisons of locations, `let`, and any other `bool`.

use super::state::{Draft, Lowering};
use crate::typed::validate::mentions::bindings;
use crate::typed::validate::program::{Action, Comparison};
use crate::typed::validate::schedule::{Equation, Item, Work};
use crate::typed::validate::scope::{Scope, is_null};
use quote::ToTokens;
use syn::{BinOp, Expr, ExprAssign, ExprBinary};

/// The left side of an `&&` or an `||`.
fn first_of_two(expression: &Expr) -> Option<&Expr> {
    match expression {
        Expr::Binary(ExprBinary { left, op: BinOp::And(_) | BinOp::Or(_), .. }) => Some(left),
        _ => None,
    }
}

impl Lowering<'_, '_> {
    pub(super) fn condition(&mut self, draft: &mut Draft, condition: &Expr) {
        let (tokens, scope) = (condition.to_token_stream(), &draft.scope);
        if let Expr::Assign(equation) = condition {
            let work = self.equation(scope, equation).map(Work::Equation);
            return draft.items.extend(work.map(|work| Item { work, tokens }));
        }
        let action = if let Some((subject, other, equal)) = self.comparison(scope, condition) {
            Action::Compare(Comparison { anchor: self.anchor([&subject, &other], &tokens), subject, other, equal })
        } else if let Expr::Let(test) = condition {
            self.refuse_variables_in_macros(scope, &test.pat);
            let bound = bindings(&test.pat).iter().filter_map(|name| scope.find(name)).collect();
            Action::Let(test.pat.clone(), bound, Box::new(self.code(scope, &test.expr)))
        } else {
            Action::Test(Box::new(self.code(scope, condition)))
        };
        draft.add(action, tokens);
    }

    fn equation(&mut self, scope: &Scope, equation: &ExprAssign) -> Option<Equation> {
        let ExprAssign { left, right, .. } = equation;
        let are_links = self.is_location(scope, left) || self.is_location(scope, right);
        // `=` binds more loosely than `&&`, so `x = null && n = 0` is not what it looks like.
        let is_tangled = matches!(**right, Expr::Assign(_))
            || first_of_two(left).is_some()
            || first_of_two(right).is_some_and(|first| are_links || is_null(first));
        if is_tangled {
            let help = "put commas between conditions and `|` between rules, or compare with `==`";
            self.errors.add(equation, "an `=` is a whole condition, and cannot be joined to another", help);
            return None;
        }
        let side = if are_links { Self::link } else { Self::operand };
        let [left, right] = [left, right].map(|expression| side(self, scope, expression));
        let anchor = are_links.then(|| self.anchor([&left, &right], &equation.to_token_stream()));
        Some(Equation { left, right, anchor, binds: false, output: None })
    }
}
