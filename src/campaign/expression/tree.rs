//! A parsed expression: its value, and the one spelling of it that enters a case's identity.

use std::fmt;

use super::functions::Function;
use crate::campaign::error::{Complaint, complaint};
use crate::rounding::rounded;

#[derive(Clone, Debug)]
pub enum Expression {
    Number(f64),
    Name(String),
    /// A function, or an arithmetic operator.
    Call(&'static Function, Vec<Expression>),
    Text(String),
    Truth(bool),
    /// `a < b <= c`: one relation between each pair of neighbours.
    Compare(Vec<Expression>, Vec<Relation>),
    Not(Box<Expression>),
    /// `or` if the flag is true, `and` if it is false: one operand with that value decides.
    Either(bool, Vec<Expression>),
}

/// Which orderings satisfy a comparison: less, equal, greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation(pub [bool; 3]);

impl Expression {
    /// The value of arithmetic, given that of each name. A condition gives NaN.
    pub fn value<E>(&self, name: &impl Fn(&str) -> Result<f64, E>) -> Result<f64, E> {
        Ok(match self {
            Self::Number(number) => *number,
            Self::Name(text) => name(text)?,
            Self::Call(function, arguments) => {
                let first = arguments[0].value(name)?;
                function.apply(
                    first,
                    arguments[1..].iter().map(|argument| argument.value(name)),
                )?
            }
            _ => f64::NAN,
        })
    }

    /// Puts in each name's value where it has one, and works out and rounds every constant part.
    pub fn bound<E>(&self, name: &impl Fn(&str) -> Result<Option<f64>, E>) -> Result<Self, E> {
        Ok(
            match (
                self.value(&|text| name(text).map_err(Some)?.ok_or(None)),
                self,
            ) {
                (Ok(value), _) => Self::Number(rounded(value)),
                (Err(Some(error)), _) => return Err(error),
                (Err(None), Self::Call(function, arguments)) => Self::Call(
                    function,
                    arguments
                        .iter()
                        .map(|argument| argument.bound(name))
                        .collect::<Result<_, E>>()?,
                ),
                (Err(None), _) => Self::Name(self.to_string().to_lowercase()),
            },
        )
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Call(_, parts) | Self::Compare(parts, _) | Self::Either(_, parts) => parts,
            Self::Not(part) => std::slice::from_ref(part),
            _ => &[],
        }
    }

    /// Refuses comparisons and text.
    pub fn check_arithmetic(&self) -> Result<(), Complaint> {
        match self {
            Self::Number(_) | Self::Name(_) | Self::Call(..) => {
                self.parts().iter().try_for_each(Self::check_arithmetic)
            }
            _ => Err(complaint(
                "is not a number",
                "comparisons, `true`, `false` and text belong under `expect`",
            )),
        }
    }
}

/// Arithmetic in one spelling, with every operation in brackets. It is part of a case's identity.
impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => out.write_str(format!("{number:?}").trim_end_matches(".0")),
            Self::Name(name) => out.write_str(name),
            Self::Call(function, arguments) => match (function.name, &arguments[..]) {
                (sign @ "-", [only]) => write!(out, "({sign}{only})"),
                (sign, [left, right]) if sign.len() == 1 => write!(out, "({left} {sign} {right})"),
                (name, _) => write!(
                    out,
                    "{name}({})",
                    arguments
                        .iter()
                        .map(Self::to_string)
                        .collect::<Vec<_>>()
                        .join(", ")
                ),
            },
            _ => out.write_str("…"),
        }
    }
}
