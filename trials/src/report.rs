//! Reads what `explore!` says, and keeps the parts that are the same on every machine.

/// The number that stands before `word` in `line`.
fn number_before(line: &str, word: &str) -> Option<u64> {
    line.split_once(word)?.0.rsplit(' ').next()?.parse().ok()
}

#[derive(Debug, PartialEq)]
pub struct Failure<'a> {
    pub steps: u64,
    /// Whether the search has found it, and not a random run.
    pub is_shortest: bool,
    /// The `let`s and the steps.
    pub program: Vec<&'a str>,
    /// The first sentence of the violation or the panic.
    pub message: &'a str,
}

impl Failure<'_> {
    pub fn read(text: &str) -> Option<Failure<'_>> {
        let (head, rest) = text.split_once("```rust\n")?;
        let (program, message) = rest.split_once("```\n")?;
        let is_call = |line: &&str| !line.starts_with("sid::assert_heap!") && !line.starts_with("if false");
        Some(Failure {
            steps: number_before(head, " step")?,
            is_shortest: head.contains("no shorter way"),
            program: program.lines().filter(is_call).collect(),
            message: message.lines().find(|line| !line.is_empty() && !line.starts_with("panicked"))?,
        })
    }
}

#[derive(Debug, PartialEq)]
pub struct Success {
    pub steps: u64,
    /// The number of states, if the search was complete.
    pub all_states: Option<u64>,
}

impl Success {
    pub fn read(line: &str) -> Option<Success> {
        let all_states = line.contains("the search is complete").then_some(number_before(line, " state")?);
        Some(Success { steps: number_before(line, " step")?, all_states })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_loses_its_assertion_and_the_place_of_its_panic() {
        let text = "`s.valid()` panics after 1 steps, and no shorter way was found among 3 states:\n\n\
            ```rust\nlet mut s = S::new();\ns.pop();\nsid::assert_heap!(s.valid());\n```\n\npanicked at a.rs:1:1:\nno";
        let program = vec!["let mut s = S::new();", "s.pop();"];
        assert_eq!(Failure::read(text), Some(Failure { steps: 1, is_shortest: true, program, message: "no" }));
        assert_eq!(Failure::read("there is no first state"), None);
    }

    #[test]
    fn only_a_complete_search_has_all_states() {
        let read = |end| Success::read(&format!("no failure in 5 states and 70 steps: {end}"));
        assert_eq!(read("the search is complete, at depth 4"), Some(Success { steps: 70, all_states: Some(5) }));
        assert_eq!(read("the limit was reached"), Some(Success { steps: 70, all_states: None }));
    }
}
