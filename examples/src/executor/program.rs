//! The toy pointer language and its parser.
//!
//! The first line is `fn name(parameters) {`. Each other line is one of `x = y`, `x = y.next`,
//! `x.next = y`, `x = new`, `free x`, `return x`, `if a == b {`, `while a != b {` and `}`, with
//! either comparison in both. `null` can be read like a variable, and variables start as null.

/// A variable, by its position in [`Program::variables`]. The first is `null`.
pub(super) type Local = usize;

/// What a line does. A jump goes to the line with that index.
#[derive(Clone, Copy, Debug)]
pub(super) enum Statement {
    Skip,
    Copy { to: Local, from: Local },
    Load { to: Local, cell: Local },
    Store { cell: Local, from: Local },
    New(Local),
    Free(Local),
    Return(Local),
    Test { sides: [Local; 2], equal: bool, otherwise: usize },
    Repeat(usize),
}

/// A function whose parameters are disjoint null-terminated lists.
#[derive(Debug, Default)]
pub struct Program<'a> {
    pub(super) variables: Vec<&'a str>,
    pub(super) parameters: usize,
    pub(super) statements: Vec<Statement>,
}

impl<'a> Program<'a> {
    /// Reads a program, or says which line is wrong.
    pub fn parse(text: &'a str) -> Result<Self, String> {
        let mut program = Program { variables: vec!["null"], ..Program::default() };
        let mut open_blocks = Vec::new();
        for (at, line) in text.lines().enumerate() {
            let words: Vec<&str> = line.split([' ', '.', ',', '(', ')']).filter(|word| !word.is_empty()).collect();
            let statement = program.statement(&words, &mut open_blocks);
            program.statements.push(statement.ok_or_else(|| format!("line {}: cannot read `{line}`", at + 1))?);
        }
        match (&open_blocks[..], program.statements.last()) {
            ([], Some(Statement::Return(_))) => Ok(program),
            _ => Err("the function lacks its closing brace".into()),
        }
    }

    fn local(&mut self, name: &'a str) -> Local {
        self.variables.iter().position(|&known| known == name).unwrap_or_else(|| {
            self.variables.push(name);
            self.variables.len() - 1
        })
    }

    fn statement(&mut self, words: &[&'a str], open_blocks: &mut Vec<(&'a str, usize)>) -> Option<Statement> {
        let here = self.statements.len();
        Some(match *words {
            ["fn", _, ref parameters @ .., "{"] if here == 0 => {
                self.variables.extend(parameters);
                self.parameters = parameters.len();
                open_blocks.push(("fn", here));
                Statement::Skip
            }
            ["null", ..] => return None,
            [to, "=", "new"] => Statement::New(self.local(to)),
            [to, "=", from] => Statement::Copy { to: self.local(to), from: self.local(from) },
            [to, "=", cell, "next"] => Statement::Load { to: self.local(to), cell: self.local(cell) },
            [cell, "next", "=", from] => Statement::Store { cell: self.local(cell), from: self.local(from) },
            ["free", cell] => Statement::Free(self.local(cell)),
            ["return", result] => Statement::Return(self.local(result)),
            [keyword @ ("if" | "while"), left, comparison @ ("==" | "!="), right, "{"] => {
                open_blocks.push((keyword, here));
                let sides = [self.local(left), self.local(right)];
                Statement::Test { sides, equal: comparison == "==", otherwise: here }
            }
            ["}"] => {
                let (keyword, start) = open_blocks.pop()?;
                if let Statement::Test { otherwise, .. } = &mut self.statements[start] {
                    *otherwise = here + 1;
                }
                match keyword {
                    "while" => Statement::Repeat(start),
                    "if" => Statement::Skip,
                    _ => Statement::Return(0),
                }
            }
            _ => return None,
        })
    }
}
