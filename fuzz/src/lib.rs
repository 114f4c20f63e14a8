//! What the fuzz targets assert about a text.

use sid_core::internal::{Source, losses};
use sid_core::{Budget, Diagnostic, Document, Format, decode, is_satisfiable};

/// Enough work for small systems, and little enough for many runs a second.
pub fn budget() -> Budget {
    Budget::steps(5_000)
}

/// Every error must point into the text, at whole characters.
pub fn assert_located(text: &str, errors: &[Diagnostic]) {
    let source = Source { name: String::new(), text: text.into() };
    for Diagnostic { span, message, .. } in errors {
        assert!(text.get(span.start as usize..span.end as usize).is_some(), "{message} at {span:?}");
        assert!(source.locate(span.start).0 <= text.lines().count() + 1);
    }
}

/// What was read must read back from every format, and stay as satisfiable as it was.
pub fn assert_portable(document: &Document) {
    let count = document.system.definitions().len();
    let verdicts = |Document { system, .. }: &Document| -> Vec<_> {
        (0..count.min(3)).map(|predicate| is_satisfiable(system, &system.call(predicate), &mut budget()).ok()).collect()
    };
    let expected = verdicts(document);
    for format in [Format::Harrsh, Format::Cyclist, Format::SmtLib, Format::Rust] {
        let written = document.write(format);
        assert!(count == 0 || Format::detect(&written) == format, "{written}");
        let copy = Document::read(&written, format).unwrap_or_else(|errors| panic!("{errors:?}\n{written}"));
        let agree =
            |(before, after): (&Option<bool>, _)| before.zip(after).is_none_or(|(before, after)| before == after);
        assert!(expected.iter().zip(verdicts(&copy)).all(agree), "{written}");
        assert!(losses(&copy, format).iter().all(|loss| !loss.contains("renamed")), "{written}");
    }
}

/// Reads bytes as a file of `format`.
pub fn read(bytes: &[u8], format: Format) {
    let text = decode(bytes);
    match Document::read(&text, format) {
        Ok(document) => assert_portable(&document),
        Err(errors) => assert_located(&text, &errors),
    }
}
