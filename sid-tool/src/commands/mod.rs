//! The subcommands.

mod check;
mod convert;
mod decide;
mod draw;
mod entail;
mod model;
mod solve;
mod table;

use crate::arguments::{Arguments, Command};
use crate::input::Warnings;
use crate::report::{Outcome, Report};
use crate::supervisor::Resources;
use clap::CommandFactory;

pub fn run(command: Command, json: bool, resources: &Resources) -> Outcome {
    Ok(Warnings::around(|warnings| dispatch(command, json, resources, warnings)))
}

fn dispatch(command: Command, json: bool, resources: &Resources, warnings: &mut Warnings) -> Outcome {
    let budget = &mut resources.budget();
    match command {
        Command::Check { files } => Ok(check::run(&files, resources)),
        Command::Decide(arguments) => decide::run(&arguments, budget, warnings),
        Command::Refine(arguments) => convert::refine(&arguments, budget, warnings),
        Command::Model(arguments) => model::run(&arguments, budget, warnings),
        Command::Entail(arguments) => entail::run(&arguments, budget, warnings),
        Command::Solve { file } => solve::run(&file, json, resources),
        Command::Convert(arguments) => convert::run(&arguments, warnings),
        Command::Draw(arguments) => draw::run(&arguments, budget, warnings),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "sid", &mut script);
            Ok(Report::made(String::from_utf8_lossy(&script).into()))
        }
    }
}
