//! What the macro adds to a build, beside what `serde` adds, in scratch crates with default profiles.
//!
//! It prints both wall time and CPU time. The second is the steadier on a busy machine, and is known
//! only on Linux.

mod typed;

use sid_benches::measure::{is_selected, table};
use sid_tests::corpus;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, time::Instant};

const SERDE: &str = r#"serde = { version = "1", features = ["derive"] }"#;
/// Cargo builds path dependencies incrementally, which is slower, and those from a registry not.
const AS_FROM_A_REGISTRY: &str = "[profile.dev.package.'*']\nincremental = false";
const ROUNDS: usize = 5;

const QUICK_START: &str = "
#[derive(sid::Node)]
struct Item { #[sid(link)] next: Option<Box<Item>> }
sid::sid! { list(x) <= emp : { x = null } | exists n. x -> Item { next: n } * list(n); }
fn main() { sid::assert_heap!(list(&Item { next: None })); }";

/// Seconds on the clock, and of CPU.
type Times = [f64; 2];

/// The CPU seconds of all finished child processes.
fn children_cpu() -> f64 {
    const TICKS_PER_SECOND: f64 = 100.0;
    let Ok(status) = fs::read_to_string("/proc/self/stat") else { return f64::NAN };
    let after_name = status.rsplit(')').next().unwrap().split_whitespace();
    after_name.skip(13).take(2).map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>() / TICKS_PER_SECOND
}

struct Scratch(PathBuf);

impl Scratch {
    /// A crate with nothing built yet, and its dependencies downloaded.
    fn new(name: &str, dependency: &str) -> Scratch {
        let scratch = Scratch(Path::new(env!("CARGO_TARGET_TMPDIR")).join("build_time").join(name));
        let _ = fs::remove_dir_all(&scratch.0);
        fs::create_dir_all(scratch.0.join("src")).unwrap();
        let manifest = format!(
            "[package]\nname = \"scratch\"\nedition = \"2024\"\n[workspace]\n{AS_FROM_A_REGISTRY}\n[dependencies]\n{dependency}\n"
        );
        fs::write(scratch.0.join("Cargo.toml"), manifest).unwrap();
        scratch.run("fetch", "");
        scratch
    }

    /// Saves the source, as an editor would, and runs Cargo.
    fn run(&self, command: &str, source: &str) -> Times {
        fs::write(self.0.join("src/main.rs"), source).unwrap();
        let (clock, cpu) = (Instant::now(), children_cpu());
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(command.split(' '))
            .arg("--quiet")
            .current_dir(&self.0)
            .env("CARGO_TARGET_DIR", self.0.join("target"));
        assert!(cargo.status().unwrap().success());
        [clock.elapsed().as_secs_f64(), children_cpu() - cpu]
    }

    fn clean_build(&self, source: &str) -> Times {
        self.run("clean", source);
        self.run("build", source)
    }

    /// A build of the crate alone, from nothing.
    fn own_build(&self, source: &str) -> Times {
        self.run("clean --package scratch", source);
        self.run("build", source)
    }

    /// A build after an edit elsewhere in the file.
    fn rebuild(&self, items: &str) -> Times {
        self.run("build", &format!("{items}\nfn main() {{ println!(\"before\"); }}"));
        self.run("build", &format!("{items}\nfn main() {{ println!(\"after\"); }}"))
    }
}

fn structs(count: usize) -> String {
    let fields = "a: u8, b: u32, c: i64, d: bool, e: String, f: Vec<u16>, g: Option<f64>, h: char";
    (0..count)
        .map(|at| format!("#[derive(serde::Serialize, serde::Deserialize)] pub struct S{at} {{ {fields} }}\n"))
        .collect()
}

fn systems() -> String {
    let folder = fs::read_dir(corpus::path("harrsh/datastructures")).expect("the corpus is there; set SID_CORPUS");
    let mut files: Vec<PathBuf> = folder.map(|entry| entry.unwrap().path()).collect();
    assert_eq!(files.len(), 15);
    files.sort();
    let module =
        |(at, file)| format!("pub mod m{at} {{ sid::sid! {{ #[allow(unestablished)] pub include {file:?}; }} }}\n");
    files.iter().enumerate().map(module).collect()
}

/// The two take turns, and the best round of each counts.
fn race(builds: [&dyn Fn() -> Times; 2], rounds: usize) -> [Times; 2] {
    let mut best = [[f64::NAN; 2]; 2];
    for _ in 0..rounds {
        for (build, best) in builds.iter().zip(&mut best) {
            let times = build();
            *best = [0, 1].map(|at| best[at].min(times[at]));
        }
    }
    best
}

fn row(name: &str, builds: [&dyn Fn() -> Times; 2], rounds: usize) {
    if is_selected(name) {
        let [[wall, cpu], [other_wall, other_cpu]] = race(builds, rounds);
        println!("| {name} | {wall:.2} s | {other_wall:.2} s | {:.2} | {:.2} |", wall / other_wall, cpu / other_cpu);
    }
}

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let (ours, theirs) =
        (Scratch::new("sid", &format!("sid-logic = {{ path = {root:?} }}")), Scratch::new("serde", SERDE));
    let (one_struct, one_tree) = (structs(1) + "fn main() {}", typed::trees(1) + "fn main() {}");
    let (clean, again) = (|| theirs.clean_build(&one_struct), || theirs.rebuild(&structs(15)));
    table("Build | `sid` | `serde` | Ratio | Of CPU time");
    row("clean, untyped", [&|| ours.clean_build(QUICK_START), &clean], ROUNDS);
    row("clean, typed", [&|| ours.clean_build(&one_tree), &clean], ROUNDS);
    row("after an edit, untyped", [&|| ours.rebuild(&systems()), &again], ROUNDS);
    row("after an edit, typed", [&|| ours.rebuild(&typed::trees(15)), &again], ROUNDS);

    table("Typed specification | Its build | With a tenth | Growth | Of CPU time");
    let growth = |name: &str, write: fn(usize) -> String, most: usize| {
        row(&format!("{most} {name}"), [&|| ours.own_build(&write(most)), &|| ours.own_build(&write(most / 10))], 2);
    };
    growth("predicates", typed::predicates, 200);
    growth("rules", typed::rules, 300);
    growth("links", typed::links, 100);
    growth("roots", typed::roots, 100);
}
