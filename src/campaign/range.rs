//! `{from, to, step}` and `{from, to, factor}`, with both ends included.

use super::error::Fault;
use super::input::Node;
use super::scope::Scope;

/// How far short of `to`, in steps, still counts as reaching it.
const SLACK: f64 = 1e-9;

pub struct Range {
    from: f64,
    by: f64,
    geometric: bool,
    /// Saturates; the caller holds it to the limit on cases.
    pub count: usize,
}

impl Range {
    pub fn read(node: &Node, name: &str, scope: &Scope) -> Result<Self, Fault> {
        let fields = node.fields(name, &["from", "to", "step", "factor"])?;
        let [from, to, step, factor] = ["from", "to", "step", "factor"].map(|key| {
            fields
                .get(key)
                .map(|node| scope.evaluate(node, key))
                .transpose()
        });
        let (from, to, by, geometric) = match (from?, to?, step?, factor?) {
            (Some(from), Some(to), Some(step), None) => (from, to, step, false),
            (Some(from), Some(to), None, Some(factor)) => (from, to, factor, true),
            _ => {
                return Err(node.fault(
                    format!("the range of `{name}` is incomplete"),
                    "give `from`, `to`, and one of `step` and `factor`",
                ));
            }
        };
        let steps = if geometric {
            (to / from).ln() / by.ln()
        } else {
            (to - from) / by
        };
        if !(steps.is_finite() && steps > -SLACK && by != 0.0) {
            let cure = match geometric {
                true => {
                    "give ends of one sign, and a `factor` above 1 to go up or between 0 and 1 to go down"
                }
                false => "give a `step` above 0 to go up or below 0 to go down",
            };
            return Err(node.fault(
                format!("the range of `{name}` never gets from {from:?} to {to:?}"),
                cure,
            ));
        }
        Ok(Self {
            from,
            by,
            geometric,
            count: (steps + SLACK + 1.0) as usize,
        })
    }

    /// Computed from the start, so that no error builds up along the range.
    pub fn at(&self, index: usize) -> f64 {
        if self.geometric {
            return self.from * self.by.powi(index as i32);
        }
        // A sum is only as exact as its larger term: -0.3 + 3 × 0.1 must be 0.
        let shift = self.by * index as f64;
        let unit = self.from.abs().max(shift.abs());
        let digits = 14.0 - (unit / (self.from + shift).abs()).log10().max(0.0).floor();
        if digits >= 1.0 {
            super::expression::rounded_to(self.from + shift, digits as usize)
        } else {
            0.0
        }
    }
}
