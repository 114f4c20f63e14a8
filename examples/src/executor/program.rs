//! The toy pointer language and its parser.
//!
//! The first line is `fn name(parameters) {`. Each other line is one of `x = y`, `x = y.next`, `x.next = y`,
//! `x = new(fields)`, `x = name(arguments)`, `free x`, `return x`, `if a == b {`, `while a != b {` and `}`, with either
//! comparison in both. A cell's first field is `next` or `left`, and its second `prev` or `right`. Locals start as `null`.

use sid::Formula;

/// What a line does. A local is its position in [`Function::locals`], and a line its index.
#[derive(Debug)]
pub(super) enum Statement {
    Jump(usize),
    Copy { to: usize, from: usize },
    Load { to: usize, at: usize, field: usize },
    Store { at: usize, field: usize, from: usize },
    New { to: usize, fields: Vec<usize> },
    Free(usize),
    Call { to: usize, name: &'static str, arguments: Vec<usize> },
    Return(usize),
    Test { sides: [usize; 2], equal: bool, otherwise: usize, is_loop: bool },
}

/// A function with its contract.
#[derive(Debug, Default)]
pub struct Function {
    /// Its name.
    pub name: &'static str,
    pub(super) text: &'static str,
    /// Over the parameters.
    pub(super) requires: Formula,
    /// Over their first values, and the result.
    pub(super) ensures: Formula,
    pub(super) locals: Vec<String>,
    pub(super) statements: Vec<Statement>,
}

fn field(name: &str) -> Option<usize> {
    [["next", "left"], ["prev", "right"]].iter().position(|names| names.contains(&name))
}

impl Function {
    /// Reads a function. It panics at a line that it cannot read.
    pub fn new([requires, ensures]: [Formula; 2], text: &'static str) -> Function {
        let mut function = Function { text, requires, ensures, locals: vec!["null".into()], ..Function::default() };
        let mut open_blocks = Vec::new();
        for line in text.lines() {
            let words = Vec::from_iter(line.split([' ', '.', ',', '(', ')']).filter(|word| !word.is_empty()));
            let statement = function.statement(&words, line.contains('('), &mut open_blocks);
            function.statements.push(statement.unwrap_or_else(|| panic!("cannot read `{line}`")));
        }
        function
    }

    fn local(&mut self, name: &str) -> usize {
        self.locals.iter().position(|known| known == name).unwrap_or_else(|| {
            self.locals.push(name.into());
            self.locals.len() - 1
        })
    }

    fn statement(&mut self, words: &[&'static str], is_call: bool, open_blocks: &mut Vec<usize>) -> Option<Statement> {
        let here = self.statements.len();
        Some(match *words {
            ["fn", name, ref parameters @ .., "{"] if here == 0 => {
                self.name = name;
                self.locals
                    .extend(["", "old_"].iter().flat_map(|age| parameters.iter().map(move |it| format!("{age}{it}"))));
                Statement::Jump(1)
            }
            ["null", ..] => return None,
            [to, "=", name, ref rest @ ..] if is_call => {
                let (arguments, to) = (rest.iter().map(|it| self.local(it)).collect(), self.local(to));
                if name == "new" {
                    Statement::New { to, fields: arguments }
                } else {
                    Statement::Call { to, name, arguments }
                }
            }
            [to, "=", from] => Statement::Copy { to: self.local(to), from: self.local(from) },
            [to, "=", at, name] => Statement::Load { to: self.local(to), at: self.local(at), field: field(name)? },
            [at, name, "=", from] => {
                Statement::Store { at: self.local(at), field: field(name)?, from: self.local(from) }
            }
            ["free", at] => Statement::Free(self.local(at)),
            ["return", result] => Statement::Return(self.local(result)),
            [keyword @ ("if" | "while"), left, comparison @ ("==" | "!="), right, "{"] => {
                open_blocks.push(here);
                let sides = [self.local(left), self.local(right)];
                Statement::Test { sides, equal: comparison == "==", otherwise: here, is_loop: keyword == "while" }
            }
            ["}"] => {
                let Some(start) = open_blocks.pop() else { return Some(Statement::Return(0)) };
                let Statement::Test { otherwise, is_loop, .. } = &mut self.statements[start] else { return None };
                *otherwise = here + 1;
                Statement::Jump(if *is_loop { start } else { here + 1 })
            }
            _ => return None,
        })
    }
}
