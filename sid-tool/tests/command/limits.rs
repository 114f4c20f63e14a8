//! Limits on input are errors, limits on a run are "unknown", and neither overflows a stack.

use crate::support::{Folder, LISTS, SCRIPT_HEAD, command, exploding, finish, sid, wide};
use sid_core::internal::limits;
use std::path::Path;

fn repeated(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn deep_nesting_is_refused_by_every_reader() {
    let nest = |open: &str, inner: &str| format!("{}{inner}{}", open.repeat(100_000), ")".repeat(100_000));
    for text in [
        format!("p <= x1 -> {}", nest("(", "y")),
        format!("p {{ {} => p(x) }}", nest("(", "emp")),
        format!("{SCRIPT_HEAD}(assert {})", nest("(not ", "true")),
        format!("sid! {{ #[require({})] p() <= emp; }}", nest("(", "acyclic")),
        format!("sid! {{ p() <= {}; }}", nest("(", "emp")),
    ] {
        sid(&["check", "-"], text).exits(2);
    }
    let folder = Folder::with(&[("lists", LISTS)]);
    for heap in [nest("(", ""), format!("STACK {{ }} HEAP {{ 1 -> {} }}", nest("(", "0"))] {
        folder.sid(&["model", "lists", "-"], heap).exits(2);
    }
    sid(&["decide", "-", "--all", &format!("{}acyclic", "!".repeat(20_000))], LISTS).exits(2).complains("nested");
}

#[test]
#[ignore = "slow"]
fn a_chain_of_ten_thousand_predicates_works() {
    let chain = repeated(10_000, "", |n| format!("p{n}(x) <= x -> u * p{}(u) ;\n", n + 1)) + "p10000(x) <= x -> null";
    sid(&["check", "-"], &chain).exits(0);
    assert_eq!(sid(&["decide", "-", "--some", "acyclic", "--json"], &chain).exits(0).json()["witness"]["size"], 10_001);
    for format in ["cyclist", "smtlib", "rust"] {
        let converted = sid(&["convert", "-", "--to", format], &chain).exits(0).stdout;
        sid(&["refine", "-", "garbage_free"], converted).exits(0).prints("p10000");
    }
    let heap = format!(
        "STACK {{ x -> 1 }} HEAP {{ {} 10001 -> 0 }}",
        repeated(10_000, "", |n| format!("{} -> {};", n + 1, n + 2))
    );
    Folder::with(&[("heap", &heap)]).sid(&["model", "-", "heap"], &chain).exits(0);
}

#[test]
fn too_many_parameters_are_refused() {
    let names = repeated(limits::ARITY + 1, ", ", |n| format!("v{n}"));
    let typed = repeated(limits::ARITY + 1, " ", |n| format!("(v{n} Int)"));
    for text in [
        format!("p({names}) <= emp"),
        "p <= x99999999999999999999999 -> null".into(),
        format!("p {{ emp => p({names}) }}"),
        format!("(define-fun p ({typed}) Bool emp)"),
        format!("sid! {{ p({names}) <= emp; }}"),
    ] {
        sid(&["check", "-"], text).exits(2).complains(&limits::ARITY.to_string());
    }
}

#[test]
fn too_many_rules_are_refused() {
    let rules = |rule: &str| vec![rule; limits::RULES + 1].join("|");
    let choice = format!("(or {})", "emp ".repeat(1000));
    for text in [
        format!("p <= {}", rules("emp")),
        format!("p {{ {} }}", rules("emp => p()")),
        format!("sid! {{ p() <= {}; }}", rules("emp")),
        repeated(limits::RULES / 1000 + 1, "", |n| format!("(define-fun p{n} () Bool {choice})")),
    ] {
        sid(&["check", "-"], text).exits(2).complains("at most 100000 rules");
    }
}

#[test]
fn a_short_text_cannot_stand_for_a_huge_system() {
    let constants = repeated(3000, "", |n| format!("(declare-const v{n} Int)"));
    let distinct = format!("{constants} (assert (distinct {}))", repeated(3000, " ", |n| format!("v{n}")));
    for text in [format!("p <= x1000 -> null{}", " | emp".repeat(90_000)), distinct] {
        sid(&["check", "-"], text).exits(2).complains("variables and atoms in all");
    }
    let product = format!("{SCRIPT_HEAD}(assert (sep {}))", "(or (lseg a b) (lseg b a))".repeat(64));
    sid(&["solve", "-"], product).exits(2).complains("multiplied out");
}

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = Folder::with(&[]);
    std::fs::File::create(folder.path("huge")).unwrap().set_len(limits::FILE_BYTES + 1).unwrap();
    folder.sid(&["check", "huge"], "").exits(2).complains("larger than the limit");
}

#[test]
fn a_run_that_hits_a_limit_is_unknown() {
    let system = exploding(40);
    for (flag, value) in [("--timeout", "0.01"), ("--memory", "1")] {
        for question in [["--all", "garbage_free"], ["--some", "!garbage_free"]] {
            let report =
                sid(&[&["decide", "-", "--json", flag, value], &question[..]].concat(), &system).exits(3).json();
            assert_eq!(report["answer"], "unknown");
            assert!(report["reason"].as_str().unwrap().contains(flag), "{report}");
        }
        assert_eq!(sid(&["refine", "-", "acyclic", flag, value], &system).exits(3).stdout, "unknown\n");
    }
}

#[test]
fn the_states_of_a_predicate_that_nothing_calls_are_not_listed() {
    sid(&["decide", "-", "--all", "garbage_free", "--memory", "64"], wide(40)).exits(0);
    sid(&["decide", "-", "--all", "has_points_to", "--memory", "64"], wide(40)).exits(1);
}

#[test]
fn check_keeps_the_entries_that_it_could_decide() {
    let report = sid(&["check", "-", "--json", "--memory", "1"], exploding(40)).exits(3).json();
    let predicates = &report["files"][0]["predicates"];
    assert!(predicates[0]["properties"]["garbage_free"]["all"].is_null());
    assert_eq!(predicates[1]["properties"]["garbage_free"]["all"], true);
}

#[test]
fn the_time_limit_holds_while_input_stalls() {
    let mut child = command(Path::new("."), &["solve", "-", "--timeout", "0.01"]).spawn().unwrap();
    let _kept_open = child.stdin.take();
    assert_eq!(finish(child).exits(3).stdout, "unknown\n");
}
