//! The time for the corpus's whole table of models through generated code, reading included.

#[path = "../tests/untyped/corpus/models.rs"]
mod models;

fn main() {
    let start = std::time::Instant::now();
    let (rows, wrong) = models::run();
    println!("{rows} rows of models.tsv in {:.2?} (target: under 10 s)", start.elapsed());
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
