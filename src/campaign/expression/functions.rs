//! The operators and functions of arithmetic.

use std::f64::consts::FRAC_PI_2;

use crate::rounding::rounded;

/// The least and the greatest value.
pub type Bounds = [f64; 2];

#[derive(Debug)]
pub struct Function {
    pub name: &'static str,
    rule: Rule,
}

#[derive(Debug)]
enum Rule {
    One(fn(f64) -> f64),
    Two(fn(f64, f64) -> f64),
    /// Of two or more arguments, folded from the left.
    Many(fn(f64, f64) -> f64),
}

const fn one(name: &'static str, rule: fn(f64) -> f64) -> Function {
    Function {
        name,
        rule: Rule::One(rule),
    }
}

const fn two(name: &'static str, rule: fn(f64, f64) -> f64) -> Function {
    Function {
        name,
        rule: Rule::Two(rule),
    }
}

pub static NEGATE: Function = one("-", |a| -a);
pub static ADD: Function = two("+", |a, b| a + b);
pub static SUBTRACT: Function = two("-", |a, b| a - b);
pub static MULTIPLY: Function = two("*", |a, b| a * b);
pub static DIVIDE: Function = two("/", |a, b| a / b);
pub static POWER: Function = two("^", f64::powf);

pub static NAMED: [Function; 25] = [
    one("abs", f64::abs),
    one("sqrt", f64::sqrt),
    one("exp", f64::exp),
    one("log", f64::ln),
    one("ln", f64::ln),
    one("log2", f64::log2),
    one("log10", f64::log10),
    one("sin", f64::sin),
    one("cos", f64::cos),
    one("tan", f64::tan),
    one("asin", f64::asin),
    one("acos", f64::acos),
    one("atan", f64::atan),
    one("sinh", f64::sinh),
    one("cosh", f64::cosh),
    one("tanh", f64::tanh),
    one("sech", |a| a.cosh().recip()),
    one("sign", |a| if a == 0.0 { 0.0 } else { a.signum() }),
    // The rounding keeps `floor(0.3/0.1)` at 3.
    one("floor", |a| rounded(a).floor()),
    one("ceil", |a| rounded(a).ceil()),
    one("round", f64::round),
    two("pow", f64::powf),
    two("atan2", f64::atan2),
    Function {
        name: "min",
        rule: Rule::Many(|a, b| if a < b || a.is_nan() { a } else { b }),
    },
    Function {
        name: "max",
        rule: Rule::Many(|a, b| if a > b || a.is_nan() { a } else { b }),
    },
];

impl Function {
    /// The error says how many arguments it takes.
    pub fn check_count(&self, count: usize) -> Result<(), &'static str> {
        match (&self.rule, count) {
            (Rule::One(_), 1) | (Rule::Two(_), 2) | (Rule::Many(_), 2..) => Ok(()),
            (Rule::One(_), _) => Err("one argument"),
            (Rule::Two(_), _) => Err("two arguments"),
            (Rule::Many(_), _) => Err("two or more arguments"),
        }
    }

    /// Its bounds, given those of its arguments. Every function here has its extremes and poles
    /// at 0 or, if it is trigonometric, at multiples of π/2.
    pub fn bounds(&self, first: Bounds, rest: impl Iterator<Item = Bounds>) -> Bounds {
        let ends_and_zero = |[low, high]: Bounds| {
            let inner = [high, 0.0]
                .into_iter()
                .take(usize::from(low < high) + usize::from(low < 0.0 && 0.0 < high));
            std::iter::once(low).chain(inner)
        };
        match self.rule {
            Rule::One(rule) => {
                let turns = if matches!(self.name, "sin" | "cos" | "tan") {
                    4
                } else {
                    0
                };
                let quarters =
                    (0..turns).map(|k| ((first[0] / FRAC_PI_2).ceil() + f64::from(k)) * FRAC_PI_2);
                hull(
                    ends_and_zero(first)
                        .chain(quarters.take_while(|&a| a < first[1]))
                        .map(rule),
                )
            }
            Rule::Two(rule) | Rule::Many(rule) => rest.fold(first, |left, right| {
                hull(
                    ends_and_zero(left).flat_map(|a| ends_and_zero(right).map(move |b| rule(a, b))),
                )
            }),
        }
    }

    pub fn apply<E>(
        &self,
        first: f64,
        mut rest: impl Iterator<Item = Result<f64, E>>,
    ) -> Result<f64, E> {
        match self.rule {
            Rule::One(rule) => Ok(rule(first)),
            Rule::Two(rule) | Rule::Many(rule) => {
                rest.try_fold(first, |left, right| Ok(rule(left, right?)))
            }
        }
    }
}

/// The bounds of some values, of which any NaN is passed over.
pub fn hull(values: impl Iterator<Item = f64>) -> Bounds {
    values.fold([f64::NAN; 2], |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}
