//! An `expect` line: checked when the campaign is read, and judged on rows later.

use std::cmp::Ordering;

use super::error::{Complaint, Fault, complaint, quote, suggestion};
use super::expression::{Expression, Relation, rounded};
use super::input::{Node, keyword};
use super::{Role, Value};

/// Values of `status` and `operator`, which need no quotes.
#[rustfmt::skip]
const WORDS: [&str; 9] = ["done", "pending", "blew-up", "invalid", "skipped", "failed", "panels", "chebyshev", "dense"];

/// The type of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ValueType {
    Number,
    Truth,
    Text,
}

impl From<Role> for ValueType {
    fn from(role: Role) -> Self {
        match role {
            Role::Flag => Self::Truth,
            Role::Text => Self::Text,
            _ => Self::Number,
        }
    }
}

pub struct Expectation {
    /// As the user wrote it.
    pub text: String,
    condition: Expression,
}

impl Expectation {
    /// `known` are the names that a row has.
    pub(super) fn read(node: &Node, known: &[(&str, ValueType)]) -> Result<Self, Fault> {
        let (text, mut condition) = (
            node.text("expect")?.trim().to_owned(),
            node.expression("expect")?.clone(),
        );
        let fault = |Complaint { what, cure }| {
            node.fault(format!("the expectation {} {what}", quote(&text)), cure)
        };
        if check(&mut condition, known).map_err(fault)? != ValueType::Truth {
            return Err(fault(complaint(
                "is not a condition",
                "compare it with something, as in `error < 1e-6`",
            )));
        }
        Ok(Self { text, condition })
    }

    /// The names that it uses, each once.
    pub fn names(&self) -> Vec<&str> {
        let (mut names, mut parts) = (Vec::new(), vec![&self.condition]);
        while let Some(part) = parts.pop() {
            match part {
                Expression::Name(name) if !names.contains(&name.as_str()) => {
                    names.push(name.as_str())
                }
                _ => parts.extend(part.parts().iter().rev()),
            }
        }
        names
    }

    /// `None` if the answer depends on an empty cell.
    pub fn judge(&self, row: &dyn Fn(&str) -> Option<Value>) -> Option<bool> {
        truth(&self.condition, row)
    }
}

/// Finds the type of an expression, and gives its names their proper spelling.
fn check(expression: &mut Expression, known: &[(&str, ValueType)]) -> Result<ValueType, Complaint> {
    let types = |parts: &mut [Expression]| {
        parts
            .iter_mut()
            .map(|part| check(part, known))
            .collect::<Result<Vec<_>, _>>()
    };
    let all = |types: Vec<ValueType>, wanted, what, cure| {
        types
            .iter()
            .all(|&kind| kind == wanted)
            .then_some(wanted)
            .ok_or_else(|| complaint(what, cure))
    };
    let logic = |types| {
        all(
            types,
            ValueType::Truth,
            "applies `and`, `or` or `not` to a value",
            "give each a comparison",
        )
    };
    match expression {
        Expression::Number(_) => Ok(ValueType::Number),
        Expression::Truth(_) => Ok(ValueType::Truth),
        Expression::Text(text) => {
            *text = keyword(text, &WORDS).unwrap_or(text).to_owned();
            Ok(ValueType::Text)
        }
        Expression::Name(name) => {
            let names: Vec<&str> = known.iter().map(|&(name, _)| name).collect();
            let proper = keyword(name, &names);
            if let Some(&(proper, kind)) = known.iter().find(|&&(name, _)| Some(name) == proper) {
                *name = proper.to_owned();
                return Ok(kind);
            }
            let cure = if name == "blew" {
                "write `status == \"blew-up\"`".to_owned()
            } else {
                suggestion(name, &names)
            };
            let word = keyword(name, &WORDS)
                .ok_or_else(|| complaint(format!("uses the unknown name {}", quote(name)), cure))?;
            *expression = Expression::Text(word.to_owned());
            Ok(ValueType::Text)
        }
        Expression::Call(_, parts) => all(
            types(parts)?,
            ValueType::Number,
            "does arithmetic on text or on a condition",
            "use a column of numbers",
        ),
        Expression::Not(part) => logic(vec![check(part, known)?]),
        Expression::Either(_, parts) => logic(types(parts)?),
        Expression::Compare(parts, _) => match types(parts)
            .and_then(|types| check_words(parts).map(|()| types))?
            .windows(2)
            .all(|pair| (pair[0] == ValueType::Text) == (pair[1] == ValueType::Text))
        {
            true => Ok(ValueType::Truth),
            false => Err(complaint(
                "compares text with a number",
                "put text in quotes, and numbers without",
            )),
        },
    }
}

/// A misspelt status would make `!=` hold on every row.
fn check_words(compared: &[Expression]) -> Result<(), Complaint> {
    let has_words = compared.iter().any(
        |part| matches!(part, Expression::Name(name) if name == "status" || name == "operator"),
    );
    compared.iter().try_for_each(|part| match part {
        Expression::Text(text) if has_words && !WORDS.contains(&text.as_str()) => Err(complaint(
            format!("uses the unknown value {}", quote(text)),
            suggestion(text, &WORDS),
        )),
        _ => Ok(()),
    })
}

/// Three-valued logic: an operand that decides the answer makes an empty one harmless.
fn either(decisive: bool, operands: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let operands: Vec<Option<bool>> = operands.collect();
    if operands.contains(&Some(decisive)) {
        Some(decisive)
    } else {
        (!operands.contains(&None)).then_some(!decisive)
    }
}

fn truth(expression: &Expression, row: &dyn Fn(&str) -> Option<Value>) -> Option<bool> {
    match expression {
        Expression::Truth(truth) => Some(*truth),
        Expression::Name(name) => Some(row(name)? == Value::Flag(true)),
        Expression::Not(part) => truth(part, row).map(|truth| !truth),
        Expression::Either(decisive, parts) => {
            either(*decisive, parts.iter().map(|part| truth(part, row)))
        }
        Expression::Compare(parts, relations) => {
            let holds = |(pair, Relation(orderings)): (&[Expression], &Relation)| {
                let ordering = compare(&value(&pair[0], row)?, &value(&pair[1], row)?);
                Some(ordering.is_some_and(|ordering| orderings[(ordering as isize + 1) as usize]))
            };
            either(false, parts.windows(2).zip(relations).map(holds))
        }
        _ => None,
    }
}

fn value(expression: &Expression, row: &dyn Fn(&str) -> Option<Value>) -> Option<Value> {
    match expression {
        Expression::Text(text) => Some(Value::Text(text.clone())),
        Expression::Name(name) => row(name),
        Expression::Number(_) | Expression::Call(..) => expression
            .value(&|name| row(name).and_then(|cell| cell.number()).ok_or(()))
            .ok()
            .map(Value::Number),
        _ => truth(expression, row).map(Value::Flag),
    }
}

fn compare(left: &Value, right: &Value) -> Option<Ordering> {
    match (left, right) {
        (Value::Text(left), Value::Text(right)) => Some(left.cmp(right)),
        _ => rounded(left.number()?).partial_cmp(&rounded(right.number()?)),
    }
}
