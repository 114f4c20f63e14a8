//! The sorts, records and heap that a script declares.

use super::sexpr::Sexpr;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::syntax::cursor::Parsed;
use std::collections::HashMap;

/// A sort, by name.
pub(super) type Sort<'a> = &'a str;

/// A constructor of a datatype.
#[derive(Clone, Debug)]
pub(super) struct Constructor<'a> {
    pub(super) datatype: Sort<'a>,
    pub(super) fields: Vec<(&'a str, Sort<'a>)>,
}

/// A kind of cell: a sort of location with a constructor, or with a plain value.
#[derive(Clone, Debug)]
pub(super) struct CellType<'a> {
    pub(super) location: Sort<'a>,
    pub(super) data: Sort<'a>,
    pub(super) constructor: Option<&'a str>,
    pub(super) fields: Vec<(&'a str, Sort<'a>)>,
}

#[derive(Default)]
pub(super) struct Signature<'a> {
    /// Each name of a sort, what it stands for, and whether that is a datatype.
    sorts: HashMap<&'a str, (Sort<'a>, bool)>,
    constructors: Vec<(&'a str, Constructor<'a>)>,
    pub(super) cells: Vec<CellType<'a>>,
}

pub(super) fn unsupported(at: &Sexpr<'_>, feature: &str) -> Diagnostic {
    at.error(format!("{feature} is not supported"))
        .note("the logic is that of symbolic heaps: cells, inductive predicates, equalities and disequalities")
}

impl<'a> Signature<'a> {
    pub(super) fn declare(
        &mut self,
        name: &Sexpr<'a>,
        meaning: Option<(Sort<'a>, bool)>,
        is_datatype: bool,
    ) -> Parsed<Sort<'a>> {
        let sort = name.symbol("the name of a sort")?;
        match self.sorts.insert(sort, meaning.unwrap_or((sort, is_datatype))) {
            None => Ok(sort),
            Some(_) => Err(name.error(format!("the sort `{sort}` is declared twice"))),
        }
    }

    /// A sort, and whether it is a datatype.
    pub(super) fn any_sort(&self, sort: &Sexpr<'a>) -> Parsed<(Sort<'a>, bool)> {
        let name = sort.as_symbol().ok_or_else(|| unsupported(sort, "a sort with parameters"))?;
        match (name, self.sorts.get(name)) {
            (_, Some(&meaning)) => Ok(meaning),
            ("Int", _) => Ok((name, false)),
            ("Bool" | "Real" | "String", _) => Err(unsupported(sort, &format!("a value of sort `{name}`"))),
            _ => Err(sort.error(format!("unknown sort `{name}`"))),
        }
    }

    /// The sort of a variable or a field.
    pub(super) fn sort(&self, sort: &Sexpr<'a>) -> Parsed<Sort<'a>> {
        match self.any_sort(sort)? {
            (name, false) => Ok(name),
            (name, true) => Err(unsupported(sort, &format!("a variable or field of the datatype `{name}`"))),
        }
    }

    /// `((name Sort) …)`, with each name as it was written.
    pub(super) fn typed<'s>(&self, pairs: &'s [Sexpr<'a>]) -> Parsed<Vec<(&'s Sexpr<'a>, Sort<'a>)>> {
        let pair = |pair: &'s Sexpr<'a>| match pair.list("a name and a sort")? {
            [name, sort] => name.symbol("a name").and_then(|_| Ok((name, self.sort(sort)?))),
            _ => Err(pair.error("expected a name and a sort")),
        };
        pairs.iter().map(pair).collect()
    }

    pub(super) fn constructors(&mut self, datatype: Sort<'a>, constructors: &[Sexpr<'a>]) -> Parsed<()> {
        for constructor in constructors {
            let (name, fields) =
                constructor.application().ok_or_else(|| constructor.error("expected a constructor"))?;
            if self.constructors.len() == limits::RECORDS || fields.len() > limits::ARITY {
                let (records, fields) = (limits::RECORDS, limits::ARITY);
                return Err(
                    constructor.error(format!("a script can have at most {records} constructors of {fields} fields"))
                );
            }
            let fields =
                self.typed(fields)?.into_iter().filter_map(|(name, sort)| Some((name.as_symbol()?, sort))).collect();
            self.constructors.push((name, Constructor { datatype, fields }));
        }
        Ok(())
    }

    /// The arguments of `declare-datatypes`, in the form of SMT-LIB 2.6 or of 2.5.
    pub(super) fn datatypes(&mut self, heads: &[Sexpr<'a>], bodies: &[Sexpr<'a>]) -> Parsed<()> {
        let mut declared = Vec::new();
        for (at, body) in bodies.iter().enumerate() {
            let (head, constructors) = match (heads.get(at), body.list("constructors")?) {
                (Some(head), constructors) => (head.list("a name and an arity")?.first(), constructors),
                (None, items) => (items.first(), items.get(1..).unwrap_or_default()),
            };
            declared.push((
                self.declare(head.ok_or_else(|| body.error("this datatype has no name"))?, None, true)?,
                constructors,
            ));
        }
        declared.into_iter().try_for_each(|(datatype, constructors)| self.constructors(datatype, constructors))
    }

    /// One `(Location Data)` of `declare-heap`.
    pub(super) fn heap(&mut self, pair: &Sexpr<'a>) -> Parsed<()> {
        let [location, data] = pair.list("two sorts")? else {
            return Err(pair.error("expected a sort of locations and one of data"));
        };
        let (location, (data, is_datatype)) = (self.sort(location)?, self.any_sort(data)?);
        if self.cells.iter().any(|cell| cell.location == location) {
            return Err(pair.error(format!("the heap has `{location}` as a sort of locations twice")));
        }
        let constructors = self.constructors.iter().filter(|(_, constructor)| constructor.datatype == data);
        self.cells.extend(constructors.map(|(name, constructor)| CellType {
            location,
            data,
            constructor: Some(name),
            fields: constructor.fields.clone(),
        }));
        if !is_datatype {
            self.cells.push(CellType { location, data, constructor: None, fields: vec![("value", data)] });
        }
        if self.cells.len() > limits::RECORDS {
            return Err(pair.error(format!("a heap can have at most {} kinds of cell", limits::RECORDS)));
        }
        Ok(())
    }

    /// The record name of a kind of cell, unless numbers of fields tell all kinds apart.
    /// With cells told apart like this, the sorts of variables can be forgotten: a value that two
    /// sorts share can be split in two without any formula noticing.
    pub(super) fn tag(&self, cell: usize) -> Option<String> {
        let CellType { location, constructor, .. } = &self.cells[cell];
        let mut others = self.cells.iter().enumerate().filter(|&(at, _)| at != cell).map(|(_, other)| other);
        let counts: std::collections::HashSet<usize> = self.cells.iter().map(|cell| cell.fields.len()).collect();
        (counts.len() < self.cells.len()).then_some(())?;
        let is_word = |name: &&str| {
            name.starts_with(|c: char| c.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        let own = constructor.or(Some(location)).filter(|_| others.all(|other| other.constructor != *constructor));
        Some(own.filter(is_word).map_or_else(|| format!("_cell{cell}"), Into::into))
    }
}
