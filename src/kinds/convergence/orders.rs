//! The order at which the error falls with h.

use std::collections::BTreeMap;

use polars::prelude::DataFrame;

use super::lines::along_h;
use super::reference::{Estimates, ROUND_OFF, distance};
use crate::analysis::frame::{Frame, Row};
use crate::analysis::{Analysis, Result};
use crate::measure::LONG_RUN;
use crate::solver::Accuracy;

/// An error against another scheme or grid gives an order if it is so many times all that could disturb it.
const CLEAR: f64 = 30.0;

/// Each step may add this much round-off, which is about eight times what it usually does.
const ROUND_OFF_A_STEP: f64 = 4e-15;

/// Two long runs that differ by more than this have been parted by chaos.
const PARTED: f64 = 0.1;

/// Why a row has no order.
type Reason = String;

pub fn fill_orders(
    analysis: &mut Analysis,
    references: &BTreeMap<usize, usize>,
    estimates: &Estimates,
) -> Result<()> {
    let (done, by) = along_h(analysis)?;
    let (mut orders, mut notes) = (Vec::new(), Vec::new());
    for line in done.groups(&by)? {
        let line = line.sorted(&["setting.h"])?;
        let reference = references
            .get(&line.row(0).entry())
            .map(|&entry| analysis.frame.row(entry));
        for row in line.rows() {
            match observe(analysis, &line, row, reference, estimates) {
                Ok(order) => orders.push((row.entry(), order)),
                Err(why) => notes.push((row.entry(), format!("no order, since {why}"))),
            }
        }
    }
    analysis.set("observed_order", orders)?;
    analysis.add_notes(notes)
}

/// The order from a row and the one with the next larger step. `line` is in ascending h, and has no
/// reference if there is an exact solution. The ends of a line may lack an order with no reason given.
fn observe(
    analysis: &Analysis,
    line: &DataFrame,
    row: Row,
    reference: Option<Row>,
    estimates: &Estimates,
) -> std::result::Result<Option<f64>, Reason> {
    let h = |row: Row| analysis.case(row).setup.h;
    let (finest, larger) = (line.row(0), line.rows().find(|&other| h(other) > h(row)));
    let is_lone = h(finest) == h(line.row(line.height() - 1));
    let Some(larger) = larger else {
        // A study along n has one step on every line, and asks for no order.
        let is_exception = is_lone && analysis.frame.shared("scaled.step").is_none();
        return if is_exception {
            Err("its method has only this step".into())
        } else {
            Ok(None)
        };
    };
    let by_errors = || {
        let point = |row: Row| Some((h(row), row.number("error")?));
        order(point(larger)?, point(row)?, 0.0)
    };
    let Some(reference) = reference else {
        return Ok(by_errors());
    };
    // Differences along one line owe nothing to another method's error, or to the grid's.
    let is_inner = h(row) > h(finest);
    let size = match is_inner {
        true => distance(analysis, row, finest),
        false => row.number("error").unwrap_or(0.0),
    };
    let disturbance =
        estimates.in_time(reference) + Estimates::in_space(reference) + Estimates::in_space(row);
    let is_masked = |own: Row| {
        own.number("n") != finest.number("n")
            && distance(analysis, own, finest)
                < 10.0 * Accuracy::estimate(own.number("resolution").unwrap_or(0.0))
    };
    if !is_inner && size < CLEAR * disturbance {
        let has_three = line.rows().any(|other| h(other) > h(larger));
        return if has_three {
            Ok(None)
        } else {
            Err("that takes three steps of one method, or a far more accurate case".into())
        };
    } else if is_inner && [row, larger].into_iter().any(is_masked) {
        return Err(format!(
            "the grid changes with the step, and adds errors of its own; give one n, and try n = {}",
            analysis.case(finest).setup.n
        ));
    } else if size < ROUND_OFF + ROUND_OFF_A_STEP * analysis.case(finest).steps as f64 {
        return Err("the steps differ only by round-off".into());
    } else if size > PARTED && analysis.case(row).scaled_time() >= LONG_RUN {
        return Err(format!(
            "chaos has parted the runs; try t_end = {}",
            analysis.case(row).time_as_input(LONG_RUN / 2.0)
        ));
    }
    let found = match is_inner {
        true => order(
            (h(larger), distance(analysis, larger, finest)),
            (h(row), size),
            h(finest),
        ),
        false => by_errors(),
    };
    found
        .filter(|&order| order > 0.0)
        .map(Some)
        .ok_or("the differences do not fall with the step".into())
}

/// The p for which two points `(h, error)` lie on `C (h^p - floor^p)`. A reference of the same
/// method at the step `floor` shares part of the error, which would make order 1 look like 1.58.
fn order(coarse: (f64, f64), fine: (f64, f64), floor: f64) -> Option<f64> {
    let plain = (coarse.1 / fine.1).ln() / (coarse.0 / fine.0).ln();
    let hidden = |p: f64, h: f64| (1.0 - (floor / h).powf(p)).ln();
    let excess =
        |p: f64| p + (hidden(p, coarse.0) - hidden(p, fine.0)) / (coarse.0 / fine.0).ln() - plain;
    let (mut low, mut high) = (1e-3, plain);
    if floor == 0.0 || !plain.is_finite() || excess(low) > 0.0 {
        return Some(plain).filter(|plain| plain.is_finite() && floor == 0.0);
    }
    for _ in 0..60 {
        let middle = f64::midpoint(low, high);
        *(if excess(middle) > 0.0 {
            &mut high
        } else {
            &mut low
        }) = middle;
    }
    Some(high)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_observed_order_allows_for_the_error_of_the_reference() {
        for (p, floor) in [(1.0, 1.0), (4.0, 1.0), (2.0, 0.0)] {
            let point = |h: f64| (h, 3.0 * (h.powf(p) - f64::powf(floor, p)));
            assert!((super::order(point(4.0), point(2.0), floor).unwrap() - p).abs() < 1e-9);
        }
        assert_eq!(super::order((4.0, 1e-3), (2.0, 1e-3), 1.0), None);
    }
}
