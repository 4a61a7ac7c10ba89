//! Did the answer change? Pairs the rows of several runs, and judges each difference.

mod judge;
mod pairing;
mod side;
mod states;
mod study;
mod tables;

use polars::prelude::DataFrame;

pub use side::Side;
pub use study::StudyComparison;

use self::judge::BY_ERROR_BARS;
use crate::analysis::Result;
use crate::analysis::frame::{Frame, Row};
use tables::Tables;

/// Each later run is held against the first.
pub struct Comparison {
    pub runs: Vec<String>,
    pub tolerance: f64,
    /// How many pairs of rows there are, and how many of them differ.
    pub pairs: usize,
    pub differing: usize,
    /// The pairs on which nothing could be judged: skipped, or long and without statistics.
    pub unjudged: usize,
    /// The runs that have no row in common with the first.
    pub unmatched_runs: Vec<String>,
    /// A row for each quantity of each pair.
    pub differences: DataFrame,
    /// The rows that only one side has.
    pub unpaired: DataFrame,
    /// The settings and the provenance that differ.
    pub settings: DataFrame,
    pub provenance: DataFrame,
    pub studies: Vec<StudyComparison>,
}

impl Comparison {
    /// How many values are further apart than the tolerance, but no further than chance explains.
    pub fn within_errors(&self) -> usize {
        let passed =
            |row: &Row| row.text("test") == BY_ERROR_BARS && row.text("verdict") == "agrees";
        let passed = self.differences.rows().filter(passed);
        passed
            .filter(|row| row.number("difference") > Some(self.tolerance))
            .count()
    }
}

/// `sides` has two or more runs.
pub fn compare(sides: &[Side], tolerance: f64) -> Result<Comparison> {
    let mut tables = Tables::empty()?;
    let mut names: Vec<&str> = Vec::new();
    for study in sides.iter().flat_map(|side| &side.results.studies) {
        if !names.contains(&study.name.as_str()) {
            names.push(&study.name);
        }
    }
    let mut paired = vec![0; sides.len()];
    let studies = names
        .into_iter()
        .map(|name| study::compare(name, sides, tolerance, &mut tables, &mut paired));
    let studies: Vec<StudyComparison> = studies.collect::<Result<_>>()?;
    Ok(Comparison {
        runs: sides.iter().map(|side| side.label.clone()).collect(),
        tolerance,
        pairs: paired.iter().sum(),
        differing: studies.iter().map(|study| study.differing).sum(),
        unjudged: studies.iter().map(|study| study.unjudged).sum(),
        unmatched_runs: sides
            .iter()
            .zip(paired)
            .skip(1)
            .filter(|(_, pairs)| *pairs == 0)
            .map(|(side, _)| side.label.clone())
            .collect(),
        differences: tables.differences,
        unpaired: tables.unpaired,
        settings: tables.settings,
        provenance: tables::provenance(sides)?,
        studies: studies
            .into_iter()
            .filter(|study| study.pairs > 0)
            .collect(),
    })
}
