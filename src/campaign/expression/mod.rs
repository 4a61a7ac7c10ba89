//! Arithmetic and conditions. The crates for this read `-x^2` or `1d-5` otherwise, or lack the
//! tree that a case's identity and an expectation's checks need.

mod bounds;
mod functions;
mod lex;
mod parse;

use std::fmt;

pub use functions::hull;
pub use lex::plain_number;

pub use crate::rounding::{rounded, rounded_to, whole};

use super::error::{Complaint, complaint};
use functions::Function;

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
    /// The complaint's `what` goes on from "…, which".
    pub fn parse(text: &str) -> Result<Self, Complaint> {
        match is_foreign_range(text) {
            true => Err(complaint(
                "is a range in another language's notation",
                RANGE_CURE,
            )),
            false => parse::parse(&lex::tokens(text)?),
        }
    }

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

pub const RANGE_CURE: &str = "write an axis as `{from: 1, to: 100, count: 5}`, with `log: true` for equal ratios, or with a `step`";

/// Whether a text starts a range of Python, MATLAB, Julia or R: `linspace(1, 2, 5)`, or `1:0.5:3`.
pub fn is_foreign_range(text: &str) -> bool {
    let text = text.to_lowercase();
    let calls = ["linspace(", "logspace(", "geomspace(", "range(", "seq("];
    let has_colons = text.contains(':')
        && text
            .split(':')
            .all(|part| plain_number(part.trim()).is_some());
    has_colons || (!text.contains(['"', '\'']) && calls.iter().any(|call| text.contains(call)))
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

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> f64 {
        Expression::parse(text)
            .unwrap()
            .value(&|name| if name == "nu" { Ok(3.0) } else { Err(()) })
            .unwrap()
    }

    #[test]
    fn operators_bind_as_in_mathematics() {
        let table = [
            ("-nu^2", -9.0),
            ("2^3^2", 512.0),
            ("2**-1", 0.5),
            ("1-2-3", -4.0),
            ("8/4/2", 1.0),
            ("2*-nu+1", -5.0),
            ("max(1, nu, 2)", 3.0),
        ];
        for (text, expected) in table {
            assert_eq!(value(text), expected, "{text}");
        }
    }

    #[test]
    fn spellings_of_a_number_agree() {
        for text in [
            "1e-5",
            "1E-5",
            "1d-5",
            "1.D-05",
            ".00001",
            "10**-5",
            "10^(−5)",
            "+1e–5",
            "1×10^-5",
            "10⁻⁵",
            "ν/300_000",
            "SQRT(1e-10)",
        ] {
            assert_eq!(rounded(value(text)), 1e-5, "{text}");
        }
    }

    #[test]
    fn binding_gives_one_text_for_one_function() {
        let text = |text| {
            let known = |name: &str| Ok::<_, ()>((name == "nu").then_some(0.1));
            Expression::parse(text)
                .unwrap()
                .bound(&known)
                .unwrap()
                .to_string()
        };
        assert_eq!(text("3*nu * sin(X)**2"), "(0.3 * (sin(x) ^ 2))");
        assert_eq!(text("0.30*(sin(x)^2.0)"), "(0.3 * (sin(x) ^ 2))");
    }
}
