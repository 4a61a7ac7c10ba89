//! Without an exact solution, each case is held against the most accurate one on its trajectory.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use polars::prelude::DataFrame;

use super::lines::along_h;
use crate::analysis::frame::{Frame, Row};
use crate::analysis::{Analysis, Result, identity};
use crate::measure::LONG_RUN;
use crate::rounding::round_down;
use crate::solver::{Grid, Setup, Startup, max_abs, max_distance};
use crate::wording::number;

/// Two states that differ by less than this differ by round-off.
pub const ROUND_OFF: f64 = 1e-13;

/// A difference measures a row's error if it is so many times the reference's own.
const CLEAR: f64 = 3.0;

/// A reference's own error is passed over if it is under this share of a difference.
const SLIGHT: f64 = 0.1;

/// The largest difference of two final states on the first's nodes, over the size of the second.
pub fn distance(analysis: &Analysis, row: Row, finer: Row) -> f64 {
    let [own, fine] = [row, finer].map(|row| &analysis.case(row).setup);
    let mut truth = analysis.series(finer, "u").to_vec();
    let [own, fine] = [own, fine].map(|setup| Grid::new(setup.operator, setup.n));
    if own.nodes() != fine.nodes() {
        truth = fine.interpolate(&truth, own.nodes());
    }
    max_distance(analysis.series(row, "u"), &truth) / max_abs(&truth)
}

/// The rows that stored their final state, in groups that have one true solution.
fn families(analysis: &Analysis, rows: &DataFrame) -> Result<Vec<DataFrame>> {
    let measured = rows.keep(|row| !analysis.series(row, "u").is_empty())?;
    measured.groups(&identity::all_but_the_method(&measured))
}

/// What decides the error in time at a given step.
fn scheme(setup: &Setup) -> (usize, &'static str) {
    (setup.order.get(), setup.startup.name())
}

/// The power of h in the error. Substeps of the first-order formula leave an error of order 2.
fn power(setup: &Setup) -> i32 {
    match setup.startup {
        Startup::Substeps => setup.order.get().min(2) as i32,
        _ => setup.order.get() as i32,
    }
}

/// The error in time that each row is estimated to have, by its entry.
pub struct Estimates(BTreeMap<usize, f64>);

impl Estimates {
    /// The error is `C h^p`. Two steps of a scheme give its C, by Richardson's rule. A scheme with one
    /// step is taken to see the solution change as fast as the others do, or else in a scaled time of 1.
    pub fn of(analysis: &Analysis) -> Result<Self> {
        let (done, by) = along_h(analysis)?;
        let setup = |row: Row| &analysis.case(row).setup;
        let term = |row: Row| setup(row).time_of(1).powi(power(setup(row)));
        let mut errors = BTreeMap::new();
        for family in families(analysis, &done)? {
            let mut constants = BTreeMap::new();
            for line in family.groups(&by)? {
                let line = line.sorted(&["setting.h"])?.distinct(&["setting.h"])?;
                for (fine, coarse) in line.rows().zip(line.rows().skip(1)) {
                    // Round-off and a step that is far too large both lift the constant.
                    let constant = distance(analysis, coarse, fine) / (term(coarse) - term(fine));
                    let least = constants
                        .entry(scheme(setup(fine)))
                        .or_insert((constant, power(setup(fine))));
                    least.0 = constant.min(least.0);
                }
            }
            let rates = constants
                .values()
                .map(|&(constant, power)| constant.powf(1.0 / f64::from(power)));
            let rate = rates.reduce(f64::max).unwrap_or(1.0);
            for row in family.rows() {
                let known = constants.get(&scheme(setup(row)));
                let constant = known.map_or(rate.powi(power(setup(row))), |known| known.0);
                errors.insert(row.entry(), constant * term(row));
            }
        }
        Ok(Self(errors))
    }

    /// For a soliton it is 0, since no row serves as a reference.
    pub fn in_time(&self, row: Row) -> f64 {
        self.0.get(&row.entry()).copied().unwrap_or(0.0)
    }

    /// The highest modes of a grid are about a hundred times its error.
    pub fn in_space(row: Row) -> f64 {
        (row.number("resolution").unwrap_or(0.0) / 100.0).max(ROUND_OFF)
    }

    /// The entry of the row with the least estimated error, among the resolved ones if there are any.
    pub fn best(&self, analysis: &Analysis, among: &DataFrame) -> Option<usize> {
        let rank = |row: &Row| {
            let setup = &analysis.case(*row).setup;
            let estimate = self.in_time(*row) + Self::in_space(*row);
            let error = row
                .number("error")
                .filter(|_| self.0.is_empty())
                .unwrap_or(estimate);
            (
                Reverse(row.flag("resolved")),
                error.to_bits(),
                setup.h.to_bits(),
                Reverse(setup.order),
                Reverse(setup.n),
            )
        };
        among.rows().min_by_key(rank).map(Row::entry)
    }
}

/// Fills in the error of each case that has no exact solution, and returns each such row's reference.
pub fn fill_errors(
    analysis: &mut Analysis,
    estimates: &Estimates,
) -> Result<BTreeMap<usize, usize>> {
    let all = analysis.frame.clone();
    let (mut references, mut errors, mut notes) = (BTreeMap::new(), Vec::new(), Vec::new());
    for family in families(analysis, &all)? {
        let Some(reference) = estimates
            .best(analysis, &family)
            .map(|entry| all.row(entry))
        else {
            continue;
        };
        let same_scheme =
            |row: Row| scheme(&analysis.case(row).setup) == scheme(&analysis.case(reference).setup);
        for row in family.rows() {
            references.insert(row.entry(), reference.entry());
            if row.text("id") == reference.text("id") {
                notes.push((
                    row.entry(),
                    "no error, since no case is more accurate".to_owned(),
                ));
                continue;
            }
            let (difference, own) = (
                distance(analysis, row, reference),
                estimates.in_time(reference),
            );
            if !same_scheme(row) && difference < CLEAR * own {
                let (best, share) = (analysis.case(reference), difference / (10.0 * CLEAR * own));
                let h = round_down(
                    best.setup.time_of(1)
                        * share.max(1e-3).powf(1.0 / f64::from(power(&best.setup))),
                );
                notes.push((row.entry(), format!("no error, since the reference is not clearly more accurate; add a case of its method, and there try h = {}", best.time_as_input(h))));
                continue;
            }
            // Two steps of one scheme err in the same direction, so the difference lacks the smaller error.
            let is_short =
                same_scheme(row) && estimates.in_time(row) > own && own > SLIGHT * difference;
            errors.push((
                row.entry(),
                Some(difference + if is_short { own } else { 0.0 }),
            ));
            if is_short {
                notes.push((
                    row.entry(),
                    format!(
                        "the error includes the reference's own, estimated at {}",
                        number(own)
                    ),
                ));
            }
        }
    }
    analysis.set("error", errors)?;
    analysis.add_notes(notes)?;
    if let Some(first) = references.values().next().map(|&entry| all.row(entry)) {
        let chaos = if analysis.case(first).scaled_time() >= LONG_RUN {
            " Over so long a run, chaos may part any two trajectories."
        } else {
            ""
        };
        let example = first.title(&analysis.study.axes);
        analysis.remarks.push(format!("With no exact solution, errors are taken against the most accurate case of each problem, such as {example}, whose own error is empty.{chaos}"));
    }
    Ok(references)
}
