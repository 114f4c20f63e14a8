//! The commands that declare sorts, datatypes, the heap and constants.

use super::resolve::pair;
use super::{Constant, Context};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::read::smtlib::names::{Function, Meaning, Typed};
use crate::read::smtlib::sexpr::Sexpr;
use crate::read::smtlib::signature::{Constructor, Sort};
use crate::read::smtlib::terms::{Operands, Operator, Term};
use crate::read::smtlib::unsupported;
use crate::syntax::cursor::Parsed;
use sid_runtime::internal::support::disambiguate;
use sid_runtime::{Name, Span};
use smallvec::smallvec;

impl Context {
    pub(super) fn declare_sort(&mut self, name: &Sexpr<'_>, kind: fn(usize) -> Sort) -> Parsed<Sort> {
        let sort = kind(self.signature.sorts.len());
        self.names.declare_sort(name, sort)?;
        self.signature.sorts.push(name.symbol("the name of a sort")?.into());
        Ok(sort)
    }

    /// The arguments of `declare-datatypes`, in the form of SMT-LIB 2.6 or, without heads, of 2.5.
    pub(super) fn declare_datatypes(&mut self, heads: &Sexpr<'_>, bodies: &Sexpr<'_>) -> Parsed<()> {
        let (names, datatypes) = (heads.list("sorts")?, bodies.list("datatypes")?);
        if !names.is_empty() && names.len() != datatypes.len() {
            return Err(heads.error(format!("there are {} sorts but {} datatypes", names.len(), datatypes.len())));
        }
        let mut declared = Vec::new();
        for (at, datatype) in datatypes.iter().enumerate() {
            let (name, constructors) = match (names.get(at).map(Sexpr::as_list), datatype.list("constructors")?) {
                (None, [name, constructors @ ..]) | (Some(Some([name])), constructors) => (name, constructors),
                (Some(Some([name, arity])), constructors) if arity.as_numeral() == Some("0") => (name, constructors),
                (None | Some(Some([])), _) => return Err(datatype.error("this datatype has no name")),
                _ => return Err(unsupported(names[at].span, "a sort with parameters")),
            };
            declared.push((self.declare_sort(name, Sort::Datatype)?, constructors));
        }
        declared.into_iter().try_for_each(|(datatype, constructors)| self.declare_constructors(datatype, constructors))
    }

    pub(super) fn declare_constructors(&mut self, datatype: Sort, constructors: &[Sexpr<'_>]) -> Parsed<()> {
        if let [par, _, _] = constructors
            && par.as_word() == Some("par")
        {
            return Err(unsupported(par.span, "a sort with parameters"));
        }
        for constructor in constructors {
            let (name, pairs) = constructor.as_list().and_then(<[_]>::split_first).unwrap_or((constructor, &[]));
            let number = self.signature.constructors.len();
            if number == limits::RECORDS || pairs.len() > limits::ARITY {
                let (records, fields) = (limits::RECORDS, limits::ARITY);
                return Err(
                    constructor.error(format!("a script can have at most {records} constructors of {fields} fields"))
                );
            }
            let (mut selectors, mut fields) = (Vec::new(), Vec::new());
            for field in pairs {
                let (selector, sort) = pair(field, "a sort")?;
                let result = self.names.value_sort(sort)?;
                let function = Function { parameters: vec![datatype], result, meaning: Meaning::Selector };
                self.names.declare(&field.list("a field")?[0], "selector", function)?;
                selectors.push(Name::new(selector, field.span));
                fields.push(result);
            }
            disambiguate(&mut selectors);
            let function =
                Function { parameters: fields.clone(), result: datatype, meaning: Meaning::Constructor(number) };
            self.names.declare(name, "constructor", function)?;
            let name = name.symbol("a constructor")?.into();
            self.signature.constructors.push(Constructor { name, datatype, selectors, fields });
        }
        Ok(())
    }

    pub(super) fn declare_heap(&mut self, command: &Sexpr<'_>, pairs: &[Sexpr<'_>]) -> Parsed<()> {
        if !self.signature.cells.is_empty() {
            return Err(command.error("the heap is declared twice"));
        }
        for pair in pairs {
            let [location, data] = pair.list("two sorts")? else {
                return Err(pair.error("expected a sort of locations and one of data"));
            };
            let location = self.names.value_sort(location)?;
            if self.signature.cells.iter().any(|cell| cell.location == location) {
                let name = self.signature.sort_name(location);
                return Err(pair.error(format!("the heap has `{name}` as a sort of locations twice")));
            }
            let data = match self.names.sort(data)? {
                datatype @ Sort::Datatype(_) => datatype,
                _ => self.names.value_sort(data)?,
            };
            self.signature.add_cells(location, data);
            if self.signature.cells.len() > limits::RECORDS {
                return Err(pair.error(format!("a heap can have at most {} kinds of cell", limits::RECORDS)));
            }
        }
        self.signature.name_records();
        Ok(())
    }

    pub(super) fn declare_constant(&mut self, name: &Sexpr<'_>, sort: &Sexpr<'_>) -> Parsed<()> {
        let (symbol, sort) = (name.symbol("a name")?, self.names.sort(sort)?);
        let value = match sort {
            Sort::Datatype(_) => Typed { term: self.any_record(symbol, sort, name.span)?, sort },
            _ => self.unknown(symbol, sort, name.span)?,
        };
        self.names.declare(name, "constant", Function::naming(value))?;
        self.constants.push(Constant { name: symbol.into(), value });
        Ok(())
    }

    fn unknown(&mut self, name: &str, sort: Sort, span: Span) -> Parsed<Typed> {
        self.terms.spend(1, span)?;
        let unknown = self.terms.fresh(Operator::Constant(name.into()), span);
        self.unknowns.push(unknown);
        self.value_of(unknown, sort)
    }

    /// A term that can have each value of a datatype: new unknowns choose the constructor, and fill its fields.
    fn any_record(&mut self, name: &str, datatype: Sort, span: Span) -> Parsed<Term> {
        let mut choice = None;
        for number in 0..self.signature.constructors.len() {
            if self.signature.constructors[number].datatype != datatype {
                continue;
            }
            let mut fields = Operands::new();
            for (at, sort) in self.signature.constructors[number].fields.clone().into_iter().enumerate() {
                fields.push(self.unknown(&format!("{name}_{at}"), sort, span)?.term);
            }
            let mut term = self.terms.make(Operator::Record(number), fields, span)?;
            if let Some(earlier) = choice {
                let is_chosen = self.unknown(&format!("{name}_is_{number}"), Sort::Bool, span)?.term;
                term = self.terms.make(Operator::Ite, smallvec![is_chosen, term, earlier], span)?;
            }
            choice = Some(term);
        }
        choice.ok_or_else(|| {
            Diagnostic::error(span, format!("the datatype `{}` has no values", self.signature.sort_name(datatype)))
        })
    }
}
