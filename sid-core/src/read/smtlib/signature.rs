//! The sorts, constructors and kinds of cell that a script has declared, by number.

use sid_runtime::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    /// A sort of `declare-sort`, by its position among the signature's sorts.
    Declared(usize),
    /// A datatype, likewise.
    Datatype(usize),
    /// That of a `nil` that is written without one. It fits every sort of value.
    AnyValue,
}

impl Sort {
    /// Whether a variable of a symbolic heap can have it.
    pub(super) fn is_value(self) -> bool {
        !matches!(self, Sort::Bool | Sort::Datatype(_))
    }

    pub(super) fn fits(self, other: Sort) -> bool {
        self == other || self.is_value() && other.is_value() && (self == Sort::AnyValue || other == Sort::AnyValue)
    }
}

pub struct Constructor {
    pub name: String,
    pub datatype: Sort,
    pub(super) selectors: Vec<Name>,
    pub fields: Vec<Sort>,
}

/// A sort of location with a constructor, or with a plain value.
pub struct CellKind {
    pub location: Sort,
    pub data: Sort,
    pub constructor: Option<usize>,
    pub fields: Vec<Sort>,
    /// The name of its record type in a system, unless numbers of fields tell all kinds apart.
    pub record: Option<String>,
}

#[derive(Default)]
pub struct Signature {
    pub(super) sorts: Vec<String>,
    pub constructors: Vec<Constructor>,
    pub cells: Vec<CellKind>,
}

impl Signature {
    pub fn sort_name(&self, sort: Sort) -> &str {
        match sort {
            Sort::Bool => "Bool",
            Sort::Int => "Int",
            Sort::Declared(at) | Sort::Datatype(at) => &self.sorts[at],
            Sort::AnyValue => "nil",
        }
    }

    /// Adds the kinds of cell that hold `data` at `location`.
    pub(super) fn add_cells(&mut self, location: Sort, data: Sort) {
        let kind = |constructor, fields| CellKind { location, data, constructor, fields, record: None };
        if data.is_value() {
            self.cells.push(kind(None, vec![data]));
        }
        for (at, constructor) in self.constructors.iter().enumerate() {
            if constructor.datatype == data {
                self.cells.push(kind(Some(at), constructor.fields.clone()));
            }
        }
    }

    /// Gives each kind of cell a record type of its own, if two have the same number of fields.
    /// With cells told apart like this, the sorts of variables can be forgotten: a value that two
    /// sorts share can be split in two without any formula noticing.
    pub(super) fn name_records(&mut self) {
        let twins = |alike: &dyn Fn(&CellKind) -> bool| self.cells.iter().filter(|cell| alike(cell)).count() > 1;
        if !self.cells.iter().any(|cell| twins(&|other| other.fields.len() == cell.fields.len())) {
            return;
        }
        let mut records = Vec::new();
        for (number, cell) in self.cells.iter().enumerate() {
            let name = self.own_name(cell);
            let is_word = name.starts_with(|first: char| first.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            let is_shared = twins(&|other| other.constructor == cell.constructor || self.own_name(other) == name);
            records.push(if is_word && !is_shared { name.into() } else { format!("_cell{number}") });
        }
        self.cells.iter_mut().zip(records).for_each(|(cell, record)| cell.record = Some(record));
    }

    fn own_name(&self, cell: &CellKind) -> &str {
        cell.constructor.map_or(self.sort_name(cell.location), |at| &self.constructors[at].name)
    }
}
