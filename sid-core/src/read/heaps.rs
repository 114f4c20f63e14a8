//! Heap files: Harrsh's `.amd` and Cyclist's `.mdl`.

use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::syntax::body::{Dialect, path};
use crate::syntax::cursor::{Cursor, Parsed};
use crate::syntax::lexer::{Kind, Lexer};
use crate::syntax::resolve::position;
use sid_runtime::internal::{kind_of, support::Numbering};
use sid_runtime::{Model, Name, RecordType, Span};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// In a `.mdl` file, the scalars are numbered from here, so that none equals a location.
const SCALARS: u64 = 1 << 63;

/// A heap file.
///
/// ```
/// let file = sid_core::HeapFile::read("STACK { x1 -> 1 } HEAP { 1 -> 2, 0 }").unwrap();
/// assert_eq!(file.model.heap.get(1), Some(&[2, 0][..]));
/// ```
#[derive(Clone, Debug, Default)]
pub struct HeapFile {
    /// The stack and the heap. A scalar of a `.mdl` file gets a value that is no location.
    pub model: Model,
    /// The scalars of a `.mdl` file; `None` for an `.amd` file.
    scalars: Option<Numbering<i128>>,
    /// Where the tool that the format comes from would read the text differently.
    #[doc(hidden)]
    pub warnings: Vec<Diagnostic>,
}

impl From<Model> for HeapFile {
    fn from(model: Model) -> HeapFile {
        HeapFile { model, ..HeapFile::default() }
    }
}

/// The warning for the first `xN` of a stack that is not its `N`th variable.
fn misplaced_variable(variables: &[Name]) -> Option<Diagnostic> {
    let is_misplaced = |&(name, place): &(&Name, usize)| position(&name.text).is_some_and(|named| named != place);
    let (name, place) = variables.iter().zip(1..).find(is_misplaced)?;
    let message =
        format!("`{}` is bound by its name, but Harrsh binds by position, and takes it for `x{place}`", name.text);
    Some(Diagnostic::warning(name.span, message).help("list the variables in order, from `x1` on"))
}

impl HeapFile {
    /// Reads an `.amd` or a `.mdl` text, whichever it is.
    ///
    /// # Errors
    /// The first fault in it.
    pub fn read(text: &str) -> Result<HeapFile, Diagnostic> {
        let (mut cursor, mut file) = (Cursor::new(Lexer::new(text, 0)), HeapFile::default());
        if cursor.eat("(") {
            file.scalars = Some(Numbering::default());
            file.cyclist(&mut cursor)?;
        } else if cursor.at("STACK") {
            file.harrsh(&mut cursor)?;
        } else {
            return Err(cursor.unexpected("a heap: Harrsh's `STACK { … } HEAP { … }` or Cyclist's `([ … ], [ … ])`"));
        }
        cursor.eat(";");
        cursor.finish("the end of the file")?;
        Ok(file)
    }

    /// A value as the file spells it.
    pub fn spell(&self, value: u64) -> String {
        match &self.scalars {
            None => value.to_string(),
            Some(scalars) => {
                let scalar = value.checked_sub(SCALARS).and_then(|number| scalars.keys().get(number as usize));
                match scalar {
                    Some(&address) if address >> 64 > 0 => format!("{:#x}", address as u64),
                    Some(scalar) => scalar.to_string(),
                    None => format!("{value:#x}"),
                }
            }
        }
    }

    fn value(&mut self, cursor: &mut Cursor<'_>) -> Parsed<u64> {
        if cursor.peek(0).kind == Kind::Word && ["null", "nil"].iter().any(|null| cursor.eat(null)) {
            return Ok(0);
        }
        let Some(scalars) = &mut self.scalars else { return cursor.number("a value") };
        let scalar = if cursor.eat("false") {
            return Ok(0);
        } else if cursor.eat("true") {
            1
        } else if cursor.eat("-") {
            -i128::from(cursor.number("a number")?)
        } else if cursor.peek(0).text.get(..2).is_some_and(|prefix| prefix.eq_ignore_ascii_case("0x")) {
            // Addresses in the upper half of memory share the numbering of scalars, past their range.
            match cursor.number("a location")? {
                location @ ..SCALARS => return Ok(location),
                location => i128::from(location) + (1 << 64),
            }
        } else {
            cursor.number("a value")?.into()
        };
        Ok(SCALARS + scalars.insert(scalar).0 as u64)
    }

    /// Takes the stack, and gives its variables.
    fn stack(&mut self, cursor: &mut Cursor<'_>, [arrow, separator, close]: [&str; 3]) -> Parsed<Vec<Name>> {
        let mut seen = HashSet::new();
        cursor.list(separator, close, |cursor| {
            let name = cursor.name("a variable")?;
            if name.text == "null" || name.text == "nil" || !seen.insert(name.text.clone()) {
                return Err(Diagnostic::error(name.span, format!("`{}` already has a value", name.text)));
            }
            cursor.expect(arrow)?;
            let value = self.value(cursor)?;
            self.model.stack.push((name.text.clone(), value));
            Ok(name)
        })
    }

    fn insert(
        &mut self,
        (location, span): (u64, Span),
        fields: Vec<u64>,
        record: Option<&Arc<RecordType>>,
    ) -> Parsed<()> {
        if location == 0 {
            return Err(Diagnostic::error(span, "null cannot hold a cell"));
        }
        if self.model.heap.get(location).is_some() {
            return Err(Diagnostic::error(span, format!("there are two cells at {}", self.spell(location))));
        }
        self.model.heap.insert_record(location, fields, record);
        Ok(())
    }

    fn cyclist(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        cursor.expect("[")?;
        self.stack(cursor, ["|->", ",", "]"])?;
        cursor.expect(",")?;
        cursor.expect("[")?;
        cursor.list(",", "]", |cursor| {
            let location = (self.value(cursor)?, cursor.previous);
            cursor.expect("|->")?;
            if cursor.peek(0).kind == Kind::Word {
                cursor.advance();
            }
            cursor.expect("(")?;
            let fields = cursor.list(",", ")", |cursor| self.value(cursor))?;
            self.insert(location, fields, None)
        })?;
        cursor.expect(")")
    }

    fn harrsh(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        cursor.expect("STACK")?;
        cursor.expect("{")?;
        let variables = self.stack(cursor, ["->", ";", "}"])?;
        self.warnings.extend(misplaced_variable(&variables));
        cursor.eat(";");
        cursor.expect("HEAP")?;
        cursor.expect("{")?;
        let mut records = HashMap::new();
        cursor.list(";", "}", |cursor| {
            let location = (self.value(cursor)?, cursor.previous);
            cursor.expect("->")?;
            let is_record = cursor.peek(0).kind == Kind::Word && (cursor.sees(1, "(") || cursor.sees(1, "::"));
            let name = is_record.then(|| path(cursor, Dialect::Macro, "a type")).transpose()?;
            if records.len() > limits::RECORDS {
                return Err(Diagnostic::error(
                    cursor.previous,
                    format!("a heap can have at most {} record types", limits::RECORDS),
                ));
            }
            let record = name.map(|name| {
                &*records
                    .entry(name.text)
                    .or_insert_with_key(|name| RecordType::new(name.clone(), Vec::new(), kind_of(name)))
            });
            if cursor.eat("(") {
                let fields = cursor.list(",", ")", |cursor| self.value(cursor))?;
                return self.insert(location, fields, record);
            }
            let mut fields = vec![self.value(cursor)?];
            while cursor.eat(",") {
                fields.push(self.value(cursor)?);
            }
            self.insert(location, fields, None)
        })?;
        Ok(())
    }
}
