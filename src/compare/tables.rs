//! The tables of a comparison.

use std::collections::BTreeSet;

use polars::prelude::DataFrame;

use super::judge::{Difference, Missing, Pair};
use super::side::{RunRow, Side};
use crate::analysis::Result;
use crate::analysis::columns::{frame, numbers, texts};
use crate::analysis::frame::Frame;
use crate::analysis::results::SKIP;
use crate::campaign::{Case, Value};
use crate::wording::{exact, number};

/// The tables that all studies add to.
pub struct Tables {
    pub differences: DataFrame,
    pub unpaired: DataFrame,
    pub settings: DataFrame,
}

impl Tables {
    pub fn empty() -> Result<Self> {
        Ok(Self {
            differences: differences(&[])?,
            unpaired: unpaired(&[])?,
            settings: settings(&[])?,
        })
    }
}

/// A row for each quantity of each pair.
pub fn differences(rows: &[(Pair, Difference)]) -> Result<DataFrame> {
    let side = |side: usize| rows.iter().map(move |(pair, _)| pair.rows[side]);
    let missing = || {
        rows.iter().map(|(pair, found)| {
            pair.missing()
                .filter(|_| found.values == [None; 2] && found.allowed.is_none())
        })
    };
    let found = || rows.iter().map(|(_, difference)| difference);
    frame(vec![
        texts("study", side(0).map(|row| &row.sheet.study.name)),
        texts("case", side(0).map(RunRow::title)),
        texts("run", side(1).map(|row| &row.sheet.side.label)),
        texts("quantity", found().map(|found| &found.quantity)),
        texts("verdict", found().map(Difference::verdict)),
        texts("test", found().map(|found| found.test)),
        texts("first_id", side(0).map(|row| row.text("id"))),
        texts("other_id", side(1).map(|row| row.text("id"))),
        numbers("first", found().map(|found| found.values[0])),
        numbers("other", found().map(|found| found.values[1])),
        numbers("difference", found().map(|found| found.size)),
        numbers("allowed", found().map(|found| found.allowed)),
        numbers(
            SKIP[0],
            missing().map(|missing| Some(f64::from(missing? as u8))),
        ),
        texts(
            SKIP[1],
            missing().map(|missing| missing.map_or("", Missing::describe)),
        ),
    ])
}

/// Rows that have no partner, each with the run that lacks one.
pub fn unpaired(rows: &[(RunRow, &str)]) -> Result<DataFrame> {
    frame(vec![
        texts("study", rows.iter().map(|(row, _)| &row.sheet.study.name)),
        texts("case", rows.iter().map(|(row, _)| row.title())),
        texts("only_in", rows.iter().map(|(row, _)| &row.sheet.side.label)),
        texts("missing_from", rows.iter().map(|&(_, run)| run)),
    ])
}

/// Each way in which the settings of paired cases differ, and how many pairs have it.
pub fn settings(pairs: &[Pair]) -> Result<DataFrame> {
    let mut changes = Vec::new();
    for pair in pairs {
        let names = pair.rows.iter().flat_map(|row| row.case().settings.keys());
        let own = pair
            .rows
            .map(|row| (row.case(), row.case().settings_in(row.case().scaling())));
        for &name in BTreeSet::from_iter(names) {
            let [first, other] = own
                .each_ref()
                .map(|(case, settings)| setting(case, name, settings.get(name)));
            if first != other {
                let (sheet, name) = (
                    pair.rows[1].sheet,
                    name.split("_step").next().unwrap_or(name),
                );
                changes.push([
                    sheet.study.name.clone(),
                    name.into(),
                    sheet.side.label.clone(),
                    first,
                    other,
                ]);
            }
        }
    }
    let names = ["study", "setting", "run", "first", "other"];
    let column = |place: usize| texts(names[place], changes.iter().map(|change| &change[place]));
    let changes = frame((0..names.len()).map(column).collect())?.sorted(&names)?;
    let counts = changes
        .groups(&names)?
        .into_iter()
        .map(|same| same.height() as f64);
    let mut table = changes.distinct(&names)?;
    table.with_column(numbers("cases", counts))?;
    Ok(table)
}

/// A setting as it is shown, or nothing if the case has no such setting.
fn setting(case: &Case, name: &str, value: Option<&Value>) -> String {
    match value {
        // Frames are stored by step, but asked for by time.
        Some(&Value::Number(step)) if name.contains("_step") => {
            format!("t = {}", number(case.domain().time(step * case.setup.h)))
        }
        Some(&Value::Number(value)) => exact(value),
        value => value.map(Value::to_string).unwrap_or_default(),
    }
}

/// A row for each run, with the columns on which the runs differ.
pub fn provenance(sides: &[Side]) -> Result<DataFrame> {
    let differs = |name: &&str| {
        sides
            .iter()
            .any(|side| side.provenance(name) != sides[0].provenance(name))
    };
    let names = ["version", "commit", "host", "cpu", "ranks"]
        .into_iter()
        .filter(differs);
    let column = |name| texts(name, sides.iter().map(|side| side.provenance(name)));
    let runs = texts("run", sides.iter().map(|side| &side.label));
    frame([runs].into_iter().chain(names.map(column)).collect())
}
