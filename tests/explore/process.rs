//! What can be seen only from outside the process: each test runs a part of itself in another.

use crate::support::{Nothing, Sorted, message_of};
use std::process::Command;

/// In the test's own process, runs that test in a child, and gives its exit code and all that it has written.
/// In the child, runs `action`, and ends.
fn in_child<T>(variables: &[(&str, &str)], action: impl FnOnce() -> T) -> (Option<i32>, String) {
    if std::env::var_os("IS_CHILD").is_some() {
        action();
        std::process::exit(0);
    }
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--exact", "--test-threads=2", std::thread::current().name().unwrap()]);
    let output = command.env("IS_CHILD", "1").envs(variables.iter().copied()).output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

const UNCAPTURED: (&str, &str) = ("RUST_TEST_NOCAPTURE", "1");
const THIRD_PUSH: &str = "let mut list = Sorted::default();\nlist.0.push(7);\nlist.0.push(7);\nif list.0.len() == 2 {";

#[test]
fn a_step_that_hangs_is_reported_with_its_program() {
    let (code, output) = in_child(&[("SID_TIMEOUT", "2")], || {
        sid::explore! {
            let mut list = Sorted::default();
            invariant list.valid();
            step list.0.push(7);
            step if list.0.len() == 2 { loop { std::thread::park() } }
        }
    });
    assert_eq!(code, Some(101));
    assert!(output.contains("the program hangs after 3 steps") && output.contains(THIRD_PUSH), "{output}");
}

#[test]
fn the_trace_ends_with_the_program_that_kills_the_process() {
    let (code, output) = in_child(&[("SID_TRACE", "1")], || {
        sid::explore! {
            let mut list = Sorted::default();
            invariant list.valid();
            step list.0.push(7);
            step if list.0.len() == 2 { std::process::abort() }
        }
    });
    assert_ne!(code, Some(0));
    assert!(output.rsplit("```rust\n").next().unwrap().starts_with(THIRD_PUSH), "{output}");
}

#[test]
fn a_panic_that_cannot_unwind_is_reported_without_a_trace() {
    extern "C" fn give_up() {
        panic!("no way out");
    }
    let (code, output) = in_child(&[], || {
        sid::explore! {
            let mut list = Sorted::default();
            invariant list.valid();
            step list.0.push(7);
            step if list.0.len() == 2 { give_up() }
        }
    });
    assert_ne!(code, Some(0));
    assert!(output.contains("the process aborts after 3 steps") && output.contains(THIRD_PUSH), "{output}");
}

#[test]
fn only_the_final_panic_and_those_of_other_threads_print() {
    let (_, output) = in_child(&[UNCAPTURED], || {
        let once = std::sync::Once::new();
        failure! {
            let mut count = 0;
            invariant Nothing.valid();
            step once.call_once(|| drop(std::thread::spawn(|| panic!("elsewhere")).join()));
            step { count += 1; assert!(count < 3, "in a step") }
        };
        message_of(|| panic!("afterwards"))
    });
    let printed = ["\nelsewhere\n", "\nin a step\n", "\nafterwards\n"].map(|text| output.matches(text).count());
    assert_eq!(printed, [1, 1, 1], "{output}");
}

#[test]
fn the_environment_overrides_the_limit_and_the_seed() {
    let run = |variables: [(&str, &str); 2]| {
        in_child(&[variables[0], variables[1], UNCAPTURED], || {
            let mut sum = 0;
            sid::explore! {
                #![limit(steps = 10)]
                invariant Nothing.valid();
                step sum += pick!(0..1_000_000_u64);
            };
            println!("sum {sum}");
        })
        .1
    };
    let [first, again, other] = ["1", "1", "2"].map(|seed| run([("SID_STEPS", "1_000"), ("SID_SEED", seed)]));
    assert!(first.contains("no failure in 1 state and 1000 steps") && first == again && first != other, "{first}");
    assert!(
        run([("SID_STEPS", "many"), ("SID_SEED", "")]).contains("`SID_STEPS` must be a whole number, but is `many`")
    );
}
