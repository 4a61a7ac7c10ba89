//! Without an exact solution, each case is held against the finest one on its trajectory.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use polars::prelude::DataFrame;

use crate::analysis::frame::{Frame, Row};
use crate::analysis::{Analysis, Result, identity};
use crate::measure::LONG_RUN;
use crate::solver::{Grid, Startup, max_abs, max_distance};

/// Of the resolved ones if there are any, the one with the smallest h, then the highest order, then
/// a start-up that keeps that order, then the largest n.
pub fn finest(analysis: &Analysis, among: &DataFrame) -> Option<usize> {
    let rank = |row: &Row| {
        let setup = &analysis.case(*row).setup;
        (
            Reverse(row.flag("resolved")),
            setup.h.to_bits(),
            Reverse(setup.order),
            setup.startup == Startup::Substeps,
            Reverse(setup.n),
        )
    };
    among.rows().min_by_key(rank).map(Row::entry)
}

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

/// Fills in the error of each case that has no exact solution, and returns each such row's reference.
pub fn fill_errors(analysis: &mut Analysis) -> Result<BTreeMap<usize, usize>> {
    let all = analysis.frame.clone();
    let measured = all.keep(|row| !analysis.series(row, "u").is_empty())?;
    let (mut references, mut errors) = (BTreeMap::new(), Vec::new());
    for family in measured.groups(&identity::all_but(&measured, &identity::METHOD))? {
        let Some(reference) = finest(analysis, &family).map(|entry| all.row(entry)) else {
            continue;
        };
        for row in family.rows() {
            references.insert(row.entry(), reference.entry());
            if row.text("id") != reference.text("id") {
                errors.push((row.entry(), Some(distance(analysis, row, reference))));
            }
        }
    }
    analysis.set("error", errors)?;
    if let Some(first) = references.values().next().map(|&entry| all.row(entry)) {
        let chaos = if analysis.case(first).scaled_time() >= LONG_RUN {
            " Over so long a run, chaos may part any two trajectories."
        } else {
            ""
        };
        let example = first.title(&analysis.study.axes);
        analysis.remarks.push(format!("With no exact solution, errors are taken against the finest case of each problem, such as {example}, whose own error is empty.{chaos}"));
    }
    Ok(references)
}
