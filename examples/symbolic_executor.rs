//! Runs the verifier of `sid_examples::executor` on sound functions and on faulty ones.

use sid_examples::executor::{samples, verify};

fn main() {
    let (mut prover, sound) = (sid::Prover::new(), samples::sound());
    for function in &sound {
        let invariant = verify(&mut prover, function, &sound, &mut |_, _, _| {}).unwrap_or_else(|it| panic!("{it}"));
        println!("`{}` is verified{}", function.name, if invariant.is_empty() { "" } else { ", with the invariant" });
        invariant.iter().for_each(|case| println!("  | {case}"));
    }
    for (kind, function) in &samples::faulty() {
        let fault = verify(&mut prover, function, &sound, &mut |_, _, _| {}).expect_err("the function is faulty");
        println!("\n{fault}");
        assert_eq!(fault.kind, *kind);
    }
}

#[test]
fn runs() {
    main();
}
