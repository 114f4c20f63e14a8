//! Disjunctions in `--query` and `--formula`.

use crate::support::{CYCLIST_LISTS, Folder, LISTS, sid};

const CELLS: &str = "
    a { x->nil => a(x) } ;
    b { x->x => b(x) } ;
    c { x->y' * y'!=nil => c(x) } ;
    d { x->y' * y'!=x => d(x) }";

#[test]
fn each_case_on_the_left_may_need_another_on_the_right() {
    assert_eq!(sid(&["entail", "-", "--query", r"a(x) \/ b(x) |- c(x) \/ d(x)"], CELLS).exits(0).stdout, "valid\n");
    sid(&["entail", "-", "--query", "a(x) | b(x) |= c(x) | d(x)"], CELLS).exits(0);
}

#[test]
fn one_case_on_the_left_may_need_several_on_the_right() {
    for query in [
        r"emp |- x=y \/ x!=y",
        r"lseg(x,y) |- x=y \/ x->u' * lseg(u',y)",
        r"lseg(x,nil) |- x=nil \/ x->nil \/ x->u' * u'->v' * lseg(v',nil)",
        r"lseg(x,y) |- x=y \/ lseg(x,u') * u'->y",
    ] {
        sid(&["entail", "-", "--query", query], CYCLIST_LISTS).exits(0);
    }
}

#[test]
fn a_counter_model_satisfies_the_left_and_no_case_of_the_right() {
    let folder = Folder::with(&[("cells", CELLS), ("lists", CYCLIST_LISTS)]);
    for (file, left, right) in [
        ("cells", r"a(x) \/ b(x)", "c(x)"),
        ("cells", r"a(x) \/ c(x)", r"a(x) \/ b(x)"),
        ("cells", r"a(x) \/ a(y)", r"d(x) \/ d(z)"),
        ("lists", "lseg(x,y)", r"x=y \/ x->y \/ x->u' * u'->y"),
    ] {
        folder.sid(&["entail", file, "--query", &format!("{left} |- {right}"), "-o", "heap"], "").exits(1);
        folder.sid(&["model", file, "heap", "--formula", left], "").exits(0).prints(r"holds of");
        folder.sid(&["model", file, "heap", "--formula", right], "").exits(1);
    }
}

#[test]
fn a_quantifier_must_not_seem_to_span_cases() {
    let entail = |query| sid(&["entail", "-", "--query", query], LISTS);
    entail(r"x -> y |= exists u. u -> u \/ x -> u").exits(2).complains("`u` is bound in an earlier case");
    entail(r"x -> y |= exists u. u -> u \/ exists u. x -> u").exits(0);
    entail(r"x -> y |= x -> y \/").exits(2).complains("found the end of the input");
    entail(&format!("emp |= emp{}", "|emp".repeat(4096))).exits(2).complains("at most 4096 cases");
}
