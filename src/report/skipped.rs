//! Skipped cases have no results, so a page tells them in a line for each reason, not in rows.

use std::collections::HashSet;

use polars::prelude::DataFrame;
use serde::Serialize;

use super::cells::Cells;
use crate::analysis::frame::{Frame, Row};
use crate::analysis::results::SKIP;

/// The most values of an axis that a line lists.
const LISTED: usize = 8;

/// Cases that were skipped for one reason.
#[derive(Serialize)]
pub struct Skipped {
    count: usize,
    /// The values of the axes that set them apart, as in `ranks = 3, 4`.
    cases: String,
    /// The reason of the first, and whether the others have the same to the letter.
    reason: String,
    alike: bool,
}

/// The rows that were not skipped, and the lines for those that were. They are told by `SKIP`.
pub fn set_aside(frame: &DataFrame, axes: &[&str]) -> (DataFrame, Vec<Skipped>) {
    let (cause, reason) = (
        |row: Row| row.optional(SKIP[0]),
        |row: Row| row.text(SKIP[1]),
    );
    let mut groups: Vec<Vec<Row>> = Vec::new();
    for row in frame.rows().filter(|&row| cause(row).is_some()) {
        match groups.iter_mut().find(|rows| cause(rows[0]) == cause(row)) {
            Some(rows) => rows.push(row),
            None => groups.push(vec![row]),
        }
    }

    let Ok(others) = frame.keep(|row| cause(row).is_none()) else {
        return (frame.clone(), Vec::new());
    };
    let line = |rows: &Vec<Row>| {
        let first = reason(rows[0]);
        let named = axes.iter().filter_map(|axis| values(frame, axis, rows));
        Skipped {
            count: rows.len(),
            cases: named.collect::<Vec<_>>().join("; "),
            alike: rows.iter().all(|row| reason(*row) == first),
            reason: first,
        }
    };
    (others, groups.iter().map(line).collect())
}

/// `ranks = 3, 4`, or nothing if the rows have every value of the axis.
fn values(frame: &DataFrame, axis: &str, rows: &[Row]) -> Option<String> {
    let texts = Cells::of(frame.column(axis).ok()?).texts(true);
    let mut seen = HashSet::new();
    let own = rows.iter().map(|row| texts[row.index].as_str());
    let own: Vec<&str> = own.filter(|text| seen.insert(*text)).collect();
    if texts.iter().all(|text| seen.contains(text.as_str())) {
        return None;
    }
    let has_commas = own.iter().any(|text| text.contains(','));
    let listed = own[..own.len().min(LISTED)].join(if has_commas { " | " } else { ", " });
    Some(match own.len().saturating_sub(LISTED) {
        0 => format!("{axis} = {listed}"),
        more => format!("{axis} = {listed} and {more} more"),
    })
}

#[cfg(test)]
mod tests {
    use polars::df;

    use super::*;

    #[test]
    fn each_reason_is_one_line_with_the_axes_that_set_its_cases_apart() {
        let frame = df!(
            "n" => [8i64, 8, 9, 9],
            "ranks" => [1i64, 3, 12, 1],
            SKIP[0] => [None, Some(1.0), Some(1.0), Some(2.0)], SKIP[1] => ["", "it needs 3 ranks", "it needs 12 ranks", "it needs 1.5 GB"],
        );
        let (others, lines) = set_aside(&frame.unwrap(), &["n", "ranks"]);
        assert_eq!(others.height(), 1);
        let lines = lines
            .iter()
            .map(|l| (l.count, &*l.cases, &*l.reason, l.alike));
        let expected = [
            (2, "ranks = 3, 12", "it needs 3 ranks", false),
            (1, "n = 9; ranks = 1", "it needs 1.5 GB", true),
        ];
        assert_eq!(Vec::from_iter(lines), expected);
    }
}
