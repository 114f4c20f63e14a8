//! The solver behind a pipe that stays open, as a verifier drives it.

use crate::support::{command, finish, sid};
use crate::{HEAD, solve};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout};

struct Driver {
    child: Child,
    responses: BufReader<ChildStdout>,
}

impl Driver {
    fn start() -> Driver {
        // A response that is held back then fails the test, instead of hanging it.
        Driver::with_timeout("120")
    }

    fn with_timeout(seconds: &str) -> Driver {
        let mut child = command(Path::new("."), &["solve", "-", "--timeout", seconds]).spawn().unwrap();
        Driver { responses: BufReader::new(child.stdout.take().unwrap()), child }
    }

    fn ask(&mut self, command: impl AsRef<[u8]>) -> String {
        self.child.stdin.as_mut().unwrap().write_all(command.as_ref()).unwrap();
        let mut response = String::new();
        self.responses.read_line(&mut response).unwrap();
        response.trim_end().into()
    }

    /// The exit status, which has to come while the input is still open.
    fn status(mut self) -> i32 {
        let _kept_open = self.child.stdin.take();
        finish(self.child).status
    }
}

#[test]
fn each_command_is_answered_before_the_next_is_sent() {
    let mut driver = Driver::start();
    for (command, response) in [
        ("(set-option :print-success true)", "success"),
        ("(declare-sort L 0)\n", "success"),
        ("(declare-heap\n  (L L))\r\n", "success"),
        ("; a comment with (\n(declare-const |x)| L)", "success"),
        ("(declare-const y L)", "success"),
        ("(assert (pto |x)| y))", "success"),
        ("(push 1)", "success"),
        ("(assert (= |x)| (as sep.nil L)))", "success"),
        ("(check-sat)", "unsat"),
        ("(get-model)", "(error \"no model is available\")"),
        ("(pop 1)", "success"),
        ("(check-sat-assuming ((= y |x)|)))", "sat"),
        ("(get-value (y))", "((y (as @L_1 L)))"),
        ("(get-proof)", "unsupported"),
        ("(echo \"(\")", "\"(\""),
        ("(exit)", "success"),
    ] {
        assert_eq!(driver.ask(command), response, "{command}");
    }
    assert_eq!(driver.status(), 0);
}

#[test]
fn the_input_may_be_cut_anywhere() {
    let rest = "(echo \"é\"\"\r\n)\") ; (\r(declare-const |€;| Int)\r\n(oops)".as_bytes();
    for cut in 0..rest.len() {
        let mut driver = Driver::start();
        // The answer shows that the first piece has been read without the second.
        let mut responses = vec![driver.ask([b"(check-sat)", &rest[..cut]].concat()), driver.ask(&rest[cut..])];
        responses.extend([driver.ask(""), driver.ask("")]);
        let error = "(error \"line 4 column 1: the command `oops` is not supported\")";
        assert_eq!(responses, ["sat", "\"é\"\"", ")\"", error], "{cut}");
        assert_eq!(driver.status(), 2);
    }
}

#[test]
fn a_script_that_is_cut_short_does_not_end_in_an_earlier_verdict() {
    let mut driver = Driver::with_timeout("3");
    assert_eq!([driver.ask("(check-sat)"), driver.ask("(assert"), driver.ask("")], ["sat", "unknown", ""]);
    assert_eq!(driver.status(), 3);
}

#[test]
fn a_caller_may_write_everything_before_it_reads() {
    let echo = format!("(echo \"{}\")", "a".repeat(1000));
    assert_eq!(solve(&echo.repeat(5000)).exits(0).stdout.lines().count(), 5000);
}

#[test]
#[cfg(target_os = "linux")]
fn what_is_popped_or_only_asked_leaves_no_memory_behind() {
    let peak_kibibytes = |driver: &Driver| -> usize {
        let status = std::fs::read_to_string(format!("/proc/{}/status", driver.child.id())).unwrap();
        status.split("VmHWM:").nth(1).and_then(|rest| rest.split_whitespace().next()?.parse().ok()).unwrap()
    };
    let padding = " ".repeat(10_000);
    let round = format!("(push 1) (assert (or {} {padding})) (pop 1) (check-sat {padding})", "(= x y)".repeat(100));
    for is_global in [false, true] {
        let mut driver = Driver::start();
        assert_eq!(driver.ask(format!("(set-option :global-declarations {is_global}) {HEAD} {round}")), "sat");
        let before = peak_kibibytes(&driver);
        (0..600).for_each(|_| assert_eq!(driver.ask(&round), "sat"));
        assert!(peak_kibibytes(&driver) < before + 3000);
    }
}

#[test]
fn wide_and_marked_encodings_are_read_from_a_pipe() {
    let text = format!("{HEAD}(assert (distinct x x))\r\n(check-sat)");
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [b"\n\n; Gr\xf6\xdfe\n", text.as_bytes(), b";\xff"].concat(),
        marked.into_bytes(),
    ] {
        assert_eq!(sid(&["solve", "-"], bytes).exits(0).stdout, "unsat\n");
    }
}
