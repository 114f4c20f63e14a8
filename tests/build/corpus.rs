//! For each specification of the corpus's table of models, an invocation that includes the file as
//! it is and adds a predicate for each formula.

use crate::rules::listed;
use crate::{setting, spread};
use sid_core::{Document, Format, HeapFile};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// The formulas that generated code must check without a search.
const LINEAR: [&str; 3] = ["stack(s)", "llist(list)", "tree(root,nil)"];

/// A formula, and those of its names that are on the stack.
type Question<'a> = (&'a str, Vec<String>);

fn invocation(root: &Path, spec: &str, questions: &BTreeSet<Question<'_>>) -> String {
    let path = root.join(spec);
    let text = read_to_string(&path).expect("the corpus has the specification");
    let document = Document::read(&text, Format::detect(&text)).expect("the specification is well formed");
    let (mut predicates, mut checkers) = (String::new(), Vec::new());
    for (number, (formula, free)) in questions.iter().enumerate() {
        let free: Vec<&str> = free.iter().map(String::as_str).collect();
        let body = document.formula(formula, &free).expect("the formula is well formed");
        let required = if LINEAR.contains(formula) { "#[require(linear)]" } else { "" };
        let body = document.system.show(&body).replace('\'', "_");
        predicates += &format!("{required} formula{number}({}) <= {body};\n", free.join(", "));
        checkers.push(format!(
            "Checker {{ spec: {spec:?}, formula: {formula:?}, free: &{free:?},
            whole: |heap, arguments| formula{number}::check(heap, {0}),
            part: |heap, arguments| formula{number}::footprint(heap, {0}).map(drop) }}",
            spread(free.len())
        ));
    }
    format!(
        "{{ sid::sid! {{ #![allow(unsatisfiable, unestablished, dead_rule)] include {path:?};\n{predicates} }}\n&[{}] }}\n",
        listed(checkers)
    )
}

/// The names in `formula` that are on the stack of the heap file.
fn free_names(formula: &str, heap: &Path) -> Vec<String> {
    let file =
        HeapFile::read(&read_to_string(heap).expect("the corpus has the heap")).expect("the heap is well formed");
    let words: BTreeSet<&str> = formula.split(|c: char| !c.is_alphanumeric() && !"_'".contains(c)).collect();
    let is_on_stack = |word: &&str| file.model.stack.iter().any(|(name, _)| name == word);
    words.into_iter().filter(is_on_stack).map(Into::into).collect()
}

fn checkers() -> String {
    let default = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus");
    let root = setting("SID_CORPUS").map_or_else(default, PathBuf::from);
    println!("cargo::rustc-env=SID_CORPUS={}", root.display());
    let path = root.join("expected/models.tsv");
    let Ok(table) = read_to_string(&path) else { return "&[]".into() };
    println!("cargo::rerun-if-changed={}", path.display());
    let mut questions: BTreeMap<&str, BTreeSet<Question<'_>>> = BTreeMap::new();
    for row in table.lines().skip(1) {
        let columns: Vec<&str> = row.split('\t').collect();
        questions.entry(columns[0]).or_default().insert((columns[1], free_names(columns[1], &root.join(columns[2]))));
    }
    format!("&[{}]", listed(questions.iter().map(|(spec, questions)| invocation(&root, spec, questions))))
}

/// A macro, so that a test and a benchmark can each expand it, and nothing else pays for it.
pub fn source() -> String {
    format!("#[doc(hidden)] #[macro_export] macro_rules! corpus_checkers {{ () => {{ {} }} }}", checkers())
}
