//! `{from, to}` with a `step`, a `factor` or a `count`, and both ends included.

use super::error::{Fault, quote};
use super::input::{Node, keyword};
use super::scope::{Scope, out_of_range};
use crate::rounding::{rounded_to, whole};
use crate::wording::exact;

pub const RANGE_KEYS: [&str; 6] = ["from", "to", "step", "factor", "count", "log"];

/// What other languages call `count`.
const OTHER_COUNTS: [&str; 7] = ["num", "n", "number", "points", "steps", "length", "samples"];

/// How far short of `to`, in steps, still counts as reaching it.
const SLACK: f64 = 1e-9;

/// A range that comes within this many steps of `to` was probably meant to land on it.
const NEAR: f64 = 0.05;

pub struct Range {
    from: f64,
    to: f64,
    spacing: Spacing,
    /// Saturates; the caller holds it to the limit on cases.
    pub count: usize,
}

#[derive(Clone, Copy)]
enum Spacing {
    Step(f64),
    Factor(f64),
    /// `count` values with equal differences.
    Linear,
    /// `count` values with equal ratios.
    Logarithmic,
}

impl Range {
    pub fn read(node: &Node, name: &str, scope: &Scope) -> Result<Self, Fault> {
        let pairs = node.pairs(name)?;
        if let Some(pair) = pairs
            .iter()
            .find(|pair| keyword(&pair.key, &OTHER_COUNTS).is_some())
        {
            return Err(pair.value.fault(
                format!("unknown key {} in the range of `{name}`", quote(&pair.key)),
                "the number of values is `count`, and their difference is `step`",
            ));
        }
        let fields = node.fields(name, &RANGE_KEYS)?;
        let [from, to, step, factor, count] =
            ["from", "to", "step", "factor", "count"].map(|key| {
                fields
                    .get(key)
                    .map(|node| scope.evaluate(node, key))
                    .transpose()
            });
        let log = fields.get("log").map(|node| node.flag("log")).transpose()?;
        match (from?, to?, step?, factor?, count?, log) {
            (Some(from), Some(to), None, None, Some(count), _) => {
                Self::counted(node, name, [from, to], count, log == Some(true))
            }
            (Some(from), Some(to), Some(step), None, None, None | Some(false)) => {
                Self::stepped(node, name, scope, [from, to], Spacing::Step(step), (to - from) / step)
            }
            (Some(from), Some(to), None, Some(factor), None, None | Some(true)) => {
                let steps = (to / from).ln() / factor.ln();
                Self::stepped(node, name, scope, [from, to], Spacing::Factor(factor), steps)
            }
            _ => Err(node.fault(
                format!("the range of `{name}` has the wrong set of keys"),
                "give `from`, `to`, and one of `step`, `factor` and `count`; `log: true` goes with `count`",
            )),
        }
    }

    fn counted(
        node: &Node,
        name: &str,
        [from, to]: [f64; 2],
        count: f64,
        log: bool,
    ) -> Result<Self, Fault> {
        let least = if from == to { 1.0 } else { 2.0 };
        let wanted = "a whole number from 2 up, since both ends are included";
        let count = whole(count)
            .filter(|count| *count >= least)
            .ok_or_else(|| out_of_range(node, "count", count, wanted))?;
        if log && !(to / from).ln().is_finite() {
            return Err(node.fault(
                format!("the range of `{name}` cannot go from {from:?} to {to:?} in equal ratios"),
                "give ends of one sign, and not 0; they are the values themselves, not their exponents",
            ));
        }
        let spacing = if log {
            Spacing::Logarithmic
        } else {
            Spacing::Linear
        };
        Ok(Self {
            from,
            to,
            spacing,
            count: count as usize,
        })
    }

    /// `steps` is how many of them lead from one end to the other.
    fn stepped(
        node: &Node,
        name: &str,
        scope: &Scope,
        [from, to]: [f64; 2],
        spacing: Spacing,
        steps: f64,
    ) -> Result<Self, Fault> {
        let (by, log, cure) = match spacing {
            Spacing::Factor(factor) => (
                factor,
                ", log: true",
                "give ends of one sign, and a `factor` above 1 to go up or between 0 and 1 to go down",
            ),
            _ => (
                1.0,
                "",
                "give a `step` above 0 to go up or below 0 to go down",
            ),
        };
        if !(steps.is_finite() && steps > -SLACK && by != 0.0) {
            return Err(node.fault(
                format!("the range of `{name}` never gets from {from:?} to {to:?}"),
                cure,
            ));
        }
        let range = Self {
            from,
            to,
            spacing,
            count: (steps + SLACK + 1.0) as usize,
        };
        if steps > 0.5 && (SLACK..NEAR).contains(&(steps - steps.round()).abs()) {
            let [last, from, to] = [rounded_to(range.at(range.count - 1), 10), from, to].map(exact);
            scope.base.warn(node.fault(
                format!("the range of `{name}` just misses {to}, and ends at {last},"),
                format!(
                    "to land on it, write `{{from: {from}, to: {to}, count: {}{log}}}`",
                    steps.round() + 1.0
                ),
            ));
        }
        Ok(range)
    }

    /// Computed from the start, so that no error builds up along the range.
    pub fn at(&self, index: usize) -> f64 {
        let part = index as f64 / (self.count - 1).max(1) as f64;
        match self.spacing {
            Spacing::Step(step) => sum(self.from, step * index as f64),
            Spacing::Factor(factor) => self.from * factor.powi(index as i32),
            _ if part == 1.0 => self.to,
            Spacing::Linear => sum(self.from, (self.to - self.from) * part),
            Spacing::Logarithmic => self.from * (self.to / self.from).powf(part),
        }
    }
}

/// A sum is only as exact as its larger term: -0.3 + 3 × 0.1 must be 0.
fn sum(from: f64, shift: f64) -> f64 {
    let unit = from.abs().max(shift.abs());
    let digits = 14.0 - (unit / (from + shift).abs()).log10().max(0.0).floor();
    if digits >= 1.0 {
        rounded_to(from + shift, digits as usize)
    } else {
        0.0
    }
}
