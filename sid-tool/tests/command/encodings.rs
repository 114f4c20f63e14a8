//! Files as people save them give the result of the clean file.

use crate::support::{CYCLIST_LISTS, Folder, LISTS, SCRIPT_HEAD, sid};

/// Other ways to save `text`, whose comments begin with `comment`.
fn variants(text: &str, comment: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let mut variants: Vec<Vec<u8>> = vec![
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        // In Windows-1252, 0x85 is an ellipsis and not a line break.
        [comment.as_bytes(), b" Gr\xf6\xdfe \x85 \x93x\x94\n", text.as_bytes()].concat(),
    ];
    let texts = [
        marked,
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace(' ', "\t"),
        format!("\n\n{}", text.replace('\n', " \n\n")),
        text.trim_end().into(),
        format!("{comment} 链表 список قائمة\n{text}\n{comment} 🙂"),
    ];
    variants.extend(texts.map(String::into_bytes));
    variants
}

#[test]
fn definitions() {
    let query = format!("query {{ emp |= lseg(x1, x1) }}\nsid {{\n{LISTS}}}\n");
    for (text, comment) in [(LISTS, "#"), (&query, "#"), (CYCLIST_LISTS, "#"), (SCRIPT_HEAD, ";")] {
        let convert = |bytes: &[u8]| sid(&["convert", "-", "--to", "smtlib"], bytes).exits(0);
        let clean = convert(text.as_bytes());
        for variant in variants(text, comment).into_iter().chain([format!("{text};").into_bytes()]) {
            assert_eq!(convert(&variant), clean);
        }
    }
}

#[test]
fn heaps() {
    let folder = Folder::with(&[("lists", LISTS)]);
    for text in [
        "STACK {\n x -> 1 ;\n y -> 0\n}\nHEAP {\n 1 -> 2 ;\n 2 -> 0\n}\n",
        "STACK { x -> 1 ; y -> 0 ; }\nHEAP { 1 -> 2 ; 2 -> 0 ; }\n",
        "([ x |-> 0x1, y |-> 0x0 ],\n [ 0x1 |-> node(0x2), 0x2 |-> node(0x0) ])\n",
    ] {
        for variant in variants(text, "#") {
            folder.sid(&["model", "lists", "-"], variant).exits(0).prints("2 of 2 cells");
        }
    }
}

#[test]
fn the_extension_does_not_matter() {
    for name in ["LISTS.DEFS", "lists", "lists.sid", "my lists.defs.txt"] {
        Folder::with(&[(name, CYCLIST_LISTS)]).sid(&["refine", name, "satisfiable"], "").exits(0).prints("=> lseg(");
    }
}
