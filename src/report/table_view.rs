//! A table as a page shows it: rounded, and without the columns that never change.

use std::collections::HashSet;

use polars::prelude::{Column, DataFrame, DataType};
use serde::Serialize;

use super::text::printable;
use crate::rounding::rounded_to;
use crate::wording::exact;

/// The rows that a page shows at a time. A browser takes seconds to lay out 10,000.
const PAGE_ROWS: usize = 100;
const DIGITS: usize = 4;

/// What the `table` macro takes.
#[derive(Serialize)]
pub struct TableView {
    /// The columns that have one value on every row.
    constants: Vec<Constant>,
    columns: Vec<Heading>,
    /// The first rows, which need no script.
    rows: Vec<Vec<String>>,
    height: usize,
    /// Every row, as JSON that is safe inside a `<script>` element.
    json: String,
}

#[derive(Serialize)]
struct Constant {
    name: String,
    value: String,
}

#[derive(Serialize)]
struct Heading {
    name: String,
    numeric: bool,
}

impl TableView {
    /// `axes` lead, with the digits that it takes to tell their values apart, and `results`
    /// follow. Of the other columns, the constant ones are shown once. Empty columns are left out.
    pub fn new(frame: &DataFrame, axes: &[&str], results: &[&str]) -> Self {
        let rank = |column: &Column| {
            let mut leading = axes.iter().chain(results);
            leading.position(|name| *name == column.name().as_str())
        };
        let mut ordered: Vec<&Column> = frame.columns().iter().collect();
        ordered.sort_by_key(|column| rank(column).unwrap_or(usize::MAX));

        let (mut constants, mut columns) = (Vec::new(), Vec::new());
        let mut rows = vec![Vec::new(); frame.height()];
        for column in ordered {
            let name = column.name().to_string();
            let cells = Cells::of(column);
            let texts = cells.texts(axes.contains(&name.as_str()));
            if texts.iter().all(String::is_empty) {
                continue;
            }
            if rank(column).is_none() && cells.is_constant() {
                let value = texts[0].clone();
                constants.push(Constant { name, value });
                continue;
            }
            let numeric = column.dtype().is_primitive_numeric();
            columns.push(Heading { name, numeric });
            for (row, text) in rows.iter_mut().zip(texts) {
                row.push(text);
            }
        }

        let json = serde_json::to_string(&rows).expect("lists of strings are valid JSON");
        rows.truncate(PAGE_ROWS);
        Self {
            constants,
            columns,
            rows,
            height: frame.height(),
            json: json.replace('<', "\\u003c"),
        }
    }
}

/// Each cell of a column as a page shows it, and empty for a null.
pub fn cell_texts(column: &Column) -> Vec<String> {
    Cells::of(column).texts(false)
}

enum Cells {
    Real(Vec<Option<f64>>),
    /// Values that are shown in full.
    Exact(Vec<String>),
}

impl Cells {
    fn of(column: &Column) -> Self {
        if let Ok(values) = column.f64() {
            return Self::Real(values.iter().collect());
        }
        let text = |cell: Option<&str>| printable(cell.unwrap_or_default()).into_owned();
        let strings = column.cast(&DataType::String).ok();
        Self::Exact(match strings.as_ref().and_then(|cast| cast.str().ok()) {
            Some(cells) => cells.iter().map(text).collect(),
            None => vec![String::new(); column.len()],
        })
    }

    fn is_constant(&self) -> bool {
        match self {
            Self::Real(values) => values.windows(2).all(|pair| pair[0] == pair[1]),
            Self::Exact(texts) => texts.windows(2).all(|pair| pair[0] == pair[1]),
        }
    }

    fn texts(&self, tell_apart: bool) -> Vec<String> {
        match self {
            Self::Exact(texts) => texts.clone(),
            Self::Real(values) => {
                let digits = if tell_apart {
                    digits_to_tell_apart(values)
                } else {
                    DIGITS
                };
                let text = |value: &Option<f64>| value.map(|value| rounded(value, digits));
                values.iter().map(|v| text(v).unwrap_or_default()).collect()
            }
        }
    }
}

fn digits_to_tell_apart(values: &[Option<f64>]) -> usize {
    const ROUND_TRIP: usize = 17;
    let mut distinct: Vec<f64> = values.iter().flatten().copied().collect();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    let suffices = |digits: &usize| {
        let mut seen = HashSet::new();
        distinct.iter().all(|v| seen.insert(rounded(*v, *digits)))
    };
    (DIGITS..ROUND_TRIP).find(suffices).unwrap_or(ROUND_TRIP)
}

fn rounded(value: f64, digits: usize) -> String {
    exact(rounded_to(value, digits))
}

#[cfg(test)]
mod tests {
    use polars::df;

    use super::*;

    #[test]
    fn numbers_keep_four_digits() {
        let texts = [1e-5, 1.23456e-3, -0.0, 0.99999, 63.2456, 123456.7, 4e6];
        let expected = ["1e-5", "1.235e-3", "0", "1", "63.25", "123500", "4e6"];
        assert_eq!(texts.map(|value| rounded(value, DIGITS)), expected);
    }

    #[test]
    fn axes_lead_and_stay_distinct_while_constants_are_shown_once() {
        let frame = df!(
            "order" => [4i64, 4],
            "note" => [None::<&str>, None],
            "L" => [200.0, 200.001],
            "error" => [0.5, 0.5],
            "resolved" => [Some(true), None],
            "nu" => [1.00001e-4, 1.00002e-4],
        );
        let view = TableView::new(&frame.unwrap(), &["nu"], &["error"]);
        let names: Vec<_> = view.columns.iter().map(|column| &column.name).collect();
        assert_eq!(names, ["nu", "error", "L", "resolved"]);
        assert_eq!(view.rows[0], ["1.00001e-4", "0.5", "200", "true"]);
        assert_eq!(view.rows[1], ["1.00002e-4", "0.5", "200", ""]);
        let constants: Vec<_> = view.constants.iter().map(|c| [&c.name, &c.value]).collect();
        assert_eq!(constants, [["order", "4"]]);
    }
}
