//! Explores the seeded fault with the given name, and prints the message. It is a program so that each run can
//! have its own `SID_SEED`.

use sid_tests::explore::Case;

fn main() {
    let name = std::env::args().nth(1).unwrap_or_default();
    let Some(case) = Case::faulty().into_iter().find(|case| case.name() == name) else {
        eprintln!("name one of these faults:");
        Case::faulty().iter().for_each(|case| eprintln!("{}", case.name()));
        std::process::exit(2);
    };
    if let Err(message) = case.explore() {
        println!("{message}");
    }
}
