//! The `sid` command. A subcommand turns its arguments into a report on a supervised thread, and
//! only then is anything written. `solve` alone answers as it goes.

mod arguments;
mod channels;
mod commands;
mod input;
mod message;
mod output;
mod picture;
mod report;
mod solver;
mod spelt;
mod supervisor;

use clap::Parser;
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments::Arguments { command, json, timeout, memory } = arguments::Arguments::parse();
    let destination = command.destination();
    let report = supervisor::supervise(timeout, memory, move |resources| commands::run(command, json, resources));
    ExitCode::from(output::deliver(report, destination.as_deref(), json).status())
}
