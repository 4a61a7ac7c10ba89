//! The parameters and variables of one case, evaluated on demand and in any order.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use super::Units;
use super::binding::{Base, Binding, Given, Source};
use super::error::{Fault, complaint, quote};
use super::expression::Expression;
use super::input::{Node, keyword};
use super::suggestion::Suggestion;
use crate::rounding::{rounded, whole};
use crate::solver::Problem;

/// The longest chain of values that depend on one another.
const MOST_DEPTH: usize = 50;

/// Every value is in the study's units.
pub struct Scope<'a> {
    pub base: &'a Base<'a>,
    axes: &'a [Binding<'a>],
    known: RefCell<Vec<(&'a str, f64)>>,
    /// The names being evaluated, each waiting for the next.
    waiting: RefCell<Vec<&'a str>>,
}

impl<'a> Scope<'a> {
    pub fn new(base: &'a Base<'a>, axes: &'a [Binding<'a>]) -> Self {
        Self {
            base,
            axes,
            known: RefCell::default(),
            waiting: RefCell::default(),
        }
    }

    pub fn get(&self, name: &str) -> Option<Binding<'a>> {
        self.base
            .bindings
            .iter()
            .chain(self.axes)
            .rfind(|binding| binding.sets(name))
            .copied()
    }

    /// A parameter, even if a variable has taken its name.
    pub fn parameter(&self, name: &str) -> Option<Binding<'a>> {
        if !self.base.hidden.contains(&name) {
            return self.get(name);
        }
        let mut hidden = self.base.hidden_bindings.iter();
        hidden.rfind(|binding| binding.name == name).copied()
    }

    /// The rounded value of what `parameter` gave.
    pub fn value_of(&self, parameter: Binding<'a>) -> Result<f64, Fault> {
        match self.base.hidden.contains(&parameter.name) {
            true => self.written(parameter).map(rounded),
            false => self.number(parameter.name),
        }
    }

    pub fn units(&self) -> Result<Units, Fault> {
        match self.parameter("units") {
            None => Ok(Units::Paper),
            Some(binding) if binding.value == Given::Later => Err(not_yet_known(binding)),
            Some(binding) => binding.node.choice("units", &Units::ALL, Units::name),
        }
    }

    /// Whether the user chose the units. If not, they are the paper's.
    pub fn states_units(&self) -> bool {
        self.parameter("units")
            .is_some_and(|units| units.source != Source::BuiltIn)
    }

    fn is_scaled(&self) -> Result<bool, Fault> {
        Ok(self.units()? == Units::Scaled)
    }

    /// The `accuracy` that is asked for, if any.
    pub fn accuracy(&self) -> Option<Binding<'a>> {
        self.parameter("accuracy")
            .filter(|binding| !binding.node.is("none"))
    }

    /// Whether this is the parameter `accuracy`, and none is asked for.
    pub fn is_none(&self, name: &str) -> bool {
        name == "accuracy" && !self.base.hidden.contains(&name) && self.accuracy().is_none()
    }

    pub fn required(&self, name: &str) -> Result<Binding<'a>, Fault> {
        if let Some(binding) = self.get(name) {
            return Ok(binding);
        }
        let (what, example) = match name {
            "nu" | "L" if self.is_scaled()? => (quote("L"), "`L: 100`"),
            "t_end" if self.is_scaled()? => (quote(name), "`t_end: 100`"),
            "nu" | "L" => ("`nu` or `L`".to_owned(), "`nu: 1e-4`"),
            "t_end" => (quote(name), "`t_end: 100 * nu`"),
            _ => (quote(name), "a number"),
        };
        Err(self.base.node.fault(
            format!("{what} is missing"),
            format!("give one, such as {example}"),
        ))
    }

    /// Whether a parameter is left to `auto`, or for `h`, to `accuracy`.
    pub fn is_auto(&self, name: &str) -> bool {
        self.get(name).is_none_or(|binding| {
            let not_given = name == "h" && binding.source == Source::BuiltIn;
            binding.node.is("auto") || (not_given && self.accuracy().is_some())
        })
    }

    /// The rounded value of a parameter or variable.
    pub fn number(&self, name: &'a str) -> Result<f64, Fault> {
        self.unrounded(name).map(rounded)
    }

    /// A parameter that must pass a test; `wanted` goes on from "it must be".
    pub fn checked(
        &self,
        name: &'a str,
        wanted: &str,
        test: impl Fn(f64) -> bool,
    ) -> Result<f64, Fault> {
        let value = self.number(name)?;
        if test(value) {
            Ok(value)
        } else {
            Err(out_of_range(self.required(name)?.node, name, value, wanted))
        }
    }

    /// A parameter that must be a whole number within limits.
    pub fn count(
        &self,
        name: &'a str,
        wanted: &str,
        limits: RangeInclusive<f64>,
    ) -> Result<u64, Fault> {
        let fits = |value| whole(value).is_some_and(|value| limits.contains(&value));
        Ok(self.checked(name, wanted, fits)?.round() as u64)
    }

    /// Whether a parameter is a number, or arithmetic on numbers alone.
    pub fn is_constant(&self, name: &str) -> bool {
        let constant = |node: &Node| {
            node.expression(name)
                .is_ok_and(|value| value.value(&|_| Err(())).is_ok())
        };
        self.get(name).is_some_and(|binding| constant(binding.node))
    }

    /// The rounded value of an expression inside a mapping.
    pub fn evaluate(&self, node: &Node, name: &str) -> Result<f64, Fault> {
        finite(node, name, &|word| self.lookup(word, node)).map(rounded)
    }

    /// The numbers in a mapping that has no other keys.
    pub fn numbers<const N: usize>(
        &self,
        node: Option<&Node>,
        name: &str,
        keys: [&str; N],
    ) -> Result<[Option<f64>; N], Fault> {
        let mut values = [None; N];
        if let Some(fields) = node.map(|node| node.fields(name, &keys)).transpose()? {
            for (value, key) in values.iter_mut().zip(keys) {
                *value = fields
                    .get(key)
                    .map(|node| self.evaluate(node, key))
                    .transpose()?;
            }
        }
        Ok(values)
    }

    /// An expression in which only `x` is left unknown.
    pub fn function_of_x(&self, node: &Node, name: &str) -> Result<Expression, Fault> {
        arithmetic(node, name)?.bound(&|word| {
            (word != "x" && (word != "X" || self.base.numeric.contains(&word)))
                .then(|| self.lookup(word, node))
                .transpose()
        })
    }

    // Rounding only what is finally used keeps rounding errors from adding up along a chain.
    fn unrounded(&self, name: &'a str) -> Result<f64, Fault> {
        if let Some(&(_, value)) = self.known.borrow().iter().find(|(other, _)| *other == name) {
            return Ok(value);
        }
        let binding = self.required(name)?;
        self.enter(binding)?;
        let value = match binding.value {
            Given::Written => self.written(binding),
            Given::Number(value) => Ok(value),
            Given::Later => Err(not_yet_known(binding)),
        };
        self.waiting.borrow_mut().pop();
        let value = if binding.sets("nu") {
            viscosity(binding, value?, name, self.is_scaled()?)?
        } else {
            value?
        };
        self.known.borrow_mut().push((name, value));
        Ok(value)
    }

    fn enter(&self, binding: Binding<'a>) -> Result<(), Fault> {
        let mut waiting = self.waiting.borrow_mut();
        if let Some(start) = waiting.iter().position(|name| *name == binding.name) {
            let cycle = format!("{} → {}", waiting[start..].join(" → "), binding.name);
            return Err(binding.node.fault(
                format!("the values {} form a cycle", quote(&cycle)),
                "give one of them a number",
            ));
        } else if waiting.len() >= MOST_DEPTH {
            return Err(binding.node.fault(
                format!("a chain of variables is over the limit of {MOST_DEPTH}"),
                "shorten it",
            ));
        }
        waiting.push(binding.name);
        Ok(())
    }

    /// The built-in defaults give times as multiples of ν, which in scaled units is 1.
    fn written(
        &self,
        Binding {
            name, node, source, ..
        }: Binding,
    ) -> Result<f64, Fault> {
        finite(node, name, &|word| match source == Source::BuiltIn
            && word == "nu"
            && self.is_scaled()?
        {
            true => Ok(1.0),
            false => self.lookup(word, node),
        })
    }

    /// The value of a word in the expression at `user`.
    fn lookup(&self, word: &str, user: &Node) -> Result<f64, Fault> {
        let Some(name) = keyword(word, &self.base.numeric) else {
            return Err(user.fault(
                format!("unknown name {}", quote(word)),
                Suggestion::in_expression(word, &self.base.numeric).to_string(),
            ));
        };
        if matches!(name, "n" | "h" | "ranks") && self.is_auto(name) {
            return Err(user.fault(
                format!("an expression uses `{name}`, which is `auto`"),
                format!("give `{name}` a number"),
            ));
        } else if name == "nu" && self.is_scaled()? {
            return Err(user.fault(
                "an expression uses `nu`, which the scaled equation does not have,",
                "with `units: scaled`, write `100` for `100 * nu`, and `1` for `1/sqrt(nu)`",
            ));
        } else if (word, name) == ("l", "L") {
            self.base.warn(user.fault(
                "`l` is read as the length `L`, and is not the paper's wall value,",
                "write `L` if you mean the length, or else declare `l` under `let`",
            ));
        }
        self.unrounded(name)
    }
}

fn not_yet_known(axis: Binding) -> Fault {
    axis.node.fault(
        format!(
            "a range needs {}, which is not known before the range is",
            quote(axis.name)
        ),
        "let a range depend only on axes that do not depend on it",
    )
}

fn finite(
    node: &Node,
    name: &str,
    lookup: &impl Fn(&str) -> Result<f64, Fault>,
) -> Result<f64, Fault> {
    let value = arithmetic(node, name)?.value(lookup)?;
    let wanted = "finite; look for a division by zero or a negative root";
    match rounded(value).is_finite() {
        true => Ok(value),
        false => Err(out_of_range(node, name, value, wanted)),
    }
}

fn arithmetic<'a>(node: &'a Node, name: &str) -> Result<&'a Expression, Fault> {
    let expression = node.expression(name)?;
    expression
        .check_arithmetic()
        .map_err(|why| node.fault(format!("{} {}", quote(name), why.what), why.cure))?;
    Ok(expression)
}

/// `nu` or `L`, as `wanted`, from whichever was given. In the paper's units, both follow from the rounded ν.
fn viscosity(given: Binding, value: f64, wanted: &str, scaled: bool) -> Result<f64, Fault> {
    let nu = rounded(if given.name == "L" {
        4.0 / (value * value)
    } else {
        value
    });
    if scaled && given.name == "nu" {
        Err(given.node.fault(
            "`nu` is set, but the scaled equation has no ν,",
            "with `units: scaled`, give the length `L`, which is 2/sqrt(nu)",
        ))
    } else if value <= 0.0 {
        Err(out_of_range(given.node, given.name, value, "positive"))
    } else if !Problem::NU.contains(&nu) {
        Err(out_of_range(
            given.node,
            given.name,
            value,
            "within the limits 1e-3 ≤ L ≤ 1e7, which are 4e-14 ≤ nu ≤ 4e6",
        ))
    } else if wanted == "L" {
        Ok(if scaled { value } else { 2.0 / nu.sqrt() })
    } else {
        Ok(nu)
    }
}

/// `wanted` goes on from "it must be".
pub fn out_of_range(node: &Node, name: &str, value: f64, wanted: &str) -> Fault {
    // In brackets, `0,001` is the two values 0 and 1.
    let hint = if value == 0.0 && wanted == "positive" {
        " (write decimals with a point: a comma separates values)"
    } else {
        ""
    };
    complaint(
        format!("{} is {}", quote(name), Expression::Number(rounded(value))),
        format!("it must be {wanted}{hint}"),
    )
    .at(node.place)
}
