//! Did the answer change? Pairs the rows of several runs, and judges each difference.

mod judge;
mod pairing;
mod side;
mod states;
mod study;

use polars::prelude::DataFrame;

pub use side::Side;

use crate::analysis::GatherError;
use crate::analysis::Table;
use crate::analysis::figure::Figure;
use crate::campaign::{Role, Value};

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

pub struct StudyComparison {
    pub name: String,
    pub pairs: usize,
    pub differing: usize,
    pub unjudged: usize,
    pub remarks: Vec<String>,
    pub figures: Vec<Figure>,
}

/// The tables that all studies add to.
struct Tables {
    differences: Table,
    unpaired: Table,
    settings: Table,
}

/// `sides` has two or more runs.
pub fn compare(sides: &[Side], tolerance: f64) -> Result<Comparison, GatherError> {
    let mut tables = Tables {
        differences: Table::of(
            &[
                "study", "case", "run", "quantity", "verdict", "test", "first_id", "other_id",
            ],
            &["first", "other", "difference", "allowed"],
        ),
        unpaired: Table::of(&["study", "case", "only_in", "missing_from"], &[]),
        settings: Table::of(&["study", "setting", "run", "first", "other"], &["cases"]),
    };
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
    let studies: Vec<StudyComparison> = studies.collect::<Result<_, _>>()?;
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
        differences: tables.differences.into_frame()?,
        unpaired: tables.unpaired.into_frame()?,
        settings: tables.settings.into_frame()?,
        provenance: provenance(sides).into_frame()?,
        studies: studies
            .into_iter()
            .filter(|study| study.pairs > 0)
            .collect(),
    })
}

/// A row for each run, with the columns on which the runs differ.
fn provenance(sides: &[Side]) -> Table {
    let differs = |name: &&str| {
        sides
            .iter()
            .any(|side| side.provenance(name) != sides[0].provenance(name))
    };
    let names = ["version", "commit", "host", "cpu", "ranks"]
        .into_iter()
        .filter(differs);
    let mut table = Table::new(
        std::iter::once("run")
            .chain(names)
            .map(|name| (name, Some(Role::Text))),
    );
    for side in sides {
        table.push_with(|name| {
            Some(Value::Text(if name == "run" {
                side.label.clone()
            } else {
                side.provenance(name)
            }))
        });
    }
    table
}
