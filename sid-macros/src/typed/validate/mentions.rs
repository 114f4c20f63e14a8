//! The names that the user's expressions mention and their patterns bind.

use super::macros;
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, Ident, Pat, ext::IdentExt};

/// Whether a name in a pattern or an argument is a variable, and not a constant or a variant.
pub fn is_variable(name: &Ident) -> bool {
    !name.unraw().to_string().starts_with(char::is_uppercase) && name != "self"
}

/// `expression` without the invisible group that a `macro_rules!` may have put round it.
pub fn ungrouped(mut expression: &Expr) -> &Expr {
    while let Expr::Group(group) = expression {
        expression = &group.expr;
    }
    expression
}

/// The name, if the expression is no more than one.
pub fn bare(expression: &Expr) -> Option<&Ident> {
    match ungrouped(expression) {
        Expr::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}

/// The name that a chain of fields such as `a.b.c` starts with.
pub fn root_of_fields(expression: &Expr) -> Option<&Ident> {
    match ungrouped(expression) {
        Expr::Field(field) => root_of_fields(&field.base),
        other => bare(other),
    }
}

/// The variables that a pattern binds, once each.
pub fn bindings(pattern: &Pat) -> Vec<Ident> {
    struct Bindings(Vec<Ident>);

    impl VisitMut for Bindings {
        fn visit_pat_ident_mut(&mut self, binding: &mut syn::PatIdent) {
            if is_variable(&binding.ident) && !self.0.contains(&binding.ident) {
                self.0.push(binding.ident.clone());
            }
            visit_mut::visit_pat_ident_mut(self, binding);
        }

        fn visit_expr_mut(&mut self, _: &mut Expr) {}
    }

    let mut found = Bindings(Vec::new());
    found.visit_pat_mut(&mut pattern.clone());
    found.0
}

/// The words in the macros of a pattern.
pub fn words_in_macros(pattern: &Pat) -> Vec<Ident> {
    let mut mentions = Mentions::default();
    mentions.visit_pat_mut(&mut pattern.clone());
    mentions.words
}

/// Where a part of an expression stands.
#[derive(Clone, Default, PartialEq)]
pub struct Surroundings {
    /// The names that the expression has bound there.
    pub shadowed: Vec<Ident>,
    /// Whether it is in a closure, where no link can be read.
    pub is_deferred: bool,
}

type Replace<'a> = dyn FnMut(&Expr, &Surroundings) -> Option<Expr> + 'a;

/// `expression` with what `replace` gives for each `==`, `!=` and method call, from the outermost.
pub fn replaced(expression: &Expr, mut replace: impl FnMut(&Expr, &Surroundings) -> Option<Expr>) -> Expr {
    let mut expression = expression.clone();
    Mentions { replace: Some(&mut replace), ..Mentions::default() }.visit_expr_mut(&mut expression);
    expression
}

/// What an expression takes from outside.
#[derive(Default)]
pub struct Mentions<'a> {
    /// The names that it does not bind itself.
    pub names: Vec<Ident>,
    /// Those that it calls.
    pub called: Vec<Ident>,
    /// The words in its macros. Whether they are among the `names` is a guess.
    pub words: Vec<Ident>,
    /// The names and chains of fields whose values it uses as they are.
    pub values: Vec<Expr>,
    /// Each `return` and `?` that would leave it.
    pub exits: Vec<TokenStream>,
    here: Surroundings,
    replace: Option<&'a mut Replace<'a>>,
    /// A field in a block may be that of a union or a packed struct, which a message cannot borrow.
    blocks: usize,
}

impl Mentions<'_> {
    pub fn of(expression: &Expr) -> Self {
        let mut mentions = Mentions::default();
        mentions.visit_expr_mut(&mut expression.clone());
        mentions
    }

    fn note(&mut self, name: &Ident, value: Option<&Expr>) {
        if !self.here.shadowed.contains(&name.unraw()) {
            self.names.push(name.clone());
            self.values.extend(value.cloned());
        }
    }

    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let outside = self.here.shadowed.len();
        visit(self);
        self.here.shadowed.truncate(outside);
    }

    /// Visits what a method is called on or an index applied to. A field there is seldom the point.
    fn receiver(&mut self, receiver: &mut Expr) {
        match root_of_fields(receiver).filter(|_| bare(receiver).is_none()) {
            Some(root) => self.note(root, None),
            None => self.visit_expr_mut(receiver),
        }
    }
}

impl VisitMut for Mentions<'_> {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        if let Some(root) = root_of_fields(expression) {
            let can_borrow = self.blocks == 0 || bare(expression).is_some();
            return self.note(root, can_borrow.then_some(expression));
        }
        let may_compare = match &*expression {
            Expr::Binary(binary) => matches!(binary.op, BinOp::Eq(_) | BinOp::Ne(_)),
            other => matches!(other, Expr::MethodCall(_)),
        };
        if may_compare && let Some(new) = self.replace.as_mut().and_then(|replace| replace(expression, &self.here)) {
            return *expression = new;
        }
        match expression {
            Expr::MethodCall(call) => {
                self.receiver(&mut call.receiver);
                call.args.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
            }
            Expr::Index(index) => {
                self.receiver(&mut index.expr);
                self.visit_expr_mut(&mut index.index);
            }
            // This is `ptr::null`.
            Expr::Call(call) if bare(&call.func).is_some_and(|name| name == "null") => {}
            Expr::Call(call) => {
                self.called.extend(bare(&call.func).cloned());
                visit_mut::visit_expr_call_mut(self, call);
            }
            Expr::Let(test) => {
                self.visit_expr_mut(&mut test.expr);
                self.visit_pat_mut(&mut test.pat);
            }
            Expr::If(branch) => {
                self.scoped(|this| {
                    this.visit_expr_mut(&mut branch.cond);
                    this.visit_block_mut(&mut branch.then_branch);
                });
                branch.else_branch.iter_mut().for_each(|(_, otherwise)| self.visit_expr_mut(otherwise));
            }
            Expr::ForLoop(repetition) => {
                self.visit_expr_mut(&mut repetition.expr);
                self.scoped(|this| {
                    this.visit_pat_mut(&mut repetition.pat);
                    this.visit_block_mut(&mut repetition.body);
                });
            }
            Expr::Closure(_) | Expr::Async(_) => {
                let (outside, was_deferred) = (self.exits.len(), std::mem::replace(&mut self.here.is_deferred, true));
                self.scoped(|this| visit_mut::visit_expr_mut(this, expression));
                self.exits.truncate(outside);
                self.here.is_deferred = was_deferred;
            }
            Expr::While(_) => self.scoped(|this| visit_mut::visit_expr_mut(this, expression)),
            _ => visit_mut::visit_expr_mut(self, expression),
        }
    }

    fn visit_pat_ident_mut(&mut self, binding: &mut syn::PatIdent) {
        self.here.shadowed.push(binding.ident.unraw());
        visit_mut::visit_pat_ident_mut(self, binding);
    }

    fn visit_expr_return_mut(&mut self, exit: &mut syn::ExprReturn) {
        self.exits.push(exit.return_token.to_token_stream());
        visit_mut::visit_expr_return_mut(self, exit);
    }

    fn visit_expr_try_mut(&mut self, exit: &mut syn::ExprTry) {
        self.exits.push(exit.question_token.to_token_stream());
        visit_mut::visit_expr_try_mut(self, exit);
    }

    fn visit_arm_mut(&mut self, arm: &mut syn::Arm) {
        self.scoped(|this| visit_mut::visit_arm_mut(this, arm));
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        self.blocks += 1;
        self.scoped(|this| visit_mut::visit_block_mut(this, block));
        self.blocks -= 1;
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        local.init.iter_mut().for_each(|init| self.visit_local_init_mut(init));
        self.visit_pat_mut(&mut local.pat);
    }

    fn visit_macro_mut(&mut self, invocation: &mut syn::Macro) {
        self.words.extend(macros::words(invocation.tokens.clone()));
        for argument in macros::arguments(invocation) {
            Mentions::of(&argument).names.iter().for_each(|name| self.note(name, Some(&macros::variable(name))));
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}
