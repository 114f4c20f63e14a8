//! The command line, and its help.

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use sid_core::Format;
use std::path::PathBuf;
use std::time::Duration;

const OVERVIEW: &str = "\
Files are in Harrsh's, Cyclist's, SL-COMP's or the sid! macro's syntax, and are told apart by their
content. A file named `-` is standard input.

Exit status: 0 yes, 1 no, 2 bad input, 3 unknown or a limit reached.

Examples, on the files in the repository's examples/files:
  sid check lists.sid trees.defs
  sid decide lists.sid --all acyclic
  sid model lists.sid heap.amd
  sid solve problem.smt2 --timeout 10";

const PROPERTIES: &str = "\
A property is satisfiable, established, garbage_free, acyclic, has_points_to, allocated(x),
equal(x, y), unequal(x, y), reaches(x, y) or exactly(facts), or is built from these with !, && and ||.
Parameters go by name, or by position as x1, x2.";

fn examples(preface: &str, lines: &[&str]) -> String {
    format!("{preface}\n\nExamples:\n  sid {}", lines.join("\n  sid "))
}

/// Decide questions about inductive definitions in separation logic
#[derive(Parser)]
#[command(name = "sid", version, after_help = OVERVIEW)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object, with any diagnostics in it
    #[arg(long, global = true, display_order = 100)]
    pub json: bool,
    /// Answer "unknown" after this long
    #[arg(long, global = true, display_order = 101, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Answer "unknown" when the tables of a search outgrow this many MiB
    #[arg(long, global = true, display_order = 102, value_name = "MIB", default_value_t = 3072)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    pub memory: u32,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds, such as 10 or 0.5")
}

#[derive(Subcommand)]
pub enum Command {
    /// Run the macro's checks, and print a table of properties
    #[command(after_help = examples(
        "The table says whether all, some or none of a predicate's unfoldings have each property.",
        &["check lists.sid", "check *.defs --timeout 10"],
    ))]
    Check {
        /// The definitions
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Decide whether some or all unfoldings have a property, unsatisfiable ones included
    #[command(after_help = examples(PROPERTIES, &[
        "decide lists.sid --some 'satisfiable && !allocated(x1)'",
        "decide trees.defs --pred tll --all garbage_free",
    ]))]
    Decide(Decide),
    /// Print the system of exactly the unfoldings that have a property
    #[command(after_help = examples(PROPERTIES, &["refine lists.sid 'satisfiable && has_points_to' --to cyclist"]))]
    Refine(Refine),
    /// Decide whether a heap is a model
    #[command(after_help = examples(
        "Names on the heap's stack are free in the formula, and all others are existential.",
        &["model lists.sid heap.amd", "model lists.defs dump.mdl --formula 'ls(head, nil)' --partial"],
    ))]
    Model(Model),
    /// Decide an entailment, and show a counter-model if it fails
    #[command(after_help = examples(
        "In a query, a variable is existential if `exists` binds it or it is primed. With a Harrsh file, if\n\
         the query has variables x1, x2, ..., then only those are free. Either side may be a disjunction,\n\
         A \\/ B, and |- is the same as |=.",
        &["entail problem.hrs", "entail lists.sid --query 'ls(x, y) * ls(y, z) |= ls(x, z)' -o counter.amd"],
    ))]
    Entail(Entail),
    /// Answer the commands of an SMT-LIB script, each as it arrives
    #[command(after_help = examples(
        "The exit status is 0 for both sat and unsat. An entailment is valid when its script is unsat.",
        &["solve problem.smt2 --timeout 10"],
    ))]
    Solve {
        /// The SMT-LIB script, or - to drive the solver through a pipe
        file: PathBuf,
    },
    /// Write a file in another format
    #[command(after_help = examples(
        "Whatever the target format cannot hold is named in a warning.",
        &["convert lists.defs --to rust -o lists.rs", "convert problem.hrs --to smtlib | sid solve -"],
    ))]
    Convert(Convert),
    /// Draw the smallest instances of a predicate, or a heap with its violation marked
    #[command(after_help = examples(PROPERTIES, &[
        "draw trees.defs --count 5 -o trees.svg",
        "draw lists.sid --where '!has_points_to' --count 1 -o counterexample.svg",
        "draw lists.sid heap.amd --to dot",
    ]))]
    Draw(Draw),
    /// Print a completion script for a shell
    #[command(after_help = examples(
        "Save the script where your shell looks for completions. For bash, that is the file\n\
         ~/.local/share/bash-completion/completions/sid.",
        &["completions bash > sid.bash"],
    ))]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// The file that `--output` names, unless that is standard output.
    pub fn destination(&self) -> Option<PathBuf> {
        let (Command::Refine(Refine { output, .. })
        | Command::Convert(Convert { output, .. })
        | Command::Draw(Draw { output, .. })
        | Command::Entail(Entail { output, .. })) = self
        else {
            return None;
        };
        output.clone().filter(|path| path.as_os_str() != "-")
    }
}

/// A predicate of a file.
#[derive(Args)]
pub struct Subject {
    /// The definitions
    pub file: PathBuf,
    /// The predicate [default: the file's first]
    #[arg(long = "pred", value_name = "NAME", value_hint = ValueHint::Other)]
    pub predicate: Option<String>,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("question").required(true))]
pub struct Decide {
    #[command(flatten)]
    pub subject: Subject,
    /// Ask whether some unfolding has the property
    #[arg(long, value_name = "PROPERTY", group = "question")]
    pub some: Option<String>,
    /// Ask whether every unfolding has the property
    #[arg(long, value_name = "PROPERTY", group = "question")]
    pub all: Option<String>,
}

#[derive(Args)]
pub struct Refine {
    #[command(flatten)]
    pub subject: Subject,
    /// The property that the unfoldings must have
    pub property: String,
    /// The format to write [default: that of FILE]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<Target>,
    /// Write to this file
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

/// What a heap is checked against.
#[derive(Args)]
pub struct Claim {
    /// A formula, written like a rule body of FILE [default: a call of the predicate]
    #[arg(long, requires = "heap", conflicts_with = "predicate")]
    pub formula: Option<String>,
    /// Accept a formula that holds of only a part of the heap
    #[arg(long, requires = "heap")]
    pub partial: bool,
}

#[derive(Args)]
pub struct Model {
    #[command(flatten)]
    pub subject: Subject,
    /// The heap, in Harrsh's .amd or Cyclist's .mdl syntax
    pub heap: PathBuf,
    #[command(flatten)]
    pub claim: Claim,
}

#[derive(Args)]
pub struct Entail {
    /// The definitions, and perhaps a query
    pub file: PathBuf,
    /// The entailment, written like rule bodies of FILE [default: the file's own]
    #[arg(long, value_name = "A |= B")]
    pub query: Option<String>,
    /// Save the counter-model, if there is one, as a heap file
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Convert {
    /// The definitions, and perhaps a query
    pub file: PathBuf,
    /// The format to write
    #[arg(long, value_name = "FORMAT")]
    pub to: Target,
    /// Write to this file
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Draw {
    #[command(flatten)]
    pub subject: Subject,
    /// A heap to check and draw, in place of instances
    pub heap: Option<PathBuf>,
    #[command(flatten)]
    pub claim: Claim,
    /// Draw only instances that have this property
    #[arg(long = "where", value_name = "PROPERTY", conflicts_with = "heap")]
    pub property: Option<String>,
    /// The number of instances
    #[arg(long, default_value_t = 3, conflicts_with = "heap", value_parser = clap::value_parser!(u8).range(1..=100))]
    pub count: u8,
    /// The format to write [default: dot for a PATH that ends in .dot or .gv, else svg]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<Medium>,
    /// Write to this file
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

/// A format for definitions.
#[derive(Clone, Copy, ValueEnum)]
pub enum Target {
    Harrsh,
    Cyclist,
    Smtlib,
    Rust,
}

impl From<Target> for Format {
    fn from(target: Target) -> Format {
        match target {
            Target::Harrsh => Format::Harrsh,
            Target::Cyclist => Format::Cyclist,
            Target::Smtlib => Format::SmtLib,
            Target::Rust => Format::Rust,
        }
    }
}

/// A format for pictures.
#[derive(Clone, Copy, ValueEnum)]
pub enum Medium {
    Svg,
    Dot,
}
