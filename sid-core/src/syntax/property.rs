//! The grammar of properties.

use super::cursor::{Cursor, Parsed};
use super::tree::NULL;
use crate::diagnostic::{Diagnostic, counted};
use crate::limits;
use sid_runtime::{Definition, Name, Property, Span, Variable};

const WHOLE: [(&str, Property); 5] = [
    ("satisfiable", Property::SATISFIABLE),
    ("established", Property::ESTABLISHED),
    ("garbage_free", Property::GARBAGE_FREE),
    ("acyclic", Property::ACYCLIC),
    ("has_points_to", Property::HAS_POINTS_TO),
];

/// The properties of a whole unfolding, with their names.
pub fn whole_heap_properties() -> [(&'static str, Property); 5] {
    WHOLE
}

/// A property as written.
#[derive(Clone, Debug)]
pub enum Expression {
    /// A name and its variables.
    Atom(Name, Vec<Name>),
    /// `exactly(…)`.
    Exactly(Span, Vec<Expression>),
    /// `!`.
    Not(Box<Expression>),
    /// `&&`, on two operands or more.
    All(Vec<Expression>),
    /// `||`, on two operands or more.
    Any(Vec<Expression>),
}

/// Takes a property.
pub fn expression(cursor: &mut Cursor<'_>) -> Parsed<Expression> {
    disjunction(cursor, 0)
}

fn disjunction(cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Expression> {
    let mut any = Vec::new();
    loop {
        let mut all = vec![operand(cursor, depth)?];
        while cursor.eat("&&") {
            all.push(operand(cursor, depth)?);
        }
        any.push(if all.len() == 1 { all.remove(0) } else { Expression::All(all) });
        if !cursor.eat("||") {
            return Ok(if any.len() == 1 { any.remove(0) } else { Expression::Any(any) });
        }
    }
}

fn operand(cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Expression> {
    if depth > limits::NESTING {
        return Err(Diagnostic::error(
            cursor.peek(0).span,
            format!("the property is nested more than {} deep", limits::NESTING),
        ));
    }
    if cursor.eat("!") {
        return Ok(Expression::Not(Box::new(operand(cursor, depth + 1)?)));
    }
    if cursor.eat("(") {
        let inner = disjunction(cursor, depth + 1)?;
        return cursor.expect(")").map(|()| inner);
    }
    let name = cursor.name("a property")?;
    if !cursor.eat("(") {
        return Ok(Expression::Atom(name, Vec::new()));
    }
    if name.text == "exactly" {
        return Ok(Expression::Exactly(name.span, cursor.list(",", ")", |cursor| operand(cursor, depth + 1))?));
    }
    Ok(Expression::Atom(name, cursor.list(",", ")", |cursor| cursor.name("a parameter or `null`"))?))
}

/// A parameter by name, or else by position as `x1`.
fn variable(name: &Name, definition: &Definition) -> Parsed<Variable> {
    let parameters = || definition.parameters.iter().map(|parameter| parameter.text.as_str());
    let by_name = parameters().position(|parameter| parameter == name.text).map(|at| at + 1);
    let by_position = || super::resolve::position(&name.text).filter(|&position| position <= definition.arity());
    let null = || (name.text == NULL || name.text == "nil").then_some(0);
    by_name.or_else(by_position).or_else(null).map(Variable::parameter).ok_or_else(|| {
        Diagnostic::error(name.span, format!("`{}` is not a parameter of `{}`", name.text, definition.head()))
            .suggest(&name.text, parameters())
    })
}

fn atom(name: &Name, arguments: &[Name], definition: &Definition) -> Parsed<Property> {
    let variables = arguments.iter().map(|argument| variable(argument, definition)).collect::<Parsed<Vec<_>>>()?;
    let whole = WHOLE.into_iter().find(|(text, _)| *text == name.text).map(|(_, property)| property);
    let wanted = match (name.text.as_str(), variables.as_slice(), whole) {
        (_, [], Some(property)) => return Ok(property),
        ("allocated", &[variable], _) => return Ok(Property::allocated(variable)),
        ("equal", &[left, right], _) => return Ok(Property::equal(left, right)),
        ("unequal", &[left, right], _) => return Ok(Property::unequal(left, right)),
        ("reaches", &[from, to], _) => return Ok(Property::reaches(from, to)),
        (_, _, Some(_)) => 0,
        ("allocated", ..) => 1,
        ("equal" | "unequal" | "reaches", ..) => 2,
        _ => {
            let known =
                [&WHOLE.map(|(text, _)| text)[..], &["allocated", "equal", "unequal", "reaches", "exactly"]].concat();
            let error = Diagnostic::error(name.span, format!("unknown property `{}`", name.text));
            return Err(error.help(format!("the properties are {}", known.join(", "))).suggest(&name.text, known));
        }
    };
    Err(Diagnostic::error(
        name.span,
        format!("`{}` takes {}, not {}", name.text, counted(wanted, "variable"), variables.len()),
    ))
}

impl Expression {
    /// The property that it denotes for the parameters of `definition`.
    pub fn resolve(&self, definition: &Definition) -> Parsed<Property> {
        let each = |operands: &[Expression]| {
            operands.iter().map(|operand| operand.resolve(definition)).collect::<Parsed<Vec<_>>>()
        };
        let folded = |operands, join: fn(Property, Property) -> Property| {
            each(operands).map(|operands| operands.into_iter().reduce(join).unwrap_or(Property::SATISFIABLE))
        };
        match self {
            Expression::Atom(name, arguments) => atom(name, arguments, definition),
            Expression::Not(operand) => Ok(!operand.resolve(definition)?),
            Expression::All(operands) => folded(operands, |left, right| left & right),
            Expression::Any(operands) => folded(operands, |left, right| left | right),
            Expression::Exactly(span, facts) => {
                let parameters: Vec<Variable> = (1..=definition.arity()).map(Variable::parameter).collect();
                let error =
                    || Diagnostic::error(*span, "`exactly` takes a list of `allocated`, `equal` and `unequal` facts");
                Property::exactly(&parameters, &each(facts)?).ok_or_else(error)
            }
        }
    }
}
