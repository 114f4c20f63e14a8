//! `sid solve` against cvc5, on random scripts without recursion. `.ci/cvc5` runs this.

#[allow(dead_code)]
mod generate;
#[allow(dead_code)]
#[path = "../command/support.rs"]
mod support;

use generate::{Reach, script};
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

#[test]
fn verdicts_agree_with_cvc5() {
    let setting = |name: &str| std::env::var(name).unwrap_or_else(|_| panic!("{name} is not set; run .ci/cvc5"));
    let mut python = Command::new(setting("SID_PYTHON"));
    python.args(["-c", include_str!("ask_cvc5.py")]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut peer = python.spawn().unwrap();
    let (mut questions, mut answers) =
        (peer.stdin.take().unwrap(), BufReader::new(peer.stdout.take().unwrap()).lines());
    let (count, mut counts, mut disputed) = (setting("SID_SCRIPTS").parse().unwrap(), BTreeMap::new(), Vec::new());
    for seed in 0..count {
        let text = script(seed, Reach::Shared) + " (check-sat)";
        writeln!(questions, "{text}").unwrap();
        let ours = support::sid(&["solve", "-", "--timeout", "2"], &text).stdout.trim().to_owned();
        let theirs = answers.next().unwrap().unwrap();
        let is_verdict = |answer: &str| matches!(answer, "sat" | "unsat");
        if is_verdict(&theirs) && ours != theirs && ours != "unknown" {
            disputed.push(format!("seed {seed}: sid says {ours}, cvc5 {theirs}: {text}"));
        }
        *counts.entry((ours, theirs)).or_insert(0) += 1;
    }
    drop(questions);
    peer.wait().unwrap();
    counts.iter().for_each(|((ours, theirs), count)| println!("{count:6}  sid {ours}, cvc5 {theirs}"));
    assert!(disputed.is_empty(), "{}", disputed.join("\n"));
    for verdict in ["sat", "unsat"] {
        assert!(counts[&(verdict.into(), verdict.into())] > count / 5);
    }
}
