//! A condition on a row: whether it holds, and by how much.

use std::cmp::Ordering;

use super::Value;
use super::expression::{Expression, Relation};
use crate::rounding::{rounded, rounded_to};
use crate::wording::exact;

/// A row's cell for each name.
type Cells<'a> = &'a dyn Fn(&str) -> Option<Value>;

pub struct Condition {
    /// As the user wrote it.
    pub text: String,
    pub(super) expression: Expression,
}

/// The part of a condition that decides it on a row, or comes nearest to doing so.
pub struct Margin {
    /// How far it is from changing its answer: relative, then absolute. Below 0 it fails.
    pub size: [f64; 2],
    /// The comparison with its numbers put in, as in `0.7 < 1.5`. A flag or a text has none.
    pub comparison: Option<String>,
}

impl Condition {
    /// The names that it uses, each once.
    pub fn names(&self) -> Vec<&str> {
        let (mut names, mut parts) = (Vec::new(), vec![&self.expression]);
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

    /// `None` if the answer depends on an empty cell, or on arithmetic that gives no number.
    pub fn holds(&self, row: Cells) -> Option<bool> {
        truth(&self.expression, row)
    }

    pub fn margin(&self, row: Cells) -> Option<Margin> {
        margin(&self.expression, row)
    }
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

fn truth(expression: &Expression, row: Cells) -> Option<bool> {
    match expression {
        Expression::Truth(truth) => Some(*truth),
        Expression::Name(name) => Some(row(name)? == Value::Flag(true)),
        Expression::Not(part) => truth(part, row).map(|truth| !truth),
        Expression::Either(decisive, parts) => {
            either(*decisive, parts.iter().map(|part| truth(part, row)))
        }
        Expression::Compare(parts, relations) => {
            let holds = |(pair, Relation(orderings)): (&[Expression], &Relation)| {
                let ordering = compare(&value(&pair[0], row)?, &value(&pair[1], row)?)?;
                Some(orderings[(ordering as isize + 1) as usize])
            };
            either(false, parts.windows(2).zip(relations).map(holds))
        }
        _ => None,
    }
}

fn value(expression: &Expression, row: Cells) -> Option<Value> {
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

fn margin(expression: &Expression, row: Cells) -> Option<Margin> {
    let order = |a: &Margin, b: &Margin| a.size.partial_cmp(&b.size).unwrap_or(Ordering::Equal);
    let numeric = match expression {
        Expression::Not(part) => margin(part, row).map(|part| Margin {
            size: part.size.map(|size| -size),
            comparison: part.comparison.map(|text| format!("not {text}")),
        }),
        Expression::Either(true, parts) => {
            parts.iter().filter_map(|p| margin(p, row)).max_by(order)
        }
        Expression::Either(false, parts) => {
            parts.iter().filter_map(|p| margin(p, row)).min_by(order)
        }
        Expression::Compare(parts, relations) => comparison(parts, relations, row),
        _ => None,
    };
    let size = if truth(expression, row)? {
        f64::INFINITY
    } else {
        f64::NEG_INFINITY
    };
    numeric.or(Some(Margin {
        size: [size; 2],
        comparison: None,
    }))
}

/// `None` unless every part is a number.
fn comparison(parts: &[Expression], relations: &[Relation], row: Cells) -> Option<Margin> {
    let number = |part| match value(part, row)? {
        Value::Number(number) => Some(rounded(number)),
        _ => None,
    };
    let numbers: Vec<f64> = parts.iter().map(number).collect::<Option<_>>()?;
    let gap = |(pair, &Relation(allowed)): (&[f64], &Relation)| {
        let gap = match allowed {
            [true, _, false] => pair[1] - pair[0],
            [false, _, true] => pair[0] - pair[1],
            [true, _, true] => (pair[0] - pair[1]).abs(),
            [false, _, false] => -(pair[0] - pair[1]).abs(),
        };
        [
            gap / pair[0].abs().max(pair[1].abs()).max(f64::MIN_POSITIVE),
            gap,
        ]
    };
    let gaps = numbers.windows(2).zip(relations).map(gap);
    let size = gaps.min_by(|a, b| a[0].total_cmp(&b[0]))?;
    // Numbers that differ must not read the same.
    let tells_apart = |digits: &usize| {
        let apart = |pair: &[f64]| rounded_to(pair[0], *digits) != rounded_to(pair[1], *digits);
        numbers
            .windows(2)
            .all(|pair| pair[0] == pair[1] || apart(pair))
    };
    let digits = (4..14).find(tells_apart).unwrap_or(14);
    let mut text = exact(rounded_to(numbers[0], digits));
    for (&number, &Relation(allowed)) in numbers[1..].iter().zip(relations) {
        let sign = match allowed {
            [true, false, false] => "<",
            [true, true, false] => "≤",
            [false, false, true] => ">",
            [false, true, true] => "≥",
            [true, _, true] => "≠",
            [false, _, false] => "=",
        };
        text += &format!(" {sign} {}", exact(rounded_to(number, digits)));
    }
    Some(Margin {
        size,
        comparison: Some(text),
    })
}
