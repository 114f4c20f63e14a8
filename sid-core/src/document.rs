//! What a file defines and asks: reading and writing behind one type.

use crate::compile::elaborate::Specification;
use crate::diagnostic::Diagnostic;
use crate::read::{File, Format, Query, cyclist, harrsh, invocation, smtlib};
use crate::syntax::cursor::Cursor;
use crate::syntax::items::Invocation;
use crate::syntax::lexer::Lexer;
use crate::syntax::resolve::{Resolver, position};
use crate::write;
use sid_runtime::{Budget, System};

/// What a file defines and asks.
///
/// ```
/// use sid_core::{Document, Format};
///
/// let text = "sll <= emp : {x1 = x2} ; sll <= x1 -> y * sll(y, x2)";
/// let document = Document::read(text, Format::detect(text)).unwrap();
/// assert!(document.write(Format::Cyclist).contains("x1->y' * sll(y',x2) => sll(x1,x2)"));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// The definitions.
    pub system: System,
    /// The query of a `.hrs` file, the last question of an SMT-LIB script, or the first `assert`.
    pub query: Option<Query>,
    /// The format that it was read from.
    pub format: Format,
    /// Where the tool that the format comes from would read the text differently.
    #[doc(hidden)]
    pub warnings: Vec<Diagnostic>,
}

/// The invocation in a text in the macro's syntax, elaborated. It cannot `include`.
pub fn specification(text: &str, budget: &mut Budget) -> Specification {
    let (mut cursor, closer) =
        invocation(text).map_or_else(|| (Cursor::new(Lexer::rust(text, 0)), None), |(cursor, end)| (cursor, Some(end)));
    let mut invocation = Invocation::parse_until(&mut cursor, closer.unwrap_or("}"));
    invocation.errors.extend(if let Some(end) = closer { cursor.expect(end) } else { cursor.finish("an item") }.err());
    Specification::elaborate(invocation, &mut |_| Err("only the macro can include files".into()), budget)
}

impl Document {
    /// A document that asks nothing.
    pub fn new(system: System, format: Format) -> Document {
        Document { system, query: None, format, warnings: Vec::new() }
    }

    /// Reads a text. Spans are byte ranges of it.
    ///
    /// # Errors
    /// The first syntax error, or else all faulty names and arities.
    pub fn read(text: &str, format: Format) -> Result<Document, Vec<Diagnostic>> {
        let File { drafts, query, warnings } = match format {
            Format::Harrsh => harrsh::read(text, 0).map_err(|error| vec![error])?,
            Format::Cyclist => cyclist::read(text, 0).map_err(|error| vec![error])?,
            Format::SmtLib => {
                return smtlib::read(text).map(|(system, query)| Document { query, ..Document::new(system, format) });
            }
            Format::Rust => {
                let Specification { system, assertions, errors, skipped, .. } =
                    specification(text, &mut Budget::steps(crate::limits::MACRO_WORK));
                let query = assertions.into_iter().next().map(Query::from);
                return if errors.is_empty() {
                    Ok(Document { system, query, format, warnings: skipped })
                } else {
                    Err(errors)
                };
            }
        };
        let mut resolver = Resolver::default();
        let system = resolver.system(&drafts);
        let query = query.map(|sides| resolver.entailment(&sides, |name| position(name).is_some()).into());
        resolver.finish(Document { system, query, format, warnings })
    }

    /// The document as text. Names that the format cannot hold are changed.
    pub fn write(&self, format: Format) -> String {
        write::write(&self.system, self.query.as_ref(), format)
    }
}

/// What writing the document in `format` changes, besides the names of variables, as sentences.
pub fn losses(document: &Document, format: Format) -> Vec<String> {
    write::losses(&document.system, document.query.as_ref(), format)
}
