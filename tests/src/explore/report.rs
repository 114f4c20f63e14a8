//! The parts of the message with which `explore!` fails.

/// What a failure says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// The steps that the first line counts.
    pub steps: usize,
    /// Whether it says that no shorter way was found.
    pub is_shortest: bool,
    /// The fenced program.
    pub program: String,
    /// The violation, or the step's panic.
    pub cause: String,
}

impl Report {
    /// Takes a message apart, if it has the promised form.
    pub fn parse(message: &str) -> Option<Report> {
        let (head, rest) = message.split_once("\n\n```rust\n")?;
        let (program, cause) = rest.split_once("\n```\n")?;
        Some(Report {
            steps: head.split_once(" after ")?.1.split_once(" step")?.0.parse().ok()?,
            is_shortest: head.contains("no shorter way was found"),
            program: program.into(),
            cause: cause.trim().into(),
        })
    }
}
