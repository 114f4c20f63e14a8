//! Runs the symbolic executor of `sid_examples::executor` on faulty list programs and on their
//! corrected versions.

use sid_examples::executor::{LOOP_BOUND, Program, execute, samples::SAMPLES};

fn main() {
    for sample in SAMPLES {
        let report = execute(&Program::parse(sample.faulty).unwrap(), &mut |_, _| {});
        let fault = report.fault.expect("the program is faulty");
        println!("{}\n\n{fault}", sample.faulty);
        assert_eq!(fault.kind, sample.fault);

        let report = execute(&Program::parse(sample.corrected).unwrap(), &mut |_, _| {});
        assert!(report.fault.is_none());
        println!("Corrected: no fault on {} paths; {} cut off by the bound.\n", report.finished, report.cut_off);
    }
    println!("Each loop is followed for at most {LOOP_BOUND} turns, so a fault that needs more is missed.");
    println!("Inputs are disjoint acyclic lists of any length, and freed addresses are not reused.");
}

#[test]
fn runs() {
    main();
}
