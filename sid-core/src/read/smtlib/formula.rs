//! SMT-LIB formulas as disjunctions of symbolic heaps.

use super::cases::{Case, Cases, Extent, MOST_ATOMS, conjoin, size, too_many_cases, truth};
use super::sexpr::{Form, Sexpr};
use super::signature::{Signature, Sort, unsupported};
use crate::diagnostic::counted;
use crate::limits;
use crate::syntax::cursor::Parsed;
use crate::syntax::tree::{Atom, Body, NULL, RecordSyntax};
use sid_runtime::Name;
use std::collections::{HashMap, HashSet};

/// The variables in scope. Each gets a name that no other in its definition or script has.
#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    variables: HashMap<&'a str, Vec<(String, Sort<'a>)>>,
    taken: HashSet<String>,
}

impl<'a> Scope<'a> {
    pub(super) fn bind(&mut self, name: &Sexpr<'a>, sort: Sort<'a>) -> Parsed<Name> {
        let symbol = name.symbol("a name")?;
        let mut unique = symbol.to_owned();
        while unique == NULL || unique == "_" || !self.taken.insert(unique.clone()) {
            unique = format!("{unique}_{}", self.taken.len());
        }
        self.variables.entry(symbol).or_default().push((unique.clone(), sort));
        Ok(Name::new(unique, name.span))
    }

    pub(super) fn has(&self, symbol: &str) -> bool {
        self.variables.get(symbol).is_some_and(|bindings| !bindings.is_empty())
    }

    pub(super) fn unbind(&mut self, symbol: &str) {
        self.variables.get_mut(symbol).and_then(Vec::pop);
    }

    /// Frees the names of existentials for use in another case.
    fn release(&mut self, cases: &Cases) {
        cases.iter().flat_map(|case| &case.body.bound).for_each(|name| _ = self.taken.remove(&name.text));
    }
}

pub(super) struct Translator<'s, 'a> {
    pub(super) signature: &'s Signature<'a>,
    pub(super) predicates: &'s HashMap<&'a str, Vec<Sort<'a>>>,
    pub(super) scope: &'s mut Scope<'a>,
}

fn describe(operator: &str) -> Option<String> {
    Some(match operator {
        "wand" => "the magic wand (`wand`)".into(),
        "+" | "-" | "*" | "/" | "div" | "mod" | "abs" | "<" | "<=" | ">" | ">=" => format!("arithmetic (`{operator}`)"),
        "forall" => "universal quantification (`forall`)".into(),
        "ite" | "let" | "xor" | "match" | "select" | "store" | "blk" => format!("`{operator}`"),
        _ => return None,
    })
}

impl<'a> Translator<'_, 'a> {
    /// A variable or null, and its sort; `nil` with no sort given has every sort.
    fn term(&self, term: &Sexpr<'a>) -> Parsed<(Name, Option<Sort<'a>>)> {
        let binding = |symbol| self.scope.variables.get(symbol).and_then(|bindings| bindings.last());
        match term.application() {
            Some((symbol, [])) if binding(symbol).is_some() => {
                Ok(binding(symbol).map(|(name, sort)| (Name::new(name, term.span), Some(*sort))).unwrap_or_default())
            }
            Some(("nil" | "sep.nil", [])) => Ok((Name::new(NULL, term.span), None)),
            Some(("as", [nil, sort])) if matches!(nil.as_symbol(), Some("nil" | "sep.nil")) => {
                Ok((Name::new(NULL, term.span), Some(self.signature.sort(sort)?)))
            }
            Some((symbol, [])) => Err(term.error(format!("unknown variable `{symbol}`"))),
            Some((operator, _)) => {
                Err(unsupported(term, &describe(operator).unwrap_or_else(|| format!("`{operator}` as a term"))))
            }
            None if matches!(term.form, Form::Literal(_)) => Err(unsupported(term, "arithmetic (a literal value)")),
            None => Err(term.error("expected a variable or `(as nil Sort)`")),
        }
    }

    fn terms(&self, at: &Sexpr<'a>, name: &str, terms: &[Sexpr<'a>], sorts: &[Sort<'a>]) -> Parsed<Vec<Name>> {
        if terms.len() != sorts.len() {
            return Err(at.error(format!(
                "`{name}` takes {}, but has {} here",
                counted(sorts.len(), "argument"),
                terms.len()
            )));
        }
        let checked = |(term, &wanted): (&Sexpr<'a>, &Sort<'a>)| match self.term(term)? {
            (_, Some(sort)) if sort != wanted => {
                Err(term.error(format!("expected a value of sort `{wanted}`, found one of sort `{sort}`")))
            }
            (name, _) => Ok(name),
        };
        terms.iter().zip(sorts).map(checked).collect()
    }

    /// The atom for a kind of cell.
    pub(super) fn cell(signature: &Signature<'a>, kind: usize, source: Name, fields: Vec<Name>) -> Atom {
        let names = signature.cells[kind].fields.iter().map(|(name, _)| Name::new(*name, source.span)).collect();
        let record = signature.tag(kind).map(|name| RecordSyntax {
            name: Name::new(name, source.span),
            fields: names,
            is_partial: false,
        });
        Atom::Cell(source, fields, record)
    }

    fn points_to(&self, source: &Sexpr<'a>, data: &Sexpr<'a>) -> Parsed<Atom> {
        let (name, sort) = self.term(source)?;
        let kinds = || {
            self.signature.cells.iter().enumerate().filter(|(_, cell)| sort.is_none_or(|sort| sort == cell.location))
        };
        let built = data
            .application()
            .and_then(|(head, fields)| Some((kinds().find(|(_, cell)| cell.constructor == Some(head))?, head, fields)));
        let plain = || Some((kinds().find(|(_, cell)| cell.constructor.is_none())?, "pto", std::slice::from_ref(data)));
        let Some(((kind, cell), head, fields)) = built.or_else(plain) else {
            return Err(match kinds().next() {
                Some(_) => {
                    data.error("expected a constructor of the datatype that the heap holds at this sort of location")
                }
                None => source.error("no `declare-heap` gives the sort of this location"),
            });
        };
        let sorts: Vec<Sort<'a>> = cell.fields.iter().map(|&(_, sort)| sort).collect();
        Ok(Self::cell(self.signature, kind, name, self.terms(data, head, fields, &sorts)?))
    }

    fn comparison(&self, at: &Sexpr<'a>, operator: &str, terms: &[Sexpr<'a>], positive: bool) -> Parsed<Cases> {
        let sorts = terms.iter().map(|term| self.term(term).map(|(_, sort)| sort)).collect::<Parsed<Vec<_>>>()?;
        let names = self.terms(
            at,
            operator,
            terms,
            &vec![sorts.into_iter().flatten().next().unwrap_or(""); terms.len().max(2)],
        )?;
        let equal = operator == "=";
        let pairs = (1..names.len())
            .flat_map(|right| (if equal { right - 1 } else { 0 }..right).map(move |left| (left, right)));
        let most = if positive { MOST_ATOMS } else { limits::CASES };
        if pairs.clone().nth(most).is_some() {
            return Err(too_many_cases(at));
        }
        let atoms = pairs.map(|(left, right)| {
            (Atom::Comparison(names[left].clone(), names[right].clone(), equal == positive), at.span)
        });
        let case = |atoms| Case { body: Body { atoms, ..Body::default() }, extent: Extent::Any };
        Ok(if positive { vec![case(atoms.collect())] } else { atoms.map(|atom| case(vec![atom])).collect() })
    }

    fn all(&mut self, at: &Sexpr<'a>, operands: &[Sexpr<'a>], positive: bool, separating: bool) -> Parsed<Cases> {
        let mut cases = truth(if separating { Extent::Exact } else { Extent::Any });
        for operand in operands {
            cases = conjoin(cases, &self.cases(operand, positive)?, separating, at)?;
        }
        Ok(cases)
    }

    fn any<'e>(&mut self, at: &Sexpr<'a>, operands: impl Iterator<Item = (&'e Sexpr<'a>, bool)>) -> Parsed<Cases>
    where
        'a: 'e,
    {
        let (mut cases, mut atoms) = (Vec::new(), 0);
        for (operand, positive) in operands {
            let more = self.cases(operand, positive)?;
            self.scope.release(&more);
            atoms += size(&more);
            cases.extend(more);
            if cases.len() > limits::CASES || atoms > MOST_ATOMS {
                return Err(too_many_cases(at));
            }
        }
        self.scope.taken.extend(cases.iter().flat_map(|case| &case.body.bound).map(|name| name.text.clone()));
        Ok(cases)
    }

    fn exists(&mut self, variables: &Sexpr<'a>, body: &Sexpr<'a>) -> Parsed<Cases> {
        let variables = self.signature.typed(variables.list("variables")?)?;
        let names = variables.iter().map(|&(name, sort)| self.scope.bind(name, sort)).collect::<Parsed<Vec<_>>>()?;
        let cases = self.cases(body, true);
        variables.iter().filter_map(|(name, _)| name.as_symbol()).for_each(|symbol| self.scope.unbind(symbol));
        let mut cases = cases?;
        // A quantifier around `or` leaves no unused, and so dangling, variable in one of the cases.
        let is_split = cases.len() > 1;
        for Case { body, .. } in &mut cases {
            let used: HashSet<&str> = body.variables().map(|name| name.text.as_str()).collect();
            let bound: Vec<Name> =
                names.iter().filter(|name| !is_split || used.contains(name.text.as_str())).cloned().collect();
            body.bound.splice(..0, bound);
        }
        Ok(cases)
    }

    /// The cases of a formula, or of its negation.
    pub(super) fn cases(&mut self, formula: &Sexpr<'a>, positive: bool) -> Parsed<Cases> {
        let (operator, operands) = formula.application().ok_or_else(|| formula.error("expected a formula"))?;
        let atom = match (operator, operands) {
            ("true" | "false", []) => {
                return Ok(if (operator == "true") == positive { truth(Extent::Any) } else { Vec::new() });
            }
            ("not", [operand]) => return self.cases(operand, !positive),
            ("!", [operand, ..]) => return self.cases(operand, positive),
            ("=" | "distinct", _) => return self.comparison(formula, operator, operands, positive),
            ("and" | "or", _) if (operator == "and") == positive => {
                return self.all(formula, operands, positive, false);
            }
            ("and" | "or", _) => return self.any(formula, operands.iter().map(|operand| (operand, positive))),
            ("=>", [premise, conclusion]) if positive => {
                return self.any(formula, [(premise, false), (conclusion, true)].into_iter());
            }
            _ if !positive && describe(operator).is_none() => {
                return Err(unsupported(formula, "negating a formula about the heap, other than a whole assertion,"));
            }
            ("sep", _) => return self.all(formula, operands, true, true),
            ("exists", [variables, body]) => return self.exists(variables, body),
            ("emp" | "sep.emp", []) => return Ok(truth(Extent::Exact)),
            ("_" | "as", [emp, ..]) if emp.as_symbol() == Some("emp") => return Ok(truth(Extent::Exact)),
            ("pto", [source, data]) => self.points_to(source, data)?,
            ("not" | "exists" | "pto" | "=>", _) => {
                return Err(formula.error(format!("`{operator}` has the wrong number of arguments")));
            }
            _ => match (self.predicates.get(operator), describe(operator)) {
                (Some(sorts), _) => {
                    Atom::Call(Name::new(operator, formula.span), self.terms(formula, operator, operands, sorts)?)
                }
                (None, Some(feature)) => return Err(unsupported(formula, &feature)),
                (None, None) => {
                    let known = self.predicates.keys().copied();
                    return Err(formula.error(format!("undefined predicate `{operator}`")).suggest(operator, known));
                }
            },
        };
        Ok(vec![Case { body: Body { atoms: vec![(atom, formula.span)], ..Body::default() }, extent: Extent::Exact }])
    }
}
